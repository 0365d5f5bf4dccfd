#pragma once

#include "rikaku/kernels/base/span.hpp"

#include <algorithm>
#include <mutex>
#include <optional>
#include <vector>

namespace rikaku {

/// Gives each rank a stretch of the blocks, which are neighbours on the ground. A rank that has finished its own takes
/// over the far half of the longest stretch that is left.
class Dealer {
public:
    Dealer(std::vector<int> blocks, int stretches) : blocks_(std::move(blocks)) {
        const auto edge = [&](int i) { return static_cast<int>((blocks_.size() * i + stretches - 1) / stretches); };
        stretches_.reserve(stretches);
        for (int i = 0; i < stretches; ++i) {
            stretches_.push_back({edge(i), edge(i + 1)});
        }
    }

    /// Nothing once all are dealt. Threads may ask at once. Ranks beyond the stretches share them.
    std::optional<int> next(int rank) {
        const std::scoped_lock lock(mutex_);
        Range& own = stretches_[rank % stretches_.size()];
        if (own.size() == 0) {
            Range& longest = *std::ranges::max_element(stretches_, {}, &Range::size);
            const Range far_half{longest.first + longest.size() / 2, longest.last};
            longest.last = far_half.first;
            own = far_half;
        }
        return own.size() > 0 ? std::optional(blocks_[own.first++]) : std::nullopt;
    }

private:
    std::vector<int> blocks_;
    std::vector<Range> stretches_;
    std::mutex mutex_;
};

} // namespace rikaku
