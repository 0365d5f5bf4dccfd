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
    /// Gives the anchor's peers their rough bounds. Nothing is ranked yet. The network must outlive the ranking.
    void fill(const NetworkView& network, int anchor) {
        network_ = &network;
        own_ = network.outline_of(anchor);
        std::ranges::for_each(pools_, [](CandidatePool& pool) { pool.count = 0; });
        count_ = screen(network, anchor, own_, pools_.front());
        unranked_ = count_ > 0 ? all_unranked() : Unranked{};
        ranked_.clear();
    }

    /// For an anchor that takes its only peer whatever the bound, as a separation map's cell does.
    void fill_with_only_peer() {
        count_ = 1;
        ranked_.assign(1, Candidate::of(unbounded_mw, 0));
        rest_mw_.assign(1, infinity);
        unranked_ = {};
    }

    Ranking ranking() const {
        return {ranked_.data(), rest_mw_.data(), static_cast<int>(ranked_.size()), count_, unranked_};
    }

    /// The ranks below `evaluated` stay as they are.
    void reach(const Depth& depth, int evaluated, const hwy::Sorter& sort) {
        if (!ranking().falls_short_of(depth)) {
            return;
        }
        do {
            add_band(ranking().next_band(depth, network_->screen.bounds_terrain));
        } while (ranking().falls_short_of(depth));
        const Range open{evaluated, static_cast<int>(ranked_.size())};
        if (open.size() > 1) {
            sort_keys({&ranked_[open.first].key, std::size_t(open.size())}, sort);
        }
        rest_mw_.resize(ranked_.size());
        sum_rests(ranked_.data(), open, unranked_.sum_mw, rest_mw_.data());
    }

private:
    void add_band(const BoundBand& band) {
        unranked_ = {};
        for (int tier = 0; tier <= int(band.last); ++tier) {
            CandidatePool& next = pools_[tier + 1];
            const int first = next.count;
            unranked_.merge(take_strongest(pools_[tier], band.least_mw(Tier(tier)), next));
            if (tier < int(band.last)) {
                tighten(*network_, own_.station, Tier(tier + 1), next, first);
            }
        }
        CandidatePool& taken = pools_[int(band.last) + 1];
        for (int at = 0; at < taken.count; ++at) {
            ranked_.push_back(Candidate::of(taken.bounds_mw[at], taken.peers[at]));
        }
        taken.count = 0;
    }

    const NetworkView* network_ = nullptr;
    AnchorOutline own_{};
    int count_ = 0;
    std::array<CandidatePool, 4> pools_; ///< One for each tier, and one for those on their way to be ranked.
    Unranked unranked_;
    std::vector<Candidate> ranked_;
    std::vector<double> rest_mw_;
};

} // namespace rikaku::cpu
