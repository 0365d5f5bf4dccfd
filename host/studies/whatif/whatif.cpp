#include "rikaku/host/studies/whatif/whatif.hpp"

#include "rikaku/host/runtime/left_out.hpp"
#include "rikaku/host/studies/maps/map_run.hpp"
#include "rikaku/host/studies/run/dry_run.hpp"
#include "rikaku/host/studies/run/receivers.hpp"
#include "rikaku/host/studies/whatif/collector.hpp"
#include "rikaku/host/studies/whatif/largest_change.hpp"
#include "rikaku/host/studies/whatif/summary.hpp"
#include "rikaku/scenarios/readers/equipment.hpp"
#include "rikaku/scenarios/text/text.hpp"

namespace rikaku {
namespace {

/// Does some work while the session's network has a variant's edit.
void with_variant(Session& session, const Variant& variant, const std::function<void(const VariantEdit&)>& work) {
    Scenario& scenario = session.editable_scenario();
    const EquipmentMark mark(scenario);
    Faults faults;
    VariantEdit edit = edit_for(variant, scenario, ground_check(session.loaded().inputs().terrain.ground), faults);
    faults.throw_if_any();
    session.with_edit(edit.edits, [&] { work(edit); });
    mark.roll_back(scenario);
}

/// The baseline and all variants. Those that keep the rows and their channels share one scan of each path.
class WhatIfStudy final : public Study {
public:
    WhatIfResult result;

    explicit WhatIfStudy(WhatIfOptions options)
        : result{.limit_percent = options.limit_percent, .seed = options.seed}, options_(std::move(options)) {}

    std::string command() const override { return "whatif"; }

    Identity settings() const override { return Identity::of(options_); }

    StudyNeeds plan(CheckedScenario& checked, const Observer& observer) override {
        plan_ = std::make_unique<WhatIfPlan>(plan_whatif(checked.scenario, options_, checked.terrain.ground));
        observer.report(plan_->warnings);
        routes_ = std::make_unique<Routes>(checked.scenario);
        groupings_ = groupings_of(checked.scenario, *routes_, options_.by);
        for (PlannedVariant& planned : plan_->variants) {
            // In the order of the network's bands. A time percentage touches them all.
            std::vector<std::string> bands = groupings_.front().values;
            std::erase_if(bands, [&](const std::string& band) {
                return !planned.variant.time_percent && std::ranges::count(planned.bands, band) == 0;
            });
            planned.bands = std::move(bands);
        }
        return {.map_copies = plan_->cases.count(), .more_ends = plan_->added_ends};
    }

    void compute(Session& session) override {
        const Envelopes envelopes(session.scenario().network, plan_->cases);
        Collector collector(session, *plan_, options_, *routes_, groupings_);
        compute_together(session, envelopes, collector);
        compute_apart(session, collector);
        compute_maps(session, envelopes);
        if (session.leads()) {
            warn_of_left_out(session);
        }
    }

    RunResult* conclude(Session& session) override {
        result.baseline = std::move(session.result());
        const NetworkSpec& spec = session.scenario().network;
        for (const int relaxed : session.scenario().equipment.relaxed_patterns) {
            if (spec.patterns[relaxed].cross.empty() && spec.patterns[relaxed].cap_shift.empty()) {
                result.kept_xpd_db = spec.pairs.xpd_db;
            }
        }
        result.baseline.summary = summary_of_whatif(result);
        return &result.baseline;
    }

    void write(ResultFile& file) const override { file.write_variants(result); }

private:
    void compute_together(Session& session, const Envelopes& envelopes, Collector& collector) {
        const NetworkSpec& spec = session.scenario().network;
        begin_receivers(session);
        start_collecting(session);
        const CaseTables tables(spec, session.network(), envelopes, session.network().whole(spec, Role::receiver));
        run_by_block(session.work(), Arrangement(tables.source()), session.network().rows_by_place(),
                     session.engine_options().batch_bytes, collector.stage(tables));
        collect_receivers(session, collector.take_baseline());
        if (session.leads()) {
            collector.finish(result);
        }
        result.variants.resize(plan_->variants.size());
    }

