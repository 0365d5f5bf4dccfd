#pragma once

#include "rikaku/host/runtime/blocks.hpp"
#include "rikaku/host/runtime/session.hpp"
#include "rikaku/host/studies/whatif/adoption.hpp"
#include "rikaku/host/studies/whatif/comparison.hpp"
#include "rikaku/host/studies/whatif/largest_relaxation.hpp"
#include "rikaku/kernels/engine/case_tables.hpp"

namespace rikaku {

/// Takes what the engine has found for each receiver in every case, and then draws the conclusions.
class Collector {
public:
    /// The arguments must outlive it.
    Collector(const Session& session, const WhatIfPlan& plan, const WhatIfOptions& options, const Routes& routes,
              const std::vector<Grouping>& groupings);

    /// The stage that fills this collector, in one pass over all cases. The tables must outlive it.
    AnchorStage stage(const CaseTables& tables);
    RowSums take_baseline() { return std::move(baseline_); }
    /// It needs the baseline in the session's result.
    void finish(WhatIfResult& result);

    /// Fills in a variant from a run of the session's network, which has the variant's edit. It follows `finish`.
    void take_edited(const VariantEdit& edit, const RowSums& found, VariantResult& variant) const;

private:
    Record record_of(const CaseTables& tables, const RowResults& block) const;
    void take(std::span<const int> rows, const Record& record);
    void conclude(VariantResult& variant) const;

    const Session* session_;
    const Routes* routes_;
    const std::vector<Grouping>* groupings_;
    int links_;
    RelaxationSearch search_;
    AdoptionTrials trials_;
    RowSums baseline_;
    std::vector<double> baseline_db_;
    std::vector<VariantResult> variants_;
};

} // namespace rikaku
