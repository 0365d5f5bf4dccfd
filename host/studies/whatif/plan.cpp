#include "rikaku/host/studies/whatif/plan.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/bands.hpp"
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
    const bool is_plain = variant.changes.size() == 1 && !variant.time_percent &&
                          variant.changes[0].changes_only_antennas() && variant.changes[0].antenna.empty();
    return is_plain ? variant.changes[0].relaxation : std::nullopt;
}

bool relaxes(const Variant& variant) { return plain_relaxation_of(variant).value_or(Relaxation{}).db > 0; }

std::vector<Variant> all_variants(const Scenario& scenario, const WhatIfOptions& options) {
    std::vector<Variant> variants = scenario.variants;
    std::vector<double> steps_db = options.relax_db;
    if (steps_db.empty() && options.limit_percent && std::ranges::none_of(variants, relaxes)) {
        steps_db = {20};
    }
    const Change change{.where = {"--relax"},
                        .select = {Side(std::ranges::find(side_names, options.side) - side_names.begin())},
                        .relaxation = Relaxation{0, options.relax_from_deg, options.relax_to_deg}};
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

/// Whether no other step of its sweep relaxes more.
bool is_greatest_step(const Variant& variant, const std::vector<Variant>& all) {
    const auto db_of = [](const Variant& step) { return step.changes.front().relaxation.value_or(Relaxation{}).db; };
    return variant.sweep.empty() || std::ranges::none_of(all, [&](const Variant& other) {
               return other.sweep == variant.sweep && db_of(other) > db_of(variant);
           });
}

/// Applies changes to one case.
class CaseEditor {
public:
    CaseEditor(Scenario& scenario, Faults& faults) : scenario_(&scenario), equipment_(scenario, faults) {}

    void apply(const Change& change, const std::vector<LinkEnd>& ends, Cases& cases, int c) {
        changed_patterns_.clear();
        const int probes_from = scenario_->network.receiver_count();
        for (const LinkEnd end : ends) {
            RowCase& row = cases.at(end.row, c);
            change_end(change, row, end.transmits, true, scenario_->network.emission_of(end.row));
            if (!change.system.empty()) {
                row.system = system_for(change.system, scenario_->network.systems[row.system].channel_mhz);
                check_lone_receiver(end.row, row.system);
            }
        }
        for (int i = 0; i < static_cast<int>(scenario_->maps.size()); ++i) {
            if (const MapSpec& map = scenario_->maps[i].spec; selects_probe(*scenario_, change.select, map)) {
                change_end(change, cases.at(probes_from + i, c), map.kind != MapKind::reception,
                           !map.probe.aims_everywhere, map.probe.channels.front());
            }
        }
    }

private:
    void change_end(const Change& change, RowCase& row, bool transmits, bool has_pattern, const Emission& emission) {
        int& pattern = transmits ? row.tx_pattern : row.rx_pattern;
        if (has_pattern) {
            const auto [entry, is_new] = changed_patterns_.try_emplace(pattern);
            pattern = entry->second = is_new ? changed_pattern(change, pattern, emission.frequency_mhz) : entry->second;
        }
        if (transmits) {
            row.power_dbm = change.power_dbm.value_or(row.power_dbm) + change.power_change_db;
        }
    }

    int changed_pattern(const Change& change, int pattern, double frequency_mhz) {
        std::vector<Pattern>& patterns = scenario_->network.patterns;
        if (!change.antenna.empty()) {
            const Lookup& swapped = equipment_.pattern(change.antenna, patterns[pattern].peak_dbi, frequency_mhz);
            if (!swapped.problem.empty()) {
                throw InputError(fmt::format("the antenna {} {}", in_quotes(change.antenna), swapped.problem));
            }
            pattern = swapped.index;
        }
        if (!change.relaxation || change.relaxation->db == 0) {
            return pattern;
        }
        patterns.push_back(relaxed(patterns[pattern], *change.relaxation));
        scenario_->pattern_names.push_back(scenario_->pattern_names[pattern]);
        return static_cast<int>(patterns.size()) - 1;
    }

    void check_lone_receiver(int row, int system) const {
        const LinkSpec& link = scenario_->network.links[row];
        if (link.tx.is_absent &&
            (equipment_.needs_fade_margin(system) || (!link.wanted_dbm && equipment_.needs_wanted_level(system)))) {
            throw InputError(fmt::format("the system's limits depend on the wanted signal, and {} has no transmitter; "
                                         "give it wanted_dbm, or leave it out of the selection",
                                         in_quotes(scenario_->receiver_id(row))));
        }
    }

    /// A scalable system keeps the row's width.
    int system_for(const std::string& name, double channel_mhz) {
        return equipment_.system(name, equipment_.is_scalable(name) ? std::optional(channel_mhz) : std::nullopt).index;
    }

    Scenario* scenario_;
    Equipment equipment_;
    std::map<int, int> changed_patterns_;
};

void note_bands(const Change& change, const std::vector<LinkEnd>& ends, const Scenario& scenario, BandWatch& watch) {
    for (const LinkEnd end : ends) {
        const double frequency_mhz = scenario.network.emission_of(end.row).frequency_mhz;
        if (!change.system.empty()) {
            watch.note_system(change.system, frequency_mhz, scenario.receiver_id(end.row));
        }
        if (scenario.catalog.antennas.contains(change.antenna)) {
            watch.note_antenna(change.antenna, frequency_mhz, scenario.receiver_id(end.row));
        }
    }
}

/// Gives the ends that any of the variant's changes selects.
std::vector<LinkEnd> apply_variant(const Variant& variant, const Scenario& scenario, CaseEditor& editor, Cases& cases,
                                   int c, Faults& faults) {
    cases.time_percent(c) = variant.time_percent.value_or(cases.time_percent(0));
    if (variant.time_percent && !facts_of(scenario.network.propagation.model).depends_on_time()) {
        faults.add(variant.where, fmt::format("the variant {} sets time_percent, which only the model p452 has",
                                              in_quotes(variant.name)));
    }
    if (variant.time_percent && !scenario.network.criteria.empty()) {
        faults.add(variant.where,
                   fmt::format("the variant {} sets time_percent, but each [[criterion]] has its own; leave "
                               "out one or the other",
                               in_quotes(variant.name)));
    }
    std::vector<LinkEnd> all;
    BandWatch watch(scenario);
    for (const Change& change : variant.changes) {
        const char* trouble = "selects nothing";
        try {
            const std::vector<LinkEnd> ends = selected_ends(scenario, change.select);
            trouble = "cannot be made";
            editor.apply(change, ends, cases, c);
            note_bands(change, ends, scenario, watch);
            all.insert(all.end(), ends.begin(), ends.end());
        } catch (const InputError& error) {
            faults.add(change.where, fmt::format("the variant {} {}: {}",
                                                 in_quotes(variant.sweep.empty() ? variant.name : variant.sweep),
                                                 trouble, error.what()));
        }
    }
    for (const std::string& warning : watch.warnings()) {
        faults.warn({variant.where.file},
                    fmt::format("in the variant {}, {}; a select with band_mhz leaves such rows alone",
                                in_quotes(variant.name), warning));
    }
    const auto key = [](LinkEnd end) { return std::pair(end.row, end.transmits); };
    std::ranges::sort(all, {}, key);
    all.erase(std::ranges::unique(all, {}, key).begin(), all.end());
    return all;
}

} // namespace

