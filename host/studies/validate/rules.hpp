#pragma once

#include "rikaku/host/runtime/loaded_scenario.hpp"
#include "rikaku/host/studies/validate/validate.hpp"

#include <vector>

namespace rikaku {

/// Limits are printed to a tenth of a decibel at best, so a smaller excess is rounding.
inline constexpr double printed_db = 0.005;

/// The findings for some rows of the link table.
class Findings {
public:
    Findings(const LoadedScenario& study, const Network& network, Range rows);

    const LoadedScenario& study() const { return *study_; }
    const Scenario& scenario() const { return study_->scenario(); }
    const Network& network() const { return *network_; }
    Range rows() const { return rows_; }

    /// Threads may add to different rows at once.
    void add(int row, const Finding& finding);

    const std::vector<Finding>& of(int row) const { return by_row_[row - rows_.first]; }

private:
    const LoadedScenario* study_;
    const Network* network_;
    Range rows_;
    std::vector<std::vector<Finding>> by_row_;
};

/// Frequency, power, antennas, receive level and the wanted path.
void find_link_breaches(Findings& findings);
/// Two of those rules, for a link on any channel. Their findings have no place yet.
std::optional<Finding> level_finding(const Scenario& scenario, const Receiver& rx, double level_dbm);
std::optional<Finding> outage_finding(const LoadedScenario& study, const Physics& physics, const RowStations& link,
                                      const Emission& emission);

void find_site_clashes(Findings& findings);
void find_coordination_needs(Findings& findings);

/// The paths to observatories, whose terrain a study must read for `find_coordination_needs`.
std::vector<StudyArea::End> coordination_ends(const CheckedScenario& checked, Range rows);

} // namespace rikaku
