#pragma once

#include <cstdint>
#include <map>
#include <vector>

namespace rikaku {

struct Corner {
    double offset_mhz = 0;
    double db = 0;
};

/// Decibels against the offset from a channel's centre: symmetric, straight between corners, and flat
/// before the first and beyond the last. Two corners at one offset make a step.
using OffsetCurve = std::vector<Corner>;

double level_db(const OffsetCurve& curve, double offset_mhz);

/// How much interference a receiver may take, from one source and from all together.
struct Criterion {
    enum class Kind : std::uint8_t {
        carrier_ratio, ///< The least C/I, or D/U, in dB.
        noise_ratio,   ///< The greatest I/N in dB.
        level_per_mhz, ///< The greatest level in dBm/MHz.
    };

    Kind kind = Kind::carrier_ratio;
    double single = 0;
    double aggregate = 0;
};

/// A kind of radio: what it sends, what it lets in and what it can bear.
struct RadioSystem {
    double channel_mhz = 0;
    double occupied_mhz = 0; ///< Also the noise bandwidth.
    double noise_figure_db = 0;
    OffsetCurve spectrum;
    OffsetCurve filter;
    Criterion criterion;
    std::map<int, OffsetCurve> irf_tables; ///< By the index of the unwanted system.
};

struct Limits {
    double single_dbm = 0;
    double aggregate_dbm = 0;
};

/// The criterion as levels at the receiver's input. Only a carrier ratio uses `wanted_dbm`.
Limits interference_limits(const RadioSystem& system, double wanted_dbm);

/// The interference reduction factor: the share of the unwanted spectrum that the wanted filter rejects.
double integrated_irf_db(const RadioSystem& wanted, const RadioSystem& unwanted, double offset_mhz);

/// The wanted system's own table for that interferer if it has one, else the integral.
double irf_db(const std::vector<RadioSystem>& systems, int wanted, int unwanted, double offset_mhz);

} // namespace rikaku
