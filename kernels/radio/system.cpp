#include "rikaku/kernels/radio/system.hpp"

#include "rikaku/kernels/base/math.hpp"

#include <algorithm>

namespace rikaku {
namespace {

/// kT at 290 K.
constexpr double thermal_noise_dbm_per_mhz = -113.975;

/// The integral, in linear power, of a curve that is straight in dB between the given breaks.
template <class Level>
double integrate(const std::vector<double>& breaks, const Level& level_db_at) {
    double sum = 0;
    for (std::size_t i = 1; i < breaks.size(); ++i) {
        const double width = breaks[i] - breaks[i - 1];
        // The curve is read at the quarter points, where a step at either break cannot be met.
        const double low_db = level_db_at(breaks[i - 1] + width / 4);
        const double high_db = level_db_at(breaks[i] - width / 4);
        const double half_rise = (high_db - low_db) * std::numbers::ln10 / 10;
        const double shape = abs(half_rise) < 1e-9 ? 1 : std::sinh(half_rise) / half_rise;
        sum += width * from_db((low_db + high_db) / 2) * shape;
    }
    return sum;
}

void add_breaks(std::vector<double>& breaks, const OffsetCurve& curve, double centre_mhz, double reach_mhz) {
    for (const Corner& corner : curve) {
        for (const double at : {centre_mhz - corner.offset_mhz, centre_mhz + corner.offset_mhz}) {
            breaks.push_back(clamp(at, -reach_mhz, reach_mhz));
        }
    }
    std::ranges::sort(breaks);
}

} // namespace

double level_db(const OffsetCurve& curve, double offset_mhz) {
    const double offset = abs(offset_mhz);
    const auto after = std::ranges::upper_bound(curve, offset, {}, &Corner::offset_mhz);
    if (after == curve.begin()) {
        return after->db;
    }
    const Corner& before = *(after - 1);
    if (after == curve.end()) {
        return before.db;
    }
    return blend(before.db, after->db, (offset - before.offset_mhz) / (after->offset_mhz - before.offset_mhz));
}

Limits interference_limits(const RadioSystem& system, double wanted_dbm) {
    const Criterion& criterion = system.criterion;
    if (criterion.kind == Criterion::Kind::carrier_ratio) {
        return {wanted_dbm - criterion.single, wanted_dbm - criterion.aggregate};
    }
    double base_dbm = to_db(system.occupied_mhz);
    if (criterion.kind == Criterion::Kind::noise_ratio) {
        base_dbm += thermal_noise_dbm_per_mhz + system.noise_figure_db;
    }
    return {base_dbm + criterion.single, base_dbm + criterion.aggregate};
}

double integrated_irf_db(const RadioSystem& wanted, const RadioSystem& unwanted, double offset_mhz) {
    const double reach_mhz = max(400.0, 5 * max(wanted.channel_mhz, unwanted.channel_mhz));
    std::vector<double> breaks{-reach_mhz, reach_mhz};
    add_breaks(breaks, unwanted.spectrum, 0, reach_mhz);
    const double sent = integrate(breaks, [&](double f) { return level_db(unwanted.spectrum, f); });

    // Frequencies are now counted from the wanted centre. The range widens to hold the unwanted channel.
    const double offset = abs(offset_mhz);
    const double window_mhz = max(reach_mhz, offset + unwanted.channel_mhz);
    breaks = {-window_mhz, window_mhz};
    add_breaks(breaks, unwanted.spectrum, offset, window_mhz);
    add_breaks(breaks, wanted.filter, 0, window_mhz);
    const double received = integrate(
        breaks, [&](double f) { return level_db(unwanted.spectrum, f - offset) + level_db(wanted.filter, f); });
    return to_db(sent / received);
}

double irf_db(const std::vector<RadioSystem>& systems, int wanted, int unwanted, double offset_mhz) {
    const auto& tables = systems[wanted].irf_tables;
    if (const auto table = tables.find(unwanted); table != tables.end()) {
        return level_db(table->second, offset_mhz);
    }
    return integrated_irf_db(systems[wanted], systems[unwanted], offset_mhz);
}

} // namespace rikaku
