#include "rikaku/scenarios/readers/settings_reader.hpp"

#include "rikaku/gis/archive.hpp"
#include "rikaku/gis/raster_names.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "rikaku/scenarios/text/text_file.hpp"

#include <glob.h>

#include <algorithm>

namespace rikaku {
namespace {

namespace fs = std::filesystem;

/// Of a folder's zip files, only SRTM's and GSI's count; others may be anything. A damaged one that is named as theirs
/// are is kept, to be refused by name.
bool is_folders_raster(const fs::path& file) {
    if (!has_ending(file.string(), ".zip")) {
        return is_raster_name(file.string());
    }
    try {
        const Archive archive(file);
        return std::ranges::any_of(archive.members(), [](const std::string& name) {
            return has_ending(name, ".hgt") || has_gsi_name(name, ".xml") || has_gsi_name(name, ".zip");
        });
    } catch (const InputError&) {
        return has_ending(file.string(), ".hgt.zip") || has_gsi_name(file.string(), ".zip");
    }
}

Paths matching(const fs::path& folder, const std::string& pattern) {
    std::string escaped;
    for (const char c : folder.string()) {
        escaped += std::string_view("*?[\\").find(c) == std::string_view::npos ? std::string{c} : std::string{'\\', c};
    }
    glob_t found{};
    glob((fs::path(escaped) / pattern).c_str(), 0, nullptr, &found); // NOLINT(concurrency-mt-unsafe): no ~ is expanded.
    Paths files(found.gl_pathv, found.gl_pathv + found.gl_pathc);
    globfree(&found);
    return files;
}

/// The files that a name stands for: itself, a folder's rasters or a pattern's matches, in name order.
Paths expanded(const fs::path& folder, const std::string& name) {
    const fs::path path = folder / name;
    std::error_code ignored;
    Paths files;
    if (fs::is_directory(path, ignored)) {
        files = matching(path, "*");
        std::erase_if(files, [](const fs::path& file) { return !is_folders_raster(file); });
    } else {
        files = fs::exists(path, ignored) ? Paths{path} : matching(folder, name);
    }
    std::ranges::sort(files);
    return files;
}

std::map<int, double> read_clutter_classes(Section& section) {
    const std::string key = "clutter_classes";
    std::map<int, double> heights_m;
    if (section.holds_table(key)) {
        section.table(key, [&](Section& table) {
            for (const std::string& name : table.keys()) {
                const double code = parse_number(name).value_or(-1);
                const double height_m = table.number(name, {0, 1000, "m"});
                if (code < 0 || code > 65535 || code != floor(code)) {
                    table.fault(name, "does not name a class code; a code is a whole number from 0 to 65535");
                } else {
                    heights_m[to_int(code)] = height_m;
                }
            }
        });
    } else if (const std::string name = squeezed(section.text(key)); name == "worldcover" || name == "esaworldcover") {
        // ESA WorldCover's classes, with the heights that ITU-R P.1812 gives trees (15 m) and suburbs (10 m).
        heights_m = {{10, 15}, {20, 0}, {30, 0}, {40, 0},  {50, 10}, {60, 0},
                     {70, 0},  {80, 0}, {90, 0}, {95, 15}, {100, 0}};
    }
    if (heights_m.empty()) {
        section.fault(key, R"(must be "worldcover", or a table of codes and metres such as { 41 = 15, 82 = 2 })");
    }
    return heights_m;
}

void read_cover(Section& section, Scenario& scenario) {
    TerrainSettings& terrain = scenario.terrain;
    const bool has_clutter = section.has("clutter");
    terrain.clutter_is_surface = section.has("surface");
    if (has_clutter && terrain.clutter_is_surface) {
        section.fault("surface", "cannot be given together with clutter; keep one");
    }
    terrain.clutter = read_rasters(section, terrain.clutter_is_surface ? "surface" : "clutter", scenario.folder, "",
                                   &terrain.entry_of_clutter);
    if (section.has("clutter_classes")) {
        terrain.clutter_classes = read_clutter_classes(section);
        if (!has_clutter) {
            section.fault("clutter_classes", "needs a raster of class codes; give it as clutter");
        }
    }
}

void read_terrain(Section& section, Scenario& scenario) {
    const fs::path folder = scenario.folder;
    TerrainSettings& terrain = scenario.terrain;
    if (!section.has("path")) {
        section.fault("path", "is missing; name the elevation raster, or write \"flat\" for none");
    } else if (!section.holds_word("path", "flat")) {
        terrain.ground = read_rasters(section, "path", folder, "", &terrain.entry_of_ground);
    }
    if (section.has("height_unit")) {
        terrain.metres_per_unit =
            std::array{1.0, 0.3048, 0.1, 0.01}[section.choice("height_unit", {"m", "ft", "dm", "cm"}, 0)];
    }
    scenario.network.propagation.step_m =
        section.number("step_m", {1, 10000, "m"}, scenario.network.propagation.step_m);
    if (section.holds_word("zones", "inland")) {
        terrain.zones = Zones::inland;
    } else if (section.holds_word("zones", "sea")) {
        terrain.zones = Zones::sea;
    } else if (!section.has("zones") || section.holds_word("zones", "auto")) {
        section.replace("zones", {"auto"});
    } else {
        terrain.zone_rasters =
            read_rasters(section, "zones", folder, ", and the other choices are auto, inland and sea");
    }
    read_cover(section, scenario);
}

FieldSetting read_field(Section& section, const std::string& key, const Allowed& allowed, double fallback,
                        const fs::path& folder) {
    if (section.has(key) && !section.holds_number(key)) {
        return {fallback, read_rasters(section, key, folder, ", and a number takes no quotes")};
    }
    return {section.number(key, allowed, fallback), {}};
}

void read_climate(Section& section, Scenario& scenario) {
    const ModelFacts facts = facts_of(scenario.network.propagation.model);
    const auto with_default = [&](const char* key, const Allowed& allowed, double fallback, bool matters) {
        if (matters && !section.has(key)) {
            scenario.default_climate.emplace_back(key, fallback);
        }
        return read_field(section, key, allowed, fallback, scenario.folder);
    };
    const auto if_given = [&](const char* key, const Allowed& allowed) {
        return section.has(key) ? std::optional(read_field(section, key, allowed, 0, scenario.folder)) : std::nullopt;
    };
    scenario.delta_n = with_default("delta_n", allowed::delta_n, 45, facts.reads_terrain());
    scenario.n0 = with_default("n0", allowed::n0, 325, facts.depends_on_time());
    scenario.rain_rate = if_given("rain_rate_mm_h", allowed::rain_rate);
    scenario.log_k = if_given("log_k", allowed::log_k);
    scenario.dn75 = if_given("dn75", allowed::dn75);
    if (scenario.log_k.has_value() != scenario.dn75.has_value()) {
        section.fault(scenario.log_k ? "dn75" : "log_k", "is missing; multipath fading needs both log_k and dn75");
    }
}

void read_propagation(Section& section, Scenario& scenario) {
    PropagationSettings& settings = scenario.network.propagation;
    Air& air = settings.air;
    settings.model = Model(section.choice("model", model_names(), int(settings.model)));
    settings.time_percent = section.number("time_percent", allowed::time_percent, settings.time_percent);
    read_climate(section, scenario);
    scenario.network.charges_diffraction =
        section.has("wanted_diffraction") && section.boolean("wanted_diffraction", false);
    air.temperature_c = section.number("temperature_c", allowed::temperature, air.temperature_c);
    air.dry_pressure_hpa = section.number("dry_pressure_hpa", allowed::pressure, air.dry_pressure_hpa);
    air.water_vapour_g_m3 = section.number("water_vapour_g_m3", allowed::vapour, air.water_vapour_g_m3);
    settings.gas = section.boolean("gas", settings.gas);
    settings.own.for_each([&]<class Value>(Model /*model*/, const ModelSetting& setting, Value& value) {
        const Allowed range{setting.least, setting.greatest, setting.unit};
        if constexpr (std::is_integral_v<Value>) {
            value = section.whole_number(setting.key, range, value);
        } else {
            value = section.number(setting.key, range, value);
        }
    });
}

void read_pairs(Section& section, PairSettings& pairs) {
    pairs.max_distance_km = section.number("max_distance_km", allowed::path_length, pairs.max_distance_km);
    pairs.max_offset_mhz = section.optional_number("max_offset_mhz", {0, allowed::frequency.greatest, "MHz"});
    pairs.same_site_m = section.number("same_site_m", {0, 100000, "m"}, pairs.same_site_m);
    pairs.xpd_db = section.number("xpd_db", {0, 100, "dB"}, pairs.xpd_db);
    pairs.sums_polarizations = section.choice("polarization_sum", {"greater", "power"}, 0) == 1;
    pairs.tolerance_db = section.number("tolerance_db", {0, 10, "dB"}, pairs.tolerance_db);
    pairs.margin_cap_db = section.number("margin_cap_db", {0, 1000, "dB"}, pairs.margin_cap_db);
    if (pairs.same_site_m >= 1000 * pairs.max_distance_km) {
        section.fault("same_site_m", "must be less than max_distance_km");
    }
}

} // namespace

Paths read_rasters(Section& section, const std::string& key, const fs::path& folder, std::string_view otherwise,
                   std::vector<int>* entry_of_file) {
    Paths all;
    std::vector<std::string> resolved;
    for (std::string name : section.texts(key)) {
        name = expanded(folder, name).empty() ? path_in({}, name).string() : name;
        const Paths files = expanded(folder, name);
        if (files.size() > limit::rasters) {
            section.fault(key, fmt::format("finds {} files, and the limit is {}; join them with gdalbuildvrt",
                                           files.size(), limit::rasters));
            continue;
        }
        if (files.empty()) {
            section.fault(key, fmt::format("finds no raster file at {}; paths are relative to the scenario{}",
                                           (folder / name).string(), otherwise));
        }
        all.insert(all.end(), files.begin(), files.end());
        if (entry_of_file != nullptr) {
            entry_of_file->resize(all.size(), static_cast<int>(resolved.size()));
        }
        resolved.push_back(fs::absolute(folder / name).string());
    }
    if (!resolved.empty()) {
        section.replace(key, resolved);
    }
    return all;
}

void read_settings(Section& document, Scenario& scenario) {
    document.table("terrain", [&](Section& section) { read_terrain(section, scenario); });
    document.table("propagation", [&](Section& section) { read_propagation(section, scenario); });
    document.table("pairs", [&](Section& section) { read_pairs(section, scenario.network.pairs); });
    document.each("channel_plan",
                  [&](Section& section) { scenario.channel_plans.push_back(read_channel_plan(section)); });
}

} // namespace rikaku
