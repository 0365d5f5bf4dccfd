#include "rikaku/results/result_writer.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/kernels/base/stopwatch.hpp"
#include "rikaku/results/hdf5.hpp"
#include "rikaku/results/pending_file.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <numeric>
#include <span>

namespace rikaku {
namespace {

using hdf5::Description;
using hdf5::Object;
using hdf5::values_of;

/// A group of datasets with one entry for each row.
template <class Row>
class Table {
public:
    Table(const Object& parent, const std::string& name, std::span<const Row> rows, const Description& axis,
          int first = 0)
        : rows_(rows), group_(parent.group(name)), axis_(group_.axis(axis, values_of(numbers(first)))) {}

    template <class Field>
    Object add(const Description& description, const Field& field) const {
        std::vector<std::decay_t<std::invoke_result_t<Field, const Row&>>> values(rows_.size());
        std::ranges::transform(rows_, values.begin(), field);
        return group_.dataset(description, values_of(values), {&axis_});
    }

private:
    std::vector<std::int32_t> numbers(int first) const {
        std::vector<std::int32_t> numbers(rows_.size());
        std::iota(numbers.begin(), numbers.end(), first);
        return numbers;
    }

    std::span<const Row> rows_;
    Object group_;
    Object axis_;
};

void add_end(const Table<ReceiverResult>& table, const std::string& prefix, const std::string& whose,
             StationSpec ReceiverResult::* end) {
    table.add({prefix + "lat", "degrees_north", whose + " latitude"},
              [=](const ReceiverResult& r) { return (r.*end).place.lat_deg; });
    table.add({prefix + "lon", "degrees_east", whose + " longitude"},
              [=](const ReceiverResult& r) { return (r.*end).place.lon_deg; });
    table.add({prefix + "height_m", "m", whose + " height above the ground"},
              [=](const ReceiverResult& r) { return (r.*end).mast_m; });
}

void describe_flags(const Object& flags) {
    flags.set_values("flag_masks",
                     values_of(std::vector<std::int32_t>{flag::obstructed_wanted_path, flag::co_sited_transmitter,
                                                         flag::terrain_gap, flag::model_out_of_range}));
    flags.set("flag_meanings", "obstructed_wanted_path co_sited_transmitter terrain_gap model_out_of_range");
}

void add_margins(const Table<ReceiverResult>& table) {
    using R = ReceiverResult;
    table.add({"id", "1", "identifier"}, [](const R& r) { return r.id.c_str(); });
    table.add({"frequency_mhz", "MHz", "centre frequency"}, &R::frequency_mhz);
    table.add({"wanted_dbm", "dBm", "wanted level C"}, &R::wanted_dbm);
    table.add({"interference_dbm", "dBm", "sum of the evaluated interference I"}, &R::interference_dbm);
    table.add({"ci_db", "dB", "ratio of wanted level to interference"}, &R::ci_db);
    table.add({"limit_dbm", "dBm", "greatest sum of interference allowed"}, &R::limit_dbm);
    table.add({"margin_db", "dB", "margin of the evaluated interference against the aggregate limit"}, &R::margin_db);
    table.add({"margin_floor_db", "dB", "margin with every skipped pair at its upper bound"}, &R::margin_floor_db);
    table.add({"single_margin_db", "dB", "margin of the strongest interferer against the single-entry limit"},
              &R::single_margin_db);
    table.add({"strongest_interferer", "1", "row of the strongest evaluated interferer, or -1"},
              &R::strongest_interferer);
    describe_flags(table.add({"flags", "1", "conditions that call for a closer look"}, &R::flags));
}

void write_receivers(const Object& root, const RunResult& result) {
    const std::span<const ReceiverResult> all(result.receivers);
    const Table links(root, "links", all.first(result.link_count), {"row", "1", "row of the link table, from 0"});
    add_margins(links);
    links.add({"hop", "1", "duplex hop"}, [](const ReceiverResult& r) { return r.hop.c_str(); });
    add_end(links, "tx_", "transmitter's", &ReceiverResult::tx);
    add_end(links, "rx_", "receiver's", &ReceiverResult::rx);

    const Table stations(root, "protected", all.subspan(result.link_count),
                         {"row", "1", "number as a victim, counted on from the links"},
                         static_cast<int>(result.link_count));
    add_margins(stations);
    add_end(stations, "", "station's", &ReceiverResult::rx);
}

auto in_budget(float Budget<float>::* field) {
    return [=](const PairResult& pair) { return pair.budget.*field; };
}

Table<PairResult> pair_table(const Object& root, const std::string& name, const std::vector<PairResult>& pairs) {
    Table<PairResult> table(root, name, pairs, {"pair", "1", "number of the pair"});
    table.add({"victim", "1", "row of the receiver, in links or protected"}, &PairResult::victim);
    table.add({"interferer", "1", "row of the transmitter in links"}, &PairResult::interferer);
    table.add({"distance_km", "km", "geodesic distance"}, in_budget(&Budget<float>::distance_km));
    table.add({"irf_db", "dB", "interference reduction factor"}, in_budget(&Budget<float>::irf_db));
    return table;
}

void write_pairs(const Object& root, const RunResult& result) {
    using B = Budget<float>;
    const Table pairs = pair_table(root, "pairs", result.pairs);
    pairs.add({"loss_db", "dB", "basic transmission loss"}, in_budget(&B::loss_db));
    pairs.add({"tx_angle_deg", "degree", "angle off the interferer's boresight"}, in_budget(&B::tx_angle_deg));
    pairs.add({"rx_angle_deg", "degree", "angle off the victim's boresight"}, in_budget(&B::rx_angle_deg));
    pairs.add({"tx_gain_dbi", "dBi", "interferer's gain, after polarisation"}, in_budget(&B::tx_gain_dbi));
    pairs.add({"rx_gain_dbi", "dBi", "victim's gain, after polarisation"}, in_budget(&B::rx_gain_dbi));
    pairs.add({"interference_dbm", "dBm", "interference I"}, in_budget(&B::interference_dbm));
    pairs.add({"margin_db", "dB", "margin against the single-entry limit"}, &PairResult::margin_db);
    pairs.add({"separation_km", "km", "distance at which the pair would just meet that limit"},
              &PairResult::separation_km);
    pairs.add({"same_route", "1", "1 if the interferer stands by the wanted transmitter"},
              [](const PairResult& pair) { return static_cast<std::int8_t>(pair.same_route); });
    describe_flags(pairs.add({"flags", "1", "conditions that call for a closer look"},
                             [](const PairResult& pair) { return pair.budget.flags; }));
    pair_table(root, "co_sited", result.co_sited);
}

void write_crs(const Object& map) {
    const Object crs =
        map.dataset({"crs", "1", "coordinate reference system"}, values_of(std::vector<std::int32_t>{0}), {});
    crs.set("grid_mapping_name", "latitude_longitude");
    crs.set("semi_major_axis", wgs84_radius_km * 1000);
    crs.set("inverse_flattening", 1 / wgs84_flattening);
    crs.set("longitude_of_prime_meridian", 0.0);
    crs.set("crs_wkt", R"(GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],)"
                       R"(PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]])");
}

void write_overview(const Object& maps, const OverviewMap& overview) {
    const GridFrame& frame = overview.frame;
    std::vector<double> lats(frame.rows);
    std::vector<double> lons(frame.columns);
    for (int row = 0; row < frame.rows; ++row) {
        lats[row] = frame.place_of(0, row).lat_deg;
    }
    for (int column = 0; column < frame.columns; ++column) {
        lons[column] = frame.place_of(column, 0).lon_deg;
    }
    const Object map = maps.group("overview");
    const Object lat = map.axis({"lat", "degrees_north", "latitude"}, values_of(lats));
    const Object lon = map.axis({"lon", "degrees_east", "longitude"}, values_of(lons));
    lat.set("standard_name", "latitude");
    lon.set("standard_name", "longitude");
    write_crs(map);
    const auto layer = [&](const Description& description, const std::vector<float>& cells) {
        map.dataset(description, values_of(cells), {&lat, &lon}).set("grid_mapping", "crs");
    };
    layer({"margin_db", "dB", "worst margin of the cell's receivers; at least this, from the cap up"},
          overview.margin_db);
    layer({"separation_km", "km", "largest separation that the cell's receivers need"}, overview.separation_km);
}

void describe_run(const Object& root, const RunResult& result) {
    nlohmann::ordered_json inputs = nlohmann::ordered_json::array();
    for (const InputRecord& input : result.inputs) {
        inputs.push_back({{"role", input.role}, {"path", input.path}, {"sha256", input.sha256}});
    }
    root.set("Conventions", "CF-1.8");
    root.set("title", result.name);
    root.set("format_version", result_format_version);
    root.set("rikaku_version", result.version);
    root.set("backend", result.backend);
    root.set("hardware", result.hardware);
    root.set("exhaustive", result.rules.exhaustive ? 1 : 0);
    root.set("margin_cap_db", result.rules.margin_cap_db);
    root.set("scenario", result.scenario_toml);
    root.set("input_hashes", inputs.dump(1, ' ', false, nlohmann::json::error_handler_t::replace));
}

void write_stats(const Object& group, const RunResult& result, double write_seconds) {
    const RunStats& stats = result.stats;
    group.set("pairs_in_scope", stats.pairs_in_scope);
    group.set("pairs_evaluated", stats.pairs_evaluated);
    group.set("terrain_samples", stats.terrain_samples);
    group.set("paths_over_gaps", stats.paths_over_gaps);
    group.set("threads", result.threads);
    for (const auto& [stage, seconds] : stats.stage_seconds) {
        group.set("seconds_" + stage, seconds);
    }
    group.set("seconds_write", write_seconds);
}

} // namespace

void write_result(const RunResult& result, const std::filesystem::path& file) {
    Stopwatch watch;
    PendingFile pending(file);
    try {
        Object root = Object::create_file(pending.path());
        describe_run(root, result);
        write_receivers(root, result);
        write_pairs(root, result);
        write_overview(root.group("maps"), result.overview);
        write_stats(root.group("stats"), result, watch.lap_seconds());
        root.close();
    } catch (const MachineError& error) {
        throw MachineError(fmt::format("{}: cannot write the result: {}", file.string(), error.what()));
    }
    pending.commit();
}

} // namespace rikaku
