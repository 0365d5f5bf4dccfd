#include "rikaku/kernels/pairs/network.hpp"

#include "rikaku/kernels/pairs/budget.hpp"
#include "rikaku/kernels/profile/warp_profile.hpp"

#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>

namespace rikaku {
namespace {

/// Stations nearer than this share a site whatever the scenario says: no loss is defined at distance 0.
constexpr double least_same_site_m = 1;

template <class T>
std::vector<int> index_of_rows(const std::vector<T>& stations) {
    std::vector<int> index(stations.size());
    for (std::size_t i = 0; i < stations.size(); ++i) {
        index[stations[i].station.row] = static_cast<int>(i);
    }
    return index;
}

/// P.452's median diffraction loss of a wanted path. It is 0 if about 0.55 of the first Fresnel zone is clear.
double wanted_diffraction_db(const Physics& physics, const Station& tx, const Station& rx, const Carrier& carrier) {
    const Geodesic line = geodesic_between(tx.site, rx.site);
    const auto ends =
        path_ends<float>(physics.environment, tx, rx, line.distance_km, midpoint_of(tx.site, rx.site, line));
    const WarpProfile profile(SoloReader(), physics.environment.terrain, track_between(physics, tx, rx, line),
                              ends.distance_km);
    return P452::median_diffraction_db(profile, ends, carrier.tuned<P452>(tx.polarization));
}

} // namespace

std::vector<Emission> emissions_of(const NetworkSpec& spec, std::vector<Emission> spare) {
    spare.reserve(spare.size() + spec.receiver_count());
    for (int row = 0; row < spec.receiver_count(); ++row) {
        spare.push_back(spec.emission_of(row));
    }
    return spare;
}

Network::Network(const NetworkSpec& spec, const Environment& environment, const std::vector<Emission>& spare)
    : channels_(spec, spec.pairs, emissions_of(spec, spare), Role::receiver), criteria_(spec.criteria) {
    flatten_patterns(spec);
    const PropagationSettings& settings = spec.propagation;
    physics_ = {.environment = environment,
                .propagation = settings.propagation(),
                .step_m = settings.step_m,
                .same_site_km = max(spec.pairs.same_site_m, least_same_site_m) / 1000,
                .max_distance_km = spec.pairs.max_distance_km,
                .carriers = channels_.carriers(),
                .patterns = {span_of(pattern_entries_), span_of(pattern_pieces_), spec.pairs.sums_polarizations},
                .criteria = span_of(criteria_)};
    if (!criteria_.empty()) {
        // A scan for the rarest time serves all the others.
        physics_.propagation.settings.time =
            std::ranges::min(criteria_, {}, [](const TimeCriterion& one) { return one.time.percent; }).time;
    }

    tbb::parallel_invoke([&] { transmitters_.resize(spec.links.size()); },
                         [&] { receivers_.resize(spec.receiver_count()); },
                         [&] { wanted_.resize(spec.receiver_count()); });
    tbb::parallel_for(0, static_cast<int>(spec.links.size()), [&](int row) {
        const PlacedLink link = placed(spec, spec.links[row], row);
        transmitters_[row] = link.tx;
        receivers_[row] = link.rx;
        wanted_[row] = link.wanted;
    });
    for (int index = 0; index < static_cast<int>(spec.protected_stations.size()); ++index) {
        add_protected(spec, index);
    }
    tbb::parallel_invoke(
        [&] {
            neighbours_ = Neighbours(transmitters_, spec.pairs.max_distance_km);
            transmitter_of_row_ = index_of_rows(transmitters_);
            screen_ = ScreenTables(physics_, transmitters_);
        },
        [&] {
            Neighbours::sort_anchors(receivers_, spec.pairs.max_distance_km);
            receiver_of_row_ = index_of_rows(receivers_);
        });
    near_ = neighbours_.near(receivers_);
}

NetworkView Network::view() const {
    return {physics_,     Role::receiver,    span_of(transmitters_), span_of(receivers_),
            near_.view(), channels_.table(), neighbours_.view(),     screen_.view()};
}

void Network::flatten_patterns(const NetworkSpec& spec) {
    const auto append = [&](const std::vector<PatternPiece>& curve) {
        const int first = static_cast<int>(pattern_pieces_.size());
        pattern_pieces_.insert(pattern_pieces_.end(), curve.begin(), curve.end());
        return Range{first, static_cast<int>(pattern_pieces_.size())};
    };
    for (const Pattern& pattern : spec.patterns) {
        const Range co = append(pattern.co);
        PatternTable::Entry entry{pattern.peak_dbi, pattern.peak_dbi - spec.pairs.xpd_db, co, co};
        if (!pattern.cross.empty()) {
            entry.cross_cap_dbi = pattern.peak_dbi;
            entry.cross = append(pattern.cross);
        }
        std::ranges::transform(pattern.sides, entry.sides.begin(), append);
        entry.shift = append(pattern.shift);
        std::ranges::transform(pattern.rear, entry.rear.begin(), append);
        pattern_entries_.push_back(entry);
    }
}

Station Network::place(const StationSpec& spec, const Emission& emission, int row) const {
    Station station = place_station(physics_.environment, spec, emission.polarization, row);
    station.channel = channels_.channel_of(emission);
    return station;
}

PlacedLink Network::placed(const NetworkSpec& spec, const LinkSpec& link, int row) const {
    Station tx = place(link.tx, link.emission, row);
    Station rx = place(link.rx, link.emission, row);
    tx.ties = rx.ties = link.ties;
    const int carrier = channels_.carrier_of(link.emission);
    WantedSignal wanted{std::numeric_limits<double>::quiet_NaN(), 0, 0, rx.site.place};
    if (link.has_both_ends()) {
        wanted = aim_both_ends(spec, link, carrier, tx, rx);
    } else {
        tx.boresight = boresight_towards(link.tx.azimuth_deg.value_or(0), link.tx.elevation_deg.value_or(0));
        rx.boresight = boresight_towards(link.rx.azimuth_deg.value_or(0), link.rx.elevation_deg.value_or(0));
    }
    // An absent receiver has no interferer, but its limits must still be numbers.
    wanted.level_dbm = rx.is_absent ? 0 : link.wanted_dbm.value_or(wanted.level_dbm);
    wanted.is_direct = link.has_direct_path();
    if (wanted.is_direct && spec.charges_diffraction) {
        wanted.diffraction_db = wanted_diffraction_db(physics_, tx, rx, physics_.carriers[carrier]);
        wanted.level_dbm -= wanted.diffraction_db;
    }

    const RadioSystem& system = spec.systems[link.emission.system];
    Receiver receiver = make_receiver(rx, link.rx.feeder_db, system, wanted.level_dbm,
                                      system.criterion.fading_db_km * wanted.distance_km);
    receiver.xpic_db = link.xpic_db;
    receiver.nominal_drop_db = spec.nominal_drop_db(row, link.emission.system);
    // A signal that comes by a repeater does not fade together with those that come straight from its site.
    if (link.has_both_ends() && !(link.wanted_dbm && link.rx.has_own_aim())) {
        receiver.wanted_position_km = tx.site.position_km;
    }
    return {{tx, link.power_dbm - link.tx.feeder_db, carrier, link.atpc_range_db}, receiver, wanted};
}

WantedSignal Network::aim_both_ends(const NetworkSpec& spec, const LinkSpec& link, int carrier, Station& tx,
                                    Station& rx) const {
    const Geodesic line = geodesic_between(tx.site, rx.site);
    const LatLon middle = midpoint_of(tx.site, rx.site, line);
    const auto ends = path_ends<double>(physics_.environment, tx, rx, line.distance_km, middle);
    const PathShape<double> direct = open_shape(ends);
    // Aims one end, and gives its gain towards the other.
    const auto aim = [&](Station& station, const StationSpec& end, const Bearing& bearing, double slope) {
        station.boresight = direction_of(end.azimuth_deg ? bearing_of(*end.azimuth_deg) : bearing,
                                         end.elevation_deg ? std::tan(*end.elevation_deg * radians_per_degree) : slope);
        return end.has_own_aim() ? physics_.patterns.gains(end.pattern, aspect_of(station, bearing, slope)).co_dbi
                                 : spec.patterns[end.pattern].aimed_dbi();
    };
    const double tx_dbi = aim(tx, link.tx, line.from_start, direct.tx_horizon.slope);
    const double rx_dbi = aim(rx, link.rx, line.from_end, direct.rx_horizon.slope);
    return {link.power_dbm + tx_dbi + rx_dbi - link.tx.feeder_db - link.rx.feeder_db -
                clear_loss_db(physics_.carriers[carrier], ends.slant_km()),
            line.distance_km, std::atan(direct.tx_horizon.slope) / radians_per_degree, middle};
}

void Network::add_protected(const NetworkSpec& spec, int index) {
    const ProtectedSpec& entry = spec.protected_stations[index];
    const int row = static_cast<int>(spec.links.size()) + index;
    Station station = place(entry.station, entry.emission, row);
    station.boresight = boresight_towards(entry.azimuth_deg, entry.elevation_deg);
    const double wanted_dbm = entry.wanted_dbm.value_or(std::numeric_limits<double>::quiet_NaN());
    receivers_[row] = make_receiver(station, entry.station.feeder_db, spec.systems[entry.emission.system], wanted_dbm,
                                    entry.fade_margin_db);
    wanted_[row] = {wanted_dbm};
}

} // namespace rikaku
