#include "rikaku/scenarios/readers/equipment.hpp"
#include "rikaku/scenarios/readers/map_reader.hpp"
#include "rikaku/scenarios/text/steps.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "rikaku/scenarios/text/text_file.hpp"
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
    if (select.percent || section.has("seed")) {
        select.seed = section.whole_number("seed", {0, 2e9, ""}, select.seed);
    }
    return select;
}

struct Sweep {
    const Knob* knob = nullptr;
    std::vector<double> steps;
};

void read_relaxed_range(Section& section, Change& change) {
    if (!section.has("relax_db")) {
        for (const char* key : {"relax_deg", "relax_cross_polar"}) {
            if (section.has(key)) {
                section.fault(key, "needs relax_db; add it");
            }
        }
        return;
    }
    Relaxation& relaxation = change.relaxation.emplace();
    relaxation.raises_cross_cap = section.boolean("relax_cross_polar", false);
    const std::vector<double> range = section.numbers("relax_deg", allowed::off_axis);
    if (range.size() == 2 && range[0] < range[1]) {
        relaxation = {0, range[0], range[1], relaxation.raises_cross_cap};
    } else if (!range.empty()) {
        section.fault("relax_deg", "must be [from, to] in degrees, rising");
    }
}

/// Gives the steps, if the key holds a sweep.
std::vector<double> read_knob(Section& section, const Knob& knob, Change& change) {
    if (!section.has(knob.key)) {
        return {};
    }
    if (section.holds_number(knob.key)) {
        knob.set(change, section.number(knob.key, knob.allowed));
        return {};
    }
    if (section.holds_list(knob.key)) {
        return section.numbers(knob.key, knob.allowed);
    }
    const std::optional<std::vector<double>> steps = parse_steps(section.text(knob.key), knob.allowed);
    if (!steps) {
        section.fault(knob.key, fmt::format("must be a number from {}, a list of such, or {}", knob.allowed.describe(),
                                            steps_form));
    }
    return steps.value_or(std::vector<double>());
}

Sweep read_knobs(Section& section, Change& change) {
    read_relaxed_range(section, change);
    Sweep sweep;
    for (const Knob& knob : knobs) {
        if (std::vector<double> steps = read_knob(section, knob, change); !steps.empty()) {
            if (sweep.knob != nullptr) {
                section.fault(knob.key,
                              fmt::format("is swept, but so is {}; give one number for one of them", sweep.knob->key));
            }
            sweep = {&knob, std::move(steps)};
        }
    }
    return sweep;
}

void read_added_links(Section& section, const Equipment& equipment, Change& change) {
    const std::optional<std::string> name = section.optional_text("add_links");
    if (!name) {
        return;
    }
    change.add_links = path_in(equipment.folder(), *name);
    if (std::error_code ignored; !is_regular_file(change.add_links, ignored)) {
        section.fault("add_links", fmt::format("finds no file at {}; paths are relative to the scenario",
                                               change.add_links.string()));
    }
    section.replace("add_links", {absolute(change.add_links).string()});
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
Sweep read_change(Section& section, Equipment& equipment, Variant& variant) {
    Change change{section.location()};
    const bool selects = section.has("select");
    if (selects) {
        section.table("select", [&](Section& table) { change.select = read_selection(table); });
    }
    read_equipment_change(section, equipment, change);
    read_added_links(section, equipment, change);
    Sweep sweep = read_knobs(section, change);
    const std::array<const char*, 8> keys{"relax_db",        "antenna",        "system",        "power_dbm",
                                          "power_change_db", "gain_change_db", "bandwidth_mhz", "growth_percent"};
    const bool acts_on_selection = std::ranges::any_of(keys, [&](const char* key) { return section.has(key); });
    if (acts_on_selection || !change.add_links.empty()) {
        variant.changes.push_back(std::move(change));
    }
    if (selects && !acts_on_selection) {
        section.fault("select",
                      fmt::format("has no change to go with it; add one of {}. A time percentage holds for all paths",
                                  fmt::join(keys, ", ")));
    }
    return sweep;
}

} // namespace

void read_variant(Section& section, Equipment& equipment, std::vector<Variant>& variants) {
    const std::size_t faults_before = section.faults().count();
    Variant variant{read_plain_name(section), section.location()};
    variant.time_percent = section.optional_number("time_percent", allowed::time_percent);
    const Sweep sweep = read_change(section, equipment, variant);
    section.each("change", [&](Section& table) {
        if (read_change(table, equipment, variant).knob != nullptr || sweep.knob != nullptr) {
            table.faults().add(table.location(),
                               "a variant with a sweep can have no [[variant.change]]; give one number");
        }
    });
    if (section.faults().count() > faults_before) {
        return;
    }
    if (variant.changes.empty() && !variant.time_percent) {
        section.fault("name", "changes nothing; give relax_db, antenna, power_dbm, power_change_db, system, "
                              "gain_change_db, bandwidth_mhz, add_links, growth_percent or time_percent");
    }
    for (Variant& one : sweep.knob == nullptr ? std::vector{variant} : sweep_of(variant, sweep.steps, *sweep.knob)) {
        if (std::ranges::count(variants, one.name, &Variant::name) > 0) {
            section.fault("name", fmt::format("makes the variant {}, but that name is taken; choose another",
                                              in_quotes(one.name)));
        }
        variants.push_back(std::move(one));
    }
}

} // namespace rikaku
