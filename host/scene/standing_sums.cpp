#include "rikaku/host/scene/standing_sums.hpp"

#include "rikaku/kernels/pairs/terrain_bound.hpp"

namespace rikaku {

StandingSums::Replaced StandingSums::follow(Session& session, const std::vector<int>& changed) {
    const Network& network = session.network();
    rows_.resize(max<std::size_t>(rows_.size(), network.row_count()));
    victims_.resize(rows_.size());
    // So many transmitters reach nearly every receiver, and it costs more to find the exceptions.
    const bool are_many = changed.size() > 32 + rows_.size() / 200 || changed.size() >= rows_.size();
    std::vector<bool> is_stale(rows_.size(), are_many);
    std::map<int, double> more_mw;
    for (const int row : are_many ? std::vector<int>() : changed) {
        is_stale[row] = true;
        std::ranges::for_each(victims_[row], [&](int victim) { is_stale[victim] = true; });
    }
    for (const int row : are_many ? std::vector<int>() : changed) {
        if (row < network.row_count() && network.has(Role::transmitter, row)) {
            screen(session, row, is_stale, more_mw);
        }
    }
    std::vector<int> stale;
    const auto take = [&](int row) {
        if (is_stale[row]) {
            stale.push_back(row);
        }
    };
    // Rows that follow each other by place read the same terrain. Those that were added since have no place in that
    // order.
    const std::span<const int> by_place = are_many ? std::span(network.rows_by_place()) : std::span<const int>();
    std::ranges::for_each(by_place, take);
    std::ranges::for_each(rows_in({static_cast<int>(by_place.size()), static_cast<int>(rows_.size())}), take);
    Replaced replaced{evaluate(session, stale)};
    restore(replaced);
    for (const auto& [row, mw] : more_mw) {
        for (int k = 0; !is_stale[row] && k < std::ssize(rows_[row].sums); ++k) {
            replaced.skipped_mw.emplace_back(row, k, rows_[row].sums[k].skipped_mw);
            rows_[row].sums[k].skipped_mw += mw;
        }
    }
    return replaced;
}

void StandingSums::restore(Replaced& replaced) {
    for (auto& [row, other] : replaced.rows) {
        std::swap(rows_[row], other);
    }
    for (const auto& [row, k, mw] : replaced.skipped_mw) {
        rows_[row].sums[k].skipped_mw = mw;
    }
}

void StandingSums::screen(Session& session, int sender, std::vector<bool>& is_stale,
                          std::map<int, double>& more_mw) const {
    const Network& network = session.network();
    const NetworkView senders = network.arrangement().view();
    const ScreenView& tables = senders.screen;
    const int peer = network.arrangement().peer_of(sender);
    const ScreenStation& tx = tables.peers[peer];
    const auto consider = [&](int victim) {
        const Receiver& receiver = network.receiver(victim);
        const ScreenStation rx = screen_station(senders.physics, receiver, 0);
        if (rough_bound_mw(tables, rough_end(tables, rx, false), peer,
                           rough_coupling(senders.channels.coupling_between(rx.channel, tx.channel))) == 0) {
            return;
        }
        const Row& row = rows_[victim];
        float bound_mw = beam_bound_mw(tables, senders.channels, rx, tx, geometry_of(tables, rx, tx));
        if (bound_mw > 1e-3 * row.sums.front().skipped_mw) {
            bound_mw = terrain_bound_mw(Models(), tables, senders.physics.environment.terrain.floor, rx, tx, bound_mw);
        }
        const double added_mw = more_mw[victim] += bound_mw;
        const Goal goal(session.engine_options().rules, receiver.limits);
        is_stale[victim] = !(bound_mw < row.weakest_mw) || !std::ranges::all_of(row.sums, [&](InterferenceSum sum) {
            return goal.stops(sum, bound_mw, sum.skipped_mw + added_mw);
        });
    };
    const Arrangement& victims = session.faced_by(Role::transmitter);
    const AnchorList anchor = victims.anchors({&sender, 1});
    const NetworkView view = victims.view(anchor);
    view.for_each_candidate_range(0, view.outline_of(0), [&](Range peers) {
        for (int at = peers.first; at < peers.last; ++at) {
            if (const int victim = view.receivers[at].station.row; !is_stale[victim] && victims.peer_of(victim) == at) {
                consider(victim);
            }
        }
    });
}

std::vector<std::pair<int, StandingSums::Row>> StandingSums::evaluate(Session& session, const std::vector<int>& rows) {
    constexpr std::size_t lot = 1 << 15; // All of a nation's evaluated pairs need not be in memory at once.
    constexpr std::size_t few = 2000;
    const Network& network = session.network();
    SkipRules rules = session.engine_options().rules;
    rules.keeps_all = true;
    std::vector<std::pair<int, Row>> made;
    std::vector<int> live;
    for (const int row : rows) {
        row < network.row_count() ? live.push_back(row) : void(made.emplace_back(row, Row()));
    }
    for (std::size_t first = 0; first < live.size(); first += lot) {
        const std::span<const int> some = std::span(live).subspan(first, min(lot, live.size() - first));
        const RowSums found = session.ask(Role::receiver, some, rules, rows.size() < min(few, rows_.size()));
        auto pair = found.pairs.begin();
        for (std::size_t k = 0; k < some.size(); ++k) {
            const int victim = some[k];
            Row row{session.scenario().receiver_id(victim),
                    assess(session.scenario(), network, victim, found.of(k)).margin_db(),
                    {found.of(k).begin(), found.of(k).end()}};
            const Goal goal(rules, network.receiver(victim).limits);
            for (const auto own = pair; pair != found.pairs.end() && pair->victim == victim; ++pair) {
                row.weakest_mw = pair == own ? pair->bound_mw : min(row.weakest_mw, pair->bound_mw);
                if (std::vector<int>& victims = victims_[pair->interferer];
                    rows_[victim].sums.empty() || std::ranges::count(victims, victim) == 0) {
                    victims.push_back(victim);
                }
                if (goal.lists(*pair)) {
                    row.listed.push_back(*pair);
                }
            }
            made.emplace_back(victim, std::move(row));
        }
    }
    return made;
}

} // namespace rikaku
