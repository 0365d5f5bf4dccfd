#include "rikaku/kernels/pairs/neighbours.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <array>
#include <tuple>

namespace rikaku {
namespace {

using CubeKey = std::array<int, 3>;

/// Smaller cubes fit the circle in scope better, but cut the transmitters into shorter ranges.
constexpr int cubes_per_reach = 3;
constexpr int place_levels = 10;

CubeKey cube_of(const Station& station, double side_km) {
    const Vector3<double>& position = station.site.position_km;
    return {to_int(floor(position.x / side_km)), to_int(floor(position.y / side_km)),
            to_int(floor(position.z / side_km))};
}

/// The station's place on a Z-order curve through its cube.
int place_in_cube(const Station& station, double side_km) {
    const CubeKey fine = cube_of(station, side_km / (1 << place_levels));
    int code = 0;
    for (int bit = place_levels - 1; bit >= 0; --bit) {
        for (const int coordinate : fine) {
            code = 2 * code + ((coordinate >> bit) & 1);
        }
    }
    return code;
}

/// Sorts by cube, district, channel and place, and gives each station's cube. A cube has 8^`district_levels` districts.
template <class T>
std::vector<CubeKey> sort_by_cube(std::vector<T>& stations, double side_km, int district_levels) {
    std::vector<std::tuple<CubeKey, std::array<int, 3>, int>> order;
    order.reserve(stations.size());
    for (const T& item : stations) {
        const int place = place_in_cube(item.station, side_km);
        order.emplace_back(cube_of(item.station, side_km),
                           std::array{place >> (3 * (place_levels - district_levels)), item.station.channel, place},
                           static_cast<int>(order.size()));
    }
    tbb::parallel_sort(order);
    std::vector<T> sorted;
    std::vector<CubeKey> keys;
    sorted.reserve(stations.size());
    keys.reserve(stations.size());
    for (const auto& [key, rank, index] : order) {
        sorted.push_back(stations[index]);
        keys.push_back(key);
    }
    stations = std::move(sorted);
    return keys;
}

NeighbourView::Cube enclose(const std::vector<Transmitter>& transmitters, Range range, double max_distance_km) {
    Vector3<double> centre{0, 0, 0};
    for (int i = range.first; i < range.last; ++i) {
        centre = centre + transmitters[i].station.site.position_km * (1.0 / range.size());
    }
    double radius2 = 0;
    for (int i = range.first; i < range.last; ++i) {
        const Vector3<double> gap = transmitters[i].station.site.position_km - centre;
        radius2 = max(radius2, dot(gap, gap));
    }
    return {centre, sqrt(radius2) + max_distance_km + 1e-3, range};
}

void append_near_cubes(const std::vector<CubeKey>& occupied, const CubeKey& home, std::vector<int>& near) {
    for (int x = home[0] - cubes_per_reach; x <= home[0] + cubes_per_reach; ++x) {
        for (int y = home[1] - cubes_per_reach; y <= home[1] + cubes_per_reach; ++y) {
            const CubeKey last{x, y, home[2] + cubes_per_reach};
            for (auto cube = std::ranges::lower_bound(occupied, CubeKey{x, y, home[2] - cubes_per_reach});
                 cube != occupied.end() && *cube <= last; ++cube) {
                near.push_back(static_cast<int>(cube - occupied.begin()));
            }
        }
    }
}

} // namespace

Neighbours::Neighbours(std::vector<Transmitter>& transmitters, std::vector<Receiver>& receivers,
                       double max_distance_km) {
    const double side_km = max(1.0, (max_distance_km + 1e-3) / cubes_per_reach);
    const std::vector<CubeKey> tx_keys = sort_by_cube(transmitters, side_km, 0);
    const std::vector<CubeKey> rx_keys = sort_by_cube(receivers, side_km, 2);

    std::vector<CubeKey> occupied;
    const int count = static_cast<int>(transmitters.size());
    for (int first = 0; first < count;) {
        const int last = partition_point({first, count}, [&](int i) { return tx_keys[i] == tx_keys[first]; });
        occupied.push_back(tx_keys[first]);
        cubes_.push_back(enclose(transmitters, {first, last}, max_distance_km));
        first = last;
    }
    channels_.reserve(transmitters.size());
    for (const Transmitter& transmitter : transmitters) {
        channels_.push_back(transmitter.station.channel);
    }

    Range near;
    for (std::size_t i = 0; i < receivers.size(); ++i) {
        if (i == 0 || rx_keys[i] != rx_keys[i - 1]) {
            append_near_cubes(occupied, rx_keys[i], near_cubes_);
            near = {near.last, static_cast<int>(near_cubes_.size())};
        }
        near_cubes_of_receiver_.push_back(near);
    }
}

} // namespace rikaku
