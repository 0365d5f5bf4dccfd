#pragma once

// A team is a set of lanes that work on one path or one anchor: a GPU's warp, an emulated warp, or one CPU thread.
// Code outside the calls below runs in every lane alike, so it may read memory but must not write it. A team offers:
//   size             the number of lanes
//   each(f)          calls f(lane) in every lane
//   merge(f)         the same, and gives every lane the merged results; they need a member merge()
//   ballot(f)        the same, and gives every lane one bit for each lane's answer
//   once(f)          calls f() in one lane
//   decide(f)        the same, and gives every lane the int that f returns
//   sync()           lets every lane see what the others have written. `once` and `decide` do this before and after.

#include "rikaku/kernels/base/portability.hpp"

#include <atomic>
#include <cstdint>
#include <stdexcept>

namespace rikaku {

/// A team of one thread.
struct Solo {
    static constexpr int size = 1;

    template <class PerLane>
    RIKAKU_HOST_DEVICE void each(const PerLane& per_lane) const {
        per_lane(0);
    }
    template <class PerLane>
    RIKAKU_HOST_DEVICE auto merge(const PerLane& per_lane) const {
        return per_lane(0);
    }
    template <class PerLane>
    RIKAKU_HOST_DEVICE std::uint32_t ballot(const PerLane& per_lane) const {
        return per_lane(0) ? 1 : 0;
    }
    template <class Work>
    RIKAKU_HOST_DEVICE void once(const Work& work) const {
        work();
    }
    template <class Work>
    RIKAKU_HOST_DEVICE int decide(const Work& work) const {
        return work();
    }
    RIKAKU_HOST_DEVICE void sync() const {}
};

/// Shares the indices below `count` among the lanes. Afterwards every lane sees what `work` has written.
template <class Team, class Work>
RIKAKU_HOST_DEVICE void for_each_index(const Team& team, int count, const Work& work) {
    team.sync();
    team.each([&](int lane) {
        for (int index = lane; index < count; index += Team::size) {
            work(index);
        }
    });
    team.sync();
}

/// Whether `holds` is true for every index below `count`. The indices are shared among the lanes.
template <class Team, class Predicate>
RIKAKU_HOST_DEVICE bool holds_for_all(const Team& team, int count, const Predicate& holds) {
    return team.ballot([&](int lane) {
        int index = lane;
        while (index < count && holds(index)) {
            index += Team::size;
        }
        return index < count;
    }) == 0;
}

/// Adds to a counter that other threads add to as well, and returns its value before.
RIKAKU_HOST_DEVICE inline int atomic_add(int& counter, int amount) {
#ifdef __CUDA_ARCH__
    return atomicAdd(&counter, amount);
#else
    return std::atomic_ref(counter).fetch_add(amount, std::memory_order_relaxed);
#endif
}

/// Stores a value where other threads store too. One of the values stands, and it must not matter which.
RIKAKU_HOST_DEVICE inline void store_racing(int& place, int value) {
#ifdef __CUDA_ARCH__
    atomicExch(&place, value);
#else
    std::atomic_ref(place).store(value, std::memory_order_relaxed);
#endif
}

/// Ends the study if a kernel would otherwise write beyond its room, or drop a pair.
RIKAKU_HOST_DEVICE inline void require_in_kernel(bool holds) {
    if (!holds) {
#ifdef __CUDA_ARCH__
        __trap();
#else
        throw std::logic_error("a kernel found its room wrongly measured; run rikaku selftest, and report this");
#endif
    }
}

} // namespace rikaku
