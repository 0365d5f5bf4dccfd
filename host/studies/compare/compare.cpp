#include "rikaku/host/studies/compare/compare.hpp"

#include "rikaku/host/studies/compare/receivers.hpp"
#include "rikaku/host/studies/compare/summary.hpp"
#include "rikaku/host/wording/wording.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/scenarios/scenario.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <set>

namespace rikaku {
namespace {

using Texts = std::map<std::string, std::string>;

std::set<std::string> keys_of_both(const Texts& a, const Texts& b) {
    std::set<std::string> keys;
    for (const Texts* one : {&a, &b}) {
        std::ranges::transform(*one, std::inserter(keys, keys.end()), &Texts::value_type::first);
    }
    return keys;
}

PlainTable compare_settings(const StoredResult& result_a, const StoredResult& result_b) {
    const auto settings_in = [](const StoredResult& result) {
        Texts settings = settings_of(result.text_attribute("/", "scenario"), result.file().string());
        settings["rikaku_version"] = result.text_attribute("/", "rikaku_version");
        settings["backend"] = result.text_attribute("/", "backend");
        settings["exhaustive"] = result.number_attribute("/", "exhaustive") != 0 ? "true" : "false";
        settings["study"] = "run";
        for (const std::string study : {"whatif", "replan", "sharing"}) {
            settings["study"] = result.has("/" + study) ? study : settings["study"];
        }
        return settings;
    };
    Texts a = settings_in(result_a);
    Texts b = settings_in(result_b);
    PlainTable table =
        PlainTable::with_header("settings", {{"key", CellKind::text}, {"a", CellKind::text}, {"b", CellKind::text}});
    for (const std::string& key : keys_of_both(a, b)) {
        if (a[key] != b[key]) {
            table.add_row({key, a[key], b[key]});
        }
    }
    return table;
}

/// A file that both results have, even in another place, is no difference.
PlainTable compare_inputs(const StoredResult& result_a, const StoredResult& result_b) {
    const auto inputs_in = [](const StoredResult& result) {
        std::map<std::string, Texts> by_role; // The path, by the hash.
        try {
            for (const Json& input : Json::parse(result.text_attribute("/", "input_hashes"))) {
                by_role[input.at("role").get<std::string>()][input.at("sha256").get<std::string>()] =
                    input.at("path").get<std::string>();
            }
        } catch (const Json::exception&) {
            result.refuse("its list of inputs is not whole; the file is damaged");
        }
        return by_role;
    };
    auto a = inputs_in(result_a);
    auto b = inputs_in(result_b);
    PlainTable table = PlainTable::with_header(
        "inputs", {{"role", CellKind::text}, {"file", CellKind::text}, {"difference", CellKind::text}});
    std::ranges::for_each(b, [&](const auto& entry) { a[entry.first]; });
    for (auto& [role, before] : a) {
        Texts& after = b[role];
        std::erase_if(before, [&](const auto& entry) { return after.erase(entry.first) > 0; });
        for (const auto& [hash, path] : after) {
            const auto replaced = before.size() == 1 && after.size() == 1
                                      ? before.begin()
                                      : std::ranges::find(before, path, &Texts::value_type::second);
            table.add_row({role, path, replaced == before.end() ? "only in B" : "changed"});
            if (replaced != before.end()) {
                before.erase(replaced);
            }
        }
        for (const auto& [hash, path] : before) {
            table.add_row({role, path, "only in A"});
        }
    }
    return table;
}

struct CellCounts {
    double cells = 0;
    double differing = 0;
    double newly_failing = 0;
    double newly_passing = 0;
    double greatest_db = 0;

