#include "rikaku/scenarios/readers/equipment.hpp"
#include "rikaku/scenarios/readers/map_reader.hpp"
#include "rikaku/scenarios/text/steps.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "rikaku/scenarios/toml/section.hpp"
#include "rikaku/scenarios/variant.hpp"

namespace rikaku {
namespace {

/// [low, high], or a list of such.
std::vector<Band> read_bands(Section& section) {
    std::vector<std::array<double, 2>> edges;
    if (section.holds_lists("band_mhz")) {
        edges = section.points("band_mhz", allowed::frequency, allowed::frequency);
    } else if (const std::vector<double> one = section.numbers("band_mhz", allowed::frequency); !one.empty()) {
        edges = {{one.front(), one.size() == 2 ? one.back() : 0}};
    }
    std::vector<Band> bands;
    for (const auto& [low_mhz, high_mhz] : edges) {
        if (high_mhz < low_mhz) {
            section.fault("band_mhz", "must be [lower edge, upper edge], or a list of such");
        }
        bands.push_back({low_mhz, high_mhz});
    }
    return bands;
}

Selection read_selection(Section& section) {
    Selection select{Side(section.choice("side", {side_names.begin(), side_names.end()}, 0)), read_bands(section),
                     section.texts("antenna"), section.texts("system")};
    if (section.has("bounds")) {
        select.bounds = read_bounds(section);
    }
    if (section.has("columns")) {
        section.table("columns", [&](Section& columns) {
            for (const std::string& name : columns.keys()) {
                select.columns[name] = columns.as_texts(name);
            }
        });
    }
    select.percent = section.optional_number("percent", {0, 100, "percent"});
    if (select.percent) {
        select.seed = section.whole_number("seed", {0, 2e9, ""}, select.seed);
    }
    return select;
}

/// Gives the steps of a sweep, if relax_db is one.
std::vector<double> read_relaxation(Section& section, Change& change) {
    const bool has_range = section.has("relax_deg");
    if (!section.has("relax_db")) {
        if (has_range) {
            section.fault("relax_deg", "needs relax_db; add it");
        }
        return {};
    }
    Relaxation& relaxation = change.relaxation.emplace();
    const std::vector<double> range = section.numbers("relax_deg", allowed::off_axis);
    if (range.size() == 2 && range[0] < range[1]) {
        relaxation = {0, range[0], range[1]};
    } else if (!range.empty()) {
        section.fault("relax_deg", "must be [from, to] in degrees, rising");
    }
    if (section.holds_number("relax_db")) {
        section.update("relax_db", allowed::relaxation, relaxation.db);
        return {};
    }
    if (section.holds_list("relax_db")) {
        return section.numbers("relax_db", allowed::relaxation);
    }
    const std::optional<std::vector<double>> steps = parse_steps(section.text("relax_db"), allowed::relaxation);
    if (!steps) {
        section.fault("relax_db", fmt::format("must be a number from {}, a list of such, or {}",
                                              allowed::relaxation.describe(), steps_form));
    }
    return steps.value_or(std::vector<double>());
}

void read_equipment_change(Section& section, Equipment& equipment, Change& change) {
    change.antenna = section.optional_text("antenna").value_or("");
    if (const std::string problem =
            change.antenna.empty() ? "" : equipment.pattern(change.antenna, std::nullopt).problem;
        !problem.empty()) {
        section.fault("antenna", problem);
    }
    change.system = section.optional_text("system").value_or("");
    if (!change.system.empty() && !equipment.catalog().systems.contains(change.system)) {
        section.fault("system",
                      "is not a known system; " + suggestion(change.system, names_of(equipment.catalog().systems)));
    }
    change.power_dbm = section.optional_number("power_dbm", allowed::power);
    section.update("power_change_db", allowed::relaxation, change.power_change_db);
    if (change.changes_power() && change.select.side == Side::rx) {
        section.fault(change.power_dbm ? "power_dbm" : "power_change_db",
                      R"(needs transmitters, but the side is "rx")");
    }
}

/// Adds the table's change, if it has one. Gives the steps of a sweep.
std::vector<double> read_change(Section& section, Equipment& equipment, Variant& variant) {
    Change change{section.location()};
    const bool selects = section.has("select");
    if (selects) {
        section.table("select", [&](Section& table) { change.select = read_selection(table); });
    }
    read_equipment_change(section, equipment, change);
    std::vector<double> steps = read_relaxation(section, change);
    const std::array<const char*, 5> keys{"relax_db", "antenna", "system", "power_dbm", "power_change_db"};
    if (std::ranges::any_of(keys, [&](const char* key) { return section.has(key); })) {
        variant.changes.push_back(std::move(change));
    } else if (selects) {
        section.fault("select",
                      fmt::format("has no change to go with it; add one of {}. A time percentage holds for all paths",
                                  fmt::join(keys, ", ")));
    }
    return steps;
}

} // namespace

std::vector<Variant> sweep_of(const Variant& variant, const std::vector<double>& steps_db) {
    std::vector<Variant> steps(steps_db.size(), variant);
    for (std::size_t i = 0; i < steps.size(); ++i) {
        steps[i].name = fmt::format("{}_{}db", variant.name, steps_db[i]);
        steps[i].sweep = variant.name;
        std::optional<Relaxation>& relaxation = steps[i].changes.front().relaxation;
        relaxation = relaxation.value_or(Relaxation{});
        relaxation->db = steps_db[i];
    }
    return steps;
}

void read_variant(Section& section, Equipment& equipment, std::vector<Variant>& variants) {
    const std::size_t faults_before = section.faults().count();
    Variant variant{read_plain_name(section), section.location()};
    variant.time_percent = section.optional_number("time_percent", allowed::time_percent);
    const std::vector<double> steps = read_change(section, equipment, variant);
    section.each("change", [&](Section& table) {
        if (!read_change(table, equipment, variant).empty() || !steps.empty()) {
            table.faults().add(table.location(),
                               "a variant that sweeps relax_db can have no [[variant.change]]; give one number");
        }
    });
    if (section.faults().count() > faults_before) {
        return;
    }
    if (variant.changes.empty() && !variant.time_percent) {
        section.fault("name",
                      "changes nothing; give relax_db, antenna, power_dbm, power_change_db, system or time_percent");
    }
    for (Variant& one : steps.empty() ? std::vector{variant} : sweep_of(variant, steps)) {
        if (std::ranges::count(variants, one.name, &Variant::name) > 0) {
            section.fault("name", fmt::format("makes the variant {}, but that name is taken; choose another",
                                              in_quotes(one.name)));
        }
        variants.push_back(std::move(one));
    }
}

} // namespace rikaku
