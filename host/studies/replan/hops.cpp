#include "rikaku/host/studies/replan/hops.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/routes.hpp"
#include "rikaku/scenarios/selection.hpp"
#include "rikaku/scenarios/text/ranges.hpp"
#include "rikaku/scenarios/text/text.hpp"

namespace rikaku {
namespace {

/// As a table would hold it.
double to_millionths(double value) { return std::round(value * 1e6) / 1e6; }

struct PlanPlace {
    int plan = -1;
    int channel = 0;
};

/// A plan that has all the rows on one channel; of several, the one whose spacing is nearest to the rows' width.
PlanPlace place_on_plans(const Scenario& scenario, const std::vector<int>& rows) {
    const NetworkSpec& spec = scenario.network;
    const double width_mhz = spec.systems[spec.emission_of(rows.front()).system].channel_mhz;
    PlanPlace best;
    double least_misfit = infinity;
    for (int i = 0; i < std::ssize(scenario.channel_plans); ++i) {
        const ChannelPlan& plan = scenario.channel_plans[i];
        const auto channel_of = [&](int row) {
            return plan.place_of(spec.emission_of(row).frequency_mhz).value_or(ChannelPlan::Place{-1}).channel;
        };
        const int channel = channel_of(rows.front());
        const double misfit = abs(std::log(plan.spacing_mhz / width_mhz));
        if (channel >= 0 && misfit < least_misfit &&
            std::ranges::all_of(rows, [&](int row) { return channel_of(row) == channel; })) {
            best = {i, channel};
            least_misfit = misfit;
        }
    }
    return best;
}

planning::ChannelList channel_list_on(const ChannelPlan& plan, const Emission& emission) {
    const ChannelPlan::Place own = plan.place_of(emission.frequency_mhz).value_or(ChannelPlan::Place{});
    planning::ChannelList channel_list{std::vector<double>(plan.count), emission.system};
    for (int channel = 0; channel < plan.count; ++channel) {
        channel_list.frequencies_mhz[channel] =
            channel == own.channel ? emission.frequency_mhz : to_millionths(plan.centre_mhz({channel, own.is_high}));
    }
    return channel_list;
}

/// The rows of each hop. Hops move as one if they are twins, or share a group and a frequency: their interference with
/// each other is not counted, which holds only while they stay as they are to each other.
std::vector<std::vector<int>> rows_that_move_together(const Scenario& scenario) {
    Routes routes(scenario);
    std::vector<int> leader(routes.count());
    std::iota(leader.begin(), leader.end(), 0);
    const auto leader_of = [&](int route) {
        while (leader[route] != route) {
            route = leader[route] = leader[leader[route]];
        }
        return route;
    };
    std::set<std::pair<int, double>> cancelled;
    for (const LinkSpec& link : scenario.network.links) {
        cancelled.emplace(link.xpic_db > 0 ? link.ties.twins : 0, link.emission.frequency_mhz);
    }
    std::map<std::pair<int, double>, int> first_route;
    for (std::size_t row = 0; row < routes.of_row.size(); ++row) {
        const LinkSpec& link = scenario.network.links[row];
        for (const int tie :
             {link.ties.group,
              cancelled.contains({link.ties.twins, link.emission.frequency_mhz}) ? -link.ties.twins : 0}) {
            if (tie != 0) {
                const int first = leader_of(
                    first_route.try_emplace({tie, link.emission.frequency_mhz}, routes.of_row[row]).first->second);
                const int own = leader_of(routes.of_row[row]);
                leader[max(first, own)] = min(first, own);
            }
        }
    }
    for (int route = 0; route < routes.count(); ++route) {
        if (const int first = leader_of(route); first != route) {
            std::ranges::copy(std::exchange(routes.rows[route], {}), std::back_inserter(routes.rows[first]));
        }
    }
    std::erase(routes.rows, std::vector<int>());
    return std::move(routes.rows);
}

void check_replan_options(const Scenario& scenario, const ReplanOptions& options) {
    if (!Allowed{0, 100, ""}.contains(options.target_margin_db) ||
        !Allowed{0, 100, ""}.contains(options.lower_power_db)) {
        throw InputError("the target margin and the lowering of power must be from 0 to 100 dB");
    }
    if (const Allowed outages{0.001, 1, "percent"}; !outages.contains(options.outage_percent.value_or(1))) {
        throw InputError("the outage to hold the plan to must be from " + outages.describe());
    }
    if (options.outage_percent && !scenario.rain_rate) {
        throw InputError(scenario.file.string() +
                         ": a plan can be held to an outage only with propagation.rain_rate_mm_h; add it");
    }
    for (const auto& [low_mhz, high_mhz] : options.vacate_mhz) {
        if (!allowed::frequency.contains(low_mhz) || !allowed::frequency.contains(high_mhz) || high_mhz <= low_mhz) {
            throw InputError(fmt::format("--vacate {}:{} must be LOW:HIGH, rising, from {}", low_mhz, high_mhz,
                                         allowed::frequency.describe()));
        }
    }
    if (scenario.network.links.empty() || scenario.channel_plans.empty()) {
        throw InputError(fmt::format("{}: there is nothing to re-plan without {}; add it", scenario.file.string(),
                                     scenario.network.links.empty() ? "a link table" : "a [[channel_plan]]"));
    }
    for (const ChannelPlan& plan : scenario.channel_plans) {
        if (plan.count > 1000 || !allowed::frequency.contains(plan.centre_mhz({plan.count - 1, true}))) {
            throw InputError(fmt::format(
                "{}: the channel plan from {} MHz must have at most 1,000 channels, all from {}; split or shorten it",
                scenario.file.string(), plan.first_mhz, allowed::frequency.describe()));
        }
    }
}

} // namespace

Hops::Hops(const Scenario& scenario, const ReplanOptions& options)
    : vacate_mhz_(options.vacate_mhz), links_(scenario.network.links), keeps_polarization_(options.keep_polarization) {
    check_replan_options(scenario, options);
    const NetworkSpec& spec = scenario.network;
    problem_.target_margin_db = options.target_margin_db;
    for (const ChannelPlan& plan : scenario.channel_plans) {
        problem_.pinned_channels.emplace_back(plan.count);
    }
    std::vector<std::vector<int>> groups = rows_that_move_together(scenario);
    link_hops_ = static_cast<int>(groups.size());
    for (int row = static_cast<int>(links_.size()); row < spec.receiver_count(); ++row) {
        groups.push_back({row});
    }
    problem_.rows.resize(spec.receiver_count());
    std::vector<planning::ChannelList> channel_list_of_row(problem_.rows.size());
    std::map<planning::ChannelList, std::vector<int>> rows_of_channel_list;
    for (std::vector<int>& rows : groups) {
        planning::Hop& hop = problem_.hops.emplace_back(planning::Hop{std::move(rows)});
        place(scenario, hop, channel_list_of_row);
        for (const int row : hop.rows) {
            problem_.rows[row] = {static_cast<int>(problem_.hops.size()) - 1, 0, spec.emission_of(row).polarization};
            rows_of_channel_list[std::exchange(channel_list_of_row[row], {})].push_back(row);
        }
    }
    for (const auto& [channel_list, rows] : rows_of_channel_list) {
        std::ranges::for_each(
            rows, [&](int row) { problem_.rows[row].channel_list = static_cast<int>(problem_.channel_lists.size()); });
        problem_.channel_lists.push_back(channel_list);
    }
    if (!options.cost_column.empty()) {
        read_costs(scenario, options.cost_column);
    }
}

bool Hops::is_in_vacated_range(const NetworkSpec& spec, const Emission& emission) const {
    const double half_mhz = spec.systems[emission.system].occupied_mhz / 2;
    return std::ranges::any_of(vacate_mhz_, [&](const std::array<double, 2>& range) {
        return emission.frequency_mhz + half_mhz > range[0] && emission.frequency_mhz - half_mhz < range[1];
    });
}

void Hops::place(const Scenario& scenario, planning::Hop& hop,
                 std::vector<planning::ChannelList>& channel_list_of_row) {
    const NetworkSpec& spec = scenario.network;
    const auto stay = [&](Hold hold) {
        holds_.push_back(hold);
        for (const int row : hop.rows) {
            channel_list_of_row[row] = {{spec.emission_of(row).frequency_mhz}, spec.emission_of(row).system};
        }
    };
    if (std::cmp_greater_equal(hop.rows.front(), links_.size())) {
        stay(Hold::is_protected);
        return;
    }
    // An end that the table lacks would have to move too, and what it would then give or take is not known.
    const auto lacks = [&](StationSpec LinkSpec::* end) {
        return std::ranges::all_of(hop.rows, [&](int row) { return (links_[row].*end).is_absent; });
    };
    if (lacks(&LinkSpec::tx) || lacks(&LinkSpec::rx)) {
        stay(Hold::one_ended);
        return;
    }
    const bool is_locked = std::ranges::any_of(hop.rows, [&](int row) { return scenario.link_labels[row].locked; });
    const auto [plan, channel] = place_on_plans(scenario, hop.rows);
    if (plan < 0) {
        stay(is_locked ? Hold::locked : Hold::off_plan);
        return;
    }
    std::vector<std::uint8_t> vacated(scenario.channel_plans[plan].count);
    hop.shunned = vacated;
    for (const int row : hop.rows) {
        const planning::ChannelList& channel_list = channel_list_of_row[row] =
            channel_list_on(scenario.channel_plans[plan], spec.emission_of(row));
        for (std::size_t k = 0; k < vacated.size(); ++k) {
            vacated[k] =
                vacated[k] != 0 || is_in_vacated_range(spec, {channel_list.frequencies_mhz[k], channel_list.system})
                    ? 1
                    : 0;
            hop.shunned[k] = hop.shunned[k] != 0 || scenario.breaks_band(row, channel_list.frequencies_mhz[k]) ? 1 : 0;
        }
    }
    if (is_locked || std::ranges::count(vacated, 0) == 0) {
        problem_.pinned_channels[plan][channel] = 1;
        stay(is_locked ? Hold::locked : Hold::no_channel);
        return;
    }
    holds_.push_back(Hold::none);
    hop.plan = plan;
    hop.home_channel = channel;
    hop.can_flip = !keeps_polarization_ && std::ranges::all_of(hop.rows, [&](int row) {
        return spec.emission_of(row).polarization != Polarization::other;
    });
    hop.vacated = std::move(vacated);
}

void Hops::read_costs(const Scenario& scenario, const std::string& column) {
    constexpr Allowed costs{0, 1e12, ""};
    const std::vector<std::string> cells = read_link_column(scenario, column);
    std::vector<double> cost_of_hop(problem_.hops.size());
    Faults faults;
    for (int row = 0; row < std::ssize(cells); ++row) {
        const double cost = parse_number(cells[row]).value_or(unread);
        if (costs.contains(cost)) {
            cost_of_hop[problem_.rows[row].hop] = max(cost_of_hop[problem_.rows[row].hop], cost);
        } else if (hold_of_row(row) == Hold::none) {
            faults.add(scenario.location_of(row), fmt::format("{} {} is not a cost; give a number from {}", column,
                                                              in_quotes(cells[row]), costs.describe()));
        }
    }
    faults.throw_if_any();
    // Whole numbers add up exactly. A hop that costs nothing is still not moved for nothing.
    cost_scale_ = std::pow(10.0, 9 - std::ceil(std::log10(max(1e-9, std::ranges::max(cost_of_hop)))));
    for (std::size_t hop = 0; hop < cost_of_hop.size(); ++hop) {
        problem_.hops[hop].cost = max<std::int64_t>(1, std::llround(cost_of_hop[hop] * cost_scale_));
    }
    problem_.greatest_cost = std::ranges::max(problem_.hops, {}, &planning::Hop::cost).cost;
}

void Hops::prepare_search(const Network& network, bool follows_first_release) {
    problem_.follows_first_release = follows_first_release;
    for (int place = 0; const int row : network.rows_by_place()) {
        problem_.hops[problem_.rows[row].hop].place = place++;
    }
}

void Hops::allow_lower_power(const Scenario& scenario, const Network& network, double lower_db) {
    const int steps = to_int(std::ceil(lower_db));
    if (steps == 0) {
        return;
    }
    problem_.power_step_db = lower_db / steps;
    // A receiver that states its level, or that the table lacks, would not show what less power does to it.
    const auto follows_power = [&](int row) { return links_[row].has_direct_path(); };
    for (int row = 0; row < std::ssize(links_); ++row) {
        if (!std::ranges::all_of(problem_.hops[problem_.rows[row].hop].rows, follows_power)) {
            continue;
        }
        const std::optional<Threshold> threshold =
            threshold_of(scenario.network.systems[links_[row].emission.system], scenario.own_figures_of(row));
        const double least_dbm =
            max(threshold ? threshold->sensitivity_dbm() + network.receiver(row).fade_db : -infinity,
                scenario.conditions_of(row).least_input_dbm.value_or(-infinity));
        // Another channel can take up to about a decibel more.
        const double room_db =
            min(network.wanted(row).level_dbm - least_dbm - 1, links_[row].power_dbm - allowed::power.least);
        problem_.rows[row].power_steps =
            hold_of_row(row) == Hold::none ? to_int(clamp(room_db / problem_.power_step_db, 0.0, double(steps))) : 0;
    }
}

LinkSpec Hops::link_under(const NetworkSpec& spec, const planning::Assignment& assignment, int row) const {
    const planning::Option option = assignment.options[problem_.rows[row].hop];
    const LinkSpec& given = links_[row];
    LinkSpec link = spec.links[row];
    link.emission.frequency_mhz =
        problem_.channel_lists[problem_.rows[row].channel_list].frequencies_mhz[option.channel];
    link.emission.polarization = Polarization(int(given.emission.polarization) * (option.flipped ? -1 : 1));
    link.power_dbm = assignment.lowered[row] > 0
                         ? to_millionths(given.power_dbm - assignment.lowered[row] * problem_.power_step_db)
                         : given.power_dbm;
    return link;
}

RowEdits Hops::edit_to(const NetworkSpec& spec, const planning::Assignment& assignment) const {
    RowEdits edits;
    for (int row = 0; row < std::ssize(links_); ++row) {
        const LinkSpec& now = spec.links[row];
        if (const LinkSpec link = link_under(spec, assignment, row);
            link.emission.frequency_mhz != now.emission.frequency_mhz ||
            link.emission.polarization != now.emission.polarization || link.power_dbm != now.power_dbm) {
            edits.rows.push_back({row, link});
        }
    }
    return edits;
}

std::vector<int> Hops::channels_used(const planning::Assignment& assignment) const {
    std::vector<std::vector<std::uint8_t>> used = problem_.pinned_channels;
    for (std::size_t hop = 0; hop < problem_.hops.size(); ++hop) {
        if (problem_.hops[hop].is_movable()) {
            used[problem_.hops[hop].plan][assignment.options[hop].channel] = 1;
        }
    }
    std::vector<int> counts(used.size());
    std::ranges::transform(used, counts.begin(),
                           [](const auto& channels) { return int(std::ranges::count(channels, 1)); });
    return counts;
}

} // namespace rikaku
