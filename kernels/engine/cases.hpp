#pragma once

// A *case* is the network under one set of assumptions: case 0 is the baseline, and the others are the variants.

#include "rikaku/kernels/engine/interference_sum.hpp"

namespace rikaku {

/// A transmitter in one case.
struct TxCase {
    int pattern = 0;
    int channel = 0;
    float factor = 0; ///< Its `ScreenEnd::power_ratio`.
    double power_dbm = 0;
};

/// A receiver in one case.
struct RxCase {
    int pattern = 0;
    int channel = 0;
    float factor = 0;
    float fade_db = 0;
    float same_route_stricter_db = 0;
    Limits limits;
    float nominal_drop_db = 0;
    float by_tx_antenna_db = 0; ///< How much of its limits' change since case 0 is due to its transmitter's antenna.
};

/// Every station in every case. The network's own stations are then the envelopes that the screen is shown.
struct CaseTable {
    int count = 0;
    /// Both are by station and then by case. A peer's place is its row less `first_peer_row`. An anchor's place is its
    /// row, or its channel if it is a map's probe.
    Span<const TxCase> transmitters;
    Span<const RxCase> receivers;
    int first_peer_row = 0;
    Span<const int>
        pass_of_case; ///< Cases with one time percentage share a pass. With criteria, each of those has one.

    RIKAKU_HOST_DEVICE std::size_t start_of(const Station& station, bool is_anchor) const {
        const int own_place = station.row >= 0 ? station.row : station.channel;
        return std::size_t(is_anchor ? own_place : station.row - first_peer_row) * count;
    }
};

/// What a pair adds to its anchor's sum.
RIKAKU_HOST_DEVICE inline double level_mw(const PairRecord& pair) {
    return is_summed(pair.kind) ? from_db(pair.level_db) : 0;
}

/// What a relaxation adds to an antenna's gains along one path.
struct MoreGain {
    double db = 0;
    bool raises_cross_cap = false;
};

/// One evaluated pair, with all that is the same in every case. It gives the pair's record in any of them.
class VariedPair {
public:
    RIKAKU_HOST_DEVICE VariedPair(const NetworkView& network, const CaseTable& cases, const StationPair& stations,
                                  const EvaluatedPair* passes)
        : network_(&network), pass_of_case_(cases.pass_of_case.data), passes_(passes),
          tx_(&cases.transmitters[cases.start_of(stations.tx.station, !network.anchors_receive())]),
          rx_(&cases.receivers[cases.start_of(stations.rx.station, network.anchors_receive())]),
          feeder_db_(stations.rx.feeder_db), rows_{stations.rx.station.row, stations.tx.station.row},
          xpic_db_(stations.rx.xpic_against_db(stations.tx.station)), atpc_range_db_(stations.tx.atpc_range_db),
          is_crossed_(int(stations.tx.station.polarization) * int(stations.rx.station.polarization) < 0) {}

    /// Each end is as in its own case, with `more_tx` and `more_rx` added to the gains, up to the peak. The
    /// record's kind is `out_of_scope` if the two channels are.
    RIKAKU_HOST_DEVICE PairRecord record(int criterion, int own_case, int peer_case, MoreGain more_tx = {},
                                         MoreGain more_rx = {}) const {
        const bool receives = network_->anchors_receive();
        const TxCase& tx = tx_[receives ? peer_case : own_case];
        const RxCase& rx = rx_[receives ? own_case : peer_case];
        const int own_channel = receives ? rx.channel : tx.channel;
        const int peer_channel = receives ? tx.channel : rx.channel;
        if (!network_->channels.in_scope(own_channel, peer_channel)) {
            return {};
        }
        const EvaluatedPair& pair = passes_[pass_of_case_[own_case] + criterion];
        const PairTerms<float> terms{float(tx.power_dbm - feeder_db_),
                                     float(rx.limits.single_dbm),
                                     rx.fade_db,
                                     rx.same_route_stricter_db,
                                     is_crossed_,
                                     xpic_db_};
        PairRecord found =
            record_of(network_->role, rows_,
                      terms.under(network_->physics.criterion(criterion), atpc_range_db_, rx.nominal_drop_db),
                      network_->channels.rule_between(own_channel, peer_channel), pair.passage,
                      {gains(tx.pattern, pair.passage.at_tx, more_tx), gains(rx.pattern, pair.passage.at_rx, more_rx),
                       network_->physics.patterns.sums_polarizations});
        found.samples = pair.samples;
        found.in_sight = pair.in_sight;
        found.criterion = std::uint8_t(criterion);
        return found;
    }

private:
    RIKAKU_HOST_DEVICE PolarGains<float> gains(int pattern, const Aspect<float>& aspect, MoreGain more) const {
        const PatternTable& patterns = network_->physics.patterns;
        const PolarGains<float> own = patterns.gains(pattern, aspect);
        if (more.db == 0) {
            return own;
        }
        const PatternTable::Entry& entry = patterns.entries[pattern];
        return {float(min(own.co_dbi + more.db, entry.peak_dbi)),
                float(min(own.cross_dbi + more.db, more.raises_cross_cap ? entry.peak_dbi : entry.cross_cap_dbi))};
    }

