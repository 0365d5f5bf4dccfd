#include "rikaku/host/studies/replan/account.hpp"

#include <fmt/format.h>

#include <ranges>
#include <set>

namespace rikaku {
namespace {

std::string hold_words(Hold hold) {
    constexpr std::array<const char*, 6> words{"may move",
                                               "is locked",
                                               "is on no channel plan",
                                               "has no channel outside the vacated range",
                                               "is a protected station",
                                               "has only one end in the table"};
    return words[int(hold)];
}

/// `fixed_share` is what the listed interferers that cannot move give, as a multiple of the target level.
std::string blocked_reason(const ReplanResult& result, const Hops& hops, const BlockedReceiver& blocked,
                           double fixed_share) {
    const Hold own = hops.hold_of_row(blocked.row);
    const Hold other = hops.hold_of_row(blocked.interferer);
    const std::string& cause = result.after.receivers[blocked.interferer].id;
    if (own != Hold::none && fixed_share > 1) {
        return other != Hold::none
                   ? fmt::format("it {}, and {} {}", hold_words(own), cause, hold_words(other))
                   : fmt::format("it {}, and interferers that cannot move break its limit by themselves",
                                 hold_words(own));
    }
    const std::string held = (own != Hold::none ? fmt::format("it {}; ", hold_words(own)) : "") +
                             (other != Hold::none ? fmt::format("{} {}; ", cause, hold_words(other)) : "");
    if (result.stopped_by != "convergence") {
        return held + "the search was stopped before it found a way";
    }
    const planning::Problem& problem = hops.problem();
    const std::size_t channels = std::ranges::count(
        problem.hops[problem.rows[own == Hold::none ? blocked.row : blocked.interferer].hop].vacated, 0);
    return held + (channels == 1
                       ? "the plan has only one channel, and no polarisation clears it without failing another"
                       : "no change was found that clears it without failing as many others");
}

void list_blocked(ReplanResult& result, const Hops& hops) {
    const RunResult& run = result.after;
    for (int row = 0; row < std::ssize(run.receivers); ++row) {
        const ReceiverResult& receiver = run.receivers[row];
        const double most_percent = result.outage_percent.value_or(infinity);
        const bool is_over_alone = receiver.rain.outage_alone_percent > most_percent;
        const bool is_over = receiver.rain.outage_percent > most_percent && !is_over_alone;
        result.over_outage_alone += is_over_alone ? 1 : 0;
        result.over_outage_after += is_over ? 1 : 0;
        const bool is_short = !receiver.rx.is_absent && receiver.margin_db < result.target_margin_db;
        result.failing_after += is_short ? 1 : 0;
        if (!is_short && !is_over) {
            continue;
        }
        double fixed_mw = 0;
        for (const PairResult& pair : std::ranges::equal_range(run.pairs, row, {}, &PairResult::victim)) {
            fixed_mw += hops.hold_of_row(pair.interferer) != Hold::none ? from_db(pair.budget.interference_dbm) : 0;
        }
        BlockedReceiver& blocked = result.blocked.emplace_back(
            BlockedReceiver{row, receiver.strongest_interferer,
                            from_db(receiver.strongest_dbm - (receiver.limit_dbm - receiver.margin_db))});
        blocked.reason =
            (is_over ? fmt::format("rain takes it out for {:.3g} % of the year; ", receiver.rain.outage_percent) : "") +
            blocked_reason(result, hops, blocked, fixed_mw / from_db(receiver.limit_dbm - result.target_margin_db));
    }
    std::ranges::stable_sort(result.blocked, {},
                             [&](const BlockedReceiver& blocked) { return run.receivers[blocked.row].margin_db; });
}

void count_hops(ReplanResult& result, const Hops& hops, const planning::Assignment& assignment) {
    const planning::Problem& problem = hops.problem();
    const auto failed = [&](int row) { return result.margin_before_db[row] < result.target_margin_db; };
    result.hops = hops.link_hops();
    for (int hop = 0; hop < hops.link_hops(); ++hop) {
        result.hops_movable += problem.hops[hop].is_movable() ? 1 : 0;
        result.hops_failing_before += std::ranges::any_of(problem.hops[hop].rows, failed) ? 1 : 0;
    }
    result.failing_before = static_cast<int>(
        std::ranges::count_if(result.margin_before_db, [&](double db) { return db < result.target_margin_db; }));
    result.polarization_changes =
        static_cast<int>(std::ranges::count_if(assignment.options, &planning::Option::flipped));
    for (std::size_t row = 0; row < result.margin_before_db.size(); ++row) {
        result.newly_failing += result.margin_before_db[row] >= 0 && result.after.receivers[row].fails() ? 1 : 0;
    }
    result.hops_moved = moved_hops(problem, assignment);
    result.cost = hops.cost_of(score_of(problem, assignment, 0));
}

} // namespace

std::vector<Finding> account_for(ReplanResult& result, const Scenario& scenario, const Hops& hops,
                                 const FoundPlan& plan) {
    const planning::Assignment& assignment = plan.assignment;
    const planning::Assignment handed_in = unchanged(hops.problem());
    const std::vector<LinkSpec>& before = hops.links();
    std::vector<int> over_edge;
    for (int row = 0; row < std::ssize(before); ++row) {
        const LinkSpec& now = scenario.network.links[row];
        const Emission& was = before[row].emission;
        if (now.emission.frequency_mhz != was.frequency_mhz || now.emission.polarization != was.polarization ||
            now.power_dbm != before[row].power_dbm) {
            const HopWork& work = plan.work.at(hops.problem().rows[row].hop);
            result.changes.push_back(
                {row, was, now.emission, before[row].power_dbm, now.power_dbm, work.step, work.reason});
        }
        if (scenario.breaks_band(row, now.emission.frequency_mhz) && !scenario.breaks_band(row, was.frequency_mhz)) {
            over_edge.push_back(row);
        }
        if (hops.hold_of_row(row) == Hold::off_plan) {
            result.off_plan_rows.push_back(row);
        }
        if (hops.is_in_vacated_range(scenario.network, now.emission)) {
            result.unvacated_rows.push_back(row);
        }
    }
    count_hops(result, hops, assignment);
    list_blocked(result, hops);
    const std::vector<int> used_before = hops.channels_used(handed_in);
    const std::vector<int> used_after = hops.channels_used(assignment);
    for (std::size_t i = 0; i < used_before.size(); ++i) {
        result.plans.push_back(
            {scenario.channel_plans[i].first_mhz, scenario.channel_plans[i].count, used_before[i], used_after[i]});
    }

    std::vector<Finding> warnings;
    const auto warn = [&](const std::vector<int>& rows, std::string_view key) {
        if (!rows.empty()) {
            warnings.push_back(finding(key, first_and_more(scenario.receiver_id(rows.front()), rows.size()))
                                   .at(scenario.location_of(rows.front()))
                                   .about(scenario.ids_of(rows)));
        }
    };
    warn(result.off_plan_rows, "hop_off_plan");
    warn(result.unvacated_rows, "not_vacated");
    warn(over_edge, "channel_over_band_edge");
    return warnings;
}

void list_work(ReplanResult& result, const Hops& hops, const std::vector<OwnColumn>& columns) {
    for (const auto& [name, cells] : columns) {
        std::map<std::string, WorkList> lists;
        std::set<std::pair<std::string, int>> counted_hops;
        for (const RowChange& change : result.changes) {
            WorkList& list = lists.try_emplace(cells[change.row], WorkList{name, cells[change.row]}).first->second;
            ++list.rows;
            if (counted_hops.emplace(list.value, hops.problem().rows[change.row].hop).second) {
                ++list.hops;
                list.polarization_changes += change.before.polarization != change.after.polarization ? 1 : 0;
            }
        }
        std::ranges::copy(lists | std::views::values, std::back_inserter(result.work_lists));
    }
}

} // namespace rikaku
