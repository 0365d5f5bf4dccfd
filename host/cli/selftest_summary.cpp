#include "rikaku/host/cli/summary.hpp"
#include "rikaku/host/cli/wording.hpp"

#include <algorithm>

namespace rikaku::cli {

bool all_pass(const std::vector<BackendReport>& reports) {
    return std::ranges::all_of(reports, [](const BackendReport& report) {
        return std::ranges::all_of(report.cases, &Comparison::passes, &SelftestCase::comparison);
    });
}

std::string selftest_text(const std::vector<BackendReport>& reports) {
    std::string text;
    for (const BackendReport& report : reports) {
        text += report.unavailable.empty() ? fmt::format("{} ({})\n", report.backend, report.hardware)
                                           : fmt::format("{}: skipped, {}\n", report.backend, report.unavailable);
        for (const auto& [name, c] : report.cases) {
            text += fmt::format("  {}  {:<15} {} of {} pairs within {} dB, the worst {:.4f} dB\n",
                                c.passes() ? "pass" : "FAIL", name, grouped(c.within_tolerance), grouped(c.pairs),
                                Comparison::tolerance_db, c.worst_error_db);
            if (!c.passes()) {
                text +=
                    fmt::format("        {} wrongly in or out of scope, {} above their bound, {} with a wrong sum\n",
                                c.scope_mismatches, c.above_bound, counted(c.sum_errors, "receiver"));
            }
        }
    }
    return text + (all_pass(reports)
                       ? "Every back end that was tested agrees with the double-precision reference.\n"
                       : "A back end disagrees with the double-precision reference. Do not rely on its results.\n");
}

std::string selftest_json(const std::vector<BackendReport>& reports) {
    Json backends = Json::array();
    for (const BackendReport& report : reports) {
        Json cases = Json::array();
        for (const auto& [name, c] : report.cases) {
            cases.push_back({{"name", name},
                             {"passed", c.passes()},
                             {"pairs", c.pairs},
                             {"within_tolerance", c.within_tolerance},
                             {"worst_error_db", c.worst_error_db},
                             {"scope_mismatches", c.scope_mismatches},
                             {"above_bound", c.above_bound},
                             {"sum_errors", c.sum_errors}});
        }
        backends.push_back({{"backend", report.backend},
                            {"available", report.unavailable.empty()},
                            {"detail", report.hardware + report.unavailable},
                            {"cases", cases}});
    }
    return dump({{"passed", all_pass(reports)}, {"tolerance_db", Comparison::tolerance_db}, {"backends", backends}});
}

} // namespace rikaku::cli
