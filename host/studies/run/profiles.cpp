#include "rikaku/host/studies/run/profiles.hpp"

#include "rikaku/kernels/pairs/budget.hpp"
#include "rikaku/kernels/profile/warp_profile.hpp"

#include <tbb/parallel_for_each.h>

#include <algorithm>

namespace rikaku {
namespace {

constexpr std::size_t most_worst_paths = 1000;

void fill_worst_path(const Network& network, WorstPath& worst) {
    const Physics& physics = network.physics();
    const Transmitter& tx = network.transmitter(worst.interferer);
    const PairPath path = plan_path(physics, tx, network.receiver(worst.victim));
    worst.distance_km = path.ends.distance_km;
    worst.tx_m = path.ends.tx_m;
    worst.rx_m = path.ends.rx_m;
    worst.radius_km = path.ends.radius_km;
    // Each stored point is the highest of those that it stands for, so that no ridge is lost.
    Track track = track_between(physics, tx.station, network.receiver(worst.victim).station, path.line);
    constexpr int last = WorstPath::points - 1;
    track.intervals = max(track.intervals, last);
    const WarpProfile profile(Solo{}, physics.environment.terrain, track, path.ends.distance_km);
    worst.top_m.fill(nowhere_m);
    for (int i = 1; i < track.intervals; ++i) {
        float& top_m = worst.top_m[std::lround(double(i) * last / track.intervals)];
        top_m = max(top_m, profile.top_m(i));
    }
    worst.top_m.front() = path.ends.tx_m - path.ends.tx_mast_m;
    worst.top_m.back() = path.ends.rx_m - path.ends.rx_mast_m;
}

} // namespace

std::vector<WorstPath> worst_paths(const Network& network, const std::vector<ReceiverResult>& receivers) {
    std::vector<std::pair<double, int>> by_margin;
    for (int row = 0; row < std::ssize(receivers); ++row) {
        if (receivers[row].strongest_interferer >= 0) {
            by_margin.emplace_back(receivers[row].margin_db, row);
        }
    }
    std::vector<WorstPath> paths(min(by_margin.size(), most_worst_paths));
    std::ranges::partial_sort(by_margin, by_margin.begin() + std::ssize(paths));
    for (std::size_t i = 0; i < paths.size(); ++i) {
        paths[i].victim = by_margin[i].second;
        paths[i].interferer = receivers[paths[i].victim].strongest_interferer;
    }
    tbb::parallel_for_each(paths, [&](WorstPath& path) { fill_worst_path(network, path); });
    return paths;
}

} // namespace rikaku