    const NetworkView* network_;
    const int* pass_of_case_;
    const EvaluatedPair* passes_;
    const TxCase* tx_; ///< By case, as is `rx_`.
    const RxCase* rx_;
    double feeder_db_;
    PairRows rows_;
    float xpic_db_;
    float atpc_range_db_;
    bool is_crossed_;
};

/// An anchor's evaluated pairs, under one criterion and the assumptions of any case.
template <class Lists>
class VariedAnchor {
public:
    RIKAKU_HOST_DEVICE VariedAnchor(const Anchor<Lists>& anchor, const CaseTable& cases, int criterion = 0)
        : anchor_(&anchor), cases_(&cases), criterion_(criterion) {}

    RIKAKU_HOST_DEVICE int criteria() const { return network().physics.criterion_count(); }
    RIKAKU_HOST_DEVICE VariedAnchor under(int criterion) const { return {*anchor_, *cases_, criterion}; }
    /// Under the criterion that leaves the least margin in that case.
    RIKAKU_HOST_DEVICE VariedAnchor under_deciding(int c) const {
        int worst = 0;
        for (int k = 1; k < criteria(); ++k) {
            worst = under(k).sum(c).sum_mw > under(worst).sum(c).sum_mw ? k : worst;
        }
        return under(worst);
    }
    RIKAKU_HOST_DEVICE const Anchor<Lists>& plain() const { return *anchor_; }
    RIKAKU_HOST_DEVICE int row() const { return network().anchor_station(anchor_->index).row; }
    RIKAKU_HOST_DEVICE int peer_row(int rank) const { return network().peer_station(anchor_->ranking.peer(rank)).row; }
    RIKAKU_HOST_DEVICE InterferenceSum& sum(int c) const {
        return anchor_->template list<InterferenceSum>()[c * criteria() + criterion_];
    }

    /// A transmitter's levels are counted from each victim's own limit, so its limits are 0.
    RIKAKU_HOST_DEVICE Limits limits(int c) const {
        return network().anchors_receive() ? receiver(c).limits : Limits{0, 0};
    }
    RIKAKU_HOST_DEVICE const RxCase& receiver(int c) const {
        return cases_->receivers[cases_->start_of(network().anchor_station(anchor_->index), true) + c];
    }
    /// Under any criterion.
    RIKAKU_HOST_DEVICE bool fails_in(int c) const {
        return limits(c).aggregate_dbm - to_db(under_deciding(c).sum(c).sum_mw) < 0;
    }

    RIKAKU_HOST_DEVICE VariedPair pair(int rank) const {
        return {network(), *cases_, anchor_->stations(rank), &anchor_->pair(rank)};
    }
    RIKAKU_HOST_DEVICE PairRecord record(int rank, int own_case, int peer_case, MoreGain more_tx = {},
                                         MoreGain more_rx = {}) const {
        return pair(rank).record(criterion_, own_case, peer_case, more_tx, more_rx);
    }

private:
    RIKAKU_HOST_DEVICE const NetworkView& network() const { return anchor_->network; }

    const Anchor<Lists>* anchor_;
    const CaseTable* cases_;
    int criterion_;
};

} // namespace rikaku
