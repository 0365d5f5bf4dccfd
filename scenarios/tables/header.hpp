#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace rikaku {

/// A table's first row: what was written there, and the columns that this stands for.
class Header {
public:
    /// By a column's name, the user's own header for it.
    using Mapping = std::map<std::string, std::string>;

    /// The names that a table is read for, by their `squeezed` forms.
    using Known = std::multimap<std::string, std::string>;
    static Known know(const std::vector<std::string>& names);

    Header() = default;
    Header(const std::vector<std::string_view>& cells, const Known& known, const Mapping& mapping);

    /// In lower case, with underscores.
    static std::string plain_name(std::string_view cell);

    const std::vector<std::string>& written() const { return written_; }
    const std::vector<std::string>& names() const { return names_; }
    /// How many of the names are known ones.
    int score() const { return score_; }
    /// A header that names the column's quantity, but in no unit or in one that is not known; else nothing.
    std::string without_unit(const std::string& name) const;

private:
    std::vector<std::string> written_;
    std::vector<std::string> names_;
    int score_ = 0;
};

} // namespace rikaku
