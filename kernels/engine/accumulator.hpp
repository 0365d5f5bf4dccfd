#pragma once

// The pipeline is: screen, select, scan, loss, accumulate. An accumulator is its last part. It decides which pairs an
// anchor still needs, when the anchor is finished, and what is kept of it. It is device code, and serves every back
// end.
//
// An accumulator is a plain struct with these members:
//   Work, Results          TypeLists. An anchor has one list of each type, and the lists of Results go to the host.
//   room_for(type)         The most items that such a list can hold.
//   passes(physics)        The ways in which each pair is evaluated; usually there is one for each criterion.
//   visit_spans(visit)     Shows each of its arrays, so that they can be copied to a device.
//   start(anchor)          Sets up the lists, and returns the depth to which the candidates must be ranked.
//   advance(team, anchor)  Takes the fresh pairs, and returns how many more of the ranked ones it wants. 0 finishes the
//                          anchor. It may return `Anchor::deepen` instead, and is then called again.
//   finish(team, anchor)   Completes the results.
//
// An anchor's result must depend on that anchor alone. Then threads, batches and ranks change no bit.

#include "rikaku/kernels/base/team.hpp"
#include "rikaku/kernels/base/type_list.hpp"
#include "rikaku/kernels/engine/ranking.hpp"
#include "rikaku/kernels/pairs/budget.hpp"
#include "rikaku/kernels/pairs/network_view.hpp"

#include <vector>

namespace rikaku {

/// The most items in one anchor's list: `fixed`, and `per_candidate` more for each of its candidates.
struct Room {
    int fixed = 0;
    int per_candidate = 0;
};

/// One way to evaluate a pair. All passes share the scan, unless it depends on a frequency that they change.
struct Pass {
    ModelSettings settings;
    Span<const Tuning> tunings; ///< By transmitter. If it is empty, each transmitter keeps its own.

    RIKAKU_HOST_DEVICE Tuning tuning_for(const NetworkView& network, int anchor, int peer) const {
        const int transmitter = network.anchors_receive() ? peer : anchor;
        return tunings.empty() ? tuning_of(network.transmitters[transmitter]) : tunings[transmitter];
    }

    /// Whether the paths of the pass before must be scanned again for this one.
    bool needs_new_scan(const ModelFacts& facts) const { return !tunings.empty() && facts.scan_depends_on_frequency(); }
};

inline std::vector<Pass> criterion_passes(const Physics& physics) {
    std::vector<Pass> passes(physics.criterion_count(), {physics.propagation.settings});
    for (int number = 0; number < physics.criterion_count(); ++number) {
        passes[number].settings.time = physics.criterion(number).time;
    }
    return passes;
}

/// What the scan and the loss make of a pair.
struct EvaluatedPair {
    Passage<float> passage;
    int samples;
    bool in_sight; ///< Over the bare ground. It means nothing if no samples were read.
};

/// Model `M`'s loss of a path. It is 0 for a pair that needs none.
template <class M>
RIKAKU_HOST_DEVICE PathLoss<float> loss_of(const Physics& physics, const ModelSettings& settings, const PairPath& path,
                                           const AnyShape<float>& shape) {
    if (path.kind != PairKind::ordinary) {
        return {};
    }
    return scanned_path(physics, path, shape).loss<M>(physics.carriers[path.carrier], path.polarization, settings);
}

RIKAKU_HOST_DEVICE inline EvaluatedPair evaluated_pair(const Physics& physics, const StationPair& stations,
                                                       const PairPath& path, const AnyShape<float>& shape,
                                                       const PathLoss<float>& loss) {
    return {passage_of(physics, stations.tx, stations.rx, scanned_path(physics, path, shape),
                       physics.carriers[path.carrier], loss),
            path.samples(), shape.obstruction_mrad <= 0};
}

/// What `advance` returns to have more candidates ranked.
inline constexpr int ranks_first = -1;

/// One anchor as an accumulator sees it. `Lists` is the back end's own way of storing the anchor's lists.
template <class Lists>
struct Anchor {
    const NetworkView& network;
    int index;
    Ranking ranking;
    Range fresh;                ///< The ranks that have been evaluated since the last call of `advance`.
    const EvaluatedPair* pairs; ///< By rank, and then by pass.
    int passes;
    /// How many pairs this back end likes to be asked for, if the accumulator cannot tell how many it will need.
    int round_size;
    Lists lists;
    Depth* depth;

    RIKAKU_HOST_DEVICE int evaluated() const { return fresh.last; }
    RIKAKU_HOST_DEVICE const EvaluatedPair& pair(int rank, int pass = 0) const {
        return pairs[std::size_t(rank) * passes + pass];
    }
    RIKAKU_HOST_DEVICE StationPair stations(int rank) const { return network.stations(index, ranking.peer(rank)); }

    /// Asks for more candidates to be ranked, so that the others sum to at most `most_rest_mw`. The ranks that are not
    /// evaluated yet may then change. It is for one lane at a time.
    RIKAKU_HOST_DEVICE int deepen(double most_rest_mw) const {
        depth->most_rest_mw = min<double>(most_rest_mw, ranking.unranked.sum_mw / 2);
        return ranks_first;
    }

    /// A list has size(), data(), operator[], push_back() and resize(). The last two are for one lane at a time, and
    /// the items that `resize` adds hold no values yet.
    template <class T>
    RIKAKU_HOST_DEVICE auto list() const {
        return lists.template get<T>();
    }
};

} // namespace rikaku
