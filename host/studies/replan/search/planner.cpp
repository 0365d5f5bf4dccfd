#include "rikaku/host/studies/replan/search/planner.hpp"

#include <tbb/parallel_for.h>

namespace rikaku::planning {
namespace {

/// With fewer seeds, a patch would not be worth its copy of the plan.
constexpr int seeds_per_patch = 48;
constexpr int most_patches = 256;

bool is_changed(const PlanState& state, int hop) {
    return state.is_moved(hop) || std::ranges::any_of(state.problem().hops[hop].rows,
                                                      [&](int row) { return state.assignment().lowered[row] > 0; });
}

} // namespace

Planner::Planner(PlanState& state, const PlannerOptions& options)
    : state_(&state), options_(options), regions_(regions_of(state.problem(), state.coupling())),
      region_of_hop_(state.problem().hops.size(), -1), efforts_(regions_.size()),
      phase_(options.packs ? Phase::clearing : Phase::polishing) {
    for (int region = 0; region < std::ssize(regions_); ++region) {
        std::ranges::for_each(regions_[region].hops, [&](int hop) { region_of_hop_[hop] = region; });
    }
    for (const std::vector<std::uint8_t>& channels : state.problem().pinned_channels) {
        open_.emplace_back(channels.size(), 1);
    }
    for (int plan = 0; plan < std::ssize(open_); ++plan) {
        evict_all(plan);
    }
}

bool Planner::evict_all(int plan) {
    const std::vector<Hop>& hops = state_->problem().hops;
    LocalSearch search(*state_, open_, Random(options_.seed + round_).bits());
    bool all_went = true;
    for (int hop = 0; hop < std::ssize(hops); ++hop) {
        if (hops[hop].plan == plan && !may_use(hops[hop], state_->assignment().options[hop].channel, open_)) {
            all_went = search.evict(hop) && all_went;
            efforts_[region_of_hop_[hop]] = {};
        }
    }
    return all_went;
}

bool Planner::has_work(const Effort& effort) const {
    if (effort.seeds == 0) {
        return false;
    }
    if (phase_ == Phase::mending) {
        return effort.spent < 200 + 20 * effort.seeds;
    }
    if (options_.is_patient && phase_ == Phase::polishing) {
        return effort.stale < 5000 + 500 * effort.seeds;
    }
    return effort.stale < 1000 + 30 * effort.seeds &&
           effort.spent < 20000 + (state_->problem().follows_first_release ? 20 : 50) * effort.seeds;
}

Seeds Planner::seeds_of(int region) const {
    Seeds seeds;
    std::ranges::copy_if(regions_[region].receivers, std::back_inserter(seeds.failing),
                         [&](int row) { return state_->fails(row); });
    if (phase_ == Phase::polishing) {
        std::ranges::copy_if(regions_[region].hops, std::back_inserter(seeds.changed),
                             [&](int hop) { return is_changed(*state_, hop); });
    }
    return seeds;
}

void Planner::iterate(PlanState& state, const Share& share, Seeds seeds, const std::function<bool()>& should_stop,
                      Outcome& outcome) const {
    Effort& effort = outcome.effort;
    effort.seeds = seeds.size();
    const std::uint64_t seed_of_region =
        Random(Random(Random(options_.seed).bits() + round_).bits() + share.region).bits();
    LocalSearch search(state, open_, share.patch < 0 ? seed_of_region : Random::branch(seed_of_region, share.patch));
    Random& random = search.random();
    auto& [failing, changed] = seeds;
    for (int done = 0; done < share.iterations && seeds.size() > 0 && !should_stop();) {
        // Failures come first, but those that will not yield must not take all the time.
        const bool repairs = !failing.empty() && (changed.empty() || random.below(4) == 0 ||
                                                  random.below(changed.size()) < 8 * std::ssize(failing));
        std::vector<int>& kind = repairs ? failing : changed;
        int& seed = kind[random.below(kind.size())];
        if (repairs ? !state.fails(seed) : !is_changed(state, seed)) {
            seed = kind.back();
            kind.pop_back();
            continue;
        }
        const bool gains = repairs ? search.repair_receiver(seed) : search.revisit_hop(seed);
        if (share.patch >= 0) {
            search.list_changes(done, outcome.changes);
        }
        effort.stale = gains ? 0 : effort.stale + 1;
        ++effort.spent;
        ++done;
    }
}

Outcome Planner::search(const Share& share, const std::function<bool()>& should_stop) {
    if (share.patch >= 0 && at_round_start_) {
        Outcome outcome{.region = share.region, .patch = share.patch};
        std::optional<PlanState>& copy = copies_.local();
        if (!copy) {
            copy.emplace(*at_round_start_).note_changes();
        }
        iterate(*copy, share, share.seeds, should_stop, outcome);
        copy->restore(*at_round_start_);
        return outcome;
    }
    const Assignment& plan = state_->assignment();
    const std::vector<int>& hops = regions_[share.region].hops;
    const std::vector<int>& rows = regions_[share.region].receivers;
    std::vector<Option> options(hops.size());
    std::vector<int> lowered(rows.size());
    std::ranges::transform(hops, options.begin(), [&](int hop) { return plan.options[hop]; });
    std::ranges::transform(rows, lowered.begin(), [&](int row) { return plan.lowered[row]; });
    Outcome outcome{share.region, efforts_[share.region]};
    iterate(*state_, share, seeds_of(share.region), should_stop, outcome);
    for (std::size_t i = 0; i < hops.size(); ++i) {
        if (const Option now = plan.options[hops[i]]; now != options[i]) {
            outcome.moves.push_back({hops[i], now.channel, now.flipped ? 1 : 0});
        }
    }
    for (std::size_t i = 0; i < rows.size(); ++i) {
        if (plan.lowered[rows[i]] != lowered[i]) {
            outcome.powers.push_back({rows[i], plan.lowered[rows[i]]});
        }
    }
    return outcome;
}

void Planner::adopt(std::vector<Outcome> outcomes) {
    std::ranges::sort(outcomes, {}, [](const Outcome& outcome) { return std::pair(outcome.region, outcome.patch); });
    for (auto outcome = outcomes.begin(); outcome != outcomes.end(); ++outcome) {
        outcome->patch < 0 ? adopt_region(*outcome) : adopt_patch(*outcome);
        // Sums that were kept up move by move have rounded differently from those that were not.
        if (outcome + 1 == outcomes.end() || outcome[1].region != outcome->region) {
            const std::vector<int>& rows = regions_[outcome->region].receivers;
            tbb::parallel_for(std::size_t{0}, rows.size(), [&](std::size_t i) { state_->recount(rows[i]); });
        }
    }
}

/// Patches can get in each other's way, so each iteration's changes are judged again on the plan as it is now.
void Planner::adopt_patch(const Outcome& outcome) {
    LocalSearch search(*state_, open_, 0);
    bool gains = false;
    for (auto first = outcome.changes.begin(); first != outcome.changes.end();) {
        const auto last =
            std::ranges::upper_bound(first, outcome.changes.end(), first->iteration, {}, &KeptChange::iteration);
        gains = search.replay({first, last}) || gains;
        first = last;
    }
    Effort& effort = efforts_[outcome.region];
    effort.stale = gains ? 0 : effort.stale + outcome.effort.spent;
    effort.spent += outcome.effort.spent;
    iterations_ += outcome.effort.spent;
}

void Planner::adopt_region(const Outcome& outcome) {
    for (const auto& [hop, channel, flipped] : outcome.moves) {
        state_->put(hop, {channel, flipped != 0});
    }
    for (const auto& [row, lowered] : outcome.powers) {
        state_->put_power(row, lowered);
    }
    iterations_ += outcome.effort.spent - efforts_[outcome.region].spent;
    efforts_[outcome.region] = outcome.effort;
}

/// The patches' edges move from round to round. Their number does not depend on the machine, so neither does the plan.
void Planner::split(int region, const Seeds& seeds, std::int64_t& most_iterations, std::vector<Share>& shares) {
    const Problem& problem = state_->problem();
    std::vector<std::tuple<int, bool, int>> by_place;
    by_place.reserve(seeds.size());
    for (const int row : seeds.failing) {
        by_place.emplace_back(problem.hops[problem.rows[row].hop].place, true, row);
    }
    for (const int hop : seeds.changed) {
        by_place.emplace_back(problem.hops[hop].place, false, hop);
    }
    std::ranges::sort(by_place);
    std::ranges::rotate(by_place,
                        by_place.begin() + Random(Random::branch(options_.seed, round_)).below(by_place.size()));
    const std::int64_t count = std::ssize(by_place);
    const int patches = int(min<std::int64_t>(count / seeds_per_patch, most_patches));
    efforts_[region].seeds = count;
    for (int patch = 0; patch < patches && most_iterations > 0; ++patch) {
        Seeds own;
        for (std::int64_t at = count * patch / patches; at < count * (patch + 1) / patches; ++at) {
            const auto [place, fails, number] = by_place[at];
            (fails ? own.failing : own.changed).push_back(number);
        }
        shares.push_back({region, min(most_iterations, own.size()), patch, std::move(own)});
        most_iterations -= shares.back().iterations;
    }
}

std::vector<Share> Planner::begin_round(std::int64_t most_iterations) {
    while (std::ranges::none_of(efforts_, [&](const Effort& effort) { return has_work(effort); })) {
        if (!begin_next_phase()) {
            return {};
        }
    }
    ++round_;
    std::vector<Share> shares;
    for (int region = 0; region < std::ssize(regions_) && most_iterations > 0; ++region) {
        if (!has_work(efforts_[region])) {
            continue;
        }
        const bool may_split =
            !state_->problem().follows_first_release && regions_[region].hops.size() >= seeds_per_patch;
        if (const Seeds seeds = may_split ? seeds_of(region) : Seeds{};
            seeds.size() >= std::int64_t{2} * seeds_per_patch) {
            split(region, seeds, most_iterations, shares);
        } else {
            shares.push_back({region, min(most_iterations, clamp<std::int64_t>(efforts_[region].seeds, 100, 2000))});
            most_iterations -= shares.back().iterations;
        }
    }
    if (std::ranges::any_of(shares, [](const Share& share) { return share.patch >= 0; })) {
        at_round_start_ = *state_;
        copies_.clear();
    }
    return shares;
}

bool Planner::begin_trial(int plan) {
    // A channel that a fixed row holds is in use whatever the others do.
    const std::vector<std::uint8_t>& pinned = state_->problem().pinned_channels[plan];
    int channel = static_cast<int>(open_[plan].size()) - 1;
    while (channel >= 0 && (open_[plan][channel] == 0 || pinned[channel] != 0)) {
        --channel;
    }
    if (channel < 0) {
        return false;
    }
    trial_ = {plan, channel, state_->assignment(), state_->score().failing};
    open_[plan][channel] = 0;
    if (!evict_all(plan)) {
        settle();
    }
    return is_in_trial();
}

void Planner::end_trial() {
    if (trial_ && state_->score().failing > trial_->failing) {
        settle();
        ++packing_plan_;
    }
    trial_.reset();
}

void Planner::settle() {
    if (trial_) {
        open_[trial_->plan][trial_->channel] = 1;
        state_->assign(trial_->before);
        trial_.reset();
    }
}

bool Planner::begin_next_phase() {
    if (phase_ != Phase::clearing) {
        return false;
    }
    end_trial();
    for (; packing_plan_ < std::ssize(open_); ++packing_plan_) {
        if (begin_trial(packing_plan_)) {
            return true;
        }
    }
    phase_ = Phase::polishing;
    efforts_.assign(regions_.size(), {});
    return true;
}

void Planner::reopen(const std::vector<int>& rows) {
    phase_ = Phase::mending;
    for (std::size_t region = 0; region < regions_.size(); ++region) {
        const std::vector<int>& receivers = regions_[region].receivers;
        const bool is_struck =
            std::ranges::any_of(rows, [&](int row) { return std::ranges::binary_search(receivers, row); });
        efforts_[region] = {.seeds = is_struck ? 1 : 0};
    }
}

} // namespace rikaku::planning
