#include "rikaku/host/studies/check/check.hpp"

#include "rikaku/host/runtime/left_out.hpp"
#include "rikaku/host/runtime/study.hpp"
#include "rikaku/host/studies/check/channel_search.hpp"
#include "rikaku/host/studies/check/licensing_rule.hpp"
#include "rikaku/host/studies/check/reasons.hpp"
#include "rikaku/host/studies/check/report.hpp"
#include "rikaku/host/studies/check/wanted_path.hpp"
#include "rikaku/host/studies/explain/path_drawing.hpp"
#include "rikaku/host/studies/validate/rules.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/kernels/base/stopwatch.hpp"
#include "rikaku/scenarios/text/ranges.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <fmt/format.h>

namespace rikaku {
namespace {

/// Gives each existing link's receiver the antenna by which it is judged, and returns those that they had. Their wanted
/// levels then follow from that antenna, as they would if the table named it.
std::vector<int> fit_standard_antennas(Scenario& scenario, const CheckOptions& options) {
    NetworkSpec& spec = scenario.network;
    std::map<std::pair<int, int>, int> known;
    std::vector<int> actual(scenario.first_new_link);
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
        actual[row] = std::exchange(spec.links[row].rx.pattern, entry->second);
    }
    return actual;
}

void check_report_options(const CheckedScenario& checked, const CheckOptions& options) {
    if (const Allowed outages{0.001, 1, "percent"}; !outages.contains(options.outage_percent.value_or(1))) {
        throw InputError("the outage to aim at must be from " + outages.describe());
    }
    if (options.language != "en" && options.language != "ja") {
        throw InputError("the language \"" + options.language + "\" is not known; write en or ja");
    }
    if (options.report.empty()) {
        return;
    }
    if (const std::string ending = lower_case(options.report.extension().string());
        ending != ".html" && ending != ".htm") {
        throw InputError(options.report.string() + ": check writes a report, not a result; end the name in .html");
    }
    check_output(checked, options.report);
}

/// Whether a link has a breach that no other channel would mend.
bool has_lasting_breach(const LinkVerdict& verdict) {
    return std::ranges::any_of(verdict.breaches(), [](const std::string& rule) {
        return rule != "band" && rule != "channel" && rule != "high_low_clash";
    });
}

/// A strict check would refuse such a hop on every channel.
void withdraw_channels(std::span<LinkVerdict> hop) {
    for (LinkVerdict& verdict : hop) {
        if (verdict.other_channels) {
            verdict.other_channels->clear();
        }
        if (verdict.ranked_channels) {
            std::ranges::for_each(*verdict.ranked_channels, [](RankedChannel& channel) { channel.passes = false; });
        }
    }
}

/// The licensing examination. It evaluates only what the new links touch, so it needs neither ranks nor a checkpoint.
class CheckStudy final : public Study {
public:
    CheckResult result;

    CheckStudy(std::filesystem::path new_links, CheckOptions options)
        : new_links_(std::move(new_links)), options_(std::move(options)) {}

    std::string command() const override { return "check"; }
    std::filesystem::path new_links() const override { return new_links_; }
    bool replaces_links() const override { return options_.replace; }

    StudyNeeds plan(CheckedScenario& checked, const Observer& /*observer*/) override {
        rows_ = {checked.scenario.first_new_link, static_cast<int>(checked.scenario.link_labels.size())};
        if (rows_.size() == 0) {
            throw InputError(fmt::format("{}: there are no new links to check; give a table with at least one row",
                                         new_links_.string()));
        }
        check_report_options(checked, options_);
        hops_ = new_hops_of(checked.scenario);

        actual_patterns_ = fit_standard_antennas(checked.scenario, options_);
        return {.more_ends = coordination_ends(checked, rows_),
                .spare_channels = spare_channels(checked.scenario.network, hops_),
                .hashes_inputs = !options_.report.empty()};
    }

    void compute(Session& session) override {
        const Scenario& scenario = session.scenario();
        result.stage_seconds.emplace_back("load", watch_.lap_seconds());
        if (hops_.back().seeks_channel) {
            find_channels(session);
            result.stage_seconds.emplace_back("find_channels", watch_.lap_seconds());
        }

        session.observer().begin("Examining the new links", 0);
        session.search_aside([&] { return find_left_out(session, {0, rows_.first}, rows_); });
        session.search_aside([&] { return find_left_out(session, rows_, {0, scenario.network.receiver_count()}); });
        const Findings findings(session.loaded(), session.network(), rows_);
        std::vector<Examined> links = examine(session, actual_patterns_);
        for (int row = rows_.first; row < rows_.last; ++row) {
            result.links.push_back(completed(session, row, std::move(links[row - rows_.first]), findings.of(row)));
        }
        result.stage_seconds.emplace_back("examine", watch_.lap_seconds());

        add_other_channels(session);
        result.stage_seconds.emplace_back("other_channels", watch_.lap_seconds());
    }

