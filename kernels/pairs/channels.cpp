#include "rikaku/kernels/pairs/channels.hpp"

#include "rikaku/kernels/base/errors.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>
#include <ranges>
#include <set>
#include <string>
#include <utility>

namespace rikaku {
namespace {

constexpr std::size_t most_channel_pairs = 200'000'000;
/// An offset that equals the limit on paper may exceed it in binary.
constexpr double rounding_mhz = 1e-7;

constexpr auto key_of = [](const Emission& emission) { return std::pair(emission.frequency_mhz, emission.system); };

/// What each system stands for in each case: itself, unless it is a mixed one.
class SystemCases {
public:
    SystemCases(const std::vector<RadioSystem>& systems, const MixedSystems& mixed) : members_(systems.size()) {
        for (std::size_t system = 0; system < systems.size(); ++system) {
            members_[system].assign(mixed.empty() ? 1 : mixed.front().size(), static_cast<int>(system));
        }
        members_.insert(members_.end(), mixed.begin(), mixed.end());
        for (const std::vector<int>& members : members_) {
            double& widest = widest_mhz_.emplace_back(0);
            std::ranges::for_each(members, [&](int member) { widest = max(widest, systems[member].channel_mhz); });
        }
    }

    double widest_mhz(int system) const { return widest_mhz_[system]; }

