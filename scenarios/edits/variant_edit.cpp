#include "rikaku/scenarios/edits/variant_edit.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/edits/case_editor.hpp"
#include "rikaku/scenarios/plausibility.hpp"
#include "rikaku/scenarios/readers/equipment.hpp"
#include "rikaku/scenarios/readers/link_table.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <numeric>

namespace rikaku {
namespace {

EditedSettings settings_under(const Variant& variant, const Scenario& scenario, const Cases& cases, int first_probe) {
    const NetworkSpec& spec = scenario.network;
    EditedSettings settings{cases.time_percents().front(), spec.pairs.max_offset_mhz};
    for (int row = first_probe; const MapRequest& map : scenario.maps) {
        const RowCase& changed = cases.at(row++, 0);
        auto& [probe, eirp_dbm] = settings.probes.emplace_back(map.spec.probe, map.spec.probe_eirp_dbm);
        const int pattern = map.spec.kind == MapKind::reception ? changed.rx_pattern : changed.tx_pattern;
        eirp_dbm += changed.power_dbm - probe.power_dbm + spec.patterns[pattern].peak_dbi -
                    spec.patterns[probe.station.pattern].peak_dbi;
        probe.station.pattern = pattern;
        probe.power_dbm = changed.power_dbm;
    }
    // A fixed limit on the offset must not cut off channels that have come to overlap, or nearly so.
    for (const Change& change : variant.changes) {
        for (int row = 0; change.bandwidth_mhz && settings.max_offset_mhz && row < spec.receiver_count(); ++row) {
            settings.max_offset_mhz =
                max(settings.max_offset_mhz.value_or(0),
                    0.75 * (change.bandwidth_mhz.value_or(0) + spec.systems[spec.emission_of(row).system].channel_mhz));
        }
    }
    return settings;
}

void add_links_of(const Change& change, const std::vector<LinkEnd>& models, Scenario& scenario,
                  const GroundCheck& ground, std::vector<int>& like, Faults& faults) {
    if (!change.add_links.empty()) {
        const int first = static_cast<int>(scenario.link_labels.size());
        warn_of_unused(append_table(change.add_links, scenario, ground, faults), change.add_links, faults);
        std::vector<int> rows(scenario.link_labels.size() - first);
        std::iota(rows.begin(), rows.end(), first);
        refuse_repeated_ids(scenario, rows, faults);
        like.resize(like.size() + rows.size(), -1);
    }
    if (!change.growth_percent) {
        return;
    }
    const std::string prefix = like.empty() ? "invented" : fmt::format("invented{}-", like.size());
    for (InventedRow& row : invent_hops(scenario, ground, models, *change.growth_percent, change.select.seed, prefix)) {
        scenario.link_labels.push_back(std::move(row.label));
        scenario.network.links.push_back(row.link);
        like.push_back(row.like);
    }
}

/// All but the rows, which are in the draft.
VariantEdit drafted(const Variant& variant, Draft& draft, const GroundCheck& ground, Faults& faults) {
    Scenario& scenario = draft.scenario();
    const std::size_t faults_before = faults.count();
    const int first_probe = scenario.network.receiver_count();
    Cases cases = unchanged_cases(scenario, 1);
    VariantEdit edit{.ends = write_case(variant, scenario, cases, 0, faults)};
    if (faults.count() > faults_before) {
        return edit;
    }
    // Every selection looks at the network as it is before the variant.
    std::vector<std::vector<LinkEnd>> models(variant.changes.size());
    std::ranges::transform(variant.changes, models.begin(), [&](const Change& change) {
        return change.growth_percent ? selected_ends(scenario, change.select) : std::vector<LinkEnd>();
    });
    for (const LinkEnd end : edit.ends) {
        cases.at(end.row, 0).write_to(draft.link(end.row));
    }
    for (std::size_t i = 0; i < models.size() && faults.count() == faults_before; ++i) {
        try {
            add_links_of(variant.changes[i], models[i], scenario, ground, edit.like, faults);
        } catch (const InputError& error) {
            faults.add(variant.changes[i].where,
                       fmt::format("the variant {} cannot add its links: {}", in_quotes(variant.name), error.what()));
        }
    }
    if (faults.count() == faults_before) {
        edit.edits.settings = settings_under(variant, scenario, cases, first_probe);
        connect_systems(scenario);
    }
    return edit;
}

} // namespace

VariantEdit edit_for(const Variant& variant, Scenario& scenario, const GroundCheck& ground, Faults& faults) {
    Draft draft(scenario);
    VariantEdit edit = drafted(variant, draft, ground, faults);
    RowEdits rows = draft.take();
    rows.settings = std::move(edit.edits.settings);
    edit.edits = std::move(rows);
    return edit;
}

void draft_variant(const Variant& variant, Draft& draft, const GroundCheck& ground, Faults& faults) {
    drafted(variant, draft, ground, faults);
}

std::vector<UnusedColumn> append_table(const std::filesystem::path& file, Scenario& scenario, const GroundCheck& ground,
                                       Faults& faults) {
    const int first = static_cast<int>(scenario.link_labels.size());
    const std::size_t faults_before = faults.count();
    // Its pattern files may lie beside it.
    const std::filesystem::path other = std::exchange(scenario.new_links_file, file);
    std::vector<UnusedColumn> unused;
    Equipment equipment(scenario, faults);
    faults.collect([&] { unused = read_link_table(file, scenario, equipment, faults); });
    scenario.new_links_file = other;
    if (faults.count() == faults_before && std::ssize(scenario.link_labels) == first) {
        throw InputError(file.string() + " has no rows");
    }
    std::vector<std::string>& sources = scenario.edit_sources;
    const auto source = static_cast<int>(std::ranges::find(sources, file.string()) - sources.begin());
    sources.resize(max<std::size_t>(sources.size(), source + 1), file.string());
    const bool is_whole = faults.count() == faults_before;
    for (int row = first; row < std::ssize(scenario.link_labels); ++row) {
        LinkLabel& label = scenario.link_labels[row];
        label.source = source + 1;
        if (label.seeks_channel) {
            faults.add(scenario.location_of(row),
                       "frequency_mhz is empty; rikaku check finds a channel for such a link");
        }
        if (is_whole) {
            check_ends(scenario, row, ground, faults);
            warn_of_implausible_row(scenario, row, faults);
        }
    }
    return unused;
}

void check_ends(const Scenario& scenario, int row, const GroundCheck& ground, Faults& faults) {
    const LinkSpec& link = scenario.network.links[row];
    for (const auto& [end, station] : {std::pair("transmitter", &link.tx), {"receiver", &link.rx}}) {
        const LatLon place = station->place;
        if (!station->is_absent && !std::isnan(place.lat_deg + place.lon_deg) && !ground({}, place).empty()) {
            faults.add(scenario.location_of(row),
                       ground(fmt::format("the {} of {}", end, in_quotes(scenario.receiver_id(row))), place));
        }
    }
}

void refuse_repeated_ids(const Scenario& scenario, const std::vector<int>& rows, Faults& faults) {
    std::map<std::string_view, int> row_of_id;
    for (const int row : rows) {
        row_of_id[scenario.receiver_id(row)] = row;
    }
    row_of_id.erase("");
    for (int row = 0; !row_of_id.empty() && row < scenario.network.receiver_count(); ++row) {
        if (const auto found = row_of_id.find(scenario.receiver_id(row));
            found != row_of_id.end() && found->second != row) {
            faults.add(scenario.location_of(found->second),
                       fmt::format("id {} is in the scenario already; give each added link an id of its own",
                                   in_quotes(found->first)));
        }
    }
}

} // namespace rikaku
