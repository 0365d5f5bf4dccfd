#pragma once

// A worksheet turns named inputs into lines of figures. An input's name is a table's column and, with dashes, a flag.

#include "rikaku/findings/finding.hpp"
#include "rikaku/kernels/models/common/carrier.hpp"
#include "rikaku/results/explanation.hpp"
#include "rikaku/scenarios/catalog/catalog.hpp"
#include "rikaku/scenarios/text/ranges.hpp"

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace rikaku::calc {

struct Input {
    std::string name;
    std::string help;
    std::optional<Allowed> allowed; ///< Absent for text.
};

using Values = std::map<std::string, std::string>;

/// One set of inputs. What is missing or at odds throws InputError.
class Case {
public:
    /// Numbers must have been checked. A relative path is taken from `folder`, and a table's faults name columns.
    Case(Values values, const Catalog& catalog, std::filesystem::path folder, bool from_table)
        : values_(std::move(values)), catalog_(&catalog), folder_(std::move(folder)), from_table_(from_table) {}

    /// Unlike the others, this does not count as a use.
    bool has(const std::string& name) const { return values_.contains(name); }
    std::optional<double> optional_number(const std::string& name);
    double number(const std::string& name);
    double number(const std::string& name, double fallback) { return optional_number(name).value_or(fallback); }
    const std::string& text(const std::string& name);
    /// The place of the value among `choices`; the first if it is absent.
    int choice(const std::string& name, const std::vector<std::string>& choices);
    /// Which of several inputs that exclude one another is given; empty if none is.
    std::string one_of(const std::vector<std::string>& names) const;

    /// From f_ghz or frequency_mhz.
    double frequency_ghz();
    /// From power_dbm or power_w.
    std::optional<double> optional_power_dbm();
    double power_dbm();
    Polarization polarization();
    /// A scalable one takes its width from `width_name`.
    RadioSystem system(const std::string& name, const std::string& width_name);
    std::filesystem::path path(const std::string& name) { return folder_ / text(name); }

    const Catalog& catalog() const { return *catalog_; }
    const std::set<std::string>& used() const { return used_; }
    /// As the user would write it.
    std::string spelled(const std::string& name) const;
    [[noreturn]] void refuse(const std::string& name, std::string_view problem) const;

private:
    Values values_;
    const Catalog* catalog_;
    std::filesystem::path folder_;
    bool from_table_;
    std::set<std::string> used_;
};

struct Sheet {
    /// A key stands once in all of them.
    std::vector<BudgetSection> sections;
    std::vector<Finding> warnings;

    void begin(const std::string& title) { sections.push_back({{}, title, {}}); }
    /// Gives the value back.
    double add(const std::string& key, const std::string& label, double value, const std::string& unit,
               const std::string& note = {}) {
        sections.back().lines.push_back({key, label, value, unit, note});
        return value;
    }
};

struct Worksheet {
    std::string name;
    std::string summary;
    std::string example;
    std::vector<Input> inputs;
    Sheet (*compute)(Case&);
    /// If given, it may turn the flags' one case into several.
    std::vector<Values> (*expand)(const Values&, const Catalog&) = nullptr;
};

Worksheet irf_worksheet();
Worksheet budget_worksheet();
Worksheet separation_worksheet();
Worksheet exposure_worksheet();
Worksheet loss_worksheet();

/// The inputs behind `frequency_ghz` and `power_dbm`, and then `others`.
std::vector<Input> with_frequency(std::vector<Input> others);
std::vector<Input> with_frequency_and_power(std::vector<Input> others);

/// 20 log10(4 pi d / wavelength).
double free_space_db(double frequency_ghz, double distance_km);

struct Request {
    /// A number may be FROM:TO:STEP, for a case at each. With a table, they fill its missing columns and empty cells.
    Values flags;
    std::filesystem::path table;
    std::filesystem::path scenario; ///< For its own systems and antennas.
};

struct WorkedCase {
    int line = 0; ///< In the table, if there is one.
    Values inputs;
    std::vector<std::string> cells; ///< The table's whole row.
    Sheet sheet;
};

struct Worked {
    std::vector<std::string> header; ///< The table's.
    std::vector<WorkedCase> cases;
    bool is_one_case = false; ///< Asked for by flags alone, without any range.
    std::vector<Finding> warnings;
};

/// Throws one InputError with the faults of all cases.
Worked work(const Worksheet& worksheet, const Request& request);

} // namespace rikaku::calc
