// Prints the nanoseconds for one terrain sample in the bare sampling loop, and then in the whole scan, over the paths
// of a scenario's exhaustive run.

#include "rikaku/host/runtime/loaded_scenario.hpp"
#include "rikaku/kernels/backends/cpu/vector_kernels.hpp"
#include "rikaku/kernels/base/stopwatch.hpp"

#include <algorithm>
#include <iostream>

namespace rikaku {
namespace {

/// Those of every twentieth group of receivers, each group's in order of bearing, as a run takes them.
std::vector<PairPath> sampled_paths(const NetworkView& view) {
    constexpr int group = 32;
    std::vector<PairPath> paths;
    cpu::CandidatePool pool;
    for (int first = 0; first + group <= view.anchor_count(); first += 20 * group) {
        std::vector<std::pair<std::uint32_t, PairPath>> sweep;
        for (int anchor = first; anchor < first + group; ++anchor) {
            pool.count = 0;
            cpu::screen(view, anchor, view.outline_of(anchor), pool);
            for (int i = 0; i < pool.count; ++i) {
                const StationPair pair = view.stations(anchor, pool.peers[i]);
                sweep.emplace_back(cpu::bearing_order(view.anchor_station(first).site, pair.tx.station.site),
                                   plan_path(view.physics, pair.tx, pair.rx));
            }
        }
        std::ranges::sort(sweep, {}, [](const auto& entry) { return entry.first; });
        std::ranges::transform(sweep, std::back_inserter(paths), [](const auto& entry) { return entry.second; });
    }
    std::erase_if(paths, [](const PairPath& path) { return !path.needs_scan(); });
    return paths;
}

void time_sampling(const std::filesystem::path& scenario) {
    const LoadedScenario study(check_scenario(scenario));
    const Network network(study.scenario().network, study.environment());
    const std::vector<PairPath> paths = sampled_paths(network.view());
    cpu::ScanBuffers buffers;
    for (const bool whole : {false, true}) {
        double least_ns = infinity;
        for (int pass = 0; pass < 3; ++pass) {
            const Stopwatch watch;
            double samples = 0;
            for (const PairPath& path : paths) {
                whole ? void(cpu::scan(network.physics(), path, buffers))
                      : cpu::sample(study.terrain().view(), path, buffers);
                samples += path.samples();
            }
            least_ns = min(least_ns, 1e9 * watch.seconds() / samples);
        }
        std::cout << least_ns << '\n';
    }
}

} // namespace
} // namespace rikaku

int main(int argc, char** argv) {
    try {
        rikaku::time_sampling(argc == 2 ? argv[1] : "");
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 2;
    }
    return 0;
}
