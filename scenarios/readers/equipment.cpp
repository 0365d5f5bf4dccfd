#include "rikaku/scenarios/readers/equipment.hpp"

#include "rikaku/scenarios/patterns/pattern_file.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "rikaku/scenarios/text/text_file.hpp"

#include <fmt/format.h>

namespace rikaku {
namespace {

/// A name typed in full-width letters stands for the plain one.
template <class Entries>
std::string spelling_in(const Entries& entries, std::string_view name) {
    return entries.contains(name) || !entries.contains(folded(name)) ? std::string(name) : folded(name);
}

} // namespace

bool Equipment::is_scalable(std::string_view system) const {
    const auto entry = catalog().systems.find(spelling_in(catalog().systems, system));
    return entry != catalog().systems.end() && entry->second.scalable;
}

const Lookup& Equipment::system(std::string_view name, std::optional<double> bandwidth_mhz) {
    const auto [entry, is_new] =
        scenario_->equipment.systems.try_emplace({std::string(name), bandwidth_mhz.value_or(0)});
    if (is_new) {
        entry->second = add_system(spelling_in(catalog().systems, name), entry->first.second);
    }
    return entry->second;
}

const Lookup& Equipment::pattern(std::string_view name, std::optional<double> peak_dbi, double frequency_mhz) {
    frequency_mhz = std::isnan(frequency_mhz) ? usual_frequency_mhz : frequency_mhz;
    const auto [entry, is_new] = scenario_->equipment.patterns[int(f699_range_of(frequency_mhz))].try_emplace(
        {std::string(name), peak_dbi.value_or(infinity)});
    if (is_new) {
        entry->second = add_pattern(spelling_in(catalog().antennas, name), peak_dbi, frequency_mhz);
    }
    return entry->second;
}

Lookup Equipment::add_system(const std::string& name, double bandwidth_mhz) {
    const auto found = catalog().systems.find(name);
    if (found == catalog().systems.end()) {
        return {0, "is not a known system; " + suggestion(name, names_of(catalog().systems))};
    }
    const SystemEntry& entry = found->second;
    if (entry.scalable && bandwidth_mhz == 0) {
        return {0, "has no width of its own; give bandwidth_mhz"};
    }
    scenario_->network.systems.push_back(entry.scalable ? entry.scaled_to(bandwidth_mhz) : entry.radio);
    scenario_->system_names.push_back(name);
    return {static_cast<int>(scenario_->system_names.size()) - 1, {}};
}

void Equipment::load_pattern_file(const std::string& name) {
    for (const std::filesystem::path& beside :
         {scenario_->folder / ".", scenario_->links_file, scenario_->new_links_file}) {
        const std::filesystem::path file = path_in(beside.parent_path(), name);
        if (std::error_code ignored; !beside.empty() && std::filesystem::is_regular_file(file, ignored)) {
            // Stands in for a file that cannot be read, so that the fault is reported once and not on every row.
            AntennaEntry& entry = scenario_->catalog.antennas[name] = {name, {AntennaClass{}}};
            scenario_->pattern_files.push_back(file);
            scenario_->equipment.read_antennas.push_back(name);
            if (const std::filesystem::path other = companion_of(file); !other.empty()) {
                scenario_->pattern_files.push_back(other);
            }
            faults_->collect([&] { entry = read_pattern_file(file, *faults_); });
            return;
        }
    }
}

std::optional<double> Equipment::own_gain_dbi(std::string_view name) {
    pattern(name, std::nullopt);
    const auto found = catalog().antennas.find(name);
    return found == catalog().antennas.end() ? std::nullopt : found->second.own_gain_dbi;
}

void Equipment::compare_gains(const AntennaEntry& entry, double peak_dbi) {
    // A table of absolute gains may be a mask that stands above the peak.
    const bool is_relative = entry.classes.front().relative;
    const double gap_db = peak_dbi - entry.own_gain_dbi.value_or(peak_dbi);
    if ((is_relative ? abs(gap_db) : gap_db) > 1 && warned_of_.insert(entry.origin).second) {
        faults_->warn({entry.origin}, finding(is_relative ? "pattern_gain.relative" : "pattern_gain.absolute",
                                              peak_dbi - gap_db, peak_dbi));
    }
}

Lookup Equipment::add_pattern(const std::string& name, std::optional<double> peak_dbi, double frequency_mhz) {
    if (!catalog().antennas.contains(name)) {
        load_pattern_file(name);
    }
    const auto found = catalog().antennas.find(name);
    if (found == catalog().antennas.end()) {
        return {0, "is neither a known antenna nor a pattern file; " + suggestion(name, names_of(catalog().antennas))};
    }
    if (!peak_dbi) {
        return {};
    }
    std::optional<Pattern> pattern = found->second.pattern(*peak_dbi, frequency_mhz);
    if (!pattern) {
        return {0, found->second.refusal(*peak_dbi)};
    }
    compare_gains(found->second, *peak_dbi);
    scenario_->network.patterns.push_back(std::move(*pattern));
    scenario_->pattern_names.push_back(name);
    return {static_cast<int>(scenario_->network.patterns.size()) - 1, {}};
}

int Equipment::aimed_everywhere(int pattern) {
    std::vector<Pattern>& patterns = scenario_->network.patterns;
    Pattern aimed{patterns[pattern].peak_dbi, patterns[pattern].co, patterns[pattern].cross};
    for (std::vector<PatternPiece>* curve : {&aimed.co, &aimed.cross}) {
        // A tilted beam, or a cross-polar lobe, may be strongest off the boresight.
        double greatest_dbi = -infinity;
        double from_deg = 0;
        for (const PatternPiece& piece : *curve) {
            greatest_dbi = max(greatest_dbi, piece.greatest_gain_dbi(from_deg, piece.to_deg));
            from_deg = piece.to_deg;
        }
        curve->assign(curve->empty() ? 0 : 1, {.dbi = min(greatest_dbi, aimed.peak_dbi)});
    }
    patterns.push_back(std::move(aimed));
    scenario_->pattern_names.push_back(scenario_->pattern_names[pattern]);
    return static_cast<int>(patterns.size()) - 1;
}

void EquipmentMark::roll_back(Scenario& scenario) const {
    EquipmentIndex& index = scenario.equipment;
    const auto forget = [](EquipmentIndex::ByNameAndSize& known, std::ptrdiff_t count) {
        std::erase_if(known, [=](const auto& entry) {
            return entry.second.index >= count || !entry.second.problem.empty() || std::isinf(entry.first.second);
        });
    };
    std::ranges::for_each(index.patterns, [&](auto& known) { forget(known, patterns_); });
    forget(index.systems, systems_);
    forget(index.stretched_systems, systems_);
    std::erase_if(index.relaxed_patterns, [&](int pattern) { return pattern >= patterns_; });
    scenario.network.patterns.resize(patterns_);
    scenario.pattern_names.resize(patterns_);
    scenario.network.systems.resize(systems_);
    scenario.system_names.resize(systems_);
    for (RadioSystem& system : scenario.network.systems) {
        const auto is_gone = [&](const auto& entry) { return entry.first >= systems_; };
        std::erase_if(system.irf_tables, is_gone);
        std::erase_if(system.keep_away_km, is_gone);
    }
}

void EquipmentMark::roll_back_files(Scenario& scenario) const {
    roll_back(scenario);
    scenario.pattern_files.resize(files_);
    for (std::vector<std::string>& names = scenario.equipment.read_antennas; names.size() > antennas_;
         names.pop_back()) {
        scenario.catalog.antennas.erase(names.back());
    }
}

} // namespace rikaku
