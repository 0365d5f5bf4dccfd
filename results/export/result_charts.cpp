#include "rikaku/results/export/result_charts.hpp"
#include "rikaku/results/export/stored_sharing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace rikaku {
namespace {

void add_point(std::vector<ChartSeries>& all, const std::string& name, double x, double y) {
    auto series = std::ranges::find(all, name, &ChartSeries::name);
    if (series == all.end()) {
        series = all.insert(all.end(), {name, {}, true});
    }
    series->points.push_back({x, y});
    std::ranges::sort(series->points);
}

Chart search_chart(const StoredResult& result) {
    const std::vector<double> seconds = result.numbers("/replan/progress/seconds");
    if (seconds.empty()) {
        result.refuse("it was interrupted before the search began, so it has no chart");
    }
    Chart chart{
        result.text_attribute("/", "title"), "Seconds of search", "Number", {{"Failing receivers"}, {"Hops moved"}}};
    for (const int i : {0, 1}) {
        const std::vector<double> counts =
            result.numbers(i == 0 ? "/replan/progress/failing" : "/replan/progress/hops_moved", seconds.size());
        for (std::size_t k = 0; k < seconds.size(); ++k) {
            chart.series[i].points.push_back({seconds[k], counts[k]});
        }
    }
    chart.note = fmt::format(
        "By the search's own model. A fresh run of the plan finds {:.0f} failing, with {:.0f} hops moved.",
        result.number_attribute("/replan", "failing_after"), result.number_attribute("/replan", "hops_moved"));
    return chart;
}

Chart sharing_chart(const StoredResult& result) {
    const StoredSharing sharing(result);
    Chart chart{result.text_attribute("/", "title"), "Change of the devices' power, dB",
                sharing.counts_links() ? "In-band links that fail, %" : "Receivers that fail, %"};
    for (const StoredSharing::Curve& curve : sharing.curves()) {
        chart.series.push_back(
            {curve.name.empty() ? "All deployments" : curve.name + " alone", sharing.failing_by_power(curve)});
    }
    chart.note = "At 0 dB the devices have the powers of the scenario.";
    return chart;
}

} // namespace

Chart chart_of(const StoredResult& result) {
    if (result.has("/replan")) {
        return search_chart(result);
    }
    if (result.has("/sharing")) {
        return sharing_chart(result);
    }
    if (!result.has("/whatif")) {
        result.refuse(
            "it has no chart; rikaku whatif with --relax makes one, and so do rikaku replan and rikaku sharing");
    }
    const std::vector<std::string> names = result.texts("/whatif/name");
    const std::vector<std::string> sweeps = result.texts("/whatif/sweep");
    const std::vector<double> relax_db = result.numbers("/whatif/relax_db", names.size());
    const std::vector<double> percents = result.numbers("/whatif/newly_failing_percent", names.size());
    Chart chart{result.text_attribute("/", "title"), "Relaxation, dB", "Routes that newly fail, %"};
    std::vector<ChartSeries> bands;
    for (std::size_t i = 0; i < std::min(names.size(), sweeps.size()); ++i) {
        if (!std::isfinite(relax_db[i] + percents[i])) {
            continue;
        }
        add_point(chart.series, sweeps[i].empty() ? names[i] : sweeps[i], relax_db[i], percents[i]);
        const std::string groups = "/variants/" + names[i] + "/groups/";
        const std::vector<std::string> by = result.texts(groups + "by");
        const std::vector<std::string> values = result.texts(groups + "value");
        const std::vector<double> shares = result.numbers(groups + "newly_failing_percent", by.size());
        for (std::size_t k = 0; k < std::min(by.size(), values.size()) && by[k] == "band"; ++k) {
            add_point(bands, values[k], relax_db[i], shares[k]);
        }
    }
    if (chart.series.empty()) {
        result.refuse(
            "none of its variants is a relaxation, so there is no curve; add --relax 0:15:1 to rikaku whatif");
    }
    if (chart.series.size() == 1 && bands.size() > 1 && bands.size() < 7) {
        chart.series.front().name = "All routes";
        chart.series.insert(chart.series.end(), bands.begin(), bands.end());
    }
    chart.note = fmt::format(
        "Each share is of all routes in its group. In the baseline, {:.0f} of {:.0f} routes fail already.",
        result.number_attribute("/whatif", "baseline_failing"), result.numbers("/whatif/routes", names.size()).front());
    return chart;
}

} // namespace rikaku
