#pragma once

// The distribution of the sum of all devices' powers at one victim. Powers are ratios to the victim's reference level.

#include "rikaku/kernels/sharing/levels.hpp"

#include <map>
#include <span>
#include <vector>

namespace rikaku {

/// The mean number of transmitting devices in each bin; see levels.hpp.
using Histogram = std::vector<double>;

/// The power of each bin.
const std::vector<double>& bin_powers();

/// The distribution of the power from one known station.
class StationPower {
public:
    struct Outcome {
        double power;
        double share;
    };
    /// Sums over some outcomes.
    struct Moments {
        double share = 0;
        double first = 0;
        double second = 0;
    };

    /// The powers must rise, and the shares must add up to 1.
    explicit StationPower(std::vector<Outcome> outcomes);

    double least() const { return least_; }
    double mean() const { return least_ + below_.back().first; }
    /// Their powers are counted from the least one.
    const std::vector<Outcome>& outcomes() const { return outcomes_; }
    std::size_t count_below(double power) const;
    const Moments& moments_of_first(std::size_t count) const { return below_[count]; }

private:
    std::vector<Outcome> outcomes_;
    std::vector<Moments> below_;
    double least_;
};

/// The sum of a Poisson scatter of devices and of independent known stations.
///
/// The levels span many decades, so the distribution is worked out in *windows*. Each is an even grid from 0 to a
/// power of two, and serves the levels in its upper half. It is not for several threads at once.
class SumCurve {
public:
    /// Weaker levels are not told apart.
    static constexpr double floor_db = -100;

    /// The stations must outlive it.
    SumCurve(Histogram scattered, std::span<const StationPower* const> stations);

    double mean() const;
    /// The share of the time for which the sum exceeds a level.
    double share_above(double level_db) const;
    /// The level that the sum exceeds for that share of the time, or `floor_db`.
    double level_db(double share) const;
    /// By bin: how much one more device there would add to `share_above`.
    Histogram influence(double level_db) const;

private:
    struct Window {
        double step = 0;
        double start = 0;          ///< The sum at the first cell.
        std::vector<double> above; ///< By cell: the chance that the sum lies in a later one.

        double share_above(double power) const;
    };
    class WindowBuilder;

    const Window& window(int octave) const;
    int first_octave_to_try(double share) const;

    Histogram scattered_;
    std::span<const StationPower* const> stations_;
    // By bin: the first two moments of the devices below it, and the number of those in it and above.
    std::vector<double> first_below_;
    std::vector<double> second_below_;
    std::vector<double> count_from_;
    mutable std::map<int, Window> windows_;
};

} // namespace rikaku
