#pragma once

#include "rikaku/host/runtime/study_options.hpp"

#include <filesystem>
#include <string>
#include <vector>

namespace rikaku {

/// Something about one link that the technical conditions forbid, or that calls for a closer look.
struct Finding {
    std::string rule; ///< Such as "band" or "off_axis_eirp".
    bool is_breach = true;
    std::string id;
    std::string file;
    int line = 0;
    std::string message;
};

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
