#include "rikaku/host/studies/replan/search/planner.hpp"

#include <numeric>

namespace rikaku::planning {

std::vector<Region> regions_of(const Problem& problem, const Coupling& coupling) {
    std::vector<int> parent(problem.hops.size());
    std::iota(parent.begin(), parent.end(), 0);
    const auto root_of = [&](int hop) {
        while (parent[hop] != hop) {
            hop = parent[hop] = parent[parent[hop]];
        }
        return hop;
    };
    // One of the movable hops that act on each receiver, all of which are joined.
    std::vector<int> anchor(problem.rows.size(), -1);
    for (int row = 0; row < std::ssize(anchor); ++row) {
        const auto join = [&](int hop) {
            if (problem.hops[hop].is_movable()) {
                anchor[row] = anchor[row] < 0 ? hop : anchor[row];
                parent[root_of(hop)] = root_of(anchor[row]);
            }
        };
        join(problem.rows[row].hop);
        std::ranges::for_each(coupling.into(row), [&](const Edge& edge) { join(problem.rows[edge.row].hop); });
    }
    std::vector<Region> regions(problem.hops.size());
    for (int hop = 0; hop < std::ssize(parent); ++hop) {
        if (problem.hops[hop].is_movable()) {
            regions[root_of(hop)].hops.push_back(hop);
        }
    }
    for (int row = 0; row < std::ssize(anchor); ++row) {
        if (anchor[row] >= 0) {
            regions[root_of(anchor[row])].receivers.push_back(row);
        }
    }
    std::erase_if(regions, [](const Region& region) { return region.hops.empty(); });
    std::ranges::stable_sort(regions, std::greater(), [](const Region& region) { return region.hops.size(); });
    return regions;
}

} // namespace rikaku::planning
