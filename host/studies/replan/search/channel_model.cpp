#include "rikaku/host/studies/replan/search/coupling.hpp"

#include <algorithm>

namespace rikaku::planning {
namespace {

std::vector<Emission> channel_list_emissions(const Problem& problem) {
    std::vector<Emission> emissions;
    for (const ChannelList& channel_list : problem.channel_lists) {
        for (const double frequency_mhz : channel_list.frequencies_mhz) {
            emissions.push_back({frequency_mhz, channel_list.system});
        }
    }
    return emissions;
}

} // namespace

ChannelModel::ChannelModel(const NetworkSpec& spec, const Network& network, const Problem& problem)
    : channels_(spec, spec.pairs, channel_list_emissions(problem), Role::receiver), table_(channels_.table()),
      passed_(table_.irf_db.size) {
    for (std::size_t i = 0; i < passed_.size(); ++i) {
        passed_[i] = table_.coupling[i] > 0 ? float(from_db(-min(table_.irf_db[i], 200.0F))) : 0;
    }
    std::ranges::for_each(problem.channel_lists,
                          [&](const ChannelList& channel_list) { add_channel_list(channel_list); });
    list_tables_.resize(channel_lists_.size());
    for (const Row& row : problem.rows) {
        if (problem.hops[row.hop].is_movable() && list_tables_[row.channel_list].width == 0) {
            list_tables_[row.channel_list] = tabulate(row.channel_list);
        }
    }
    for (int row = 0; row < spec.receiver_count(); ++row) {
        add_limits(spec, network, problem, row);
    }
    for (int step = 0; step <= std::ranges::max(problem.rows, {}, &Row::power_steps).power_steps; ++step) {
        power_ratios_.push_back(float(from_db(-step * problem.power_step_db)));
    }
}

void ChannelModel::add_channel_list(const ChannelList& channel_list) {
    std::vector<ListedChannel>& channels = channel_lists_.emplace_back(channel_list.frequencies_mhz.size());
    const std::array<int, 3> at = knots(static_cast<int>(channel_lists_.size()) - 1);
    for (int k = 0; k < std::ssize(channels); ++k) {
        channels[k].number = channels_.channel_of({channel_list.frequencies_mhz[k], channel_list.system});
        if (const auto* const knot = std::ranges::find(at, k); knot != at.end()) {
            channels[k].weights[knot - at.begin()] = 1;
            continue;
        }
        for (int i = 0; i < 3; ++i) {
            const double a = at[(i + 1) % 3];
            const double b = at[(i + 2) % 3];
            channels[k].weights[i] = float((k - a) * (k - b) / ((at[i] - a) * (at[i] - b)));
        }
    }
}

ListTables ChannelModel::tabulate(int channel_list) const {
    const std::vector<ListedChannel>& channels = channel_lists_[channel_list];
    const std::size_t width = (channels.size() + ListTables::padding - 1) / ListTables::padding * ListTables::padding;
    ListTables tables{static_cast<int>(width), std::vector<float>(3 * width),
                      std::vector<int>(table_.entries.size, -1)};
    for (std::size_t k = 0; k < channels.size(); ++k) {
        for (std::size_t knot = 0; knot < 3; ++knot) {
            tables.weights[knot * width + k] = channels[k].weights[knot];
        }
    }
    std::vector<float> both(2 * width);
    for (int number = 0; number < std::ssize(tables.start_of); ++number) {
        for (std::size_t k = 0; k < channels.size(); ++k) {
            both[k] = passed(channels[k].number, number);
            both[width + k] = passed(number, channels[k].number);
        }
        if (std::ranges::max(both) > 0) {
            tables.start_of[number] = static_cast<int>(tables.passed.size());
            tables.passed.insert(tables.passed.end(), both.begin(), both.end());
        }
    }
    return tables;
}

void ChannelModel::add_limits(const NetworkSpec& spec, const Network& network, const Problem& problem, int row) {
    const Emission& emission = spec.emission_of(row);
    const Receiver& rx = network.receiver(row);
    const bool follows =
        network.wanted(row).is_direct && spec.systems[emission.system].criterion.kind == Criterion::Kind::carrier_ratio;
    const double slant_km = follows
                                ? std::hypot(network.wanted(row).distance_km,
                                             (network.transmitter(row).station.height_m - rx.station.height_m) / 1000)
                                : 1;
    const auto loss_db = [&](double frequency_mhz) {
        return clear_loss_db(channels_.carriers()[channels_.carrier_of({frequency_mhz})], slant_km);
    };
    follows_power_.push_back(follows ? 1 : 0);
    units_mw_.push_back(from_db(rx.limits.aggregate_dbm - problem.target_margin_db));
    first_limit_.push_back(limits_.size());
    for (const double frequency_mhz : problem.channel_lists[problem.rows[row].channel_list].frequencies_mhz) {
        limits_.push_back(
            follows ? float(from_db(clamp(loss_db(emission.frequency_mhz) - loss_db(frequency_mhz), -150.0, 150.0)))
                    : 1);
    }
}

void ChannelModel::tighten(int row, float factor) {
    const std::size_t end = row + 1 < std::ssize(first_limit_) ? first_limit_[row + 1] : limits_.size();
    for (std::size_t at = first_limit_[row]; at < end; ++at) {
        limits_[at] *= factor;
    }
}

float ChannelModel::least_limit(const Problem& problem, int row) const {
    float least = 1;
    for (int channel = 0; channel < channel_count(problem.rows[row].channel_list); ++channel) {
        least = min(least, limit(row, channel, problem.rows[row].power_steps));
    }
    return least;
}

} // namespace rikaku::planning
