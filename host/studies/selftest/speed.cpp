#include "rikaku/host/studies/selftest/speed.hpp"

#include "rikaku/host/studies/maps/layout.hpp"
#include "rikaku/host/studies/maps/map_scope.hpp"
#include "rikaku/kernels/base/random.hpp"
#include "rikaku/kernels/base/stopwatch.hpp"

namespace rikaku {

Speed measure_speed(const Engine& engine, const LoadedScenario& study, const MapSpec& siting_map) {
    constexpr double least_seconds = 0.2;
    constexpr std::size_t most_probes = std::size_t{1} << 20U;
    const NetworkSpec& spec = study.scenario().network;
    const Network network(spec, study.environment());
    const Arrangement stations(network.source(spec, scope_of(spec, network, siting_map)));
    const MapLayout layout(study, network, siting_map);
    const AnchorRunner runner = engine.open(stations.view(), {rules_for(siting_map, {.exhaustive = true})});
    const GridFrame& frame = siting_map.frame;
    Random random(1);
    std::vector<ProbeCell> places;
    // The first run also loads the kernels, so it never counts.
    for (std::size_t count = 32;; count *= 2) {
        while (places.size() < count) {
            const int column = random.below(frame.columns);
            MapSpot spot = layout.spot_at(column, random.below(frame.rows));
            layout.use_of(spot);
            places.push_back(spot.cell);
        }
        const Stopwatch watch;
        const std::vector<InterferenceSum> sums = runner(stations.probes(0, layout.places_of(places)).view()).sums;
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
