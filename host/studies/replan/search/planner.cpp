#include "rikaku/host/studies/replan/search/planner.hpp"

#include <tbb/parallel_for.h>

namespace rikaku::planning {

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
    return effort.stale < 1000 + 30 * effort.seeds && effort.spent < 20000 + 20 * effort.seeds;
}

Effort Planner::iterate(const Share& share, const std::function<bool()>& should_stop) {
    const auto [region, iterations] = share;
    const Assignment& plan = state_->assignment();
    const auto is_changed = [&](int hop) {
        return state_->is_moved(hop) ||
               std::ranges::any_of(state_->problem().hops[hop].rows, [&](int row) { return plan.lowered[row] > 0; });
    };
    std::vector<int> failing;
    std::vector<int> changed;
    std::ranges::copy_if(regions_[region].receivers, std::back_inserter(failing),
                         [&](int row) { return state_->fails(row); });
    if (phase_ == Phase::polishing) {
        std::ranges::copy_if(regions_[region].hops, std::back_inserter(changed), is_changed);
    }
    Effort effort = efforts_[region];
    effort.seeds = std::ssize(failing) + std::ssize(changed);
    LocalSearch search(*state_, open_, Random(Random(Random(options_.seed).bits() + round_).bits() + region).bits());
    Random& random = search.random();
    for (std::int64_t done = 0; done < iterations && !(failing.empty() && changed.empty()) && !should_stop();) {
        // Failures come first, but those that will not yield must not take all the time.
        const bool repairs = !failing.empty() && (changed.empty() || random.below(4) == 0 ||
                                                  random.below(changed.size()) < 8 * std::ssize(failing));
        std::vector<int>& seeds = repairs ? failing : changed;
        int& seed = seeds[random.below(seeds.size())];
        if (repairs ? !state_->fails(seed) : !is_changed(seed)) {
            seed = seeds.back();
            seeds.pop_back();
            continue;
        }
        const bool gains = repairs ? search.repair_receiver(seed) : search.revisit_hop(seed);
        effort.stale = gains ? 0 : effort.stale + 1;
        ++effort.spent;
        ++done;
    }
    return effort;
}

Outcome Planner::search(const Share& share, const std::function<bool()>& should_stop) {
    const Assignment& plan = state_->assignment();
    const std::vector<int>& hops = regions_[share.region].hops;
    const std::vector<int>& rows = regions_[share.region].receivers;
    std::vector<Option> options(hops.size());
    std::vector<int> lowered(rows.size());
    std::ranges::transform(hops, options.begin(), [&](int hop) { return plan.options[hop]; });
    std::ranges::transform(rows, lowered.begin(), [&](int row) { return plan.lowered[row]; });
    Outcome outcome{share.region, iterate(share, should_stop)};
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

void Planner::adopt(const Outcome& outcome) {
    for (const auto& [hop, channel, flipped] : outcome.moves) {
        state_->put(hop, {channel, flipped != 0});
    }
    for (const auto& [row, lowered] : outcome.powers) {
        state_->put_power(row, lowered);
    }
    // Sums that were kept up move by move have rounded differently from those that were not.
    const std::vector<int>& rows = regions_[outcome.region].receivers;
    tbb::parallel_for(std::size_t{0}, rows.size(), [&](std::size_t i) { state_->recount(rows[i]); });
    iterations_ += outcome.effort.spent - efforts_[outcome.region].spent;
    efforts_[outcome.region] = outcome.effort;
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
        if (has_work(efforts_[region])) {
            shares.push_back({region, min(most_iterations, clamp<std::int64_t>(efforts_[region].seeds, 100, 2000))});
            most_iterations -= shares.back().iterations;
        }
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
