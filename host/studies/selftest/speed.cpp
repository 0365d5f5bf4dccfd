#include "rikaku/host/studies/selftest/speed.hpp"

#include "rikaku/host/studies/maps/probe_network.hpp"
#include "rikaku/kernels/base/random.hpp"
#include "rikaku/kernels/base/stopwatch.hpp"

namespace rikaku {

Speed measure_speed(const Engine& engine, const LoadedScenario& study, const MapSpec& siting_map) {
    constexpr double least_seconds = 0.2;
    constexpr std::size_t most_probes = std::size_t{1} << 20U;
    const NetworkSpec& spec = study.scenario().network;
    const Network network(spec, study.environment());
    const ProbeNetwork probes(spec, network, siting_map);
    const AnchorRunner runner = engine.open(probes.view(), {rules_for(siting_map, {.exhaustive = true})});
    const GridFrame& frame = siting_map.frame;
    Random random(1);
    std::vector<LatLon> places;
    // The first run also loads the kernels, so it never counts.
    for (std::size_t count = 32;; count *= 2) {
        while (places.size() < count) {
            places.push_back(frame.place_of(random.between(0, frame.columns - 1), random.between(0, frame.rows - 1)));
        }
        const Stopwatch watch;
        const std::vector<InterferenceSum> sums = probes.run(runner, places, siting_map.probe.channels.front());
        if (const double seconds = watch.seconds(); count > 32 && (seconds >= least_seconds || count == most_probes)) {
            Speed speed;
            for (const InterferenceSum& sum : sums) {
                speed.pairs_per_second += sum.evaluated / seconds;
                speed.samples_per_second += double(sum.samples) / seconds;
            }
            return speed;
        }
    }
}

} // namespace rikaku
