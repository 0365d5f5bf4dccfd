#include "rikaku/host/studies/whatif/summary.hpp"

#include "rikaku/host/studies/run/summary.hpp"
#include "rikaku/host/wording/text_table.hpp"

#include <map>
#include <numeric>
#include <ranges>

#include <fmt/ranges.h>

namespace rikaku {
namespace {

using TextRows = std::vector<std::vector<std::string>>;

std::string with_share(int count, const RouteCounts& counts) {
    return fmt::format("{} ({:.1f} %)", grouped(count), counts.percent_of(count));
}

std::string range_words(double from_deg, double to_deg) { return fmt::format("{:g}-{:g}", from_deg, to_deg); }

auto count_failing_added(const VariantResult& variant) {
    return std::ranges::count_if(variant.added, [](const AddedLink& link) { return link.margin_db < 0; });
}

/// Each variant is measured against the bands that it touches, so that the others do not thin its figures.
std::string variants_table(const WhatIfResult& result) {
    const bool has_two_bases = !std::ranges::all_of(result.variants, &VariantResult::touches_all_bands);
    TextRows rows{
        {"Variant", "Stations", "Newly failing", "Newly passing", "Margin change dB: worst", "median", "best"}};
    std::map<std::vector<std::string>, std::vector<std::string>> names_by_bands;
    for (const VariantResult& variant : result.variants) {
        const RouteCounts& counts = variant.counts_in_bands;
        const auto change = [&](std::size_t i) {
            return fmt::format("{:+.1f}",
                               (variant.touches_all_bands() ? variant.spread_db : variant.spread_in_bands_db)[i]);
        };
        rows.push_back({variant.name, grouped(variant.stations), with_share(counts.newly_failing, counts),
                        with_share(counts.newly_passing, counts), change(0), change(3), change(6)});
        if (has_two_bases) {
            rows.back().insert(rows.back().begin() + 2, grouped(counts.routes));
            rows.back().push_back(with_share(variant.counts.newly_failing, variant.counts));
        }
        std::vector<std::string>& names = names_by_bands[variant.bands];
        if (const std::string& name = variant.sweep.empty() ? variant.name : variant.sweep;
            !variant.touches_all_bands() && std::ranges::count(names, name) == 0) {
            names.push_back(name);
        }
    }
    if (has_two_bases) {
        rows.front().insert(rows.front().begin() + 2, "Routes in its bands");
        rows.front().emplace_back("Newly failing, of all routes");
    }
    std::string text =
        text_table(rows) +
        (has_two_bases
             ? "But for the last column, the figures are of the routes in the bands that the variant touches.\n"
             : fmt::format("Each share is of all {}.\n", counted(result.baseline_counts.routes, "route")));
    for (const auto& [bands, names] : names_by_bands) {
        text += names.empty()
                    ? ""
                    : fmt::format("The bands of {}: {}.\n", fmt::join(names, ", "),
                                  bands.empty() ? "none of the network's" : fmt::format("{}", fmt::join(bands, ", ")));
    }
    return text;
}

std::string further_counts_text(const WhatIfResult& result) {
    std::string text;
    for (const VariantResult& variant : result.variants) {
        if (!variant.added.empty()) {
            text += fmt::format(
                "In {}, {} of the {} fail themselves. They are in no count above.\n", variant.name,
                grouped(count_failing_added(variant)),
                counted(variant.added.size(), variant.added.back().like.empty() ? "added link" : "invented link"));
        }
    }
    for (const VariantResult& variant : result.variants) {
        if (const RouteCounts& stations = variant.protected_counts;
            stations.newly_failing + stations.newly_passing > 0) {
            text += fmt::format("In {}, of the protected stations {} newly fail and {} newly pass.\n", variant.name,
                                stations.newly_failing, stations.newly_passing);
        }
    }
    return text;
}

/// A column for each group, if there are few enough.
std::string groups_tables(const WhatIfResult& result) {
    constexpr std::size_t most_columns = 8;
    const std::vector<GroupCounts>& groups = result.variants.front().groups;
    std::string text;
    for (std::size_t first = 0, last = 0; first < groups.size(); first = last) {
        while (last < groups.size() && groups[last].by == groups[first].by) {
            ++last;
        }
        TextRows rows{{"Newly failing by " + groups[first].by}};
        const std::size_t shown = std::min(last, first + most_columns);
        for (std::size_t i = first; i < shown; ++i) {
            rows[0].push_back(groups[i].value);
        }
        for (const VariantResult& variant : result.variants) {
            rows.push_back({variant.name});
            for (std::size_t i = first; i < shown; ++i) {
                rows.back().push_back(with_share(variant.groups[i].counts.newly_failing, variant.groups[i].counts));
            }
        }
        text += last - first > 1 ? "\n" + text_table(rows) + "Each share is of the routes in its column.\n" : "";
        text += shown < last ? fmt::format("The result file and --json have {} more.\n", counted(last - shown, "group"))
                             : "";
    }
    return text;
}

/// The variant that breaks the most routes.
const VariantResult& hardest_of(const WhatIfResult& result) {
    return *std::ranges::max_element(result.variants, {},
                                     [](const VariantResult& v) { return v.counts.newly_failing; });
}

std::string causes_text(const WhatIfResult& result) {
    const VariantResult& worst = hardest_of(result);
    if (worst.pairs.empty()) {
        return "";
    }
    const AngleDamage& damage = worst.damage;
    const double total =
        std::reduce(damage.at_tx.begin(), damage.at_tx.end()) + std::reduce(damage.at_rx.begin(), damage.at_rx.end());
    TextRows angles{{"Degrees off axis"}, {"at the interferer"}, {"at the victim"}};
    for (std::size_t i = 0; i < damage.at_tx.size(); ++i) {
        angles[0].push_back(range_words(damage_edges_deg[i], damage_edges_deg[i + 1]));
        angles[1].push_back(fmt::format("{:.0f} %", 100 * damage.at_tx[i] / total));
        angles[2].push_back(fmt::format("{:.0f} %", 100 * damage.at_rx[i] / total));
    }
    std::vector<ResponsiblePair> pairs = worst.pairs;
    std::ranges::stable_sort(pairs, {}, [&](const ResponsiblePair& pair) { return worst.margin_db[pair.victim]; });
    pairs.resize(std::min<std::size_t>(pairs.size(), 5));
    TextRows rows{{"Victim", "Interferer", "Margin dB: before", "after", "Share", "km", "Degrees: tx", "rx"}};
    for (const ResponsiblePair& pair : pairs) {
        const ReceiverResult& victim = result.baseline.receivers[pair.victim];
        rows.push_back({victim.id, worst.id_of(pair.interferer, result.baseline),
                        fmt::format("{:.1f}", victim.margin_db), fmt::format("{:.1f}", worst.margin_db[pair.victim]),
                        fmt::format("{:.0f} %", 100 * pair.share), fmt::format("{:.1f}", pair.budget.distance_km),
                        fmt::format("{:.1f}", pair.budget.tx_angle_deg),
                        fmt::format("{:.1f}", pair.budget.rx_angle_deg)});
    }
    return fmt::format("\nWhere the damage of {} comes in, as shares of its newly failing receivers\n{}\n{}",
                       worst.name, text_table(angles), text_table(rows, 2));
}

std::string maps_table(const WhatIfResult& result) {
    TextRows rows{{"Usable km2 of the map"}, {"baseline"}};
    for (const MapSummary& map : result.baseline.maps) {
        rows[0].push_back(map.name);
        rows[1].push_back(fmt::format("{:.1f}", map.area_km2 - map.failing_area_km2));
    }
    for (const VariantResult& variant : result.variants) {
        rows.push_back({variant.name});
        for (const VariantMap& map : variant.maps) {
            rows.back().push_back(fmt::format("{:+.1f}", map.usable_change_km2));
        }
    }
    return result.baseline.maps.empty() ? "" : "\n" + text_table(rows);
}

std::string largest_text(const VariantResult& variant, double limit_percent) {
    const bool has_two_bases = !variant.touches_all_bands();
    TextRows rows{has_two_bases ? std::vector<std::string>{"Degrees off axis", "In its bands: dB", "newly failing",
                                                           "Of all routes: dB", "newly failing"}
                                : std::vector<std::string>{"Degrees off axis", "dB", "Newly failing, of all routes"}};
    for (const LargestRelaxation& range : variant.largest_relaxations) {
        rows.push_back({range_words(range.from_deg, range.to_deg) + (rows.size() > 1 ? " alone" : "")});
        const auto add = [&](double db, bool is_lower_bound, int newly_failing, const RouteCounts& base) {
            rows.back().insert(rows.back().end(), {fmt::format("{}{:.2f}", is_lower_bound ? "at least " : "", db),
                                                   with_share(newly_failing, base)});
        };
        if (has_two_bases) {
            add(range.db_in_bands, range.is_lower_bound_in_bands, range.newly_failing_in_bands,
                variant.counts_in_bands);
        }
        add(range.db, range.is_lower_bound, range.newly_failing, variant.counts);
    }
    return rows.size() == 1
               ? ""
               : fmt::format("\nThe largest relaxation, up to {}, at which at most {:g} % of routes newly fail\n{}",
                             variant.name, limit_percent, text_table(rows));
}

std::string largest_change_text(const VariantResult& variant, double limit_percent) {
    TextRows rows{{"The limit is of", variant.parameter, "Newly failing"}};
    for (const LargestChange& one : variant.largest_changes | std::views::reverse) {
        if (!one.is_in_bands || !variant.touches_all_bands()) {
            rows.push_back({one.is_in_bands ? "the routes in its bands" : "all routes",
                            std::isnan(one.value)
                                ? "none"
                                : fmt::format("{:g}{}", one.value, one.is_lower_bound ? " or further" : ""),
                            with_share(one.newly_failing, one.is_in_bands ? variant.counts_in_bands : variant.counts)});
        }
    }
    return rows.size() == 1
               ? ""
               : fmt::format("\nThe largest change, up to {}, at which at most {:g} % of routes newly fail\n{}",
                             variant.name, limit_percent, text_table(rows));
}

std::string adoption_text(const VariantResult& variant) {
    TextRows rows{{"Antennas", "Mean", "Share of all routes", "95 % interval of the mean", "95 % of trials"}};
    for (const Adoption& one : variant.adoptions) {
        rows.push_back({fmt::format("{:g} %", one.percent), fmt::format("{:.1f}", one.mean),
                        fmt::format("{:.2f} %", variant.counts.percent_of(one.mean)),
                        fmt::format("{:.1f}", fmt::join(one.mean_interval, " to ")),
                        fmt::format("{:.0f}", fmt::join(one.trial_interval, " to "))});
    }
    return rows.size() == 1 ? ""
                            : fmt::format("\nNewly failing routes if only some antennas follow {}, over {} trials\n{}",
                                          variant.name, variant.adoptions.front().trials.size(), text_table(rows));
}

Json counts_json(const RouteCounts& counts) {
    return {{"routes", counts.routes},
            {"failing", counts.failing},
            {"newly_failing", counts.newly_failing},
            {"newly_failing_percent", counts.percent_of(counts.newly_failing)},
            {"newly_passing", counts.newly_passing},
            {"newly_passing_percent", counts.percent_of(counts.newly_passing)}};
}

Json variant_json(const VariantResult& variant) {
    Json json{{"name", variant.name},
              {"sweep", variant.sweep},
              {"relax_db", variant.relax_db},
              {"stations", variant.stations}};
    json.update(counts_json(variant.counts));
    json.update(
        {{"bands", variant.bands},
         {"routes_in_bands", variant.counts_in_bands.routes},
         {"newly_failing_in_bands", variant.counts_in_bands.newly_failing},
         {"newly_failing_in_bands_percent", variant.counts_in_bands.percent_of(variant.counts_in_bands.newly_failing)},
         {"parameter", variant.parameter},
         {"value", variant.value},
         {"added", variant.added.size()},
         {"added_failing", count_failing_added(variant)}});
    json["protected_newly_failing"] = variant.protected_counts.newly_failing;
    json["protected_newly_passing"] = variant.protected_counts.newly_passing;
    json["margin_change"] = {{"receivers", variant.spread_receivers},
                             {"percentiles", spread_percentiles},
                             {"db", variant.spread_db},
                             {"in_bands_db", variant.spread_in_bands_db}};
    json["angles"] = {
        {"edges_deg", damage_edges_deg}, {"at_tx", variant.damage.at_tx}, {"at_rx", variant.damage.at_rx}};
    for (const GroupCounts& group : variant.groups) {
        json["by"][group.by][group.value] = counts_json(group.counts);
    }
    for (const VariantMap& map : variant.maps) {
        json["maps"][map.summary.name] = {{"failing_area_km2", map.summary.failing_area_km2},
                                          {"usable_change_km2", map.usable_change_km2}};
    }
    for (const LargestRelaxation& range : variant.largest_relaxations) {
        json["largest_relaxation"].push_back({{"from_deg", range.from_deg},
                                              {"to_deg", range.to_deg},
                                              {"relax_db", range.db},
                                              {"is_lower_bound", range.is_lower_bound},
                                              {"newly_failing", range.newly_failing},
                                              {"relax_in_bands_db", range.db_in_bands},
                                              {"is_lower_bound_in_bands", range.is_lower_bound_in_bands},
                                              {"newly_failing_in_bands", range.newly_failing_in_bands}});
    }
    for (const LargestChange& one : variant.largest_changes) {
        json["largest_change"].push_back({{"base", one.is_in_bands ? "bands" : "all"},
                                          {"value", one.value},
                                          {"is_lower_bound", one.is_lower_bound},
                                          {"newly_failing", one.newly_failing}});
    }
    for (const Adoption& one : variant.adoptions) {
        json["adoption"].push_back({{"percent", one.percent},
                                    {"trials", one.trials.size()},
                                    {"mean", one.mean},
                                    {"mean_interval", one.mean_interval},
                                    {"trial_interval", one.trial_interval}});
    }
    return json;
}

std::string whatif_text(const WhatIfResult& result) {
    const RouteCounts& counts = result.baseline_counts;
    std::string text = fmt::format("{}\nRoutes failing in the baseline: {} of {} ({:.1f} %)\n\n", result.baseline.name,
                                   grouped(counts.failing), grouped(counts.routes), counts.percent_of(counts.failing));
    text += variants_table(result);
    text += result.kept_xpd_db ? "Note: " + finding("cross_polar_kept", *result.kept_xpd_db).message + ".\n" : "";
    text += further_counts_text(result) + groups_tables(result) + causes_text(result) + maps_table(result);
    for (const VariantResult& variant : result.variants) {
        text += largest_text(variant, result.limit_percent.value_or(0)) +
                largest_change_text(variant, result.limit_percent.value_or(0)) + adoption_text(variant);
    }
    return text;
}

Json whatif_headline(const WhatIfResult& result) {
    const VariantResult& worst = hardest_of(result);
    const RouteCounts& counts = worst.counts;
    if (const RouteCounts& in_bands = worst.counts_in_bands; in_bands.newly_failing > 0 && !worst.touches_all_bands()) {
        return headline("answerWhatIfBands", {worst.name, grouped(in_bands.newly_failing), grouped(in_bands.routes),
                                              fmt::format("{:.1f}", in_bands.percent_of(in_bands.newly_failing)),
                                              fmt::format("{:.1f}", counts.percent_of(counts.newly_failing))});
    }
    return counts.newly_failing == 0
               ? headline("answerHarmless", {})
               : headline("answerWhatIf", {worst.name, grouped(counts.newly_failing), grouped(counts.routes),
                                           fmt::format("{:.1f}", counts.percent_of(counts.newly_failing))});
}

} // namespace

Summary summary_of_whatif(const WhatIfResult& result) {
    Json json = run_figures(result.baseline);
    json["headline"] = whatif_headline(result);
    json["routes"] = result.baseline_counts.routes;
    json["routes_failing"] = result.baseline_counts.failing;
    std::ranges::transform(result.variants, std::back_inserter(json["variants"]), variant_json);
    Summary summary = make_summary(whatif_text(result), json, result.baseline);
    if (result.kept_xpd_db) {
        summary.findings.push_back(finding("cross_polar_kept", *result.kept_xpd_db));
    }
    return summary;
}

} // namespace rikaku
