#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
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
        level_per_mhz, ///< The greatest level in dBm/MHz, as the mean over the receiver's band.
        peak_per_mhz,  ///< The greatest level in dBm in the worst 1 MHz of that band.
        none,          ///< A secondary user, who must bear anything.
    };

    Kind kind = Kind::carrier_ratio;
    double single = 0;
    double aggregate = 0;
    std::optional<double> same_route_single; ///< Stands in for `single` on the wanted signal's own route.
    OffsetCurve stricter_by_offset;          ///< Tightens the single-entry limits; never negative.
    double fading_db_km = 0;                 ///< The wanted signal fades by this, and other routes do not.

    bool is_level() const { return kind == Kind::level_per_mhz || kind == Kind::peak_per_mhz; }
};

inline constexpr std::array<const char*, 5> criterion_names{"c/i", "i/n", "level", "peak-level", "none"};

/// What a receiver needs in rain. One of the first two follows from the other and the noise.
struct RainRules {
    std::optional<double> sensitivity_dbm;
    std::optional<double> required_cn_db;
    std::optional<double> fixed_cn_db; ///< Noise that fades with the signal, such as distortion.
    /// How much less than the wanted signal other routes fade. If absent, they do not fade at all.
    std::optional<double> differential_db;
    std::optional<double> least_ci_db; ///< Against the sum of the other routes, after the differential.
};

/// A kind of radio: what it sends, what it lets in and what it can bear.
struct RadioSystem {
    double channel_mhz = 0;
    double occupied_mhz = 0;
    double noise_bandwidth_mhz = 0;
    double noise_temperature_k = 290;
    std::optional<double> noise_figure_db;
    OffsetCurve spectrum;
    OffsetCurve filter;
    Criterion criterion;
    RainRules rain;
    // By the index of the unwanted system:
    std::map<int, OffsetCurve> irf_tables;
    std::map<int, double> keep_away_km;
};

/// kTB.
double thermal_noise_dbm(double bandwidth_mhz, double temperature_k);

/// ITU-R RA.769-2: a tenth of the noise fluctuation that is left after integrating. The temperature is that of the
/// antenna and the receiver together.
double radio_astronomy_threshold_dbm(double bandwidth_mhz, double temperature_k, double integration_s);

struct Limits {
    double single_dbm = 0;
    double aggregate_dbm = 0;
};

/// The criterion as levels at the receiver's input. Only a carrier ratio uses `wanted_dbm`.
Limits interference_limits(const RadioSystem& system, double wanted_dbm);

/// How much lower the single-entry limit is on the wanted signal's own route.
double same_route_stricter_db(const Criterion& criterion);

/// The interference reduction factor: the share of the unwanted spectrum that the wanted filter rejects. Against
/// a peak level, that is all but the worst 1 MHz.
double integrated_irf_db(const RadioSystem& wanted, const RadioSystem& unwanted, double offset_mhz);

/// The wanted system's own table for that interferer if it has one, else the integral.
double irf_db(const std::vector<RadioSystem>& systems, int wanted, int unwanted, double offset_mhz);

/// What a victim's system makes of one interferer's system and offset.
struct PairRule {
    double irf_db = 0;
    double stricter_db = 0;  ///< Lowers the single-entry limit.
    double keep_away_km = 0; ///< If positive, the pair is judged by its distance alone.
};

PairRule pair_rule(const std::vector<RadioSystem>& systems, int wanted, int unwanted, double offset_mhz);

} // namespace rikaku
