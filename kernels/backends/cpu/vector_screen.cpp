#include "rikaku/kernels/backends/cpu/vector_kernels.hpp"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rikaku/kernels/backends/cpu/vector_screen.cpp"
#include <hwy/foreach_target.h>
#include "rikaku/kernels/backends/cpu/lanes-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace rikaku::HWY_NAMESPACE {

/// Appends the lanes that are `kept`. The others may be written too.
inline int append_lanes(const Mask& kept, const Floats& bounds_mw, const Ints& peers, float* to_bounds, int* to_peers) {
    hn::StoreU(hn::Compress(peers.v, hn::RebindMask(IntTag(), kept.m)), IntTag(), to_peers);
    hn::StoreU(hn::Compress(bounds_mw.v, kept.m), FloatTag(), to_bounds);
    return static_cast<int>(hn::CountTrue(FloatTag(), kept.m));
}

HWY_FLATTEN void screen_range(const NetworkView& network, const ScreenStation& anchor, Range range,
                              cpu::CandidatePool& pool) {
    // These copies cannot be changed by a store, so the loop need not load them again.
    const ScreenView screen = network.screen;
    const ChannelTable channels = network.channels;
    const ScreenStation own = anchor;
    float* const bounds_mw = pool.bounds_mw.data();
    int* const peers = pool.peers.data();
    int count = pool.count;
    for (int at = range.first & -lane_count; at < range.last; at += lane_count) {
        const auto bound_mw = interference_bound_mw<Floats>(screen, channels, own, at);
        const Mask inside = both(!first_lanes(max(0, range.first - at)), first_lanes(min(lane_count, range.last - at)));
        count += append_lanes(both(bound_mw > Floats(0), inside), bound_mw, lane_numbers() + Ints(at),
                              bounds_mw + count, peers + count);
    }
    pool.count = count;
}

HWY_FLATTEN void split_pool(cpu::CandidatePool& pool, float least_mw, std::vector<Candidate>& taken) {
    float* const bounds_mw = pool.bounds_mw.data();
    const int count = pool.count;
    Floats sum_mw;
    Floats greatest_mw;
    for (int at = 0; at < count; at += lane_count) {
        const Floats bound_mw = select(first_lanes(min(lane_count, count - at)), load(bounds_mw + at), Floats(0));
        const Mask is_taken = both(Floats(least_mw) <= bound_mw, bound_mw > Floats(0));
        const Floats left_mw = select(is_taken, Floats(0), bound_mw);
        for (std::uint64_t lanes = lanes_with(select(is_taken, Ints(1), Ints(0)), 1); lanes != 0; lanes &= lanes - 1) {
            const int index = at + __builtin_ctzll(lanes);
            taken.push_back(Candidate::of(bounds_mw[index], pool.peers[index]));
        }
        store(left_mw, bounds_mw + at);
        sum_mw = sum_mw + left_mw;
        greatest_mw = max(greatest_mw, left_mw);
    }
    pool.left = {first_lane(hn::MaxOfLanes(FloatTag(), greatest_mw.v)),
                 first_lane(hn::SumOfLanes(FloatTag(), sum_mw.v)) *
                     rounding_allowance(count / lane_count + lane_count)};
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

} // namespace rikaku::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rikaku {

HWY_EXPORT(screen_range);
HWY_EXPORT(split_pool);
HWY_EXPORT(target_name);

int cpu::screen(const NetworkView& network, int anchor, CandidatePool& pool) {
    const AnchorOutline own = network.outline_of(anchor);
    pool.count = 0;
    network.for_each_candidate_range(anchor, own, [&](Range range) {
        if (const std::size_t room = pool.count + range.size() + 2 * batch_size; room > pool.peers.size()) {
            pool.bounds_mw.resize(2 * room);
            pool.peers.resize(2 * room);
        }
        HWY_DYNAMIC_DISPATCH(screen_range)(network, own.station, range, pool);
    });
    return pool.count;
}

void cpu::take_strongest(CandidatePool& pool, float least_mw, std::vector<Candidate>& taken) {
    HWY_DYNAMIC_DISPATCH(split_pool)(pool, least_mw, taken);
}

const char* cpu::instruction_set() { return HWY_DYNAMIC_DISPATCH(target_name)(); }

} // namespace rikaku
#endif
