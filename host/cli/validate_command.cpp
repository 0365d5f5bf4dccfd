#include "rikaku/host/cli/progress.hpp"
#include "rikaku/results/findings_json.hpp"

#include <map>

namespace rikaku::cli {
namespace {

std::string validation_text(const Validation& validation, bool lists_all) {
    constexpr std::size_t most_listed = 10;
    std::map<std::pair<std::string, std::string>, std::vector<const Finding*>> by_kind;
    for (const Finding& finding : validation.findings) {
        by_kind[{finding.weight_name(), finding.rule}].push_back(&finding);
    }
    const std::size_t breaches = validation.breaches();
    std::string text =
        fmt::format("{}\n{} and {} were read without a fault.\nBreaches: {}. Cautions: {}.\n", validation.name,
                    counted(validation.links, "link"), counted(validation.protected_stations, "protected station"),
                    grouped(breaches), grouped(validation.findings.size() - breaches));
    for (const auto& [kind, findings] : by_kind) {
        text += fmt::format("\n{} ({}): {}\n", kind.second, kind.first, grouped(findings.size()));
        const std::size_t listed = lists_all ? findings.size() : std::min(findings.size(), most_listed);
        for (std::size_t i = 0; i < listed; ++i) {
            text += fmt::format("  {}:{}: {}: {}\n", findings[i]->file, findings[i]->line, findings[i]->id,
                                findings[i]->message);
        }
        if (listed < findings.size()) {
            text += fmt::format("  and {} more; --all lists them\n", grouped(findings.size() - listed));
        }
    }
    return text;
}

std::string validation_json(const Validation& validation) {
    return with_findings({{"name", validation.name},
                          {"links", validation.links},
                          {"protected", validation.protected_stations},
                          {"breaches", validation.breaches()},
                          {"cautions", validation.findings.size() - validation.breaches()},
                          {"findings", findings_json(validation.findings)}});
}

} // namespace

void add_validate_command(CLI::App& app, Commands& commands) {
    struct Flags : StudyFlags {
        bool lists_all = false;
    };
    const auto flags = std::make_shared<Flags>();
    CLI::App* const command =
        app.add_subcommand("validate", "Find input faults, and breaches of the technical conditions");
    flags->add_scenario(*command);
    command->add_flag("--all", flags->lists_all, "List every finding, not ten of each kind");
    flags->add_machine(*command, "Accepted for scripts, but this command computes nothing on a back end");
    flags->add_set(*command);
    command->footer("Example: rikaku validate island/scenario.toml");
    const auto run = [=] {
        const Validation validation = under_progress(
            *flags, [&](const StudyOptions& options) { return validate_scenario(flags->scenario, options); });
        print(flags->json ? validation_json(validation) : validation_text(validation, flags->lists_all));
        return validation.breaches() == 0 ? done : negative_verdict;
    };
    commands.push_back({command, run});
}

} // namespace rikaku::cli
