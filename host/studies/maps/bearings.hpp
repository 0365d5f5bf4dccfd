#pragma once

#include "rikaku/kernels/geodesy/geodesic.hpp"
#include "rikaku/kernels/grid/grid_frame.hpp"
#include "rikaku/results/map_result.hpp"

#include <array>

namespace rikaku {

/// Finds the farthest failing cell on each degree of bearing from a station.
class BearingRose {
public:
    /// A cell counts for its own degree, and for any other whose line passes through it.
    void add(const Geodesic& from_station, GridFrame::CellSize cell, bool fails) {
        const Bearing& bearing = from_station.from_start;
        const double azimuth_deg = std::atan2(bearing.east, bearing.north) / radians_per_degree;
        const double across_km = abs(bearing.east) * cell.height_km + abs(bearing.north) * cell.width_km;
        const double spread_deg =
            across_km < radians_per_degree * from_station.distance_km
                ? 0.5
                : max(0.5, std::atan2(across_km / 2, from_station.distance_km) / radians_per_degree);
        for (int degree = to_int(std::ceil(azimuth_deg - spread_deg)); degree <= azimuth_deg + spread_deg; ++degree) {
            Ray& ray = rays_[(degree + 360) % 360];
            ray.mapped_km = max(ray.mapped_km, from_station.distance_km);
            ray.failing_km = max(ray.failing_km, fails ? from_station.distance_km : 0);
        }
        diagonal_km_ = max(diagonal_km_, sqrt(square(cell.width_km) + square(cell.height_km)));
    }

    void write_to(MapSummary& summary) const {
        for (const Ray& ray : rays_) {
            summary.separation_km.push_back(float(ray.failing_km));
            summary.reaches_edge.push_back(ray.failing_km > 0 && ray.failing_km > ray.mapped_km - diagonal_km_ ? 1 : 0);
        }
    }

private:
    struct Ray {
        double failing_km = 0;
        double mapped_km = 0;
    };

    std::array<Ray, 360> rays_;
    double diagonal_km_ = 0;
};

} // namespace rikaku
