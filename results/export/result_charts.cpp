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

class ResultCharts {
public:
    ResultCharts(const StoredResult& result, bool is_japanese) : result_(&result), is_japanese_(is_japanese) {}

    Chart search() const {
        const std::vector<double> seconds = result_->numbers("/replan/progress/seconds");
        if (seconds.empty()) {
            result_->refuse("it was interrupted before the search began, so it has no chart");
        }
        Chart chart{title(),
                    say("Seconds of search", "探索時間（秒）"),
                    say("Number", "数"),
                    {{say("Failing receivers", "基準を満たさない受信局")}, {say("Hops moved", "変更した区間")}}};
        for (const int i : {0, 1}) {
            const std::vector<double> counts =
                result_->numbers(i == 0 ? "/replan/progress/failing" : "/replan/progress/hops_moved", seconds.size());
            for (std::size_t k = 0; k < seconds.size(); ++k) {
                chart.series[i].points.push_back({seconds[k], counts[k]});
            }
        }
        chart.note = say(
            "By the search's own model. A fresh run of the plan finds {:.0f} failing, with {:.0f} hops moved.",
            "探索用のモデルによる値です。再計算では、基準を満たさない受信局は {:.0f} 局、変更した区間は {:.0f} "
            "区間です。",
            result_->number_attribute("/replan", "failing_after"), result_->number_attribute("/replan", "hops_moved"));
        add_limit(chart, "/replan", "least_hops_moved", "Lower bound: {:g} hops", "下限：{:g} 区間");
        return chart;
    }

    Chart sharing() const {
        const StoredSharing sharing(*result_);
        Chart chart{title(), say("Change of the devices' power, dB", "端末の送信電力の変化（dB）"),
                    sharing.counts_links() ? say("In-band links that fail, %", "基準を満たさない帯域内の回線（%）")
                                           : say("Receivers that fail, %", "基準を満たさない受信局（%）")};
        for (const StoredSharing::Curve& curve : sharing.curves()) {
            chart.series.push_back({curve.name.empty() ? say("All deployments", "すべての新規システム")
                                                       : say("{} alone", "{} のみ", curve.name),
                                    sharing.failing_by_power(curve)});
        }
        chart.note =
            say("At 0 dB the devices have the powers of the scenario.", "0 dB は、シナリオで与えた送信電力です。");
        add_limit(chart, "/sharing", "limit_percent", "Limit: {:g} %", "上限：{:g} %");
        return chart;
    }

    Chart whatif(const std::string& only) const {
        const std::vector<std::string> names = result_->texts("/whatif/name");
        std::vector<std::string> sweeps = result_->texts("/whatif/sweep");
        // The first release knew only relaxations, and only one base.
        const bool is_recent = result_->has("/whatif/value");
        std::vector<std::string> keys =
            is_recent ? result_->texts("/whatif/parameter") : std::vector<std::string>(names.size(), "relax_db");
        sweeps.resize(names.size());
        keys.resize(names.size());
        const auto column = [&](const std::string& name) { return result_->numbers("/whatif/" + name, names.size()); };
        const std::vector<double> values = column(is_recent ? "value" : "relax_db");
        const std::vector<double> percents = column("newly_failing_percent");
        const std::vector<double> percents_in_bands = is_recent ? column("newly_failing_in_bands_percent") : percents;
        const std::vector<double> routes = column("routes");
        const std::vector<double> routes_in_bands = is_recent ? column("routes_in_bands") : routes;
        std::vector<ChartSeries> of_all;
        std::vector<ChartSeries> in_bands;
        std::vector<ChartSeries> bands;
        std::string key;
        for (std::size_t i = 0; i < names.size(); ++i) {
            const std::string& name = sweeps[i].empty() ? names[i] : sweeps[i];
            if (!std::isfinite(values[i] + percents[i]) || (!only.empty() && name != only) ||
                (!key.empty() && keys[i] != key)) {
                continue;
            }
            key = keys[i];
            add_point(of_all, name, values[i], percents[i]);
            if (routes_in_bands[i] < routes[i]) {
                add_point(in_bands, name, values[i], percents_in_bands[i]);
            }
            add_bands(bands, names[i], values[i]);
        }
        if (of_all.empty()) {
            result_->refuse(
                only.empty()
                    ? "none of its variants is a relaxation or another single number, so there is no curve; add "
                      "--relax 0:15:1 to rikaku whatif"
                    : fmt::format(
                          "it has no sweep \"{}\"; leave out --variant, or name a [[variant]] that has one number",
                          only));
        }
        Chart chart{title(), axis_of(key), say("Routes that newly fail, %", "新たに基準未達となる区間（%）"),
                    named_series(of_all, in_bands, bands)};
        chart.note =
            say("Each share is of all routes in its group. In the baseline, {:.0f} of {:.0f} routes fail already.",
                "割合の分母は、各グループの全区間です。現状でも {1:.0f} 区間のうち {0:.0f} 区間が基準を満たしません。",
                result_->number_attribute("/whatif", "baseline_failing"), routes.front());
        add_limit(chart, "/whatif", "limit_percent", "Limit: {:g} %", "上限：{:g} %");
        return chart;
    }

private:
    template <class... Figures>
    std::string say(const char* english, const char* japanese, const Figures&... figures) const {
        return fmt::format(fmt::runtime(is_japanese_ ? japanese : english), figures...);
    }
    std::string title() const { return result_->text_attribute("/", "title"); }

