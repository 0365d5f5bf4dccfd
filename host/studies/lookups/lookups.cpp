#include "rikaku/host/studies/lookups/lookups.hpp"

#include "rikaku/host/runtime/terrain_cache.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/readers/equipment.hpp"
#include "rikaku/scenarios/text/ranges.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <tbb/parallel_for.h>

namespace rikaku {
namespace {

void require_within(const std::string& where, std::string_view name, double value, const Allowed& allowed) {
    if (!allowed.contains(value)) {
        throw InputError(
            fmt::format("{}{} {} is out of range; it must be from {}", where, name, value, allowed.describe()));
    }
}

LinkSpec link_of(const PathQuery& path, std::size_t index, const RasterSet& ground) {
    const std::string where = fmt::format("path {}: ", index);
    for (const auto& [end, place, height_m] :
         {std::tuple(std::string("tx"), path.tx, path.tx_height_m), {"rx", path.rx, path.rx_height_m}}) {
        require_within(where, end + "_lat", place.lat_deg, allowed::latitude);
        require_within(where, end + "_lon", place.lon_deg, allowed::longitude);
        require_within(where, end + "_height_m", height_m, allowed::mast);
        if (!ground.empty() && !ground.covers(place)) {
            throw InputError(
                fmt::format("{}{} at {}, {} is outside the terrain", where, end, place.lat_deg, place.lon_deg));
        }
    }
    require_within(where, "frequency_mhz", path.frequency_mhz, allowed::frequency);
    require_within(where, "gains_dbi", path.gains_dbi, allowed::curve_gain);
    require_within(where, "the length", geodesic_between(make_site(path.tx), make_site(path.rx)).distance_km,
                   allowed::path_length);
    return {{path.tx, path.tx_height_m}, {path.rx, path.rx_height_m}, {path.frequency_mhz, 0, path.polarization}};
}

std::vector<double> losses_over(const LoadedScenario& study, const Engine& engine,
                                const std::vector<PathQuery>& queries, const Observer& observer) {
    constexpr std::size_t paths_per_lot = 16'384;
    const NetworkSpec& spec = study.scenario().network;
    const PropagationSettings& settings = spec.propagation;
    std::vector<double> losses_db(queries.size());
    std::size_t over_gaps = 0;
    const std::shared_ptr<const void> terrain_on_device = engine.keep_terrain(study.terrain().view());
    observer.begin("Paths", queries.size());
    for (std::size_t first = 0; first < queries.size(); first += paths_per_lot) {
        std::vector<PairPath> paths(min(paths_per_lot, queries.size() - first));
        std::vector<Carrier> carriers;
        std::map<double, int> carrier_of;
        for (std::size_t i = first; i < first + paths.size(); ++i) {
            if (carrier_of.try_emplace(queries[i].frequency_mhz, carriers.size()).second) {
                carriers.push_back(make_carrier(queries[i].frequency_mhz / 1000, settings.air, settings.gas));
            }
        }
        const Physics physics{study.environment(),           settings.propagation(), settings.step_m, 0,
                              allowed::path_length.greatest, span_of(carriers)};
        tbb::parallel_for(std::size_t{0}, paths.size(), [&](std::size_t i) {
            const LinkSpec& link = spec.links[first + i];
            const Transmitter tx{place_station(physics.environment, link.tx, link.emission.polarization, 0), 0,
                                 carrier_of.at(link.emission.frequency_mhz)};
            paths[i] =
                plan_path(physics, tx, {place_station(physics.environment, link.rx, link.emission.polarization, 1)});
        });
        const std::vector<PathResult> found = engine.evaluate(physics, paths);
        for (std::size_t i = 0; i < found.size(); ++i) {
            losses_db[first + i] = total_loss_db(settings.model, found[i].loss, float(queries[first + i].gains_dbi));
            over_gaps += (found[i].shape.zones.kinds & cell::gap_bits) != 0 ? 1 : 0;
        }
        observer.advance(paths.size());
    }
    if (over_gaps > 0) {
        observer.report(finding("terrain_gap.paths", over_gaps));
    }
    return losses_db;
}

/// Finds systems and antennas by name, as a scenario's stations do.
struct Shelf {
    Scenario scenario;
    Faults faults;
    Equipment equipment{scenario, faults};

