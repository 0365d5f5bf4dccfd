#include "rikaku/host/worksheets/worksheet.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/scenario.hpp"
#include "rikaku/scenarios/tables/table_reader.hpp"
#include "rikaku/scenarios/text/steps.hpp"
#include "rikaku/scenarios/text/text.hpp"

namespace rikaku::calc {
namespace {

constexpr std::size_t most_cases = 100'000;

/// One case for each combination of the flags' ranges.
std::vector<Values> cases_of_flags(const Worksheet& worksheet, const Values& flags, const Case& spelling) {
    std::vector<Values> cases{flags};
    for (const Input& input : worksheet.inputs) {
        if (!input.allowed || !flags.contains(input.name)) {
            continue;
        }
        const std::optional<std::vector<double>> steps = parse_steps(flags.at(input.name), *input.allowed);
        if (!steps) {
            spelling.refuse(input.name,
                            fmt::format("must be a number from {}, or {}", input.allowed->describe(), steps_form));
        }
        if (cases.size() * steps->size() > most_cases) {
            spelling.refuse(input.name, "makes more than 100,000 cases; take wider steps");
        }
        std::vector<Values> more;
        for (Values& values : cases) {
            for (const double value : *steps) {
                values[input.name] = fmt::to_string(value);
                more.push_back(values);
            }
        }
        cases = std::move(more);
    }
    return cases;
}

class Work {
public:
    Work(const Worksheet& worksheet, const Request& request)
        : worksheet_(&worksheet), request_(&request), catalog_(read_catalog(request.scenario)),
          spelling_(request.flags, catalog_, {}, false) {}

    Worked run() {
        const std::vector<Values> cases = cases_of_flags(*worksheet_, request_->flags, spelling_);
        if (request_->table.empty()) {
            run_flags(cases);
        } else {
            run_table(cases);
        }
        for (const std::string& name : given_) {
            if (!used_.contains(name)) {
                warn(finding("idle_input", spelling_.has(name) ? spelling_.spelled(name) : name));
            }
        }
        return std::move(worked_);
    }

private:
    void warn(const Finding& warning) {
        if (std::ranges::none_of(worked_.warnings,
                                 [&](const Finding& told) { return told.text() == warning.text(); })) {
            worked_.warnings.push_back(warning);
        }
    }

    void compute(WorkedCase worked, const std::filesystem::path& folder) {
        Case inputs(worked.inputs, catalog_, folder, worked.line > 0);
        worked.sheet = worksheet_->compute(inputs);
        used_.insert(inputs.used().begin(), inputs.used().end());
        for (const auto& [name, value] : worked.inputs) {
            given_.insert(name);
        }
        for (const Finding& warning : worked.sheet.warnings) {
            warn(warning);
        }
        worked_.cases.push_back(std::move(worked));
    }

    void run_flags(const std::vector<Values>& cases) {
        for (const Values& values : cases) {
            for (Values& one :
                 worksheet_->expand != nullptr ? worksheet_->expand(values, catalog_) : std::vector{values}) {
                compute({.inputs = std::move(one)}, {});
            }
        }
        worked_.is_one_case = worked_.cases.size() == 1 && std::ranges::none_of(request_->flags, [](const auto& flag) {
                                  return flag.second.find(':') != std::string::npos;
                              });
    }

    /// The row's own inputs, or nothing if one is at fault.
    std::optional<Values> read_row(TableReader& table, const std::vector<TableReader::Column>& columns) const {
        Values values;
        bool is_sound = true;
        for (std::size_t i = 0; i < columns.size(); ++i) {
            if (const std::string_view cell = table.text(columns[i]); !cell.empty()) {
                const std::optional<Allowed>& allowed = worksheet_->inputs[i].allowed;
                const std::optional<double> number = allowed ? table.number(columns[i], *allowed) : std::nullopt;
                is_sound = is_sound && (number || !allowed);
                values[worksheet_->inputs[i].name] = number ? fmt::to_string(*number) : std::string(cell);
            }
        }
        return is_sound ? std::optional(values) : std::nullopt;
    }

    void run_table(const std::vector<Values>& flag_cases) {
        Faults faults;
        std::vector<std::string> names(worksheet_->inputs.size());
        std::ranges::transform(worksheet_->inputs, names.begin(), &Input::name);
        TableReader table(request_->table, names, faults);
        std::vector<TableReader::Column> columns(names.size());
        std::ranges::transform(names, columns.begin(), [&](const std::string& name) {
            // A flag gives way only to a column of its very name.
            const TableReader::Column column = table.optional_column(name);
            return column.name == name || !request_->flags.contains(name) ? column : TableReader::Column{};
        });
        worked_.header = table.header().written();
        std::vector<std::string> others;
        for (int index = 0; index < std::ssize(worked_.header); ++index) {
            if (std::ranges::count(columns, index, &TableReader::Column::index) == 0) {
                others.push_back(worked_.header[index]);
            }
        }
        if (!others.empty()) {
            warn(finding("carried_columns", fmt::format("{}", fmt::join(others, ", "))).at({request_->table.string()}));
        }
        while (table.next_row()) {
            if (const std::optional<Values> row = read_row(table, columns)) {
                compute_row(table, *row, flag_cases);
            }
        }
        if (worked_.cases.empty() && faults.count() == 0) {
            faults.add({request_->table.string()}, "the table has no rows; add a case");
        }
        faults.throw_if_any();
        std::ranges::for_each(faults.warnings(), [&](const Finding& warning) { warn(warning); });
    }

    void compute_row(TableReader& table, const Values& row, const std::vector<Values>& flag_cases) {
        std::vector<std::string> cells(worked_.header.size());
        for (int i = 0; i < static_cast<int>(cells.size()); ++i) {
            cells[i] = table.text({{}, i});
        }
        if (const std::string label = squeezed(cells.front()); label == "total" || label == "sum" || label == "合計") {
            warn(finding("totals_worked").at({request_->table.string(), table.line()}));
        }
        try {
            for (const Values& flags : flag_cases) {
                Values values = row;
                values.insert(flags.begin(), flags.end());
                // A path in a cell is relative to the table, and one in a flag to where the command runs.
                compute({table.line(), std::move(values), cells},
                        row.contains("profile") ? request_->table.parent_path() : std::filesystem::path());
            }
        } catch (const InputError& error) {
            table.fault(error.what());
        }
    }

    const Worksheet* worksheet_;
    const Request* request_;
    Catalog catalog_;
    Case spelling_;
    std::set<std::string> given_;
    std::set<std::string> used_;
    Worked worked_;
};

} // namespace

Worked work(const Worksheet& worksheet, const Request& request) { return Work(worksheet, request).run(); }

} // namespace rikaku::calc
