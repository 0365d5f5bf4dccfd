#include "rikaku/kernels/pairs/neighbours.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <array>
#include <map>
#include <tbb/parallel_for.h>
#include <tuple>

namespace rikaku {
namespace {

/// Smaller cubes fit the circle in scope better, but cut the stations into shorter ranges.
constexpr int cubes_per_reach = 3;
constexpr int place_levels = 10;
constexpr std::size_t most_channel_starts = std::size_t{1} << 21U;

double cube_side_km(double max_distance_km) { return max(1.0, (max_distance_km + 1e-3) / cubes_per_reach); }

CubeKey cube_of(const Vector3<double>& position, double side_km) {
    return {to_int(floor(position.x / side_km)), to_int(floor(position.y / side_km)),
            to_int(floor(position.z / side_km))};
}

/// The station's place on a Z-order curve through its cube.
int place_in_cube(const Located& station, double side_km) {
    const CubeKey fine = cube_of(station.position_km, side_km / (1 << place_levels));
    int code = 0;
    for (int bit = place_levels - 1; bit >= 0; --bit) {
        for (const int coordinate : fine) {
            code = 2 * code + ((coordinate >> bit) & 1);
        }
    }
    return code;
}

/// Sorts by cube, district, channel and place, and gives each station's cube. A cube has 8^`district_levels` districts.
std::vector<CubeKey> sort_by_cube(std::vector<Located>& stations, double side_km, int district_levels) {
    std::vector<std::tuple<CubeKey, std::array<int, 3>, int>> order(stations.size());
    tbb::parallel_for(std::size_t{0}, stations.size(), [&](std::size_t i) {
        const Located& station = stations[i];
        const int place = place_in_cube(station, side_km);
        order[i] = {cube_of(station.position_km, side_km),
                    {place >> (3 * (place_levels - district_levels)), station.channel, place},
                    static_cast<int>(i)};
    });
    tbb::parallel_sort(order);
    std::vector<Located> sorted(stations.size());
    std::vector<CubeKey> keys(stations.size());
    tbb::parallel_for(std::size_t{0}, stations.size(), [&](std::size_t i) {
        keys[i] = std::get<0>(order[i]);
        sorted[i] = stations[std::get<int>(order[i])];
    });
    stations = std::move(sorted);
    return keys;
}

NeighbourView::Cube enclose(const std::vector<Located>& stations, Range range, double max_distance_km) {
    Vector3<double> centre{0, 0, 0};
    for (int i = range.first; i < range.last; ++i) {
        centre = centre + stations[i].position_km * (1.0 / range.size());
    }
    double radius2 = 0;
    for (int i = range.first; i < range.last; ++i) {
        const Vector3<double> gap = stations[i].position_km - centre;
        radius2 = max(radius2, dot(gap, gap));
    }
    constexpr int rounding_m = 6; // More than cutting the two positions and the reach to whole metres can lose.
    return {whole_metres(centre), to_int(1000 * (sqrt(radius2) + max_distance_km)) + rounding_m, range};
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

Neighbours::Neighbours(std::vector<Located>& stations, double max_distance_km)
    : side_km_(cube_side_km(max_distance_km)), channels_(stations.size()) {
    const std::vector<CubeKey> keys = sort_by_cube(stations, side_km_, 0);
    const int count = static_cast<int>(stations.size());
    for (int first = 0; first < count;) {
        const int last = partition_point({first, count}, [&](int i) { return keys[i] == keys[first]; });
        occupied_.push_back(keys[first]);
        cubes_.push_back(enclose(stations, {first, last}, max_distance_km));
        first = last;
    }
    std::ranges::transform(stations, channels_.begin(), &Located::channel);
    const int per_cube = channels_.empty() ? 0 : std::ranges::max(channels_) + 2;
    if (cubes_.size() * per_cube <= most_channel_starts) {
        std::vector<int> starts;
        for (int cube = 0; cube < std::ssize(cubes_); ++cube) {
            for (int channel = 0; channel < per_cube; ++channel) {
                starts.push_back(view().first_from(cube, channel));
            }
        }
        channel_starts_ = std::move(starts);
        starts_per_cube_ = per_cube;
    }
}

void Neighbours::sort_anchors(std::vector<Located>& anchors, double max_distance_km) {
    sort_by_cube(anchors, cube_side_km(max_distance_km), 2);
}

NearCubes Neighbours::near(int anchors, const std::function<Vector3<double>(int)>& position_km) const {
    NearCubes found;
    found.of_anchor.reserve(anchors);
    std::map<CubeKey, Range> known;
    auto entry = known.end();
    for (int anchor = 0; anchor < anchors; ++anchor) {
        // Most anchors are in the cube of the one before.
        if (const CubeKey home = cube_of(position_km(anchor), side_km_); entry == known.end() || entry->first != home) {
            bool is_new = false;
            std::tie(entry, is_new) = known.try_emplace(home);
            if (is_new) {
                const int first = static_cast<int>(found.cubes.size());
                append_near_cubes(occupied_, home, found.cubes);
                entry->second = {first, static_cast<int>(found.cubes.size())};
            }
        }
        found.of_anchor.push_back(entry->second);
    }
    return found;
}

} // namespace rikaku
