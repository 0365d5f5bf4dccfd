#include "rikaku/results/report/report_data.hpp"

#include "rikaku/results/export/stored_sharing.hpp"

namespace rikaku {

nlohmann::json report_sharing(const StoredResult& result, const std::vector<int>& rows) {
    constexpr std::size_t most_levels = 400'000; // They take some 4 MB.
    const StoredSharing stored(result);
    const std::vector<double> percents = result.numbers("/sharing/percent");
    const std::size_t with_curves =
        min(rows.size(), most_levels / max<std::size_t>(1, percents.size() * stored.curves().size()));
    const auto listed = [&](const StoredSharing::Curve& curve, const std::string& dataset, std::size_t count,
                            std::size_t each = 1) {
        const std::vector<double> all = stored.by_row(curve, dataset, each);
        std::vector<double> values;
        for (std::size_t i = 0; i < count; ++i) {
            std::copy_n(&all[rows[i] * each], each, std::back_inserter(values));
        }
        return rounded_list(values, dataset == "exclusion_km" ? 5 : 2);
    };
    const StoredSharing::Curve& together = stored.curves().front();
    const bool has_snapshots = result.number_attribute("/sharing", "snapshots") > 0;
    const std::string computed = has_snapshots ? "computed_" : "";
    nlohmann::json data = nlohmann::json::parse(result.text_attribute("/", "summary")).at("sharing");
    data["percents"] = percents;
    data["counts_links"] = stored.counts_links();
    data["errors"] = listed(together, computed + "i_n_error_db", with_curves, percents.size());
    data["limits"] = listed(together, "limit_i_n_db", with_curves, percents.size());
    data["drawn"] = listed(together, "i_n_db", has_snapshots ? with_curves : 0, percents.size());
    for (const char* name : {"margin_error_db", "exclusion_km"}) {
        data[name] = listed(together, name, rows.size());
    }
    for (const StoredSharing::Curve& curve : stored.curves()) {
        data["curves"].push_back({{"name", curve.name},
                                  {"failing_by_power", stored.failing_by_power(curve)},
                                  {"levels", listed(curve, computed + "i_n_db", with_curves, percents.size())},
                                  {"margin_db", listed(curve, "margin_db", with_curves)},
                                  {"mean_db", listed(curve, computed + "mean_i_n_db", with_curves)}});
    }
    return data;
}

} // namespace rikaku
