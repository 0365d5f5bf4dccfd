#include "rikaku/host/runtime/loaded_scenario.hpp"

#include "rikaku/host/runtime/ground_reader.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/scenarios/text/limits.hpp"
#include "rikaku/scenarios/text/ranges.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <set>

namespace rikaku {
namespace {

std::optional<std::size_t> bytes_in(std::optional<double> gib) {
    return gib ? std::optional(static_cast<std::size_t>(std::ldexp(*gib, 30))) : std::nullopt;
}

std::optional<int> one_zone_of(const TerrainSettings& settings) {
    if (settings.zones == Zones::sea) {
        return cell::sea;
    }
    // Flat ground lies at 0 m, but it stands for land without relief, not for the sea.
    return settings.zones == Zones::inland || settings.ground.empty() ? std::optional(cell::inland) : std::nullopt;
}

/// The rasters of the ground and of its cover, without the masks that lie beside them.
void locate_heights(const TerrainSettings& settings, TerrainSources& sources, Faults& faults) {
    const auto warn = [&](const Finding& warning) { faults.warn(warning); };
    faults.collect([&] {
        sources.ground = RasterSet(settings.ground, settings.entry_of_ground, settings.metres_per_unit);
        std::ranges::for_each(sources.ground.keep_heights(), warn);
        std::ranges::for_each(sources.ground.doubts(), warn);
    });
    sources.clutter_classes = settings.clutter_classes;
    sources.clutter_is_surface = settings.clutter_is_surface;
    faults.collect([&] {
        RasterSet& cover = sources.clutter;
        cover = settings.clutter_is_surface
                    ? RasterSet(settings.clutter, settings.entry_of_clutter, settings.metres_per_unit)
                    : RasterSet(settings.clutter);
        if (settings.clutter_classes.empty()) {
            std::ranges::for_each(cover.keep_heights(), warn);
        } else if (!cover.empty() && cover.rasters().front().nature().is_picture) {
            throw InputError(cover.files().front().string() + ": it has three colour bands, and no class codes");
        }
        std::ranges::for_each(settings.clutter_is_surface ? cover.doubts() : std::vector<Finding>(), warn);
    });
}

/// Places all over a map, each standing for the cells around it.
void add_map_ends(const MapSpec& map, const NetworkSpec& network, std::vector<StudyArea::End>& ends) {
    constexpr double spacing_deg = 0.25;
    constexpr double spacing_km = 40; // More than the diagonal.
    // A separation map's paths all lie inside it.
    const double path_km = map.kind == MapKind::separation ? 0 : network.pairs.max_distance_km;
    const Bounds edges = bounds_of(map.frame);
    const int across = to_int((edges.east - edges.west) / spacing_deg) + 1;
    const int down = to_int((edges.north - edges.south) / spacing_deg) + 1;
    for (int row = 0; row <= down; ++row) {
        for (int column = 0; column <= across; ++column) {
            ends.push_back({{blend(edges.south, edges.north, double(row) / down),
                             blend(edges.west, edges.east, double(column) / across)},
                            path_km + spacing_km});
        }
    }
}

/// Small files that tell how the rasters are to be read, such as their coordinate systems or their masks.
Paths side_files_of(const TerrainSources& terrain) {
    constexpr std::uintmax_t most_bytes = std::uintmax_t{1} << 20U;
    Paths files;
    for (const RasterSet* set : {&terrain.ground, &terrain.clutter, &terrain.zones}) {
        for (const Raster& raster : set->rasters()) {
            std::ranges::copy_if(raster.sources(), std::back_inserter(files), [&](const std::filesystem::path& file) {
                std::error_code ignored;
                return file != raster.file() && file.stem().stem().stem() == raster.file().stem().stem().stem() &&
                       file_size(file, ignored) <= most_bytes;
            });
        }
    }
    return files;
}

bool names_itu_map(const FieldSetting& setting) {
    return setting.rasters.size() == 1 && is_itu_map(setting.rasters.front());
}

Field load_field(const FieldSetting& setting, const RasterSet& rasters, const Scenario& scenario, std::string_view name,
                 const Allowed& allowed, const ItuLayout& layout) {
    if (setting.rasters.empty()) {
        return Field(setting.constant);
    }
    const Quantity quantity{name, float(allowed.least), float(allowed.greatest), Resampling::bilinear,
                            "check its units and its no-data value"};
    return rasters.empty() ? Field(read_itu_map(setting.rasters.front(), layout), area_of(scenario), quantity)
                           : Field(rasters, area_of(scenario), quantity);
}

std::optional<Field> load_if_given(const std::optional<FieldSetting>& setting, const RasterSet& rasters,
                                   const Scenario& scenario, std::string_view name, const Allowed& allowed,
                                   const ItuLayout& layout) {
    return setting ? std::optional(load_field(*setting, rasters, scenario, name, allowed, layout)) : std::nullopt;
}

} // namespace

std::string off_terrain_message(const RasterSet& ground, const std::string& who, LatLon place) {
    const Bounds all = ground.bounds();
    std::string remedy =
        fmt::format("correct its position, or add a raster to terrain.path, which spans latitudes {:.3f} to {:.3f} "
                    "and longitudes {:.3f} to {:.3f}",
                    all.south, all.north, all.west, all.east);
    if (ground.covers({place.lon_deg, place.lat_deg})) {
        remedy = "its latitude and longitude seem to be swapped";
    } else if (const bool by_lon = ground.covers({place.lat_deg, -place.lon_deg});
               by_lon || ground.covers({-place.lat_deg, place.lon_deg})) {
        remedy = fmt::format("its {} seems to have the wrong sign; {}", by_lon ? "longitude" : "latitude", remedy);
    }
    return fmt::format("{} at {}, {} is outside the terrain; {}", who, place.lat_deg, place.lon_deg, remedy);
}

GroundCheck ground_check(const RasterSet& ground) {
    return [&ground](const std::string& who, LatLon place) {
        return ground.empty() || ground.covers(place) ? "" : off_terrain_message(ground, who, place);
    };
}

namespace {

void check_stations_on_terrain(const Scenario& scenario, const RasterSet& ground, Faults& faults) {
    const auto is_off = [&](LatLon place) {
        return !std::isnan(place.lat_deg + place.lon_deg) && !ground.covers(place);
    };
    const GroundCheck check = ground_check(ground);
    for (int row = 0; row < std::ssize(scenario.link_labels); ++row) {
        check_ends(scenario, row, check, faults);
    }
    for (std::size_t i = 0; i < scenario.protected_labels.size(); ++i) {
        const auto& [id, where] = scenario.protected_labels[i];
        if (const LatLon place = scenario.network.protected_stations[i].station.place; is_off(place)) {
            faults.add(where, off_terrain_message(ground, "the protected station " + in_quotes(id), place));
        }
    }
}

} // namespace

std::array<StudyArea::End, 2> ends_of(const LinkSpec& link, const PairSettings& pairs) {
    const double scope_km = pairs.max_distance_km;
    // Most links are clearly shorter than the scope, and need no geodesic. No degree is longer than 112 km.
    const double at_most_km =
        112 * (abs(link.tx.place.lat_deg - link.rx.place.lat_deg) + abs(link.tx.place.lon_deg - link.rx.place.lon_deg));
    const double length_km =
        at_most_km < scope_km ? 0 : geodesic_between(make_site(link.tx.place), make_site(link.rx.place)).distance_km;
    return {{{link.tx.place, max(scope_km, length_km)}, {link.rx.place, max(scope_km, length_km)}}};
}

StudyArea area_of(const Scenario& scenario, std::vector<StudyArea::End> ends) {
    const NetworkSpec& network = scenario.network;
    const double scope_km = network.pairs.max_distance_km;
    ends.reserve(ends.size() + 2 * network.links.size());
    for (const LinkSpec& link : network.links) {
        std::ranges::copy(ends_of(link, network.pairs), std::back_inserter(ends));
    }
    for (const ProtectedSpec& station : network.protected_stations) {
        ends.push_back({station.station.place, scope_km});
    }
    for (const MapRequest& map : scenario.maps) {
        add_map_ends(map.spec, network, ends);
    }
    return StudyArea(std::move(ends));
}

InputFiles CheckedScenario::input_files() const {
    InputFiles files{{"scenario", scenario.file}};
    const auto add = [&](const std::string& role, const Paths& paths) {
        for (const std::filesystem::path& path : paths) {
            files.emplace_back(role, path);
        }
    };
    add("links", scenario.links_file.empty() ? Paths() : Paths{scenario.links_file});
    add("pattern", scenario.pattern_files);
    add("terrain", scenario.terrain.ground);
    add(scenario.terrain.clutter_is_surface ? "surface" : "clutter", scenario.terrain.clutter);
    add("zones", scenario.terrain.zone_rasters);
    add("terrain side file", side_files_of(terrain));
    add("delta_n", scenario.delta_n.rasters);
    add("n0", scenario.n0.rasters);
    add("rain_rate_mm_h", scenario.rain_rate.value_or(FieldSetting{}).rasters);
    add("log_k", scenario.log_k.value_or(FieldSetting{}).rasters);
    add("dn75", scenario.dn75.value_or(FieldSetting{}).rasters);
    add("new links", scenario.new_links_file.empty() ? Paths() : Paths{scenario.new_links_file});
    std::set<std::filesystem::path> added;
    for (const Variant& variant : scenario.variants) {
        std::ranges::transform(variant.changes, std::inserter(added, added.end()), &Change::add_links);
    }
    added.erase(std::filesystem::path());
    add("added links", {added.begin(), added.end()});
    for (const Deployment& deployment : scenario.deployments) {
        add("density", deployment.density_rasters);
        add("stations", deployment.stations_file.empty() ? Paths() : Paths{deployment.stations_file});
    }
    return files;
}

CheckedScenario check_scenario(const std::filesystem::path& file, const std::vector<std::string>& overrides,
                               const ReadOptions& options) {
    Faults faults;
    return check_scenario(read_scenario(file, overrides, faults, options), faults);
}

CheckedScenario check_scenario(Scenario read, Faults& faults) {
    CheckedScenario checked{std::move(read)};
    const Scenario& scenario = checked.scenario;
    const auto locate_field = [&](RasterSet& set, const std::optional<FieldSetting>& setting) {
        faults.collect([&] { set = setting && !names_itu_map(*setting) ? RasterSet(setting->rasters) : RasterSet(); });
    };
    locate_heights(scenario.terrain, checked.terrain, faults);
    faults.collect([&] { checked.terrain.zones = RasterSet(scenario.terrain.zone_rasters); });
    locate_field(checked.delta_n, scenario.delta_n);
    locate_field(checked.n0, scenario.n0);
    locate_field(checked.rain_rate, scenario.rain_rate);
    locate_field(checked.log_k, scenario.log_k);
    locate_field(checked.dn75, scenario.dn75);
    checked.terrain.step_m = scenario.network.propagation.step_m;
    checked.terrain.one_zone = one_zone_of(scenario.terrain);
    if (!checked.terrain.ground.empty()) {
        check_stations_on_terrain(scenario, checked.terrain.ground, faults);
    }
    for (const MapRequest& map : scenario.maps) {
        if (!checked.terrain.ground.empty() && checked.terrain.ground.within(bounds_of(map.spec.frame)).empty()) {
            faults.add(
                map.where,
                fmt::format("the map {} lies wholly outside the terrain; its bounds are [south, west, north, east]",
                            in_quotes(map.name)));
        }
    }
    faults.throw_if_any();
    for (const auto& [key, value] : scenario.default_climate) {
        faults.warn(finding("default_climate", key, value));
    }
    checked.warnings = faults.warnings();
    scenario.name_rows(checked.warnings);
    return checked;
}

void check_output(const CheckedScenario& checked, const std::filesystem::path& output) {
    check_writable(output);
    for (const auto& [role, path] : checked.input_files()) {
        if (std::error_code ignored; std::filesystem::equivalent(path, output, ignored)) {
            throw InputError(
                fmt::format("{}: the output would replace the {} file; choose another path", output.string(), role));
        }
    }
}

void check_table_output(const CheckedScenario& checked, const std::filesystem::path& table,
                        const std::optional<std::filesystem::path>& result) {
    check_output(checked, table);
    if (result && weakly_canonical(absolute(*result)) == weakly_canonical(absolute(table))) {
        throw InputError(table.string() + ": the result and the new link table need a path each; choose another");
    }
}

CheckedScenario check_study(const std::filesystem::path& file, const std::optional<std::filesystem::path>& output,
                            const StudyOptions& options, const std::filesystem::path& new_links, bool replaces) {
    if (output) {
        check_writable(*output);
    }
    GroundReader ground;
    ReadOptions reading{.new_links = new_links, .folder = options.folder, .replaces = replaces};
    if (options.ranks == nullptr && options.terrain_cache.empty()) {
        reading.before_links = [&](const Scenario& scenario) { ground.start(scenario); };
    }
    CheckedScenario checked = check_scenario(file, options.overrides, reading);
    checked.terrain.ground_ahead = ground.finish();
    if (output) {
        check_output(checked, *output);
    }
    options.observer.report(checked.warnings);
    return checked;
}

LoadedScenario::LoadedScenario(CheckedScenario checked, const std::vector<StudyArea::End>& more,
                               const TerrainLoader& load)
    : inputs_(std::move(checked)), area_(area_of(scenario(), more)),
      delta_n_(load_field(scenario().delta_n, inputs_.delta_n, scenario(), "delta_n", allowed::delta_n, itu::delta_n)),
      n0_(load_field(scenario().n0, inputs_.n0, scenario(), "n0", allowed::n0, itu::n0)),
      rain_rate_(load_if_given(scenario().rain_rate, inputs_.rain_rate, scenario(), "rain rate", allowed::rain_rate,
                               itu::rain_rate)),
      log_k_(load_if_given(scenario().log_k, inputs_.log_k, scenario(), "log_k", allowed::log_k, itu::log_k)),
      dn75_(load_if_given(scenario().dn75, inputs_.dn75, scenario(), "dn75", allowed::dn75, itu::dn75)),
      terrain_(load(inputs_.terrain, area_)) {
    Faults faults;
    std::vector<LinkSpec>& links = inputs_.scenario.network.links;
    for (int row = 0; row < std::ssize(links) && faults.count() < limit::faults; ++row) {
        work_out_masts(links[row], [&] { return scenario().location_of(row); }, faults);
    }
    faults.throw_if_any();
}

void LoadedScenario::work_out_masts(RowEdits& edits) const {
    Faults faults;
    for (RowEdit& edit : edits.rows) {
        if (const LinkLabel* const label = edit.text ? &edit.text->label : nullptr;
            label != nullptr && label->source > 0) {
            work_out_masts(
                edit.link, [&] { return Location{scenario().edit_sources[label->source - 1], label->line}; }, faults);
        }
    }
    faults.throw_if_any();
}

void LoadedScenario::work_out_masts(LinkSpec& link, const std::function<Location()>& where, Faults& faults) const {
    for (const auto& [end, station] : {std::pair("transmitter", &link.tx), {"receiver", &link.rx}}) {
        if (!station->altitude_m) {
            continue;
        }
        const double ground_m = ground_height_m(environment(), station->place);
        station->mast_m = *station->altitude_m - ground_m;
        if (!station->is_absent && !allowed::mast.contains(station->mast_m)) {
            faults.add(
                where(),
                fmt::format("the {} is {:g} m above sea level, but the terrain there is {:.1f} m high; correct it, "
                            "give its height above the ground, or use finer terrain",
                            end, *station->altitude_m, ground_m));
        }
    }
}

std::vector<double> LoadedScenario::ground_heights_m() const {
    const Environment ground = environment();
    std::vector<double> heights_m;
    for (const LinkSpec& link : scenario().network.links) {
        heights_m.insert(heights_m.end(),
                         {ground_height_m(ground, link.tx.place), ground_height_m(ground, link.rx.place)});
    }
    return heights_m;
}

void LoadedScenario::spare_terrain(const std::vector<double>& ground_heights_m) {
    NetworkSpec& network = inputs_.scenario.network;
    for (std::size_t row = 0; row < network.links.size(); ++row) {
        network.links[row].tx.ground_m = ground_heights_m[2 * row];
        network.links[row].rx.ground_m = ground_heights_m[2 * row + 1];
    }
}

EngineOptions engine_options_of(const Scenario& scenario, const StudyOptions& options) {
    const PairSettings& pairs = scenario.network.pairs;
    EngineOptions engine{{options.exhaustive, pairs.tolerance_db, pairs.margin_cap_db}};
    engine.batch_bytes = bytes_in(options.memory_gib);
    return engine;
}

Backend open_backend_for(const StudyOptions& options) {
    const bool is_spread = options.ranks != nullptr;
    Backend backend = open_backend(options.backend, {options.devices,
                                                     is_spread ? options.ranks->on_node() : Ranks::Place{},
                                                     {0, bytes_in(options.terrain_memory_gib), is_spread}});
    options.observer.report(backend.warnings);
    return backend;
}

Backend open_one_device_for(StudyOptions options) {
    options.devices = 1;
    return open_backend_for(options);
}

} // namespace rikaku
