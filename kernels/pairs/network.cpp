#include "rikaku/kernels/pairs/network.hpp"

#include "rikaku/kernels/base/room.hpp"
#include "rikaku/kernels/pairs/budget.hpp"
#include "rikaku/kernels/profile/warp_profile.hpp"

#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>

#include <numeric>

namespace rikaku {
namespace {

/// Stations nearer than this share a site whatever the scenario says: no loss is defined at distance 0.
constexpr double least_same_site_m = 1;

/// P.452's median diffraction loss of a wanted path. It is 0 if about 0.55 of the first Fresnel zone is clear.
double wanted_diffraction_db(const Physics& physics, const Station& tx, const Station& rx, const Carrier& carrier) {
    const Geodesic line = geodesic_between(tx.site, rx.site);
    const auto ends =
        path_ends<float>(physics.environment, tx, rx, line.distance_km, midpoint_of(tx.site, rx.site, line));
    const WarpProfile profile(SoloReader(), physics.environment.terrain, track_between(physics, tx, rx, line),
                              ends.distance_km);
    return P452::median_diffraction_db(profile, ends, carrier.tuned<P452>(tx.polarization));
}

std::vector<Emission> emissions_of(const NetworkSpec& spec, std::vector<Emission> spare) {
    spare.reserve(spare.size() + spec.receiver_count());
    for (int row = 0; row < spec.receiver_count(); ++row) {
        spare.push_back(spec.emission_of(row));
    }
    return spare;
}

} // namespace

std::vector<int> rows_in(Range rows) {
    std::vector<int> all(rows.size());
    std::iota(all.begin(), all.end(), rows.first);
    return all;
}

void tune(Transmitter& tx, const Channels& channels, const Emission& emission) {
    tx.station.channel = channels.channel_of(emission);
    tx.carrier = channels.carrier_of(emission);
}

void tune(Receiver& rx, const Channels& channels, const Emission& emission) {
    rx.station.channel = channels.channel_of(emission);
}

Network::Network(const NetworkSpec& spec, const Environment& environment, const std::vector<Emission>& spare)
    : channels_(std::make_shared<Channels>(spec, spec.pairs, emissions_of(spec, spare), Role::receiver)),
      criteria_(spec.criteria) {
    const PropagationSettings& settings = spec.propagation;
    physics_ = {.environment = environment,
                .propagation = settings.propagation(),
                .step_m = settings.step_m,
                .same_site_km = max(spec.pairs.same_site_m, least_same_site_m) / 1000,
                .max_distance_km = spec.pairs.max_distance_km,
                .carriers = channels_->carriers(),
                .criteria = span_of(criteria_)};
    if (!criteria_.empty()) {
        // A scan for the rarest time serves all the others.
        physics_.propagation.settings.time =
            std::ranges::min(criteria_, {}, [](const TimeCriterion& one) { return one.time.percent; }).time;
    }

    make_rows(spec, rows_in({0, spec.receiver_count()}));
    tbb::parallel_invoke(
        [&] { arrangement_ = std::make_unique<Arrangement>(source(spec, whole(spec, Role::receiver), channels_)); },
        [&] { order_rows(spec); });
}

void Network::make_rows(const NetworkSpec& spec, std::span<const int> rows) {
    flatten_patterns(spec);
    const int count = spec.receiver_count();
    const int links = static_cast<int>(spec.links.size());
    if (count != row_count()) {
        ends_.resize(count);
        tbb::parallel_invoke([&] { make_room(transmitters_, count).resize(count); },
                             [&] { make_room(receivers_, count).resize(count); }, [&] { wanted_.resize(count); });
    }
    tbb::parallel_for(std::size_t{0}, rows.size(), [&](std::size_t i) {
        const int row = rows[i];
        if (row >= count) {
            return;
        }
        RowStations made = stations_of(spec, spec.link_of(row), row);
        if (row >= links) {
            // A satellite's direction needs more digits than a table's aim has.
            const ProtectedSpec& station = spec.protected_stations[row - links];
            made.rx.station.boresight = boresight_towards(station.azimuth_deg, station.elevation_deg);
        }
        ends_[row] = {made.receives, made.sends};
        transmitters_[row] = made.tx;
        receivers_[row] = made.rx;
        wanted_[row] = made.wanted;
    });
}

void Network::order_rows(const NetworkSpec& spec) {
    std::vector<Located> order(row_count());
    tbb::parallel_for(0, row_count(), [&](int row) {
        const Station& station = has(Role::receiver, row) ? receivers_[row].station : transmitters_[row].station;
        order[row] = {station.site.position_km, station.channel, row};
    });
    Neighbours::sort_anchors(order, spec.pairs.max_distance_km);
    rows_by_place_.resize(order.size());
    std::ranges::transform(order, rows_by_place_.begin(), &Located::row);
}

bool Network::update(const NetworkSpec& spec, std::span<const int> rows) {
    if (!std::ranges::all_of(
            rows, [&](int row) { return row >= spec.receiver_count() || channels_->holds(spec.emission_of(row)); })) {
        return false;
    }
    make_rows(spec, rows);
    arrangement_->update(rows, static_cast<int>(spec.links.size()), physics_.patterns);
    return true;
}

NetworkView Network::view() const {
    std::call_once(has_anchors_, [&] { anchors_ = arrangement_->anchors(rows_by_place_); });
    return arrangement_->view(anchors_);
}

Scope Network::whole(const NetworkSpec& spec, Role anchors) const {
    return {anchors,
            {0, anchors == Role::receiver ? static_cast<int>(spec.links.size()) : row_count()},
            physics_,
            spec.pairs};
}

StationSource Network::source(const NetworkSpec& spec, const Scope& scope,
                              std::shared_ptr<const Channels> channels) const {
    StationSource source{.anchors = scope.anchors,
                         .peers = scope.rows,
                         .physics = scope.physics,
                         .channels = std::move(channels),
                         .has = std::bind_front(&Network::has, this),
                         .transmitter = [this](int row) { return transmitters_[row]; },
                         .receiver = [this](int row) { return receivers_[row]; },
                         .fan = scope.fan};
    for (const Emission& channel : scope.probe != nullptr ? scope.probe->channels : std::vector<Emission>()) {
        RowStations probe = stations_of(spec, scope.probe->link_on(channel, scope.anchors), -1);
        probe.tx.station.boresight = probe.rx.station.boresight =
            boresight_towards(scope.probe->azimuth_deg, scope.probe->elevation_deg);
        tune(probe.tx, *source.channels, channel);
        tune(probe.rx, *source.channels, channel);
        source.probes.emplace_back(probe.tx, probe.rx);
    }
    return source;
}

StationSource Network::source(const NetworkSpec& spec, const Scope& scope) const {
    std::vector<Emission> emissions = scope.probe != nullptr ? scope.probe->channels : channels_->emissions();
    for (int row = scope.rows.first; scope.probe != nullptr && row < scope.rows.last; ++row) {
        emissions.push_back(spec.emission_of(row));
    }
    const bool are_own = scope.probe == nullptr && scope.anchors == Role::receiver &&
                         scope.pairs.max_offset_mhz == spec.pairs.max_offset_mhz;
    StationSource tuned = source(
        spec, scope,
        are_own ? channels_ : std::make_shared<Channels>(spec, scope.pairs, std::move(emissions), scope.anchors));
    // The network's own emissions get the same numbers in any table.
    if (scope.probe != nullptr) {
        tuned.adjust([&spec, channels = tuned.channels](auto& item) {
            tune(item, *channels, spec.emission_of(item.station.row));
        });
    }
    return tuned;
}

void Network::flatten_patterns(const NetworkSpec& spec) {
    const auto append = [&](const std::vector<PatternPiece>& curve) {
        const int first = static_cast<int>(pattern_pieces_.size());
        pattern_pieces_.insert(pattern_pieces_.end(), curve.begin(), curve.end());
        return Range{first, static_cast<int>(pattern_pieces_.size())};
    };
    for (const Pattern& pattern : std::span(spec.patterns).subspan(pattern_entries_.size())) {
        const Range co = append(pattern.co);
        PatternTable::Entry entry{pattern.peak_dbi, pattern.peak_dbi - spec.pairs.xpd_db, co, co};
        if (!pattern.cross.empty()) {
            entry.cross_cap_dbi = pattern.peak_dbi;
            entry.cross = append(pattern.cross);
        }
        std::ranges::transform(pattern.sides, entry.sides.begin(), append);
        entry.shift = append(pattern.shift);
        entry.cap_shift = append(pattern.cap_shift);
        if (!pattern.cap_shift.empty()) {
            entry.shifts_cap_from_dbi =
                entry.cross_cap_dbi + std::ranges::min(pattern.cap_shift, {}, &PatternPiece::dbi).dbi;
        }
        std::ranges::transform(pattern.rear, entry.rear.begin(), append);
        pattern_entries_.push_back(entry);
    }
    physics_.patterns = {span_of(pattern_entries_), span_of(pattern_pieces_), spec.pairs.sums_polarizations};
}

RowStations Network::stations_of(const NetworkSpec& spec, const LinkSpec& link, int row) const {
    RowStations made{!link.tx.is_absent, !link.rx.is_absent};
    made.tx.station.row = made.rx.station.row = row;
    const int channel = channels_->channel_of(link.emission);
    const auto place = [&](const StationSpec& end) {
        Station station = place_station(physics_.environment, end, link.emission.polarization, row);
        station.channel = channel;
        station.ties = link.ties;
        station.frequency_khz = std::uint32_t(std::llround(1000 * link.emission.frequency_mhz));
        if (!link.has_both_ends()) {
            station.boresight = boresight_towards(end.azimuth_deg.value_or(0), end.elevation_deg.value_or(0));
        }
        return station;
    };
    if (made.sends) {
        made.tx = {place(link.tx), 0, channels_->carrier_of(link.emission), link.atpc_range_db};
    }
    if (made.receives) {
        made.rx = {.station = place(link.rx), .feeder_db = link.rx.feeder_db, .xpic_db = link.xpic_db};
    }
    if (link.has_both_ends()) {
        made.wanted = aim_both_ends(link, made.tx, made.rx.station);
        if (made.wanted.is_direct && spec.charges_diffraction) {
            made.wanted.diffraction_db =
                wanted_diffraction_db(physics_, made.tx.station, made.rx.station, physics_.carriers[made.tx.carrier]);
        }
        // A signal that comes by a repeater does not fade together with those that come straight from its site.
        if (!link.wanted_dbm || !link.rx.has_own_aim()) {
            made.rx.wanted_position_km = made.tx.station.site.position_km;
        }
    }
    equip(spec, link, made);
    return made;
}

WantedSignal Network::aim_both_ends(const LinkSpec& link, Transmitter& sender, Station& rx) const {
    Station& tx = sender.station;
    const Geodesic line = geodesic_between(tx.site, rx.site);
    const LatLon middle = midpoint_of(tx.site, rx.site, line);
    const auto ends = path_ends<double>(physics_.environment, tx, rx, line.distance_km, middle);
    const PathShape<double> direct = open_shape(ends);
    const auto aim = [](Station& station, const StationSpec& end, const Bearing& bearing, double slope) {
        station.boresight = direction_of(end.azimuth_deg ? bearing_of(*end.azimuth_deg) : bearing,
                                         end.elevation_deg ? std::tan(*end.elevation_deg * radians_per_degree) : slope);
        return end.has_own_aim() ? aspect_of(station, bearing, slope) : Aspect<double>{};
    };
    return {.distance_km = line.distance_km,
            .elevation_deg = std::atan(direct.tx_horizon.slope) / radians_per_degree,
            .middle = middle,
            .is_direct = link.has_direct_path(),
            .loss_db = clear_loss_db(physics_.carriers[sender.carrier], ends.slant_km()),
            .at_tx = aim(tx, link.tx, line.from_start, direct.tx_horizon.slope),
            .at_rx = aim(rx, link.rx, line.from_end, direct.rx_horizon.slope)};
}

void Network::equip(const NetworkSpec& spec, const LinkSpec& link, RowStations& stations) const {
    auto& [sends, receives, tx, rx, wanted] = stations;
    if (sends) {
        tx.station.pattern = link.tx.pattern;
        tx.power_dbm = link.power_dbm - link.tx.feeder_db;
    }
    wanted.level_dbm = link.wanted_dbm.value_or(std::numeric_limits<double>::quiet_NaN());
    if (wanted.is_direct) {
        const auto gain_dbi = [&](const StationSpec& end, const Aspect<double>& far_end) {
            return end.has_own_aim() ? physics_.patterns.gains(end.pattern, far_end).co_dbi
                                     : spec.patterns[end.pattern].aimed_dbi();
        };
        wanted.level_dbm = link.power_dbm + gain_dbi(link.tx, wanted.at_tx) + gain_dbi(link.rx, wanted.at_rx) -
                           link.tx.feeder_db - link.rx.feeder_db - wanted.loss_db - wanted.diffraction_db;
    }
    if (receives) {
        const RadioSystem& system = spec.systems[link.emission.system];
        rx.station.pattern = link.rx.pattern;
        rx.limits = interference_limits(system, wanted.level_dbm);
        rx.fade_db = float(sends ? system.criterion.fading_db_km * wanted.distance_km : link.fade_margin_db);
        rx.same_route_stricter_db = float(same_route_stricter_db(system.criterion));
        rx.nominal_drop_db = spec.nominal_drop_db(link);
    }
}

} // namespace rikaku
