#include "rikaku/scenarios/plausibility.hpp"

#include "rikaku/kernels/geodesy/geodesic.hpp"
#include "rikaku/scenarios/text/text.hpp"

namespace rikaku {
namespace {

/// The angle between a stated azimuth and the bearing of the far end.
double miss_deg(double azimuth_deg, const Bearing& far_end) {
    return abs(unwrap_lon(azimuth_deg - std::atan2(far_end.east, far_end.north) / radians_per_degree, 0));
}

void warn_of_path(const Scenario& scenario, int row, Faults& faults) {
    const NetworkSpec& spec = scenario.network;
    const LinkSpec& link = spec.links[row];
    const Geodesic line = geodesic_between(make_site(link.tx.place), make_site(link.rx.place));
    if (link.wanted_dbm) {
        // Such a level may come by a repeater, so an aim away from the far end is no mistake.
        constexpr double room_db = 6;
        const double most_dbm = link.power_dbm + spec.patterns[link.tx.pattern].peak_dbi +
                                spec.patterns[link.rx.pattern].peak_dbi - 32.45 -
                                20 * log10(link.emission.frequency_mhz * line.distance_km);
        if (*link.wanted_dbm > most_dbm + room_db) {
            faults.warn(scenario.location_of(row), finding("implausible_level.free_space", *link.wanted_dbm, most_dbm));
        }
        return;
    }
    const auto warn_of_aim = [&](const char* who, const StationSpec& end, const Bearing& far_end) {
        const Pattern& pattern = spec.patterns[end.pattern];
        const double deg = end.azimuth_deg ? miss_deg(*end.azimuth_deg, far_end) : 0;
        if (deg > 89.5 && pattern.gain_dbi(deg) < pattern.peak_dbi - 3) {
            faults.warn(scenario.location_of(row), finding("implausible_aim", words(who), deg));
        }
    };
    warn_of_aim("part.transmitter", link.tx, line.from_start);
    warn_of_aim("part.receiver", link.rx, line.from_end);
}

/// How many rows stand in each square of one degree.
class Crowds {
public:
    void add(LatLon place) { ++counts_[index_of(place)]; }

    /// Within about so many degrees.
    int around(LatLon place, int reach_deg) const {
        int count = 0;
        for (int north = -reach_deg; north <= reach_deg; ++north) {
            for (int east = -reach_deg; east <= reach_deg; ++east) {
                count += counts_[index_of({place.lat_deg + north, place.lon_deg + east})];
            }
        }
        return count;
    }

private:
    static int index_of(LatLon place) {
        return 360 * to_int(place.lat_deg + 90) + to_int(unwrap_lon(place.lon_deg, 180)) % 360;
    }

    std::vector<int> counts_ = std::vector<int>(std::size_t{180} * 360);
};

} // namespace

void warn_of_implausible_row(const Scenario& scenario, int row, Faults& faults) {
    constexpr double greatest_feeder_db = 30;
    const NetworkSpec& spec = scenario.network;
    const LinkSpec* const link = row < std::ssize(spec.links) ? &spec.links[row] : nullptr;
    const auto warn = [&](const Finding& one) { faults.warn(scenario.location_of(row), one); };
    const auto warn_of_feeder = [&](const char* who, const StationSpec& end) {
        if (!end.is_absent && end.feeder_db > greatest_feeder_db) {
            warn(finding("implausible_feeder", words(who), end.feeder_db));
        }
    };
    warn_of_feeder("part.receiver", spec.receiver_of(row));
    const std::optional<double> wanted_dbm =
        link != nullptr ? link->wanted_dbm : spec.protected_stations[row - spec.links.size()].wanted_dbm;
    if (link != nullptr && link->has_both_ends() && (wanted_dbm || link->tx.azimuth_deg || link->rx.azimuth_deg)) {
        warn_of_path(scenario, row, faults);
    } else if (wanted_dbm > 0) {
        warn(finding("implausible_level.positive", wanted_dbm.value_or(0)));
    }
    if (link == nullptr) {
        return;
    }
    warn_of_feeder("part.transmitter", link->tx);
    const RadioSystem& system = spec.systems[link->emission.system];
    if (const std::optional<double> own_db = system.criterion.kind == Criterion::Kind::noise_ratio
                                                 ? scenario.link_labels[row].own.noise_figure_db
                                                 : std::nullopt;
        own_db && own_db != system.noise_figure_db) {
        warn(finding("idle_setting.noise_figure", *own_db, system.noise_figure_db.value_or(0)));
    }
}

void warn_of_wrong_signs(const Scenario& scenario, Faults& faults) {
    constexpr int few = 4; // The rows of a hop, on both polarisations.
    const NetworkSpec& spec = scenario.network;
    Crowds crowds;
    std::vector<LatLon> places(spec.receiver_count());
    for (std::size_t row = 0; row < places.size(); ++row) {
        crowds.add(places[row] = spec.receiver_of(row).place);
    }
    for (int row = 0; row < std::ssize(places); ++row) {
        const LatLon place = places[row];
        const int own = crowds.around(place, 0) > few ? few + 1 : crowds.around(place, 3);
        const auto warn_if_crowded = [&](const char* key, double deg, LatLon mirrored) {
            if (own <= few && abs(unwrap_lon(2 * deg, 0)) > 7 && crowds.around(mirrored, 2) >= own) {
                faults.warn(scenario.location_of(row), finding(key, deg, -deg));
            }
        };
        warn_if_crowded("implausible_position.longitude", place.lon_deg, {place.lat_deg, -place.lon_deg});
        warn_if_crowded("implausible_position.latitude", place.lat_deg, {-place.lat_deg, place.lon_deg});
    }
}

void warn_of_implausible_settings(const Scenario& scenario, Faults& faults) {
    constexpr double long_term_percent = 20;
    constexpr double highest_clutter_m = 50;
    const NetworkSpec& spec = scenario.network;
    const Location where{scenario.file.string()};
    if (spec.criteria.empty() && spec.propagation.time_percent != 50 &&
        !facts_of(spec.propagation.model).depends_on_time()) {
        faults.warn(where, finding("idle_setting.time", spec.propagation.time_percent,
                                   model_names()[int(spec.propagation.model)]));
    }
    if (const auto least = std::ranges::min_element(spec.criteria, {}, &TimeCriterion::allowance_db);
        least != spec.criteria.end() && least->allowance_db > 0) {
        faults.warn(where,
                    finding("implausible_criterion.allowance",
                            in_quotes(scenario.criterion_labels[least - spec.criteria.begin()]), least->allowance_db));
    }
    const std::vector<SharingCriterion>& criteria = scenario.sharing.criteria;
    if (const auto rarest = std::ranges::min_element(criteria, {}, &SharingCriterion::percent);
        rarest != criteria.end() && rarest->percent > long_term_percent) {
        faults.warn(where, finding("implausible_criterion.sharing", rarest->percent));
    }
    for (const Deployment& one : scenario.deployments) {
        const double highest_m = std::ranges::max(one.spec.heights_m, {}, &Choice::value).value;
        if (one.spec.clutter == ClutterModel::terrestrial && highest_m > highest_clutter_m) {
            faults.warn(one.where, finding("implausible_clutter", in_quotes(one.name), highest_m));
        }
    }
}

} // namespace rikaku
