#include "rikaku/host/cli/calc_output.hpp"

#include "rikaku/host/cli/progress.hpp"
#include "rikaku/results/findings_json.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <span>

namespace rikaku::cli {
namespace {

using Cases = std::span<const calc::WorkedCase>;

std::string figure_of(const BudgetLine& line) {
    if (line.unit.starts_with("dB") && line.unit != "dB/km") {
        return fmt::format("{:.2f}", line.value);
    }
    return fmt::format("{:.{}g}", line.value, abs(line.value) < 1000 && line.unit != "GHz" ? 4 : 6);
}

std::vector<BudgetLine> lines_of(const calc::WorkedCase& worked) {
    std::vector<BudgetLine> lines;
    for (const BudgetSection& section : worked.sheet.sections) {
        lines.insert(lines.end(), section.lines.begin(), section.lines.end());
    }
    return lines;
}

bool have_same_lines(const calc::WorkedCase& a, const calc::WorkedCase& b) {
    return std::ranges::equal(a.sheet.sections, b.sheet.sections, {}, &BudgetSection::title, &BudgetSection::title) &&
           std::ranges::equal(lines_of(a), lines_of(b), {}, &BudgetLine::label, &BudgetLine::label);
}

/// The cases have the same lines.
std::string columns_text(Cases cases) {
    std::string text;
    const auto add_row = [&](std::string_view label, const auto& cell_of, std::string_view rest) {
        text += fmt::format("{:<34}", label);
        for (const calc::WorkedCase& worked : cases) {
            text += fmt::format(" {:>9}", cell_of(worked));
        }
        text += rest.empty() ? "\n" : fmt::format(" {}\n", rest);
    };
    const calc::WorkedCase& first = cases.front();
    if (first.line > 0) {
        add_row("Line of the table", [](const calc::WorkedCase& worked) { return worked.line; }, "");
    }
    const std::vector<BudgetLine> lines = lines_of(first);
    for (const auto& input : first.inputs) {
        const auto value_of = [&](const calc::WorkedCase& worked) {
            return worked.inputs.contains(input.first) ? worked.inputs.at(input.first) : "";
        };
        if (std::ranges::count(lines, input.first, &BudgetLine::key) == 0 && first.line == 0 &&
            std::ranges::any_of(cases,
                                [&](const calc::WorkedCase& worked) { return value_of(worked) != input.second; })) {
            add_row(input.first, value_of, "");
        }
    }
    for (std::size_t s = 0; s < first.sheet.sections.size(); ++s) {
        const BudgetSection& section = first.sheet.sections[s];
        text += section.title + "\n";
        for (std::size_t i = 0; i < section.lines.size(); ++i) {
            const BudgetLine& line = section.lines[i];
            add_row(
                "  " + line.label,
                [&](const calc::WorkedCase& worked) { return figure_of(worked.sheet.sections[s].lines[i]); },
                cases.size() > 1 || line.note.empty() ? line.unit : fmt::format("{:<4} {}", line.unit, line.note));
        }
    }
    return text;
}

/// For each wanted system, a row for each unwanted one and a column for each offset.
std::string irf_table_text(const calc::Worked& worked) {
    std::map<std::string, std::map<std::string, std::map<double, double>>> tables;
    for (const calc::WorkedCase& one : worked.cases) {
        const std::vector<BudgetLine> lines = lines_of(one);
        const auto name_of = [&](const std::string& role) {
            const auto width = one.inputs.find(role + "_bandwidth_mhz");
            return one.inputs.at(role) + (width == one.inputs.end() ? "" : " of " + width->second + " MHz");
        };
        tables[name_of("wanted")][name_of("unwanted")][lines[0].value] = lines[1].value;
    }
    std::string text;
    for (const auto& [wanted, rows] : tables) {
        std::set<double> offsets;
        std::size_t width = std::string_view("Offset in MHz").size();
        for (const auto& [unwanted, row] : rows) {
            width = std::max(width, unwanted.size());
            std::ranges::for_each(row, [&](const auto& cell) { offsets.insert(cell.first); });
        }
        text += fmt::format("{}IRF in dB into {}\n{:<{}} {:>6g}\n", text.empty() ? "" : "\n", wanted, "Offset in MHz",
                            width, fmt::join(offsets, " "));
        for (const auto& [unwanted, row] : rows) {
            std::string line = fmt::format("{:<{}}", unwanted, width);
            for (const double offset : offsets) {
                line += row.contains(offset) ? fmt::format(" {:>6.1f}", row.at(offset)) : "       ";
            }
            text += std::string(trimmed(line)) + "\n";
        }
    }
    return text;
}

std::string csv_line(const std::vector<std::string>& cells) {
    std::string line;
    for (const std::string& cell : cells) {
        std::string quoted;
        for (const char c : cell) {
            quoted.append(c == '"' ? 2 : 1, c);
        }
        line += (cell.find_first_of(",\"\n") == std::string::npos ? cell : '"' + quoted + '"') + ",";
    }
    line.back() = '\n';
    return line;
}

} // namespace

std::string worked_text(const calc::Worksheet& worksheet, const calc::Worked& worked) {
    if (worksheet.name == "irf" && !worked.is_one_case) {
        return irf_table_text(worked);
    }
    constexpr std::size_t most_columns = 7;
    std::string text;
    for (Cases rest = worked.cases; !rest.empty();) {
        std::size_t count = 1;
        while (count < std::min(most_columns, rest.size()) && have_same_lines(rest[0], rest[count])) {
            ++count;
        }
        text += (text.empty() ? "" : "\n") + columns_text(rest.first(count));
        rest = rest.subspan(count);
    }
    return text;
}

std::string worked_json(const calc::Worksheet& worksheet, const calc::Worked& worked) {
    Json list = Json::array();
    for (const calc::WorkedCase& one : worked.cases) {
        Json& json = list.emplace_back(one.line > 0 ? Json{{"line", one.line}} : Json::object());
        for (const calc::Input& input : worksheet.inputs) {
            if (const auto given = one.inputs.find(input.name); given != one.inputs.end()) {
                json[input.name] =
                    input.allowed ? Json(parse_number(given->second).value_or(unread)) : Json(given->second);
            }
        }
        for (const BudgetLine& line : lines_of(one)) {
            json[line.key] = line.value;
        }
        std::vector<Finding> own = worked.warnings;
        std::erase_if(own, [&](const Finding& warning) { return warning.line > 0 && warning.line != one.line; });
        json["findings"] = findings_json(own);
    }
    return worked.is_one_case ? with_findings(list.front()) : dump(list);
}

std::string worked_csv(const calc::Worked& worked) {
    std::vector<std::string> header = worked.header;
    std::vector<std::vector<std::string>> rows;
    for (const calc::WorkedCase& one : worked.cases) {
        std::vector<std::string>& row = rows.emplace_back(one.cells);
        // A computed line takes the place of an old one under its name, but an input stays as it was written.
        const auto put = [&](const std::string& name, const std::string& value) {
            const std::size_t column = std::ranges::find(header, name) - header.begin();
            if (column == header.size()) {
                header.push_back(name);
            }
            row.resize(header.size());
            row[column] = one.inputs.contains(name) && !row[column].empty() ? row[column] : value;
        };
        for (const auto& [name, value] : one.inputs) {
            put(name, value);
        }
        for (const BudgetLine& line : lines_of(one)) {
            put(line.key, fmt::format("{:.8g}", line.value));
        }
    }
    std::string text = csv_line(header);
    for (std::vector<std::string>& row : rows) {
        row.resize(header.size());
        text += csv_line(row);
    }
    return text;
}

} // namespace rikaku::cli
