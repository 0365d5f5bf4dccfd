#include "rikaku/host/studies/replan/change_reasons.hpp"

#include <fmt/format.h>

namespace rikaku {
namespace {

/// The receivers that would begin to fail if the hop alone went back to its old channel and power.
std::vector<int> failing_without(planning::PlanState& state, int hop) {
    const planning::Hop& changed = state.problem().hops[hop];
    const planning::Option option = state.assignment().options[hop];
    std::vector<int> lowered(changed.rows.size());
    planning::Effects effects;
    state.move(hop, changed.home(), effects);
    for (std::size_t i = 0; i < lowered.size(); ++i) {
        lowered[i] = state.assignment().lowered[changed.rows[i]];
        state.set_power(changed.rows[i], 0, effects);
    }
    std::vector<int> failing = effects.newly_failing;
    std::erase_if(failing, [&](int row) { return !state.fails(row); });
    // For a receiver of its own, the row to name is the one that harms it.
    for (int& row : failing) {
        if (const auto edges = state.coupling().into(row); state.problem().rows[row].hop == hop && !edges.empty()) {
            row = -1 - std::ranges::max(edges, {}, [&](const Edge& edge) { return state.level_into(edge, row); }).row;
        }
    }
    state.move(hop, option, effects);
    for (std::size_t i = 0; i < lowered.size(); ++i) {
        state.set_power(changed.rows[i], lowered[i], effects);
    }
    return failing;
}

} // namespace

std::string reason_for_change(const Scenario& scenario, planning::PlanState& state, int hop,
                              const std::vector<bool>& failed_before, const ReplanOptions& options) {
    const planning::Hop& changed = state.problem().hops[hop];
    if (changed.vacated[changed.home_channel] != 0) {
        return "its channel is in the range to be vacated";
    }
    const std::vector<int> failing = failing_without(state, hop);
    const auto own = std::ranges::find_if(failing, [](int row) { return row < 0; });
    const bool had_failed = std::ranges::any_of(changed.rows, [&](int row) { return failed_before[row]; });
    if (had_failed && own != failing.end()) {
        return "the hop fails, and on its old channel most of the interference comes from " +
               scenario.receiver_id(-1 - *own);
    }
    if (const auto harmed = std::ranges::find_if(failing, [&](int row) { return row >= 0 && failed_before[row]; });
        harmed != failing.end()) {
        return fmt::format("the hop harms {}, which fails", scenario.receiver_id(*harmed));
    }
    if (!failing.empty()) {
        return "it makes room for " +
               scenario.receiver_id(failing.front() < 0 ? -1 - failing.front() : failing.front());
    }
    if (options.pack) {
        return "its channel is to be freed";
    }
    return had_failed ? "the hop fails" : "the search ended before it could put the hop back";
}

} // namespace rikaku
