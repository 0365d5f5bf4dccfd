#include "rikaku/host/runtime/left_out.hpp"

#include "rikaku/kernels/pairs/peer_stations.hpp"
#include "rikaku/scenarios/text/ranges.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <fmt/format.h>

#include <numeric>
#include <set>

namespace rikaku {
namespace {

/// The receivers that are tried, times the transmitters. It keeps the search to a few hundredths of a run.
constexpr double most_tried_pairs = 2.5e7;
/// A pair could matter if its margin against the single-entry limit is under this.
constexpr double near_limit_db = 6;
constexpr double least_searched_km = 400;

/// The pairs that one setting cuts off.
struct CutOff {
    std::set<int> victims;
    PairRecord worst;
    double worst_margin_db = infinity;
};

/// All protected stations, and evenly spaced links.
std::vector<int> rows_to_try(const NetworkSpec& spec, Range transmitters, Range receivers) {
    const int step = to_int(std::ceil(double(transmitters.size()) * receivers.size() / most_tried_pairs));
    std::vector<int> rows;
    for (int row = receivers.first; row < receivers.last; ++row) {
        if ((row - receivers.first) % step == 0 || row >= std::ssize(spec.links)) {
            rows.push_back(row);
        }
    }
    return rows;
}

/// The pairs near their limit within a wider scope. They are few, so the host evaluates them on any back end.
std::vector<PairRecord> pairs_near_limit(const Session& session, Range transmitters, const std::vector<int>& rows,
                                         double searched_km) {
    const NetworkSpec& spec = session.scenario().network;
    const Network& network = session.network();
    PairSettings wider = spec.pairs;
    wider.max_offset_mhz.reset();
    Channels channels =
        spec.pairs.max_offset_mhz ? Channels(spec, wider, emissions_of(spec, {}), Role::receiver) : network.channels();
    const auto tuned = [&](auto item) {
        item.station.channel = channels.channel_of(spec.emission_of(item.station.row));
        return item;
    };
    // A few new links meet few of the existing stations, so the others need not be arranged for the engine at all.
    constexpr int few = 32;
    const double least_km = spec.pairs.max_offset_mhz ? 0 : 0.99 * spec.pairs.max_distance_km;
    const auto may_pair = [&](int interferer, int victim) {
        const Station& tx = network.transmitter(interferer).station;
        const Station& rx = network.receiver(victim).station;
        const Vector3<double> gap = tx.site.position_km - rx.site.position_km;
        return dot(gap, gap) >= square(least_km) && dot(gap, gap) <= square(searched_km) &&
               (spec.pairs.max_offset_mhz || network.channels().table().in_scope(rx.channel, tx.channel));
    };
    std::vector<int> senders(transmitters.size());
    std::iota(senders.begin(), senders.end(), transmitters.first);
    std::vector<Receiver> anchors;
    for (const int row : rows) {
        if (transmitters.size() > few ||
            std::ranges::any_of(senders, [&](int sender) { return may_pair(sender, row); })) {
            anchors.push_back(tuned(network.receiver(row)));
        }
    }
    std::vector<Transmitter> peers;
    for (const int sender : senders) {
        if (rows.size() > few || std::ranges::any_of(rows, [&](int row) { return may_pair(sender, row); })) {
            peers.push_back(tuned(network.transmitter(sender)));
            peers.back().carrier = channels.carrier_of(spec.emission_of(sender));
        }
    }
    if (anchors.empty() || peers.empty()) {
        return {};
    }
    Physics physics = network.physics();
    physics.max_distance_km = searched_km;
    const PeerStations stations(physics, std::move(channels), std::move(peers));
    const NearCubes near = stations.near(anchors);
    const EngineOptions options{{.margin_cap_db = near_limit_db, .aim = Aim::list}};
    return open_backend("cpu").engine->open(stations.view(), options)({{}, span_of(anchors), near.view()}).pairs;
}

std::vector<Finding> scope_warnings(const Session& session, Range transmitters, Range receivers) {
    const Scenario& scenario = session.scenario();
    const NetworkSpec& spec = scenario.network;
    const double scope_km = spec.pairs.max_distance_km;
    const double searched_km = min(max(2 * scope_km, least_searched_km), allowed::path_length.greatest);
    const std::vector<int> rows = rows_to_try(spec, transmitters, receivers);
    std::map<std::string, CutOff> by_setting;
    for (const PairRecord& pair : pairs_near_limit(session, transmitters, rows, searched_km)) {
        const Receiver& rx = session.network().receiver(pair.victim);
        const bool is_too_far = pair.budget.distance_km > scope_km + 1e-3;
        const int channel = session.network().transmitter(pair.interferer).station.channel;
        if (is_summed(pair.kind) &&
            (is_too_far || !session.network().channels().table().in_scope(rx.station.channel, channel))) {
            CutOff& cut =
                by_setting[is_too_far ? fmt::format("max_distance_km = {:g}", scope_km)
                                      : fmt::format("max_offset_mhz = {:g}", spec.pairs.max_offset_mhz.value_or(0))];
            cut.victims.insert(pair.victim);
            if (const double margin_db = rx.limits.single_dbm - pair.single_db; margin_db < cut.worst_margin_db) {
                cut.worst = pair;
                cut.worst_margin_db = margin_db;
            }
        }
    }
    std::vector<Finding> warnings;
    warnings.reserve(by_setting.size());
    for (const auto& [setting, cut] : by_setting) {
        warnings.push_back(finding("left_out_by_scope", setting, cut.victims.size(), rows.size(),
                                   in_quotes(scenario.receiver_id(cut.worst.interferer)),
                                   in_quotes(scenario.receiver_id(cut.worst.victim)), cut.worst.budget.distance_km,
                                   cut.worst_margin_db));
    }
    return warnings;
}

} // namespace

void warn_of_scope(Session& session, Range transmitters, Range receivers) {
    if (transmitters.size() > 0 && receivers.size() > 0) {
        session.search_aside([=, &session] { return scope_warnings(session, transmitters, receivers); });
    }
}

} // namespace rikaku
