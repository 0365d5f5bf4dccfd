#pragma once

#include "rikaku/host/runtime/study_options.hpp"

namespace rikaku {

/// What a study would take, scaled up from a sample of its receivers and of each map's cells.
struct Estimate {
    struct Map {
        std::string name;
        double cells = 0; ///< Those that would be computed.
        double pairs_in_scope = 0;
    };

    struct Sharing {
        int receivers = 0; ///< Those within the deployments' scope of frequency.
        double first_samples = 0;
        double most_samples = 0; ///< For their curves, if no receiver meets the tolerance sooner.
    };

    std::string name;
    int receivers = 0;
    int sampled = 0; ///< If it is all receivers, their pairs are counted exactly.
    double pairs_in_scope = 0;
    double pairs_evaluated = 0; ///< By a plain run.
    std::vector<Map> maps;
    double terrain_bytes = 0;
    double memory_bytes = 0; ///< Of a single process or the first rank, at its peak.
    double result_bytes = 0; ///< Before compression.
    double checkpoint_bytes = 0;
    std::optional<Sharing> sharing;
};

/// Loads the scenario and writes nothing. Throws InputError or MachineError.
Estimate estimate_run(const std::filesystem::path& scenario, const StudyOptions& options = {});

} // namespace rikaku
