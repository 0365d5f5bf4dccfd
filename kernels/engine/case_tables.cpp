#include "rikaku/kernels/engine/case_tables.hpp"

#include <tbb/parallel_for.h>

namespace rikaku {

CaseTables::CaseTables(const NetworkSpec& spec, const Network& network, const Envelopes& envelopes, const Scope& scope,
                       int probe_row)
    : spec_(&spec), network_(&network), envelopes_(&envelopes), scope_(scope), probe_row_(probe_row) {
    find_times();
    find_channels();
    const auto make_room = [&](Role role, std::size_t places) {
        role == Role::receiver ? receivers_.resize(places * count()) : transmitters_.resize(places * count());
    };
    const auto tabulate_rows = [&](Role role, Range rows) {
        make_room(role, rows.size());
        tbb::parallel_for(rows.first, rows.last, [&](int row) {
            if (network.has(role, row)) {
                tabulate(role, row, spec.link_of(row), network.stations(row), row - rows.first);
            }
        });
    };
    tabulate_rows(scope.anchors == Role::receiver ? Role::transmitter : Role::receiver, scope.rows);
    if (scope.probe == nullptr) {
        tabulate_rows(scope.anchors, {0, network.row_count()});
        return;
    }
    make_room(scope.anchors, channels_->emissions().size());
    for (const Emission& channel : scope.probe->channels) {
        const LinkSpec link = scope.probe->link_on(channel, scope.anchors);
        tabulate(scope.anchors, probe_row, link, network.stations_of(spec, link, -1), place_of_probe(channel));
    }
}

StationSource CaseTables::source() const {
    StationSource source = network_->source(*spec_, scope_, channels_);
    source.envelopes.patterns = envelopes_->patterns;
    source.adjust([this](auto& item) {
        const int row = item.station.row;
        enclose(item, row, spec_->emission_of(row).frequency_mhz, row - scope_.rows.first);
    });
    for (std::size_t i = 0; i < source.probes.size(); ++i) {
        const Emission& channel = scope_.probe->channels[i];
        const auto enclose_probe = [&](auto& item) {
            enclose(item, probe_row_, channel.frequency_mhz, place_of_probe(channel));
        };
        scope_.anchors == Role::receiver ? enclose_probe(source.probes[i].second)
                                         : enclose_probe(source.probes[i].first);
    }
    return source;
}

VariantSums CaseTables::accumulator(const SkipRules& rules) const {
    return {rules,
            {count(), span_of(transmitters_), span_of(receivers_), scope_.rows.first, span_of(time_of_case_)},
            span_of(times_),
            scope_.physics.criterion_count()};
}

int CaseTables::place_of_probe(const Emission& channel) const {
    return channels_->channel_of({channel.frequency_mhz, envelopes_->rows[probe_row_].system});
}

void CaseTables::find_times() {
    for (const double percent : envelopes_->varied->time_percents()) {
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

void CaseTables::find_channels() {
    std::vector<Emission> emissions;
    const auto add = [&](int row, double frequency_mhz) {
        emissions.push_back({frequency_mhz, envelopes_->rows[row].system});
        for (int c = 0; c < count(); ++c) {
            if (const int own = envelopes_->varied->at(row, c).system; own != emissions.back().system) {
                emissions.push_back({frequency_mhz, own});
            }
        }
    };
    const Range rows = scope_.probe != nullptr ? scope_.rows : Range{0, network_->row_count()};
    for (int row = rows.first; row < rows.last; ++row) {
        add(row, spec_->emission_of(row).frequency_mhz);
    }
    for (const Emission& channel : scope_.probe != nullptr ? scope_.probe->channels : std::vector<Emission>()) {
        add(probe_row_, channel.frequency_mhz);
    }
    channels_ =
        std::make_shared<Channels>(*spec_, scope_.pairs, std::move(emissions), scope_.anchors, envelopes_->systems);
}

void CaseTables::tabulate(Role role, int row, const LinkSpec& link, RowStations stations, std::size_t place) {
    LinkSpec edited = link;
    const auto equip = [&](const RowCase& equipment) {
        edited.power_dbm = link.power_dbm;
        edited.wanted_dbm = link.wanted_dbm;
        equipment.write_to(edited);
        network_->equip(*spec_, edited, stations);
    };
    const Transmitter& tx = stations.tx;
    const Receiver& rx = stations.rx;
    int channel = -1;
    for (int c = 0; c < count(); ++c) {
        const RowCase& own = envelopes_->varied->at(row, c);
        if (c == 0 || own.system != edited.emission.system) {
            channel = channels_->channel_of({link.emission.frequency_mhz, own.system});
        }
        equip(own);
        if (role == Role::transmitter) {
            transmitters_[place * count() + c] = {own.tx_pattern, channel, float(from_db(tx.power_dbm)), tx.power_dbm};
            continue;
        }
        const double reference_dbm = scope_.anchors == Role::receiver ? 0 : rx.limits.single_dbm;
        RxCase& entry = receivers_[place * count() + c] = {
            own.rx_pattern,
            channel,
            float(from_db(rx.fade_db + rx.nominal_drop_db - rx.feeder_db - reference_dbm)),
            rx.fade_db,
            rx.same_route_stricter_db,
            rx.limits,
            rx.nominal_drop_db};
        if (own.tx_pattern != link.tx.pattern && entry.limits.aggregate_dbm != limits_of(int(place), 0).aggregate_dbm) {
            equip({link.tx.pattern, own.rx_pattern, own.system, own.power_dbm});
            entry.by_tx_antenna_db =
                std::isinf(rx.limits.aggregate_dbm) ? 0 : float(entry.limits.aggregate_dbm - rx.limits.aggregate_dbm);
        }
    }
}

void CaseTables::enclose(Transmitter& tx, int row, double frequency_mhz, std::size_t place) const {
    const RowCase& envelope = envelopes_->rows[row];
    tx.station.pattern = envelope.tx_pattern;
    tune(tx, *channels_, {frequency_mhz, envelope.system});
    tx.power_dbm =
        std::ranges::max(std::span(transmitters_).subspan(place * count(), count()), {}, &TxCase::power_dbm).power_dbm;
}

void CaseTables::enclose(Receiver& rx, int row, double frequency_mhz, std::size_t place) const {
    const RowCase& envelope = envelopes_->rows[row];
    rx.station.pattern = envelope.rx_pattern;
    tune(rx, *channels_, {frequency_mhz, envelope.system});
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