    std::set<std::pair<int, int>> pairs_of(int wanted, int unwanted) const {
        std::set<std::pair<int, int>> pairs;
        for (std::size_t c = 0; c < members_[wanted].size(); ++c) {
            pairs.emplace(members_[wanted][c], members_[unwanted][c]);
        }
        return pairs;
    }

private:
    MixedSystems members_;
    std::vector<double> widest_mhz_;
};

} // namespace

double offset_limit_mhz(const PairSettings& pairs, double wanted_width_mhz, double unwanted_width_mhz) {
    return pairs.max_offset_mhz.value_or(1.5 * (wanted_width_mhz + unwanted_width_mhz)) + rounding_mhz;
}

Channels::Channels(const NetworkSpec& spec, const PairSettings& pairs, std::vector<Emission> emissions, Role anchors,
                   const MixedSystems& mixed)
    : channels_(std::move(emissions)) {
    // A nation's rows share a few hundred channels.
    std::map<std::pair<double, int>, Emission> distinct;
    for (const Emission& channel : channels_) {
        distinct.try_emplace(key_of(channel), channel);
    }
    channels_ = std::vector<Emission>(distinct.size());
    std::ranges::copy(distinct | std::views::values, channels_.begin());
    for (const Emission& channel : channels_) {
        if (frequencies_mhz_.empty() || frequencies_mhz_.back() != channel.frequency_mhz) {
            frequencies_mhz_.push_back(channel.frequency_mhz);
        }
    }
    carriers_.resize(frequencies_mhz_.size());
    tbb::parallel_for(std::size_t{0}, carriers_.size(), [&](std::size_t i) {
        carriers_[i] = make_carrier(frequencies_mhz_[i] / 1000, spec.propagation.air, spec.propagation.gas);
    });
    tabulate_irf(spec.systems, pairs, anchors, mixed);
}

Channels Channels::merged(const std::vector<std::vector<int>>& groups) const {
    std::vector<std::vector<int>> groups_of_channel(channels_.size());
    for (int group = 0; group < std::ssize(groups); ++group) {
        std::ranges::for_each(groups[group], [&](int channel) { groups_of_channel[channel].push_back(group); });
    }
    Channels merged;
    merged.carriers_ = carriers_;
    for (const std::vector<int>& members : groups) {
        std::map<int, float> greatest;
        for (const int own : members) {
            for (int peer = entries_[own].neighbours.first; peer < entries_[own].neighbours.last; ++peer) {
                for (const int group : groups_of_channel[peer]) {
                    greatest[group] = max(greatest[group], coupling_[entries_[own].base + peer]);
                }
            }
        }
        const Range neighbours{greatest.begin()->first, greatest.rbegin()->first + 1};
        const int base = static_cast<int>(merged.coupling_.size()) - neighbours.first;
        merged.entries_.push_back({neighbours, base});
        merged.coupling_.resize(merged.coupling_.size() + neighbours.size());
        for (const auto& [group, coupling] : greatest) {
            merged.coupling_[base + group] = coupling;
        }
    }
    return merged;
}

bool Channels::holds(const Emission& emission) const {
    return std::ranges::binary_search(channels_, key_of(emission), {}, key_of);
}

int Channels::channel_of(const Emission& emission) const {
    return static_cast<int>(std::ranges::lower_bound(channels_, key_of(emission), {}, key_of) - channels_.begin());
}

int Channels::carrier_of(const Emission& emission) const {
    return static_cast<int>(std::ranges::lower_bound(frequencies_mhz_, emission.frequency_mhz) -
                            frequencies_mhz_.begin());
}

void Channels::tabulate_irf(const std::vector<RadioSystem>& systems, const PairSettings& pairs, Role anchors,
                            const MixedSystems& mixed) {
    const SystemCases cases(systems, mixed);
    const auto width_mhz = [&](const Emission& channel) { return cases.widest_mhz(channel.system); };
    double widest_mhz = 0;
    for (const Emission& channel : channels_) {
        widest_mhz = max(widest_mhz, width_mhz(channel));
    }
    std::size_t size = 0;
    for (const Emission& own : channels_) {
        const auto in_scope = [&](int peer) {
            return abs(channels_[peer].frequency_mhz - own.frequency_mhz) <=
                   offset_limit_mhz(pairs, width_mhz(own), width_mhz(channels_[peer]));
        };
        const double reach_mhz = offset_limit_mhz(pairs, width_mhz(own), widest_mhz);
        Range range{channel_of({own.frequency_mhz - reach_mhz, 0}), channel_of({own.frequency_mhz + reach_mhz, 0})};
        // Both loops stop at the anchor's channel itself, if not before.
        while (!in_scope(range.first)) {
            ++range.first;
        }
        while (!in_scope(range.last - 1)) {
            --range.last;
        }
        entries_.push_back({range, static_cast<int>(size) - range.first});
        size += range.size();
        if (size > most_channel_pairs) {
            throw InputError("the " + std::to_string(frequencies_mhz_.size()) +
                             " distinct frequencies make more than 200 million pairs of channels; round them to "
                             "their channel plan or lower pairs.max_offset_mhz");
        }
    }
    irf_db_.resize(size);
    coupling_.resize(size);
    if (std::ranges::any_of(systems, [](const RadioSystem& system) {
            return !system.keep_away_km.empty() || !system.criterion.stricter_by_offset.empty();
        })) {
        specials_.resize(size);
    }
    tbb::parallel_for(std::size_t{0}, channels_.size(), [&](std::size_t i) {
        const Emission& own = channels_[i];
        for (int peer = entries_[i].neighbours.first; peer < entries_[i].neighbours.last; ++peer) {
            const Emission& wanted = anchors == Role::receiver ? own : channels_[peer];
            const Emission& unwanted = anchors == Role::receiver ? channels_[peer] : own;
            const double offset_mhz = abs(wanted.frequency_mhz - unwanted.frequency_mhz);
            for (const auto& [victim, interferer] : cases.pairs_of(wanted.system, unwanted.system)) {
                if (offset_mhz <=
                    offset_limit_mhz(pairs, systems[victim].channel_mhz, systems[interferer].channel_mhz)) {
                    store(entries_[i].base + peer, pair_rule(systems, victim, interferer, offset_mhz));
                }
            }
        }
    });
}

void Channels::store(int at, const PairRule& rule) {
    irf_db_[at] = float(rule.irf_db);
    coupling_[at] =
        max(coupling_[at], rule.keep_away_km > 0 ? ChannelTable::by_distance
                                                 : float(max(from_db(rule.stricter_db - rule.irf_db), 1e-20)));
    if (!specials_.empty()) {
        specials_[at] = {float(rule.stricter_db), float(rule.keep_away_km)};
    }
}

} // namespace rikaku
