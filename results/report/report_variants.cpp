#include "rikaku/results/report/report_data.hpp"

#include <algorithm>
#include <map>

namespace rikaku {
namespace {

std::vector<double> margins_by_row(const StoredResult& result, const std::string& links, const std::string& stations,
                                   std::size_t count) {
    std::vector<double> values = result.numbers(links + "/margin_db");
    std::ranges::copy(result.numbers(stations + "/margin_db", count - min(count, values.size())),
                      std::back_inserter(values));
    return values;
}

/// The newly failing receivers with the least margins, each with the interferer that brings most of its rise.
nlohmann::json newly_failing_in(const StoredResult& result, const std::string& group, const std::vector<int>& rows,
                                std::vector<std::size_t> places, const std::vector<double>& margins_db,
                                const std::vector<std::string>& ids) {
    constexpr std::size_t most_listed = 500;
    const std::vector<double> victims = result.numbers(group + "/pairs/victim");
    const std::vector<double> interferers = result.numbers(group + "/pairs/interferer", victims.size());
    const std::vector<double> shares = result.numbers(group + "/pairs/share", victims.size());
    std::vector<std::string> names = ids;
    if (result.has(group + "/added")) {
        std::ranges::copy(result.texts(group + "/added/id"), std::back_inserter(names));
    }
    std::map<double, std::size_t> first_pair;
    for (std::size_t pair = 0; pair < victims.size(); ++pair) {
        if (interferers[pair] >= 0 && interferers[pair] < double(names.size())) {
            first_pair.try_emplace(victims[pair], pair);
        }
    }
    nlohmann::json listed{{"count", places.size()}, {"rows", nlohmann::json::array()}};
    std::ranges::stable_sort(places, {}, [&](std::size_t place) { return margins_db[rows[place]]; });
    places.resize(min(places.size(), most_listed));
    for (const std::size_t place : places) {
        const auto pair = first_pair.find(rows[place]);
        const bool has_pair = pair != first_pair.end();
        listed["rows"].push_back(
            {place, floor(100 * margins_db[rows[place]]) / 100,
             has_pair ? names[to_int(interferers[pair->second])] : "",
             has_pair ? nlohmann::json(std::lround(100 * shares[pair->second])) : nlohmann::json()});
    }
    return listed;
}

} // namespace

nlohmann::json report_variants(const StoredResult& result, const std::vector<int>& rows) {
    constexpr std::size_t most_table_rows = 500;
    const std::vector<std::string> ids = result.receiver_ids();
    const std::vector<double> baseline_db = margins_by_row(result, "/links", "/protected", ids.size());
    nlohmann::json variants = nlohmann::json::array();
    for (const std::string& name : result.texts("/whatif/name")) {
        const std::string group = "/variants/" + name;
        const std::vector<double> margins_db = margins_by_row(result, group, group + "/protected", ids.size());
        // A bit for each receiver, six to a letter, which keeps many variants of a whole country small.
        std::string fails((rows.size() + 5) / 6, '?');
        std::vector<std::size_t> newly_failing;
        for (std::size_t place = 0; place < rows.size(); ++place) {
            if (margins_db[rows[place]] < 0) {
                fails[place / 6] = static_cast<char>(fails[place / 6] + (1 << (place % 6)));
                if (baseline_db[rows[place]] >= 0) {
                    newly_failing.push_back(place);
                }
            }
        }
        nlohmann::json variant{
            {"fails", fails}, {"newly_failing", newly_failing_in(result, group, rows, newly_failing, margins_db, ids)}};
        for (const std::string part :
             {"groups", "spread", "angles", "map_areas", "largest_relaxation", "largest_change", "adoption"}) {
            if (const std::string path = std::string(group).append("/").append(part); result.has(path)) {
                variant[part] = group_columns(result, path, most_table_rows);
            }
        }
        if (result.has(group + "/added")) {
            const std::vector<double> added_db = result.numbers(group + "/added/margin_db");
            variant["added"] = {added_db.size(), std::ranges::count_if(added_db, [](double db) { return db < 0; })};
        }
        variants.push_back(variant);
    }
    return variants;
}

} // namespace rikaku
