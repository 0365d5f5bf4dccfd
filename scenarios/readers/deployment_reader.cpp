#include "rikaku/scenarios/readers/deployment_reader.hpp"

#include "rikaku/scenarios/readers/map_reader.hpp"
#include "rikaku/scenarios/readers/settings_reader.hpp"
#include "rikaku/scenarios/readers/station_reader.hpp"
#include "rikaku/scenarios/tables/link_columns.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "rikaku/scenarios/text/text_file.hpp"

#include <numeric>

namespace rikaku {
namespace {

constexpr Allowed densities{0, 1e9, "for each km2"};
constexpr Allowed time_shares{1e-5, 90, "percent"};

/// A number, or { values = [...], shares = [...] }.
std::vector<Choice> read_choices(Section& section, const std::string& key, const Allowed& allowed) {
    constexpr std::size_t most_choices = 64;
    if (section.holds_list(key)) {
        section.fault(key, "needs a share for each value; write { values = [...], shares = [...] }");
        return {};
    }
    if (!section.holds_table(key)) {
        return {{section.number(key, allowed)}};
    }
    std::vector<Choice> choices;
    section.table(key, [&](Section& table) {
        table.require("values");
        table.require("shares");
        const std::vector<double> values = table.numbers("values", allowed);
        const std::vector<double> shares = table.numbers("shares", {0, 1, ""});
        const double sum = std::reduce(shares.begin(), shares.end());
        if (values.empty() || shares.empty()) {
            return;
        }
        if (values.size() != shares.size()) {
            table.fault("shares", fmt::format("has {} entries for {} values; give one share for each", shares.size(),
                                              values.size()));
        } else if (values.size() > most_choices) {
            table.fault("values", fmt::format("has more than {} entries; merge some", most_choices));
        } else if (abs(sum - 1) > 1.001e-3) {
            table.fault("shares", fmt::format("add up to {:.6g}; they must add up to 1", sum));
        } else {
            std::ranges::transform(values, shares, std::back_inserter(choices),
                                   [&](double value, double share) { return Choice{value, share / sum}; });
            std::erase_if(choices, [](const Choice& choice) { return choice.share == 0; });
        }
    });
    return choices;
}

void read_station_table(const Scenario& scenario, Deployment& deployment, Faults& faults) {
    const std::size_t faults_before = faults.count();
    TableReader table(deployment.stations_file, {"id", "lat", "lon", "tx_lat", "tx_lon"}, faults,
                      {.code_page = scenario.table_format.code_page});
    const PlaceColumns place(table, table.named_column("tx_lat") && !table.named_column("lat") ? "tx_" : "",
                             scenario.datum);
    table.named_column("id");
    while (table.next_row()) {
        deployment.spec.stations.push_back(place.read());
        deployment.station_lines.push_back(table.line());
    }
    if (deployment.spec.stations.empty() && faults.count() == faults_before) {
        faults.add({deployment.stations_file.string()}, "it lists no station; give a row with lat and lon for each");
    }
    warn_of_unused(table.unused_columns(), deployment.stations_file, faults);
}

void read_known_stations(Section& section, const Scenario& scenario, Deployment& deployment) {
    for (const char* key : {"density", "density_factor"}) {
        if (section.has(key)) {
            section.fault(key, "cannot be given together with stations; keep one, or make two deployments");
        }
    }
    const std::string name = section.text("stations");
    deployment.stations_file = path_in(scenario.folder, name);
    if (std::error_code ignored; std::filesystem::is_regular_file(deployment.stations_file, ignored)) {
        section.faults().collect([&] { read_station_table(scenario, deployment, section.faults()); });
        section.replace("stations", {std::filesystem::absolute(deployment.stations_file).string()});
    } else if (!name.empty()) {
        section.fault("stations", fmt::format("finds no file at {}; paths are relative to the scenario",
                                              deployment.stations_file.string()));
    }
}

void read_places(Section& section, const Scenario& scenario, Deployment& deployment) {
    DeploymentSpec& spec = deployment.spec;
    if (section.has("bounds")) {
        spec.bounds = read_bounds(section);
    }
    if (section.has("stations")) {
        read_known_stations(section, scenario, deployment);
        return;
    }
    spec.density_factor = section.number("density_factor", densities, 1);
    if (section.holds_number("density")) {
        spec.density_factor *= section.number("density", densities);
    } else if (section.has("density")) {
        deployment.density_rasters = read_rasters(section, "density", scenario.folder);
    } else {
        section.fault("density",
                      "is missing; give a raster or a number of devices for each km2, or a table of stations");
    }
}

void check_frequencies(Section& section, const std::string& key, const DeploymentSpec& spec, const Allowed& valid) {
    const auto outside = std::ranges::find_if(
        spec.channels, [&](const Emission& channel) { return !valid.contains(channel.frequency_mhz); });
    if (outside != spec.channels.end()) {
        section.fault(key, fmt::format("is defined from {}, and the deployment has a channel at {:g} MHz",
                                       valid.describe(), outside->frequency_mhz));
    }
}

void read_losses(Section& section, DeploymentSpec& spec) {
    spec.building = Building(section.choice("building", {building_names.begin(), building_names.end()}, 0));
    spec.clutter =
        ClutterModel(section.choice("clutter_loss", {clutter_model_names.begin(), clutter_model_names.end()}, 0));
    spec.other_loss_db = section.number("other_loss_db", allowed::loss, 0);
    if (spec.building != Building::none) {
        check_frequencies(section, "building", spec, {80, 100000, "MHz"});
    }
    if (spec.clutter == ClutterModel::terrestrial) {
        check_frequencies(section, "clutter_loss", spec, {500, 67000, "MHz"});
    } else if (spec.clutter == ClutterModel::height_gain) {
        check_frequencies(section, "clutter_loss", spec, {30, 3000, "MHz"});
        section.require("clutter_type");
        const int type = section.choice("clutter_type", {clutter_type_names.begin(), clutter_type_names.end()}, 0);
        spec.surroundings = {ClutterType(type),
                             section.number("clutter_height_m", {0.1, 200, "m"}, usual_clutter_heights_m.at(type)),
                             section.number("street_width_m", {1, 1000, "m"}, spec.surroundings.street_width_m)};
    }
}

void read_deployment(Section& section, Scenario& scenario, Equipment& equipment) {
    Deployment deployment{read_plain_name(section), section.location()};
    if (!deployment.name.empty() && std::ranges::count(scenario.deployments, deployment.name, &Deployment::name) > 0) {
        section.fault("name", "is already taken; choose another");
    }
    DeploymentSpec& spec = deployment.spec;
    read_places(section, scenario, deployment);
    spec.activity = section.number("activity", {0, 1, "of the time"}, 1);
    const std::vector<double> frequencies_mhz = read_frequencies(section);
    const int system = read_system_name(section, equipment).value_or(0);
    std::ranges::transform(frequencies_mhz, std::back_inserter(spec.channels),
                           [&](double mhz) { return Emission{mhz, system}; });
    spec.powers_dbm = read_choices(section, "power_dbm", allowed::power);
    spec.heights_m = read_choices(section, "height_m", allowed::mast);
    const std::size_t faults_before = section.faults().count();
    spec.pattern = read_station_antenna(section, equipment, frequencies_mhz.empty() ? unread : frequencies_mhz.front());
    if (section.faults().count() == faults_before) {
        spec.array = scenario.catalog.antennas.at(scenario.pattern_names[spec.pattern]).array;
    }
    read_losses(section, spec);
    if (!scenario.terrain.clutter.empty() && spec.clutter != ClutterModel::none) {
        section.faults().warn(section.location("clutter_loss"), finding("clutter_twice"));
    }
    scenario.deployments.push_back(std::move(deployment));
}

void read_source_maps(Section& section, Scenario& scenario) {
    constexpr double most_cells = 1e6;
    SharingSettings& sharing = scenario.sharing;
    sharing.cell_arcsec = section.optional_number("cell_arcsec", {0.1, 3600, "arc seconds"});
    const bool names_none = !section.has("stations") || section.holds_empty_list("stations");
    for (const int row : names_none ? std::vector<int>() : read_receiver_rows(section, "stations", scenario)) {
        const std::string name = "sources-" + plain_name(scenario.receiver_id(row));
        if (std::ranges::count(scenario.maps, name, &MapRequest::name) +
                std::ranges::count(sharing.maps, name, &SourceMapRequest::name) >
            0) {
            section.fault("stations", fmt::format("makes the map {}, but that name is taken", in_quotes(name)));
        }
        sharing.maps.push_back({name, row});
        const Bounds box =
            bounds_around(scenario.network.receiver_of(row).place, scenario.network.pairs.max_distance_km);
        const double cell_arcsec = sharing.cell_arcsec.value_or(infinity);
        if (const double cells = (box.north - box.south) * (box.east - box.west) * square(3600 / cell_arcsec);
            cells > most_cells) {
            section.fault(
                "cell_arcsec",
                fmt::format("makes a map of more than a million cells; {:g} would fit, or lower pairs.max_distance_km",
                            cell_arcsec_for_share(cell_arcsec, most_cells / cells)));
            return;
        }
    }
}

void read_sharing_settings(Section& section, Scenario& scenario) {
    SharingSettings& sharing = scenario.sharing;
    const SharingCriterion usual;
    section.set_default("criteria", toml::array{toml::table{{"i_n_db", usual.i_n_db}, {"percent", usual.percent}}});
    const std::size_t faults_before = section.faults().count();
    section.each("criteria", [&](Section& table) {
        sharing.criteria.push_back({table.number("i_n_db", {-60, 100, "dB"}), table.number("percent", time_shares)});
    });
    if (sharing.criteria.empty() && section.faults().count() == faults_before) {
        section.fault("criteria", "is empty, so nothing could fail; give one such as { i_n_db = -10, percent = 20 }");
    }
    sharing.level_percent = section.number("level_percent", time_shares, sharing.level_percent);
    sharing.tolerance_db = section.number("tolerance_db", {0.02, 10, "dB"}, sharing.tolerance_db);
    sharing.seed = section.whole_number("seed", {0, 1e9, ""}, int(sharing.seed));
    read_source_maps(section, scenario);
}

} // namespace

void read_sharing(Section& document, Scenario& scenario, Equipment& equipment) {
    document.each("deployment", [&](Section& section) { read_deployment(section, scenario, equipment); });
    if (document.has("sharing") || !scenario.deployments.empty()) {
        document.table("sharing", [&](Section& section) { read_sharing_settings(section, scenario); });
    }
}

} // namespace rikaku
