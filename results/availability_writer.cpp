#include "rikaku/results/availability_writer.hpp"

namespace rikaku {
namespace {

auto in_rain(double RainResult::* field) {
    return [=](const auto& row) { return row.rain.*field; };
}

template <class Row>
void add_outage_columns(const TableWriter<Row>& table, const RunResult& result) {
    if (result.has_rain_rate) {
        using R = RainResult;
        table.add({"rain_rate_mm_h", "mm h-1", "rain rate exceeded for 0.01 % of the year, at mid-path"},
                  in_rain(&R::rate_mm_h));
        table.add({"outage_percent", "percent", "share of the year lost to rain, with interference"},
                  in_rain(&R::outage_percent));
        table.add({"outage_alone_percent", "percent", "share of the year lost to rain without interference"},
                  in_rain(&R::outage_alone_percent));
        table.add({"outage_range", "1", "-1 if the outage is under 0.001 %, and 1 if it is extrapolated over 1 %"},
                  [](const Row& row) { return row.rain.outage_range; });
    }
    if (result.has_multipath) {
        using M = MultipathResult;
        const auto in_multipath = [](double M::* field) {
            return [=](const Row& row) { return row.multipath.*field; };
        };
        table.add({"multipath_margin_db", "dB", "multipath fade that the link can bear, with interference"},
                  in_multipath(&M::margin_db));
        table.add({"multipath_occurrence_percent", "percent", "multipath occurrence factor p0"},
                  in_multipath(&M::occurrence_percent));
        table.add(
            {"multipath_outage_percent", "percent", "share of the worst month lost to multipath, with interference"},
            in_multipath(&M::outage_percent));
        table.add({"multipath_outage_alone_percent", "percent",
                   "share of the worst month lost to multipath without interference"},
                  in_multipath(&M::outage_alone_percent));
        table.add({"multipath_out_of_range", "1", "1 if the path is outside the range of the method"},
                  [](const Row& row) { return static_cast<std::int8_t>(row.multipath.is_out_of_range); });
    }
}

} // namespace

void add_rain_margins(const TableWriter<ReceiverResult>& table) {
    using R = RainResult;
    table.add({"required_cn_db", "dB", "C/N that the radio needs"}, in_rain(&R::required_cn_db));
    table.add({"rain_margin_db", "dB", "fade that the link can bear, with the evaluated interference"},
              in_rain(&R::margin_db));
    table.add({"rain_margin_floor_db", "dB", "the same with every skipped pair at its upper bound"},
              in_rain(&R::margin_floor_db));
    table.add({"rain_margin_alone_db", "dB", "fade that the link can bear without interference"},
              in_rain(&R::margin_alone_db));
    table.add({"rain_ci_margin_db", "dB", "margin of the other routes' C/I in rain against its limit"},
              in_rain(&R::ci_margin_db));
    table.add({"threshold_degradation_db", "dB", "rise of the noise by the evaluated interference"},
              in_rain(&R::degradation_db));
    table.add({"threshold_degradation_ceiling_db", "dB", "the same with every skipped pair at its upper bound"},
              in_rain(&R::degradation_ceiling_db));
}

void add_outages(const TableWriter<ReceiverResult>& links, const RunResult& result) {
    add_outage_columns(links, result);
}

void write_modulations(const hdf5::Object& root, const RunResult& result) {
    if (result.modulations.empty()) {
        return;
    }
    using M = ModulationResult;
    const TableWriter<M> table(root.group("modulations"), result.modulations, {"entry", "1", "number of the entry"});
    table.add({"row", "1", "row of the link table"}, &M::row);
    table.add({"id", "1", "identifier"}, [&](const M& m) { return result.receivers[m.row].id.c_str(); });
    table.add({"modulation", "1", "name of the modulation"}, [](const M& m) { return m.name.c_str(); });
    table.add({"rain_margin_db", "dB", "fade that the link can bear, with interference"},
              in_rain(&RainResult::margin_db));
    table.add({"rain_margin_alone_db", "dB", "fade that the link can bear without interference"},
              in_rain(&RainResult::margin_alone_db));
    add_outage_columns(table, result);
}

} // namespace rikaku
