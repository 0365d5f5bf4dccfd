#include "rikaku/kernels/backends/cpu/vector_kernels.hpp"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rikaku/kernels/backends/cpu/vector_screen.cpp"
#include <hwy/foreach_target.h>
#include "rikaku/kernels/backends/cpu/lanes-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace rikaku::HWY_NAMESPACE {

/// Appends the range's candidates at `count`, and gives the new count.
HWY_FLATTEN int screen_range(const NetworkView& network, const ScreenStation& own, Range range,
                             cpu::ScreenBuffers& buffers, int count) {
    for (int at = range.first; at < range.last; at += lane_count) {
        const auto bound_mw = interference_bound_mw<Floats>(network.screen, network.channels, own, at);
        const Mask kept = both(bound_mw > Floats(0), first_lanes(min(lane_count, range.last - at)));
        hn::CompressStore((lane_numbers() + Ints(at)).v, hn::RebindMask(IntTag(), kept.m), IntTag(),
                          &buffers.others[count]);
        count += static_cast<int>(hn::CompressStore(bound_mw.v, kept.m, FloatTag(), &buffers.bounds_mw[count]));
    }
    return count;
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

} // namespace rikaku::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rikaku {

HWY_EXPORT(screen_range);
HWY_EXPORT(target_name);

int cpu::screen(const NetworkView& network, int subject, ScreenBuffers& buffers) {
    buffers.bounds_mw.resize(network.screen.stride);
    buffers.others.resize(network.screen.stride);
    const ScreenStation own = network.screen_subject(subject);
    int count = 0;
    network.for_each_candidate_range(
        subject, [&](Range range) { count = HWY_DYNAMIC_DISPATCH(screen_range)(network, own, range, buffers, count); });
    return count;
}

const char* cpu::instruction_set() { return HWY_DYNAMIC_DISPATCH(target_name)(); }

} // namespace rikaku
#endif
