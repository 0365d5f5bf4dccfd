#pragma once

// What a re-plan may change, as plain numbers.

#include "rikaku/kernels/pairs/network_spec.hpp"

#include <compare>
#include <cstdint>
#include <numeric>
#include <vector>

namespace rikaku::planning {

/// The frequencies that a row can have, by the channel of its hop: one half of a plan, or just its own.
struct ChannelList {
    std::vector<double> frequencies_mhz;
    int system = 0;

    auto operator<=>(const ChannelList&) const = default;
};

/// A channel, and whether H and V are swapped.
struct Option {
    int channel = 0;
    bool flipped = false;

    bool operator==(const Option&) const = default;
};

/// Rows that move together. A protected station is a hop that cannot move.
struct Hop {
    std::vector<int> rows;
    int plan = -1; ///< Negative if it cannot move.
    int home_channel = 0;
    bool can_flip = false;
    std::int64_t cost = 1;
    std::vector<std::uint8_t> vacated; ///< By channel: 1 if it may not be used.
    std::vector<std::uint8_t> shunned; ///< By channel: 1 if another that serves as well is better.
    int place = 0;                     ///< Hops with near numbers lie near each other.

    bool is_movable() const { return plan >= 0; }
    Option home() const { return {home_channel, false}; }
};

struct Row {
    int hop = 0;
    int channel_list = 0;
    Polarization polarization = Polarization::other;
    int power_steps = 0; ///< By how many its power may be lowered.
};

struct Problem {
    std::vector<ChannelList> channel_lists; ///< In rising order.
    std::vector<Hop> hops;
    std::vector<Row> rows; ///< As the network's receivers.
    /// By plan and channel: 1 if a hop that cannot move is on it.
    std::vector<std::vector<std::uint8_t>> pinned_channels;
    std::int64_t greatest_cost = 1;
    double power_step_db = 1;
    double target_margin_db = 0;
    /// A search that the first release began must go on by its rules, or its checkpoint would not fit. It did not count
    /// changes of polarisation, and did not split a region.
    bool follows_first_release = false;

    int flips_of(Option option) const { return option.flipped && !follows_first_release ? 1 : 0; }
};

struct Assignment {
    std::vector<Option> options; ///< By hop.
    std::vector<int> lowered;    ///< By row, in steps.

    bool operator==(const Assignment&) const = default;
};

inline Assignment unchanged(const Problem& problem) {
    Assignment assignment{{}, std::vector<int>(problem.rows.size())};
    assignment.options.reserve(problem.hops.size());
    for (const Hop& hop : problem.hops) {
        assignment.options.push_back(hop.home());
    }
    return assignment;
}

/// The goals in their order. Less is better.
struct Score {
    std::int64_t failing = 0;
    std::int64_t cost = 0;
    std::int64_t flips = 0; ///< Hops whose polarisation changes.
    std::int64_t power_steps = 0;

    auto operator<=>(const Score&) const = default;
};

inline Score score_of(const Problem& problem, const Assignment& assignment, std::int64_t failing) {
    Score score{failing, 0, 0, std::reduce(assignment.lowered.begin(), assignment.lowered.end(), std::int64_t{0})};
    for (std::size_t hop = 0; hop < problem.hops.size(); ++hop) {
        score.cost += assignment.options[hop] != problem.hops[hop].home() ? problem.hops[hop].cost : 0;
        score.flips += problem.flips_of(assignment.options[hop]);
    }
    return score;
}

inline int moved_hops(const Problem& problem, const Assignment& assignment) {
    int count = 0;
    for (std::size_t hop = 0; hop < problem.hops.size(); ++hop) {
        count += assignment.options[hop] != problem.hops[hop].home() ? 1 : 0;
    }
    return count;
}

} // namespace rikaku::planning
