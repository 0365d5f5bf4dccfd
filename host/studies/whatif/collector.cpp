#include "rikaku/host/studies/whatif/collector.hpp"

#include "rikaku/host/runtime/assess.hpp"
#include "rikaku/host/studies/run/records.hpp"
#include "rikaku/results/checkpoint/format_1.hpp"

#include <tbb/parallel_for_each.h>

namespace rikaku {
namespace {

/// One receiver in one variant.
struct VariantMargins {
    double interference_dbm = 0;
    double margin_db = 0;
    double margin_floor_db = 0;
    double single_margin_db = 0;
    std::uint8_t criterion = 0;
};

void describe(Fields& field, const VariantMargins& margins) {
    field("interference_dbm", margins.interference_dbm);
    field("margin_db", margins.margin_db);
    field("margin_floor_db", margins.margin_floor_db);
    field("single_margin_db", margins.single_margin_db);
    field.optional("criterion", margins.criterion);
}

/// A receiver's words of one task follow one another, from its first trial on.
void add_failures(int row, std::span<const FailedTrials> words, std::vector<TrialFailures>& failures) {
    int first_trial = 0;
    for (std::size_t i = 0; i < words.size(); ++i) {
        first_trial = i > 0 && words[i].task == words[i - 1].task ? first_trial + 32 : 0;
        if (words[i].bits != 0) {
            failures.push_back({row, words[i].task, first_trial, words[i].bits});
        }
    }
}

} // namespace

void describe(Fields& field, const PairInCase& entry) {
    field("case", entry.c);
    field("victim", entry.pair.victim);
    field("interferer", entry.pair.interferer);
    field("share", entry.pair.share);
    field("baseline_dbm", entry.pair.baseline_dbm);
    describe(field, entry.pair.budget);
}

void describe(Fields& field, const DamageInCase& entry) {
    field("row", entry.row);
    field("case", entry.c);
    field("at_tx", entry.damage.at_tx);
    field("at_rx", entry.damage.at_rx);
}

void describe(Fields& field, const TrialFailures& failures) {
    field("row", failures.row);
    field("task", failures.task);
    field("first_trial", failures.first_trial);
    field("bits", failures.bits);
}

Collector::Collector(const Scenario& scenario, const WhatIfPlan& plan, const WhatIfOptions& options,
                     const VariedStations& stations)
    : scenario_(&scenario), stations_(&stations), anchors_(stations.view().receivers),
      links_(static_cast<int>(scenario.link_labels.size())), search_(plan, options.range_edges_deg, links_),
      trials_(scenario, plan, options), criteria_(stations.view().physics.criterion_count()) {
    for (const PlannedVariant& planned : plan.variants) {
        VariantResult& variant = variants_.emplace_back(VariantResult{planned.variant.name, planned.variant.sweep});
        variant.relax_db = planned.plain_relaxation ? planned.plain_relaxation->db : variant.relax_db;
        variant.bands = planned.bands;
        if (const Knob* const knob = planned.variant.only_knob()) {
            variant.parameter = knob->key;
            variant.value = knob->get(planned.variant.changes.front()).value_or(0);
        }
        variant.stations = static_cast<int>(planned.ends.size());
        variant.interference_dbm.resize(anchors_.size);
        variant.criterion.resize(anchors_.size);
        variant.margin_db = variant.margin_floor_db = variant.single_margin_db = variant.interference_dbm;
    }
}

AnchorStage Collector::stage(const SkipRules& rules) {
    VariantSums accumulator = stations_->accumulator(rules);
    accumulator.tells_why = true;
    accumulator.link_count = links_;
    search_.add_tasks_to(accumulator);
    trials_.add_tasks_to(accumulator);
    return {.kind = {"receivers in each variant", 1},
            .accumulator = accumulator,
            .record = std::bind_front(&Collector::record_of, this),
            .take = std::bind_front(&Collector::take, this),
            .from_format_1 = std::bind_front(&Collector::read_format_1, this)};
}

Record Collector::record_of(Range anchors, const PipelineResults& results, Range in_results) const {
    std::vector<InterferenceSum> baseline;
    std::vector<VariantMargins> margins;
    std::vector<PairInCase> responsible;
    std::vector<DamageInCase> damage;
    std::vector<int> first_failures;
    std::vector<TrialFailures> failures;
    for (int k = 0; k < anchors.size(); ++k) {
        const int row = row_of(anchors.first + k);
        const int at = in_results.first + k;
        const std::span<const InterferenceSum> sums = results.of<InterferenceSum>(at);
        std::ranges::copy(sums.first(criteria_), std::back_inserter(baseline));
        for (int c = 1; c < std::ssize(sums) / criteria_; ++c) {
            const InterferenceSum sum = deciding_sum(sums.subspan(std::size_t(c) * criteria_, criteria_), Aim::sum);
            check_finite(sum, scenario_->receiver_id(row));
            const Limits& limits = stations_->limits_of(row, c);
            const Margins found = margins_of(sum, limits.aggregate_dbm, Aim::sum);
            margins.push_back({to_db(sum.same_route_mw + sum.other_routes_mw), found.margin_db, found.floor_db,
                               limits.single_dbm - sum.worst_single_db, sum.criterion});
        }
        for (const Cause& cause : results.of<Cause>(at)) {
            damage.push_back({row, cause.c, cause.damage});
            for (int pair = 0; pair < cause.pair_count; ++pair) {
                responsible.push_back({cause.c, cause.pairs[pair]});
            }
        }
        std::ranges::transform(results.of<FirstFailure>(at), std::back_inserter(first_failures), &FirstFailure::step);
        add_failures(row, results.of<FailedTrials>(at), failures);
    }
    Record record;
    record.put("sums", baseline).put("pairs", results.of<PairRecord>(in_results)).put("margins", margins);
    record.put("responsible", responsible)
        .put("damage", damage)
        .put("first_failures", first_failures)
        .put("failed_trials", failures);
    return record;
}

void Collector::take(Range anchors, const Record& record) {
    std::ranges::copy(record.get<InterferenceSum>("sums", std::size_t(anchors.size()) * criteria_),
                      std::back_inserter(baseline_sums_));
    std::ranges::copy(record.get<PairRecord>("pairs"), std::back_inserter(baseline_pairs_));
    std::ranges::copy(record.get<PairInCase>("responsible"), std::back_inserter(responsible_));
    std::ranges::copy(record.get<DamageInCase>("damage"), std::back_inserter(damage_));
    trials_.add(record.get<TrialFailures>("failed_trials"));
    const auto links = std::ranges::count_if(anchors_.part(anchors.first, anchors.size()),
                                             [&](const Receiver& rx) { return rx.station.row < links_; });
    const std::vector<int> first_failures = record.get<int>("first_failures", links * search_.task_count());
    const std::vector<VariantMargins> margins =
        record.get<VariantMargins>("margins", anchors.size() * variants_.size());
    const int* steps = first_failures.data();
    auto next = margins.begin();
    for (int anchor = anchors.first; anchor < anchors.last; ++anchor) {
        const int row = row_of(anchor);
        for (VariantResult& variant : variants_) {
            const VariantMargins& found = *next++;
            variant.interference_dbm[row] = found.interference_dbm;
            variant.margin_db[row] = found.margin_db;
            variant.margin_floor_db[row] = found.margin_floor_db;
            variant.single_margin_db[row] = found.single_margin_db;
            variant.criterion[row] = found.criterion;
        }
        if (row < links_) {
            search_.add(row, steps);
            steps += search_.task_count();
        }
    }
}

Record Collector::read_format_1(Range anchors, std::string_view bytes) const {
    format_1::WhatIfShape shape{
        {}, links_, static_cast<int>(variants_.size()), search_.task_count(), trials_.task_count()};
    for (int anchor = anchors.first; anchor < anchors.last; ++anchor) {
        shape.rows.push_back(row_of(anchor));
    }
    return format_1::variant_receivers(bytes, shape);
}

void Collector::finish(WhatIfResult& result, const RunResult& baseline, const Routes& routes,
                       const std::vector<Grouping>& groupings) {
    std::vector<double> baseline_db(baseline.receivers.size());
    std::ranges::transform(baseline.receivers, baseline_db.begin(), &ReceiverResult::margin_db);
    const std::vector<bool> fails_already = routes.failing(baseline_db);
    result.baseline_counts = {routes.receiving_count(), static_cast<int>(std::ranges::count(fails_already, true))};
    for (const auto& [c, pair] : responsible_) {
        variants_.at(c - 1).pairs.push_back(pair);
    }
    for (const DamageInCase& entry : damage_) {
        AngleDamage& total = variants_.at(entry.c - 1).damage;
        std::ranges::transform(total.at_tx, entry.damage.at_tx, total.at_tx.begin(), std::plus());
        std::ranges::transform(total.at_rx, entry.damage.at_rx, total.at_rx.begin(), std::plus());
    }
    tbb::parallel_for_each(variants_, [&](VariantResult& variant) {
        for (std::size_t row = 0; row < baseline_db.size(); ++row) {
            if (baseline.receivers[row].rx.is_absent) {
                variant.interference_dbm[row] = variant.margin_db[row] = variant.margin_floor_db[row] =
                    variant.single_margin_db[row] = baseline_db[row];
            }
        }
        std::ranges::stable_sort(variant.pairs, {},
                                 [](const ResponsiblePair& pair) { return std::pair(pair.victim, -pair.share); });
        compare_margins(variant, baseline_db, routes, groupings, baseline.rules.margin_cap_db);
    });
    search_.finish(variants_, routes, groupings.front(), fails_already, result.limit_percent.value_or(0));
    trials_.finish(variants_, routes, fails_already);
    result.variants = std::move(variants_);
}

} // namespace rikaku