    explicit Shelf(const std::filesystem::path& file)
        : scenario{.file = file, .catalog = read_catalog(file), .folder = file.parent_path()} {}

    int index_of(const Lookup& lookup, const std::string& name) const {
        faults.throw_if_any();
        if (!lookup.problem.empty()) {
            throw InputError(in_quotes(name) + " " + lookup.problem);
        }
        return lookup.index;
    }
};

} // namespace

std::vector<double> path_losses_db(const std::filesystem::path& scenario, const std::vector<PathQuery>& paths,
                                   const StudyOptions& options) {
    std::vector<double> losses_db;
    with_threads(options.threads, [&] {
        CheckedScenario checked =
            check_scenario(scenario, options.overrides, {.folder = options.folder, .needs_stations = false});
        options.observer.report(checked.warnings);
        checked.scenario.maps.clear();
        checked.scenario.network.protected_stations.clear();
        std::vector<LinkSpec>& links = checked.scenario.network.links;
        links.clear();
        for (const PathQuery& path : paths) {
            links.push_back(link_of(path, links.size(), checked.terrain.ground));
        }
        if (!paths.empty()) {
            const Backend backend = open_one_device_for(options);
            losses_db =
                losses_over(load_study(std::move(checked), {}, options), *backend.engine, paths, options.observer);
        }
    });
    return losses_db;
}

std::vector<double> antenna_gains_dbi(const std::string& antenna, std::optional<double> peak_dbi,
                                      const std::vector<double>& angles_deg, const std::filesystem::path& scenario,
                                      std::optional<double> frequency_mhz) {
    require_within("", "frequency_mhz", frequency_mhz.value_or(usual_frequency_mhz), allowed::frequency);
    Shelf shelf(scenario);
    shelf.index_of(shelf.equipment.pattern(antenna, std::nullopt), antenna);
    peak_dbi = peak_dbi ? peak_dbi : shelf.equipment.own_gain_dbi(antenna);
    if (!peak_dbi) {
        throw InputError(in_quotes(antenna) + " has no gain of its own; give peak_dbi");
    }
    require_within("", "peak_dbi", *peak_dbi, allowed::gain);
    const int index = shelf.index_of(
        shelf.equipment.pattern(antenna, peak_dbi, frequency_mhz.value_or(usual_frequency_mhz)), antenna);
    const Pattern& pattern = shelf.scenario.network.patterns[index];
    const std::vector<PatternPiece>& up = pattern.sides[Sides::up];
    const double cap_dbi = up.empty() ? *peak_dbi : min(*peak_dbi, up.front().gain_dbi(0.0));
    const std::array<Pattern, 2> sides{Pattern{cap_dbi, pattern.has_sides() ? pattern.sides[Sides::right] : pattern.co},
                                       Pattern{cap_dbi, pattern.has_sides() ? pattern.sides[Sides::left] : pattern.co}};
    std::vector<double> gains_dbi;
    for (const double given_deg : angles_deg) {
        require_within("", "angle_deg", given_deg, allowed::bearing);
        const double angle_deg = unwrap_lon(given_deg, 0);
        gains_dbi.push_back(sides[angle_deg < 0 ? 1 : 0].gain_dbi(abs(angle_deg)));
    }
    return gains_dbi;
}

std::vector<double> irfs_db(const NamedSystem& wanted, const NamedSystem& unwanted,
                            const std::vector<double>& offsets_mhz, const std::filesystem::path& scenario) {
    Shelf shelf(scenario);
    const auto index_of = [&](const NamedSystem& system) {
        require_within("", "the bandwidth", system.bandwidth_mhz.value_or(1), allowed::bandwidth);
        return shelf.index_of(shelf.equipment.system(system.name, system.bandwidth_mhz), system.name);
    };
    const int victim = index_of(wanted);
    const int interferer = index_of(unwanted);
    std::vector<RadioSystem>& systems = shelf.scenario.network.systems;
    shelf.scenario.catalog.connect(systems, shelf.scenario.system_names);
    std::vector<double> values_db;
    for (const double offset_mhz : offsets_mhz) {
        require_within("", "offset_mhz", offset_mhz,
                       {-allowed::frequency.greatest, allowed::frequency.greatest, "MHz"});
        values_db.push_back(irf_db(systems, victim, interferer, offset_mhz));
    }
    return values_db;
}

} // namespace rikaku
