#pragma once

#include "rikaku/host/runtime/blocks.hpp"
#include "rikaku/host/studies/whatif/adoption.hpp"
#include "rikaku/host/studies/whatif/comparison.hpp"
#include "rikaku/host/studies/whatif/largest_relaxation.hpp"
#include "rikaku/host/studies/whatif/varied_stations.hpp"

namespace rikaku {

/// A responsible pair, with the case in which its victim newly fails.
struct PairInCase {
    int c = 0;
    ResponsiblePair pair;
};

/// The angles at which one receiver is harmed in one case.
struct DamageInCase {
    int row = 0;
    int c = 0;
    AngleDamage damage;
};

/// Takes what the engine has found for each receiver in every case, and then draws the conclusions.
class Collector {
public:
    /// The arguments must outlive it.
    Collector(const Scenario& scenario, const WhatIfPlan& plan, const WhatIfOptions& options,
              const VariedStations& stations);

    /// The stage that fills this collector.
    AnchorStage stage(const SkipRules& rules);
    EngineOutput take_baseline() {
        return EngineOutput::of(std::move(baseline_sums_), std::move(baseline_pairs_), criteria_, Aim::sum);
    }
    void finish(WhatIfResult& result, const RunResult& baseline, const Routes& routes,
                const std::vector<Grouping>& groupings);

private:
    int row_of(int anchor) const { return anchors_[anchor].station.row; }
    Record record_of(Range anchors, const PipelineResults& results, Range in_results) const;
    void take(Range anchors, const Record& record);
    Record read_format_1(Range anchors, std::string_view bytes) const;

    const Scenario* scenario_;
    const VariedStations* stations_;
    Span<const Receiver> anchors_;
    int links_;
    RelaxationSearch search_;
    AdoptionTrials trials_;
    int criteria_;
    std::vector<InterferenceSum> baseline_sums_;
    std::vector<PairRecord> baseline_pairs_;
    std::vector<VariantResult> variants_;
    std::vector<PairInCase> responsible_;
    std::vector<DamageInCase> damage_;
};

} // namespace rikaku
