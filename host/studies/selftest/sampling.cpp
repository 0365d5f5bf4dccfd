#include "rikaku/host/studies/selftest/sampling.hpp"

#include "rikaku/host/studies/maps/ground.hpp"
#include "rikaku/host/studies/sharing/model.hpp"
#include "rikaku/kernels/pairs/reference.hpp"
#include "rikaku/kernels/sharing/arrival.hpp"

#include <fmt/format.h>

namespace rikaku {
namespace {

double devices_on_land(const LoadedScenario& study, const DensityGrid& grid) {
    const GridFrame cells = frame_of_shape(grid.box, 200);
    const MapGround ground(study);
    double area_km2 = 0;
    for (int row = 0; row < cells.rows; ++row) {
        const auto [width_km, height_km] = cells.cell_size_at(cells.place_of(0, row).lat_deg);
        for (int column = 0; column < cells.columns; ++column) {
            const MapGround::Spot spot = ground.at(cells.place_of(column, row));
            area_km2 += spot.is_covered && !spot.is_sea ? width_km * height_km : 0;
        }
    }
    return grid.scale * area_km2;
}

} // namespace

StudyCheck check_sampling(const std::filesystem::path& scenario, StudyOptions options) {
    constexpr int samples = 1024;
    constexpr double mast_m = 10;
    options.overrides.push_back(fmt::format("deployment.0.height_m={}", mast_m));
    CheckedScenario checked = check_scenario(scenario, options.overrides);
    const SharingPlan plan(checked, {});
    const LoadedScenario study(std::move(checked), plan.ends());
    const Network network(study.scenario().network, study.environment(), plan.channels());
    const SharingModel model(plan, study.scenario(), network, 1);
    const Victim& victim = plan.victims().back();
    const Backend backend = open_one_device_for(options);
    const Sampler sampler = backend.engine->open_sampler(model.view(), {});
    const std::vector<SamplingJob> jobs = model.jobs_for({&victim, 0, 0, samples, model.all_bands(), 1e-6, 0.8F});

    StudyCheck check{"sharing"};
    const Receiver& rx = network.receiver(victim.row);
    double devices = 0;
    double power = 0;
    for (const Sample& drawn : sampler(jobs, SamplingOutput::samples).samples) {
        if (drawn.devices != 0) {
            Transmitter tx = device_at(make_site(drawn.place), ground_height_m(study.environment(), drawn.place),
                                       mast_m, model.emitter(victim, 0).carrier);
            const ScannedPath<double> path = reference_path(network.physics(), tx, rx);
            tx.station.pattern = model.spec(0).pattern;
            const Budget<double> budget = pair_budget(network.physics(), tx, rx, path, {});
            check.add(drawn.level_db, model.level_db(victim, 0) + budget.rx_gain_dbi - budget.loss_db);
            devices += drawn.devices;
            power += drawn.devices * from_db(drawn.level_db);
        }
    }
    const std::vector<float> histograms = sampler(jobs, SamplingOutput::histograms).histograms;
    double binned_power = 0;
    for (std::size_t count = 0; count < std::size_t{SamplingJob::replicates} * level::bin_count; ++count) {
        binned_power += histograms[count] * bin_powers()[count % level::bin_count];
    }
    if (!(abs(devices / SamplingJob::replicates / devices_on_land(study, plan.grid(0)) - 1) < 0.15)) {
        check.fault = "the samples' weights do not add up to the devices";
    } else if (!(abs(to_db(binned_power / power)) <= 0.5 / level::bins_per_db)) {
        check.fault = "the histograms do not hold the samples";
    }
    return check;
}

} // namespace rikaku
