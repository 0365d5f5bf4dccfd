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
    /// The factor that turns the screen's bounds into this criterion's.
    RIKAKU_HOST_DEVICE float share() const { return network().screen.criterion_shares[criterion_]; }

    RIKAKU_HOST_DEVICE const Anchor<Lists>& plain() const { return *anchor_; }
    RIKAKU_HOST_DEVICE int row() const { return network().anchor_station(anchor_->index).row; }
    RIKAKU_HOST_DEVICE int peer_row(int rank) const { return network().peer_station(anchor_->ranking.peer(rank)).row; }
    RIKAKU_HOST_DEVICE InterferenceSum& sum(int c) const {
        return anchor_->template list<InterferenceSum>()[c * criteria() + criterion_];
    }

    /// A transmitter's levels are counted from each victim's own limit, so its limits are 0.
    RIKAKU_HOST_DEVICE Limits limits(int c) const {
        return network().anchors_receive()
                   ? cases_->receivers[cases_->start_of(network().anchor_station(anchor_->index), true) + c].limits
                   : Limits{0, 0};
    }
    /// Under any criterion.
    RIKAKU_HOST_DEVICE bool fails_in(int c) const {
        return limits(c).aggregate_dbm - to_db(under_deciding(c).sum(c).sum_mw) < 0;
    }

    /// A pair with each end as in its own case, and with `more_tx_db` and `more_rx_db` added to the gains, up to the
    /// peak. Its kind is `out_of_scope` if the two channels are.
    RIKAKU_HOST_DEVICE PairRecord record(int rank, int own_case, int peer_case, double more_tx_db = 0,
                                         double more_rx_db = 0) const {
        const bool receives = network().anchors_receive();
        const StationPair stations = anchor_->stations(rank);
        const TxCase& tx =
            cases_->transmitters[cases_->start_of(stations.tx.station, !receives) + (receives ? peer_case : own_case)];
        const RxCase& rx =
            cases_->receivers[cases_->start_of(stations.rx.station, receives) + (receives ? own_case : peer_case)];
        const int own_channel = receives ? rx.channel : tx.channel;
        const int peer_channel = receives ? tx.channel : rx.channel;
        if (!network().channels.in_scope(own_channel, peer_channel)) {
            return {};
        }
        const EvaluatedPair& pair = anchor_->pair(rank, cases_->pass_of_case[own_case] + criterion_);
        const PairTerms<float> terms{float(tx.power_dbm - stations.rx.feeder_db),
                                     float(rx.limits.single_dbm),
                                     rx.fade_db,
                                     rx.same_route_stricter_db,
                                     int(stations.tx.station.polarization) * int(stations.rx.station.polarization) < 0,
                                     stations.rx.xpic_against_db(stations.tx.station)};
        PairRecord found = record_of(
            network().role, {stations.rx.station.row, stations.tx.station.row},
            terms.under(network().physics.criterion(criterion_), stations.tx.atpc_range_db, rx.nominal_drop_db),
            network().channels.rule_between(own_channel, peer_channel), pair.passage,
            {gains(tx.pattern, pair.passage.at_tx, more_tx_db), gains(rx.pattern, pair.passage.at_rx, more_rx_db),
             network().physics.patterns.sums_polarizations});
        found.samples = pair.samples;
        found.in_sight = pair.in_sight;
        found.criterion = std::uint8_t(criterion_);
        return found;
    }

private:
    RIKAKU_HOST_DEVICE const NetworkView& network() const { return anchor_->network; }

    RIKAKU_HOST_DEVICE PolarGains<float> gains(int pattern, const Aspect<float>& aspect, double more_db) const {
        const PatternTable& patterns = network().physics.patterns;
        const PolarGains<float> own = patterns.gains(pattern, aspect);
        if (more_db == 0) {
            return own;
        }
        const PatternTable::Entry& entry = patterns.entries[pattern];
        return {float(min(own.co_dbi + more_db, entry.peak_dbi)),
                float(min(own.cross_dbi + more_db, entry.cross_cap_dbi))};
    }

    const Anchor<Lists>* anchor_;
    const CaseTable* cases_;
    int criterion_;
};

} // namespace rikaku
