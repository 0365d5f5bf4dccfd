#pragma once

#include "rikaku/scenarios/catalog/catalog.hpp"
#include "rikaku/scenarios/scenario.hpp"

#include <map>
#include <set>
#include <string>
#include <string_view>

namespace rikaku {

/// Turns names into the systems and patterns of a scenario's network, adding each when it is first used.
class Equipment {
public:
    Equipment(Scenario& scenario, Faults& faults) : scenario_(&scenario), faults_(&faults) {}

    const std::filesystem::path& folder() const { return scenario_->folder; }
    const Catalog& catalog() const { return scenario_->catalog; }

    /// A scalable system needs a bandwidth; give none for the others.
    const Lookup& system(std::string_view name, std::optional<double> bandwidth_mhz);
    bool is_scalable(std::string_view system) const;
    bool needs_wanted_level(int system) const {
        return scenario_->network.systems[system].criterion.kind == Criterion::Kind::carrier_ratio;
    }
    bool needs_fade_margin(int system) const { return scenario_->network.systems[system].criterion.fading_db_km > 0; }

    /// The name is the catalogue's, or that of a pattern file. Without a gain, only the name is checked.
    const Lookup& pattern(std::string_view name, std::optional<double> peak_dbi,
                          double frequency_mhz = usual_frequency_mhz);

    /// The peak gain that the antenna's pattern file gives, if it has one.
    std::optional<double> own_gain_dbi(std::string_view name);

    /// Adds the pattern of an antenna that is aimed at whichever station it is paired with.
    int aimed_everywhere(int pattern);

private:
    Lookup add_system(const std::string& name, double bandwidth_mhz);
    Lookup add_pattern(const std::string& name, std::optional<double> peak_dbi, double frequency_mhz);
    void load_pattern_file(const std::string& name);
    void compare_gains(const AntennaEntry& entry, double peak_dbi);

    Scenario* scenario_;
    Faults* faults_;
    std::set<std::string> warned_of_;
};

/// How much equipment a scenario has at some time.
class EquipmentMark {
public:
    explicit EquipmentMark(const Scenario& scenario)
        : patterns_(std::ssize(scenario.network.patterns)), systems_(std::ssize(scenario.network.systems)),
          files_(scenario.pattern_files.size()), antennas_(scenario.equipment.read_antennas.size()) {}

    /// Takes out the patterns and systems that have been added since. No row may use them.
    void roll_back(Scenario& scenario) const;
    /// The same, and it also forgets the pattern files that have been read since, of which one may be faulty.
    void roll_back_files(Scenario& scenario) const;

private:
    std::ptrdiff_t patterns_;
    std::ptrdiff_t systems_;
    std::size_t files_;
    std::size_t antennas_;
};

} // namespace rikaku
