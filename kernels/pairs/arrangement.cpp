#include "rikaku/kernels/pairs/arrangement.hpp"

#include "rikaku/kernels/base/room.hpp"

#include <tbb/parallel_for.h>

namespace rikaku {
namespace {

ScreenStation as_peer(const Physics& physics, const Transmitter& tx) { return screen_station(physics, tx); }
ScreenStation as_peer(const Physics& physics, const Receiver& rx) {
    return screen_station(physics, rx, rx.limits.single_dbm);
}

} // namespace

template <class Work>
void Arrangement::with_peers(const Work& work) {
    source_.anchors == Role::receiver ? work(transmitters_, source_.transmitter) : work(receivers_, source_.receiver);
}

template <class T>
void Arrangement::arrange(std::vector<T>& peers, const std::function<T(int)>& station_of) {
    std::vector<Located> order;
    order.reserve(source_.peers.size());
    for (int row = source_.peers.first; row < source_.peers.last; ++row) {
        if (source_.has(peer_role(), row)) {
            order.push_back({.row = row});
        }
    }
    const int count = static_cast<int>(order.size());
    tbb::parallel_for(0, count, [&](int i) {
        const Station station = station_of(order[i].row).station;
        order[i] = {station.site.position_km, station.channel, order[i].row};
    });
    neighbours_ = Neighbours(order, source_.physics.max_distance_km);
    make_room(peers, count).resize(count);
    slot_of_row_.assign(source_.peers.size(), -1);
    screen_ = ScreenTables(source_.physics, source_.anchors, source_.envelopes);
    screen_.set_peers({0, count}, [&](int slot) {
        slot_of_row_[order[slot].row - source_.peers.first] = slot;
        return as_peer(source_.physics, peers[slot] = station_of(order[slot].row));
    });
}

template <class T>
void Arrangement::replace(int row, std::vector<T>& peers, const std::function<T(int)>& station_of) {
    int& slot = slot_of_row_[row - source_.peers.first];
    const auto show = [&](const ScreenStation& station) {
        screen_.set_peers({slot, slot + 1}, [&](int) { return station; });
    };
    const bool exists = row < source_.peers.last && source_.has(peer_role(), row);
    const T now = exists ? station_of(row) : T{};
    const int first_loose = neighbours_.loose().first;
    if (slot >= 0 && slot < first_loose) {
        const Station& was = peers[slot].station;
        const Vector3<double> gap = was.site.position_km - now.station.site.position_km;
        if (!exists || dot(gap, gap) > 0 || was.channel != now.station.channel) {
            // It no longer fits the order. The screen sees its old place far out in space, beyond every scope.
            ScreenStation gone = screen_.view().peers[slot];
            gone.position_km = {1e5F, 0, 0};
            show(gone);
            slot = -1;
        }
    }
    if (exists && slot < 0) {
        slot = static_cast<int>(peers.size());
        peers.emplace_back();
    }
    if (slot >= first_loose) {
        neighbours_.set_loose(slot, exists ? now.station.channel : -1);
    }
    if (exists) {
        show(as_peer(source_.physics, peers[slot] = now));
    }
}

Arrangement::Arrangement(StationSource source) : source_(std::move(source)) {
    source_.physics.carriers = source_.channels->carriers();
    with_peers([&](auto& peers, const auto& station_of) { arrange(peers, station_of); });
}

void Arrangement::update(std::span<const int> rows, int last_peer, const PatternTable& patterns) {
    source_.peers.last = last_peer;
    source_.physics.patterns = patterns;
    // Every anchor looks at each loose station, and a new order costs a look at every station.
    const bool are_many = neighbours_.loose().size() + double(rows.size()) > 128 + sqrt(double(last_peer));
    with_peers([&](auto& peers, const auto& station_of) {
        if (are_many) {
            arrange(peers, station_of);
            return;
        }
        screen_.add_patterns(patterns);
        for (const int row : rows) {
            slot_of_row_.resize(max<std::size_t>(slot_of_row_.size(), row + 1 - source_.peers.first), -1);
            replace(row, peers, station_of);
        }
    });
}

NetworkView Arrangement::view() const {
    return {source_.physics,           source_.anchors,    span_of(transmitters_), span_of(receivers_), {},
            source_.channels->table(), neighbours_.view(), screen_.view()};
}

NetworkView Arrangement::view(const AnchorList& anchors) const {
    NetworkView all = view();
    all.set_anchors(anchors.view());
    return all;
}

AnchorList Arrangement::anchors(std::span<const int> rows) const {
    AnchorList list{.before = {0}};
    list.before.reserve(rows.size() + 1);
    for (const int row : rows) {
        list.before.push_back(list.before.back() + (source_.has(source_.anchors, row) ? 1 : 0));
    }
    const auto fill = [&](auto& stations, const auto& station_of) {
        make_room(stations, list.before.back()).resize(list.before.back());
        tbb::parallel_for(tbb::blocked_range<std::size_t>(0, rows.size(), 256), [&](const auto& some) {
            for (std::size_t i = some.begin(); i < some.end(); ++i) {
                if (list.before[i + 1] > list.before[i]) {
                    stations[list.before[i]] = station_of(rows[i]);
                }
            }
        });
        list.near = neighbours_.near(list.before.back(), [&](int i) { return stations[i].station.site.position_km; });
    };
    source_.anchors == Role::receiver ? fill(list.receivers, source_.receiver)
                                      : fill(list.transmitters, source_.transmitter);
    return list;
}

AnchorList Arrangement::probes(std::size_t channel, const ProbePlaces& places) const {
    const auto& [tx, rx] = source_.probes[channel];
    return {{tx},
            {rx},
            neighbours_.near(int(places.cells.size), [&](int cell) { return places.site_of(cell).position_km; }),
            places};
}

} // namespace rikaku
