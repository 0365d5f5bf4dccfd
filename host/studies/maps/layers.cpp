#include "rikaku/host/studies/maps/layers.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rikaku {
namespace {

std::string probe_words(const Scenario& scenario, const MapSpec& map) {
    const ProbeSpec& probe = map.probe;
    const std::string channels = probe.channels.size() == 1
                                     ? fmt::format("at {:g} MHz", probe.channels.front().frequency_mhz)
                                     : fmt::format("on the best of {} channels", probe.channels.size());
    const Pattern& pattern = scenario.network.patterns[probe.station.pattern];
    const std::string aim = pattern.co.size() > 1 ? fmt::format("bearing {:g}", probe.azimuth_deg) : "every side";
    return fmt::format("{} {}, {:g} dBi to {}, {:g} m above the ground",
                       map.kind == MapKind::reception ? "a receiver"
                                                      : fmt::format("a transmitter of {:g} dBm", probe.power_dbm),
                       channels, pattern.peak_dbi, aim, probe.station.mast_m);
}

} // namespace

std::vector<Layer> layers_of(const MapSpec& map) {
    const bool is_separation = map.kind == MapKind::separation;
    std::vector<Layer> layers{
        {{"margin_db", "dB",
          is_separation ? "margin against the single-entry limit" : "margin; at least this, from the cap up"},
         &MapCell::margin_db},
        {{"flags", "1", "2 a station at the same site is left out, 4 terrain gap, 8 model out of range", true},
         &MapCell::flags}};
    if (is_separation) {
        layers.push_back({{"line_of_sight", "1", "in line of sight of the station", true}, &MapCell::line_of_sight});
        layers.push_back(
            {{"coordination", "1", fmt::format("in line of sight or within {:g} km", map.coordination_km), true},
             &MapCell::coordination});
    } else {
        layers.push_back({{"station", "1", "row of the deciding station", true}, &MapCell::station});
    }
    if (map.probe.channels.size() > 1) {
        layers.push_back({{"channels_free", "1", "number of free channels", true}, &MapCell::channels_free});
        layers.push_back({{"channel_mhz", "MHz", "channel with the best margin"}, &MapCell::channel_mhz});
    }
    if (map.tells_criterion) {
        layers.push_back({{"criterion", "1", "criterion that decides", true}, &MapCell::criterion});
    }
    return layers;
}

MapInfo describe_map(const Scenario& scenario, const MapRequest& request) {
    const MapSpec& map = request.spec;
    const std::string probe = probe_words(scenario, map);
    MapInfo info{request.name, map_kind_names[int(map.kind)], {}, map.frame, {}, map.station};
    switch (map.kind) {
    case MapKind::separation:
        info.description = fmt::format("The margin at {} against {}", scenario.receiver_id(map.station), probe);
        info.description += map.shares_profiles ? " (approximate: the cells share profiles)" : "";
        break;
    case MapKind::siting:
        info.description = "The worst margin of any receiver against " + probe;
        break;
    case MapKind::reception:
        info.description = "The margin of " + probe + ", against all transmitters";
        break;
    }
    std::ranges::transform(layers_of(map), std::back_inserter(info.layers), &Layer::info);
    for (std::size_t number = 0; map.tells_criterion && number < scenario.criterion_labels.size(); ++number) {
        info.layers.back().long_name +=
            fmt::format("{} {} {} ({:g} %)", number == 0 ? ":" : ",", number, scenario.criterion_labels[number],
                        scenario.network.criteria[number].time.percent);
    }
    for (int channel = 0; channel < map.eirp_layer_count(); ++channel) {
        const std::string mhz = fmt::to_string(map.probe.channels[channel].frequency_mhz);
        info.layers.push_back(
            {"max_eirp_dbm_" + replaced_all(mhz, ".", "_"), "dBm", "greatest permitted EIRP at " + mhz + " MHz"});
    }
    return info;
}

} // namespace rikaku
