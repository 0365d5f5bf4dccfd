#include "rikaku/host/cli/check_json.hpp"
#include "rikaku/host/cli/command.hpp"
#include "rikaku/host/cli/progress.hpp"
#include "rikaku/host/studies/check/check.hpp"

namespace rikaku::cli {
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
    std::string text = fmt::format("  Received: wanted {:.2f} dBm, {}; all-waves margin {}\n", link.wanted_dbm,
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

std::string check_text(const CheckResult& result, bool lists_all) {
    std::string text = fmt::format("{}\nNew links refused: {} of {}\n", result.name, grouped(result.refused()),
                                   grouped(result.links.size()));
    for (const LinkVerdict& link : result.links) {
        text += fmt::format("\n{} at {:.9g} MHz {}: {}.\n", link.id, link.frequency_mhz,
                            link.passes ? "PASSES" : "is REFUSED", link.reason);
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

} // namespace

void add_check_command(CLI::App& app, Commands& commands) {
    struct Flags : StudyFlags {
        std::string new_links;
        CheckOptions check;
        bool lists_all = false;
    };
    const auto flags = std::make_shared<Flags>();
    CLI::App& command =
        *app.add_subcommand("check", "Examine new links for a licence, against the scenario's stations");
    flags->add_scenario(command);
    command.add_option("new_links", flags->new_links, "A link table of the new links")->type_name("FILE")->required();
    command.add_flag("--actual-antennas", flags->check.actual_antennas,
                     "Judge existing receivers with their own patterns, not the standard ones");
    command.add_flag("--all", flags->lists_all, "List every wave within the margin cap, not the five worst");
    flags->add_all(command);
    command.footer("Example: rikaku check scenarios/examples/fixed.toml scenarios/examples/fixed-new.csv");
    const auto run = [=] {
        CheckResult result;
        {
            Progress progress(flags->quiet);
            result =
                check_links(flags->scenario, flags->new_links, flags->options_with(progress.observer()), flags->check);
        }
        print(flags->json ? check_json(result) : check_text(result, flags->lists_all));
        return result.refused() == 0 ? done : negative_verdict;
    };
    commands.push_back({&command, run});
}

} // namespace rikaku::cli
