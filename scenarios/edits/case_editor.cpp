#include "rikaku/scenarios/edits/case_editor.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/bands.hpp"
#include "rikaku/scenarios/readers/equipment.hpp"
#include "rikaku/scenarios/tables/numbers.hpp"
#include "rikaku/scenarios/tables/units.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <ranges>
#include <set>

namespace rikaku {

namespace {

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
            if (change.bandwidth_mhz) {
                row.system = stretched(row.system, *change.bandwidth_mhz);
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
        if (change.gain_change_db != 0) {
            pattern = with_other_gain(pattern, change.gain_change_db, frequency_mhz);
        }
        if (!change.relaxation || change.relaxation->db == 0) {
            return pattern;
        }
        patterns.push_back(relaxed(patterns[pattern], *change.relaxation));
        scenario_->pattern_names.push_back(scenario_->pattern_names[pattern]);
        return *scenario_->equipment.relaxed_patterns.insert(static_cast<int>(patterns.size()) - 1).first;
    }

    int with_other_gain(int pattern, double change_db, double frequency_mhz) {
        if (scenario_->equipment.relaxed_patterns.contains(pattern)) {
            throw InputError("gain_change_db must come before a relaxation of the same antennas; swap the two changes");
        }
        const std::string name = scenario_->pattern_names[pattern];
        const double peak_dbi = tidied_db(scenario_->network.patterns[pattern].peak_dbi + change_db);
        const Lookup& resized = equipment_.pattern(name, peak_dbi, frequency_mhz);
        if (!resized.problem.empty()) {
            throw InputError(fmt::format("at {:g} dBi, the antenna {} {}", peak_dbi, in_quotes(name), resized.problem));
        }
        return resized.index;
    }

    /// The system with its spectrum and filter stretched to another width.
    int stretched(int system, double channel_mhz) {
        std::vector<RadioSystem>& systems = scenario_->network.systems;
        const std::string name = scenario_->system_names[system];
        if (equipment_.is_scalable(name) || systems[system].channel_mhz == channel_mhz) {
            return equipment_.is_scalable(name) ? equipment_.system(name, channel_mhz).index : system;
        }
        const auto [entry, is_new] = scenario_->equipment.stretched_systems.try_emplace(
            {name, channel_mhz}, Lookup{static_cast<int>(systems.size())});
        if (is_new) {
            systems.push_back(scenario_->catalog.systems.at(name).scaled_to(channel_mhz));
            scenario_->system_names.push_back(name);
        }
        return entry->second.index;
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
        const Lookup& found =
            equipment_.system(name, equipment_.is_scalable(name) ? std::optional(channel_mhz) : std::nullopt);
        if (!found.problem.empty()) {
            throw InputError(fmt::format("{} {}", in_quotes(name), found.problem));
        }
        return found.index;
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

/// A change of gain would move a computed level. What it does to a stated one is not known.
void warn_of_stated_levels(const Variant& variant, const Change& change, const std::vector<LinkEnd>& ends,
                           const Scenario& scenario, Faults& faults) {
    std::set<int> rows;
    for (const LinkEnd end : ends) {
        if (change.gain_change_db != 0 && scenario.network.links[end.row].wanted_dbm) {
            rows.insert(end.row);
        }
    }
    if (const std::vector<std::string> ids = scenario.ids_of({rows.begin(), rows.end()}); !ids.empty()) {
        faults.warn(change.where,
                    finding("stated_level_kept", some(ids, "part.row"))
                        .about(ids)
                        .within("part.in_variant", in_quotes(variant.sweep.empty() ? variant.name : variant.sweep)));
    }
}

} // namespace

std::vector<LinkEnd> write_case(const Variant& variant, Scenario& scenario, Cases& cases, int c, Faults& faults) {
    CaseEditor editor(scenario, faults);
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
            const std::vector<LinkEnd> ends = change.changes_rows() || change.growth_percent
                                                  ? selected_ends(scenario, change.select)
                                                  : std::vector<LinkEnd>();
            trouble = "cannot be made";
            editor.apply(change, ends, cases, c);
            note_bands(change, ends, scenario, watch);
            warn_of_stated_levels(variant, change, ends, scenario, faults);
            all.insert(all.end(), ends.begin(), ends.end());
        } catch (const InputError& error) {
            faults.add(change.where, fmt::format("the variant {} {}: {}",
                                                 in_quotes(variant.sweep.empty() ? variant.name : variant.sweep),
                                                 trouble, error.what()));
        }
    }
    for (const Finding& warning : watch.warnings()) {
        faults.warn({variant.where.file},
                    warning.within("part.select_band").within("part.in_variant", in_quotes(variant.name)));
    }
    const auto key = [](LinkEnd end) { return std::pair(end.row, end.transmits); };
    std::ranges::sort(all, {}, key);
    all.erase(std::ranges::unique(all, {}, key).begin(), all.end());
    return all;
}

void connect_systems(Scenario& scenario) {
    std::vector<RadioSystem>& systems = scenario.network.systems;
    scenario.catalog.connect(systems, scenario.system_names);
    // A printed table of the IRF does not hold at another width.
    for (const Lookup& stretched : scenario.equipment.stretched_systems | std::views::values) {
        systems[stretched.index].irf_tables.clear();
        std::ranges::for_each(systems, [&](RadioSystem& victim) { victim.irf_tables.erase(stretched.index); });
    }
}

Cases unchanged_cases(const Scenario& scenario, int count) {
    std::vector<ProbeSpec> probes(scenario.maps.size());
    std::ranges::transform(scenario.maps, probes.begin(), [](const MapRequest& map) { return map.spec.probe; });
    return {scenario.network, probes, count};
}

} // namespace rikaku
