#include "rikaku/host/studies/run/dry_run.hpp"

#include "rikaku/host/studies/maps/layers.hpp"
#include "rikaku/host/studies/maps/layout.hpp"
#include "rikaku/host/studies/maps/map_scope.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

namespace rikaku {
namespace {

constexpr int most_sampled = 3000;

// What the result's tables take for one row, and its pictures' relief and the overview for one map.
constexpr double stored_receiver_bytes = 280;
constexpr double stored_variant_bytes = 40;
constexpr double stored_pair_bytes = 54;
constexpr double stored_backdrop_bytes = 1e6;

double resident_bytes() {
    double all_pages = 0;
    double resident_pages = 0;
    std::ifstream("/proc/self/statm") >> all_pages >> resident_pages;
    return resident_pages * double(sysconf(_SC_PAGESIZE));
}

double peak_bytes() {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return 1024.0 * double(usage.ru_maxrss);
}

/// The sample needs no more than a plain run evaluates.
EngineOptions skipping(EngineOptions options) {
    options.rules.exhaustive = false;
    return options;
}

/// Gives the number of pairs that would be listed.
double sample_receivers(const Session& session, Estimate& estimate) {
    const std::vector<int>& rows = session.network().rows_by_place();
    estimate.receivers = static_cast<int>(rows.size());
    estimate.sampled = min(most_sampled, estimate.receivers);
    std::vector<int> sample(estimate.sampled);
    for (std::size_t i = 0; i < sample.size(); ++i) {
        sample[i] = rows[i * rows.size() / sample.size()];
    }
    const Arrangement& stations = session.network().arrangement();
    const RowSums output =
        sums_of(open_sums(session.engine(), stations, skipping(session.engine_options())), stations, sample);
    const double scale = double(estimate.receivers) / max(1, estimate.sampled);
    for (std::size_t i = 0; i < sample.size(); ++i) {
        const InterferenceSum& sum = output.of(i).front();
        estimate.pairs_in_scope += scale * sum.in_scope();
        estimate.pairs_evaluated +=
            scale * (session.engine_options().rules.exhaustive ? sum.in_scope() : sum.evaluated);
    }
    return scale * double(output.pairs.size());
}

Estimate::Map sample_map(const Session& session, const MapRequest& request) {
    const MapSpec& map = request.spec;
    const MapLayout layout(session.loaded(), session.network(), map);
    constexpr int most = 64;
    const std::vector<ProbeCell> cells = layout.sample(most);
    const double scale = double(map.frame.cell_count()) / (min(most, map.frame.columns) * min(most, map.frame.rows));
    Estimate::Map estimate{request.name, scale * double(cells.size())};
    const NetworkSpec& spec = session.scenario().network;
    const Arrangement stations(session.network().source(spec, scope_of(spec, session.network(), map)));
    const EngineOptions options = skipping(session.engine_options());
    const AnchorRunner runner =
        session.engine().open(stations.view(), {rules_for(map, options.rules), options.batch_bytes});
    for (std::size_t channel = 0; channel < map.probe.channels.size(); ++channel) {
        for (const InterferenceSum& sum : runner(stations.probes(channel, layout.places_of(cells)).view()).sums) {
            estimate.pairs_in_scope += scale * sum.in_scope();
        }
    }
    return estimate;
}

/// For a study that holds its margins and maps in so many cases.
Estimate estimate_loaded(const Session& session, int cases) {
    const Scenario& scenario = session.scenario();
    const TerrainView terrain = session.loaded().terrain().view();
    Estimate estimate{.name = scenario.name,
                      .terrain_bytes = (double(terrain.ground.cells.size) + terrain.clutter.cells.size) * sizeof(int)};
    const double pairs = sample_receivers(session, estimate);
    const double variant_bytes = stored_variant_bytes * (cases - 1) * estimate.receivers;
    estimate.result_bytes =
        stored_backdrop_bytes + stored_receiver_bytes * estimate.receivers + stored_pair_bytes * pairs + variant_bytes;
    estimate.checkpoint_bytes =
        double(sizeof(InterferenceSum)) * estimate.receivers + sizeof(PairRecord) * pairs + variant_bytes;
    for (const MapRequest& request : scenario.maps) {
        const double cells = estimate.maps.emplace_back(sample_map(session, request)).cells;
        estimate.result_bytes += cases * (stored_backdrop_bytes + cells * request.spec.layer_count() * 4);
        estimate.checkpoint_bytes +=
            cells *
            (sizeof(int) + double(cases) * double(sizeof(MapCell) + request.spec.eirp_layer_count() * sizeof(float)));
    }
    // Blocks wait as bytes, are gathered in lists that grow by doubling, and then become results.
    const double results_bytes =
        2 * (double(sizeof(InterferenceSum)) * estimate.receivers + sizeof(PairRecord) * pairs) +
        double(sizeof(ReceiverResult)) * estimate.receivers + sizeof(PairResult) * pairs;
    estimate.memory_bytes = max(peak_bytes(), resident_bytes() + results_bytes + 2 * variant_bytes);
    return estimate;
}

/// Stands in for another study, once that is planned.
class DryRun final : public Study {
public:
    using Adjust = std::function<void(const Session&, Estimate&)>;

    Estimate estimate;

    DryRun(Study& study, Adjust adjust) : study_(&study), adjust_(std::move(adjust)) {}

    std::string command() const override { return study_->command(); }

    StudyNeeds plan(CheckedScenario& checked, const Observer& observer) override {
        StudyNeeds needs = study_->plan(checked, observer);
        cases_ = needs.map_copies;
        needs.hashes_inputs = false;
        return needs;
    }

    void compute(Session& session) override {
        estimate = estimate_loaded(session, cases_);
        if (adjust_) {
            adjust_(session, estimate);
        }
    }

    RunResult* conclude(Session& /*session*/) override { return nullptr; }

private:
    Study* study_;
    Adjust adjust_;
    int cases_ = 1;
};

} // namespace

Estimate dry_run(Study& study, const std::filesystem::path& scenario, const StudyOptions& options,
                 const std::function<void(const Session&, Estimate&)>& adjust) {
    DryRun dry(study, adjust);
    conduct(dry, scenario, std::nullopt, options);
    return dry.estimate;
}

} // namespace rikaku
