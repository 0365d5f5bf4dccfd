#include "rikaku/host/studies/whatif/varied_stations.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <span>

namespace rikaku {

VariedStations::VariedStations(const VariedNetwork& varied)
    : varied_(varied), scope_{Role::receiver,
                              {0, static_cast<int>(varied.spec.links.size())},
                              varied.network.physics(),
                              varied.spec.pairs} {
    arrange_peers();
    const Span<const Receiver> receivers = varied.network.view().receivers;
    anchors_.assign(receivers.begin(), receivers.end());
    receivers_.resize(anchors_.size() * count());
    tbb::parallel_for(std::size_t{0}, anchors_.size(), [&](std::size_t anchor) {
        const Fixed fixed = fixed_of_row(anchors_[anchor].station.row, Role::receiver);
        tabulate(fixed, Role::receiver, fixed.row, peers_->channels());
        enclose(anchors_[anchor], fixed, fixed.row, peers_->channels());
    });
    near_ = peers_->near(anchors_);
}

VariedStations::VariedStations(const VariedNetwork& varied, const Scope& scope, const ProbeSpec& probe, int probe_row)
    : varied_(varied), scope_(scope), probe_(&probe), probe_row_(probe_row) {
    arrange_peers();
    const std::size_t entries = std::size_t{peers_->channels().table().entries.size} * count();
    if (scope.anchors == Role::receiver) {
        receivers_.resize(entries);
    } else {
        transmitters_.resize(entries);
    }
    for (const Emission& channel : probe.channels) {
        tabulate(fixed_of_probe(channel), scope.anchors, place_of_probe(channel), peers_->channels());
    }
}

NetworkView VariedStations::view() const {
    NetworkView all = peers_->view();
    if (probe_ == nullptr) {
        all.set_anchors({{}, span_of(anchors_), near_.view()});
    }
    return all;
}

VariantSums VariedStations::accumulator(const SkipRules& rules) const {
    return {rules,
            {count(), span_of(transmitters_), span_of(receivers_), scope_.rows.first, span_of(time_of_case_)},
            span_of(times_),
            scope_.physics.criterion_count()};
}

void VariedStations::enclose(Transmitter& probe, const Emission& channel) const {
    enclose(probe, fixed_of_probe(channel), peers_->channels());
}

void VariedStations::enclose(Receiver& probe, const Emission& channel) const {
    enclose(probe, fixed_of_probe(channel), place_of_probe(channel), peers_->channels());
}

int VariedStations::place_of_probe(const Emission& channel) const {
    return peers_->channels().channel_of({channel.frequency_mhz, varied_.envelopes.rows[probe_row_].system});
}

VariedStations::Fixed VariedStations::fixed_of_row(int row, Role role) const {
    const NetworkSpec& spec = varied_.spec;
    const WantedSignal& wanted = varied_.network.wanted(row);
    return {row,
            spec.emission_of(row).frequency_mhz,
            role == Role::receiver ? spec.receiver_of(row).feeder_db : spec.links[row].tx.feeder_db,
            wanted.level_dbm,
            wanted.distance_km,
            varied_.network.receiver(row).fade_db};
}

VariedStations::Fixed VariedStations::fixed_of_probe(const Emission& channel) const {
    return {probe_row_, channel.frequency_mhz, probe_->station.feeder_db, probe_->wanted_dbm,
            0,          probe_->fade_margin_db};
}

void VariedStations::find_times() {
    for (const double percent : varied_.cases.time_percents()) {
        time_of_case_.push_back(
            static_cast<int>(std::ranges::find(times_, percent, &TimeShare::percent) - times_.begin()));
        if (time_of_case_.back() == std::ssize(times_)) {
            times_.push_back(make_time_share(percent));
        }
    }
    // The least loss falls with the time percentage, and a scan for the rarest time serves all the others.
    if (scope_.physics.criteria.empty()) {
        scope_.physics.propagation.settings.time = std::ranges::min(times_, {}, &TimeShare::percent);
    }
}

Channels VariedStations::all_channels() const {
    std::vector<Emission> emissions;
    const auto add = [&](int row, double frequency_mhz) {
        const int system = varied_.envelopes.rows[row].system;
        emissions.push_back({frequency_mhz, system});
        for (int c = 0; c < count(); ++c) {
            if (const int own = varied_.cases.at(row, c).system; own != emissions.back().system) {
                emissions.push_back({frequency_mhz, own});
            }
        }
    };
    const Range rows = probe_ != nullptr ? scope_.rows : Range{0, varied_.spec.receiver_count()};
    for (int row = rows.first; row < rows.last; ++row) {
        add(row, varied_.spec.emission_of(row).frequency_mhz);
    }
    for (const Emission& channel : probe_ != nullptr ? probe_->channels : std::vector<Emission>()) {
        add(probe_row_, channel.frequency_mhz);
    }
    return {varied_.spec, scope_.pairs, std::move(emissions), scope_.anchors, varied_.envelopes.systems};
}

void VariedStations::arrange_peers() {
    find_times();
    Channels channels = all_channels();
    const ScreenEnvelopes envelopes{.patterns = varied_.envelopes.patterns};
    const Range rows = scope_.rows;
    if (scope_.anchors == Role::receiver) {
        std::vector<Transmitter> stations(rows.size());
        transmitters_.resize(stations.size() * count());
        tbb::parallel_for(0, rows.size(), [&](int place) {
            const Fixed fixed = fixed_of_row(rows.first + place, Role::transmitter);
            tabulate(fixed, Role::transmitter, place, channels);
            enclose(stations[place] = varied_.network.transmitter(fixed.row), fixed, channels);
        });
        peers_ = std::make_unique<PeerStations>(scope_.physics, std::move(channels), std::move(stations), envelopes);
    } else {
        std::vector<Receiver> stations(rows.size());
        receivers_.resize(stations.size() * count());
        tbb::parallel_for(0, rows.size(), [&](int place) {
            const Fixed fixed = fixed_of_row(rows.first + place, Role::receiver);
            tabulate(fixed, Role::receiver, place, channels);
            enclose(stations[place] = varied_.network.receiver(fixed.row), fixed, place, channels);
        });
        peers_ = std::make_unique<PeerStations>(scope_.physics, std::move(channels), std::move(stations), envelopes);
    }
}

TxCase VariedStations::tx_case(const Fixed& fixed, const RowCase& row, const Channels& channels) {
    const double power_dbm = row.power_dbm - fixed.feeder_db;
    return {row.tx_pattern, channels.channel_of({fixed.frequency_mhz, row.system}), float(from_db(power_dbm)),
            power_dbm};
}

RxCase VariedStations::rx_case(const Fixed& fixed, const RowCase& row, const Channels& channels) const {
    const RadioSystem& system = varied_.spec.systems[row.system];
    const double wanted_dbm = fixed.wanted_dbm + (row.power_dbm - varied_.cases.at(fixed.row, 0).power_dbm);
    const Receiver rx =
        make_receiver({}, fixed.feeder_db, system, wanted_dbm,
                      fixed.path_km > 0 ? system.criterion.fading_db_km * fixed.path_km : fixed.fade_db);
    const double reference_dbm = scope_.anchors == Role::receiver ? 0 : rx.limits.single_dbm;
    const float drop_db = varied_.spec.nominal_drop_db(fixed.row, row.system);
    return {row.rx_pattern,
            channels.channel_of({fixed.frequency_mhz, row.system}),
            float(from_db(rx.fade_db + drop_db - fixed.feeder_db - reference_dbm)),
            rx.fade_db,
            rx.same_route_stricter_db,
            rx.limits,
            drop_db};
}

void VariedStations::tabulate(const Fixed& fixed, Role role, std::size_t place, const Channels& channels) {
    for (int c = 0; c < count(); ++c) {
        if (role == Role::receiver) {
            receivers_[place * count() + c] = rx_case(fixed, varied_.cases.at(fixed.row, c), channels);
        } else {
            transmitters_[place * count() + c] = tx_case(fixed, varied_.cases.at(fixed.row, c), channels);
        }
    }
}

void VariedStations::enclose(Transmitter& tx, const Fixed& fixed, const Channels& channels) const {
    const TxCase envelope = tx_case(fixed, varied_.envelopes.rows[fixed.row], channels);
    tx.station.pattern = envelope.pattern;
    tx.station.channel = envelope.channel;
    tx.power_dbm = envelope.power_dbm;
    tx.carrier = channels.carrier_of({fixed.frequency_mhz});
}

void VariedStations::enclose(Receiver& rx, const Fixed& fixed, std::size_t place, const Channels& channels) const {
    const RowCase& envelope = varied_.envelopes.rows[fixed.row];
    rx.station.pattern = envelope.rx_pattern;
    rx.station.channel = channels.channel_of({fixed.frequency_mhz, envelope.system});
    rx.limits = {infinity, infinity};
    rx.fade_db = rx.same_route_stricter_db = rx.nominal_drop_db = 0;
    for (const RxCase& one : std::span(receivers_).subspan(place * count(), count())) {
        rx.limits = {min(rx.limits.single_dbm, one.limits.single_dbm),
                     min(rx.limits.aggregate_dbm, one.limits.aggregate_dbm)};
        rx.fade_db = max(rx.fade_db, one.fade_db);
        rx.nominal_drop_db = max(rx.nominal_drop_db, one.nominal_drop_db);
    }
}

} // namespace rikaku
