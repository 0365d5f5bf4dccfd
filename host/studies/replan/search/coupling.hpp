#pragma once

#include "rikaku/host/studies/replan/search/problem.hpp"
#include "rikaku/kernels/engine/couplings.hpp"
#include "rikaku/kernels/pairs/network.hpp"

#include <array>
#include <span>

namespace rikaku::planning {

/// What the engine found for one receiver.
struct Incoming {
    std::vector<Edge> edges; ///< Strongest first. There are none if it cannot fail.
    float left_out = 0;      ///< The most that all other transmitters can give together, on any channels.
    int scanned = 0;
};

/// What it takes to weigh all channels of one list at once. A list of fixed rows has none of it.
struct ListTables {
    /// Every row of numbers is padded to a multiple of this, so that the compiler can use whole vectors.
    static constexpr int padding = 4;

    int width = 0;
    std::vector<float> weights; ///< By knot, and then by channel.
    /// By the number of another channel: where its IRFs start in `passed`, or -1 if it is out of scope of them all.
    std::vector<int> start_of;
    /// Two rows for each such channel: from it into each channel of the list, and from each of those into it.
    std::vector<float> passed;
};

/// How each row's channels act on one another, apart from the terrain.
class ChannelModel {
public:
    ChannelModel(const NetworkSpec& spec, const Network& network, const Problem& problem);

    const Channels& channels() const { return channels_; }
    int channel_count(int channel_list) const { return static_cast<int>(channel_lists_[channel_list].size()); }
    int number_of(int channel_list, int channel) const { return channel_lists_[channel_list][channel].number; }
    /// The channels at which an edge's levels are taken.
    std::array<int, 3> knots(int channel_list) const {
        return {0, channel_count(channel_list) / 2, channel_count(channel_list) - 1};
    }

    /// On the transmitter's channel, before the IRF.
    float level(const Edge& edge, int tx_channel_list, int channel) const {
        const std::array<float, 3>& weights = channel_lists_[tx_channel_list][channel].weights;
        return max(0.0F, edge.levels[0] * weights[0] + edge.levels[1] * weights[1] + edge.levels[2] * weights[2]);
    }

    /// The weights of an edge's levels on one channel.
    const std::array<float, 3>& weights(int channel_list, int channel) const {
        return channel_lists_[channel_list][channel].weights;
    }
    const ChannelTable::Entry& entry_of(int number) const { return table_.entries[number]; }
    const ListTables& tables_of(int channel_list) const { return list_tables_[channel_list]; }
    /// The IRF between all channel numbers, as `passed` reads it.
    Span<const float> passed_table() const { return span_of(passed_); }

    /// The IRF between two channel numbers, as a power ratio; 0 if they are out of scope.
    float passed(int rx_number, int tx_number) const {
        const ChannelTable::Entry& entry = table_.entries[rx_number];
        return tx_number >= entry.neighbours.first && tx_number < entry.neighbours.last
                   ? passed_[entry.base + tx_number]
                   : 0;
    }

    /// The receiver's limit on a channel and with its own transmitter lowered, in units of its first one.
    float limit(int row, int channel, int lowered) const {
        return limits_[first_limit_[row] + channel] * (follows_power_[row] != 0 ? power_ratios_[lowered] : 1);
    }
    /// Multiplies a receiver's limit on every channel.
    void tighten(int row, float factor);
    float least_limit(const Problem& problem, int row) const;
    /// The unit of that, in mW. It is infinite for a receiver that is not protected.
    double unit_mw(int row) const { return units_mw_[row]; }
    float power_ratio(int lowered) const { return power_ratios_[lowered]; }

private:
    struct ListedChannel {
        int number;
        std::array<float, 3> weights; ///< Of the parabola through the knots.
    };

    void add_channel_list(const ChannelList& channel_list);
    ListTables tabulate(int channel_list) const;
    void add_limits(const NetworkSpec& spec, const Network& network, const Problem& problem, int row);

    Channels channels_;
    ChannelTable table_;
    std::vector<float> passed_;
    std::vector<std::vector<ListedChannel>> channel_lists_;
    std::vector<ListTables> list_tables_;
    std::vector<std::size_t> first_limit_;
    std::vector<float> limits_;
    std::vector<std::uint8_t> follows_power_;
    std::vector<double> units_mw_;
    std::vector<float> power_ratios_;
};

/// Every receiver's edges, and the same from each transmitter's side.
class Coupling {
public:
    /// By row.
    explicit Coupling(std::vector<Incoming> incoming);

    std::span<const Edge> into(int row) const { return incoming_[row].edges; }
    std::span<const Edge> out_of(int row) const { return outgoing_[row]; }
    float left_out(int row) const { return incoming_[row].left_out; }
    std::int64_t edge_count() const { return edge_count_; }
    std::int64_t scanned() const { return scanned_; }

private:
    std::vector<Incoming> incoming_;
    std::vector<std::vector<Edge>> outgoing_;
    std::int64_t edge_count_ = 0;
    std::int64_t scanned_ = 0;
};

} // namespace rikaku::planning
