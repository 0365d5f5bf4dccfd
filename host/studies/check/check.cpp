#include "rikaku/host/studies/check/check.hpp"

#include "rikaku/host/runtime/scope_check.hpp"
#include "rikaku/host/runtime/study.hpp"
#include "rikaku/host/studies/check/examiner.hpp"
#include "rikaku/host/studies/check/reasons.hpp"
#include "rikaku/host/studies/validate/rules.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/kernels/base/stopwatch.hpp"

#include <fmt/format.h>

#include <map>
#include <set>
#include <span>

namespace rikaku {
namespace {

/// The rows of a new hop, and the frequencies that they would have on each channel of their plans.
struct NewHop {
    Range rows;
    std::set<std::vector<double>> channels;
};

/// Adds the plan's channels if it holds every row, and the rows of each half share a frequency.
void add_channels(NewHop& hop, const NetworkSpec& spec, const ChannelPlan& plan, bool holds_any) {
    std::vector<bool> is_high;
    std::map<bool, double> frequency_of_half;
    for (int row = hop.rows.first; row < hop.rows.last; ++row) {
        const double frequency_mhz = spec.emission_of(row).frequency_mhz;
        const std::optional<bool> high = plan.is_high(frequency_mhz);
        is_high.push_back(high.value_or(false));
        if ((!high && !holds_any) ||
            frequency_of_half.try_emplace(is_high.back(), frequency_mhz).first->second != frequency_mhz) {
            return;
        }
    }
    for (int channel = 0; channel < plan.count; ++channel) {
        std::vector<double> frequencies(is_high.size());
        std::ranges::transform(is_high, frequencies.begin(),
                               [&](bool high) { return plan.centre_mhz({channel, high}); });
        hop.channels.insert(frequencies);
    }
}

std::vector<NewHop> new_hops_of(const Scenario& scenario) {
    const std::vector<LinkLabel>& labels = scenario.link_labels;
    std::vector<NewHop> hops;
    for (int row = scenario.first_new_link; row < static_cast<int>(labels.size()); ++row) {
        if (hops.empty() || labels[row].hop.empty() || labels[row].hop != labels[row - 1].hop) {
            hops.push_back({{row, row}});
        }
        ++hops.back().rows.last;
    }
    for (NewHop& hop : hops) {
        for (const ChannelPlan& plan : scenario.channel_plans) {
            add_channels(hop, scenario.network, plan, false);
        }
        if (hop.channels.empty()) {
            for (const ChannelPlan& plan : scenario.conditions_of(hop.rows.first).channels) {
                add_channels(hop, scenario.network, plan, plan.duplex_mhz == 0);
            }
        }
    }
    return hops;
}

std::vector<Emission> spare_channels(const NetworkSpec& spec, const std::vector<NewHop>& hops) {
    std::vector<Emission> spare;
    for (const NewHop& hop : hops) {
        for (const std::vector<double>& frequencies : hop.channels) {
            for (int i = 0; i < hop.rows.size(); ++i) {
                spare.push_back({frequencies[i], spec.emission_of(hop.rows.first + i).system});
            }
        }
    }
    return spare;
}

/// The pattern that each existing link's receiver is taken to have. Those that the scenario lacks are added to it.
std::vector<int> add_judged_patterns(Scenario& scenario, const CheckOptions& options) {
    NetworkSpec& spec = scenario.network;
    std::map<std::pair<int, int>, int> known;
    std::vector<int> judged(scenario.first_new_link);
    for (int row = 0; row < scenario.first_new_link; ++row) {
        const int own = spec.links[row].rx.pattern;
        const auto [entry, is_new] = known.try_emplace({spec.links[row].emission.system, own}, own);
        if (is_new && !options.actual_antennas) {
            const std::string& name = scenario.conditions_of(row).standard_antenna;
            if (std::optional<Pattern> standard =
                    name.empty() || name == scenario.pattern_names[own]
                        ? std::nullopt
                        : scenario.catalog.antennas.at(name).pattern(spec.patterns[own].peak_dbi,
                                                                     spec.emission_of(row).frequency_mhz)) {
                entry->second = static_cast<int>(spec.patterns.size());
                spec.patterns.push_back(std::move(*standard));
                scenario.pattern_names.push_back(name);
            }
        }
        judged[row] = entry->second;
    }
    return judged;
}

/// Whether a row may be offered a frequency. It must fit the band. And it must not newly overlap another hop of the
/// row's group, because interference within a group is not counted.
bool can_offer(const Scenario& scenario, Range hop, int row, double frequency_mhz) {
    const NetworkSpec& spec = scenario.network;
    const LinkSpec& link = spec.links[row];
    for (int other = 0; link.ties.group != 0 && other < std::ssize(spec.links); ++other) {
        const Emission& theirs = spec.emission_of(other);
        const double reach_mhz =
            (spec.systems[theirs.system].occupied_mhz + spec.systems[link.emission.system].occupied_mhz) / 2;
        const auto overlaps = [&](double mhz) { return abs(mhz - theirs.frequency_mhz) < reach_mhz; };
        if (spec.links[other].ties.group == link.ties.group && (other < hop.first || other >= hop.last) &&
            overlaps(frequency_mhz) && !overlaps(link.emission.frequency_mhz)) {
            return false;
        }
    }
    return !scenario.breaks_band(row, frequency_mhz);
}

void add_other_channels(const Scenario& scenario, const NewHop& hop, Examiner& examiner,
                        std::span<LinkVerdict> verdicts) {
    if (hop.channels.empty() || std::ranges::all_of(verdicts, &LinkVerdict::passes)) {
        return;
    }
    std::vector<std::vector<OtherChannel>> passing(verdicts.size());
    for (const std::vector<double>& frequencies : hop.channels) {
        bool is_allowed = true;
        for (int i = 0; i < hop.rows.size(); ++i) {
            is_allowed = is_allowed && can_offer(scenario, hop.rows, hop.rows.first + i, frequencies[i]);
        }
        if (const std::optional<OtherChannel> channel =
                is_allowed ? examiner.try_channel(hop.rows, frequencies) : std::nullopt) {
            for (std::size_t i = 0; i < verdicts.size(); ++i) {
                passing[i].push_back({frequencies[i], channel->co_sited});
            }
        }
    }
    for (std::size_t i = 0; i < verdicts.size(); ++i) {
        if (!verdicts[i].passes) {
            verdicts[i].other_channels = passing[i];
        }
    }
}

/// The licensing examination. It evaluates only what the new links touch, so it needs neither ranks nor a checkpoint.
class CheckStudy final : public Study {
public:
    CheckResult result;

