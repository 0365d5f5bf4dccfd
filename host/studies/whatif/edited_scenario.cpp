#include "rikaku/host/studies/whatif/edited_scenario.hpp"

#include "rikaku/host/runtime/loaded_scenario.hpp"
#include "rikaku/host/studies/whatif/growth.hpp"
#include "rikaku/scenarios/edits/case_editor.hpp"
#include "rikaku/scenarios/readers/link_table.hpp"
#include "rikaku/scenarios/readers/ties.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <unordered_set>

namespace rikaku {
namespace {

void take_case(const Cases& cases, Scenario& scenario) {
    NetworkSpec& spec = scenario.network;
    spec.propagation.time_percent = cases.time_percents().front();
    for (int row = 0; row < std::ssize(spec.links); ++row) {
        LinkSpec& link = spec.links[row];
        const RowCase& changed = cases.at(row, 0);
        std::tie(link.tx.pattern, link.rx.pattern, link.emission.system, link.power_dbm) =
            std::tie(changed.tx_pattern, changed.rx_pattern, changed.system, changed.power_dbm);
    }
    for (int row = spec.receiver_count(); MapRequest & map : scenario.maps) {
        const RowCase& changed = cases.at(row++, 0);
        ProbeSpec& probe = map.spec.probe;
        const int pattern = map.spec.kind == MapKind::reception ? changed.rx_pattern : changed.tx_pattern;
        map.spec.probe_eirp_dbm += changed.power_dbm - probe.power_dbm + spec.patterns[pattern].peak_dbi -
                                   spec.patterns[probe.station.pattern].peak_dbi;
        probe.station.pattern = pattern;
        probe.power_dbm = changed.power_dbm;
    }
}

void add_table(EditedScenario& edited, const RasterSet& ground, const std::filesystem::path& file, Faults& faults) {
    Scenario& scenario = edited.scenario;
    const std::size_t first = scenario.link_labels.size();
    scenario.new_links_file = file;
    Equipment equipment(scenario, faults);
    warn_of_unused(read_link_table(file, scenario, equipment, faults), file, faults);
    if (scenario.link_labels.size() == first) {
        throw InputError(file.string() + " has no rows");
    }
    std::unordered_set<std::string_view> ids;
    for (int row = 0; row < scenario.network.receiver_count(); ++row) {
        if (std::cmp_less(row, first) || row >= std::ssize(scenario.link_labels)) {
            ids.insert(scenario.receiver_id(row));
        }
    }
    for (std::size_t row = first; row < scenario.link_labels.size(); ++row) {
        const LinkLabel& label = scenario.link_labels[row];
        if (ids.contains(label.id)) {
            faults.add({file.string(), label.line},
                       fmt::format("id {} is in the scenario already; give each added link an id of its own",
                                   in_quotes(label.id)));
        }
        if (label.seeks_channel) {
            faults.add({file.string(), label.line},
                       "frequency_mhz is empty; rikaku check finds a channel for such a link");
        }
        edited.like.push_back(-1);
    }
    if (!ground.empty()) {
        check_stations_on_terrain(scenario, ground, faults);
    }
}

void add_links_of(const Change& change, const Scenario& original, const RasterSet& ground, EditedScenario& edited,
                  Faults& faults) {
    if (!change.add_links.empty()) {
        add_table(edited, ground, change.add_links, faults);
    }
    if (!change.growth_percent) {
        return;
    }
    const std::string prefix = edited.like.empty() ? "invented" : fmt::format("invented{}-", edited.like.size());
    for (InventedRow& row : invent_hops(edited.scenario, ground, selected_ends(original, change.select),
                                        *change.growth_percent, change.select.seed, prefix)) {
        edited.scenario.link_labels.push_back(std::move(row.label));
        edited.scenario.network.links.push_back(row.link);
        edited.like.push_back(row.like);
    }
}

/// A fixed limit on the offset must not cut off channels that have come to overlap, or nearly so.
void widen_scope(NetworkSpec& spec, const Variant& variant) {
    double widest_mhz = 0;
    for (int row = 0; row < spec.receiver_count(); ++row) {
        widest_mhz = max(widest_mhz, spec.systems[spec.emission_of(row).system].channel_mhz);
    }
    for (const Change& change : variant.changes) {
        if (change.bandwidth_mhz && spec.pairs.max_offset_mhz) {
            spec.pairs.max_offset_mhz = max(*spec.pairs.max_offset_mhz, 0.75 * (*change.bandwidth_mhz + widest_mhz));
        }
    }
}

} // namespace

EditedScenario edit_scenario(const Scenario& scenario, const RasterSet& ground, const Variant& variant,
                             Faults& faults) {
    EditedScenario edited{scenario, {}, static_cast<int>(scenario.link_labels.size()), {}};
    const std::size_t faults_before = faults.count();
    VariantEditor editor(edited.scenario, faults);
    Cases cases = unchanged_cases(scenario, 1);
    edited.ends = editor.apply(variant, cases, 0);
    take_case(cases, edited.scenario);
    for (const Change& change : variant.changes) {
        try {
            if (faults.count() == faults_before) {
                add_links_of(change, scenario, ground, edited, faults);
            }
        } catch (const InputError& error) {
            faults.add(change.where,
                       fmt::format("the variant {} cannot add its links: {}", in_quotes(variant.name), error.what()));
        }
    }
    if (faults.count() > faults_before) {
        return edited;
    }
    if (edited.added_links() > 0) {
        Faults told_before; // What it finds in the scenario's own rows has been told.
        tie_rows(edited.scenario, told_before);
    }
    for (MapRequest& map : edited.scenario.maps) {
        map.spec.station += map.spec.station >= edited.own_links ? edited.added_links() : 0;
    }
    widen_scope(edited.scenario.network, variant);
    editor.finish();
    return edited;
}

} // namespace rikaku
