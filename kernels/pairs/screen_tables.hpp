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
    ScreenTables(const Physics& physics, const std::vector<Transmitter>& transmitters,
                 const ScreenEnvelopes& envelopes = {});
    ScreenTables(const Physics& physics, const std::vector<Receiver>& receivers, const ScreenEnvelopes& envelopes = {});

    ScreenView view() const;

private:
    ScreenTables(const Physics& physics, const ScreenEnvelopes& envelopes);
    void tabulate_gains(const PatternTable& patterns, const ScreenEnvelopes& envelopes);
    void tabulate_path_gains(const Physics& physics, const ScreenEnvelopes& envelopes);
    void tabulate_rough_factors();
    template <class M>
    void tabulate_terrain_limits(const Physics& physics, const ScreenEnvelopes& envelopes);
    void add_peers(std::size_t count, const std::function<ScreenStation(std::size_t)>& station_at);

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
