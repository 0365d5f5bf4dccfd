#include "rikaku/host/cli/command.hpp"
#include "rikaku/host/cli/progress.hpp"
#include "rikaku/host/studies/selftest/selftest.hpp"
#include "rikaku/host/wording/wording.hpp"

#include <sys/utsname.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <fstream>

namespace rikaku::cli {
namespace {

struct SelftestSummary {
    std::vector<BackendReport> reports;
    int threads = 0;

    bool passes() const { return std::ranges::all_of(reports, &BackendReport::passes); }
    bool broke_off() const { return !std::ranges::all_of(reports, &std::string::empty, &BackendReport::failure); }
};

std::string check_line(bool passes, const std::string& name, std::size_t within, std::size_t all, const char* things,
                       double tolerance_db, double worst_db) {
    return fmt::format("  {}  {:<16} {} of {} {} within {} dB, the worst {:.4f} dB\n", passes ? "pass" : "FAIL", name,
                       grouped(within), grouped(all), things, tolerance_db, worst_db);
}

std::string speed_line(const BackendReport& report, int threads) {
    const auto rate = [](const Speed& speed) { return grouped(std::llround(speed.pairs_per_second)); };
    const std::string cpu =
        fmt::format("{} pairs a second on {}", rate(report.cpu_speed), counted(threads, "CPU thread"));
    return report.backend == "cpu"
               ? fmt::format("  Speed: {}\n", cpu)
               : fmt::format("  Speed: {} pairs a second, which is {:.3g} times the cpu back end's {}\n",
                             rate(report.speed), report.speed.pairs_per_second / report.cpu_speed.pairs_per_second,
                             cpu);
}

std::string backend_text(const BackendReport& report, int threads) {
    if (!report.unavailable.empty()) {
        return fmt::format("{}: skipped, {}\n", report.backend, report.unavailable);
    }
    std::string text = fmt::format("{} ({})\n", report.backend, report.hardware);
    for (const std::string& warning : report.warnings) {
        text += fmt::format("  Note: {}\n", warning);
    }
    for (const auto& [name, c] : report.cases) {
        text += check_line(c.passes(), name, c.within_tolerance, c.pairs, "pairs", Comparison::tolerance_db,
                           c.worst_error_db);
        if (!c.passes()) {
            text += fmt::format("        {} wrongly in or out of scope, {} above their bound, {} with a wrong sum\n",
                                c.scope_mismatches, c.above_bound, counted(c.sum_errors, "receiver"));
        }
    }
    for (const StudyCheck& study : report.studies) {
        text += check_line(study.passes(), study.name, study.within_tolerance, study.figures, "figures",
                           StudyCheck::tolerance_db, study.worst_error_db);
        text += study.fault.empty() ? "" : fmt::format("        {}\n", study.fault);
    }
    return text + (report.failure.empty() ? speed_line(report, threads) : fmt::format("  FAIL  {}\n", report.failure));
}

std::string selftest_text(const SelftestSummary& summary) {
    std::string text;
    for (const BackendReport& report : summary.reports) {
        text += backend_text(report, summary.threads);
    }
    return text + (summary.passes() ? "Every back end that was tested agrees with the double-precision reference.\n"
                                    : "A back end failed. Do not rely on its results, and send the output of rikaku "
                                      "selftest --json with a bug report.\n");
}

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json speed_json(const Speed& speed) {
    return speed.pairs_per_second > 0 ? Json{{"pairs_per_second", std::llround(speed.pairs_per_second)},
                                             {"samples_per_second", std::llround(speed.samples_per_second)}}
                                      : Json();
}

Json backend_json(const BackendReport& report) {
    Json json{{"backend", report.backend},
              {"available", report.unavailable.empty()},
              {"detail", report.hardware + report.unavailable},
              {"failure", text_or_null(report.failure)},
              {"warnings", report.warnings},
              {"devices", Json::array()},
              {"speed", speed_json(report.speed)},
              {"cpu_speed", speed_json(report.cpu_speed)},
              {"cases", Json::array()},
              {"studies", Json::array()}};
    for (const DeviceFacts& device : report.devices) {
        json["devices"].push_back({{"index", device.index},
                                   {"name", device.name},
                                   {"compute_capability", fmt::format("{:.1f}", device.compute_capability / 10.0)},
                                   {"multiprocessors", device.multiprocessors},
                                   {"memory_bytes", device.total_bytes},
                                   {"free_bytes", device.free_bytes}});
    }
    for (const auto& [name, c] : report.cases) {
        json["cases"].push_back({{"name", name},
                                 {"passed", c.passes()},
                                 {"pairs", c.pairs},
                                 {"within_tolerance", c.within_tolerance},
                                 {"worst_error_db", c.worst_error_db},
                                 {"scope_mismatches", c.scope_mismatches},
                                 {"above_bound", c.above_bound},
                                 {"sum_errors", c.sum_errors}});
    }
    for (const StudyCheck& study : report.studies) {
        json["studies"].push_back({{"name", study.name},
                                   {"passed", study.passes()},
                                   {"figures", study.figures},
                                   {"within_tolerance", study.within_tolerance},
                                   {"worst_error_db", study.worst_error_db},
                                   {"fault", text_or_null(study.fault)}});
    }
    return json;
}

Json versions_json() {
    const CudaVersions cuda = cuda_versions();
    const auto version_or_null = [](int version) { return version == 0 ? Json() : Json(cuda_version_text(version)); };
    std::string kernel_module;
    std::getline(std::ifstream("/proc/driver/nvidia/version"), kernel_module);
    utsname system{};
    uname(&system);
    return {{"rikaku", version()},
            {"system", fmt::format("{} {} {}", &system.sysname[0], &system.release[0], &system.machine[0])},
            {"compiler", __VERSION__},
            {"nvcc", version_or_null(cuda.compiler)},
            {"cuda_runtime", version_or_null(cuda.runtime)},
            {"cuda_driver", version_or_null(cuda.driver)},
            {"driver", text_or_null(kernel_module)}};
}

std::string selftest_json(const SelftestSummary& summary) {
    Json backends = Json::array();
    std::ranges::transform(summary.reports, std::back_inserter(backends), backend_json);
    return with_findings({{"passed", summary.passes()},
                          {"tolerance_db", Comparison::tolerance_db},
                          {"study_tolerance_db", StudyCheck::tolerance_db},
                          {"versions", versions_json()},
                          {"cpu", {{"hardware", make_cpu_engine()->hardware()}, {"threads", summary.threads}}},
                          {"backends", backends}});
}

} // namespace

void add_selftest_command(CLI::App& app, Commands& commands) {
    const auto flags = std::make_shared<StudyFlags>();
    CLI::App* const command =
        app.add_subcommand("selftest", "Compare each back end with the double-precision reference, and time it");
    flags->add_machine(*command, "Test only this back end (default: all that are available)");
    command->footer("Example: rikaku selftest --backend cuda");
    const auto run = [=] {
        const std::vector<std::string> backends =
            command->count("--backend") > 0 ? std::vector{flags->study.backend} : backend_names();
        SelftestSummary summary;
        with_threads(flags->study.threads,
                     [&] { summary = {run_selftest(backends), tbb::this_task_arena::max_concurrency()}; });
        print(flags->json ? selftest_json(summary) : selftest_text(summary));
        if (summary.broke_off()) {
            return machine_failed;
        }
        return summary.passes() ? done : negative_verdict;
    };
    commands.push_back({command, run});
}

} // namespace rikaku::cli
