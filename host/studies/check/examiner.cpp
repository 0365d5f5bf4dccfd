#include "rikaku/host/studies/check/examiner.hpp"

#include "rikaku/host/runtime/margins.hpp"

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

InterferenceSum Examiner::receive_with(Receiver receiver, const std::vector<Transmitter>& moved) {
    const NetworkView view = network_->view();
    InterferenceSum known;
    for (const Transmitter& tx : moved) {
        if (view.channels.in_scope(receiver.station.channel, tx.station.channel)) {
            const PairPath path = plan_path(view.physics, tx, receiver);
            const PathResult found = host_.engine->evaluate(view.physics, {path}).front();
            known.add(pair_record(view, {tx, receiver},
                                  evaluated_pair(view.physics, {tx, receiver}, path, found.shape, found.loss), 0),
                      Role::receiver);
        }
    }
    pairs_evaluated_ += known.evaluated;
    receiver.rows_left_out = {moved.front().station.row, moved.back().station.row + 1};
    receiver.known_mw = known.sum_mw;
    InterferenceSum sum = receive({receiver}).sums.front();
    sum.sum_mw += known.sum_mw;
    sum.same_route_mw += known.same_route_mw;
    sum.other_routes_mw += known.other_routes_mw;
    sum.worst_single_db = max(sum.worst_single_db, known.worst_single_db);
    sum.flags |= known.flags;
    return sum;
}

AllWaves Examiner::all_waves(const Receiver& receiver, const InterferenceSum& sum, double wanted_dbm) const {
    const NetworkSpec& spec = scenario_->network;
    const RainRules& rain = spec.systems[spec.emission_of(receiver.station.row).system].rain;
    const Margins margins = margins_of(sum, receiver.limits.aggregate_dbm, Aim::sum);
    return {to_db(sum.same_route_mw + sum.other_routes_mw), margins.margin_db, margins.floor_db,
            receiver.limits.single_dbm - sum.worst_single_db,
            std::isnan(wanted_dbm) ? std::nullopt
                                   : rain_ci_margin_db(rain, {wanted_dbm, sum.same_route_mw, sum.other_routes_mw})};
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
    for (int i = 0; i < new_rows_.size(); ++i) {
        verdicts[i].received = all_waves(receivers[i], output.sums[i], verdicts[i].wanted_dbm);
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
                                           network_->receiver(pair.victim).limits.single_dbm - pair.single_db});
        }
    }
}

void Examiner::add_caused(std::vector<LinkVerdict>& verdicts) {
    std::vector<Transmitter> transmitters;
    for (int row = new_rows_.first; row < new_rows_.last; ++row) {
        transmitters.push_back(network_->transmitter(row));
    }
    const std::vector<PairRecord> pairs = send(transmitters).pairs;
    // Each victim is a anchor with its own antenna, and once more if it is judged with another.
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
    const std::vector<InterferenceSum> sums = receive(victims).sums;
    for (const PairRecord& pair : pairs) {
        LinkVerdict& verdict = verdicts[pair.interferer - new_rows_.first];
        const std::string& id = scenario_->receiver_id(pair.victim);
        if (pair.kind == PairKind::co_sited) {
            verdict.co_sited.push_back(id);
            continue;
        }
        const auto [actual, judged] = actual_and_judged.at(pair.victim);
        const double wanted_dbm = network_->wanted(pair.victim).level_dbm;
        CausedInterference caused{{id, pair.budget.distance_km, pair.budget.interference_dbm, -pair.single_db},
                                  all_waves(victims[judged], sums[judged], wanted_dbm),
                                  all_waves(victims[actual], sums[actual], wanted_dbm),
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

std::optional<OtherChannel> Examiner::try_channel(Range rows, const std::vector<double>& frequencies_mhz) {
    std::vector<PlacedLink> links;
    std::vector<Transmitter> moved;
    for (int row = rows.first; row < rows.last; ++row) {
        LinkSpec link = scenario_->network.links[row];
        if (const double frequency_mhz = frequencies_mhz[row - rows.first];
            frequency_mhz != link.emission.frequency_mhz) {
            link.emission.frequency_mhz = frequency_mhz;
            link.ties.twins = -link.ties.twins; // A twin in another hop stays behind, and is no twin any more.
        }
        moved.push_back(links.emplace_back(network_->placed(scenario_->network, link, row)).tx);
    }
    OtherChannel channel{frequencies_mhz.front()};
    for (const PlacedLink& link : links) {
        const InterferenceSum sum = receive_with(link.rx, moved);
        if (!new_receiver_passes(link.rx.station.row, all_waves(link.rx, sum, link.wanted.level_dbm))) {
            return std::nullopt;
        }
        channel.co_sited = channel.co_sited || (sum.flags & flag::co_sited_transmitter) != 0;
    }
    for (const PairRecord& pair : send(moved).pairs) {
        if (pair.kind == PairKind::co_sited) {
            channel.co_sited = true;
        } else if (!one_wave_suffices(pair)) {
            const Receiver victim = judged_receiver(pair.victim);
            if (!all_waves(victim, receive_with(victim, moved), network_->wanted(pair.victim).level_dbm).are_met()) {
                return std::nullopt;
            }
        }
    }
    return channel;
}

} // namespace rikaku
