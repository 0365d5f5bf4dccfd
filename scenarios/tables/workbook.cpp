#include "rikaku/scenarios/tables/workbook.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/tables/xml_stream.hpp"
#include "rikaku/scenarios/text/limits.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <map>
#include <utility>

namespace rikaku {
namespace {

using Look = Workbook::Look;

/// A whole number below 10^9, or -1.
int index_in(std::string_view text) {
    const double value = parse_number(text).value_or(-1);
    return value >= 0 && value < 1e9 && value == std::floor(value) ? static_cast<int>(value) : -1;
}

Look look_of_built_in(int format) {
    if (format == 9 || format == 10) {
        return Look::percent;
    }
    if ((format >= 18 && format <= 21) || (format >= 45 && format <= 47)) {
        return Look::hours;
    }
    const bool is_east_asian_date = (format >= 27 && format <= 36) || (format >= 50 && format <= 58);
    return (format >= 14 && format <= 22) || is_east_asian_date ? Look::date : Look::number;
}

Look look_of_code(std::string_view format) {
    const std::string code = lower_case(format);
    std::string bare;
    for (std::size_t at = 0; at < code.size(); ++at) {
        if (code[at] == '"' || (code[at] == '[' && code[at + 1] != 'h')) {
            at = std::min(code.find(code[at] == '"' ? '"' : ']', at + 1), code.size());
        } else if (code[at] == '\\' || code[at] == '_' || code[at] == '*') {
            ++at;
        } else {
            bare += code[at];
        }
    }
    if (bare.find('%') != std::string::npos) {
        return Look::percent;
    }
    if (bare.find_first_of("yd") != std::string::npos && bare.find('m') != std::string::npos) {
        return Look::date;
    }
    return bare.find('h') != std::string::npos && bare.find('m') != std::string::npos ? Look::hours : Look::number;
}

} // namespace

/// Collects a string's runs, but not its reading aid.
struct RichText {
    std::string text;
    bool in_reading = false;

    void open(std::string_view name) { in_reading = in_reading || name == "rPh"; }
    void close(std::string_view name, const std::string& inside) {
        in_reading = in_reading && name != "rPh";
        if (name == "t" && !in_reading && text.size() <= limit::line_bytes) {
            text += inside;
        }
    }
    std::string take() { return replaced_all(std::exchange(text, {}), "_x000D_", ""); }
};

class SheetReader {
public:
    explicit SheetReader(const Workbook& book) : book_(&book) {}

    Workbook::Cells cells;
    std::size_t row = 1;

    void open(const XmlTag& tag) {
        inline_.open(tag.name);
        if (tag.name == "c") {
            begin_cell(tag);
        } else if (tag.name == "row") {
            begin_row(tag["r"].empty() ? static_cast<int>(row) + int(has_rows_) : index_in(tag["r"]));
        } else if (tag.name == "mergeCell") {
            const std::vector<std::string_view> corners = split(tag["ref"], ':');
            if (row_of(corners.back()) > row_of(corners.front())) {
                cells.last_merged_row = std::max(cells.last_merged_row, row_of(corners.front()));
            }
        }
    }

    void close(std::string_view name, const std::string& text) {
        inline_.close(name, text);
        if (name == "v") {
            value_ = text;
        } else if (name == "f") {
            has_formula_ = true;
        } else if (name == "c") {
            end_cell();
        }
    }

private:
    static int row_of(std::string_view place) {
        return index_in(place.substr(std::min(place.find_first_of("0123456789"), place.size())));
    }

    [[noreturn]] void refuse(const std::string& problem) const {
        throw InputError(fmt::format("{}:{}: {}", book_->archive_.file(), row, problem));
    }

    void begin_row(int number) {
        if (number < static_cast<int>(row) + int(has_rows_)) {
            refuse("the rows are out of order; save the workbook again");
        }
        if (std::size_t(number) > limit::lines) {
            refuse(fmt::format("the sheet has more rows than the limit of {}", limit::lines));
        }
        cells.csv.append(number - row, '\n');
        row = number;
        row_start_ = cells.csv.size();
        has_rows_ = true;
        column_ = 0;
        separators_ = 0;
    }

