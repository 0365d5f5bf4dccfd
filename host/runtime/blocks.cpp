#include "rikaku/host/runtime/blocks.hpp"

#include <tbb/parallel_for.h>

#include <numeric>

namespace rikaku {

static_assert(sizeof(InterferenceSum) == 80 && sizeof(PairRecord) == 64,
              "checkpoints hold these; see checkpoint_format_version");

std::vector<int> cut_into_blocks(const NetworkView& view, std::int64_t least_cost, int least_blocks) {
    constexpr int group_size = 32;   // The tuned CPU path's unit of work.
    constexpr int sample_stride = 8; // Neighbours cost much the same.
    constexpr int own_cost = 16;
    constexpr std::int64_t wanted_blocks = 512;
    constexpr std::int64_t greatest_cost = std::int64_t{1} << 24U;
    const int count = view.anchor_count();
    std::vector<std::int64_t> costs((count + group_size - 1) / group_size);
    tbb::parallel_for(0, static_cast<int>(costs.size()), [&](int group) {
        for (int s = group * group_size; s < min(count, (group + 1) * group_size); s += sample_stride) {
            std::int64_t stations = own_cost;
            view.for_each_candidate_range(s, [&](Range range) { stations += range.size(); });
            costs[group] += sample_stride * stations;
        }
    });
    const std::int64_t total_cost = std::reduce(costs.begin(), costs.end());
    const std::int64_t block_cost =
        clamp(total_cost / wanted_blocks, min(least_cost, total_cost / least_blocks), greatest_cost);
    std::vector<int> edges{0};
    std::int64_t cost = 0;
    for (int group = 0; group < std::ssize(costs); ++group) {
        cost += costs[group];
        if (cost >= block_cost || group + 1 == std::ssize(costs)) {
            edges.push_back(min(count, (group + 1) * group_size));
            cost = 0;
        }
    }
    return edges;
}

void run_by_block(Work& work, const NetworkView& view, const AnchorStage& stage) {
    // A GPU needs many pairs at once to be kept busy.
    const std::int64_t least_cost = work.backend().name == "cuda" ? 1'000'000 : 1;
    const std::vector<int> edges = work.decide([&] {
        return cut_into_blocks(view, least_cost, 4 * work.rank_count() * int(work.backend().engines().size()));
    });
    const auto anchors_of = [&](int block) { return Range{edges[block], edges[block + 1]}; };
    const auto open = [&](const Engine& engine) -> Stage::Compute {
        return [&, compute = stage.open(engine)](int block) {
            ByteWriter result;
            compute(anchors_of(block), result);
            return result.take();
        };
    };
    work.run({.blocks = static_cast<int>(edges.size()) - 1,
              .open = open,
              .take = [&](int block, ByteReader result) { stage.take(anchors_of(block), result); },
              .steps = [&](int block) { return anchors_of(block).size(); },
              .for_all = stage.for_all});
}

EngineOutput run_engine(Work& work, const NetworkView& view, const EngineOptions& options, bool for_all) {
    const auto open = [&](const Engine& engine) -> AnchorStage::Compute {
        return [&, runner = engine.open(view, options)](Range anchors, ByteWriter& result) {
            const EngineOutput output = runner(view.anchors(anchors));
            result(output.sums, output.pairs);
        };
    };
    EngineOutput all;
    const auto take = [&](Range /*anchors*/, ByteReader& result) {
        EngineOutput output;
        result(output.sums, output.pairs);
        all.sums.insert(all.sums.end(), output.sums.begin(), output.sums.end());
        all.pairs.insert(all.pairs.end(), output.pairs.begin(), output.pairs.end());
    };
    run_by_block(work, view, {open, take, for_all});
    return all;
}

} // namespace rikaku
