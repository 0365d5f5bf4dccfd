#include "rikaku/host/studies/whatif/own_runs.hpp"

#include "rikaku/host/runtime/assess.hpp"
#include "rikaku/host/studies/maps/map_run.hpp"
#include "rikaku/host/studies/maps/probe_network.hpp"
#include "rikaku/host/studies/run/receivers.hpp"

namespace rikaku {
namespace {

void take_sums(const EditedScenario& edited, const Network& network, const EngineOutput& output,
               VariantResult& variant) {
    const Scenario& scenario = edited.scenario;
    const std::size_t rows = scenario.network.receiver_count() - edited.added_links();
    variant.margin_db.assign(rows, RainResult::unknown);
    variant.interference_dbm = variant.margin_floor_db = variant.single_margin_db = variant.margin_db;
    variant.criterion.assign(rows, 0);
    variant.added.resize(edited.added_links());
    for (std::size_t i = 0; i < output.sums.size(); ++i) {
        const Receiver& rx = network.view().receivers[i];
        const InterferenceSum& sum = output.sums[i];
        check_finite(sum, scenario.receiver_id(rx.station.row));
        const Margins margins = margins_of(sum, rx.limits.aggregate_dbm, Aim::sum);
        if (const std::size_t row = edited.original_row(rx.station.row); row >= rows) {
            const int like = edited.like[row - rows];
            const LinkLabel& label = scenario.link_labels[rx.station.row];
            variant.added[row - rows] = {label.id, label.hop, like < 0 ? "" : scenario.receiver_id(like),
                                         scenario.network.links[rx.station.row],
                                         rx.station.is_absent ? RainResult::unknown : margins.margin_db};
        } else if (!rx.station.is_absent) {
            variant.interference_dbm[row] = to_db(sum.same_route_mw + sum.other_routes_mw);
            variant.margin_db[row] = margins.margin_db;
            variant.margin_floor_db[row] = margins.floor_db;
            variant.single_margin_db[row] = rx.limits.single_dbm - sum.worst_single_db;
            variant.criterion[row] = sum.criterion;
        }
    }
}

/// As `find_cause` does, but from the listed pairs of one newly failing receiver. A pair that the baseline did not list
/// counts as new.
void add_cause(const EditedScenario& edited, std::span<const PairRecord> pairs, double single_limit_dbm,
               const RunResult& baseline, VariantResult& variant) {
    const int victim = edited.original_row(pairs.front().victim);
    const auto listed = std::ranges::equal_range(baseline.pairs, victim, {}, &PairResult::victim);
    std::vector<std::tuple<double, PairRecord, PairRecord>> rises;
    double total = 0;
    for (PairRecord after : pairs) {
        after.interferer = edited.original_row(after.interferer);
        const auto old = std::ranges::find(listed, after.interferer, &PairResult::interferer);
        const bool is_old = old != listed.end();
        const double rise =
            from_db(after.single_db - single_limit_dbm) - (is_old ? from_db(-double(old->margin_db)) : 0);
        if (is_summed(after.kind) && rise > 0) {
            rises.emplace_back(rise, is_old ? PairRecord{.budget = old->budget, .kind = after.kind} : PairRecord{},
                               after);
            total += rise;
        }
    }
    std::ranges::stable_sort(rises, std::greater(), [](const auto& entry) { return std::get<0>(entry); });
    for (bool is_greatest = true; const auto& [rise, before, after] : rises) {
        detail::add_damage(variant.damage, before, after, rise / total);
        if (std::exchange(is_greatest, false) || rise >= 0.1 * total) {
            variant.pairs.push_back({victim, after.interferer, float(rise / total),
                                     is_summed(before.kind) ? before.budget.interference_dbm : -float(infinity),
                                     after.budget});
        }
    }
}

void add_causes(const EditedScenario& edited, const Network& network, const EngineOutput& output,
                const RunResult& baseline, VariantResult& variant) {
    for (auto first = output.pairs.begin(); first != output.pairs.end();) {
        const auto last = std::find_if(first, output.pairs.end(),
                                       [&](const PairRecord& pair) { return pair.victim != first->victim; });
        if (const std::size_t row = edited.original_row(first->victim);
            row < baseline.receivers.size() && variant.margin_db[row] < 0 && !baseline.receivers[row].fails()) {
            add_cause(edited, {first, last}, network.receiver(first->victim).limits.single_dbm, baseline, variant);
        }
        first = last;
    }
    std::ranges::stable_sort(variant.pairs, {}, &ResponsiblePair::victim);
}

/// The value at which a knob changes nothing. For a width, that is the least among the selected rows.
double neutral_value(const Scenario& scenario, const PlannedVariant& planned) {
    const NetworkSpec& spec = scenario.network;
    double least_mhz = planned.variant.changes.front().bandwidth_mhz.value_or(0);
    for (const LinkEnd end : planned.ends) {
        least_mhz = min(least_mhz, spec.systems[spec.emission_of(end.row).system].channel_mhz);
    }
    return least_mhz;
}

} // namespace

OwnRuns::OwnRuns(Session& session, const Routes& routes, const std::vector<Grouping>& groupings)
    : session_(&session), routes_(&routes), groupings_(&groupings) {}

EditedScenario OwnRuns::edit(const Variant& wanted) const {
    Faults faults;
    EditedScenario edited =
        edit_scenario(session_->scenario(), session_->loaded().inputs().terrain.ground, wanted, faults);
    faults.throw_if_any();
    return edited;
}

void OwnRuns::run(const Variant& wanted, VariantResult& variant) const {
    const EditedScenario edited = edit(wanted);
    const Network network(edited.scenario.network, session_->loaded().environment());
    session_->observer().begin("Variant " + wanted.name, network.view().receivers.size);
    const EngineOutput output =
        run_sums(*session_, network.view(), {"receivers of one variant", 1}, session_->engine_options().rules, false);
    if (!session_->leads()) {
        return;
    }
    const RunResult& baseline = session_->result();
    std::vector<double> baseline_db(baseline.receivers.size());
    std::ranges::transform(baseline.receivers, baseline_db.begin(), &ReceiverResult::margin_db);
    take_sums(edited, network, output, variant);
    add_causes(edited, network, output, baseline, variant);
    compare_margins(variant, baseline_db, *routes_, *groupings_, baseline.rules.margin_cap_db);
}

std::vector<LargestChange> OwnRuns::find_largest(const PlannedVariant& planned, const VariantResult& variant,
                                                 double limit_percent) const {
    const Knob& knob = *planned.variant.only_knob();
    const double start = neutral_value(session_->scenario(), planned);
    const double end = knob.get(planned.variant.changes.front()).value_or(start);
    const int last = to_int(std::ceil(abs(end - start) / knob.finest_step - 1e-6));
    const auto value_at = [&](int step) {
        return step == last ? end
                            : std::round(1e6 * (start + std::copysign(step * knob.finest_step, end - start))) / 1e6;
    };
    // By step: the newly failing routes and the most that may, among all and then in the bands.
    std::map<int, std::vector<int>> known;
    const auto counts_at = [&](int step) -> const std::vector<int>& {
        if (!known.contains(step)) {
            VariantResult trial{.bands = variant.bands};
            Variant changed = planned.variant;
            knob.set(changed.changes.front(), value_at(step));
            if (step != last) {
                run(changed, trial);
            }
            const VariantResult& found = step == last ? variant : trial;
            const auto tell = [&] {
                return Record().put("counts",
                                    std::array{found.counts.newly_failing, found.counts.most_within(limit_percent),
                                               found.counts_in_bands.newly_failing,
                                               found.counts_in_bands.most_within(limit_percent)});
            };
            known[step] = session_->work().decide({"trial of a limit", 1}, tell, nullptr).get<int>("counts", 4);
        }
        return known[step];
    };
    std::vector<LargestChange> largest;
    for (const int base : {0, 2}) {
        const auto keeps_limit = [&](int step) { return counts_at(step)[base] <= counts_at(step)[base + 1]; };
        const int step = keeps_limit(last) ? last : partition_point({0, last}, keeps_limit) - 1;
        largest.push_back(
            {base > 0, step < 0 ? RainResult::unknown : value_at(step), step == last, counts_at(max(0, step))[base]});
    }
    return largest;
}

std::vector<MapSummary> OwnRuns::run_maps(const Variant& wanted, MapSink& sink) const {
    std::vector<MapSummary> maps;
    if (session_->scenario().maps.empty()) {
        return maps;
    }
    const EditedScenario edited = edit(wanted);
    const Network network(edited.scenario.network, session_->loaded().environment());
    for (std::size_t index = 0; index < edited.scenario.maps.size(); ++index) {
        const MapRequest& request = session_->scenario().maps[index];
        const MapSpec& map = edited.scenario.maps[index].spec;
        const ProbeNetwork probes(edited.scenario.network, network, map);
        const EngineOptions options{rules_for(map, session_->engine_options().rules),
                                    session_->engine_options().batch_bytes};
        const auto sums_at = [&](const AnchorRunner& runner, const std::vector<LatLon>& places,
                                 const Emission& channel) {
            std::vector<InterferenceSum> sums = probes.run(runner, places, channel);
            std::ranges::for_each(
                sums, [&](InterferenceSum& sum) { sum.strongest_row = edited.original_row(sum.strongest_row); });
            return sums;
        };
        const auto open = [&](const Engine& engine) -> ProbeSums {
            return std::bind_front(sums_at, engine.open(probes.view(), options));
        };
        const MapCase one{probes.limit_dbm(), &sink, map.probe_eirp_dbm - request.spec.probe_eirp_dbm};
        maps.push_back(run_map_cases(*session_, request, options.rules, {one}, open).front());
    }
    return maps;
}

} // namespace rikaku
