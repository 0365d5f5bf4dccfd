#pragma once

#include <string>
#include <vector>

namespace rikaku {

/// A column of the link table that means nothing to the engine, such as the operator. It is carried into the results.
struct OwnColumn {
    std::string name;
    std::vector<std::string> cells; ///< By row.
};

} // namespace rikaku
