#include "rikaku/results/result_writer.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/kernels/base/stopwatch.hpp"
#include "rikaku/results/availability_writer.hpp"
#include "rikaku/results/chunks.hpp"
#include "rikaku/results/findings_json.hpp"
#include "rikaku/results/hdf5.hpp"
#include "rikaku/results/map_writer.hpp"
#include "rikaku/results/own_columns.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/results/replan_writer.hpp"
#include "rikaku/results/sharing_writer.hpp"
#include "rikaku/results/table_writer.hpp"
#include "rikaku/results/whatif_writer.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <deque>
#include <span>

namespace rikaku {
namespace {

using hdf5::Description;
using hdf5::Object;
using hdf5::values_of;

void add_end(const TableWriter<ReceiverResult>& table, const std::string& prefix, const std::string& whose,
             StationSpec ReceiverResult::* end, bool has_aims = false) {
    const auto add = [&](const Description& description, auto figure_of) {
        table.add(description, [=](const ReceiverResult& r) {
            return (r.*end).is_absent ? RainResult::unknown : double(figure_of(r.*end));
        });
    };
    add({prefix + "lat", "degrees_north", whose + " latitude"}, [](const StationSpec& at) { return at.place.lat_deg; });
    add({prefix + "lon", "degrees_east", whose + " longitude"}, [](const StationSpec& at) { return at.place.lon_deg; });
    add({prefix + "height_m", "m", whose + " height above the ground"},
        [](const StationSpec& at) { return at.mast_m; });
    if (has_aims) {
        constexpr float none = std::numeric_limits<float>::quiet_NaN();
        add({prefix + "azimuth_deg", "degree", whose + " stated azimuth"},
            [=](const StationSpec& at) { return at.azimuth_deg.value_or(none); });
        add({prefix + "elevation_deg", "degree", whose + " stated elevation"},
            [=](const StationSpec& at) { return at.elevation_deg.value_or(none); });
    }
}

void describe_flags(const Object& flags) {
    flags.set_values("flag_masks",
                     values_of(std::vector<std::int32_t>{flag::obstructed_wanted_path, flag::co_sited_transmitter,
                                                         flag::terrain_gap, flag::model_out_of_range}));
    flags.set("flag_meanings", "obstructed_wanted_path co_sited_transmitter terrain_gap model_out_of_range");
}

void add_margins(const TableWriter<ReceiverResult>& table, const Basis& basis) {
    using R = ReceiverResult;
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
    table.add({"fade_margin_db", "dB", "added to the interference from other routes before the limits apply"},
              &R::fade_margin_db);
    add_rain_margins(table);
    if (!basis.criteria.empty()) {
        table.add({"criterion", "1", "criterion that decides, to which the levels and the limit belong"},
                  [&](const R& r) { return r.strongest_interferer < 0 ? "" : basis.name_of(r.criterion); });
        table.add({"time_percent", "percent", "time percentage of that criterion"}, [&](const R& r) {
            return r.strongest_interferer < 0 ? RainResult::unknown : basis.criteria[r.criterion].rule.time.percent;
        });
    }
}

void write_criteria(const Object& parent, const RunResult& result) {
    for (const auto& [name, rule, margins] : result.basis.criteria) {
        const auto write = [](const Object& group, std::span<const CriterionMargins> rows, std::size_t first) {
            const TableWriter table(group, rows, {"row", "1", "row, as in links or protected"},
                                    static_cast<int>(first));
            table.add({"margin_db", "dB", "margin of the evaluated interference under this criterion"},
                      &CriterionMargins::margin_db);
            table.add({"margin_floor_db", "dB", "margin with every skipped pair at its upper bound"},
                      &CriterionMargins::margin_floor_db);
        };
        const Object group = parent.group(name);
        group.set("time_percent", rule.time.percent);
        group.set("allowance_db", double(rule.allowance_db));
        group.set("power", rule.is_nominal ? "nominal" : "maximum");
        write(group, std::span(margins).first(result.link_count), 0);
        write(group.group("protected"), std::span(margins).subspan(result.link_count), result.link_count);
    }
}

} // namespace

/// The links' texts, as datasets that are in no group yet.
struct LinkNames {
    Object ids;
    Object hops;

    LinkNames(const Object& root, const RunResult& result)
        : ids(written(root, result, {"id", "1", "identifier"}, &ReceiverResult::id)),
          hops(written(root, result, {"hop", "1", "duplex hop"}, &ReceiverResult::hop)) {}

