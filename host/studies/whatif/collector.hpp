#pragma once

#include "rikaku/host/runtime/margins.hpp"
#include "rikaku/host/studies/whatif/adoption.hpp"
#include "rikaku/host/studies/whatif/causes.hpp"
#include "rikaku/host/studies/whatif/comparison.hpp"
#include "rikaku/host/studies/whatif/largest_relaxation.hpp"

#include <map>

namespace rikaku {

/// Takes what each finished receiver has to tell, and then draws the conclusions.
class Collector {
public:
    Collector(const Scenario& scenario, const WhatIfPlan& plan, const WhatIfOptions& options, const SkipRules& rules)
        : scenario_(&scenario), rules_(rules), receivers_(scenario.network.receiver_count()), sums_(receivers_.size()),
          variants_(plan.variants.size()) {
        for (int k = 0; k < static_cast<int>(variants_.size()); ++k) {
            const PlannedVariant& planned = plan.variants[k];
            VariantResult& variant = variants_[k] = {planned.variant.name, planned.variant.sweep};
            variant.relax_db = planned.plain_relaxation ? planned.plain_relaxation->db : variant.relax_db;
            variant.stations = static_cast<int>(planned.ends.size());
            variant.interference_dbm.resize(receivers_.size());
            variant.margin_db = variant.margin_floor_db = variant.single_margin_db = variant.interference_dbm;
            if (planned.seeks_largest) {
                searches_.try_emplace(k, planned, options.range_edges_deg, scenario.link_labels.size());
            }
            if (planned.tries_adoption) {
                adoptions_.try_emplace(k, scenario, planned, k + 1, options);
            }
        }
    }

    bool mixes_cases() const { return !searches_.empty() || !adoptions_.empty(); }

    /// Threads may add different receivers at once.
    void add(int anchor, const VariedAnchor& receiver) {
        const int row = receiver.row();
        sums_[anchor] = receiver.sum(0);
        const Goal goal(rules_, receiver.own(0).limits, 0);
        for (int i = 0; i < receiver.pair_count(); ++i) {
            if (const PairRecord pair = receiver.record(i, 0, 0); goal.lists(pair)) {
                receivers_[row].listed.push_back(pair);
            }
        }
        for (int c = 1; c <= static_cast<int>(variants_.size()); ++c) {
            const InterferenceSum& sum = receiver.sum(c);
            const Limits& limits = receiver.own(c).limits;
            check_finite(sum, scenario_->receiver_id(row));
            const Margins margins = margins_of(sum, limits.aggregate_dbm, Aim::sum);
            VariantResult& variant = variants_[c - 1];
            variant.interference_dbm[row] = to_db(sum.same_route_mw + sum.other_routes_mw);
            variant.margin_db[row] = margins.margin_db;
            variant.margin_floor_db[row] = margins.floor_db;
            variant.single_margin_db[row] = limits.single_dbm - sum.worst_single_db;
            if (margins.margin_db < 0 && !fails_in(receiver, 0)) {
                receivers_[row].causes.emplace_back(receiver, c);
            }
        }
        std::ranges::for_each(searches_, [&](auto& search) { search.second.add(receiver); });
        std::ranges::for_each(adoptions_, [&](auto& trials) { trials.second.add(receiver); });
    }

    /// Writes or reads all that `add` found for a receiver.
    template <class Archive>
    void carry(Archive& archive, int anchor, int row) {
        static_assert(sizeof(ResponsiblePair) == 52 && sizeof(AngleDamage) == 160,
                      "checkpoints hold these; see checkpoint_format_version");
        archive(sums_[anchor], receivers_[row].listed);
        archive.length_of(receivers_[row].causes);
        std::ranges::for_each(receivers_[row].causes,
                              [&](auto& causes) { archive(causes.c, causes.pairs, causes.damage); });
        for (VariantResult& variant : variants_) {
            archive(variant.interference_dbm[row], variant.margin_db[row], variant.margin_floor_db[row],
                    variant.single_margin_db[row]);
        }
        std::ranges::for_each(searches_, [&](auto& search) { search.second.carry(archive, row); });
        std::ranges::for_each(adoptions_, [&](auto& trials) { trials.second.carry(archive, row); });
    }

    EngineOutput baseline() const {
        EngineOutput output{sums_};
        for (const Told& receiver : receivers_) {
            output.pairs.insert(output.pairs.end(), receiver.listed.begin(), receiver.listed.end());
        }
        return output;
    }

    void finish(WhatIfResult& result, const RunResult& baseline, const Routes& routes,
                const std::vector<Grouping>& groupings) {
        std::vector<double> baseline_db(receivers_.size());
        std::ranges::transform(baseline.receivers, baseline_db.begin(), &ReceiverResult::margin_db);
        const std::vector<bool> fails_already = routes.failing(baseline_db);
        result.baseline_counts = {routes.count(), static_cast<int>(std::ranges::count(fails_already, true))};
        for (const Told& receiver : receivers_) {
            std::ranges::for_each(receiver.causes,
                                  [&](const Causes& causes) { causes.add_to(variants_[causes.c - 1]); });
        }
        for (VariantResult& variant : variants_) {
            compare_margins(variant, baseline_db, routes, groupings, rules_.margin_cap_db);
        }
        for (const auto& [k, search] : searches_) {
            variants_[k].largest_relaxations = search.finish(routes, fails_already, result.limit_percent.value_or(0));
        }
        for (const auto& [k, trials] : adoptions_) {
            variants_[k].adoptions = trials.finish(routes, fails_already);
        }
        result.variants = std::move(variants_);
    }

private:
    struct Told {
        std::vector<PairRecord> listed; ///< In the baseline.
        std::vector<Causes> causes;
    };

    const Scenario* scenario_;
    SkipRules rules_;
    std::vector<Told> receivers_;       ///< By row.
    std::vector<InterferenceSum> sums_; ///< The baseline's, by anchor.
    std::vector<VariantResult> variants_;
    std::map<int, RelaxationSearch> searches_;
    std::map<int, AdoptionTrials> adoptions_;
};

} // namespace rikaku