    RunResult* conclude(Session& session) override {
        result.name = session.result().name;
        result.backend = session.result().backend;
        result.hardware = session.result().hardware;
        result.margin_cap_db = session.engine_options().rules.margin_cap_db;
        std::ranges::sort(result.links, {}, &LinkVerdict::line);
        result.basis = session.result().basis;
        result.inputs = session.result().inputs;
        result.is_strict = options_.strict;
        result.pairs_evaluated = session.result().stats.pairs_evaluated;
        return nullptr;
    }

    void commit(const std::vector<Finding>& findings) override {
        result.findings = findings;
        if (!options_.report.empty()) {
            write_whole_file(options_.report, check_report(result, options_.language == "ja"));
        }
    }

private:
    /// The hops are served in the table's order. Each is then in the network on its best channel.
    void find_channels(Session& session) {
        const auto first = std::ranges::find(hops_, true, &NewHop::seeks_channel);
        session.observer().begin("Finding channels", hops_.end() - first);
        ChannelSearch search(session);
        search.leave_out({first->rows.first, rows_.last});
        for (auto hop = first; hop != hops_.end(); ++hop) {
            for (int row = hop->rows.first; std::vector<RankedChannel> & channels : search.rank(*hop)) {
                ranked_[row++] = std::move(channels);
            }
            session.observer().advance(1);
        }
    }

    LinkVerdict completed(const Session& session, int row, Examined examined,
                          const std::vector<Finding>& findings) const {
        const Scenario& scenario = session.scenario();
        const Network& network = session.network();
        const LinkSpec& link = scenario.network.links[row];
        LinkVerdict verdict = std::move(examined.verdict);
        verdict.polarization = link.emission.polarization;
        verdict.power_dbm = link.tx.is_absent ? unread : link.power_dbm;
        verdict.is_charged_diffraction = scenario.network.charges_diffraction;
        if (const auto ranked = ranked_.find(row); ranked != ranked_.end()) {
            verdict.ranked_channels = ranked->second;
        }
        if (verdict.has_no_channel()) {
            verdict.passes = false;
            verdict.frequency_mhz = unread;
            verdict.reason = reason_for(verdict);
            return verdict;
        }
        verdict.findings = findings;
        verdict.is_refused_for_breach = options_.strict && verdict.passes && !verdict.breaches().empty();
        verdict.passes = verdict.passes && !verdict.is_refused_for_breach;
        verdict.reason = reason_for(verdict);

        verdict.availability =
            availability_of(session.loaded(), network, row, examined.in_a_fade, verdict, options_.outage_percent);
        std::ranges::move(cautions_for(verdict, scenario, row), std::back_inserter(verdict.findings));
        if (const std::optional<Finding> caution = group_caution(session, row, rows_.first)) {
            verdict.findings.push_back(*caution);
        }
        if (examined.crosses_gap) {
            verdict.findings.push_back(finding("terrain_gap.link").at(scenario.location_of(row)).about({verdict.id}));
        }
        if (!options_.report.empty()) {
            verdict.budget = wanted_budget(scenario, network, row);
            if (link.has_both_ends()) {
                verdict.path = draw_path(network.physics(), network.transmitter(row), network.receiver(row).station);
            }
        }
        return verdict;
    }

    void add_other_channels(Session& session) {
        session.observer().begin("Trying other channels", hops_.size());
        std::optional<ChannelSearch> search;
        for (const NewHop& hop : hops_) {
            const auto verdicts = std::span(result.links).subspan(hop.rows.first - rows_.first, hop.rows.size());
            if (!hop.seeks_channel && !hop.channels.empty() && !std::ranges::all_of(verdicts, &LinkVerdict::passes)) {
                if (!search) {
                    search.emplace(session);
                }
                const std::vector<std::vector<OtherChannel>> passing = search->passing_channels(hop);
                for (std::size_t i = 0; i < verdicts.size(); ++i) {
                    verdicts[i].other_channels = verdicts[i].passes ? std::nullopt : std::optional(passing[i]);
                }
            }
            if (options_.strict && std::ranges::any_of(verdicts, has_lasting_breach)) {
                withdraw_channels(verdicts);
            }
            session.observer().advance(1);
        }
    }

    std::filesystem::path new_links_;
    CheckOptions options_;
    Stopwatch watch_;
    Range rows_;
    std::vector<NewHop> hops_;

    std::vector<int> actual_patterns_;
    std::map<int, std::vector<RankedChannel>> ranked_; ///< By row.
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

bool LinkVerdict::is_obstructed() const {
    return !is_charged_diffraction && std::ranges::count(breaches(), "obstructed_path") > 0;
}

std::size_t CheckResult::refused() const { return std::ranges::count(links, false, &LinkVerdict::passes); }

std::map<std::string, int> CheckResult::breaches(bool are_refused) const {
    std::map<std::string, int> counts;
    for (const LinkVerdict& link : links) {
        for (const std::string& rule : link.passes != are_refused ? link.breaches() : std::vector<std::string>()) {
            ++counts[rule];
        }
    }
    return counts;
}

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
