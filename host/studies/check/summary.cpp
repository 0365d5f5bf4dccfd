#include "rikaku/host/studies/check/summary.hpp"

#include "rikaku/host/studies/check/reasons.hpp"
#include "rikaku/host/studies/run/basis_summary.hpp"
#include "rikaku/host/wording/text_table.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <fmt/ranges.h>

#include <span>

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

std::string under_words(const Basis& basis, int criterion) {
    return basis.criteria.empty() ? "" : fmt::format(" ({})", basis.name_of(criterion));
}

/// Above the cap it is not known which criterion decides.
std::string deciding_words(const AllWaves& waves, const CheckResult& result) {
    return margin_words(waves, result.margin_cap_db) +
           (waves.margin_floor_db > result.margin_cap_db ? "" : under_words(result.basis, waves.criterion));
}

std::string wave_words(const Wave& wave, const Basis& basis) {
    return fmt::format("{}, {:.1f} km away: {:.2f} dBm, single-entry margin {:.2f} dB{}", wave.id, wave.distance_km,
                       wave.interference_dbm, wave.margin_db, under_words(basis, wave.criterion));
}

std::string unlisted_words(std::size_t count) {
    return count == 0 ? "" : fmt::format("    and {} more; --all lists them\n", count);
}

std::string received_text(const LinkVerdict& link, const CheckResult& result, bool lists_all) {
    const double cap_db = result.margin_cap_db;
    if (!link.has_receiver) {
        return {};
    }
    std::string text =
        fmt::format("  Received: {}{}; aggregate margin {}\n",
                    std::isnan(link.wanted_dbm) ? "" : fmt::format("wanted {:.2f} dBm, ", link.wanted_dbm),
                    std::isinf(link.received.interference_dbm)
                        ? "no interferer in scope"
                        : fmt::format("interference {:.2f} dBm", link.received.interference_dbm),
                    deciding_words(link.received, result));
    for (std::size_t number = 0; number < link.received.by_criterion.size(); ++number) {
        const auto [margin_db, floor_db] = link.received.by_criterion[number];
        text += fmt::format("    under {}: {}\n", result.basis.name_of(number),
                            margin_words({0, margin_db, floor_db}, cap_db));
    }
    const std::size_t listed =
        lists_all ? link.interferers.size() : std::min(link.interferers.size(), most_waves_listed);
    for (std::size_t i = 0; i < listed; ++i) {
        text += "    from " + wave_words(link.interferers[i], result.basis) + "\n";
    }
    return text + unlisted_words(link.interferers.size() - listed);
}

