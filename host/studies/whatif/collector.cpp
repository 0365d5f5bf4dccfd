#include "rikaku/host/studies/whatif/collector.hpp"

#include "rikaku/host/runtime/assess.hpp"
#include "rikaku/host/studies/run/records.hpp"
#include "rikaku/results/checkpoint/format_1.hpp"

#include <tbb/parallel_for_each.h>

namespace rikaku {
namespace {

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

/// One receiver in one variant.
struct VariantMargins {
    double interference_dbm = 0;
    double margin_db = 0;
    double margin_floor_db = 0;
    double single_margin_db = 0;
    std::uint8_t criterion = 0;

    static VariantMargins of(const Assessment& found) {
        return {found.interference_dbm(), found.margin_db(), found.floor_db(), found.single_margin_db(),
                found.sum().criterion};
    }

    void write_to(VariantResult& variant, int row) const {
        variant.interference_dbm[row] = interference_dbm;
        variant.margin_db[row] = margin_db;
        variant.margin_floor_db[row] = margin_floor_db;
        variant.single_margin_db[row] = single_margin_db;
        variant.criterion[row] = criterion;
    }
};

void make_room(VariantResult& variant, std::size_t rows) {
    variant.interference_dbm.assign(rows, unread);
    variant.criterion.assign(rows, 0);
    variant.margin_db = variant.margin_floor_db = variant.single_margin_db = variant.interference_dbm;
}

void add_to(AngleDamage& total, const AngleDamage& more) {
    std::ranges::transform(total.at_tx, more.at_tx, total.at_tx.begin(), std::plus());
    std::ranges::transform(total.at_rx, more.at_rx, total.at_rx.begin(), std::plus());
}

/// Why a receiver newly fails after an edit, from its listed pairs. One that the baseline did not list counts as new.
Cause cause_among(std::span<const PairRecord> pairs, double single_limit_dbm, const RunResult& baseline,
                  const FormerRows& former_row) {
    const auto listed =
        std::ranges::equal_range(baseline.pairs, former_row(pairs.front().victim), {}, &PairResult::victim);
    const auto change_at = [&](int k) {
        PairChange pair{{}, pairs[k], is_summed(pairs[k].kind) ? from_db(pairs[k].single_db - single_limit_dbm) : 0};
        pair.after.victim = former_row(pair.after.victim);
        pair.after.interferer = former_row(pair.after.interferer);
        if (const auto old = std::ranges::find(listed, pair.after.interferer, &PairResult::interferer);
            old != listed.end()) {
            pair.before = {.budget = old->budget, .kind = pair.after.kind};
            pair.rise -= from_db(-double(old->margin_db));
        }
        return pair;
    };
    Cause cause{};
    find_cause(static_cast<int>(pairs.size()), change_at, cause);
    return cause;
}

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

void describe(Fields& field, const PairInCase& entry) {
    field("case", entry.c);
    field("victim", entry.pair.victim);
    field("interferer", entry.pair.interferer);
    field("share", entry.pair.share);
    field("baseline_dbm", entry.pair.baseline_dbm);
    rikaku::describe(field, entry.pair.budget);
}

void describe(Fields& field, const DamageInCase& entry) {
    field("row", entry.row);
    field("case", entry.c);
    field("at_tx", entry.damage.at_tx);
    field("at_rx", entry.damage.at_rx);
}

} // namespace

void describe(Fields& field, const TrialFailures& failures) {
    field("row", failures.row);
    field("task", failures.task);
    field("first_trial", failures.first_trial);
    field("bits", failures.bits);
}

Collector::Collector(const Session& session, const WhatIfPlan& plan, const WhatIfOptions& options, const Routes& routes,
                     const std::vector<Grouping>& groupings)
    : session_(&session), routes_(&routes), groupings_(&groupings), links_(static_cast<int>(routes.of_row.size())),
      search_(plan, options.range_edges_deg, links_), trials_(session.scenario(), plan, options),
      baseline_{session.network().physics().criterion_count()} {
    baseline_.sums.resize(std::size_t(session.network().row_count()) * baseline_.criteria);
    for (const PlannedVariant& planned : plan.variants) {
        VariantResult& variant = variants_.emplace_back(VariantResult{planned.variant.name, planned.variant.sweep});
        variant.relax_db = planned.plain_relaxation ? planned.plain_relaxation->db : variant.relax_db;
        variant.bands = planned.bands;
        if (const Knob* const knob = planned.variant.only_knob()) {
            variant.parameter = knob->key;
            variant.value = knob->get(planned.variant.changes.front()).value_or(0);
        }
        variant.stations = static_cast<int>(planned.ends.size());
        make_room(variant, session.network().row_count());
    }
}

AnchorStage Collector::stage(const CaseTables& tables) {
    VariantSums accumulator = tables.accumulator(session_->engine_options().rules);
    accumulator.tells_why = true;
    accumulator.link_count = links_;
    search_.add_tasks_to(accumulator);
    trials_.add_tasks_to(accumulator);
    const auto read_format_1 = [this](std::span<const int> rows, std::string_view bytes) {
        return format_1::variant_receivers(bytes, {{rows.begin(), rows.end()},
                                                   links_,
                                                   static_cast<int>(variants_.size()),
                                                   search_.task_count(),
                                                   trials_.task_count()});
    };
    return {.kind = {"receivers in each variant", 1},
            .accumulator = accumulator,
            .record = std::bind_front(&Collector::record_of, this, std::cref(tables)),
            .take = std::bind_front(&Collector::take, this),
            .from_format_1 = read_format_1};
}

Record Collector::record_of(const CaseTables& tables, const RowResults& block) const {
    const std::size_t criteria = baseline_.criteria;
    std::vector<VariantMargins> margins(block.rows.size() * variants_.size());
    std::vector<PairInCase> responsible;
    std::vector<DamageInCase> damage;
    std::vector<int> first_failures;
    std::vector<TrialFailures> failures;
    for (std::size_t k = 0; k < block.rows.size(); ++k) {
        const int row = block.rows[k];
        const std::span<const InterferenceSum> sums = block.of<InterferenceSum>(k);
        for (std::size_t c = 1; c < sums.size() / criteria; ++c) {
            margins[k * variants_.size() + c - 1] =
                VariantMargins::of({sums.subspan(c * criteria, criteria), tables.limits_of(row, int(c)),
                                    session_->scenario().receiver_id(row)});
        }
        for (const Cause& cause : block.of<Cause>(k)) {
            damage.push_back({row, cause.c, cause.damage});
            for (int pair = 0; pair < cause.pair_count; ++pair) {
                responsible.push_back({cause.c, cause.pairs[pair]});
            }
        }
        // A link without a receiver never fails.
        const std::size_t first = first_failures.size();
        first_failures.resize(first + (row < links_ ? search_.task_count() : 0), std::numeric_limits<int>::max());
        std::ranges::transform(block.of<FirstFailure>(k), first_failures.data() + first, &FirstFailure::step);
        add_failures(row, block.of<FailedTrials>(k), failures);
    }
    Record record;
    record.put("sums", block.first<InterferenceSum>(criteria))
        .put("pairs", block.all<PairRecord>())
        .put("margins", margins);
    record.put("responsible", responsible)
        .put("damage", damage)
        .put("first_failures", first_failures)
        .put("failed_trials", failures);
    return record;
}

void Collector::take(std::span<const int> rows, const Record& record) {
    baseline_.put(rows, record.get<InterferenceSum>("sums", rows.size() * baseline_.criteria));
    std::ranges::copy(record.get<PairRecord>("pairs"), std::back_inserter(baseline_.pairs));
    for (const auto& [c, pair] : record.get<PairInCase>("responsible")) {
        variants_.at(c - 1).pairs.push_back(pair);
    }
    for (const DamageInCase& entry : record.get<DamageInCase>("damage")) {
        add_to(variants_.at(entry.c - 1).damage, entry.damage);
    }
    trials_.add(record.get<TrialFailures>("failed_trials"));
    const auto links = std::ranges::count_if(rows, [&](int row) { return row < links_; });
    const std::vector<int> first_failures = record.get<int>("first_failures", links * search_.task_count());
    const std::vector<VariantMargins> margins = record.get<VariantMargins>("margins", rows.size() * variants_.size());
    const int* steps = first_failures.data();
    for (std::size_t k = 0; k < rows.size(); ++k) {
        for (std::size_t c = 0; c < variants_.size() && session_->network().has(Role::receiver, rows[k]); ++c) {
            margins[k * variants_.size() + c].write_to(variants_[c], rows[k]);
        }
        if (rows[k] < links_) {
            search_.add(rows[k], steps);
            steps += search_.task_count();
        }
    }
}

void Collector::conclude(VariantResult& variant) const {
    std::ranges::stable_sort(variant.pairs, {},
                             [](const ResponsiblePair& pair) { return std::pair(pair.victim, -pair.share); });
    compare_margins(variant, baseline_db_, *routes_, *groupings_, session_->engine_options().rules.margin_cap_db);
}

void Collector::finish(WhatIfResult& result) {
    std::ranges::transform(session_->result().receivers, std::back_inserter(baseline_db_), &ReceiverResult::margin_db);
    const std::vector<bool> fails_already = routes_->failing(baseline_db_);
    result.baseline_counts = {routes_->receiving_count(), static_cast<int>(std::ranges::count(fails_already, true))};
    tbb::parallel_for_each(variants_, [&](VariantResult& variant) { conclude(variant); });
    search_.finish(variants_, *routes_, groupings_->front(), fails_already, result.limit_percent.value_or(0));
    trials_.finish(variants_, *routes_, fails_already);
    result.variants = std::move(variants_);
}

void Collector::take_edited(const VariantEdit& edit, const RowSums& found, VariantResult& variant) const {
    const Scenario& scenario = session_->scenario();
    const Network& network = session_->network();
    const FormerRows former_row = edit.former_rows(scenario);
    const int rows = static_cast<int>(baseline_db_.size());
    make_room(variant, rows);
    for (int row = 0; row < network.row_count(); ++row) {
        const Assessment own = assess(scenario, network, row, found.of(row));
        if (former_row(row) < rows) {
            VariantMargins::of(own).write_to(variant, former_row(row));
            continue;
        }
        const int like = edit.like[row - links_];
        const LinkLabel& label = scenario.link_labels[row];
        variant.added.push_back({label.id, label.hop, like < 0 ? "" : scenario.receiver_id(like),
                                 scenario.network.links[row], own.margin_db()});
    }
    for (auto first = found.pairs.begin(); first != found.pairs.end();) {
        const int victim = first->victim;
        const auto last =
            std::find_if(first, found.pairs.end(), [&](const PairRecord& pair) { return pair.victim != victim; });
        if (const int row = former_row(victim); row < rows && variant.margin_db[row] < 0 && baseline_db_[row] >= 0) {
            const Cause cause =
                cause_among({first, last}, network.receiver(victim).limits.single_dbm, session_->result(), former_row);
            add_to(variant.damage, cause.damage);
            std::copy_n(cause.pairs.begin(), cause.pair_count, std::back_inserter(variant.pairs));
        }
        first = last;
    }
    conclude(variant);
}

} // namespace rikaku
