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

Words band_words(const std::vector<Band>& bands) {
    Words all;
    for (const Band& band : bands) {
        const Words span = words("part.span", band.low_mhz, band.high_mhz);
        all = all.en.empty() ? span : words("part.or", all, span);
    }
    return all;
}

void BandWatch::note(const Misuse& misuse, const std::string& user) {
    std::vector<std::string>& users = misuses_.try_emplace({misuse.thing, misuse.name}, misuse).first->second.users;
    if (users.empty() || users.back() != user) {
        users.push_back(user);
    }
}

void BandWatch::note_system(const std::string& name, double frequency_mhz, const std::string& user) {
    if (const SystemEntry& system = scenario_->catalog.systems.at(name); !suits(system, frequency_mhz)) {
        note({"part.system", name, band_words(system.conditions.bands), "MHz", frequency_mhz}, user);
    }
}

void BandWatch::note_antenna(const std::string& name, double frequency_mhz, const std::string& user) {
    const AntennaEntry& antenna = scenario_->catalog.antennas.at(name);
    if (const auto& band = antenna.band_mhz; band && !suits(antenna, frequency_mhz)) {
        note({"part.antenna", name, words("part.span", (*band)[0], (*band)[1]), "MHz", frequency_mhz}, user);
    }
}

void BandWatch::note_model(double frequency_mhz, const std::string& user) {
    const Model model = scenario_->network.propagation.model;
    const ModelFacts facts = facts_of(model);
    if (frequency_mhz < 1000 * facts.least_frequency_ghz || frequency_mhz > 1000 * facts.greatest_frequency_ghz) {
        note({"part.model", model_names()[int(model)],
              words("part.span", facts.least_frequency_ghz, facts.greatest_frequency_ghz), "GHz", frequency_mhz},
             user);
    }
}

std::vector<Finding> BandWatch::warnings() const {
    std::vector<Finding> all;
    all.reserve(misuses_.size());
    for (const auto& [key, misuse] : misuses_) {
        const std::string first = in_quotes(misuse.users.front());
        const Words users =
            misuse.users.size() > 1 ? words("part.rows_first", misuse.users.size(), first) : Words{first, first};
        all.push_back(finding("outside_band", words(misuse.thing), in_quotes(misuse.name), misuse.band, misuse.unit,
                              users, misuse.first_mhz)
                          .about(misuse.users));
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
    for (const Finding& warning : watch.warnings()) {
        faults.warn({scenario.file.string()}, warning);
    }
}

} // namespace rikaku