std::string caused_text(const LinkVerdict& link, const CheckResult& result, bool lists_all) {
    const double cap_db = result.margin_cap_db;
    std::string text = fmt::format("  Caused: {} within {:g} dB of the single-entry limit\n",
                                   counted(link.caused.size(), "existing receiver"), cap_db);
    std::size_t listed = 0;
    for (const CausedInterference& caused : link.caused) {
        if (lists_all || listed < most_waves_listed || !caused.passes) {
            ++listed;
            text += fmt::format("    at {}, aggregate margin {}{}{}\n", wave_words(caused.wave, result.basis),
                                deciding_words(caused.judged, result),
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

std::string ranked_text(const std::vector<RankedChannel>& channels, const CheckResult& result, bool lists_all) {
    if (channels.empty()) {
        return {};
    }
    std::string text = fmt::format("  Channels and polarisations, best first; {} of {} pass:\n",
                                   std::ranges::count(channels, true, &RankedChannel::passes), channels.size());
    const auto figure = [&](double db) {
        return db < result.margin_cap_db ? fmt::format("{:.2f}", db) : fmt::format("at least {:g}", db);
    };
    const std::size_t listed = lists_all ? channels.size() : std::min(channels.size(), most_waves_listed);
    for (const RankedChannel& channel : std::span(channels).first(listed)) {
        text += fmt::format(
            "    {:.9g} MHz {}: margin {} dB received, {} dB caused{}{}{}\n", channel.frequency_mhz,
            letter_of(channel.polarization), figure(channel.received_margin_db), figure(channel.caused_margin_db),
            channel.margin_db() < result.margin_cap_db ? under_words(result.basis, channel.criterion) : "",
            channel.co_sited ? " (site study)" : "", channel.passes ? "" : ": FAILS");
    }
    return text + unlisted_words(channels.size() - listed);
}

/// The rain method gives nothing under 0.001 %.
std::string rain_percent_words(double percent) {
    return fmt::format("{}{:.3g} %", percent == 0.001 ? "at most " : "", percent);
}

std::string outage_words(const RainResult& rain, const MultipathResult& multipath) {
    std::vector<std::string> parts;
    if (!std::isnan(rain.outage_percent)) {
        parts.push_back(fmt::format("rain {} of the year ({} without interference)",
                                    rain_percent_words(rain.outage_percent),
                                    rain_percent_words(rain.outage_alone_percent)));
    }
    if (!std::isnan(multipath.outage_percent)) {
        parts.push_back(fmt::format("multipath {:.3g} % of the worst month ({:.3g} % without interference)",
                                    multipath.outage_percent, multipath.outage_alone_percent));
    }
    return fmt::format("{}", fmt::join(parts, "; "));
}

std::string availability_text(const LinkVerdict& link) {
    const LinkAvailability& found = link.availability;
    const std::string own = outage_words(found.rain, found.multipath);
    if (own.empty()) {
        return link.ranked_channels && link.has_receiver ? "  Least power: not known; it needs the radio's "
                                                           "sensitivity, and propagation.rain_rate_mm_h or log_k\n"
                                                         : "";
    }
    std::string text = "  Outage: " + own + "\n";
    for (const ModulationResult& modulation : found.modulations) {
        text += fmt::format("    at {}: {}\n", modulation.name, outage_words(modulation.rain, modulation.multipath));
    }
    if (std::isinf(found.least_power_dbm)) {
        return text + fmt::format("  No power brings its outage down to {:g} %\n", found.aim_percent);
    }
    return text +
           fmt::format("  Least power for an outage of {:g} %: {:.2f} dBm, and it has {:g}{}\n", found.aim_percent,
                       found.least_power_dbm, link.power_dbm,
                       found.least_power_for_limit_dbm > found.least_power_dbm
                           ? fmt::format("; its aggregate limit needs {:.2f} dBm", found.least_power_for_limit_dbm)
                           : "");
}

std::string verdict_line(const LinkVerdict& link) {
    if (link.has_no_channel()) {
        return fmt::format("{} is REFUSED: {}.", link.id, link.reason);
    }
    const std::string breaches =
        link.breaches().empty() || link.is_refused_for_breach ? "" : " (" + breach_names(link) + ")";
    std::string verdict = breaches.empty() ? "is REFUSED" : "is REFUSED, WITH A BREACH";
    if (link.passes) {
        verdict = link.is_obstructed() ? "is IN DOUBT" : "PASSES";
        verdict += link.is_obstructed() || breaches.empty() ? "" : ", WITH A BREACH";
    }
    return fmt::format("{} at {:.9g} MHz{} {}{}: {}.", link.id, link.frequency_mhz,
                       link.ranked_channels ? fmt::format(" {}, its best channel,", letter_of(link.polarization)) : "",
                       verdict, breaches, link.reason);
}

std::string outage_counts_text(const CheckResult& result) {
    OutageCounts rain;
    OutageCounts multipath;
    for (const LinkVerdict& link : result.links) {
        rain.add(link.availability.rain.outage_percent, link.availability.rain.outage_alone_percent);
        multipath.add(link.availability.multipath.outage_percent, link.availability.multipath.outage_alone_percent);
    }
    return outage_text(rain, multipath);
}

} // namespace

std::string check_text(const CheckResult& result, bool lists_all) {
    std::string text = fmt::format("{}\nNew links refused: {} of {}\n", result.name, grouped(result.refused()),
                                   grouped(result.links.size()));
    for (const bool are_refused : {false, true}) {
        for (const auto& [rule, count] : result.breaches(are_refused)) {
            text += fmt::format("{} with a breach ({}): {}\n", are_refused ? "Refused, and" : "Not refused, but",
                                replaced_all(rule, "_", " "), grouped(count));
        }
    }
    text += outage_counts_text(result) + time_text(result.basis) + climate_text(result.basis);
    for (const LinkVerdict& link : result.links) {
        text += "\n" + verdict_line(link) + "\n";
        if (link.has_no_channel()) {
            continue;
        }
        text += received_text(link, result, lists_all) + caused_text(link, result, lists_all) + availability_text(link);
        if (link.ranked_channels) {
            text += ranked_text(*link.ranked_channels, result, lists_all);
        } else if (!link.passes) {
            text += other_channels_text(link);
        }
        for (const Finding& finding : link.findings) {
            text += fmt::format("  {}: {}\n", finding.is_breach ? "Breach, apart from interference" : "Caution",
                                finding.message);
        }
    }
    return text + fmt::format("\nComputed on {} ({}).\n", result.backend, result.hardware);
}

} // namespace rikaku
