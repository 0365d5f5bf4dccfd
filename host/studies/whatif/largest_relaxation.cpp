#include "rikaku/host/studies/whatif/largest_relaxation.hpp"

namespace rikaku {

RelaxationSearch::RelaxationSearch(const WhatIfPlan& plan, const std::vector<double>& edges_deg, int links) {
    for (int number = 0; number < std::ssize(plan.variants); ++number) {
        if (plan.variants[number].seeks_largest) {
            add_variant(number, plan.variants[number], edges_deg, links);
        }
    }
    first_failing_.resize(links * tasks_.size());
}

void RelaxationSearch::add_variant(int number, const PlannedVariant& variant, const std::vector<double>& edges_deg,
                                   int links) {
    const Relaxation whole = variant.plain_relaxation.value_or(Relaxation{});
    RelaxationTask task{whole, to_int(whole.db * relaxation_steps_per_db + 1e-6), task_count(),
                        static_cast<int>(selected_ends_.size())};
    tasks_.push_back(task);
    for (std::size_t i = 1; i < edges_deg.size(); ++i) {
        task.range = {whole.db, max(edges_deg[i - 1], whole.from_deg), min(edges_deg[i], whole.to_deg),
                      whole.raises_cross_cap};
        const double width_deg = task.range.to_deg - task.range.from_deg;
        if (width_deg > 0 && width_deg < whole.to_deg - whole.from_deg) {
            tasks_.push_back(task);
        }
    }
    variant_of_task_.resize(tasks_.size(), number);
    selected_ends_.resize(selected_ends_.size() + links);
    for (const LinkEnd end : variant.ends) {
        SelectedEnds& ends = selected_ends_[task.selection + end.row];
        (end.transmits ? ends.tx : ends.rx) = true;
    }
}

void RelaxationSearch::add_tasks_to(VariantSums& accumulator) const {
    accumulator.relaxations = span_of(tasks_);
    accumulator.selected_ends = span_of(selected_ends_);
}

void RelaxationSearch::add(int row, const int* steps) {
    std::copy_n(steps, tasks_.size(), first_failing_.data() + row * tasks_.size());
}

void RelaxationSearch::finish(std::vector<VariantResult>& variants, const Routes& routes, const Grouping& bands,
                              const std::vector<bool>& fails_already, double limit_percent) const {
    const std::vector<bool> all_routes(routes.count(), true);
    for (std::size_t i = 0; i < tasks_.size(); ++i) {
        const RelaxationTask& task = tasks_[i];
        VariantResult& variant = variants[variant_of_task_[i]];
        const auto largest_among = [&](const std::vector<bool>& counts, const RouteCounts& base) {
            std::vector<int> steps(routes.count() + 1, task.steps + 1);
            for (std::size_t row = 0; row < routes.of_row.size(); ++row) {
                if (const int route = routes.of_row[row]; counts[route] && !fails_already[route]) {
                    steps[route] = min(steps[route], first_failing_[row * tasks_.size() + i]);
                }
            }
            std::ranges::sort(steps);
            const int largest = steps[base.most_within(limit_percent)] - 1;
            return LargestChange{false, largest / relaxation_steps_per_db, largest == task.steps,
                                 static_cast<int>(std::ranges::upper_bound(steps, largest) - steps.begin())};
        };
        const LargestChange of_all = largest_among(all_routes, variant.counts);
        const LargestChange in_bands = largest_among(bands.routes_with(variant.bands), variant.counts_in_bands);
        variant.largest_relaxations.push_back({task.range.from_deg, task.range.to_deg, of_all.value,
                                               of_all.is_lower_bound, of_all.newly_failing, in_bands.value,
                                               in_bands.is_lower_bound, in_bands.newly_failing});
    }
}

} // namespace rikaku
