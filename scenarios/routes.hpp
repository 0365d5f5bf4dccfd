#pragma once

#include "rikaku/scenarios/scenario.hpp"

#include <unordered_map>

namespace rikaku {

/// A route is a hop, or a row without one. They are numbered in the order of their first rows.
struct Routes {
    explicit Routes(const Scenario& scenario) {
        std::unordered_map<std::string_view, int> route_of_hop;
        for (const LinkLabel& label : scenario.link_labels) {
            const int route = label.hop.empty() ? count() : route_of_hop.try_emplace(label.hop, count()).first->second;
            if (route == count()) {
                rows.emplace_back();
                receives.push_back(false);
            }
            receives[route] = receives[route] || !scenario.network.links[of_row.size()].rx.is_absent;
            rows[route].push_back(static_cast<int>(of_row.size()));
            of_row.push_back(route);
        }
    }

    int count() const { return static_cast<int>(rows.size()); }

    /// Only routes with a receiver can fail, so only they count in a share.
    int receiving_count() const { return static_cast<int>(std::ranges::count(receives, true)); }

    /// For each route, whether any of its rows has a negative margin.
    std::vector<bool> failing(const std::vector<double>& margin_db) const {
        std::vector<bool> fails(rows.size());
        for (std::size_t row = 0; row < of_row.size(); ++row) {
            fails[of_row[row]] = fails[of_row[row]] || margin_db[row] < 0;
        }
        return fails;
    }

    std::vector<int> of_row;
    std::vector<std::vector<int>> rows;
    std::vector<bool> receives; ///< By route.
};

} // namespace rikaku
