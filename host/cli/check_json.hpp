#pragma once

// The verdicts as the command prints them, and as the Python module takes them.

#include "rikaku/host/cli/findings.hpp"
#include "rikaku/host/studies/check/check.hpp"

namespace rikaku::cli {

inline Json all_waves_json(const AllWaves& waves) {
    return {{"interference_dbm", waves.interference_dbm},
            {"margin_db", waves.margin_db},
            {"margin_floor_db", waves.margin_floor_db},
            {"single_margin_db", waves.single_margin_db},
            {"rain_ci_margin_db", waves.rain_ci_margin_db ? Json(*waves.rain_ci_margin_db) : Json()}};
}

inline Json wave_json(const Wave& wave) {
    return {{"id", wave.id},
            {"distance_km", wave.distance_km},
            {"interference_dbm", wave.interference_dbm},
            {"one_wave_margin_db", wave.margin_db}};
}

inline Json verdict_json(const LinkVerdict& link) {
    Json received = all_waves_json(link.received);
    received["wanted_dbm"] = link.wanted_dbm;
    received["passes"] = link.received_passes;
    received["interferers"] = Json::array();
    std::ranges::transform(link.interferers, std::back_inserter(received["interferers"]), wave_json);
    Json victims = Json::array();
    for (const CausedInterference& caused : link.caused) {
        victims.push_back(wave_json(caused.wave));
        victims.back().update({{"passes", caused.passes},
                               {"standard_antenna", caused.standard_antenna},
                               {"judged", all_waves_json(caused.judged)},
                               {"actual", all_waves_json(caused.actual)}});
    }
    Json channels = link.other_channels ? Json::array() : Json();
    for (const OtherChannel& channel : link.other_channels.value_or(std::vector<OtherChannel>())) {
        channels.push_back({{"frequency_mhz", channel.frequency_mhz}, {"co_sited", channel.co_sited}});
    }
    return {{"id", link.id},
            {"hop", link.hop},
            {"line", link.line},
            {"frequency_mhz", link.frequency_mhz},
            {"verdict", link.passes ? "pass" : "refuse"},
            {"reason", link.reason},
            {"received", received},
            {"caused", victims},
            {"co_sited", link.co_sited},
            {"other_channels", channels},
            {"findings", findings_json(link.findings)}};
}

inline std::string check_json(const CheckResult& result) {
    Json links = Json::array();
    std::ranges::transform(result.links, std::back_inserter(links), verdict_json);
    return dump({{"name", result.name},
                 {"backend", result.backend},
                 {"hardware", result.hardware},
                 {"refused", result.refused()},
                 {"links", links},
                 {"pairs_evaluated", result.pairs_evaluated},
                 {"seconds", seconds_json(result.stage_seconds)}});
}

} // namespace rikaku::cli
