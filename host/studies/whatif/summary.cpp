#include "rikaku/host/studies/whatif/summary.hpp"

#include "rikaku/host/studies/run/summary.hpp"
#include "rikaku/host/wording/text_table.hpp"

#include <numeric>

namespace rikaku {
namespace {

using TextRows = std::vector<std::vector<std::string>>;

std::string with_share(int count, const RouteCounts& counts) {
    return fmt::format("{} ({:.1f} %)", grouped(count), counts.percent_of(count));
}

std::string range_words(double from_deg, double to_deg) { return fmt::format("{:g}-{:g}", from_deg, to_deg); }

std::string variants_table(const WhatIfResult& result) {
    TextRows rows{
        {"Variant", "Stations", "Newly failing", "Newly passing", "Margin change dB: worst", "median", "best"}};
    for (const VariantResult& variant : result.variants) {
        const auto change = [&](std::size_t i) { return fmt::format("{:+.1f}", variant.spread_db[i]); };
        rows.push_back({variant.name, grouped(variant.stations),
                        with_share(variant.counts.newly_failing, variant.counts),
                        with_share(variant.counts.newly_passing, variant.counts), change(0), change(3), change(6)});
    }
    std::string text = text_table(rows);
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
        text += last - first > 1 ? "\n" + text_table(rows) : "";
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
        rows.push_back({victim.id, result.baseline.receivers[pair.interferer].id,
                        fmt::format("{:.1f}", victim.margin_db), fmt::format("{:.1f}", worst.margin_db[pair.victim]),
                        fmt::format("{:.0f} %", 100 * pair.share), fmt::format("{:.1f}", pair.budget.distance_km),
                        fmt::format("{:.1f}", pair.budget.tx_angle_deg),
                        fmt::format("{:.1f}", pair.budget.rx_angle_deg)});
    }
    return fmt::format("\nWhere the damage of {} comes in\n{}\n{}", worst.name, text_table(angles),
                       text_table(rows, 2));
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
    TextRows rows{{"Degrees off axis", "dB", "Newly failing"}};
    for (const LargestRelaxation& range : variant.largest_relaxations) {
        rows.push_back({range_words(range.from_deg, range.to_deg) + (rows.size() > 1 ? " alone" : ""),
                        fmt::format("{}{:.2f}", range.is_lower_bound ? "at least " : "", range.db),
                        with_share(range.newly_failing, variant.counts)});
    }
    return rows.size() == 1
               ? ""
               : fmt::format("\nThe largest relaxation, up to {}, at which at most {:g} % of routes newly fail\n{}",
                             variant.name, limit_percent, text_table(rows));
}

std::string adoption_text(const VariantResult& variant) {
    TextRows rows{{"Antennas", "Mean", "Share of routes", "95 % interval of the mean", "95 % of trials"}};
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
    json["protected_newly_failing"] = variant.protected_counts.newly_failing;
    json["protected_newly_passing"] = variant.protected_counts.newly_passing;
    json["margin_change"] = {
        {"receivers", variant.spread_receivers}, {"percentiles", spread_percentiles}, {"db", variant.spread_db}};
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
                                              {"newly_failing", range.newly_failing}});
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
    text += variants_table(result) + groups_tables(result) + causes_text(result) + maps_table(result);
    for (const VariantResult& variant : result.variants) {
        text += largest_text(variant, result.limit_percent.value_or(0)) + adoption_text(variant);
    }
    return text;
}

Json whatif_headline(const WhatIfResult& result) {
    const VariantResult& worst = hardest_of(result);
    const RouteCounts& counts = worst.counts;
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
    return make_summary(whatif_text(result), json, result.baseline);
}

} // namespace rikaku
