#include "rikaku/scenarios/table_reader.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/text.hpp"

#include <algorithm>

namespace rikaku {
namespace {

constexpr int most_title_lines = 20;

} // namespace

std::string TableReader::header_name(std::string_view cell) {
    std::string name = lower_case(cell);
    std::ranges::replace_if(name, [](char c) { return c == ' ' || c == '-' || c == '\n'; }, '_');
    return name;
}

TableReader::TableReader(const std::filesystem::path& file, const std::vector<std::string>& key_columns, Faults& faults)
    : file_(file.string()), text_(read_text_file(file)), faults_(&faults) {
    unquoted_.reserve(text_.size());
    if (!find_header(key_columns, ',') && !find_header(key_columns, ';') && !find_header(key_columns, '\t')) {
        throw InputError(
            fmt::format("{}:1: {}; it must begin with a header line that names the column \"{}\" and the others", file_,
                        trimmed(text_).empty() ? "the file is empty" : "no header was found", key_columns.front()));
    }
}

bool TableReader::find_header(const std::vector<std::string>& key_columns, char separator) {
    separator_ = separator;
    at_ = 0;
    line_ = 1;
    while (line_ <= most_title_lines && split_row()) {
        header_.clear();
        std::ranges::transform(cells_, std::back_inserter(header_), header_name);
        while (!header_.empty() && header_.back().empty()) {
            header_.pop_back();
        }
        if (std::ranges::find_first_of(header_, key_columns) != header_.end()) {
            return true;
        }
    }
    return false;
}

TableReader::Column TableReader::optional_column(const std::string& name) {
    const auto found = std::ranges::find(header_, name);
    if (std::count(found, header_.end(), name) > 1) {
        fault(fmt::format("the column \"{}\" stands twice; keep one", name));
    }
    return {name, found == header_.end() ? -1 : static_cast<int>(found - header_.begin())};
}

TableReader::Column TableReader::column(const std::string& name) {
    Column found = optional_column(name);
    if (!found) {
        fault(fmt::format("the column \"{}\" is missing; add it to the header", name));
    }
    return found;
}

std::string_view TableReader::quoted_cell() {
    const std::size_t start = unquoted_.size();
    for (++at_; at_ < text_.size() && (text_[at_] != '"' || text_[at_ + 1] == '"'); ++at_) {
        at_ += text_[at_] == '"' ? 1 : 0;
        line_ += text_[at_] == '\n' ? 1 : 0;
        unquoted_.push_back(text_[at_]);
    }
    broken_quotes_ = broken_quotes_ || at_ == text_.size();
    at_ = std::min(at_ + 1, text_.size());
    return std::string_view(unquoted_).substr(start);
}

bool TableReader::split_row() {
    cells_.clear();
    extents_.clear();
    unquoted_.clear();
    broken_quotes_ = false;
    row_line_ = line_;
    if (at_ >= text_.size()) {
        return false;
    }
    for (bool more = true; more; ++at_) {
        while (text_[at_] == ' ') {
            ++at_;
        }
        const std::size_t begin = at_;
        const bool quoted = text_[at_] == '"';
        const std::string_view inside = quoted ? quoted_cell() : std::string_view();
        const std::size_t start = at_;
        while (at_ < text_.size() && text_[at_] != separator_ && text_[at_] != '\n') {
            ++at_;
        }
        const std::string_view outside = trimmed(std::string_view(text_).substr(start, at_ - start));
        broken_quotes_ = broken_quotes_ || (quoted && !outside.empty());
        cells_.push_back(quoted ? trimmed(inside) : outside);
        extents_.emplace_back(begin, at_);
        more = text_[at_] == separator_;
    }
    ++line_;
    return true;
}

std::string TableReader::rewritten_text() const {
    std::string text;
    std::size_t copied = 0;
    for (const auto& [extent, cell] : rewrites_) {
        text.append(text_, copied, extent.first - copied).append(cell);
        copied = extent.second;
    }
    return text.append(text_, copied);
}

bool TableReader::is_blank() const { return !broken_quotes_ && std::ranges::all_of(cells_, &std::string_view::empty); }

bool TableReader::next_row() {
    while (split_row()) {
        if (is_blank()) {
            continue;
        }
        while (cells_.size() > header_.size() && cells_.back().empty()) {
            cells_.pop_back();
        }
        if (broken_quotes_) {
            fault(R"(a quoted cell is not closed properly; end it with " and write a quote inside it as "")");
        } else if (cells_.size() != header_.size()) {
            fault(fmt::format("the row has {} cells but the header has {}; look for a missing cell, or a separator in "
                              "one that is not in quotes",
                              cells_.size(), header_.size()));
        } else {
            return true;
        }
    }
    return false;
}

void TableReader::fault(const Column& column, std::string_view problem) {
    fault(fmt::format("{} {} {}", column.name, in_quotes(text(column)), problem));
}

std::optional<std::string_view> TableReader::required_text(const Column& column) {
    if (column && text(column).empty()) {
        fault(fmt::format("{} is empty; give a value", column.name));
    }
    return text(column).empty() ? std::nullopt : std::optional(text(column));
}

std::optional<double> TableReader::number(const Column& column, const Allowed& allowed) {
    const std::optional<std::string_view> cell = required_text(column);
    if (!cell) {
        return std::nullopt;
    }
    const std::optional<double> value = parse_number(*cell);
    if (!value) {
        fault(column, "is not a number; write plain digits with a decimal point, and no unit or thousands separator");
    } else if (!allowed.contains(*value)) {
        fault(column, fmt::format("is out of range; it must be from {}", allowed.describe()));
        return std::nullopt;
    }
    return value;
}

} // namespace rikaku
