#include "rikaku/host/studies/check/examiner.hpp"

#include "rikaku/host/runtime/assess.hpp"

#include <map>

namespace rikaku {
namespace {

EngineOptions listing_only(EngineOptions options) {
    options.rules.aim = Aim::list;
    return options;
}

void sort_worst_first(std::vector<PairRecord>& pairs) {
    std::ranges::sort(pairs, {},
                      [](const PairRecord& pair) { return std::tuple(-pair.single_db, pair.victim, pair.interferer); });
}

void note_caused(RankedChannel& outcome, double margin_db, int criterion) {
    outcome.criterion = margin_db < outcome.margin_db() ? criterion : outcome.criterion;
    outcome.caused_margin_db = min(outcome.caused_margin_db, margin_db);
}

} // namespace

Examiner::Examiner(const Scenario& scenario, const Network& network, std::vector<int> judged_patterns,
                   const std::vector<Emission>& spare, const Engine& engine, EngineOptions options)
    : scenario_(&scenario), network_(&network),
      new_rows_{scenario.first_new_link, static_cast<int>(scenario.link_labels.size())},
      judged_patterns_(std::move(judged_patterns)),
      // The same emissions get the same numbers as in the network.
      existing_(
          network.physics(),
          Channels(scenario.network, scenario.network.pairs, emissions_of(scenario.network, spare), Role::transmitter),
          existing_receivers()),
      receive_(engine.open(network.view(), options)), send_(engine.open(existing_.view(), listing_only(options))),
      host_(open_backend("cpu")) {}

Receiver Examiner::judged_receiver(int row) const {
    Receiver receiver = network_->receiver(row);
    if (row < new_rows_.first) {
        receiver.station.pattern = judged_patterns_[row];
    }
    return receiver;
}

std::vector<Receiver> Examiner::existing_receivers() const {
    std::vector<Receiver> receivers;
    receivers.reserve(scenario_->network.receiver_count());
    for (int row = 0; row < scenario_->network.receiver_count(); ++row) {
        if (row < new_rows_.first || row >= new_rows_.last) {
            receivers.push_back(judged_receiver(row));
        }
    }
    return receivers;
}

EngineOutput Examiner::receive(const std::vector<Receiver>& receivers) {
    const NearCubes near = network_->near(receivers);
    EngineOutput output = receive_({{}, span_of(receivers), near.view()});
    for (std::size_t i = 0; i < receivers.size(); ++i) {
        check_finite(output.sums[i], scenario_->receiver_id(receivers[i].station.row));
        pairs_evaluated_ += output.sums[i].evaluated;
    }
    return output;
}

EngineOutput Examiner::send(const std::vector<Transmitter>& transmitters) {
    const NearCubes near = existing_.near(transmitters);
    EngineOutput output = send_({span_of(transmitters), {}, near.view()});
    for (std::size_t i = 0; i < transmitters.size(); ++i) {
        check_finite(output.sums[i], scenario_->receiver_id(transmitters[i].station.row));
        pairs_evaluated_ += output.sums[i].evaluated;
    }
    sort_worst_first(output.pairs);
    return output;
}

std::vector<InterferenceSum> Examiner::sums_from(const std::vector<Transmitter>& transmitters,
                                                 const Receiver& receiver) {
    const NetworkView view = network_->view();
    std::vector<InterferenceSum> sums(view.physics.criterion_count());
    for (const Transmitter& tx : transmitters) {
        if (!view.channels.in_scope(receiver.station.channel, tx.station.channel)) {
            continue;
        }
        const PairPath path = plan_path(view.physics, tx, receiver);
        if (path.kind == PairKind::out_of_scope) {
            continue;
        }
        std::array<EvaluatedPair, most_criteria> passes{};
        for (int k = 0; k < std::ssize(sums); ++k) {
            Physics physics = view.physics;
            physics.propagation.settings.time = physics.criterion(k).time;
            const PathResult found = host_.engine->evaluate(physics, {path}).front();
            passes[k] = evaluated_pair(physics, {tx, receiver}, path, found.shape, found.loss);
        }
        std::array<PairRecord, most_criteria> records;
        make_pair_records(view, {tx, receiver}, passes.data(), 0, records.data());
        for (std::size_t k = 0; k < sums.size(); ++k) {
            sums[k].add(records[k], Role::receiver);
        }
    }
    pairs_evaluated_ += sums.front().evaluated;
    return sums;
}

std::vector<InterferenceSum> Examiner::receive_with(Receiver receiver, const std::vector<Transmitter>& moved,
                                                    Range left_out) {
    const std::vector<InterferenceSum> known = sums_from(moved, receiver);
    receiver.rows_left_out = left_out;
    std::ranges::transform(known, receiver.known_mw.begin(),
                           [](const InterferenceSum& sum) { return float(sum.sum_mw); });
    const EngineOutput output = receive({receiver});
    std::vector<InterferenceSum> sums(known.size());
    std::ranges::transform(output.sums_of(0), known, sums.begin(),
                           [](InterferenceSum sum, const InterferenceSum& more) {
                               sum.sum_mw += more.sum_mw;
                               sum.same_route_mw += more.same_route_mw;
                               sum.other_routes_mw += more.other_routes_mw;
                               sum.worst_single_db = max(sum.worst_single_db, more.worst_single_db);
                               sum.flags |= more.flags;
                               return sum;
                           });
    return sums;
}

AllWaves Examiner::all_waves(const Receiver& receiver, std::span<const InterferenceSum> sums, double wanted_dbm) const {
    const NetworkSpec& spec = scenario_->network;
    const RainRules& rain = spec.systems[spec.emission_of(receiver.station.row).system].rain;
    const InterferenceSum sum = deciding_sum(sums, Aim::sum);
    const Margins margins = margins_of(sum, receiver.limits.aggregate_dbm, Aim::sum);
    const FadeInterference fade = interference_in_a_fade(spec, receiver, sums);
    AllWaves waves{to_db(sum.same_route_mw + sum.other_routes_mw),
                   margins.margin_db,
                   margins.floor_db,
                   receiver.limits.single_dbm - sum.worst_single_db,
                   std::isnan(wanted_dbm)
                       ? std::nullopt
                       : rain_ci_margin_db(rain, {wanted_dbm, fade.same_route_mw, fade.other_routes_mw}),
                   sum.criterion};
    for (std::size_t k = 0; k < spec.criteria.size(); ++k) {
        const Margins own = margins_of(sums[k], receiver.limits.aggregate_dbm, Aim::sum);
        waves.by_criterion.push_back({own.margin_db, own.floor_db});
    }
    return waves;
}

bool Examiner::new_receiver_passes(int row, const AllWaves& waves) const {
    return waves.are_met() || (scenario_->conditions_of(row).one_wave_when_new && waves.single_margin_db >= 0);
}

bool Examiner::one_wave_suffices(const PairRecord& pair) const {
    return pair.single_db <= 0 && scenario_->conditions_of(pair.victim).one_wave_when_existing;
}

void Examiner::add_received(std::vector<LinkVerdict>& verdicts) {
    std::vector<Receiver> receivers;
    for (int row = new_rows_.first; row < new_rows_.last; ++row) {
        receivers.push_back(network_->receiver(row));
    }
    EngineOutput output = receive(receivers);
    fades_.clear();
    for (int i = 0; i < new_rows_.size(); ++i) {
        verdicts[i].received = all_waves(receivers[i], output.sums_of(i), verdicts[i].wanted_dbm);
        fades_.push_back(interference_in_a_fade(scenario_->network, receivers[i], output.sums_of(i)));
        verdicts[i].passes = verdicts[i].received_passes =
            new_receiver_passes(new_rows_.first + i, verdicts[i].received);
        if (receivers[i].station.is_absent) {
            constexpr double none = std::numeric_limits<double>::quiet_NaN();
            verdicts[i].has_receiver = false;
            verdicts[i].wanted_dbm = none;
            verdicts[i].received = {none, none, none, none};
        }
    }
    sort_worst_first(output.pairs);
    for (const PairRecord& pair : output.pairs) {
        LinkVerdict& verdict = verdicts[pair.victim - new_rows_.first];
        const std::string& id = scenario_->receiver_id(pair.interferer);
        if (pair.kind == PairKind::co_sited) {
            verdict.co_sited.push_back(id);
        } else {
            verdict.interferers.push_back({id, pair.budget.distance_km, pair.budget.interference_dbm,
                                           network_->receiver(pair.victim).limits.single_dbm - pair.single_db,
                                           pair.criterion});
        }
    }
}

void Examiner::add_caused(std::vector<LinkVerdict>& verdicts) {
    std::vector<Transmitter> transmitters;
    for (int row = new_rows_.first; row < new_rows_.last; ++row) {
        transmitters.push_back(network_->transmitter(row));
    }
    const std::vector<PairRecord> pairs = send(transmitters).pairs;
    // Each victim is an anchor with its own antenna, and once more if it is judged with another.
    std::vector<Receiver> victims;
    std::map<int, std::pair<std::size_t, std::size_t>> actual_and_judged;
    for (const PairRecord& pair : pairs) {
        if (pair.kind != PairKind::co_sited && !actual_and_judged.contains(pair.victim)) {
            const std::size_t actual = victims.size();
            victims.push_back(network_->receiver(pair.victim));
            if (const Receiver judged = judged_receiver(pair.victim);
                judged.station.pattern != victims.back().station.pattern) {
                victims.push_back(judged);
            }
            actual_and_judged[pair.victim] = {actual, victims.size() - 1};
        }
    }
    const EngineOutput received = receive(victims);
    for (const PairRecord& pair : pairs) {
        LinkVerdict& verdict = verdicts[pair.interferer - new_rows_.first];
        const std::string& id = scenario_->receiver_id(pair.victim);
        if (pair.kind == PairKind::co_sited) {
            verdict.co_sited.push_back(id);
            continue;
        }
        const auto [actual, judged] = actual_and_judged.at(pair.victim);
        const double wanted_dbm = network_->wanted(pair.victim).level_dbm;
        CausedInterference caused{
            {id, pair.budget.distance_km, pair.budget.interference_dbm, -pair.single_db, pair.criterion},
            all_waves(victims[judged], received.sums_of(judged), wanted_dbm),
            all_waves(victims[actual], received.sums_of(actual), wanted_dbm),
            judged != actual};
        caused.passes = one_wave_suffices(pair) || caused.judged.are_met();
        verdict.passes = verdict.passes && caused.passes;
        verdict.caused.push_back(std::move(caused));
    }
}

std::vector<LinkVerdict> Examiner::examine() {
    std::vector<LinkVerdict> verdicts;
    for (int row = new_rows_.first; row < new_rows_.last; ++row) {
        const LinkLabel& label = scenario_->link_labels[row];
        verdicts.push_back({.id = label.id,
                            .hop = label.hop,
                            .line = label.line,
                            .frequency_mhz = scenario_->network.emission_of(row).frequency_mhz,
                            .wanted_dbm = network_->wanted(row).level_dbm});
    }
    add_received(verdicts);
    add_caused(verdicts);
    for (LinkVerdict& verdict : verdicts) {
        std::ranges::sort(verdict.co_sited);
        verdict.co_sited.erase(std::ranges::unique(verdict.co_sited).begin(), verdict.co_sited.end());
    }
    return verdicts;
}

RankedChannel Examiner::try_links(const std::vector<PlacedLink>& links, const Company& company, bool needs_margins) {
    const double cap_db = scenario_->network.pairs.margin_cap_db;
    std::vector<Transmitter> own(links.size());
    std::ranges::transform(links, own.begin(), &PlacedLink::tx);
    std::vector<Transmitter> moved = company.standing;
    moved.insert(moved.end(), own.begin(), own.end());
    RankedChannel outcome{.received_margin_db = cap_db, .caused_margin_db = cap_db, .passes = true};
    for (const PlacedLink& link : links) {
        const std::vector<InterferenceSum> sums = receive_with(link.rx, moved, company.left_out);
        const AllWaves waves = all_waves(link.rx, sums, link.wanted.level_dbm);
        outcome.criterion = waves.margin_db < outcome.received_margin_db ? waves.criterion : outcome.criterion;
        outcome.received_margin_db = min(outcome.received_margin_db, waves.margin_db);
        outcome.received_floor_db = min(outcome.received_floor_db, waves.margin_floor_db);
        outcome.passes = outcome.passes && new_receiver_passes(link.rx.station.row, waves);
        outcome.co_sited = outcome.co_sited || (sums.front().flags & flag::co_sited_transmitter) != 0;
        if (!outcome.passes && !needs_margins) {
            return outcome;
        }
    }
    try_on_existing(own, moved, company.left_out, outcome);
    try_on_new(own, moved, company, outcome);
    return outcome;
}

void Examiner::try_on_existing(const std::vector<Transmitter>& own, const std::vector<Transmitter>& moved,
                               Range left_out, RankedChannel& outcome) {
    for (const PairRecord& pair : send(own).pairs) {
        if (pair.kind == PairKind::co_sited) {
            outcome.co_sited = true;
            continue;
        }
        note_caused(outcome, -pair.single_db, pair.criterion);
        if (outcome.passes && !one_wave_suffices(pair)) {
            const Receiver victim = judged_receiver(pair.victim);
            outcome.passes =
                all_waves(victim, receive_with(victim, moved, left_out), network_->wanted(pair.victim).level_dbm)
                    .are_met();
        }
    }
}

void Examiner::try_on_new(const std::vector<Transmitter>& own, const std::vector<Transmitter>& moved,
                          const Company& company, RankedChannel& outcome) {
    for (const PlacedLink& other : company.others) {
        const std::vector<InterferenceSum> sums = sums_from(own, other.rx);
        const auto worst = std::ranges::max_element(sums, {}, &InterferenceSum::worst_single_db);
        const double margin_db = other.rx.limits.single_dbm - worst->worst_single_db;
        outcome.co_sited = outcome.co_sited || (worst->flags & flag::co_sited_transmitter) != 0;
        if (margin_db >= scenario_->network.pairs.margin_cap_db) {
            continue;
        }
        note_caused(outcome, margin_db, static_cast<int>(worst - sums.begin()));
        const auto passes_with = [&](const std::vector<Transmitter>& transmitters) {
            return new_receiver_passes(
                other.rx.station.row,
                all_waves(other.rx, receive_with(other.rx, transmitters, company.left_out), other.wanted.level_dbm));
        };
        // A receiver that fails without this hop is not held against it, if the hop meets the single-entry limit there.
        outcome.passes = outcome.passes && (passes_with(moved) || (margin_db >= 0 && !passes_with(company.standing)));
    }
}

} // namespace rikaku
