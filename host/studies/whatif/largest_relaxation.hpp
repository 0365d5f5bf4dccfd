#pragma once

#include "rikaku/host/studies/whatif/comparison.hpp"
#include "rikaku/host/studies/whatif/plan.hpp"
#include "rikaku/kernels/engine/variant_sums.hpp"

namespace rikaku {

/// The inverse question, for every variant that asks it: how far may its pattern be relaxed? The engine tells at what
/// relaxation each receiver may begin to fail, and this finds the largest that breaks few enough routes.
class RelaxationSearch {
public:
    RelaxationSearch(const WhatIfPlan& plan, const std::vector<double>& edges_deg, int links);

    int task_count() const { return static_cast<int>(tasks_.size()); }
    /// This object must outlive the accumulator.
    void add_tasks_to(VariantSums& accumulator) const;

    /// Takes a link's first failing step in each task.
    void add(int row, const int* steps);
    void finish(std::vector<VariantResult>& variants, const Routes& routes, const Grouping& bands,
                const std::vector<bool>& fails_already, double limit_percent) const;

private:
    void add_variant(int number, const PlannedVariant& variant, const std::vector<double>& edges_deg, int links);

    std::vector<RelaxationTask> tasks_;
    std::vector<int> variant_of_task_;
    std::vector<SelectedEnds> selected_ends_;
    std::vector<int> first_failing_; ///< By row, and then by task.
};

} // namespace rikaku
