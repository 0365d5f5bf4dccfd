#pragma once

// The columns under which records hold the engine's results. Checkpoints store these names, so they must stay.

#include "rikaku/kernels/engine/interference_sum.hpp"
#include "rikaku/results/checkpoint/record.hpp"

namespace rikaku {

inline void describe(Fields& field, const Budget<float>& budget) {
    field("distance_km", budget.distance_km);
    field("tx_angle_deg", budget.tx_angle_deg);
    field("rx_angle_deg", budget.rx_angle_deg);
    field("tx_gain_dbi", budget.tx_gain_dbi);
    field("rx_gain_dbi", budget.rx_gain_dbi);
    field("loss_db", budget.loss_db);
    field("irf_db", budget.irf_db);
    field("interference_dbm", budget.interference_dbm);
    field("flags", budget.flags);
}

inline void describe(Fields& field, const PairRecord& pair) {
    field("victim", pair.victim);
    field("interferer", pair.interferer);
    field("level_db", pair.level_db);
    field("single_db", pair.single_db);
    field("bound_mw", pair.bound_mw);
    field("samples", pair.samples);
    field("kind", pair.kind);
    field("in_sight", pair.in_sight);
    field.optional("criterion", pair.criterion);
    describe(field, pair.budget);
}

inline void describe(Fields& field, const InterferenceSum& sum) {
    field("sum_mw", sum.sum_mw);
    field("skipped_mw", sum.skipped_mw);
    field("same_route_mw", sum.same_route_mw);
    field("other_routes_mw", sum.other_routes_mw);
    field("samples", sum.samples);
    field("strongest_dbm", sum.strongest_dbm);
    field("worst_single_db", sum.worst_single_db);
    field("strongest_row", sum.strongest_row);
    field("candidates", sum.candidates);
    field("taken", sum.taken);
    field("evaluated", sum.evaluated);
    field("gap_paths", sum.gap_paths);
    field("flags", sum.flags);
    field("strongest_in_sight", sum.strongest_in_sight);
}

} // namespace rikaku
