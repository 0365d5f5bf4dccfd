#include "rikaku/kernels/planning/planner.hpp"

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

void Planner::search(std::size_t region, std::int64_t iterations, const std::function<bool()>& should_stop) {
    const Assignment& plan = state_->assignment();
    const auto is_changed = [&](int hop) {
        return state_->is_moved(hop) ||
               std::ranges::any_of(state_->problem().hops[hop].rows, [&](int row) { return plan.lowered[row] > 0; });
    };
    std::vector<int> failing;
    std::vector<int> changed;
    for (const int row : regions_[region].receivers) {
        state_->recount(row);
        if (state_->fails(row)) {
            failing.push_back(row);
        }
    }
    if (phase_ == Phase::polishing) {
        std::ranges::copy_if(regions_[region].hops, std::back_inserter(changed), is_changed);
    }
    Effort& effort = efforts_[region];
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
        effort.stale = (repairs ? search.repair_receiver(seed) : search.revisit_hop(seed)) ? 0 : effort.stale + 1;
        ++effort.spent;
        ++done;
    }
}

bool Planner::run_round(std::int64_t most_iterations, const std::function<bool()>& should_stop) {
    while (std::ranges::none_of(efforts_, [&](const Effort& effort) { return has_work(effort); })) {
        if (!begin_next_phase()) {
            return false;
        }
    }
    std::vector<std::pair<std::size_t, std::int64_t>> shares;
    std::int64_t spent_before = 0;
    for (std::size_t region = 0; region < regions_.size() && most_iterations > 0; ++region) {
        if (has_work(efforts_[region])) {
            shares.emplace_back(region, min(most_iterations, clamp<std::int64_t>(efforts_[region].seeds, 100, 2000)));
            most_iterations -= shares.back().second;
            spent_before += efforts_[region].spent;
        }
    }
    tbb::parallel_for(
        tbb::blocked_range<std::size_t>(0, shares.size(), 1),
        [&](const tbb::blocked_range<std::size_t>& range) {
            search(shares[range.begin()].first, shares[range.begin()].second, should_stop);
        },
        tbb::simple_partitioner());
    std::ranges::for_each(shares, [&](const auto& share) { iterations_ += efforts_[share.first].spent; });
    iterations_ -= spent_before;
    ++round_;
    return true;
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
