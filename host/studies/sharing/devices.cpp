#include "rikaku/host/studies/sharing/devices.hpp"

#include "rikaku/scenarios/text/ranges.hpp"
#include "rikaku/scenarios/text/text.hpp"

namespace rikaku {
namespace {

double km2_per_square_degree(double lat_deg) {
    const auto [width_km, height_km] = GridFrame().cell_size_at(lat_deg);
    return width_km * height_km;
}

double widest_parallel_deg(const Bounds& box) { return clamp(0.0, box.south, box.north); }

double exponential_from(Random& random) { return -log(1 - random.between(0, 1)); }

/// By Box and Muller.
double normal_from(Random& random) {
    const double radius = sqrt(2 * exponential_from(random));
    return radius * std::cos(random.between(0, 2 * pi));
}

double choice_from(const std::vector<Choice>& choices, Random& random) {
    double left = random.between(0, 1);
    return std::find_if(choices.begin(), choices.end() - 1,
                        [&](const Choice& choice) { return (left -= choice.share) < 0; })
        ->value;
}

std::string quoted_cell(const std::string& text) { return '"' + replaced_all(text, "\"", "\"\"") + '"'; }

} // namespace

DeviceLottery::DeviceLottery(const SharingModel& model) : model_(&model), patches_(model.deployment_count()) {
    for (std::size_t deployment = 0; deployment < patches_.size(); ++deployment) {
        const DensityGrid& grid = model.plan().grid(deployment);
        double devices = 0;
        model.plan().densities().for_each_patch(grid, [&](const Bounds& box, float units) {
            devices += grid.scale * units * (box.north - box.south) * (box.east - box.west) *
                       km2_per_square_degree(widest_parallel_deg(box));
            patches_[deployment].boxes.push_back(box);
            patches_[deployment].ends.push_back(devices);
        });
    }
}

double DeviceLottery::mean_count() const {
    double count = 0;
    for (std::size_t deployment = 0; deployment < patches_.size(); ++deployment) {
        const std::vector<double>& ends = patches_[deployment].ends;
        count += ends.empty() ? model_->spec(deployment).activity * double(model_->stations(deployment).size())
                              : ends.back();
    }
    return count;
}

std::vector<DrawnDevice> DeviceLottery::draw(std::int64_t snapshot) const {
    std::vector<DrawnDevice> devices;
    // The sampler's streams branch by the victim's row, which is never negative.
    Random random(Random::branch(Random::branch(model_->seed(), ~std::uint64_t{0}), snapshot));
    for (std::size_t deployment = 0; deployment < patches_.size(); ++deployment) {
        scatter(deployment, random, devices);
        for (const SharingModel::Place& place : model_->stations(deployment)) {
            if (random.between(0, 1) < model_->spec(deployment).activity) {
                devices.push_back(equip(deployment, place, random));
            }
        }
    }
    return devices;
}

/// The gaps between the points of a Poisson process are exponential.
void DeviceLottery::scatter(std::size_t deployment, Random& random, std::vector<DrawnDevice>& devices) const {
    const auto& [boxes, ends] = patches_[deployment];
    const SamplingView& view = model_->view();
    const TerrainView& terrain = view.physics.environment.terrain;
    double mark = exponential_from(random);
    while (!ends.empty() && mark < ends.back()) {
        const Bounds& box = boxes[std::ranges::upper_bound(ends, mark) - ends.begin()];
        const LatLon place{random.between(box.south, box.north), random.between(box.west, box.east)};
        const GridSample<double> ground = sample(terrain.ground, locate(terrain.frame, place));
        if (random.between(0, km2_per_square_degree(widest_parallel_deg(box))) < km2_per_square_degree(place.lat_deg) &&
            (!model_->plan().grid(deployment).covers_all_land() || is_land(ground, view.zones_hide_sea))) {
            devices.push_back(equip(deployment, {make_site(place), ground.height_m}, random));
        }
        mark += exponential_from(random);
    }
}

DrawnDevice DeviceLottery::equip(std::size_t deployment, const SharingModel::Place& place, Random& random) const {
    const DeploymentSpec& spec = model_->spec(deployment);
    const AntennaArray array = spec.array.value_or(AntennaArray());
    // The items of a braced list are evaluated in order.
    return {deployment,
            place,
            random.below(spec.channels.size()),
            choice_from(spec.powers_dbm, random),
            choice_from(spec.heights_m, random),
            random.between(0, 360),
            {random.between(array.beam_azimuth_deg[0], array.beam_azimuth_deg[1]),
             random.between(array.beam_elevation_deg[0], array.beam_elevation_deg[1])},
            normal_from(random),
            normal_from(random)};
}

double device_losses_db(const DeploymentSpec& spec, const DrawnDevice& device, double distance_km,
                        double elevation_deg) {
    const double frequency_ghz = spec.channels[device.channel].frequency_mhz / 1000;
    const bool has_clutter = spec.clutter == ClutterModel::terrestrial && distance_km >= least_clutter_path_km;
    return spec.other_loss_db + spec.height_loss_db(frequency_ghz, device.mast_m) +
           building_entry_db(spec.building, frequency_ghz, elevation_deg, device.building_z) +
           (has_clutter ? terrestrial_clutter_db(frequency_ghz, distance_km, device.clutter_z) : 0);
}

/// A row has no column for losses that depend on the path. So its power is less those of a long, level path.
std::string snapshot_table(const Scenario& scenario, const std::vector<DrawnDevice>& devices) {
    std::string table = "id,tx_lat,tx_lon,tx_height_m,frequency_mhz,system,bandwidth_mhz,polarization,power_dbm,tx_"
                        "antenna,tx_gain_dbi,tx_feeder_db,tx_azimuth_deg,tx_elevation_deg\n";
    std::vector<int> counts(scenario.deployments.size());
    for (const DrawnDevice& device : devices) {
        const DeploymentSpec& spec = scenario.deployments[device.deployment].spec;
        const Emission& channel = spec.channels[device.channel];
        const std::string& system = scenario.system_names[channel.system];
        const LatLon place = device.place.site.place;
        const double elevation_deg =
            spec.array ? clamp(device.beam.elevation_deg - spec.array->downtilt_deg, -90.0, 90.0) : 0;
        const double power_dbm = clamp(device.power_dbm - device_losses_db(spec, device, full_clutter_path_km, 0),
                                       allowed::power.least, allowed::power.greatest);
        table += fmt::format("{}-{},{:.7f},{:.7f},{},{},{},{},unknown,{:.3f},{},{},0,{:.3f},{:.3f}\n",
                             scenario.deployments[device.deployment].name, ++counts[device.deployment], place.lat_deg,
                             unwrap_lon(place.lon_deg, 0), spec.path_mast_m(device.mast_m), channel.frequency_mhz,
                             quoted_cell(system),
                             scenario.catalog.systems.at(system).scalable
                                 ? fmt::to_string(scenario.network.systems[channel.system].channel_mhz)
                                 : "",
                             power_dbm, quoted_cell(scenario.pattern_names[spec.pattern]),
                             scenario.network.patterns[spec.pattern].peak_dbi,
                             unwrap_lon(device.azimuth_deg + device.beam.azimuth_deg, 180), elevation_deg);
    }
    return table;
}

} // namespace rikaku
