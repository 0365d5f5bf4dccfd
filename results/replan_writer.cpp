#include "rikaku/results/replan_writer.hpp"

#include "rikaku/results/own_columns.hpp"
#include "rikaku/results/table_writer.hpp"

namespace rikaku {
namespace {

void write_changes(const hdf5::Object& group, const ReplanResult& result) {
    using C = RowChange;
    const TableWriter<C> table(group, result.changes, {"change", "1", "number of the change"});
    table.add({"row", "1", "row of the link table"}, &C::row);
    table.add({"step", "1", "order of the work; rows with one number change together"}, &C::step);
    table.add({"id", "1", "identifier"}, [&](const C& c) { return result.after.receivers[c.row].id.c_str(); });
    table.add({"hop", "1", "duplex hop"}, [&](const C& c) { return result.after.receivers[c.row].hop.c_str(); });
    for (const auto& [when, emission, power] : {std::tuple(std::string("before"), &C::before, &C::power_before_dbm),
                                                std::tuple(std::string("after"), &C::after, &C::power_after_dbm)}) {
        table.add({"frequency_" + when + "_mhz", "MHz", "centre frequency " + when},
                  [at = emission](const C& c) { return (c.*at).frequency_mhz; });
        table.add({"polarization_" + when, "1", "polarisation " + when},
                  [at = emission](const C& c) { return letter_of((c.*at).polarization); });
        table.add({"power_" + when + "_dbm", "dBm", "transmitter power " + when}, power);
    }
    table.add({"margin_before_db", "dB", "margin before"}, [&](const C& c) { return result.margin_before_db[c.row]; });
    table.add({"margin_after_db", "dB", "margin after"},
              [&](const C& c) { return result.after.receivers[c.row].margin_db; });
    table.add({"reason", "1", "why the row changes"}, [](const C& c) { return c.reason.c_str(); });
    add_own_columns(table, result.after.own_columns, &C::row);
}

void write_search(const hdf5::Object& group, const ReplanResult& result) {
    using P = SearchPoint;
    const TableWriter<P> progress(group.group("progress"), result.progress, {"point", "1", "number of the point"});
    progress.add({"seconds", "s", "time since the search began"}, &P::seconds);
    progress.add({"iterations", "1", "iterations so far"}, &P::iterations);
    progress.add({"failing", "1", "receivers under the target, in the search's model"}, &P::failing);
    progress.add({"hops_moved", "1", "hops on another channel or polarisation"}, &P::hops_moved);

    const TableWriter<PlanUse> plans(group.group("plans"), result.plans, {"plan", "1", "number of the channel plan"});
    plans.add({"first_mhz", "MHz", "its first channel"}, &PlanUse::first_mhz);
    plans.add({"channels", "1", "channels that it has"}, &PlanUse::channels);
    plans.add({"used_before", "1", "channels in use before"}, &PlanUse::used_before);
    plans.add({"used_after", "1", "channels in use after"}, &PlanUse::used_after);
}

void write_rows(const hdf5::Object& group, const std::vector<int>& rows, const std::string& words) {
    TableWriter<int>(group, rows, {"entry", "1", "number of the entry"}).add({"row", "1", words}, std::identity());
}

} // namespace

void write_replan_group(const hdf5::Object& group, const ReplanResult& result) {
    group.set("target_margin_db", result.target_margin_db);
    group.set("failing_before", result.failing_before);
    group.set("failing_after", result.failing_after);
    group.set("hops", result.hops);
    group.set("hops_movable", result.hops_movable);
    group.set("hops_failing_before", result.hops_failing_before);
    group.set("hops_moved", result.hops_moved);
    group.set("least_hops_moved", result.least_hops_moved);
    group.set("polarization_changes", result.polarization_changes);
    group.set("steps", result.steps);
    group.set("cost", result.cost);
    group.set("stopped_by", result.stopped_by);
    group.set("seed", static_cast<std::int64_t>(result.seed));
    group.set("iterations", result.iterations);
    group.set("pairs_scanned", result.pairs_scanned);
    group.set("pairs_kept", result.pairs_kept);

    const TableWriter<double> before(group, result.margin_before_db,
                                     {"row", "1", "row, through the links and the protected stations"});
    before.add({"margin_before_db", "dB", "margin under the plan that was handed in"}, std::identity());
    const auto row_of = [&](const double& margin_db) { return &margin_db - result.margin_before_db.data(); };
    before.add({"margin_after_db", "dB", "margin under the new plan"},
               [&](const double& db) { return result.after.receivers[row_of(db)].margin_db; });
    before.add({"left_out_margin_db", "dB", "least margin against the pairs that the search left out, on any channels"},
               [&](const double& db) { return result.left_out_margin_db[row_of(db)]; });

    write_changes(group.group("changes"), result);
    using B = BlockedReceiver;
    const TableWriter<B> blocked(group.group("blocked"), result.blocked, {"entry", "1", "number of the entry"});
    blocked.add({"row", "1", "row of a receiver that is still under the target"}, &B::row);
    blocked.add({"id", "1", "identifier"}, [&](const B& b) { return result.after.receivers[b.row].id.c_str(); });
    blocked.add({"margin_db", "dB", "its margin"}, [&](const B& b) { return result.after.receivers[b.row].margin_db; });
    blocked.add({"interferer_id", "1", "identifier of its strongest interferer"},
                [&](const B& b) { return result.after.receivers[b.interferer].id.c_str(); });
    blocked.add({"interferer", "1", "row of its strongest interferer"}, &B::interferer);
    blocked.add({"share", "1", "that interferer's share of the sum"}, &B::share);
    blocked.add({"reason", "1", "what blocks it"}, [](const B& b) { return b.reason.c_str(); });
    write_rows(group.group("off_plan"), result.off_plan_rows, "row whose hop is on no channel plan");
    write_rows(group.group("unvacated"), result.unvacated_rows, "row that is still in a range to be vacated");
    if (!result.work_lists.empty()) {
        using W = WorkList;
        const TableWriter<W> lists(group.group("work_lists"), result.work_lists, {"entry", "1", "number of the entry"});
        lists.add({"by", "1", "column of the link table"}, [](const W& w) { return w.by.c_str(); });
        lists.add({"value", "1", "what the rows have there"}, [](const W& w) { return w.value.c_str(); });
        lists.add({"rows", "1", "rows that change"}, &W::rows);
        lists.add({"hops", "1", "hops that change"}, &W::hops);
        lists.add({"polarization_changes", "1", "hops whose polarisation changes"}, &W::polarization_changes);
    }
    write_search(group, result);
}

} // namespace rikaku
