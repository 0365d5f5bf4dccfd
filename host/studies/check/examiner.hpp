#pragma once

#include "rikaku/host/runtime/loaded_scenario.hpp"
#include "rikaku/host/studies/check/check.hpp"
#include "rikaku/kernels/pairs/peer_stations.hpp"

namespace rikaku {

/// Applies the licensing rule to a network's new links, evaluating only what they touch.
class Examiner {
public:
    /// `judged_patterns` holds, for each existing link, the pattern that its receiver is taken to have. `spare` are
    /// the network's spare channels.
    Examiner(const Scenario& scenario, const Network& network, std::vector<int> judged_patterns,
             const std::vector<Emission>& spare, const Engine& engine, EngineOptions options);

    /// All new links as they stand, by row, without words or other channels.
    std::vector<LinkVerdict> examine();

    /// Whether the rows of one hop would all pass on these frequencies, with every other link where it is. If so,
    /// the first one's channel.
    std::optional<OtherChannel> try_channel(Range rows, const std::vector<double>& frequencies_mhz);

    std::int64_t pairs_evaluated() const { return pairs_evaluated_; }

private:
    Receiver judged_receiver(int row) const;
    std::vector<Receiver> existing_receivers() const;
    EngineOutput receive(const std::vector<Receiver>& receivers);
    EngineOutput send(const std::vector<Transmitter>& transmitters);
    /// With `moved` in place of the transmitters of their rows.
    InterferenceSum receive_with(Receiver receiver, const std::vector<Transmitter>& moved);
    AllWaves all_waves(const Receiver& receiver, const InterferenceSum& sum, double wanted_dbm) const;
    bool new_receiver_passes(int row, const AllWaves& waves) const;
    bool one_wave_suffices(const PairRecord& pair) const;
    void add_received(std::vector<LinkVerdict>& verdicts);
    void add_caused(std::vector<LinkVerdict>& verdicts);

    const Scenario* scenario_;
    const Network* network_;
    Range new_rows_;
    std::vector<int> judged_patterns_;
    PeerStations existing_;
    AnchorRunner receive_;
    AnchorRunner send_;
    Backend host_; ///< For a few single pairs, which are not worth a device's while.
    std::int64_t pairs_evaluated_ = 0;
};

} // namespace rikaku