    void begin_cell(const XmlTag& tag) {
        std::size_t column = 0;
        for (const char letter : tag["r"].substr(0, 4)) {
            column = letter >= 'A' && letter <= 'Z' ? 26 * column + (letter - 'A' + 1) : column;
        }
        column = tag["r"].empty() ? column_ + 1 : column;
        if (column <= column_ || column > limit::columns) {
            refuse("the cells are out of order, or past the last column; save the workbook again");
        }
        column_ = column;
        type_ = tag["t"];
        const std::size_t style = tag["s"].empty() ? 0 : index_in(tag["s"]);
        look_ = style < book_->looks_.size() ? book_->looks_[style] : Look::number;
        value_.clear();
        has_formula_ = false;
    }

    void end_cell() {
        std::string text = cell_text();
        if (text.empty() || column_ == 0) {
            return;
        }
        std::ranges::replace_if(text, [](char c) { return c == '\n' || c == '\r'; }, ' ');
        cells.csv.append(column_ - 1 - separators_, ',').append(csv_cell(text));
        separators_ = column_ - 1;
        if (cells.csv.size() - row_start_ > limit::line_bytes) {
            refuse(fmt::format("the row is longer than the limit of {} MiB", limit::line_bytes >> 20U));
        }
        book_->check_size(cells.csv.size());
    }

    std::string cell_text() {
        if (has_formula_ && (value_.empty() ? type_ != "str" : book_->awaits_calculation_ && value_ == "0")) {
            return std::string(uncalculated_formula);
        }
        if (value_.empty()) {
            return inline_.take();
        }
        if (type_ == "s") {
            const std::size_t index = index_in(value_);
            if (index >= book_->strings_.size()) {
                refuse("a cell's text is missing from the workbook; save it again");
            }
            return book_->strings_[index];
        }
        if (type_ == "b") {
            return value_ == "0" ? "FALSE" : "TRUE";
        }
        const std::optional<double> number = type_.empty() || type_ == "n" ? parse_number(value_) : std::nullopt;
        return number ? shown(*number) : value_;
    }

