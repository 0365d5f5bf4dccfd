#include "rikaku/host/studies/whatif/plan.hpp"

#include "rikaku/host/runtime/loaded_scenario.hpp"
#include "rikaku/host/studies/whatif/comparison.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/edits/case_editor.hpp"
#include "rikaku/scenarios/readers/equipment.hpp"
#include "rikaku/scenarios/text/ranges.hpp"
#include "rikaku/scenarios/text/text.hpp"

namespace rikaku {
namespace {

void check_options(const WhatIfOptions& options) {
    const auto all_within = [](const std::vector<double>& values, const Allowed& allowed) {
        return std::ranges::all_of(values, [&](double value) { return allowed.contains(value); });
    };
    const auto rises = [&](const std::vector<double>& angles) {
        return angles.size() > 1 && all_within(angles, allowed::off_axis) &&
               std::ranges::adjacent_find(angles, std::greater_equal()) == angles.end();
    };
    if (!rises({options.relax_from_deg, options.relax_to_deg}) || !rises(options.range_edges_deg)) {
        throw InputError("--relax-deg and --ranges need at least two angles from 0 to 180 degrees, rising");
    }
    const Allowed share{0, 100, "percent"};
    if (!all_within(options.relax_db, allowed::relaxation) || !all_within(options.adoption_percents, share) ||
        !share.contains(options.limit_percent.value_or(0)) || options.trials < 10 ||
        std::ranges::find(side_names, options.side) == side_names.end()) {
        throw InputError("a relaxation must be within 100 dB, a share from 0 to 100 %, the trials at least 10, and the "
                         "side both, tx or rx");
    }
}

std::optional<Relaxation> plain_relaxation_of(const Variant& variant) {
    return variant.only_knob() == knobs.data() ? variant.changes[0].relaxation : std::nullopt;
}

bool relaxes(const Variant& variant) { return plain_relaxation_of(variant).value_or(Relaxation{}).db > 0; }

bool turns_other_knob(const Variant& variant) { return variant.only_knob() != nullptr && variant.needs_own_run(); }

std::vector<Variant> all_variants(const Scenario& scenario, const WhatIfOptions& options) {
    std::vector<Variant> variants = scenario.variants;
    std::vector<double> steps_db = options.relax_db;
    if (steps_db.empty() && options.limit_percent && std::ranges::none_of(variants, relaxes) &&
        std::ranges::none_of(variants, turns_other_knob)) {
        steps_db = {20};
    }
    const Change change{.where = {"--relax"},
                        .select = {Side(std::ranges::find(side_names, options.side) - side_names.begin())},
                        .relaxation =
                            Relaxation{0, options.relax_from_deg, options.relax_to_deg, options.relax_cross_polar}};
    for (Variant& step : sweep_of({"relax", change.where, {change}}, steps_db)) {
        if (std::ranges::count(variants, step.name, &Variant::name) > 0) {
            throw InputError(fmt::format("--relax makes the variant {}, but that name is taken; rename the scenario's",
                                         in_quotes(step.name)));
        }
        variants.push_back(std::move(step));
    }
    if (variants.empty() || variants.size() > most_variants) {
        throw InputError(fmt::format(
            "{}: there are {} variants, and a study takes from 1 to {}; give --relax 0:15:1, or [[variant]] tables",
            scenario.file.string(), variants.size(), most_variants));
    }
    return variants;
}

/// Whether no other step of its sweep goes further. A smaller dish goes further than a larger one.
bool is_greatest_step(const Variant& variant, const std::vector<Variant>& all) {
    const auto reach_of = [](const Variant& step) {
        const Change& change = step.changes.front();
        return std::tuple(change.relaxation.value_or(Relaxation{}).db, -change.gain_change_db, change.bandwidth_mhz,
                          change.growth_percent);
    };
    return variant.sweep.empty() || std::ranges::none_of(all, [&](const Variant& other) {
               return other.sweep == variant.sweep && reach_of(other) > reach_of(variant);
           });
}

/// Tries a variant that needs a run of its own, so that its faults are found before any long work.
void try_own_run(Scenario& scenario, const RasterSet& ground, PlannedVariant& planned, WhatIfPlan& plan,
                 Faults& faults) {
    const std::size_t faults_before = faults.count();
    const EquipmentMark mark(scenario);
    VariantEdit edit = edit_for(planned.variant, scenario, ground_check(ground), faults);
    if (faults.count() == faults_before) {
        planned.ends = edit.ends;
        planned.bands = bands_of(scenario, planned.ends);
        exchange(scenario, edit.edits);
        std::vector<LinkEnd> added;
        for (int row = edit.edits.link_count.value_or(0); row < std::ssize(scenario.network.links); ++row) {
            added.push_back({row, true});
            std::ranges::copy(ends_of(scenario.network.links[row], scenario.network.pairs),
                              std::back_inserter(plan.added_ends));
        }
        std::ranges::copy(bands_of(scenario, added), std::back_inserter(planned.bands));
        exchange(scenario, edit.edits);
    }
    mark.roll_back(scenario);
}

/// The steps of a sweep select the same stations.
std::vector<std::string> bands_of_last(const Scenario& scenario, const std::vector<PlannedVariant>& variants) {
    const PlannedVariant& last = variants.back();
    const PlannedVariant& before = variants[max<std::size_t>(variants.size(), 2) - 2];
    const bool is_next_step = &before != &last && !last.variant.sweep.empty() &&
                              last.variant.sweep == before.variant.sweep && !before.variant.needs_own_run() &&
                              before.ends.size() == last.ends.size();
    return is_next_step ? before.bands : bands_of(scenario, last.ends);
}

} // namespace

WhatIfPlan plan_whatif(Scenario& scenario, const WhatIfOptions& options, const RasterSet& ground) {
    check_options(options);
    const std::vector<Variant> variants = all_variants(scenario, options);
    WhatIfPlan plan{{}, unchanged_cases(scenario, static_cast<int>(variants.size()) + 1), {}, {}};
    Faults faults;

    std::string faulty_sweep;
    for (const Variant& variant : variants) {
        const std::size_t faults_before = faults.count();
        PlannedVariant& planned = plan.variants.emplace_back(PlannedVariant{variant, {}, plain_relaxation_of(variant)});
        // The steps of a sweep have the same faults.
        if (variant.sweep.empty() || variant.sweep != faulty_sweep) {
            if (variant.needs_own_run()) {
                try_own_run(scenario, ground, planned, plan, faults);
            } else {
                planned.ends =
                    write_case(variant, scenario, plan.cases, static_cast<int>(plan.variants.size()), faults);
                planned.bands = bands_of_last(scenario, plan.variants);
            }
            faulty_sweep = faults.count() > faults_before ? variant.sweep : "";
        }
        const bool is_greatest = is_greatest_step(variant, variants);
        planned.is_greatest_step = is_greatest;
        planned.seeks_largest = options.limit_percent && is_greatest && relaxes(variant);
        planned.seeks_largest_change = options.limit_percent && is_greatest && turns_other_knob(variant);
        planned.tries_adoption = !options.adoption_percents.empty() && is_greatest && !variant.time_percent &&
                                 std::ranges::all_of(variant.changes, &Change::changes_only_antennas);
    }
    if (options.limit_percent && std::ranges::none_of(plan.variants, [](const PlannedVariant& one) {
            return one.seeks_largest || one.seeks_largest_change;
        })) {
        faults.add({}, "--limit-percent needs a relaxation above 0 dB to search up to; raise --relax");
    }
    if (!options.adoption_percents.empty() && std::ranges::none_of(plan.variants, &PlannedVariant::tries_adoption)) {
        faults.add({}, "--adoption needs a variant that changes only antennas; add one, or --relax 10");
    }
    faults.throw_if_any();
    // The steps of a sweep have the same warnings.
    for (const Finding& warning : faults.warnings()) {
        if (std::ranges::count(plan.warnings, warning.message, &Finding::message) == 0) {
            plan.warnings.push_back(warning);
        }
    }
    connect_systems(scenario);
    return plan;
}

} // namespace rikaku
