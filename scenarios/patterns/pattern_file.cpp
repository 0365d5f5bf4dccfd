#include "rikaku/scenarios/patterns/pattern_file.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/patterns/cuts.hpp"
#include "rikaku/scenarios/tables/table_reader.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "rikaku/scenarios/text/text_file.hpp"

namespace rikaku {
namespace {

[[noreturn]] void refuse_points(const Location& where) {
    throw InputError(fmt::format("{}:{}: the pattern has more points than the limit of {}; thin it out", where.file,
                                 where.line, limit::pattern_points));
}

std::vector<PatternLine> lines_of_pattern(const std::filesystem::path& file) {
    Faults ignored; // Only names and comments can come out wrong under this code page, which takes any byte.
    const std::string text = read_text_file(file, limit::pattern, ignored, "ISO-8859-1");
    std::vector<PatternLine> lines;
    int number = 0;
    for (const std::string_view whole : split(text, '\n')) {
        const std::string plain = folded(whole);
        const std::string_view line = trimmed(plain);
        const std::size_t end = std::min(line.find_first_of(" \t:"), line.size());
        ++number;
        if (!line.empty()) {
            lines.push_back(
                {{file.string(), number}, lower_case(line.substr(0, end)), std::string(trimmed(line.substr(end)))});
        }
        if (lines.size() > limit::pattern_points + 1000) { // With room for the heads of the cuts.
            refuse_points(lines.back().where);
        }
    }
    return lines;
}

/// The gains of a plain table, in dBi or in dB from the peak.
class GainColumns {
public:
    explicit GainColumns(TableReader& table) : co_(table.optional_column("gain_dbi")) {
        for (const auto& [name, sign] : {std::pair("relative_db", 1), {"gain_db", 1}, {"attenuation_db", -1}}) {
            if (!co_) {
                co_ = table.optional_column(name);
                is_relative_ = bool(co_);
                sign_ = co_ ? sign : 1;
            }
        }
        co_ = co_ ? co_ : table.column("gain_dbi");
        cross_ = table.optional_column(is_relative_ ? "cross_db" : "cross_dbi");
        if (const auto other = table.optional_column(is_relative_ ? "cross_dbi" : "cross_db");
            other && !cross_ && is_relative_) {
            table.fault(
                fmt::format("{} is relative to the peak but {} is not; give both in one way", co_.name, other.name));
        }
    }

    bool is_relative() const { return is_relative_; }
    const std::string& name() const { return co_.name; }