    static Object written(const Object& root, const RunResult& result, const Description& description,
                          std::string ReceiverResult::* field) {
        const auto text_of = [=](const ReceiverResult& r) { return (r.*field).c_str(); };
        return root.early_dataset(description,
                                  values_of(column_of(std::span(result.receivers).first(result.link_count), text_of)));
    }
};

namespace {

void write_receivers(const Object& root, const RunResult& result, const LinkNames& names) {
    const std::span<const ReceiverResult> all(result.receivers);
    const TableWriter links(root.group("links"), all.first(result.link_count),
                            {"row", "1", "row of the link table, from 0"});
    links.adopt("id", names.ids);
    add_margins(links, result.basis);
    add_outages(links, result);
    links.adopt("hop", names.hops);
    using R = ReceiverResult;
    const bool has_aims = std::ranges::any_of(all, [](const R& r) { return r.tx.has_own_aim() || r.rx.has_own_aim(); });
    add_end(links, "tx_", "transmitter's", &R::tx, has_aims);
    add_end(links, "rx_", "receiver's", &R::rx, has_aims);
    if (std::ranges::any_of(all, [](const R& r) { return !r.group.empty(); })) {
        links.add({"group", "1", "rows that do not count as each other's interferers"},
                  [](const R& r) { return r.group.c_str(); });
    }
    if (std::ranges::any_of(all, [](const R& r) { return r.xpic_db > 0; })) {
        links.add({"xpic_db", "dB", "rejection of the cross-polar twin by a canceller"}, &R::xpic_db);
    }
    if (std::ranges::any_of(all, [](const R& r) { return r.atpc_range_db > 0; })) {
        links.add({"atpc_range_db", "dB", "how far the nominal power lies below the greatest"}, &R::atpc_range_db);
    }
    if (result.basis.charges_diffraction) {
        links.add({"diffraction_db", "dB", "diffraction loss of the wanted path"}, &R::diffraction_db);
    }
    add_own_columns(links, result.own_columns, [&](const R& r) { return &r - all.data(); });

    const TableWriter stations(root.group("protected"), all.subspan(result.link_count),
                               {"row", "1", "number as a victim, counted on from the links"},
                               static_cast<int>(result.link_count));
    stations.add({"id", "1", "identifier"}, [](const R& r) { return r.id.c_str(); });
    add_margins(stations, result.basis);
    add_end(stations, "", "station's", &ReceiverResult::rx);
}

auto in_budget(float Budget<float>::* field) {
    return [=](const PairResult& pair) { return pair.budget.*field; };
}

TableWriter<PairResult> pair_table(const Object& root, const std::string& name, const std::vector<PairResult>& pairs) {
    TableWriter<PairResult> table(root.group(name), pairs, {"pair", "1", "number of the pair"});
    table.add({"victim", "1", "row of the receiver, in links or protected"}, &PairResult::victim);
    table.add({"interferer", "1", "row of the transmitter in links"}, &PairResult::interferer);
    table.add({"distance_km", "km", "geodesic distance"}, in_budget(&Budget<float>::distance_km));
    table.add({"irf_db", "dB", "interference reduction factor"}, in_budget(&Budget<float>::irf_db));
    return table;
}

void write_pairs(const Object& root, const RunResult& result) {
    using B = Budget<float>;
    const TableWriter pairs = pair_table(root, "pairs", result.pairs);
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
    if (!result.basis.criteria.empty()) {
        pairs.add({"criterion", "1", "criterion under which the pair is worst, to which its figures belong"},
                  [&](const PairResult& pair) { return result.basis.name_of(pair.criterion); });
        pairs.add({"time_percent", "percent", "time percentage of that criterion"},
                  [&](const PairResult& pair) { return result.basis.criteria[pair.criterion].rule.time.percent; });
    }
    pair_table(root, "co_sited", result.co_sited);
}

void write_worst_paths(const Object& group, const std::vector<WorstPath>& paths) {
    const TableWriter<WorstPath> table(group, paths, {"path", "1", "number of the path, from the least margin"});
    table.add({"victim", "1", "row of the receiver, in links or protected"}, &WorstPath::victim);
    table.add({"interferer", "1", "row of its strongest interferer"}, &WorstPath::interferer);
    table.add({"distance_km", "km", "geodesic distance"}, &WorstPath::distance_km);
    table.add({"tx_m", "m", "interferer's height above sea level"}, &WorstPath::tx_m);
    table.add({"rx_m", "m", "victim's height above sea level"}, &WorstPath::rx_m);
    table.add({"radius_km", "km", "effective Earth radius"}, &WorstPath::radius_km);
    std::vector<double> shares(WorstPath::points);
    std::ranges::generate(shares, [point = 0.0]() mutable { return point++ / (WorstPath::points - 1); });
    const Object along = group.axis({"share", "1", "share of the way from the interferer"}, values_of(shares));
    std::vector<float> tops_m;
    for (const WorstPath& path : paths) {
        tops_m.insert(tops_m.end(), path.top_m.begin(), path.top_m.end());
    }
    group.dataset({"top_m", "m", "highest ground or clutter near the point, above sea level"}, values_of(tops_m),
                  {&table.axis(), &along});
}

void write_overview(const Object& maps, const OverviewMap& overview) {
    const MapInfo info{"overview",
                       "overview",
                       "The receivers of the link table, and the protected stations",
                       overview.frame,
                       {{"margin_db", "dB", "worst margin of the cell's receivers; at least this, from the cap up"},
                        {"separation_km", "km", "largest separation that the cell's receivers need"}}};
    MapWriter(maps, info, overview.relief)
        .add({{0, overview.frame.columns}, {0, overview.frame.rows}, {overview.margin_db, overview.separation_km}});
}

template <class Step>
void writing(const std::filesystem::path& file, const Step& step) {
    try {
        hdf5::prepare_thread();
        step();
    } catch (const MachineError& error) {
        throw MachineError(fmt::format("{}: cannot write the result: {}", file.string(), error.what()));
    }
}

std::string json_text(const nlohmann::ordered_json& json) {
    return json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

void describe_run(const Object& root, const RunResult& result) {
    nlohmann::ordered_json inputs = nlohmann::ordered_json::array();
    for (const InputRecord& input : result.inputs) {
        inputs.push_back({{"role", input.role}, {"path", input.path}, {"sha256", input.sha256}});
    }
    root.set("Conventions", "CF-1.8");
    root.set("comment",
             "The file follows CF, except that ratios keep the units dB and dBi, which UDUNITS does not know.");
    root.set("history", "Written by rikaku " + result.version);

    root.set("format_version", result_format_version);
    root.set("rikaku_version", result.version);
    root.set("backend", result.backend);
    root.set("hardware", result.hardware);
    root.set("exhaustive", result.rules.exhaustive ? 1 : 0);
    root.set("margin_cap_db", result.rules.margin_cap_db);
    if (result.basis.time_percent) {
        root.set("time_percent", *result.basis.time_percent);
    }
    const std::array<std::string, TextChecksum::of_root.size()> texts{
        result.name, result.scenario_toml, result.summary.json, result.summary.text,
        inputs.dump(1, ' ', false, nlohmann::json::error_handler_t::replace)};
    TextChecksum checksum;
    for (std::size_t i = 0; i < texts.size(); ++i) {
        root.set(TextChecksum::of_root[i], texts[i]);
        checksum.add(texts[i].c_str());
    }
    root.set(TextChecksum::attribute, checksum.value());
}

void write_findings(const Object& group, const std::vector<Finding>& findings) {
    const TableWriter<Finding> table(group, findings, {"finding", "1", "number of the finding"});
    const auto add = [&](const Description& description, const auto& text_of) {
        const std::vector<std::string> texts = column_of(std::span(findings), text_of);
        table.add(description, [&](const Finding& one) { return texts[&one - findings.data()].c_str(); });
    };
    add({"kind", "1", "fixed word for what was found"}, &Finding::rule);
    add({"severity", "1", "warning or note"}, [](const Finding& one) { return std::string(one.weight_name()); });
    add({"text", "1", "the finding in English"}, [](const Finding& one) { return one.text(); });
    add({"text_ja", "1", "the finding in Japanese"}, [](const Finding& one) { return one.text(true); });
    add({"rows", "1", "ids of the rows that it concerns, as a JSON list"},
        [](const Finding& one) { return json_text(one.rows); });
}

void write_stats(const Object& group, const RunResult& result, double write_seconds) {
    const RunStats& stats = result.stats;
    group.set("pairs_in_scope", stats.pairs_in_scope);
    group.set("pairs_evaluated", stats.pairs_evaluated);
    group.set("terrain_samples", stats.terrain_samples);
    group.set("paths_over_gaps", stats.paths_over_gaps);
    group.set("threads", result.threads);
    group.set("ranks", stats.work.ranks);
    group.set("findings_of_ranks", json_text(findings_json(stats.findings)));
    if (const DeviceCounts& device = stats.work.device; stats.work.devices > 0) {
        group.set("device_launches", device.launches);
        group.set("device_waits", device.waits);
        group.set("device_allocations", device.allocations);
        group.set("bytes_to_device", device.bytes_to_device);
        group.set("bytes_from_device", device.bytes_from_device);
        group.set("seconds_device", device.seconds);
    }
    for (const auto& [stage, seconds] : stats.stage_seconds) {
        group.set("seconds_" + stage, seconds);
    }
    group.set("seconds_write", write_seconds);
}

} // namespace

/// Writes maps into the group "maps" of another.
class MapGroup final : public MapSink {
public:
    MapGroup(std::filesystem::path file, Object parent)
        : file_(std::move(file)), parent_(std::move(parent)), maps_(parent_.group("maps")) {}

