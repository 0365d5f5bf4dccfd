#include "rikaku/scenarios/bands.hpp"

#include "rikaku/scenarios/text/text.hpp"

#include <fmt/format.h>

#include <utility>

namespace rikaku {
namespace {

bool suits(const SystemEntry& system, double frequency_mhz) {
    const auto holds = [&](const Band& band) {
        return frequency_mhz >= band.low_mhz && frequency_mhz <= band.high_mhz;
    };
    return system.conditions.bands.empty() || std::ranges::any_of(system.conditions.bands, holds);
}

bool suits(const AntennaEntry& antenna, double frequency_mhz) {
    constexpr double slack = 1.02; // A pattern hardly changes so near its band.
    const auto [low_mhz, high_mhz] = antenna.band_mhz.value_or(std::array{0.0, infinity});
    return frequency_mhz * slack >= low_mhz && frequency_mhz <= high_mhz * slack;
}

/// Looking an entry up by its name for each row would slow down the reading of a large table.
template <class Entries>
auto entries_named(const Entries& entries, const std::vector<std::string>& names) {
    std::vector<const typename Entries::mapped_type*> found(names.size());
    std::ranges::transform(names, found.begin(), [&](const std::string& name) { return &entries.at(name); });
    return found;
}

} // namespace

void BandWatch::note(const std::string& what, double frequency_mhz, const std::string& user) {
    Misuse& misuse = misuses_.try_emplace(what, Misuse{user, frequency_mhz}).first->second;
    misuse.users += std::exchange(misuse.last_user, user) == user ? 0 : 1;
}

void BandWatch::note_system(const std::string& name, double frequency_mhz, const std::string& user) {
    if (const SystemEntry& system = scenario_->catalog.systems.at(name); !suits(system, frequency_mhz)) {
        std::string edges;
        for (const Band& band : system.conditions.bands) {
            edges += fmt::format("{}{:g} to {:g}", edges.empty() ? "" : " or ", band.low_mhz, band.high_mhz);
        }
        note(fmt::format("the system {} is meant for {} MHz", in_quotes(name), edges), frequency_mhz, user);
    }
}

void BandWatch::note_antenna(const std::string& name, double frequency_mhz, const std::string& user) {
    const AntennaEntry& antenna = scenario_->catalog.antennas.at(name);
    if (const auto& band = antenna.band_mhz; band && !suits(antenna, frequency_mhz)) {
        note(fmt::format("the antenna {} is meant for {:g} to {:g} MHz", in_quotes(name), (*band)[0], (*band)[1]),
             frequency_mhz, user);
    }
}

void BandWatch::note_model(double frequency_mhz, const std::string& user) {
    const Model model = scenario_->network.propagation.model;
    const ModelFacts facts = facts_of(model);
    if (frequency_mhz < 1000 * facts.least_frequency_ghz || frequency_mhz > 1000 * facts.greatest_frequency_ghz) {
        note(fmt::format("the model {} is meant for {:g} to {:g} GHz", in_quotes(model_names()[int(model)]),
                         facts.least_frequency_ghz, facts.greatest_frequency_ghz),
             frequency_mhz, user);
    }
}

std::vector<std::string> BandWatch::warnings() const {
    std::vector<std::string> all;
    all.reserve(misuses_.size());
    for (const auto& [what, misuse] : misuses_) {
        all.push_back(fmt::format("{}, but is used outside that band by {}{} at {:.9g} MHz", what,
                                  misuse.users > 1 ? fmt::format("{} rows, first ", misuse.users) : "",
                                  in_quotes(misuse.first_user), misuse.first_mhz));
    }
    return all;
}

void warn_of_bands(const Scenario& scenario, Faults& faults) {
    const NetworkSpec& spec = scenario.network;
    BandWatch watch(scenario);
    const auto systems = entries_named(scenario.catalog.systems, scenario.system_names);
    const auto antennas = entries_named(scenario.catalog.antennas, scenario.pattern_names);
    const auto note_station = [&](const StationSpec& station, const Emission& emission, const std::string& user) {
        if (!suits(*antennas[station.pattern], emission.frequency_mhz)) {
            watch.note_antenna(scenario.pattern_names[station.pattern], emission.frequency_mhz, user);
        }
    };
    for (int row = 0; row < spec.receiver_count(); ++row) {
        const Emission& emission = spec.emission_of(row);
        const std::string& id = scenario.receiver_id(row);
        if (!suits(*systems[emission.system], emission.frequency_mhz)) {
            watch.note_system(scenario.system_name_of(row), emission.frequency_mhz, id);
        }
        note_station(spec.receiver_of(row), emission, id);
        if (row < std::ssize(spec.links)) {
            note_station(spec.links[row].tx, emission, id);
        }
        if (row >= scenario.first_new_link && row < std::ssize(spec.links)) {
            watch.note_model(emission.frequency_mhz, id);
        }
    }
    for (const MapRequest& map : scenario.maps) {
        for (const Emission& channel : map.spec.probe.channels) {
            watch.note_system(scenario.system_names[channel.system], channel.frequency_mhz, map.name);
            note_station(map.spec.probe.station, channel, map.name);
            watch.note_model(channel.frequency_mhz, map.name);
        }
    }
    for (const std::string& warning : watch.warnings()) {
        faults.warn({scenario.file.string()}, warning);
    }
}

} // namespace rikaku