    void add_row(TableReader& table, double angle_deg, std::vector<Cut>& cuts) const {
        cuts.resize(cross_ ? 2 : 1, Cut{{table.location().file}});
        for (std::size_t i = 0; i < cuts.size(); ++i) {
            cuts[i].is_cross_polar = i > 0;
            cuts[i].points.push_back(
                {angle_deg, sign_ * table.number(i > 0 ? cross_ : co_, allowed::curve_gain).value_or(0)});
        }
    }

private:
    TableReader::Column co_, cross_;
    bool is_relative_ = false;
    int sign_ = 1;
};

AntennaEntry read_pattern_table(const std::filesystem::path& file, Faults& faults) {
    const std::size_t faults_before = faults.count();
    TableReader table(
        file, {"angle_deg", "gain_dbi", "cross_dbi", "relative_db", "gain_db", "attenuation_db", "cross_db"}, faults);
    const TableReader::Column angle = table.column("angle_deg");
    const GainColumns gains(table);
    warn_of_unused(table.unused_columns(), file, faults);
    std::vector<Cut> cuts;
    for (double last_deg = -360; table.next_row();) {
        const double angle_deg = table.number(angle, allowed::bearing).value_or(last_deg);
        if (angle_deg < last_deg) {
            table.fault(angle, "is less than the angle before it; sort the rows by angle");
        }
        gains.add_row(table, last_deg = angle_deg, cuts);
        if (cuts.front().points.size() > limit::pattern_points) {
            refuse_points(table.location());
        }
    }
    if (faults.count() > faults_before) {
        return {file.string(), {{}}};
    }
    const double peak_db = cuts.empty() ? 0 : cuts.front().greatest_db();
    if (gains.is_relative() && abs(peak_db) > 1) {
        faults.add({file.string()},
                   fmt::format("{} is taken as relative to the peak, but its greatest gain is {:g} dB, "
                               "not 0; call it gain_dbi or gain_dbd if it is absolute",
                               gains.name(), peak_db));
    }
    AntennaEntry entry{file.string(), {class_of_cuts(std::move(cuts), {file.string()}, 0, faults)}};
    entry.classes.front().relative = gains.is_relative();
    entry.own_gain_dbi = gains.is_relative() ? std::nullopt : std::optional(peak_db);
    return entry;
}

} // namespace

std::vector<std::string> PatternLine::words() const {
    std::string whole = replaced_all(replaced_all(key + " " + rest, "\t", " "), ", ", " ");
    if (whole.find('.') != std::string::npos) {
        std::ranges::replace(whole, ',', ' ');
    }
    std::vector<std::string> all;
    for (const std::string_view word : split(whole, ' ')) {
        if (!word.empty()) {
            all.emplace_back(word);
        }
    }
    all.resize(std::max<std::size_t>(all.size(), 1));
    return all;
}

std::filesystem::path companion_of(const std::filesystem::path& file) {
    const std::string ending = file.extension().string();
    std::filesystem::path other = file;
    other.replace_extension(ending == ".AZ" ? ".EL" : ".el");
    std::error_code ignored;
    return lower_case(ending) == ".az" && std::filesystem::is_regular_file(other, ignored) ? other : "";
}

AntennaEntry entry_of_relative_cuts(std::vector<Cut> cuts, const Location& file, Faults& faults) {
    double peak_db = -infinity;
    for (const Cut& cut : cuts) {
        peak_db = cut.points.empty() ? peak_db : max(peak_db, cut.greatest_db());
    }
    if (peak_db > 1 || peak_db < -3) {
        faults.add(file, fmt::format("the pattern peaks at {:g} dB, but this format holds values relative to the peak, "
                                     "which is 0 dB",
                                     peak_db));
        return {file.file, {{}}};
    }
    AntennaEntry entry{file.file, {class_of_cuts(std::move(cuts), file, 0, faults)}};
    entry.classes.front().relative = true;
    return entry;
}

double pattern_number(std::string_view text, const Allowed& allowed, const PatternLine& line) {
    const std::optional<double> value = parse_number(replaced_all(trimmed(text), ",", "."));
    if (value && allowed.contains(*value)) {
        return *value;
    }
    throw InputError(fmt::format("{}:{}: {} is not a number from {}", line.where.file, line.where.line,
                                 in_quotes(trimmed(text)), allowed.describe()));
}

AntennaEntry read_pattern_file(const std::filesystem::path& file, Faults& faults) {
    if (const std::string start = first_bytes(file, 4); start != "PK\x03\x04" && start != "\xD0\xCF\x11\xE0") {
        const std::vector<PatternLine> lines = lines_of_pattern(file);
        const std::string ending = lower_case(file.extension().string());
        // A table is a table, whatever its name ends in.
        const bool is_table = std::ranges::any_of(lines, [](const PatternLine& line) {
            return squeezed(line.key + line.rest).find("angledeg") != std::string::npos;
        });
        const auto has = [&](std::string_view key) { return std::ranges::count(lines, key, &PatternLine::key) > 0; };
        const Location where{file.string()};
        if (is_table) {
            return read_pattern_table(file, faults);
        }
        if (!has("patcut") && is_nsma_1989(lines)) {
            return read_nsma_1989_pattern(lines, where, faults);
        }
        if (ending == ".adf" || has("patcut")) {
            return read_nsma_pattern(lines, where, faults);
        }
        if (ending == ".msi" || ending == ".pln" || has("horizontal")) {
            return read_planet_pattern(lines, where, faults);
        }
        if (ending == ".ant") {
            return read_radio_mobile_pattern(lines, where, faults);
        }
        if (ending == ".az") {
            const std::filesystem::path other = companion_of(file);
            return read_splat_pattern(lines, other.empty() ? std::vector<PatternLine>() : lines_of_pattern(other),
                                      where, faults);
        }
        if (ending == ".el") {
            throw InputError(where.file + ": this is SPLAT's elevation file; name the .az file beside it");
        }
    }
    try {
        return read_pattern_table(file, faults);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}. The other forms that are read are NSMA, Planet (.msi), Radio Mobile (.ant) "
                                     "and SPLAT (.az)",
                                     error.what()));
    }
}

} // namespace rikaku
