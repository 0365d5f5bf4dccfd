#pragma once

#include <map>
#include <string>

namespace rikaku {

/// What a user can say about a table that the file does not.
struct TableFormat {
    std::map<std::string, std::string> columns; ///< By a column's name, the user's own header for it.
    std::string code_page;
    std::string sheet;
};

} // namespace rikaku
