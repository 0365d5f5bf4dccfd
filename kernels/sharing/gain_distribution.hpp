#pragma once

// The distributions in dB of which a device's spread is made.

#include "rikaku/kernels/radio/pattern.hpp"
#include "rikaku/kernels/sharing/deployment_spec.hpp"
#include "rikaku/kernels/sharing/levels.hpp"

namespace rikaku {

/// The chance of each gain, in the bins of a histogram.
class GainDistribution {
public:
    /// The distribution of a gain that never changes.
    static GainDistribution fixed(double db);
    static GainDistribution of_clutter(double frequency_ghz, double distance_km);
    static GainDistribution of_building(Building building, double frequency_ghz, double elevation_deg);
    /// Against the peak, for an antenna that is level and faces a random azimuth.
    static GainDistribution of_pattern(const PatternTable& patterns, int pattern, double elevation_deg);

    void add(double db, double share);
    /// The distribution of the sum of this gain and an independent one.
    GainDistribution with(const GainDistribution& other) const;
    /// Merges the weakest thousandth into one bin, and drops a tail of 1e-13 at the strong end.
    GainDistribution trimmed() const;

    int lowest() const { return lowest_; }
    const std::vector<double>& shares() const { return shares_; }
    double db_at(std::size_t entry) const { return (lowest_ + double(entry)) / level::bins_per_db; }
    /// As a ratio.
    double mean() const;

private:
    int lowest_ = 0; ///< The gain of the first share, in bins.
    std::vector<double> shares_;
};

/// An array's gain against its peak, over all azimuths and beams.
class ArrayGains {
public:
    explicit ArrayGains(const AntennaArray& array);

    GainDistribution at(double elevation_deg) const;

private:
    AntennaArray array_;
    std::vector<std::array<double, 2>> beams_;     ///< Their phase steps.
    std::array<std::vector<float>, 2> factors_db_; ///< Of the columns and the rows, over one turn of phase.
};

} // namespace rikaku
