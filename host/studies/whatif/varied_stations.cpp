#include "rikaku/host/studies/whatif/varied_stations.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

namespace rikaku {

template <class T, class Source>
void VariedStations::face(Channels channels, Role role, const Source& station_of) {
    std::vector<T> stations(scope_.rows.size());
    others_.resize(stations.size() * count());
    tbb::parallel_for(0, scope_.rows.size(), [&](int i) {
        const VariedEnd end = row_end(scope_.rows.first + i, role, channels);
        std::ranges::copy(end.cases, &others_[std::size_t(i) * count()]);
        stations[i] = station_of(scope_.rows.first + i);
        end.enclose(stations[i]);
    });
    faced_ = std::make_unique<PeerStations>(scope_.physics, std::move(channels), std::move(stations));
}

VariedStations::VariedStations(const VariedNetwork& varied, const Scope& scope, const ProbeSpec* probe, int probe_row)
    : varied_(varied), scope_(scope), probe_(probe), probe_row_(probe_row) {
    for (const double percent : varied.cases.time_percents()) {
        time_of_case_.push_back(
            static_cast<int>(std::ranges::find(times_, percent, &p452::TimeShare::percent) - times_.begin()));
        if (time_of_case_.back() == std::ssize(times_)) {
            times_.push_back(p452::make_time_share(percent));
        }
    }
    // The least loss falls with the time percentage, and a scan for the rarest time serves all the others.
    scope_.physics.propagation.time = std::ranges::min(times_, {}, &p452::TimeShare::percent);
    if (scope.anchors == Role::receiver) {
        face<Transmitter>(all_channels(), Role::transmitter, [&](int row) { return varied.network.transmitter(row); });
    } else {
        face<Receiver>(all_channels(), Role::receiver, [&](int row) { return varied.network.receiver(row); });
    }
    for (const std::vector<int>& patterns : varied.envelopes.patterns) {
        faced_->screen().add_envelope(patterns);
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

VariedEnd VariedStations::row_end(int row, Role role, const Channels& channels) const {
    const NetworkSpec& spec = varied_.spec;
    const WantedSignal& wanted = varied_.network.wanted(row);
    return end_of({row, spec.emission_of(row).frequency_mhz,
                   role == Role::receiver ? spec.receiver_of(row).feeder_db : spec.links[row].tx.feeder_db,
                   wanted.level_dbm, wanted.distance_km, varied_.network.receiver(row).fade_db},
                  role, channels);
}

VariedEnd VariedStations::probe_end(const Emission& channel) const {
    return end_of(
        {probe_row_, channel.frequency_mhz, probe_->station.feeder_db, probe_->wanted_dbm, 0, probe_->fade_margin_db},
        scope_.anchors, faced_->channels());
}

VariedEnd VariedStations::end_of(const Fixed& fixed, Role role, const Channels& channels) const {
    const bool receives = role == Role::receiver;
    const auto plain_end = [&](const RowCase& row) {
        return EndCase{.pattern = receives ? row.rx_pattern : row.tx_pattern,
                       .channel = channels.channel_of({fixed.frequency_mhz, row.system}),
                       .power_dbm = row.power_dbm - fixed.feeder_db};
    };
    VariedEnd end{{}, plain_end(varied_.envelopes.rows[fixed.row]), channels.carrier_of({fixed.frequency_mhz})};
    end.envelope.limits = {infinity, infinity};
    end.cases.reserve(count());
    for (int c = 0; c < count(); ++c) {
        const RowCase& row = varied_.cases.at(fixed.row, c);
        EndCase& one = end.cases.emplace_back(plain_end(row));
        if (!receives) {
            one.factor = float(from_db(one.power_dbm));
            continue;
        }
        const RadioSystem& system = varied_.spec.systems[row.system];
        one.wanted_dbm = fixed.wanted_dbm + (row.power_dbm - varied_.cases.at(fixed.row, 0).power_dbm);
        const Receiver rx =
            make_receiver({}, fixed.feeder_db, system, one.wanted_dbm,
                          fixed.path_km > 0 ? system.criterion.fading_db_km * fixed.path_km : fixed.fade_db);
        one.limits = rx.limits;
        one.fade_db = rx.fade_db;
        one.same_route_stricter_db = rx.same_route_stricter_db;
        const double reference_dbm = scope_.anchors == Role::receiver ? 0 : rx.limits.single_dbm;
        one.factor = float(from_db(rx.fade_db - fixed.feeder_db - reference_dbm));
        end.envelope.limits = {min(end.envelope.limits.single_dbm, rx.limits.single_dbm),
                               min(end.envelope.limits.aggregate_dbm, rx.limits.aggregate_dbm)};
        end.envelope.fade_db = max(end.envelope.fade_db, rx.fade_db);
    }
    return end;
}

} // namespace rikaku