    void add(double before_db, double after_db, double cap_db, double threshold_db, bool is_margin) {
        const double change_db = std::isnan(before_db + after_db) ? 0 : min(after_db, cap_db) - min(before_db, cap_db);
        const bool fails = is_margin && after_db < 0;
        const bool failed = is_margin && before_db < 0;
        cells += std::isnan(before_db) && std::isnan(after_db) ? 0 : 1;
        differing +=
            abs(change_db) > threshold_db || fails != failed || std::isnan(before_db) != std::isnan(after_db) ? 1 : 0;
        newly_failing += fails && !failed ? 1 : 0;
        newly_passing += failed && !fails ? 1 : 0;
        greatest_db = abs(change_db) > abs(greatest_db) ? change_db : greatest_db;
    }
};

/// Nothing if the two maps are not alike in kind and grid.
std::optional<CellCounts> compare_cells(const StoredResult& a, const StoredResult& b, const std::string& map,
                                        const ResultDifferences& found) {
    constexpr int rows_at_once = 256;
    const std::string kind = a.text_attribute(map, "kind");
    if (kind != b.text_attribute(map, "kind") || a.numbers(map + "/lat") != b.numbers(map + "/lat") ||
        a.numbers(map + "/lon") != b.numbers(map + "/lon")) {
        return std::nullopt;
    }
    const bool is_margin = kind != "sources";
    const std::string layer = map + (is_margin ? "/margin_db" : "/mean_i_n_db");
    const GridFrame frame = a.frame(map);
    CellCounts counts;
    for (int first = 0; first < frame.rows; first += rows_at_once) {
        const Range rows{first, min(frame.rows, first + rows_at_once)};
        const std::vector<float> before = a.window(layer, rows, {0, frame.columns});
        const std::vector<float> after = b.window(layer, rows, {0, frame.columns});
        for (std::size_t cell = 0; cell < before.size(); ++cell) {
            counts.add(before[cell], after[cell], is_margin && kind != "separation" ? found.margin_cap_db : infinity,
                       found.threshold_db, is_margin);
        }
    }
    return counts;
}

/// The overview is left out, since it only shows the receivers again.
PlainTable compare_maps(const StoredResult& a, const StoredResult& b, const ResultDifferences& found) {
    PlainTable table = PlainTable::with_header("maps", {{"map", CellKind::text},
                                                        {"difference", CellKind::text},
                                                        {"cells", CellKind::whole},
                                                        {"cells_differing", CellKind::whole},
                                                        {"newly_failing", CellKind::whole},
                                                        {"newly_passing", CellKind::whole},
                                                        {"greatest_change_db", CellKind::real}});
    std::set<std::string> names;
    for (const StoredResult* result : {&a, &b}) {
        std::ranges::transform(result->members("/maps"), std::inserter(names, names.end()),
                               &StoredResult::Member::name);
    }
    names.erase("overview");
    for (const std::string& name : names) {
        const std::string map = "/maps/" + name;
        if (!a.has(map) || !b.has(map)) {
            table.add_row({name, a.has(map) ? "only in A" : "only in B", unread, unread, unread, unread, unread});
        } else if (const std::optional<CellCounts> counts = compare_cells(a, b, map, found); !counts) {
            table.add_row({name, "another grid or kind", unread, unread, unread, unread, unread});
        } else if (counts->differing > 0) {
            table.add_row({name, "changed", counts->cells, counts->differing, counts->newly_failing,
                           counts->newly_passing, counts->greatest_db});
        }
    }
    return table;
}

void write_differences(const ResultDifferences& found, const CompareOptions& options, const std::string& ending) {
    if (ending == ".xlsx") {
        std::vector<PlainTable> tables{compare_counts(found)};
        std::ranges::transform(found.tables(), std::back_inserter(tables),
                               [](const PlainTable* table) { return *table; });
        write_plain_tables(options.output, tables);
    } else if (ending == ".csv") {
        write_plain_tables(options.output, {found.moved});
    } else if (ending == ".html") {
        write_whole_file(options.output, compare_report(found, options.language == "ja"));
    } else {
        write_whole_file(options.output, ending == ".json" ? compare_json(found) : compare_text(found, true));
    }
}

} // namespace

ResultDifferences compare_results(const std::filesystem::path& file_a, const std::filesystem::path& file_b,
                                  const CompareOptions& options) {
    if (!Allowed{0, 100, ""}.contains(options.threshold_db) || (options.language != "en" && options.language != "ja")) {
        throw InputError("the threshold must be from 0 to 100 dB, and the language en or ja");
    }
    const StoredResult a(file_a);
    const StoredResult b(file_b);
    const std::string ending = lower_case(options.output.extension().string());
    if (!options.output.empty()) {
        if (!std::set<std::string>{".xlsx", ".csv", ".html", ".json", ".txt"}.contains(ending)) {
            throw InputError(options.output.string() +
                             ": the ending names no format; the choices are .xlsx, .csv, .html, .json and .txt");
        }
        if (std::error_code ignored;
            equivalent(file_a, options.output, ignored) || equivalent(file_b, options.output, ignored)) {
            throw InputError(options.output.string() + ": the output would replace a result; choose another path");
        }
        check_writable(options.output);
    }
    ResultDifferences found{.files = {file_a.string(), file_b.string()},
                            .titles = {a.text_attribute("/", "title"), b.text_attribute("/", "title")},
                            .threshold_db = options.threshold_db,
                            .margin_cap_db =
                                min(a.number_attribute("/", "margin_cap_db"), b.number_attribute("/", "margin_cap_db")),
                            .compares_sharing = a.has("/sharing") && b.has("/sharing")};
    compare_receivers(a, b, found);
    found.maps = compare_maps(a, b, found);
    found.inputs = compare_inputs(a, b);
    found.settings = compare_settings(a, b);
    if (!options.output.empty()) {
        write_differences(found, options, ending);
    }
    return found;
}

} // namespace rikaku
