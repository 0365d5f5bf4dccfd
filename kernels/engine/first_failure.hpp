#pragma once

// The inverse question: by how much may a pattern be relaxed before a receiver fails?

#include "rikaku/kernels/engine/cases.hpp"
#include "rikaku/kernels/radio/relax.hpp"

namespace rikaku {

/// A relaxation is sought in steps of a hundredth of a decibel.
inline constexpr double relaxation_steps_per_db = 100;

/// One range of angles of one variant, to be relaxed alone.
struct RelaxationTask {
    Relaxation range;
    int steps;     ///< In the variant's own relaxation, beyond which nothing is tried.
    int whole;     ///< The number of the task that has the variant's whole range.
    int selection; ///< Where the variant's entries begin in the table of selected ends.
};

/// The ends of a link that a variant selects.
struct SelectedEnds {
    bool tx = false;
    bool rx = false;
};

/// The first step at which a receiver may fail. It is `steps` + 1 if the receiver bears them all.
struct FirstFailure {
    int step;
};

template <class Lists>
RIKAKU_HOST_DEVICE FirstFailure first_failure(const VariedAnchor<Lists>& victim, const RelaxationTask& task,
                                              const SelectedEnds* selected) {
    const Anchor<Lists>& anchor = victim.plain();
    // What the pairs that the relaxation touches add up to.
    const auto touched_mw = [&](int step) {
        const MoreGain more{step / relaxation_steps_per_db, task.range.raises_cross_cap};
        double sum_mw = 0;
        for (int rank = 0; rank < anchor.evaluated(); ++rank) {
            const Passage<float>& passage = anchor.pair(rank).passage;
            const bool at_tx = task.range.covers(passage.at_tx.angle_deg) && selected[victim.peer_row(rank)].tx;
            const bool at_rx = task.range.covers(passage.at_rx.angle_deg) && selected[victim.row()].rx;
            sum_mw += at_tx || at_rx
                          ? level_mw(victim.record(rank, 0, 0, at_tx ? more : MoreGain{}, at_rx ? more : MoreGain{}))
                          : 0;
        }
        return sum_mw;
    };
    // The skipped pairs count at the envelope's bounds, so the answer is safe.
    const double room_mw = from_db(victim.limits(0).aggregate_dbm) - anchor.ranking.rest_mw(anchor.evaluated()) -
                           victim.sum(0).sum_mw + touched_mw(0);
    const auto passes = [&](int step) { return touched_mw(step) <= room_mw; };
    return {passes(task.steps) ? task.steps + 1 : partition_point({1, task.steps}, passes)};
}

} // namespace rikaku