    void begin_map(const MapInfo& info, const Relief& relief) override {
        writing(file_, [&] { map_ = std::make_unique<MapWriter>(maps_, info, relief); });
    }
    void add_tile(const MapTile& tile) override {
        writing(file_, [&] { map_->add(tile); });
    }
    void end_map(const MapSummary& summary) override {
        writing(file_, [&] { map_->finish(summary); });
        map_.reset();
    }

    const Object& parent() const { return parent_; }
    const Object& maps() const { return maps_; }

private:
    std::filesystem::path file_;
    Object parent_;
    Object maps_;
    std::unique_ptr<MapWriter> map_;
};

struct ResultFile::Open {
    explicit Open(const std::filesystem::path& file) : pending(file) { groups.emplace_back(file, root.shared()); }

    PendingFile pending;
    Object root = Object::create_file(pending.path());
    std::optional<LinkNames> link_names;
    double table_seconds = 0;
    std::unique_ptr<Object> variants;
    std::deque<MapGroup> groups; ///< The root, and then each variant.
};

ResultFile::ResultFile(const std::filesystem::path& file) : file_(file) {
    writing(file_, [&] { open_ = std::make_unique<Open>(file); });
}

ResultFile::~ResultFile() = default;

MapSink& ResultFile::maps() { return open_->groups.front(); }

MapSink& ResultFile::add_variant(const std::string& name) {
    writing(file_, [&] {
        if (!open_->variants) {
            open_->variants = std::make_unique<Object>(open_->root.group("variants"));
        }
        open_->groups.emplace_back(file_, open_->variants->group(name));
    });
    return open_->groups.back();
}

void ResultFile::write_variants(const WhatIfResult& result) {
    writing(file_, [&] {
        write_variant_summary(open_->root, result);
        for (std::size_t k = 0; k < result.variants.size(); ++k) {
            write_variant(open_->groups[k + 1].parent(), result, result.variants[k]);
            open_->pending.start_flush();
        }
    });
}

void ResultFile::write_replan(const ReplanResult& result) {
    writing(file_, [&] { write_replan_group(open_->root.group("replan"), result); });
}

void ResultFile::write_sharing(const SharingResult& result) {
    writing(file_, [&] { write_sharing_group(open_->root.group("sharing"), result); });
}

void ResultFile::write_ahead(const RunResult& result) {
    writing(file_, [&] { open_->link_names.emplace(open_->root, result); });
    open_->pending.start_flush();
}

void ResultFile::write_tables(const RunResult& result) {
    const Stopwatch watch;
    writing(file_, [&] {
        std::optional<LinkNames>& names = open_->link_names;
        write_receivers(open_->root, result, names ? *names : names.emplace(open_->root, result));
        names.reset();
        open_->pending.start_flush();
        write_pairs(open_->root, result);
        open_->pending.start_flush();
        write_modulations(open_->root, result);
        if (!result.basis.criteria.empty()) {
            write_criteria(open_->root.group("criteria"), result);
        }
        if (!result.worst_paths.empty()) {
            write_worst_paths(open_->root.group("worst_paths"), result.worst_paths);
        }
        write_overview(open_->groups.front().maps(), result.overview);
    });
    open_->table_seconds = watch.seconds();
}

void ResultFile::finish(const RunResult& result) {
    writing(file_, [&] {
        describe_run(open_->root, result);
        write_findings(open_->root.group("findings"), result.summary.findings);
        write_stats(open_->root.group("stats"), result, open_->table_seconds);
        open_->groups.clear();
        open_->variants.reset();
        open_->root.close();
    });
    open_->pending.commit();
}

} // namespace rikaku
