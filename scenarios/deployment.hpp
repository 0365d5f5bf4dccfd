#pragma once

// A scenario's [[deployment]] and [sharing] tables.

#include "rikaku/kernels/sharing/deployment_spec.hpp"
#include "rikaku/scenarios/text/faults.hpp"

#include <filesystem>

namespace rikaku {

struct Deployment {
    std::string name;
    Location where;
    DeploymentSpec spec; ///< A density that is one number is part of its `density_factor`.
    std::vector<std::filesystem::path> density_rasters;
    std::filesystem::path stations_file;
    std::vector<int> station_lines;
};

/// A victim fails if its I/N is over `i_n_db` for more than `percent` of the time.
struct SharingCriterion {
    double i_n_db = -10;
    double percent = 20;
};

/// A victim whose sources are mapped.
struct SourceMapRequest {
    std::string name;
    int row = 0;
};

struct SharingSettings {
    std::vector<SharingCriterion> criteria;
    double level_percent = 2; ///< For a victim whose system's limit is a level.
    double tolerance_db = 1;
    std::uint64_t seed = 1;
    std::vector<SourceMapRequest> maps;
    std::optional<double> cell_arcsec; ///< Of those maps.
};

} // namespace rikaku
