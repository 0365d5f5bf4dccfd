#pragma once

#include "rikaku/kernels/backends/cpu/vector_kernels.hpp"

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

/// Owns the `Ranking` of one anchor. It keeps its memory from one anchor to the next.
class Shortlist {
public:
    /// Screens the anchor's peers. Nothing is sorted yet.
    void fill(const NetworkView& network, int anchor) {
        count_ = screen(network, anchor, pool_);
        ranked_.clear();
    }

    /// For an anchor that takes its only peer whatever the bound, as a separation map's cell does.
    void fill_with_only_peer() {
        count_ = 1;
        ranked_.assign(1, Candidate::of(unbounded_mw, 0));
        rest_mw_.assign(1, infinity);
        pool_.left = {};
    }

    Ranking ranking() const {
        return {ranked_.data(), rest_mw_.data(), static_cast<int>(ranked_.size()), count_, pool_.left};
    }

    /// Sorts the candidates with at least that bound.
    void add_band(float least_mw, const hwy::Sorter& sort) {
        const int first = static_cast<int>(ranked_.size());
        take_strongest(pool_, least_mw, ranked_);
        const Range band{first, static_cast<int>(ranked_.size())};
        if (band.size() > 0) {
            sort_keys({&ranked_[first].key, std::size_t(band.size())}, sort);
        }
        rest_mw_.resize(ranked_.size());
        sum_rests(ranked_.data(), band, pool_.left.sum_mw, rest_mw_.data());
    }

    void reach(const Depth& depth, int ranks, const hwy::Sorter& sort) {
        while (ranking().falls_short_of(depth, ranks)) {
            add_band(ranking().next_band_mw(), sort);
        }
    }

private:
    int count_ = 0;
    CandidatePool pool_;
    std::vector<Candidate> ranked_;
    std::vector<double> rest_mw_;
};

} // namespace rikaku::cpu
