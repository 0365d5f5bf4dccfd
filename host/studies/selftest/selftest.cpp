#include "rikaku/host/studies/selftest/selftest.hpp"

#include "rikaku/host/studies/selftest/speed.hpp"
#include "rikaku/host/studies/selftest/studies.hpp"
#include "rikaku/kernels/base/errors.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rikaku {
namespace {

/// A back end under test, with its report so far.
struct Trial {
    Backend backend;
    BackendReport report;

    /// Does one more step of the test, unless the back end is missing or has failed.
    void attempt(const std::function<void()>& step) {
        try {
            if (backend.engine && report.failure.empty()) {
                step();
            }
        } catch (const MachineError& error) {
            report.failure = error.what();
        }
    }
};

Trial open_trial(const std::string& name, bool may_be_missing) {
    Trial trial{{}, {name}};
    try {
        trial.backend = open_backend(name, {.most = 0});
    } catch (const MachineError& error) {
        if (!may_be_missing) {
            throw;
        }
        trial.report.unavailable = error.what();
        return trial;
    }
    trial.report = {.backend = trial.backend.name,
                    .hardware = trial.backend.engine->hardware(),
                    .warnings = texts_of(trial.backend.warnings)};
    for (const Engine* engine : trial.backend.engines()) {
        if (const std::optional<DeviceFacts> device = engine->device(); device && device->total_bytes > 0) {
            trial.report.devices.push_back(*device);
        }
    }
    return trial;
}

/// Every device takes every pair, so one bad GPU among several is found.
void compare_pairs(const std::filesystem::path& scenario, std::vector<Trial>& trials) {
    const std::vector<std::pair<std::string, std::string>> cases{{"P.452 at 50 %", "propagation.time_percent=50"},
                                                                 {"P.452 at 0.1 %", "propagation.time_percent=0.1"},
                                                                 {"ridge", "propagation.model=ridge"},
                                                                 {"free space", "propagation.model=free-space"}};
    for (const auto& [name, setting] : cases) {
        const LoadedScenario study(check_scenario(scenario, {setting, "map=[]"}));
        const Network network(study.scenario().network, study.environment());
        const ReferenceRun reference(study.scenario().network, network);
        for (Trial& trial : trials) {
            const std::vector<const Engine*> engines = trial.backend.engines();
            for (std::size_t i = 0; i < engines.size(); ++i) {
                const std::string label =
                    engines.size() == 1 ? name : fmt::format("{}, GPU {}", name, trial.report.devices.at(i).index);
                trial.attempt([&] { trial.report.cases.push_back({label, reference.compare(*engines[i])}); });
            }
        }
    }
}

} // namespace

void StudyCheck::add(double found_db, double expected_db) {
    const double error_db = std::isnan(found_db - expected_db) ? infinity : abs(found_db - expected_db);
    ++figures;
    within_tolerance += error_db <= tolerance_db ? 1 : 0;
    worst_error_db = max(worst_error_db, error_db);
}

bool BackendReport::passes() const {
    return failure.empty() && std::ranges::all_of(cases, &Comparison::passes, &SelftestCase::comparison) &&
           std::ranges::all_of(studies, &StudyCheck::passes);
}

std::vector<BackendReport> run_selftest(const std::vector<std::string>& backends) {
    std::vector<Trial> trials;
    trials.reserve(backends.size());
    for (const std::string& name : backends) {
        trials.push_back(open_trial(name, backends.size() > 1));
    }
    const TrialStudies studies;
    compare_pairs(studies.scenario(), trials);
    const Speed cpu_speed = measure_speed(*make_cpu_engine(), studies.study(), studies.siting_map());
    std::vector<BackendReport> reports;
    for (Trial& trial : trials) {
        BackendReport& report = trial.report;
        report.cpu_speed = cpu_speed;
        trial.attempt([&] {
            report.speed = trial.backend.has_devices()
                               ? measure_speed(*trial.backend.engine, studies.study(), studies.siting_map())
                               : cpu_speed;
        });
        trial.attempt([&] {
            trial.backend = {}; // The studies open the devices themselves, and need their memory.
            studies.check_all(report.backend, report.studies);
        });
        reports.push_back(std::move(report));
    }
    return reports;
}

} // namespace rikaku