    void add_limit(Chart& chart, const char* group, const char* attribute, const char* english,
                   const char* japanese) const {
        if (result_->has_attribute(group, attribute)) {
            const double limit = result_->number_attribute(group, attribute);
            chart.limit = limit;
            chart.limit_label = say(english, japanese, limit);
        }
    }

    std::string axis_of(const std::string& key) const {
        const std::map<std::string, std::string> axes{
            {"relax_db", say("Relaxation, dB", "緩和量（dB）")},
            {"gain_change_db", say("Change of the gain, dB", "空中線利得の変化（dB）")},
            {"bandwidth_mhz", say("Channel width, MHz", "チャネル幅（MHz）")},
            {"growth_percent", say("Growth, %", "区間の増加（%）")}};
        return axes.contains(key) ? axes.at(key) : key;
    }

    void add_bands(std::vector<ChartSeries>& bands, const std::string& variant, double x) const {
        const std::string groups = "/variants/" + variant + "/groups/";
        const std::vector<std::string> by = result_->texts(groups + "by");
        const std::vector<std::string> values = result_->texts(groups + "value");
        const std::vector<double> shares = result_->numbers(groups + "newly_failing_percent", by.size());
        for (std::size_t k = 0; k < std::min(by.size(), values.size()) && by[k] == "band"; ++k) {
            add_point(bands, values[k], x, shares[k]);
        }
    }

    /// The bands concerned lead. A single sweep also gets a line for each band.
    std::vector<ChartSeries> named_series(std::vector<ChartSeries> of_all, std::vector<ChartSeries> series,
                                          const std::vector<ChartSeries>& bands) const {
        const bool is_single = of_all.size() == 1;
        for (ChartSeries& one : series) {
            one.name =
                (is_single ? "" : one.name + ": ") + say("Routes in the bands concerned", "対象の周波数帯の区間");
        }
        for (ChartSeries& one : of_all) {
            one.name = (is_single ? "" : one.name + ": ") + say("All routes", "全区間");
        }
        series.insert(series.end(), of_all.begin(), of_all.end());
        if (is_single && bands.size() > 1 && bands.size() + series.size() <= 7) {
            series.insert(series.end(), bands.begin(), bands.end());
        }
        return series;
    }

    const StoredResult* result_;
    bool is_japanese_;
};

} // namespace

Chart chart_of(const StoredResult& result, bool is_japanese, const std::string& sweep) {
    const ResultCharts charts(result, is_japanese);
    if (result.has("/whatif")) {
        return charts.whatif(sweep);
    }
    if (!result.has("/replan") && !result.has("/sharing")) {
        result.refuse(
            "it has no chart; rikaku whatif with --relax makes one, and so do rikaku replan and rikaku sharing");
    }
    if (!sweep.empty()) {
        result.refuse("it has no variants; they come from rikaku whatif");
    }
    return result.has("/replan") ? charts.search() : charts.sharing();
}

} // namespace rikaku
