#pragma once

#include "rikaku/host/studies/whatif/cases.hpp"
#include "rikaku/kernels/pairs/network.hpp"
#include "rikaku/kernels/pairs/peer_stations.hpp"

#include <memory>
#include <span>

namespace rikaku {

/// One end of a pair in one case. A transmitter uses the power, and a receiver what follows it.
struct EndCase {
    int pattern = 0;
    int channel = 0;
    float factor = 0; ///< Its `ScreenEnd::power_ratio`.
    double power_dbm = 0;
    double wanted_dbm = 0;
    Limits limits;
    float fade_db = 0;
    float same_route_stricter_db = 0;

    void apply_to(Transmitter& tx) const {
        tx.station.pattern = pattern;
        tx.station.channel = channel;
        tx.power_dbm = power_dbm;
    }

    void apply_to(Receiver& rx) const {
        rx.station.pattern = pattern;
        rx.station.channel = channel;
        rx.limits = limits;
        rx.fade_db = fade_db;
        rx.same_route_stricter_db = same_route_stricter_db;
    }
};

/// One end in every case, and the envelope that the screen is shown.
struct VariedEnd {
    std::vector<EndCase> cases;
    EndCase envelope;
    int carrier = 0;

    template <class T>
    void enclose(T& station) const {
        envelope.apply_to(station);
        if constexpr (std::is_same_v<T, Transmitter>) {
            station.carrier = carrier;
        }
    }
};

/// What a what-if study is made of. All four must outlive whatever is given this.
struct VariedNetwork {
    const NetworkSpec& spec; ///< With the patterns and systems of every case.
    const Network& network;
    const Cases& cases;
    const Envelopes& envelopes;
};

/// The stations that some anchors face, in all cases at once. The screen sees their envelopes.
class VariedStations {
public:
    /// The anchors are the network's receivers, or else the probe, which has that row among the cases.
    VariedStations(const VariedNetwork& varied, const Scope& scope, const ProbeSpec* probe = nullptr,
                   int probe_row = 0);

    const PeerStations& faced() const { return *faced_; }
    int count() const { return varied_.cases.count(); }
    /// The different time percentages, and which of them a case has.
    const std::vector<p452::TimeShare>& times() const { return times_; }
    int time_of(int c) const { return time_of_case_[c]; }

    std::span<const EndCase> cases_of_other(int row) const {
        return std::span(others_).subspan(std::size_t(row - scope_.rows.first) * count(), count());
    }
    VariedEnd row_end(int row, Role role) const { return row_end(row, role, faced_->channels()); }
    VariedEnd probe_end(const Emission& channel) const;

private:
    /// What no case changes about an end.
    struct Fixed {
        int row;
        double frequency_mhz;
        double feeder_db;
        double wanted_dbm; ///< In the first case.
        double path_km;    ///< 0 if it has no link, and then it states its fade margin.
        double fade_db;
    };

    Channels all_channels() const;
    VariedEnd row_end(int row, Role role, const Channels& channels) const;
    VariedEnd end_of(const Fixed& fixed, Role role, const Channels& channels) const;
    template <class T, class Source>
    void face(Channels channels, Role role, const Source& station_of);

    VariedNetwork varied_;
    Scope scope_;
    const ProbeSpec* probe_;
    int probe_row_;
    std::vector<p452::TimeShare> times_;
    std::vector<int> time_of_case_;
    std::vector<EndCase> others_;
    std::unique_ptr<PeerStations> faced_;
};

} // namespace rikaku
