#include "rikaku/results/export/stored_sharing.hpp"

#include <algorithm>

namespace rikaku {

StoredSharing::StoredSharing(const StoredResult& result)
    : result_(&result), links_(result.numbers("/links/row").size()),
      stations_(result.numbers("/protected/row").size()) {
    const std::vector<StoredResult::Member> deployments = result.members("/sharing/deployments");
    for (std::size_t i = 0; deployments.size() > 1 && i < deployments.size(); ++i) {
        curves_.push_back({deployments[i].name, "/sharing/deployments/" + deployments[i].name});
    }
    const std::vector<double> in_band = result.numbers("/sharing/links/in_band", links_);
    const std::vector<double> noise_dbm = by_row(curves_.front(), "noise_dbm");
    counts_links_ = std::ranges::count(in_band, 1) > 0;
    for (std::size_t row = 0; row < noise_dbm.size(); ++row) {
        if (counts_links_ ? row < links_ && in_band[row] == 1 : !std::isnan(noise_dbm[row])) {
            counted_rows_.push_back(row);
        }
    }
    if (counted_rows_.empty()) {
        result.refuse("its sharing study has no receiver; the file is damaged");
    }
}

std::vector<double> StoredSharing::by_row(const Curve& curve, const std::string& dataset, std::size_t each) const {
    std::vector<double> values = result_->numbers(curve.group + "/links/" + dataset, links_ * each);
    std::ranges::copy(result_->numbers(curve.group + "/protected/" + dataset, stations_ * each),
                      std::back_inserter(values));
    return values;
}

std::vector<std::array<double, 2>> StoredSharing::failing_by_power(const Curve& curve) const {
    const std::vector<double> margins_db = by_row(curve, "margin_db");
    const std::vector<double> together_db = by_row(curves_.front(), "margin_db");
    // The range reaches down to where no receiver fails, but no further than 80 dB.
    double least_db = -10;
    for (const std::size_t row : counted_rows_) {
        least_db = clamp(10 * floor(together_db[row] / 10), -80.0, least_db);
    }
    std::vector<std::array<double, 2>> points;
    for (int half_db = to_int(2 * least_db); half_db <= 40; ++half_db) {
        const auto failing =
            std::ranges::count_if(counted_rows_, [&](std::size_t row) { return margins_db[row] < half_db / 2.0; });
        points.push_back({half_db / 2.0, 100 * double(failing) / double(counted_rows_.size())});
    }
    return points;
}

} // namespace rikaku
