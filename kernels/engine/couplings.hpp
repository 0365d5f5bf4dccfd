#pragma once

#include "rikaku/kernels/engine/accumulator.hpp"

#include <array>
#include <vector>

namespace rikaku {

/// What a transmitter gives a receiver before the IRF, on any channel. Levels are in units of the receiver's limit
/// in the plan that was handed in, target margin included. With criteria, each level is that of its worst criterion.
struct Edge {
    int row;                     ///< The other end.
    std::array<float, 3> levels; ///< On the transmitter's first, middle and last channel.
    float crossed;               ///< The factor for opposite polarisations.
    float most;                  ///< No choice of channels gives more, after the IRF.
};

/// What a receiver's edges leave out.
struct CouplingTotals {
    float left_out = 0; ///< The most that all transmitters without an edge can give together, on any channels.
    int scanned = 0;
};

/// The accumulator of the re-planner: for each receiver, the few transmitters that could make it fail on some channel.
/// The network's "channels" are here whole lists of channels, and each stands for the worst of its own.
struct Couplings {
    using Work = TypeList<>;
    using Results = TypeList<CouplingTotals, Edge>;

    /// A path is evaluated on the first, the middle and the last channel of its transmitter.
    static constexpr int knots = 3;

    /// What it needs to know of a row of the network.
    struct Row {
        double unit_mw;    ///< The receiver's limit. It is infinite if the receiver is not protected.
        float least_limit; ///< The strictest limit that any channel or power can give it, in that unit.
        int system;
        int home_channel; ///< Its present channel, numbered as in `real_channels`.
    };

    bool exhaustive = false;
    Span<const Row> rows;
    Span<const Tuning> tunings; ///< By knot, and then by transmitter.
    Span<const ChannelTable::Entry> real_channels;
    Span<const float> passed; ///< The IRF between two real channels, as a power ratio.
    int system_count = 0;
    Span<const double> keep_away_km; ///< By the wanted system, and then by the unwanted one.

    template <class T>
    static Room room_for(std::type_identity<T> /*type*/) {
        return std::is_same_v<T, Edge> ? Room{0, 1} : Room{1, 0};
    }
    /// By knot, and then by criterion.
    std::vector<Pass> passes(const Physics& physics) const {
        const std::uint32_t each = tunings.size / knots;
        std::vector<Pass> all;
        for (std::size_t knot = 0; knot < knots; ++knot) {
            for (const Pass& pass : criterion_passes(physics)) {
                all.push_back({pass.settings, {tunings.data + knot * each, each}});
            }
        }
        return all;
    }
    template <class Visit>
    void visit_spans(Visit& visit) {
        tunings = {}; // The passes carry these.
        visit(rows);
        visit(real_channels);
        visit(passed);
        visit(keep_away_km);
    }

    template <class Lists>
    RIKAKU_HOST_DEVICE Depth start(const Anchor<Lists>& anchor) const {
        const double allowed_mw = unscanned_mw(row_of(anchor));
        return {.least_bound_mw = band_from(allowed_mw / 60), .most_rest_mw = allowed_mw / 2, .tightens = !exhaustive};
    }

    /// One round is enough, because the bounds alone say which paths must be scanned.
    template <class Team, class Lists>
    RIKAKU_HOST_DEVICE int advance(const Team& /*team*/, const Anchor<Lists>& anchor) const {
        const double allowed_mw = unscanned_mw(row_of(anchor));
        return anchor.evaluated() > 0 ? 0 : partition_point({0, anchor.ranking.ranked_count}, [&](int rank) {
            return anchor.ranking.rest_mw(rank) > allowed_mw;
        });
    }

    template <class Team, class Lists>
    RIKAKU_HOST_DEVICE void finish(const Team& team, const Anchor<Lists>& anchor) const {
        const auto edges = anchor.template list<Edge>();
        team.once([&] { edges.resize(anchor.evaluated()); });
        for_each_index(team, anchor.evaluated(), [&](int rank) { edges[rank] = edge_of(anchor, rank); });
        team.once([&] { drop_weak_edges(anchor); });
    }

private:
    /// A transmitter at the receiver's own site has no far-field level. This one makes an IRF under 20 dB a failure.
    static constexpr float co_sited_level = 100;

    template <class Lists>
    RIKAKU_HOST_DEVICE const Row& row_of(const Anchor<Lists>& anchor) const {
        return rows[anchor.network.anchor_station(anchor.index).row];
    }

    /// Paths are scanned until the bounds of all the others, were they all on the worst channel, sum to at most this.
    RIKAKU_HOST_DEVICE double unscanned_mw(const Row& victim) const {
        constexpr double share_of_limit = 0.1;
        if (victim.unit_mw == infinity) {
            return infinity;
        }
        return exhaustive ? 0 : share_of_limit * victim.unit_mw * victim.least_limit;
    }

