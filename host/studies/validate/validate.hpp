#pragma once

#include "rikaku/findings/finding.hpp"
#include "rikaku/host/runtime/study_options.hpp"

#include <filesystem>
#include <string>
#include <vector>

namespace rikaku {

struct Validation {
    std::string name;
    std::size_t links = 0;
    std::size_t protected_stations = 0;
    std::vector<Finding> findings; ///< In the table's order.

    std::size_t breaches() const;
};

/// Holds each link against its system's conditions. No interference is computed. Throws InputError, with all the
/// input's faults, if the scenario could not be run.
Validation validate_scenario(const std::filesystem::path& scenario, const StudyOptions& options = {});

} // namespace rikaku