    CheckStudy(std::filesystem::path new_links, CheckOptions options)
        : new_links_(std::move(new_links)), options_(options) {}

    std::string command() const override { return "check"; }
    std::filesystem::path new_links() const override { return new_links_; }

    StudyNeeds plan(CheckedScenario& checked) override {
        rows_ = {checked.scenario.first_new_link, static_cast<int>(checked.scenario.link_labels.size())};
        if (rows_.size() == 0) {
            throw InputError(fmt::format("{}: there are no new links to check; give a table with at least one row",
                                         new_links_.string()));
        }
        hops_ = new_hops_of(checked.scenario);
        spare_ = spare_channels(checked.scenario.network, hops_);
        judged_patterns_ = add_judged_patterns(checked.scenario, options_);
        return {.more_ends = coordination_ends(checked, rows_), .spare_channels = spare_, .hashes_inputs = false};
    }

    void compute(Session& session) override {
        const Scenario& scenario = session.scenario();
        result.stage_seconds.emplace_back("load", watch_.lap_seconds());

        session.observer().begin("Examining the new links", 0);
        warn_of_scope(session, {0, rows_.first}, rows_);
        warn_of_scope(session, rows_, {0, scenario.network.receiver_count()});
        Examiner examiner(scenario, session.network(), std::move(judged_patterns_), spare_, session.engine(),
                          session.engine_options());
        result.links = examiner.examine();
        const Findings findings(session.loaded(), session.network(), rows_);
        for (int row = rows_.first; row < rows_.last; ++row) {
            LinkVerdict& verdict = result.links[row - rows_.first];
            verdict.findings = findings.of(row);
            verdict.reason = reason_for(verdict);
            std::ranges::move(cautions_for(verdict, scenario, row), std::back_inserter(verdict.findings));
        }
        result.stage_seconds.emplace_back("examine", watch_.lap_seconds());

        session.observer().begin("Trying other channels", hops_.size());
        for (const NewHop& hop : hops_) {
            add_other_channels(scenario, hop, examiner,
                               std::span(result.links).subspan(hop.rows.first - rows_.first, hop.rows.size()));
            session.observer().advance(1);
        }
        result.stage_seconds.emplace_back("other_channels", watch_.lap_seconds());
        result.pairs_evaluated = examiner.pairs_evaluated();
    }

    RunResult* conclude(Session& session) override {
        result.name = session.result().name;
        result.backend = session.result().backend;
        result.hardware = session.result().hardware;
        result.margin_cap_db = session.engine_options().rules.margin_cap_db;
        std::ranges::sort(result.links, {}, &LinkVerdict::line);
        return nullptr;
    }

private:
    std::filesystem::path new_links_;
    CheckOptions options_;
    Stopwatch watch_;
    Range rows_;
    std::vector<NewHop> hops_;
    std::vector<Emission> spare_;
    std::vector<int> judged_patterns_;
};

} // namespace

std::vector<std::string> LinkVerdict::breaches() const {
    std::vector<std::string> rules;
    for (const Finding& finding : findings) {
        if (finding.is_breach && std::ranges::count(rules, finding.rule) == 0) {
            rules.emplace_back(finding.rule);
        }
    }
    return rules;
}

bool LinkVerdict::is_obstructed() const { return std::ranges::count(breaches(), "obstructed_path") > 0; }

std::size_t CheckResult::refused() const { return std::ranges::count(links, false, &LinkVerdict::passes); }

CheckResult check_links(const std::filesystem::path& scenario, const std::filesystem::path& new_links,
                        const StudyOptions& options, const CheckOptions& check) {
    StudyOptions alone = options;
    alone.devices = 1;
    alone.ranks = nullptr;
    CheckStudy study(new_links, check);
    conduct(study, scenario, std::nullopt, alone);
    return std::move(study.result);
}

} // namespace rikaku
