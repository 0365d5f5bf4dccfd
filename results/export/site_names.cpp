#include "rikaku/results/export/site_names.hpp"

#include <algorithm>
#include <map>
#include <tuple>

namespace rikaku {

std::vector<NamedPlace> site_names(const StoredResult& result) {
    // One name may stand for several sites, so a site is a name within a hundredth of a degree.
    std::map<std::tuple<std::string, long, long>, std::size_t> known;
    std::vector<std::pair<int, NamedPlace>> sites;
    for (const auto& [end, japanese] : {std::pair<std::string, std::string>("tx", "送信"), {"rx", "受信"}}) {
        const std::array columns{end + "_site",    end + "_site_name", end + "_name",
                                 end + "_station", japanese + "局名",  japanese + "所名"};
        const auto* const column =
            std::ranges::find_if(columns, [&](const std::string& name) { return result.has("/links/" + name); });
        if (column == columns.end()) {
            continue;
        }
        const std::vector<std::string> names = result.texts("/links/" + *column);
        const std::vector<double> lats = result.numbers("/links/" + end + "_lat", names.size());
        const std::vector<double> lons = result.numbers("/links/" + end + "_lon", names.size());
        for (std::size_t row = 0; row < names.size(); ++row) {
            if (names[row].empty() || std::isnan(lats[row] + lons[row])) {
                continue;
            }
            const auto [entry, is_new] = known.try_emplace(
                {names[row], std::lround(100 * lats[row]), std::lround(100 * lons[row])}, sites.size());
            if (is_new) {
                sites.push_back({0, {names[row], {lats[row], lons[row]}}});
            }
            ++sites[entry->second].first;
        }
    }
    std::ranges::stable_sort(sites, std::greater(), [](const auto& site) { return site.first; });
    std::vector<NamedPlace> places(sites.size());
    std::ranges::transform(sites, places.begin(), [](const auto& site) { return site.second; });
    return places;
}

} // namespace rikaku
