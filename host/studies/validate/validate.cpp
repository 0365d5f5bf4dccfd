#include "rikaku/host/studies/validate/validate.hpp"

#include "rikaku/host/runtime/terrain_cache.hpp"
#include "rikaku/host/studies/validate/rules.hpp"

namespace rikaku {

Findings::Findings(const LoadedScenario& study, const Network& network, Range rows)
    : study_(&study), network_(&network), rows_(rows), by_row_(rows.size()) {
    find_link_breaches(*this);
    find_site_clashes(*this);
    find_coordination_needs(*this);
}

void Findings::add(int row, const Finding& finding) {
    by_row_[row - rows_.first].push_back(finding.at(scenario().location_of(row)).about({scenario().receiver_id(row)}));
}

std::size_t Validation::breaches() const { return std::ranges::count_if(findings, &Finding::is_breach); }

Validation validate_scenario(const std::filesystem::path& scenario, const StudyOptions& options) {
    Validation validation;
    with_threads(options.threads, [&] {
        CheckedScenario checked = check_study(scenario, std::nullopt, options);
        const Range rows{0, static_cast<int>(checked.scenario.link_labels.size())};
        const std::vector<StudyArea::End> more = coordination_ends(checked, rows);
        options.observer.begin("Reading terrain", 0);
        const LoadedScenario study = load_study(std::move(checked), more, options);
        const Network network(study.scenario().network, study.environment());
        const Findings findings(study, network, rows);
        validation = {study.scenario().name, std::size_t(rows.size()), study.scenario().protected_labels.size()};
        for (int row = rows.first; row < rows.last; ++row) {
            std::ranges::copy(findings.of(row), std::back_inserter(validation.findings));
        }
    });
    return validation;
}

} // namespace rikaku
