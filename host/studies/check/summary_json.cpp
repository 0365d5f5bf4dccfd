#include "rikaku/host/studies/check/summary.hpp"

#include "rikaku/host/studies/run/basis_summary.hpp"
#include "rikaku/results/findings_json.hpp"
#include "rikaku/scenarios/text/text.hpp"

namespace rikaku {
namespace {

Json all_waves_json(const AllWaves& waves, const Basis& basis) {
    Json json{{"interference_dbm", waves.interference_dbm},
              {"margin_db", waves.margin_db},
              {"margin_floor_db", waves.margin_floor_db},
              {"single_margin_db", waves.single_margin_db},
              {"rain_ci_margin_db", waves.rain_ci_margin_db ? Json(*waves.rain_ci_margin_db) : Json()}};
    if (!waves.by_criterion.empty()) {
        json["criterion"] = basis.name_of(waves.criterion);
        for (std::size_t number = 0; number < waves.by_criterion.size(); ++number) {
            json["criteria"][basis.name_of(number)] = {{"margin_db", waves.by_criterion[number].margin_db},
                                                       {"margin_floor_db", waves.by_criterion[number].margin_floor_db}};
        }
    }
    return json;
}

Json criterion_json(const Basis& basis, int criterion) {
    return basis.criteria.empty() ? Json() : Json(basis.name_of(criterion));
}

Json outages_json(const RainResult& rain, const MultipathResult& multipath) {
    return {{"rain_margin_db", rain.margin_db},
            {"rain_margin_alone_db", rain.margin_alone_db},
            {"outage_percent", rain.outage_percent},
            {"outage_alone_percent", rain.outage_alone_percent},
            {"outage_range", rain.outage_range},
            {"multipath_outage_percent", multipath.outage_percent},
            {"multipath_outage_alone_percent", multipath.outage_alone_percent},
            {"multipath_out_of_range", multipath.is_out_of_range}};
}

Json availability_json(const LinkAvailability& found) {
    Json json = outages_json(found.rain, found.multipath);
    json.update({{"aim_percent", found.aim_percent},
                 {"least_power_dbm", found.least_power_dbm},
                 {"least_power_for_limit_dbm", found.least_power_for_limit_dbm},
                 {"modulations", Json::array()}});
    for (const ModulationResult& modulation : found.modulations) {
        json["modulations"].push_back({{"name", modulation.name}});
        json["modulations"].back().update(outages_json(modulation.rain, modulation.multipath));
    }
    return json;
}

Json ranked_json(const std::vector<RankedChannel>& channels, const Basis& basis) {
    Json list = Json::array();
    for (const RankedChannel& channel : channels) {
        list.push_back({{"frequency_mhz", channel.frequency_mhz},
                        {"polarization", letter_of(channel.polarization)},
                        {"margin_db", channel.margin_db()},
                        {"received_margin_db", channel.received_margin_db},
                        {"caused_margin_db", channel.caused_margin_db},
                        {"passes", channel.passes},
                        {"co_sited", channel.co_sited},
                        {"criterion", criterion_json(basis, channel.criterion)}});
    }
    return list;
}

Json wave_json(const Wave& wave, const Basis& basis) {
    return {{"id", wave.id},
            {"distance_km", wave.distance_km},
            {"interference_dbm", wave.interference_dbm},
            {"one_wave_margin_db", wave.margin_db},
            {"criterion", criterion_json(basis, wave.criterion)}};
}

Json verdict_json(const LinkVerdict& link, const Basis& basis) {
    Json received = all_waves_json(link.received, basis);
    received["wanted_dbm"] = link.wanted_dbm;
    received["passes"] = link.received_passes;
    received["interferers"] = Json::array();
    std::ranges::transform(link.interferers, std::back_inserter(received["interferers"]),
                           [&](const Wave& wave) { return wave_json(wave, basis); });
    Json victims = Json::array();
    for (const CausedInterference& caused : link.caused) {
        victims.push_back(wave_json(caused.wave, basis));
        victims.back().update({{"passes", caused.passes},
                               {"standard_antenna", caused.standard_antenna},
                               {"judged", all_waves_json(caused.judged, basis)},
                               {"actual", all_waves_json(caused.actual, basis)}});
    }
    Json channels = link.other_channels ? Json::array() : Json();
    for (const OtherChannel& channel : link.other_channels.value_or(std::vector<OtherChannel>())) {
        channels.push_back({{"frequency_mhz", channel.frequency_mhz}, {"co_sited", channel.co_sited}});
    }
    return {{"id", link.id},
            {"hop", link.hop},
            {"line", link.line},
            {"frequency_mhz", link.frequency_mhz},
            {"polarization", letter_of(link.polarization)},
            {"verdict", link.passes ? "pass" : "refuse"},
            {"reason", link.reason},
            {"breaches", link.breaches()},
            {"received", received},
            {"caused", victims},
            {"co_sited", link.co_sited},
            {"other_channels", channels},
            {"ranked_channels", link.ranked_channels ? ranked_json(*link.ranked_channels, basis) : Json()},
            {"availability", availability_json(link.availability)},
            {"findings", findings_json(link.findings)}};
}

} // namespace

std::string check_json(const CheckResult& result) {
    Json links = Json::array();
    std::ranges::transform(result.links, std::back_inserter(links),
                           [&](const LinkVerdict& link) { return verdict_json(link, result.basis); });
    std::vector<Finding> findings = result.findings;
    for (const LinkVerdict& link : result.links) {
        findings.insert(findings.end(), link.findings.begin(), link.findings.end());
    }
    Json json({{"name", result.name},
               {"backend", result.backend},
               {"hardware", result.hardware},
               {"refused", result.refused()},
               {"not_refused_with_breach", result.breaches(false)},
               {"refused_with_breach", result.breaches(true)},
               {"strict", result.is_strict},
               {"links", links},
               {"findings", findings_json(findings)},
               {"pairs_evaluated", result.pairs_evaluated},
               {"seconds", seconds_json(result.stage_seconds)}});
    json.update(basis_figures(result.basis));
    return dump(json);
}

} // namespace rikaku
