#pragma once

#include "rikaku/host/runtime/backend.hpp"
#include "rikaku/kernels/pairs/network.hpp"

#include <string>
#include <vector>

namespace rikaku {

/// How one back end's run of a network compares with the double-precision reference.
struct Comparison {
    /// A horizon can jump from one hill to another within float's rounding, so a few pairs may differ by more.
    static constexpr double tolerance_db = 0.05;
    static constexpr double least_share_within = 0.995;

    std::size_t pairs = 0;
    std::size_t within_tolerance = 0;
    double worst_error_db = 0;
    std::size_t scope_mismatches = 0; ///< Pairs that only one of the two takes to be in scope.
    std::size_t above_bound = 0;      ///< Pairs whose interference exceeds the screen's bound.
    std::size_t sum_errors = 0;       ///< Receivers whose sum is not their pairs', or not between floor and margin.

    bool passes() const {
        return pairs > 0 && double(within_tolerance) >= least_share_within * double(pairs) &&
               scope_mismatches + above_bound + sum_errors == 0;
    }
};

/// The interference of every pair in scope, found by trying all of them.
class ReferenceRun {
public:
    ReferenceRun(const NetworkSpec& spec, const Network& network);

    Comparison compare(const Engine& engine) const;

private:
    const NetworkSpec* spec_;
    const Network* network_;
    std::vector<std::vector<std::pair<int, double>>> levels_dbm_; ///< For each victim, by interferer.
};

struct SelftestCase {
    std::string name;
    Comparison comparison;
};

/// How the figures of a whole study compare with the double-precision reference.
struct StudyCheck {
    /// Skipping may add the scenario's tolerance to the error of the pairs themselves.
    static constexpr double tolerance_db = 2 * Comparison::tolerance_db;

    std::string name;
    std::size_t figures = 0;
    std::size_t within_tolerance = 0;
    double worst_error_db = 0;
    std::string fault; ///< Anything else that is wrong; empty if nothing is.

    void add(double found_db, double expected_db);
    bool passes() const {
        return fault.empty() && figures > 0 &&
               double(within_tolerance) >= Comparison::least_share_within * double(figures);
    }
};

/// How fast one device, or the CPU, evaluates P.452 pairs when none is skipped.
struct Speed {
    double pairs_per_second = 0;
    double samples_per_second = 0;
};

struct BackendReport {
    std::string backend;
    std::string hardware;
    std::string unavailable; ///< Why it was not tested; empty if it was.
    std::vector<SelftestCase> cases;
    std::vector<StudyCheck> studies;
    std::vector<DeviceFacts> devices;
    std::vector<std::string> warnings;
    std::string failure; ///< Why the test broke off, such as a kernel fault; empty if it ran to its end.
    Speed speed;         ///< Of the first device.
    Speed cpu_speed;     ///< Of the `cpu` back end, on the same pairs.

    bool passes() const;
};

/// Runs each model and each study over an invented island, on each of the named back ends. It launches every kernel
/// that a study can launch. If only one back end is named and that is not available, it throws MachineError.
std::vector<BackendReport> run_selftest(const std::vector<std::string>& backends);

} // namespace rikaku
