#pragma once

#include "rikaku/host/runtime/blocks.hpp"
#include "rikaku/host/studies/replan/search/coupling.hpp"
#include "rikaku/kernels/pairs/peer_stations.hpp"

namespace rikaku {

/// The network as the accumulator `Couplings` needs it: each row may be on any of its channels, with either
/// polarisation.
class CouplingNetwork {
public:
    /// The network and the model must outlive it.
    CouplingNetwork(const NetworkSpec& spec, const Network& network, const planning::Problem& problem,
                    const planning::ChannelModel& model);

    /// Its anchors are the network's receivers, in the network's order.
    NetworkView view() const;
    Couplings accumulator(bool exhaustive) const;

private:
    void arrange_peers(const Network& network, const planning::Problem& problem);
    void tabulate_rows(const NetworkSpec& spec, const planning::Problem& problem);
    void tabulate_tunings(const planning::Problem& problem);

    const planning::ChannelModel* model_;
    std::unique_ptr<PeerStations> peers_;
    std::vector<Receiver> anchors_;
    NearCubes near_;
    std::vector<Couplings::Row> rows_;
    std::vector<Tuning> tunings_;
    int system_count_;
    std::vector<double> keep_away_km_;
};

/// The stage that fills `by_row` with every receiver's edges. It counts the receivers in `taken`.
AnchorStage coupling_stage(const CouplingNetwork& network, bool exhaustive, std::vector<planning::Incoming>& by_row,
                           int& taken);

} // namespace rikaku
