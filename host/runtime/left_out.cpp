#include "rikaku/host/runtime/left_out.hpp"

#include "rikaku/host/runtime/assess.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <fmt/ranges.h>

#include <numeric>
#include <set>

namespace rikaku {
namespace {

/// A pair could matter by itself if its margin against the single-entry limit is under this.
constexpr double near_limit_db = 6;
constexpr double one_site_km = 0.1;

/// The pairs that one setting, or the groups, leave out.
struct CutOff {
    std::set<int> victims;
    PairRecord worst;
    double worst_margin_db = infinity;
};

/// Judges some receivers again, with a source that leaves less out. `reason_of` tells why the study leaves a pair out,
/// and gives nothing if it does not.
std::map<std::string, CutOff> judge_again(const Session& session, StationSource source, const std::vector<int>& rows,
                                          const std::function<std::string(const PairRecord&)>& reason_of) {
    const Arrangement stations(std::move(source));
    // A sum is needed only as far as it decides the verdict.
    const SkipRules rules{.tolerance_db = 100, .margin_cap_db = near_limit_db, .keeps_all = true, .may_skip_all = true};
    const RowSums found = sums_of(open_sums(*open_backend("cpu").engine, stations, {rules}), stations, rows);
    std::map<std::string, CutOff> by_reason;
    auto first = found.pairs.begin();
    for (std::size_t k = 0; k < rows.size(); ++k) {
        const auto last =
            std::find_if(first, found.pairs.end(), [&](const PairRecord& pair) { return pair.victim != rows[k]; });
        std::vector<PairRecord> left_out;
        std::copy_if(std::exchange(first, last), last, std::back_inserter(left_out),
                     [&](const PairRecord& pair) { return is_summed(pair.kind) && !reason_of(pair).empty(); });
        const Limits& limits = session.network().receiver(rows[k]).limits;
        const Assessment whole = assess(session.scenario(), session.network(), rows[k], found.of(k));
        const double left_out_mw = std::transform_reduce(left_out.begin(), left_out.end(), 0.0, std::plus(), level_mw);
        const bool flips = whole.fails() && whole.sum().sum_mw - left_out_mw <= from_db(limits.aggregate_dbm);
        for (const PairRecord& pair : left_out) {
            if (const double margin_db = limits.single_dbm - pair.single_db; flips || margin_db < near_limit_db) {
                CutOff& cut = by_reason[reason_of(pair)];
                cut.victims.insert(pair.victim);
                cut.worst = margin_db < cut.worst_margin_db ? pair : cut.worst;
                cut.worst_margin_db = min(cut.worst_margin_db, margin_db);
            }
        }
    }
    return by_reason;
}

/// All receivers, unless that would take as long as the study. Then the protected stations, and evenly spaced links.
std::vector<int> rows_to_try(const Session& session, Range transmitters, Range receivers) {
    constexpr double most_pairs_of_all = 4e8;
    constexpr double most_sampled_pairs = 2.5e7;
    const double pairs = double(transmitters.size()) * receivers.size();
    const int step = pairs <= most_pairs_of_all || session.engine_options().rules.exhaustive
                         ? 1
                         : to_int(std::ceil(pairs / most_sampled_pairs));
    std::vector<int> rows;
    for (const int row : session.network().rows_by_place()) {
        if (row >= receivers.first && row < receivers.last && session.network().has(Role::receiver, row) &&
            (row % step == 0 || row >= std::ssize(session.scenario().network.links))) {
            rows.push_back(row);
        }
    }
    return rows;
}

void find_beyond_scope(const Session& session, const Scope& wide, Range receivers, std::vector<Finding>& findings) {
    const Scenario& scenario = session.scenario();
    const Network& network = session.network();
    std::vector<int> rows = rows_to_try(session, wide.rows, receivers);
    const std::size_t tried = rows.size();
    StationSource source = network.source(scenario.network, wide);
    // A few new links meet few of the other stations, so the rest need not be arranged at all.
    const auto may_pair = [&, channels = source.channels->table()](int sender, int victim) {
        const Station& tx = network.transmitter(sender).station;
        const Station& rx = network.receiver(victim).station;
        const Vector3<double> gap = tx.site.position_km - rx.site.position_km;
        return channels.in_scope(rx.channel, tx.channel) && dot(gap, gap) <= square(wide.physics.max_distance_km);
    };
    constexpr int few = 32;
    if (const std::vector<int> senders = rows_in(wide.rows); senders.size() <= few) {
        std::erase_if(rows, [&](int row) {
            return std::ranges::none_of(senders, [&](int sender) { return may_pair(sender, row); });
        });
    } else if (rows.size() <= few) {
        source.has = [&](Role role, int row) {
            return network.has(role, row) &&
                   (role == Role::receiver || std::ranges::any_of(rows, std::bind_front(may_pair, row)));
        };
    }
    const auto reason_of = [&](const PairRecord& pair) {
        const bool is_too_far = pair.budget.distance_km > scenario.network.pairs.max_distance_km + 1e-3;
        const bool is_near_channel = network.channels().table().in_scope(
            network.receiver(pair.victim).station.channel, network.transmitter(pair.interferer).station.channel);
        return is_too_far || !is_near_channel ? setting_against(scenario.network.pairs, is_too_far) : "";
    };
    for (const auto& [setting, cut] : judge_again(session, std::move(source), rows, reason_of)) {
        findings.push_back(finding("left_out_by_scope", setting, cut.victims.size(), tried,
                                   in_quotes(scenario.receiver_id(cut.worst.interferer)),
                                   in_quotes(scenario.receiver_id(cut.worst.victim)), cut.worst.budget.distance_km,
                                   cut.worst_margin_db)
                               .about(scenario.ids_of({cut.victims.begin(), cut.victims.end()})));
    }
    if (const auto all =
            std::ranges::count_if(rows_in(receivers), [&](int row) { return network.has(Role::receiver, row); });
        std::cmp_less(tried, all)) {
        findings.push_back(finding("scope_partly_searched", grouped(tried), grouped(all)));
    }
}

/// Whether only their group keeps a pair out of the sum.
bool is_hidden_by_group(const Network& network, int sender, int victim) {
    const Station& tx = network.transmitter(sender).station;
    const Station& rx = network.receiver(victim).station;
    const Vector3<double> gap = tx.site.position_km - rx.site.position_km;
    return sender != victim && tx.is_grouped_with(rx) && network.channels().table().in_scope(rx.channel, tx.channel) &&
           dot(gap, gap) <= square(network.physics().max_distance_km);
}

/// Such rows are what groups are for. A diversity receiver shares the one end that it has.
bool share_path(const Network& network, int a, int b) {
    const auto are_near = [](const auto& one, const auto& other) {
        const Vector3<double> gap = one.station.site.position_km - other.station.site.position_km;
        return dot(gap, gap) <= square(one_site_km);
    };
    const bool send = network.has(Role::transmitter, a) && network.has(Role::transmitter, b);
    const bool receive = network.has(Role::receiver, a) && network.has(Role::receiver, b);
    return (send || receive) && (!send || are_near(network.transmitter(a), network.transmitter(b))) &&
           (!receive || are_near(network.receiver(a), network.receiver(b)));
}

void find_within_groups(const Session& session, const Scope& scope, Range receivers, std::vector<Finding>& findings) {
    const Scenario& scenario = session.scenario();
    const Network& network = session.network();
    std::unordered_map<int, std::vector<int>> senders;
    for (int row = scope.rows.first; row < scope.rows.last; ++row) {
        if (const int group = network.transmitter(row).station.ties.group; group != 0) {
            senders[group].push_back(row);
        }
    }
    std::vector<int> rows;
    for (int row = receivers.first; row < receivers.last && !senders.empty(); ++row) {
        if (std::ranges::any_of(senders[network.receiver(row).station.ties.group],
                                [&](int sender) { return is_hidden_by_group(network, sender, row); })) {
            rows.push_back(row);
        }
    }
    if (rows.empty()) {
        return;
    }
    StationSource source = network.source(scenario.network, scope);
    source.adjust([](auto& item) { item.station.ties.group = 0; });
    const auto reason_of = [&](const PairRecord& pair) {
        const char* const key =
            share_path(network, pair.interferer, pair.victim) ? "left_out_by_group.one_path" : "left_out_by_group";
        return is_hidden_by_group(network, pair.interferer, pair.victim) ? key : "";
    };
    for (const auto& [key, cut] : judge_again(session, std::move(source), rows, reason_of)) {
        const std::vector<std::string> ids = scenario.ids_of({cut.victims.begin(), cut.victims.end()});
        findings.push_back(finding(key, some(ids.size(), "part.receiver"),
                                   in_quotes(scenario.receiver_id(cut.worst.interferer)),
                                   in_quotes(scenario.receiver_id(cut.worst.victim)),
                                   in_quotes(scenario.link_labels[cut.worst.victim].group), cut.worst_margin_db)
                               .about(ids));
    }
}

} // namespace

std::optional<Scope> widened(Scope scope, const NetworkSpec& spec, const Bounds& more) {
    constexpr double least_searched_km = 400;
    constexpr double most_km_per_deg = 112;
    Bounds box = more;
    double widest_mhz = 0;
    std::ranges::for_each(spec.systems,
                          [&](const RadioSystem& system) { widest_mhz = max(widest_mhz, system.channel_mhz); });
    for (int row = 0; row < spec.receiver_count(); ++row) {
        box.include(spec.receiver_of(row).place);
        box.include(row < std::ssize(spec.links) ? spec.links[row].tx.place : spec.receiver_of(row).place);
    }
    const double km = scope.pairs.max_distance_km;
    const bool cuts_offsets = scope.pairs.max_offset_mhz.value_or(infinity) < 3 * widest_mhz;
    if (!cuts_offsets && most_km_per_deg * std::hypot(box.north - box.south, box.east - box.west) < km) {
        return std::nullopt;
    }
    scope.pairs.max_offset_mhz = cuts_offsets ? 3 * widest_mhz : scope.pairs.max_offset_mhz;
    scope.physics.max_distance_km = scope.pairs.max_distance_km =
        min(max(2 * km, least_searched_km), allowed::path_length.greatest);
    return scope;
}

std::string setting_against(const PairSettings& pairs, bool is_too_far) {
    return is_too_far ? fmt::format("max_distance_km = {:g}", pairs.max_distance_km)
                      : fmt::format("max_offset_mhz = {:g}", pairs.max_offset_mhz.value_or(0));
}

std::vector<Finding> find_left_out(const Session& session, Range transmitters, Range receivers) {
    std::vector<Finding> findings;
    Scope scope = session.network().whole(session.scenario().network, Role::receiver);
    scope.rows = transmitters;
    if (const std::optional<Scope> wide =
            transmitters.size() > 0 ? widened(scope, session.scenario().network) : std::nullopt) {
        find_beyond_scope(session, *wide, receivers, findings);
    }
    find_within_groups(session, scope, receivers, findings);
    return findings;
}

std::optional<Finding> group_caution(const Session& session, int row, int others_end) {
    const Scenario& scenario = session.scenario();
    std::vector<std::string> ids;
    for (int other = 0; !scenario.link_labels[row].group.empty() && other < others_end; ++other) {
        if (is_hidden_by_group(session.network(), row, other) || is_hidden_by_group(session.network(), other, row)) {
            ids.push_back(scenario.receiver_id(other));
        }
    }
    if (ids.empty()) {
        return std::nullopt;
    }
    const Finding caution = finding("left_out_by_group.link", in_quotes(scenario.link_labels[row].group),
                                    fmt::format("{}", fmt::join(ids, ", ")));
    ids.insert(ids.begin(), scenario.receiver_id(row));
    return caution.at(scenario.location_of(row)).about(ids);
}

std::vector<Finding> findings_on_senders(const Scenario& scenario) {
    std::vector<Finding> findings;
    const bool is_silent =
        std::ranges::all_of(scenario.network.links, [](const LinkSpec& link) { return link.tx.is_absent; });
    // A map's probe may be the only transmitter that the user is after.
    if (is_silent && std::ranges::none_of(scenario.maps, [](const MapRequest& map) {
            return map.spec.probe_role() == Role::transmitter;
        })) {
        findings.push_back(finding("nothing_transmits").at({scenario.file.string()}));
    }
    std::vector<std::string> names(scenario.deployments.size());
    std::ranges::transform(scenario.deployments, names.begin(), &Deployment::name);
    if (!names.empty()) {
        findings.push_back(finding(is_silent ? "deployments_left_out.alone" : "deployments_left_out",
                                   fmt::format("{}", fmt::join(names, ", ")))
                               .at({scenario.file.string()}));
    }
    return findings;
}

} // namespace rikaku
