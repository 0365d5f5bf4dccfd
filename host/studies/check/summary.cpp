#include "rikaku/host/studies/check/summary.hpp"

#include "rikaku/host/studies/validate/findings_json.hpp"
#include "rikaku/host/wording/text_table.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <map>

namespace rikaku {
namespace {

constexpr std::size_t most_waves_listed = 5;

/// Above the cap only the floor is certain.
std::string margin_words(const AllWaves& waves, double cap_db) {
    if (std::isinf(waves.margin_floor_db)) {
        return "unlimited";
    }
    return waves.margin_floor_db > cap_db ? fmt::format("at least {:.2f} dB", waves.margin_floor_db)
                                          : fmt::format("{:.2f} dB", waves.margin_db);
}

std::string wave_words(const Wave& wave) {
    return fmt::format("{}, {:.1f} km away: {:.2f} dBm, one-wave margin {:.2f} dB", wave.id, wave.distance_km,
                       wave.interference_dbm, wave.margin_db);
}

std::string unlisted_words(std::size_t count) {
    return count == 0 ? "" : fmt::format("    and {} more; --all lists them\n", count);
}

std::string received_text(const LinkVerdict& link, double cap_db, bool lists_all) {
    if (!link.has_receiver) {
        return {};
    }
    std::string text =
        fmt::format("  Received: {}{}; all-waves margin {}\n",
                    std::isnan(link.wanted_dbm) ? "" : fmt::format("wanted {:.2f} dBm, ", link.wanted_dbm),
                    std::isinf(link.received.interference_dbm)
                        ? "no interferer in scope"
                        : fmt::format("interference {:.2f} dBm", link.received.interference_dbm),
                    margin_words(link.received, cap_db));
    const std::size_t listed =
        lists_all ? link.interferers.size() : std::min(link.interferers.size(), most_waves_listed);
    for (std::size_t i = 0; i < listed; ++i) {
        text += "    from " + wave_words(link.interferers[i]) + "\n";
    }
    return text + unlisted_words(link.interferers.size() - listed);
}

std::string caused_text(const LinkVerdict& link, double cap_db, bool lists_all) {
    std::string text = fmt::format("  Caused: {} within {:g} dB of the one-wave limit\n",
                                   counted(link.caused.size(), "existing receiver"), cap_db);
    std::size_t listed = 0;
    for (const CausedInterference& caused : link.caused) {
        if (lists_all || listed < most_waves_listed || !caused.passes) {
            ++listed;
            text += fmt::format("    at {}, all-waves margin {}{}{}\n", wave_words(caused.wave),
                                margin_words(caused.judged, cap_db),
                                caused.standard_antenna ? fmt::format(" with the standard antenna ({} with its own)",
                                                                      margin_words(caused.actual, cap_db))
                                                        : "",
                                caused.passes ? "" : ": HARMED");
        }
    }
    return text + unlisted_words(link.caused.size() - listed);
}

std::string other_channels_text(const LinkVerdict& link) {
    if (!link.other_channels) {
        return "  Other channels: none were tried, since no [[channel_plan]] holds this hop\n";
    }
    std::string list;
    for (const OtherChannel& channel : *link.other_channels) {
        list += fmt::format("{}{:.9g}{}", list.empty() ? "" : ", ", channel.frequency_mhz,
                            channel.co_sited ? " (site study)" : "");
    }
    return list.empty() ? "  Other channels: none of the plan would pass\n"
                        : "  Channels that would pass, in MHz: " + list + "\n";
}

std::string verdict_words(const LinkVerdict& link) {
    if (!link.passes) {
        return "is REFUSED";
    }
    if (link.is_obstructed()) {
        return "is IN DOUBT";
    }
    return link.breaches().empty() ? "PASSES" : "PASSES, WITH A BREACH";
}

/// For each rule, the links that breach it and are not refused.
std::map<std::string, int> unrefused_breaches(const CheckResult& result) {
    std::map<std::string, int> counts;
    for (const LinkVerdict& link : result.links) {
        for (const std::string& rule : link.passes ? link.breaches() : std::vector<std::string>()) {
            ++counts[rule];
        }
    }
    return counts;
}

Json all_waves_json(const AllWaves& waves) {
    return {{"interference_dbm", waves.interference_dbm},
            {"margin_db", waves.margin_db},
            {"margin_floor_db", waves.margin_floor_db},
            {"single_margin_db", waves.single_margin_db},
            {"rain_ci_margin_db", waves.rain_ci_margin_db ? Json(*waves.rain_ci_margin_db) : Json()}};
}

Json wave_json(const Wave& wave) {
    return {{"id", wave.id},
            {"distance_km", wave.distance_km},
            {"interference_dbm", wave.interference_dbm},
            {"one_wave_margin_db", wave.margin_db}};
}

Json verdict_json(const LinkVerdict& link) {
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
            {"breaches", link.breaches()},
            {"received", received},
            {"caused", victims},
            {"co_sited", link.co_sited},
            {"other_channels", channels},
            {"findings", findings_json(link.findings)}};
}

} // namespace

std::string check_text(const CheckResult& result, bool lists_all) {
    std::string text = fmt::format("{}\nNew links refused: {} of {}\n", result.name, grouped(result.refused()),
                                   grouped(result.links.size()));
    for (const auto& [rule, count] : unrefused_breaches(result)) {
        text += fmt::format("Not refused, but with a breach ({}): {}\n", replaced_all(rule, "_", " "), grouped(count));
    }
    for (const LinkVerdict& link : result.links) {
        text +=
            fmt::format("\n{} at {:.9g} MHz {}: {}.\n", link.id, link.frequency_mhz, verdict_words(link), link.reason);
        text +=
            received_text(link, result.margin_cap_db, lists_all) + caused_text(link, result.margin_cap_db, lists_all);
        text += link.passes ? "" : other_channels_text(link);
        for (const Finding& finding : link.findings) {
            text += fmt::format("  {}: {}\n", finding.is_breach ? "Breach, apart from interference" : "Caution",
                                finding.message);
        }
    }
    return text + fmt::format("\nComputed on {} ({}).\n", result.backend, result.hardware);
}

std::string check_json(const CheckResult& result) {
    Json links = Json::array();
    std::ranges::transform(result.links, std::back_inserter(links), verdict_json);
    return dump({{"name", result.name},
                 {"backend", result.backend},
                 {"hardware", result.hardware},
                 {"refused", result.refused()},
                 {"not_refused_with_breach", unrefused_breaches(result)},
                 {"links", links},
                 {"pairs_evaluated", result.pairs_evaluated},
                 {"seconds", seconds_json(result.stage_seconds)}});
}

} // namespace rikaku