    /// What the user sees, where that is not the stored number: 35°41'22" may be stored as 1.487 days.
    std::string shown(double number) const {
        if (look_ == Look::percent) {
            return fmt::format("{:.14g}%", 100 * number);
        }
        if (look_ == Look::number || number < 0 || number > 1e6) {
            const bool is_whole = number == std::floor(number) && std::abs(number) < 1e15;
            return is_whole ? fmt::to_string(static_cast<std::int64_t>(number)) : fmt::to_string(number);
        }
        if (look_ == Look::hours) {
            const long long ticks = std::llround(number * 864e6); // Of 0.1 ms.
            return fmt::format("{}:{:02}:{:g}", ticks / 36'000'000, ticks / 600'000 % 60,
                               double(ticks % 600'000) / 1e4);
        }
        using namespace std::chrono;
        const sys_days epoch = book_->dates_from_1904_ ? 1904y / January / 1 : 1899y / December / 30;
        const year_month_day date = epoch + days(static_cast<int>(number));
        return fmt::format("{}-{:02}-{:02}", int(date.year()), unsigned(date.month()), unsigned(date.day()));
    }

    const Workbook* book_;
    bool has_rows_ = false;
    std::size_t row_start_ = 0;
    std::size_t column_ = 0; ///< From 1.
    std::size_t separators_ = 0;
    std::string type_;
    std::string value_;
    Look look_ = Look::number;
    bool has_formula_ = false;
    RichText inline_;
};

Workbook::Workbook(const std::filesystem::path& file) : archive_(file) {
    if (std::ranges::count(archive_.members(), "xl/workbook.xml") == 0) {
        throw InputError(file.string() + ": this zip file is no .xlsx workbook; unpack it, or save it as .xlsx or CSV");
    }
    std::map<std::string, std::string, std::less<>> parts;
    std::string strings_part;
    std::string styles_part;
    const auto check_count = [&](std::size_t count) {
        if (count > archive_.members().size() + limit::columns) {
            throw InputError(file.string() + ": the workbook lists parts that it does not have; save it again");
        }
    };
    stream_xml(archive_, "xl/_rels/workbook.xml.rels", {[&](const XmlTag& tag) {
                   const std::string target(tag["Target"].substr(0, 200));
                   const std::string part = target.starts_with('/') ? target.substr(1) : "xl/" + target;
                   if (tag["Type"].ends_with("/worksheet")) {
                       parts.emplace(tag["Id"].substr(0, 200), part);
                       check_count(parts.size());
                   }
                   strings_part = tag["Type"].ends_with("/sharedStrings") ? part : strings_part;
                   styles_part = tag["Type"].ends_with("/styles") ? part : styles_part;
               }});
    stream_xml(archive_, "xl/workbook.xml", {[&](const XmlTag& tag) {
                   dates_from_1904_ = dates_from_1904_ || tag["date1904"] == "1" || tag["date1904"] == "true";
                   awaits_calculation_ =
                       awaits_calculation_ || tag["fullCalcOnLoad"] == "1" || tag["fullCalcOnLoad"] == "true";
                   if (const auto part = parts.find(tag["id"]); tag.name == "sheet" && part != parts.end()) {
                       sheets_.push_back({std::string(tag["name"]), part->second, tag["state"].ends_with("idden")});
                       parts.erase(part);
                   }
               }});
    if (!strings_part.empty()) {
        read_strings(strings_part);
    }
    if (!styles_part.empty()) {
        read_styles(styles_part);
    }
}

void Workbook::read_strings(const std::string& part) {
    RichText string;
    std::size_t bytes = 0;
    stream_xml(archive_, part,
               {[&](const XmlTag& tag) { string.open(tag.name); },
                [&](std::string_view name, const std::string& text) {
                    string.close(name, text);
                    if (name == "si") {
                        check_size(bytes += sizeof(std::string) + strings_.emplace_back(string.take()).size());
                    }
                }});
}

void Workbook::read_styles(const std::string& part) {
    std::map<int, Look> own_formats;
    bool in_cell_styles = false;
    stream_xml(
        archive_, part,
        {[&](const XmlTag& tag) {
             in_cell_styles = in_cell_styles || tag.name == "cellXfs";
             const int format = index_in(tag["numFmtId"]);
             if (tag.name == "numFmt" && own_formats.size() < limit::columns) {
                 own_formats.emplace(format, look_of_code(tag["formatCode"]));
             } else if (tag.name == "xf" && in_cell_styles) {
                 looks_.push_back(own_formats.contains(format) ? own_formats[format] : look_of_built_in(format));
             }
         },
         [&](std::string_view name, const std::string&) { in_cell_styles = in_cell_styles && name != "cellXfs"; }});
}

void Workbook::check_size(std::size_t bytes) const {
    if (bytes > limit::table.bytes() || !archive_.could_hold(bytes)) {
        throw InputError(fmt::format("{}: the cells' text is past the limit of {} MiB, or out of all proportion to the "
                                     "file; split the table",
                                     archive_.file(), limit::table.mib));
    }
}

Workbook::Cells Workbook::cells_of(const Sheet& sheet, std::size_t rows) const {
    SheetReader reader(*this);
    stream_xml(archive_, sheet.part,
               {[&](const XmlTag& tag) { reader.open(tag); },
                [&](std::string_view name, const std::string& text) { reader.close(name, text); },
                [&] { return reader.row <= rows; }});
    reader.cells.csv += '\n';
    return std::move(reader.cells);
}

std::string csv_cell(std::string_view text, char separator) {
    const bool is_plain = std::ranges::none_of(text, [&](char c) { return c == separator || c == '"' || c == '\n'; });
    return is_plain ? std::string(text) : "\"" + replaced_all(text, "\"", "\"\"") + "\"";
}

} // namespace rikaku
