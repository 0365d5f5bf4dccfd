#pragma once

#include "rikaku/scenarios/text/held_files.hpp"

#include <map>
#include <string>

namespace rikaku {

/// What a user can say about a table that the file does not.
struct TableFormat {
    std::map<std::string, std::string> columns; ///< By a column's name, the user's own header for it.
    std::string code_page;
    std::string sheet;
    std::shared_ptr<HeldFiles> held; ///< If there are any, each table is read only once.
};

} // namespace rikaku
