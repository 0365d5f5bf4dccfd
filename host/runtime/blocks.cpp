#include "rikaku/host/runtime/blocks.hpp"

#include "rikaku/results/checkpoint/format_1.hpp"

#include <tbb/parallel_for.h>

#include <numeric>

namespace rikaku {
namespace {

constexpr RecordKind block_edges_kind{"block edges", 1};
constexpr int anchors_per_group = 32; // The CPU's unit of work.

/// The cost of each group of rows, which is taken to be the number of peers that it must screen.
std::vector<std::int64_t> group_costs(const NetworkView& view, const std::vector<int>& before) {
    constexpr int sample_stride = 8; // Neighbours cost much the same.
    constexpr int own_cost = 16;
    const int count = static_cast<int>(before.size()) - 1;
    std::vector<std::int64_t> costs((count + anchors_per_group - 1) / anchors_per_group);
    tbb::parallel_for(0, static_cast<int>(costs.size()), [&](int group) {
        for (int anchor = before[std::size_t(group) * anchors_per_group];
             anchor < before[min(count, (group + 1) * anchors_per_group)]; anchor += sample_stride) {
            costs[group] +=
                std::int64_t{sample_stride} * (own_cost + view.count_to_screen(anchor, view.outline_of(anchor)));
        }
    });
    return costs;
}

/// The edges of blocks of about equal cost, from 0 to the number of rows.
std::vector<int> cut_into_blocks(const std::vector<std::int64_t>& costs, int anchors) {
    constexpr std::int64_t wanted_blocks = 512;
    constexpr std::int64_t greatest_cost = std::int64_t{1} << 24U;
    const std::int64_t block_cost = min(std::reduce(costs.begin(), costs.end()) / wanted_blocks, greatest_cost);
    std::vector<int> edges{0};
    std::int64_t cost = 0;
    for (int group = 0; group < std::ssize(costs); ++group) {
        cost += costs[group];
        if (cost >= block_cost || group + 1 == std::ssize(costs)) {
            edges.push_back(min(anchors, (group + 1) * anchors_per_group));
            cost = 0;
        }
    }
    return edges;
}

/// Each run of neighbouring blocks goes through the pipeline in one call.
std::vector<Record> compute_blocks(const Runner& runner, std::span<const int> rows, const AnchorList& anchors,
                                   const AnchorStage& stage, const std::vector<int>& edges,
                                   const std::vector<int>& blocks) {
    std::vector<Record> records(blocks.size());
    for (std::size_t first = 0, last = 1; first < blocks.size() && !stage.is_cancelled(); first = last++) {
        while (last < blocks.size() && blocks[last] == blocks[last - 1] + 1) {
            ++last;
        }
        const int start = anchors.before[edges[blocks[first]]];
        const PipelineResults results =
            runner(anchors.view().part({start, anchors.before[edges[blocks[last - 1] + 1]]}));
        tbb::parallel_for(first, last, [&](std::size_t i) {
            const Range own{edges[blocks[i]], edges[blocks[i] + 1]};
            records[i] = stage.record({rows.subspan(own.first, own.size()),
                                       std::span(anchors.before).subspan(own.first, own.size() + 1), &results, start});
        });
    }
    return records;
}

} // namespace

void run_by_block(Work& work, const Arrangement& stations, std::span<const int> rows,
                  std::optional<std::size_t> batch_bytes, const AnchorStage& stage) {
    const AnchorList anchors = stations.anchors(rows);
    const NetworkView view = stations.view(anchors);
    const std::vector<std::int64_t> costs = group_costs(view, anchors.before);
    const auto cut = [&] { return Record().put("edges", cut_into_blocks(costs, static_cast<int>(rows.size()))); };
    const std::vector<int> edges = work.decide(block_edges_kind, cut, format_1::block_edges).get<int>("edges");
    const int blocks = static_cast<int>(edges.size()) - 1;
    const auto rows_of = [&](int block) { return rows.subspan(edges[block], edges[block + 1] - edges[block]); };
    const auto open = [&](const Engine& engine) -> Stage::Compute {
        return [&, runner = engine.open_pipeline(view, stage.accumulator, batch_bytes)](const std::vector<int>& batch) {
            return compute_blocks(runner, rows, anchors, stage, edges, batch);
        };
    };
    const std::size_t candidates_per_block = std::reduce(costs.begin(), costs.end()) / max(1, blocks);
    work.run(
        {.kind = stage.kind,
         .blocks = blocks,
         .open = open,
         .take = [&](int block, const Record& record) { stage.take(rows_of(block), record); },
         .from_format_1 = [&](int block, std::string_view bytes) { return stage.from_format_1(rows_of(block), bytes); },
         .steps = [&](int block) { return rows_of(block).size(); },
         .for_all = stage.for_all,
         .device_bytes_per_block =
             1 + candidates_per_block * device_bytes_per_candidate(stage.accumulator, view.physics)});
}

} // namespace rikaku
