#pragma once

#include "rikaku/kernels/pairs/screen.hpp"

#include <tbb/cache_aligned_allocator.h>

#include <functional>
#include <vector>

namespace rikaku {

/// Owns a `ScreenView`.
class ScreenTables {
public:
    ScreenTables() = default;
    ScreenTables(const Physics& physics, const std::vector<Transmitter>& transmitters);
    ScreenTables(const Physics& physics, const std::vector<Receiver>& receivers);

    /// Adds a pattern, after the last, that bounds all of these. Only the screen knows it.
    void add_envelope(const std::vector<int>& patterns);

    /// The same for carriers.
    void add_carrier_envelope(const std::vector<int>& carriers);
    /// Makes the bound for like polarisations hold for opposite ones too.
    void cover_both_polarizations();

    ScreenView view() const;

private:
    explicit ScreenTables(const Physics& physics);

    void tabulate_gains(const PatternTable& patterns);
    void tabulate_path_gains(const Physics& physics);
    void fill_bundles(std::size_t count, const std::function<ScreenStation(std::size_t)>& station_at);

    ScreenView scalars_;
    std::vector<float, tbb::cache_aligned_allocator<float>> bundles_;
    std::vector<int> channel_;
    std::vector<int> gain_base_;
    std::vector<int> path_gain_base_;
    std::vector<int> gains_;
    std::vector<float> path_gains_;
    std::vector<float> criterion_shares_;
};

} // namespace rikaku
