#include "rikaku/host/studies/check/licensing_rule.hpp"

#include "rikaku/host/runtime/assess.hpp"

#include <ranges>

namespace rikaku {
namespace {

bool is_new(const Scenario& scenario, int row) {
    return row >= scenario.first_new_link && row < std::ssize(scenario.link_labels);
}

void sort_worst_first(std::vector<PairRecord>& pairs) {
    std::ranges::sort(pairs, {},
                      [](const PairRecord& pair) { return std::tuple(-pair.single_db, pair.victim, pair.interferer); });
}

/// The pairs from these rows' transmitters that come near a limit, worst first. Their levels are counted from that
/// limit.
std::vector<PairRecord> pairs_caused_by(Session& session, std::span<const int> rows, bool on_host) {
    SkipRules rules = session.engine_options().rules;
    rules.aim = Aim::list;
    std::vector<PairRecord> pairs = session.ask(Role::transmitter, rows, rules, on_host).pairs;
    sort_worst_first(pairs);
    return pairs;
}

AllWaves all_waves(const Session& session, int row, std::span<const InterferenceSum> sums) {
    const NetworkSpec& spec = session.scenario().network;
    const Network& network = session.network();
    const Assessment found = assess(session.scenario(), network, row, sums);
    AllWaves waves{found.interference_dbm(), found.margin_db(), found.floor_db(), found.single_margin_db(), {},
                   found.sum().criterion};
    if (const double wanted_dbm = network.wanted(row).level_dbm; !std::isnan(wanted_dbm)) {
        const FadeInterference fade = interference_in_a_fade(spec, network.receiver(row), sums);
        waves.rain_ci_margin_db = rain_ci_margin_db(spec.systems[spec.emission_of(row).system].rain,
                                                    {wanted_dbm, fade.same_route_mw, fade.other_routes_mw});
    }
    for (std::size_t k = 0; k < spec.criteria.size() && network.has(Role::receiver, row); ++k) {
        const Assessment own = assess(session.scenario(), network, row, sums.subspan(k, 1));
        waves.by_criterion.push_back({own.margin_db(), own.floor_db()});
    }
    return waves;
}

std::map<int, AllWaves> waves_at(Session& session, const std::vector<int>& rows, bool on_host) {
    const RowSums found =
        rows.empty() ? RowSums{} : session.ask(Role::receiver, rows, session.engine_options().rules, on_host);
    std::map<int, AllWaves> waves;
    for (std::size_t k = 0; k < rows.size(); ++k) {
        waves[rows[k]] = all_waves(session, rows[k], found.of(k));
    }
    return waves;
}

bool new_receiver_passes(const Session& session, int row, const AllWaves& waves) {
    return !session.network().has(Role::receiver, row) || waves.are_met() ||
           (session.scenario().conditions_of(row).one_wave_when_new && waves.single_margin_db >= 0);
}

bool one_wave_suffices(const Scenario& scenario, const PairRecord& pair) {
    return pair.single_db <= 0 && scenario.conditions_of(pair.victim).one_wave_when_existing;
}

Wave wave_of(const std::string& id, const PairRecord& pair, double single_limit_dbm) {
    return {id, pair.budget.distance_km, pair.budget.interference_dbm, single_limit_dbm - pair.single_db,
            pair.criterion};
}

std::vector<Examined> examine_received(Session& session, const std::vector<int>& rows) {
    const Scenario& scenario = session.scenario();
    const Network& network = session.network();
    RowSums found = session.ask(Role::receiver, rows, session.engine_options().rules);
    std::vector<Examined> links;
    for (const int row : rows) {
        const LinkLabel& label = scenario.link_labels[row];
        const std::span<const InterferenceSum> sums = found.of(links.size());
        links.push_back({{.id = label.id,
                          .hop = label.hop,
                          .line = label.line,
                          .frequency_mhz = scenario.network.emission_of(row).frequency_mhz,
                          .wanted_dbm = network.wanted(row).level_dbm,
                          .received = all_waves(session, row, sums),
                          .has_receiver = network.has(Role::receiver, row)},
                         interference_in_a_fade(scenario.network, network.receiver(row), sums),
                         (sums.front().flags & flag::terrain_gap) != 0});
        LinkVerdict& verdict = links.back().verdict;
        verdict.passes = verdict.received_passes = new_receiver_passes(session, row, verdict.received);
    }
    sort_worst_first(found.pairs);
    for (const PairRecord& pair : found.pairs) {
        LinkVerdict& verdict = links[pair.victim - rows.front()].verdict;
        const std::string& id = scenario.receiver_id(pair.interferer);
        pair.kind == PairKind::co_sited
            ? verdict.co_sited.push_back(id)
            : verdict.interferers.push_back(wave_of(id, pair, network.receiver(pair.victim).limits.single_dbm));
    }
    return links;
}

/// The same as `waves_at`, for those of the rows that really have another antenna.
std::map<int, AllWaves> waves_at_actual_antennas(Session& session, const std::vector<int>& rows,
                                                 const std::vector<int>& actual_patterns) {
    RowEdits actual;
    for (const int row : rows) {
        if (row < std::ssize(actual_patterns) &&
            actual_patterns[row] != session.scenario().network.links[row].rx.pattern) {
            actual.rows.emplace_back(RowEdit{row, session.scenario().network.links[row]}).link.rx.pattern =
                actual_patterns[row];
        }
    }
    if (actual.rows.empty()) {
        return {};
    }
    std::map<int, AllWaves> waves = waves_at(session, session.patch(actual), false);
    session.patch(actual);
    return waves;
}

/// Adds the single entries of a hop at other receivers. Gives those whose sums must decide, each with the least margin
/// that the hop leaves there.
std::map<int, double> victims_in_doubt(Session& session, const std::vector<int>& hop, bool spares_new,
                                       RankedChannel& outcome) {
    const Scenario& scenario = session.scenario();
    std::map<int, double> in_doubt;
    for (const PairRecord& pair : pairs_caused_by(session, hop, true)) {
        if (is_new(scenario, pair.victim) && (!spares_new || std::ranges::binary_search(hop, pair.victim))) {
            continue;
        }
        if (pair.kind == PairKind::co_sited) {
            outcome.co_sited = true;
            continue;
        }
        outcome.criterion = -pair.single_db < outcome.margin_db() ? pair.criterion : outcome.criterion;
        outcome.caused_margin_db = min<double>(outcome.caused_margin_db, -pair.single_db);
        if (is_new(scenario, pair.victim) || !one_wave_suffices(scenario, pair)) {
            in_doubt.try_emplace(pair.victim, -pair.single_db);
        }
    }
    return in_doubt;
}

/// Adds what a hop does to other receivers. Gives the new ones among them that fail, though the hop meets the
/// single-entry limit there.
std::vector<int> judge_victims(Session& session, const std::vector<int>& hop, bool spares_new, RankedChannel& outcome) {
    const Scenario& scenario = session.scenario();
    std::map<int, double> in_doubt = victims_in_doubt(session, hop, spares_new, outcome);
    // The worst is asked about alone, since it mostly settles the matter.
    std::vector<int> rows(in_doubt.size());
    std::ranges::copy(in_doubt | std::views::keys, rows.begin());
    std::ranges::stable_sort(rows, {}, [&](int row) { return in_doubt[row]; });
    std::vector<int> failing_new;
    for (std::size_t first = 0; first < rows.size() && outcome.passes; first = first == 0 ? 1 : rows.size()) {
        for (const auto& [row, waves] : waves_at(
                 session, {rows.begin() + std::ptrdiff_t(first), first == 0 ? rows.begin() + 1 : rows.end()}, true)) {
            const bool passes = is_new(scenario, row) ? new_receiver_passes(session, row, waves) : waves.are_met();
            if (!passes && is_new(scenario, row) && in_doubt[row] >= 0) {
                failing_new.push_back(row);
            } else {
                outcome.passes = outcome.passes && passes;
            }
        }
    }
    return failing_new;
}

} // namespace

std::vector<Examined> examine(Session& session, const std::vector<int>& actual_patterns) {
    const Scenario& scenario = session.scenario();
    const std::vector<int> rows = rows_in({scenario.first_new_link, static_cast<int>(scenario.link_labels.size())});
    std::vector<Examined> links = examine_received(session, rows);
    std::vector<PairRecord> pairs = pairs_caused_by(session, rows, false);
    std::erase_if(pairs, [&](const PairRecord& pair) { return is_new(scenario, pair.victim); });
    std::set<int> harmed;
    for (const PairRecord& pair : pairs) {
        pair.kind == PairKind::co_sited
            ? links[pair.interferer - rows.front()].verdict.co_sited.push_back(scenario.receiver_id(pair.victim))
            : void(harmed.insert(pair.victim));
    }
    std::erase_if(pairs, [](const PairRecord& pair) { return pair.kind == PairKind::co_sited; });
    const std::vector<int> victims(harmed.begin(), harmed.end());
    const std::map<int, AllWaves> judged = waves_at(session, victims, false);
    const std::map<int, AllWaves> actual = waves_at_actual_antennas(session, victims, actual_patterns);
    for (const PairRecord& pair : pairs) {
        auto& [verdict, in_a_fade, crosses_gap] = links[pair.interferer - rows.front()];
        const bool has_other_antenna = actual.contains(pair.victim);
        CausedInterference& caused = verdict.caused.emplace_back(
            CausedInterference{wave_of(scenario.receiver_id(pair.victim), pair, 0), judged.at(pair.victim),
                               (has_other_antenna ? actual : judged).at(pair.victim), has_other_antenna});
        caused.passes = one_wave_suffices(scenario, pair) || caused.judged.are_met();
        verdict.passes = verdict.passes && caused.passes;
        crosses_gap = crosses_gap || (pair.budget.flags & flag::terrain_gap) != 0;
    }
    for (Examined& link : links) {
        std::vector<std::string>& ids = link.verdict.co_sited;
        std::ranges::sort(ids);
        ids.erase(std::ranges::unique(ids).begin(), ids.end());
    }
    return links;
}

RankedChannel try_channel(Session& session, RowEdits& offer, bool seeks_channel) {
    const double cap_db = session.engine_options().rules.margin_cap_db;
    RankedChannel outcome{.received_margin_db = cap_db, .caused_margin_db = cap_db, .passes = true};
    const std::vector<int> hop = session.patch(offer);
    const RowSums found = session.ask(Role::receiver, hop, session.engine_options().rules, true);
    for (std::size_t k = 0; k < hop.size(); ++k) {
        const AllWaves waves = all_waves(session, hop[k], found.of(k));
        outcome.criterion = waves.margin_db < outcome.received_margin_db ? waves.criterion : outcome.criterion;
        outcome.received_margin_db = std::fmin(outcome.received_margin_db, waves.margin_db);
        outcome.received_floor_db = std::fmin(outcome.received_floor_db, waves.margin_floor_db);
        outcome.passes = outcome.passes && new_receiver_passes(session, hop[k], waves);
        outcome.co_sited = outcome.co_sited || (found.of(k).front().flags & flag::co_sited_transmitter) != 0;
    }
    const std::vector<int> failing =
        outcome.passes || seeks_channel ? judge_victims(session, hop, seeks_channel, outcome) : std::vector<int>();
    session.patch(offer);
    // A new receiver that fails without this hop too is not held against it.
    for (const auto& [row, waves] : waves_at(session, outcome.passes ? failing : std::vector<int>(), true)) {
        outcome.passes = outcome.passes && !new_receiver_passes(session, row, waves);
    }
    return outcome;
}

} // namespace rikaku
