#pragma once

#include "rikaku/findings/finding.hpp"

#include <string>
#include <vector>

namespace rikaku {

/// What a study has found. The study builds it once, and the terminal, `--json`, the report and Python all show it.
/// It says nothing of time or machine, so equal studies have equal summaries.
struct Summary {
    std::string text;
    /// An object. Its key "headline" has the figures of the report's first sentence, already rounded.
    std::string json;
    std::vector<std::string> warnings; ///< The texts of the findings about the result itself.
    /// All that a reader must know of the input and of the result. They are also in `json`.
    std::vector<Finding> findings;
};

} // namespace rikaku
