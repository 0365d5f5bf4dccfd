#pragma once

#include "rikaku/host/runtime/session.hpp"
#include "rikaku/host/studies/whatif/comparison.hpp"
#include "rikaku/host/studies/whatif/edited_scenario.hpp"
#include "rikaku/host/studies/whatif/plan.hpp"

namespace rikaku {

/// Runs the variants that cannot share the baseline's scan, each on an edited copy of the scenario. Every rank must
/// make the same calls. Only the first needs the baseline in the session's result, and only there is a `variant` filled
/// in.
class OwnRuns {
public:
    /// The arguments must outlive it.
    OwnRuns(Session& session, const Routes& routes, const std::vector<Grouping>& groupings);

    void run(const Variant& wanted, VariantResult& variant) const;
    /// By bisection, on both bases. It takes the count of newly failing routes to rise with the change.
    std::vector<LargestChange> find_largest(const PlannedVariant& planned, const VariantResult& variant,
                                            double limit_percent) const;
    std::vector<MapSummary> run_maps(const Variant& wanted, MapSink& sink) const;

private:
    EditedScenario edit(const Variant& wanted) const;

    Session* session_;
    const Routes* routes_;
    const std::vector<Grouping>* groupings_;
};

} // namespace rikaku
