#pragma once

#include "rikaku/kernels/engine/variant_sums.hpp"
#include "rikaku/kernels/pairs/cases.hpp"
#include "rikaku/kernels/pairs/network.hpp"
#include "rikaku/kernels/pairs/peer_stations.hpp"

#include <memory>

namespace rikaku {

/// What a what-if study is made of. All four must outlive whatever is given this.
struct VariedNetwork {
    const NetworkSpec& spec; ///< With the patterns and systems of every case.
    const Network& network;
    const Cases& cases;
    const Envelopes& envelopes;
};

/// Owns the `CaseTable` of one pipeline, and its stations. The screen sees each station as the envelope of its cases.
class VariedStations {
public:
    /// The anchors are the network's receivers.
    explicit VariedStations(const VariedNetwork& varied);
    /// The anchors are a map's probes, which have that row among the cases.
    VariedStations(const VariedNetwork& varied, const Scope& scope, const ProbeSpec& probe, int probe_row);

    const PeerStations& peers() const { return *peers_; }
    /// If the anchors are the network's receivers, the view has them all.
    NetworkView view() const;
    /// It gives the sums alone.
    VariantSums accumulator(const SkipRules& rules) const;
    /// The limits of a receiving anchor in a case. `place` is as in `CaseTable`.
    const Limits& limits_of(int place, int c) const { return receivers_[std::size_t(place) * count() + c].limits; }

    /// Turns a probe on one of its channels into its envelope.
    void enclose(Transmitter& probe, const Emission& channel) const;
    void enclose(Receiver& probe, const Emission& channel) const;
    /// The place in `CaseTable` of a probe on that channel.
    int place_of_probe(const Emission& channel) const;

private:
    /// What no case changes about a station.
    struct Fixed {
        int row;
        double frequency_mhz;
        double feeder_db;
        double wanted_dbm; ///< In the first case.
        double path_km;    ///< 0 if it has no link, and then it states its fade margin.
        double fade_db;
    };

    int count() const { return varied_.cases.count(); }
    Fixed fixed_of_row(int row, Role role) const;
    Fixed fixed_of_probe(const Emission& channel) const;
    void find_times();
    Channels all_channels() const;
    void arrange_peers();

    static TxCase tx_case(const Fixed& fixed, const RowCase& row, const Channels& channels);
    RxCase rx_case(const Fixed& fixed, const RowCase& row, const Channels& channels) const;
    /// Fills in a station's cases at its place in the table.
    void tabulate(const Fixed& fixed, Role role, std::size_t place, const Channels& channels);
    void enclose(Transmitter& tx, const Fixed& fixed, const Channels& channels) const;
    void enclose(Receiver& rx, const Fixed& fixed, std::size_t place, const Channels& channels) const;

    VariedNetwork varied_;
    Scope scope_;
    const ProbeSpec* probe_ = nullptr;
    int probe_row_ = 0;
    std::vector<TimeShare> times_; ///< The different time percentages.
    std::vector<int> time_of_case_;
    std::vector<TxCase> transmitters_;
    std::vector<RxCase> receivers_;
    std::unique_ptr<PeerStations> peers_;
    std::vector<Receiver> anchors_;
    NearCubes near_;
};

} // namespace rikaku
