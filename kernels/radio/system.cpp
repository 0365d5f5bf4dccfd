#include "rikaku/kernels/radio/system.hpp"

#include "rikaku/kernels/base/math.hpp"

#include <algorithm>

namespace rikaku {
namespace {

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

/// The greatest integral over any 1 MHz that begins, ends or is centred at a break or at `centre_mhz`.
template <class Level>
double worst_mhz(const std::vector<double>& breaks, double centre_mhz, const Level& level_db_at) {
    std::vector<double> starts{centre_mhz - 0.5};
    for (const double at : breaks) {
        starts.insert(starts.end(), {at - 1, at - 0.5, at});
    }
    double worst = 0;
    for (const double start : starts) {
        std::vector<double> inside{start};
        std::ranges::copy_if(breaks, std::back_inserter(inside),
                             [&](double at) { return at > start && at < start + 1; });
        inside.push_back(start + 1);
        worst = max(worst, integrate(inside, level_db_at));
    }
    return worst;
}

/// The integral of a transmitter's spectrum, which stands for its whole power. A mask's floor is a limit on stray
/// emission, and no transmitter fills it everywhere. So the floor may take only a small share of the power from the
/// channel.
double sent_power(const RadioSystem& system) {
    constexpr double most_of_floor = 0.01;
    const auto within = [&](double reach_mhz) {
        std::vector<double> breaks{-reach_mhz, reach_mhz};
        add_breaks(breaks, system.spectrum, 0, reach_mhz);
        return integrate(breaks, [&](double f) { return level_db(system.spectrum, f); });
    };
    return min(within(max(400.0, 5 * system.channel_mhz)),
               (1 + most_of_floor) * within(max(system.channel_mhz / 2, system.spectrum.back().offset_mhz)));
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

double thermal_noise_dbm(double bandwidth_mhz, double temperature_k) {
    constexpr double dbm_per_mhz_at_290_k = -113.975;
    return dbm_per_mhz_at_290_k + to_db(bandwidth_mhz * (temperature_k / 290));
}

double radio_astronomy_threshold_dbm(double bandwidth_mhz, double temperature_k, double integration_s) {
    constexpr double boltzmann_mj_per_k = 1.380649e-20;
    return to_db(0.1 * boltzmann_mj_per_k * temperature_k * sqrt(bandwidth_mhz * 1e6 / integration_s));
}

Limits interference_limits(const RadioSystem& system, double wanted_dbm) {
    const Criterion& criterion = system.criterion;
    double base_dbm = 0;
    switch (criterion.kind) {
    case Criterion::Kind::carrier_ratio:
        return {wanted_dbm - criterion.single, wanted_dbm - criterion.aggregate};
    case Criterion::Kind::noise_ratio:
        base_dbm = thermal_noise_dbm(system.noise_bandwidth_mhz, system.noise_temperature_k) +
                   system.noise_figure_db.value_or(0);
        break;
    case Criterion::Kind::level_per_mhz:
        base_dbm = to_db(system.occupied_mhz);
        break;
    case Criterion::Kind::peak_per_mhz:
        break;
    case Criterion::Kind::none:
        return {infinity, infinity};
    }
    return {base_dbm + criterion.single, base_dbm + criterion.aggregate};
}

double same_route_stricter_db(const Criterion& criterion) {
    const double rise_db = criterion.same_route_single.value_or(criterion.single) - criterion.single;
    return criterion.kind == Criterion::Kind::carrier_ratio ? rise_db : -rise_db;
}

double integrated_irf_db(const RadioSystem& wanted, const RadioSystem& unwanted, double offset_mhz) {
    const double reach_mhz = max(400.0, 5 * max(wanted.channel_mhz, unwanted.channel_mhz));
    const double sent = sent_power(unwanted);

    // Frequencies are counted from the wanted centre. The range widens to hold the unwanted channel.
    const double offset = abs(offset_mhz);
    const double window_mhz = max(reach_mhz, offset + unwanted.channel_mhz);
    std::vector<double> breaks{-window_mhz, window_mhz};
    add_breaks(breaks, unwanted.spectrum, offset, window_mhz);
    add_breaks(breaks, wanted.filter, 0, window_mhz);
    const auto passed_db = [&](double f) {
        return level_db(unwanted.spectrum, f - offset) + level_db(wanted.filter, f);
    };
    return to_db(sent / (wanted.criterion.kind == Criterion::Kind::peak_per_mhz ? worst_mhz(breaks, offset, passed_db)
                                                                                : integrate(breaks, passed_db)));
}

double irf_db(const std::vector<RadioSystem>& systems, int wanted, int unwanted, double offset_mhz) {
    const auto& tables = systems[wanted].irf_tables;
    if (const auto table = tables.find(unwanted); table != tables.end()) {
        return level_db(table->second, offset_mhz);
    }
    return integrated_irf_db(systems[wanted], systems[unwanted], offset_mhz);
}

PairRule pair_rule(const std::vector<RadioSystem>& systems, int wanted, int unwanted, double offset_mhz) {
    const RadioSystem& victim = systems[wanted];
    const OffsetCurve& stricter = victim.criterion.stricter_by_offset;
    const auto keep_away = victim.keep_away_km.find(unwanted);
    if (keep_away != victim.keep_away_km.end()) {
        return {0, 0, keep_away->second};
    }
    return {irf_db(systems, wanted, unwanted, offset_mhz), stricter.empty() ? 0 : level_db(stricter, offset_mhz), 0};
}

} // namespace rikaku