    /// Two stations on one site, or in one group, have an edge only if they are well apart in frequency now, and could
    /// come near.
    RIKAKU_HOST_DEVICE Edge co_sited_edge(const Station& tx, const Station& rx, float greatest_coupling) const {
        const ChannelTable::Entry& home = real_channels[rows[rx.row].home_channel];
        const int channel = rows[tx.row].home_channel;
        const float passed_now =
            channel >= home.neighbours.first && channel < home.neighbours.last ? passed[home.base + channel] : 0;
        const float most = co_sited_level * min(1.0F, greatest_coupling);
        const bool matters = most >= 0.5F && co_sited_level * passed_now <= 0.5F;
        return {tx.row, {co_sited_level, co_sited_level, co_sited_level}, 1, matters ? most : 0};
    }

    /// An edge whose `most` is 0 stands for none.
    template <class Lists>
    RIKAKU_HOST_DEVICE Edge edge_of(const Anchor<Lists>& anchor, int rank) const {
        constexpr double greatest_level = 1e12; // Far beyond any failure, and far from overflow.
        constexpr float bulge = 1.25F;          // Room for the parabola between its knots.
        const StationPair stations = anchor.stations(rank);
        const Station& tx = stations.tx.station;
        const Station& rx = stations.rx.station;
        const float greatest_coupling = anchor.network.channels.coupling_between(rx.channel, tx.channel);
        const Passage<float>& first = anchor.pair(rank).passage;
        if (!is_summed(first.kind)) {
            const bool must_keep_apart = first.kind == PairKind::co_sited || tx.is_grouped_with(rx);
            return must_keep_apart ? co_sited_edge(tx, rx, greatest_coupling) : Edge{};
        }
        const PairRule rule{0, 0, keep_away_km[rows[rx.row].system * system_count + rows[tx.row].system]};
        const double scale = from_db(weights_of(stations.rx, first.kind, rule).sum_db) / rows[rx.row].unit_mw;
        const PairGains<float> gains = gains_along(anchor.network.physics.patterns, stations.tx, stations.rx, first);
        const Physics& physics = anchor.network.physics;
        const auto level_dbm = [&](int knot, bool is_crossed) {
            auto worst_dbm = -float(infinity);
            for (int k = 0; k < physics.criterion_count(); ++k) {
                PairTerms<float> terms = terms_of<float>(stations.tx, stations.rx, physics.criterion(k));
                terms.is_crossed = is_crossed;
                const Passage<float>& passage = anchor.pair(rank, knot * physics.criterion_count() + k).passage;
                worst_dbm = max(worst_dbm, budget_of(terms, passage, gains, rule).interference_dbm -
                                               (rule.keep_away_km > 0 ? 0 : terms.eased_db));
            }
            return worst_dbm;
        };
        const auto level = [&](float dbm) { return float(min(scale * from_db(dbm), greatest_level)); };
        const float first_dbm = level_dbm(0, false);
        Edge edge{tx.row,
                  {level(first_dbm), level(level_dbm(1, false)), level(level_dbm(2, false))},
                  float(from_db(level_dbm(0, true) - first_dbm))};
        edge.most = bulge * max(edge.levels[0], max(edge.levels[1], edge.levels[2])) * max(1.0F, edge.crossed) *
                    (rule.keep_away_km > 0 ? 1 : greatest_coupling);
        return edge;
    }

    /// Weak edges go into `left_out`. So do all edges of a receiver that cannot fail.
    template <class Lists>
    RIKAKU_HOST_DEVICE void drop_weak_edges(const Anchor<Lists>& anchor) const {
        const Row& victim = row_of(anchor);
        const float least_edge = (exhaustive ? 5e-6F : 5e-4F) * victim.least_limit;
        const auto edges = anchor.template list<Edge>();
        CouplingTotals totals{
            victim.unit_mw == infinity ? 0 : float(anchor.ranking.rest_mw(anchor.evaluated()) / victim.unit_mw)};
        double most = 0;
        int kept = 0;
        for (int rank = 0; rank < anchor.evaluated(); ++rank) {
            totals.scanned += is_summed(anchor.pair(rank).passage.kind) ? 1 : 0;
            if (const Edge edge = edges[rank]; edge.most >= least_edge) {
                edges[kept++] = edge;
                most += edge.most;
            } else {
                totals.left_out += edge.most;
            }
        }
        const bool can_fail = most + totals.left_out >= victim.least_limit;
        totals.left_out += can_fail ? 0 : float(most);
        edges.resize(can_fail ? kept : 0);
        anchor.template list<CouplingTotals>().push_back(totals);
    }
};

} // namespace rikaku
