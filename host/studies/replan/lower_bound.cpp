#include "rikaku/host/studies/replan/lower_bound.hpp"

#include <map>
#include <set>

namespace rikaku {
namespace {

bool must_vacate(const planning::Hop& hop) { return hop.is_movable() && hop.vacated[hop.home_channel] != 0; }

/// Each hop's partners in clashes of two.
using ClashGraph = std::map<int, std::set<int>>;

void remove_hop(ClashGraph& graph, std::set<std::pair<std::size_t, int>>& by_degree, int hop) {
    by_degree.erase({graph[hop].size(), hop});
    for (const int other : std::exchange(graph[hop], {})) {
        by_degree.erase({graph[other].size(), other});
        graph[other].erase(hop);
        if (!graph[other].empty()) {
            by_degree.emplace(graph[other].size(), other);
        }
    }
}

/// Of hops that all clash with each other, only one can stay. This takes such groups that share no hop, beginning with
/// the hops that have the fewest partners.
int pack_cliques(ClashGraph graph, std::vector<bool>& is_used) {
    std::set<std::pair<std::size_t, int>> by_degree;
    for (const auto& [hop, others] : graph) {
        by_degree.emplace(others.size(), hop);
    }
    int moved = 0;
    while (!by_degree.empty()) {
        std::vector<int> clique{by_degree.begin()->second};
        std::vector<int> others(graph[clique.front()].begin(), graph[clique.front()].end());
        std::ranges::stable_sort(others, {}, [&](int hop) { return graph[hop].size(); });
        for (const int other : others) {
            if (std::ranges::all_of(clique, [&](int hop) { return graph[other].contains(hop); })) {
                clique.push_back(other);
            }
        }
        moved += static_cast<int>(clique.size()) - 1;
        for (const int hop : clique) {
            is_used[hop] = true;
            remove_hop(graph, by_degree, hop);
        }
    }
    return moved;
}

/// Adds each hop that breaks a receiver's limit by itself, and the fewest of the others that do so together.
void add_clashes(int own_hop, std::map<int, double> loads, std::set<std::vector<int>>& sets) {
    constexpr double surely = 1.001;
    const double own_load = loads[own_hop];
    if (own_load > surely) {
        sets.insert({own_hop});
        return;
    }
    loads.erase(own_hop);
    std::vector<std::pair<int, double>> strongest(loads.begin(), loads.end());
    std::ranges::stable_sort(strongest, std::greater(), &std::pair<int, double>::second);
    std::vector<int> together{own_hop};
    double sum = own_load;
    for (const auto& [hop, load] : strongest) {
        if (own_load + load > surely) {
            sets.insert({min(own_hop, hop), max(own_hop, hop)});
            continue;
        }
        together.push_back(hop);
        sum += load;
        if (sum > surely) {
            std::ranges::sort(together);
            sets.insert(together);
            return;
        }
    }
}

} // namespace

HopClashes::HopClashes(const Hops& hops, const Network& network, const RowSums& before) : problem_(&hops.problem()) {
    // By receiver and criterion. Each transmitter counts at the least power that it may be given.
    std::map<std::pair<int, int>, std::map<int, double>> loads;
    for (const PairRecord& pair : before.pairs) {
        if (is_summed(pair.kind)) {
            const planning::Row& source = problem_->rows[pair.interferer];
            loads[{pair.victim, pair.criterion}][source.hop] +=
                from_db(pair.level_db - source.power_steps * problem_->power_step_db + problem_->target_margin_db -
                        network.receiver(pair.victim).limits.aggregate_dbm);
        }
    }
    std::set<std::vector<int>> sets;
    for (auto& [receiver, of_hops] : loads) {
        add_clashes(problem_->rows[receiver.first].hop, std::move(of_hops), sets);
    }
    sets_.assign(sets.begin(), sets.end());
}

int HopClashes::least_hops_moved(int failing) const {
    std::vector<bool> is_used;
    std::ranges::transform(problem_->hops, std::back_inserter(is_used), must_vacate);
    const auto vacating = static_cast<int>(std::ranges::count(is_used, true));
    int moved = 0;
    // A receiver that is left failing spares at most the move of its own hop. So if any is, every hop counts as
    // movable.
    std::vector<std::vector<int>> sets = sets_;
    for (std::vector<int>& set : sets) {
        std::erase_if(set, [&](int hop) { return failing == 0 && !problem_->hops[hop].is_movable(); });
    }
    std::ranges::stable_sort(sets, {}, &std::vector<int>::size);
    const auto is_free = [&](const std::vector<int>& set) {
        return !set.empty() && std::ranges::none_of(set, [&](int hop) { return is_used[hop]; });
    };
    const auto take_free = [&](std::size_t least, std::size_t most) {
        for (const std::vector<int>& set : sets) {
            if (set.size() >= least && set.size() <= most && is_free(set)) {
                std::ranges::for_each(set, [&](int hop) { is_used[hop] = true; });
                ++moved;
            }
        }
    };
    take_free(1, 1);
    ClashGraph graph;
    for (const std::vector<int>& set : sets) {
        if (set.size() == 2 && is_free(set)) {
            graph[set[0]].insert(set[1]);
            graph[set[1]].insert(set[0]);
        }
    }
    moved += pack_cliques(std::move(graph), is_used);
    take_free(3, is_used.size());
    return vacating + max(0, moved - failing);
}

} // namespace rikaku