WhatIfPlan plan_whatif(Scenario& scenario, const WhatIfOptions& options) {
    check_options(options);
    const std::vector<Variant> variants = all_variants(scenario, options);
    std::vector<ProbeSpec> probes(scenario.maps.size());
    std::ranges::transform(scenario.maps, probes.begin(), [](const MapRequest& map) { return map.spec.probe; });
    WhatIfPlan plan{{}, Cases(scenario.network, probes, static_cast<int>(variants.size()) + 1)};
    Faults faults;
    CaseEditor editor(scenario, faults);
    std::string faulty_sweep;
    for (const Variant& variant : variants) {
        const std::size_t faults_before = faults.count();
        PlannedVariant& planned = plan.variants.emplace_back(PlannedVariant{variant, {}, plain_relaxation_of(variant)});
        // The steps of a sweep have the same faults.
        if (variant.sweep.empty() || variant.sweep != faulty_sweep) {
            planned.ends =
                apply_variant(variant, scenario, editor, plan.cases, static_cast<int>(plan.variants.size()), faults);
            faulty_sweep = faults.count() > faults_before ? variant.sweep : "";
        }
        const bool is_greatest = is_greatest_step(variant, variants);
        planned.seeks_largest = options.limit_percent && is_greatest && relaxes(variant);
        planned.tries_adoption = !options.adoption_percents.empty() && is_greatest && !variant.time_percent &&
                                 std::ranges::all_of(variant.changes, &Change::changes_only_antennas);
    }
    if (options.limit_percent && std::ranges::none_of(plan.variants, &PlannedVariant::seeks_largest)) {
        faults.add({}, "--limit-percent needs a relaxation above 0 dB to search up to; raise --relax");
    }
    if (!options.adoption_percents.empty() && std::ranges::none_of(plan.variants, &PlannedVariant::tries_adoption)) {
        faults.add({}, "--adoption needs a variant that changes only antennas; add one, or --relax 10");
    }
    faults.throw_if_any();
    plan.warnings = faults.warnings();
    scenario.catalog.connect(scenario.network.systems, scenario.system_names);
    return plan;
}

} // namespace rikaku
