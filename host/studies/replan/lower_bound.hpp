#pragma once

#include "rikaku/host/studies/replan/hops.hpp"
#include "rikaku/kernels/backends/engine.hpp"
#include "rikaku/kernels/backends/row_results.hpp"

namespace rikaku {

/// Sets of hops that cannot all stay where they are: a receiver of one of them would fail, whatever the other hops did.
class HopClashes {
public:
    /// `before` is a run of the plan that was handed in, on `network`.
    HopClashes(const Hops& hops, const Network& network, const RowSums& before);

    /// No plan that leaves at most so many receivers failing moves fewer hops.
    int least_hops_moved(int failing) const;

private:
    const planning::Problem* problem_;
    std::vector<std::vector<int>> sets_; ///< Each is sorted.
};

} // namespace rikaku
