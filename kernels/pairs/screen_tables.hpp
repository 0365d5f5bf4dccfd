#pragma once

#include "rikaku/kernels/pairs/screen_view.hpp"

#include <tbb/cache_aligned_allocator.h>

#include <functional>
#include <vector>

namespace rikaku {

/// What makes the screen's bounds hold for more than one network.
struct ScreenEnvelopes {
    /// Each adds a pattern, after the last real one, that bounds all of its members. Only the screen knows it.
    std::vector<std::vector<int>> patterns;
    std::vector<std::vector<int>> carriers; ///< The same for carriers.
    bool covers_both_polarizations = false; ///< The bound for like polarisations must hold for opposite ones too.
};

template <class M>
struct OwnedLimits {
    std::vector<typename M::TerrainBound::Time> times;
    std::vector<typename M::TerrainBound::template Carrier<float>> carriers;
};

/// Owns a `ScreenView`.
class ScreenTables {
public:
    ScreenTables() = default;
    /// It has no peers yet.
    ScreenTables(const Physics& physics, Role anchors, const ScreenEnvelopes& envelopes);

    /// Sets some of the peers, and makes room for them.
    void set_peers(Range peers, const std::function<ScreenStation(int)>& station_at);
    /// Takes up the patterns that have been added to the table. There must be no envelopes of patterns.
    void add_patterns(const PatternTable& patterns);

    ScreenView view() const;

private:
    void tabulate_gains(const PatternTable& patterns, const ScreenEnvelopes& envelopes);
    void tabulate_path_gains(const Physics& physics, const ScreenEnvelopes& envelopes);
    void tabulate_rough_factors();
    template <class M>
    void tabulate_terrain_limits(const Physics& physics, const ScreenEnvelopes& envelopes);

    ScreenView scalars_;
    std::vector<float, tbb::cache_aligned_allocator<float>> bundles_;
    std::vector<int> channel_;
    std::vector<RoughPattern> patterns_;
    std::vector<float> spreading_;
    std::vector<ScreenStation, tbb::cache_aligned_allocator<ScreenStation>> peers_;
    std::vector<int> gains_;
    std::vector<float> path_gains_;
    OneForEach<OwnedLimits, Models> limits_;
};

} // namespace rikaku
