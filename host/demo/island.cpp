#include "rikaku/host/demo/island.hpp"

#include "rikaku/kernels/base/random.hpp"

#include <tbb/parallel_for.h>

#include <functional>

namespace rikaku::demo {
namespace {

constexpr LatLon island_centre{32, 152};
constexpr double finest_cells_per_deg = 1200;
constexpr double most_cells_a_side = 4800;

/// Smooth noise from -1 to 1 that changes over one unit.
double value_noise(std::uint64_t seed, double x, double y) {
    const auto at_corner = [&](double column, double row) {
        return Random(seed ^ (static_cast<std::uint64_t>(std::int64_t(column) * 73'856'093 +
                                                         std::int64_t(row) * 19'349'663'000'007)))
            .between(-1, 1);
    };
    const auto eased = [](double t) { return t * t * (3 - 2 * t); };
    const double west = floor(x);
    const double north = floor(y);
    return blend(blend(at_corner(west, north), at_corner(west + 1, north), eased(x - west)),
                 blend(at_corner(west, north + 1), at_corner(west + 1, north + 1), eased(x - west)), eased(y - north));
}

/// Noise at several scales, each turned against the last so that no lattice shows.
template <class Shape>
double layered_noise(std::uint64_t seed, double x, double y, int layers, const Shape& shape) {
    Random seeds(seed);
    double sum = 0;
    double weight = 0.5;
    for (int layer = 0; layer < layers; ++layer, weight /= 2) {
        const double turned_x = 1.6 * x + 1.2 * y + 0.37;
        y = 1.6 * y - 1.2 * x + 0.71;
        x = turned_x;
        sum += weight * shape(value_noise(seeds.bits(), x, y));
    }
    return sum;
}

/// x and y are degrees from the island's centre.
double ground_m(std::uint64_t seed, double x, double y, double side_deg) {
    const double rim = 2 * std::hypot(x, y) / side_deg;
    const double land =
        0.62 - square(rim) +
        0.55 * max(0.0, 1 - square(square(rim))) * layered_noise(seed, 2.5 * x, 2.5 * y, 6, std::identity());
    if (land <= 0) {
        return 0;
    }
    const double ranges = clamp(0.5 + 1.8 * layered_noise(seed + 1, 2 * x, 2 * y, 2, std::identity()), 0.0, 1.0);
    const double ridges = layered_noise(seed + 2, 5 * x, 5 * y, 5, [](double value) { return square(1 - abs(value)); });
    return std::round(1 + 110 * land + 1900 * min(1.0, 2.2 * land) * square(ranges) * square(ridges));
}

} // namespace

Island invent_island(std::uint64_t seed, double side_deg) {
    const double per_deg = min(finest_cells_per_deg, most_cells_a_side / side_deg);
    const int side = static_cast<int>(std::lround(side_deg * per_deg));
    const double half_deg = (side - 1) / per_deg / 2;
    Island island{{{island_centre.lat_deg + half_deg, island_centre.lon_deg - half_deg}, per_deg, per_deg, side, side}};
    island.ground_m.resize(std::size_t(side) * side);
    island.clutter_m.resize(island.ground_m.size());
    tbb::parallel_for(0, side, [&](int row) {
        for (int column = 0; column < side; ++column) {
            const double x = column / per_deg - half_deg;
            const double y = row / per_deg - half_deg;
            const double height_m = ground_m(seed, x, y, side_deg);
            const bool wooded = height_m > 60 && height_m < 1200 && value_noise(seed + 3, 40 * x, 40 * y) > -0.2;
            island.ground_m[std::size_t(row) * side + column] = float(height_m);
            island.clutter_m[std::size_t(row) * side + column] = wooded ? 12 : 0;
        }
    });
    return island;
}

} // namespace rikaku::demo
