#include "rikaku/host/studies/whatif/largest_change.hpp"

#include <map>

namespace rikaku {
namespace {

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

std::vector<LargestChange> find_largest_changes(const Session& session, const PlannedVariant& planned,
                                                const VariantResult& variant, double limit_percent,
                                                const std::function<void(const Variant&, VariantResult&)>& run) {
    const Knob& knob = *planned.variant.only_knob();
    const double start = neutral_value(session.scenario(), planned);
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
            known[step] = session.work().decide({"trial of a limit", 1}, tell, nullptr).get<int>("counts", 4);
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

} // namespace rikaku
