#pragma once

#include "rikaku/host/runtime/loaded_scenario.hpp"
#include "rikaku/host/studies/check/check.hpp"
#include "rikaku/host/studies/run/availability.hpp"
#include "rikaku/kernels/pairs/peer_stations.hpp"

namespace rikaku {

/// The other new links, while one hop is tried on a channel.
struct Company {
    Range left_out; ///< The network's rows that do not count where they stand. The hop is among them.
    std::vector<Transmitter> standing; ///< Those of them that have been given a channel.
    std::vector<PlacedLink> others;    ///< The new links that the hop must not harm.
};

/// Applies the licensing rule to a network's new links, evaluating only what they touch.
class Examiner {
public:
    /// `judged_patterns` holds, for each existing link, the pattern that its receiver is taken to have. `spare` are
    /// the network's spare channels.
    Examiner(const Scenario& scenario, const Network& network, std::vector<int> judged_patterns,
             const std::vector<Emission>& spare, const Engine& engine, EngineOptions options);

    /// All new links as they stand, by row, without words or other channels.
    std::vector<LinkVerdict> examine();

    /// What a new row's receiver gets in a fade. `examine` must have run.
    const FadeInterference& interference_at(int row) const { return fades_[row - new_rows_.first]; }

    /// How the rows of one hop would fare as they are placed here. Unless it `needs_margins`, it stops at a failure.
    RankedChannel try_links(const std::vector<PlacedLink>& links, const Company& company, bool needs_margins);

    std::int64_t pairs_evaluated() const { return pairs_evaluated_; }

private:
    Receiver judged_receiver(int row) const;
    std::vector<Receiver> existing_receivers() const;
    EngineOutput receive(const std::vector<Receiver>& receivers);
    EngineOutput send(const std::vector<Transmitter>& transmitters);
    /// What these transmitters give a receiver, under each criterion.
    std::vector<InterferenceSum> sums_from(const std::vector<Transmitter>& transmitters, const Receiver& receiver);
    /// The same for all transmitters, with `moved` in place of the rows that are left out.
    std::vector<InterferenceSum> receive_with(Receiver receiver, const std::vector<Transmitter>& moved, Range left_out);
    AllWaves all_waves(const Receiver& receiver, std::span<const InterferenceSum> sums, double wanted_dbm) const;
    void try_on_existing(const std::vector<Transmitter>& own, const std::vector<Transmitter>& moved, Range left_out,
                         RankedChannel& outcome);
    void try_on_new(const std::vector<Transmitter>& own, const std::vector<Transmitter>& moved, const Company& company,
                    RankedChannel& outcome);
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
    std::vector<FadeInterference> fades_;
    std::int64_t pairs_evaluated_ = 0;
};

} // namespace rikaku
