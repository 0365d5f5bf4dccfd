#pragma once

#include "rikaku/kernels/backends/cpu/vector_kernels.hpp"
#include "rikaku/kernels/backends/engine.hpp"

#include <hwy/contrib/sort/vqsort.h>

#include <algorithm>
#include <span>

namespace rikaku::cpu {

/// Highway's sort asks the system for random numbers in each call, which only a long list repays.
inline void sort_keys(std::span<std::uint64_t> keys, const hwy::Sorter& sort) {
    constexpr std::size_t few = 100;
    if (keys.size() > few) {
        sort(keys.data(), keys.size(), hwy::SortAscending());
    } else {
        std::ranges::sort(keys);
    }
}

/// A anchor's candidates, strongest bound first. Most anchors stop after a few of their thousands, so the candidates
/// are sorted band by band, as far as they are asked for.
class Shortlist {
public:
    /// The first band is those with at least `least_mw`.
    void fill(const NetworkView& network, int anchor, float least_mw, const hwy::Sorter& sort) {
        size_ = screen(network, anchor, pool_);
        ranked_.clear();
        add_band(least_mw, sort);
    }

    /// For a anchor that takes the one other station whatever its bound, as a separation map's cell does.
    void fill_with_only_station() {
        size_ = 1;
        ranked_.assign(1, Candidate::of(rank_of_bound(unbounded_mw), 0));
        rest_mw_.assign(1, std::numeric_limits<double>::infinity());
    }

    int size() const { return size_; }
    /// Those that are sorted so far.
    const std::vector<Candidate>& ranked() const { return ranked_; }

    /// Sorts on until the candidate of that index is ranked.
    void reach(int index, const hwy::Sorter& sort) {
        constexpr float band_ratio = 30;
        while (index >= std::ssize(ranked_)) {
            add_band(pool_.greatest_mw / band_ratio, sort);
        }
    }

    /// The sum of a ranked candidate's bound and all those after it.
    double rest_mw(int index) const { return rest_mw_[index]; }

private:
    void add_band(float least_mw, const hwy::Sorter& sort) {
        const auto first = std::ssize(ranked_);
        take_strongest(pool_, least_mw, ranked_);
        if (std::ssize(ranked_) > first) {
            sort_keys({&ranked_[first].key, ranked_.size() - first}, sort);
        }
        rest_mw_.resize(ranked_.size());
        double rest_mw = pool_.sum_mw;
        for (auto i = std::ssize(ranked_) - 1; i >= 0; --i) {
            rest_mw_[i] = rest_mw += ranked_[i].bound_mw();
        }
    }

    int size_ = 0;
    CandidatePool pool_;
    std::vector<Candidate> ranked_;
    std::vector<double> rest_mw_;
};

} // namespace rikaku::cpu
