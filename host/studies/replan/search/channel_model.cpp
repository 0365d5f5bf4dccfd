#include "rikaku/host/studies/replan/search/coupling.hpp"

#include <algorithm>

namespace rikaku::planning {
namespace {

std::vector<Emission> lane_emissions(const Problem& problem) {
    std::vector<Emission> emissions;
    for (const Lane& lane : problem.lanes) {
        for (const double frequency_mhz : lane.frequencies_mhz) {
            emissions.push_back({frequency_mhz, lane.system});
        }
    }
    return emissions;
}

} // namespace

ChannelModel::ChannelModel(const NetworkSpec& spec, const Network& network, const Problem& problem)
    : channels_(spec, spec.pairs, lane_emissions(problem), Role::receiver), table_(channels_.table()),
      passed_(table_.irf_db.size) {
    for (std::size_t i = 0; i < passed_.size(); ++i) {
        passed_[i] = table_.coupling[i] > 0 ? float(from_db(-min(table_.irf_db[i], 200.0F))) : 0;
    }
    std::ranges::for_each(problem.lanes, [&](const Lane& lane) { add_lane(lane); });
    for (int row = 0; row < spec.receiver_count(); ++row) {
        add_limits(spec, network, problem, row);
    }
    for (int step = 0; step <= std::ranges::max(problem.rows, {}, &Row::power_steps).power_steps; ++step) {
        power_ratios_.push_back(float(from_db(-step * problem.power_step_db)));
    }
}

void ChannelModel::add_lane(const Lane& lane) {
    std::vector<LaneChannel>& channels = lanes_.emplace_back(lane.frequencies_mhz.size());
    const std::array<int, 3> at = knots(static_cast<int>(lanes_.size()) - 1);
    for (int k = 0; k < std::ssize(channels); ++k) {
        channels[k].number = channels_.channel_of({lane.frequencies_mhz[k], lane.system});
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

void ChannelModel::add_limits(const NetworkSpec& spec, const Network& network, const Problem& problem, int row) {
    const Emission& emission = spec.emission_of(row);
    const Receiver& rx = network.receiver(row);
    const bool follows = std::cmp_less(row, spec.links.size()) &&
                         spec.systems[emission.system].criterion.kind == Criterion::Kind::carrier_ratio;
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
    for (const double frequency_mhz : problem.lanes[problem.rows[row].lane].frequencies_mhz) {
        limits_.push_back(
            follows ? float(from_db(clamp(loss_db(emission.frequency_mhz) - loss_db(frequency_mhz), -150.0, 150.0)))
                    : 1);
    }
}

float ChannelModel::least_limit(const Problem& problem, int row) const {
    float least = 1;
    for (int channel = 0; channel < channel_count(problem.rows[row].lane); ++channel) {
        least = min(least, limit(row, channel, problem.rows[row].power_steps));
    }
    return least;
}

} // namespace rikaku::planning