    void compute_apart(Session& session, const Collector& collector) {
        const auto run = [&](const Variant& wanted, VariantResult& variant) {
            with_variant(session, wanted, [&](const VariantEdit& edit) {
                const Network& network = session.network();
                session.observer().begin("Variant " + wanted.name, network.row_count());
                const RowSums found = run_sums(session, network.arrangement(), network.rows_by_place(),
                                               {"receivers of one variant", 1}, session.engine_options().rules, false);
                if (session.leads()) {
                    collector.take_edited(edit, found, variant);
                }
            });
        };
        for (std::size_t k = 0; k < plan_->variants.size(); ++k) {
            const PlannedVariant& planned = plan_->variants[k];
            VariantResult& variant = result.variants[k];
            if (planned.variant.needs_own_run()) {
                run(planned.variant, variant);
            }
            if (planned.seeks_largest_change) {
                variant.largest_changes =
                    find_largest_changes(session, planned, variant, options_.limit_percent.value_or(0), run);
            }
        }
        if (std::ranges::any_of(plan_->variants, &Variant::needs_own_run, &PlannedVariant::variant)) {
            session.finish_stage("own_runs");
        }
    }

    void compute_maps(Session& session, const Envelopes& envelopes) {
        const int maps = static_cast<int>(session.scenario().maps.size());
        MapSink nowhere;
        std::vector<MapSink*> sinks;
        MapTask together{0, {&session.maps()}, &envelopes};
        for (const PlannedVariant& planned : plan_->variants) {
            sinks.push_back(&session.add_variant_maps(planned.variant.name));
            together.sinks.push_back(planned.variant.needs_own_run() ? &nowhere : sinks.back());
        }
        const auto add = [&](std::size_t k, int index, const MapSummary& map) {
            result.variants[k].maps.resize(maps);
            result.variants[k].maps[index] = {map,
                                              session.result().maps[index].failing_area_km2 - map.failing_area_km2};
        };
        for (; together.index < maps; ++together.index) {
            const std::vector<MapSummary> by_case = run_map(session, together);
            session.result().maps.push_back(by_case.front());
            for (std::size_t k = 0; k < sinks.size(); ++k) {
                add(k, together.index, by_case[k + 1]);
            }
        }
        for (std::size_t k = 0; k < sinks.size() && maps > 0; ++k) {
            const auto run_all = [&](const VariantEdit& edit) {
                for (int index = 0; index < maps; ++index) {
                    add(k, index,
                        run_map(session, {index, {sinks[k]}, nullptr, edit.former_rows(session.scenario())}).front());
                }
            };
            if (const Variant& variant = plan_->variants[k].variant; variant.needs_own_run()) {
                with_variant(session, variant, run_all);
            }
        }
        session.finish_stage("maps");
    }

    /// A variant can make a pair matter that the baseline may leave out. Of a sweep, only the greatest step is
    /// searched.
    void warn_of_left_out(Session& session) const {
        for (const PlannedVariant& planned : plan_->variants) {
            const auto search = [&](const VariantEdit& /*edit*/) {
                const NetworkSpec& spec = session.scenario().network;
                for (const Finding& one :
                     find_left_out(session, {0, static_cast<int>(spec.links.size())}, {0, spec.receiver_count()})) {
                    if (session.names_more_rows(one)) {
                        session.observer().report(one.within("part.in_variant", in_quotes(planned.variant.name)));
                    }
                }
            };
            if (planned.is_greatest_step) {
                with_variant(session, planned.variant, search);
            }
        }
    }

    WhatIfOptions options_;
    std::unique_ptr<WhatIfPlan> plan_;
    std::unique_ptr<Routes> routes_;
    std::vector<Grouping> groupings_;
};

} // namespace

WhatIfResult run_whatif(const std::filesystem::path& scenario, const std::optional<std::filesystem::path>& output,
                        const StudyOptions& options, const WhatIfOptions& whatif) {
    WhatIfStudy study(whatif);
    conduct(study, scenario, output, options);
    return std::move(study.result);
}

Estimate estimate_whatif(const std::filesystem::path& scenario, const StudyOptions& options,
                         const WhatIfOptions& whatif) {
    WhatIfStudy study(whatif);
    return dry_run(study, scenario, options);
}

} // namespace rikaku
