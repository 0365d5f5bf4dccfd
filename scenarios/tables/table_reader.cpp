#include "rikaku/scenarios/tables/table_reader.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/tables/numbers.hpp"
#include "rikaku/scenarios/tables/side_rows.hpp"
#include "rikaku/scenarios/tables/workbook.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "rikaku/scenarios/text/text_file.hpp"

#include <algorithm>

namespace rikaku {

std::vector<std::string> in_any_unit(const std::vector<std::string>& names) {
    std::vector<std::string> all = names;
    for (const std::string& name : names) {
        std::ranges::transform(unit_variants(name), std::back_inserter(all), &UnitVariant::name);
    }
    return all;
}

TableReader::TableReader(const std::filesystem::path& file, std::vector<std::string> known, Faults& faults,
                         TableFormat format)
    : file_(file.string()), known_(std::move(known)), known_in_any_unit_(in_any_unit(known_)),
      format_(std::move(format)), faults_(&faults), faults_before_(faults.count()),
      text_(std::make_unique<std::string>()) {
    if (const HeldFiles::File* const held = format_.held ? format_.held->find(file) : nullptr) {
        text_ = held->text;
        is_sheet_ = held->is_sheet;
    } else {
        const HeldFiles::Stamp stamp = HeldFiles::stamp_of(file);
        read_file();
        if (format_.held) {
            format_.held->keep(file, {text_, is_sheet_, stamp});
        }
    }
    if (!find_header()) {
        throw InputError(fmt::format("{}:1: {}; one of its first {} lines must name the column \"{}\" and the others",
                                     file_, trimmed(*text_).empty() ? "the file is empty" : "no header was found",
                                     limit::title_lines, known_.front()));
    }
    take_units_row();
    scout_ = rows_;
    has_value_.resize(header_.names().size());
    may_have_commas_ = !is_sheet_ && text_->find(separator() == ',' ? '"' : ',') != std::string::npos;
}

void TableReader::read_file() {
    const std::string start = first_bytes(file_, 4);
    if (start == "\xD0\xCF\x11\xE0") {
        throw InputError(file_ +
                         ": this is an old .xls workbook, or has a password; save it as a plain .xlsx or as CSV");
    }
    is_sheet_ = start == "PK\x03\x04";
    if (is_sheet_) {
        open_sheet();
    } else {
        text_ = std::make_unique<std::string>(read_text_file(file_, limit::table, *faults_, format_.code_page));
    }
}

void TableReader::open_sheet() {
    const Workbook book(file_);
    std::vector<const Workbook::Sheet*> best;
    int best_score = 0;
    for (const Workbook::Sheet& sheet : book.sheets()) {
        if (sheet.name == format_.sheet) {
            best = {&sheet};
            break;
        }
        text_ = std::make_unique<std::string>(sheet.is_hidden ? "" : book.cells_of(sheet, limit::title_lines).csv);
        if (find_header() && header_.score() >= best_score) {
            best.resize(header_.score() > best_score ? 0 : best.size());
            best.push_back(&sheet);
            best_score = header_.score();
        }
    }
    if (best.empty()) {
        text_ = std::make_unique<std::string>("-");
        return;
    }
    if (best.front()->name != format_.sheet &&
        (best.size() > 1 || (!format_.sheet.empty() && book.sheets().size() > 1))) {
        faults_->warn({file_}, finding(best.size() > 1 ? "sheet_chosen.first" : "sheet_chosen.missing",
                                       in_quotes(best.front()->name),
                                       in_quotes(best.size() > 1 ? best[1]->name : format_.sheet)));
    }
    Workbook::Cells cells = book.cells_of(*best.front(), limit::lines);
    text_ = std::make_unique<std::string>(std::move(cells.csv));
    if (find_header() && cells.last_merged_row > header_line_) {
        faults_->warn({file_, cells.last_merged_row}, finding("merged_cell"));
    }
}

bool TableReader::find_header() {
    header_ = {};
    const Header::Known known = Header::know(known_in_any_unit_);
    char found_with = ',';
    for (const char separator : std::string_view(is_sheet_ ? "," : ",;\t")) {
        for (Rows rows(*text_, separator); rows.next() && rows.line() <= limit::title_lines;) {
            if (std::ssize(rows.cells()) <= header_.score() || rows.cells().size() > limit::columns) {
                continue;
            }
            if (Header header(rows.cells(), known, format_.columns); header.score() > header_.score()) {
                header_ = std::move(header);
                header_line_ = rows.line();
                found_with = separator;
            }
        }
    }
    rows_ = Rows(*text_, found_with);
    while (rows_.line() < header_line_ && rows_.next()) {
    }
    return header_.score() > 0;
}

/// A row of units under the header completes the headers that have none, and must agree with the others.
void TableReader::take_units_row() {
    Rows below = rows_;
    std::vector<std::string> units = below.next() ? units_in(below.cells()) : std::vector<std::string>();
    if (units.empty()) {
        return;
    }
    const Header::Known known = Header::know(known_in_any_unit_);
    std::vector<std::string> cells = header_.written();
    const auto header_of = [&] { return Header({cells.begin(), cells.end()}, known, format_.columns); };
    units.resize(cells.size());
    for (std::size_t i = 0; i < cells.size(); ++i) {
        const std::string name = header_.names()[i];
        if (units[i].empty() || unit_word_of(name) == units[i]) {
            continue;
        }
        const bool is_known = std::ranges::count(known_in_any_unit_, name) > 0;
        cells[i] += "_" + units[i];
        if (const Header completed = header_of(); std::ranges::count(known_in_any_unit_, completed.names()[i]) > 0) {
            header_ = completed;
            continue;
        }
        cells[i] = header_.written()[i];
        if (is_known && unit_named(unit_word_of(name)) != nullptr) {
            faults_->add({file_, below.line()}, fmt::format("the row of units gives {} for the column {}; correct one "
                                                            "of them",
                                                            units[i], in_quotes(cells[i])));
        }
    }
    faults_->warn({file_, below.line()}, finding("row_not_data.units"));
    rows_.next();
}

TableReader::Column TableReader::find_column(const std::string& name) {
    const std::vector<std::string>& names = header_.names();
    const auto first = std::ranges::find(names, name);
    if (first == names.end()) {
        return {name};
    }
    const std::string& written = header_.written()[first - names.begin()];
    if (const auto second = std::find(first + 1, names.end(), name); second != names.end()) {
        const std::string& again = header_.written()[second - names.begin()];
        fault(fmt::format("the column \"{}\" stands twice{}; keep one", name,
                          again == written ? "" : fmt::format(", as {} and {}", in_quotes(written), in_quotes(again))));
    }
    asked_.insert(static_cast<int>(first - names.begin()));
    return {written, static_cast<int>(first - names.begin())};
}

TableReader::Column TableReader::named_column(const std::string& name) {
    Column found = find_column(name);
    const std::vector<UnitVariant> variants = unit_variants(name);
    // If a quantity is asked for in two units, a column in a third goes to the first of them.
    const bool has_rival = std::ranges::any_of(variants, [&](const UnitVariant& variant) {
        const auto rival = std::ranges::find(known_, variant.name);
        return rival != known_.end() &&
               (rival < std::ranges::find(known_, name) || std::ranges::count(header_.names(), *rival) > 0);
    });
    for (const UnitVariant& variant : variants) {
        if (has_rival || std::ranges::count(header_.names(), variant.name) == 0) {
            continue;
        }
        if (!found || (format_.columns.contains(variant.name) && !format_.columns.contains(name))) {
            found = find_column(variant.name);
            found.given = variant.given;
            found.wanted = variant.wanted;
        } else {
            find_column(variant.name);
            faults_->warn(location(), finding("column_twice", in_quotes(found.name), in_quotes(variant.name)));
        }
    }
    found.unit_word = unit_word_of(name);
    return found;
}

bool TableReader::has_a_value(const Column& column) {
    if (!column) {
        return false;
    }
    while (!has_value_[column.index] && scout_.next()) {
        const std::vector<std::string_view>& cells = scout_.cells();
        const std::size_t width = is_total_row(cells) ? 0 : std::min(cells.size(), has_value_.size());
        for (std::size_t i = 0; i < width; ++i) {
            has_value_[i] = has_value_[i] || !cells[i].empty();
            has_data_rows_ = has_data_rows_ || has_value_[i];
        }
    }
    return has_value_[column.index] || !has_data_rows_;
}

TableReader::Column TableReader::optional_column(const std::string& name) {
    const Column found = named_column(name);
    return has_a_value(found) ? found : Column{name};
}

std::vector<UnusedColumn> TableReader::unused_columns() const {
    constexpr std::size_t most_listed = 100;
    std::vector<std::string> absent = known_;
    std::erase_if(absent, [&](const std::string& name) { return std::ranges::count(header_.names(), name) > 0; });
    std::vector<UnusedColumn> unused;
    for (int i = 0; i < std::ssize(header_.written()) && unused.size() < most_listed; ++i) {
        if (const std::string& written = header_.written()[i]; !asked_.contains(i) && !written.empty()) {
            const std::string nearest = suggestion(written, absent);
            unused.push_back({written, nearest.ends_with('?') ? nearest : "", i});
        }
    }
    return unused;
}

void warn_of_unused(const std::vector<UnusedColumn>& columns, const std::filesystem::path& file, Faults& faults) {
    std::string list;
    for (const auto& [name, nearest, index] : columns) {
        list += (list.empty() ? "" : ", ") + in_quotes(name) + (nearest.empty() ? "" : " (" + nearest + ")");
    }
    if (!list.empty()) {
        faults.warn({file.string()}, finding("unused_columns", list));
    }
}

TableReader::Column TableReader::column(const std::string& name) {
    Column found = named_column(name);
    if (!found) {
        const std::string near = header_.without_unit(name);
        fault(fmt::format("the column \"{}\" is missing; {}", name,
                          near.empty()
                              ? "add it to the header, or name a link table's own header for it in [columns]"
                              : in_quotes(near) + " does not say which unit it is in, so add that to its header"));
    }
    return found;
}

std::size_t TableReader::expected_rows() const {
    std::size_t lines = 0;
    for (std::size_t at = text_->find('\n'); at != std::string::npos; at = text_->find('\n', at + 1)) {
        ++lines;
    }
    return std::min({lines, text_->size() / (2 * header().names().size() + 1), limit::lines});
}

bool TableReader::next_row() {
    const std::size_t width = header_.names().size();
    while (rows_.next()) {
        if (faults_->count() >= faults_before_ + limit::faults) {
            fault("the table has too many faults, and is read no further");
            return false;
        }
        std::vector<std::string_view>& cells = rows_.cells();
        // In a sheet no cell can slip into another column.
        while (cells.size() > width && (is_sheet_ || cells.back().empty())) {
            cells.pop_back();
        }
        if (rows_.has_broken_quotes()) {
            fault(R"(a quoted cell is not closed properly; end it with " and write a quote inside it as "")");
        } else if (std::ranges::all_of(cells, &std::string_view::empty)) {
            continue;
        } else if (is_total_row(cells)) {
            faults_->warn(location(), finding("row_not_data.totals"));
        } else if (cells.size() != width && !is_sheet_) {
            fault(fmt::format("the row has {} cells but the header has {}; look for a missing cell, or a separator in "
                              "one that is not in quotes",
                              cells.size(), width));
        } else {
            cells.resize(width);
            if (!is_sheet_ || has_calculated_cells()) {
                return true;
            }
        }
    }
    return false;
}

bool TableReader::has_calculated_cells() {
    const std::size_t before = faults_->count();
    for (const int column : asked_) {
        if (rows_.cells()[column] == uncalculated_formula) {
            fault({header_.written()[column], column},
                  "has no value; open the workbook in a spreadsheet program, and save it again");
        }
    }
    return faults_->count() == before;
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

const TableReader::Marks& TableReader::marks() {
    if (marks_) {
        return *marks_;
    }
    std::vector<std::size_t> indices;
    for (std::size_t index = 0; index < header_.names().size(); ++index) {
        const std::string& name = header_.names()[index];
        // A label such as "1,5" is no number.
        if (name != "id" && name != "hop" && std::ranges::count(known_in_any_unit_, name) > 0) {
            indices.push_back(index);
        }
    }
    Marks& marks = marks_.emplace(Marks{});
    for (Rows rows(*text_, separator()); rows.next() && !(marks.point && marks.comma);) {
        rows.cells().resize(header_.names().size());
        for (const std::size_t index : indices) {
            if (const auto number = parse_written_number(rows.cells()[index]); number && !number->if_grouped) {
                marks.point = marks.point || number->decimal_mark == '.';
                marks.comma = marks.comma || number->decimal_mark == ',';
            }
        }
    }
    return marks;
}

std::optional<double> TableReader::written_value(std::string_view cell) {
    const bool has_three_decimals = cell.size() >= 5 && cell[cell.size() - 4] == '.';
    if (const std::optional<double> plain = parse_number(cell); plain && (!has_three_decimals || !may_have_commas_)) {
        return plain;
    }
    const std::optional<WrittenNumber> number = parse_written_number(cell);
    if (!number || !number->if_grouped) {
        return number ? std::optional(number->value) : std::nullopt;
    }
    const auto [point, comma] = marks();
    if (number->decimal_mark == '.' && !comma) {
        return number->value;
    }
    if (point == comma) {
        return std::nullopt;
    }
    return (number->decimal_mark == ',') == comma ? number->value : number->if_grouped;
}

/// A cell such as "15 m". Its own unit counts, whatever the header says.
std::optional<double> TableReader::value_with_unit(const Column& column) {
    const std::string cell = lower_case(folded(text(column)));
    const std::size_t end = cell.find_last_of("0123456789") + 1;
    std::string_view word = trimmed(std::string_view(cell).substr(end));
    word = word == "°" || word == "度" || word == "degrees" ? "deg" : word;
    const std::optional<double> value = written_value(std::string_view(cell).substr(0, end));
    const Unit* const given = unit_named(word == "feet" ? "ft" : word);
    const Unit* const wanted = unit_named(column.unit_word);
    if (!value || word.empty()) {
        return std::nullopt;
    }
    if (word == column.unit_word) {
        return value;
    }
    const bool fits = given != nullptr && wanted != nullptr && given->family == wanted->family;
    return fits ? std::optional(converted(*value, *given, *wanted)) : std::nullopt;
}

std::optional<double> TableReader::peek_number(const Column& column) {
    const std::optional<double> value = written_value(text(column));
    if (!value) {
        return value_with_unit(column);
    }
    return column.given != nullptr ? converted(*value, *column.given, *column.wanted) : *value;
}

std::optional<double> TableReader::number(const Column& column, const Allowed& allowed) {
    if (!required_text(column)) {
        return std::nullopt;
    }
    const std::optional<double> value = peek_number(column);
    if (value && allowed.contains(*value)) {
        return value;
    }
    if (value) {
        fault(column, fmt::format("is out of range; it must {} from {}", column.given != nullptr ? "come to" : "be",
                                  allowed.describe()));
    } else if (const auto written = parse_written_number(text(column)); written && written->if_grouped) {
        fault(column, fmt::format("could be {} or {}, and the other numbers do not settle it; use one decimal mark "
                                  "throughout, and no thousands separator",
                                  written->value, *written->if_grouped));
    } else {
        fault(column, "is not a number; write digits only, or digits and a unit that fits the column");
    }
    return std::nullopt;
}

void TableReader::rewrite(const Column& column, std::string_view text) {
    rewrites_[rows_.extent(column.index)] = csv_cell(text, separator());
}

void TableReader::rewrite(const Column& column, double number) {
    std::string digits =
        fmt::to_string(column.given != nullptr ? converted(number, *column.wanted, *column.given) : number);
    if (may_have_commas_ && marks().comma) {
        std::ranges::replace(digits, '.', ',');
        // A fourth decimal keeps it from looking like thousands.
        digits +=
            digits.size() > 4 && digits[digits.size() - 4] == ',' && digits.find('e') == std::string::npos ? "0" : "";
    }
    rewrite(column, digits);
}

std::string TableReader::rewritten_text() const {
    std::string text;
    std::size_t copied = 0;
    for (const auto& [extent, cell] : rewrites_) {
        text.append(*text_, copied, extent.first - copied).append(cell);
        copied = extent.second;
    }
    return text.append(*text_, copied);
}

} // namespace rikaku
