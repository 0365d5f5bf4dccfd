#pragma once

#include "rikaku/host/runtime/loaded_scenario.hpp"
#include "rikaku/host/runtime/scratch_folder.hpp"
#include "rikaku/host/studies/selftest/selftest.hpp"

namespace rikaku {

/// An invented island with a map of each kind, on which every study is run as a user would run it. Each result is held
/// against the double-precision reference.
class TrialStudies {
public:
    TrialStudies();

    const std::filesystem::path& scenario() const { return scenario_; }
    const LoadedScenario& study() const { return study_; }
    const MapSpec& siting_map() const { return study_.scenario().maps.at(1).spec; }

    /// Appends one check after another, so those that were finished stay if a device fails.
    void check_all(const std::string& backend, std::vector<StudyCheck>& checks) const;

private:
    /// Whether a margin is right, as far as a study must know it: up to the cap.
    void add_margin(StudyCheck& check, double found_db, double expected_db) const;
    StudyCheck compare_receivers(std::string name, const RunResult& result,
                                 const std::vector<double>& expected_db) const;
    std::vector<double> margins_when_relaxed_db(double relax_db) const;

    void check_run(const StudyOptions& options, std::vector<StudyCheck>& checks) const;
    void check_other_models(StudyOptions options, std::vector<StudyCheck>& checks) const;
    StudyCheck check_map(const std::filesystem::path& result, const MapRequest& map) const;
    StudyCheck check_streamed_terrain(StudyOptions options) const;
    StudyCheck check_whatif(const StudyOptions& options) const;
    StudyCheck check_couplings(const StudyOptions& options) const;
    StudyCheck check_replan(const StudyOptions& options) const;
    StudyCheck check_examination(StudyOptions options) const;
    StudyCheck check_explanation(const StudyOptions& options) const;

    ScratchFolder folder_;
    std::filesystem::path scenario_;
    LoadedScenario study_;
    Network network_;
    std::vector<double> margins_db_; ///< The reference's, by row.
};

} // namespace rikaku
