#include "rikaku/terrain/study_area.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/kernels/grid/terrain_view.hpp"

#include <algorithm>
#include <array>

namespace rikaku {
namespace {

/// The longitude opposite the middle of the widest gap between the stations.
double central_longitude(const std::vector<StudyArea::End>& ends) {
    std::array<bool, 360> taken{};
    for (const StudyArea::End& end : ends) {
        taken[to_int(unwrap_lon(end.place.lon_deg, 180)) % 360] = true;
    }
    int widest = 0;
    int widest_end = 0;
    for (int degree = 0, gap = 0; degree < 720; ++degree) {
        gap = taken[degree % 360] ? 0 : gap + 1;
        if (gap > widest) {
            widest = gap;
            widest_end = degree + 1;
        }
    }
    if (widest < 30) {
        throw InputError("the stations circle the globe; split them into studies of at most 330 degrees of longitude");
    }
    return unwrap_lon(widest_end - widest / 2.0 + 180, 0);
}

Range tiles_between(double low, double high, int cells) {
    const auto tile = [&](double cell) { return to_int(clamp(cell, 0.0, cells - 1.0)) >> tile_shift; };
    return {tile(low - 1), tile(high + 1) + 1};
}

Range tile_columns(const GridFrame& frame, const Bounds& bounds) {
    return tiles_between(frame.column_of(bounds.west), frame.column_of(bounds.east), frame.columns);
}

Range tile_rows(const GridFrame& frame, const Bounds& bounds) {
    return tiles_between(frame.row_of(bounds.north), frame.row_of(bounds.south), frame.rows);
}

Range overlap(Range a, Range b) { return {max(a.first, b.first), min(a.last, b.last)}; }

} // namespace

StudyArea::StudyArea(std::vector<End> ends)
    : ends_(std::move(ends)), bounds_(Bounds::empty()), centre_lon_deg_(central_longitude(ends_)) {
    double longest_km = 0;
    for (End& end : ends_) {
        end.place.lon_deg = unwrap_lon(end.place.lon_deg, centre_lon_deg_);
        bounds_.include(end.place);
        longest_km = max(longest_km, end.longest_path_km);
    }
    of_ends_ = bounds_;
    // A geodesic between two places on a parallel bows towards the pole.
    const auto vertex_deg = [&](double lat_deg) {
        const double lat = lat_deg * radians_per_degree;
        const double half_turn = min(std::asin(min(0.99, longest_km / (2 * earth_radius_km * std::cos(lat)))),
                                     (bounds_.east - bounds_.west) / 2 * radians_per_degree);
        return std::atan(std::tan(lat) / std::cos(1.01 * half_turn)) / radians_per_degree;
    };
    bounds_.north = max(bounds_.north, vertex_deg(bounds_.north));
    bounds_.south = min(bounds_.south, vertex_deg(bounds_.south));
}

bool StudyArea::holds(const GridFrame& frame, std::vector<End> more) const {
    for (End& end : more) {
        end.place.lon_deg = unwrap_lon(end.place.lon_deg, centre_lon_deg_);
        if (!of_ends_.holds(end.place)) {
            return false;
        }
    }
    return std::ranges::equal(tiles_near(more, frame, 0), tiles_within(frame, 0), std::less_equal());
}

std::vector<std::uint8_t> StudyArea::tiles_within(const GridFrame& frame, double margin_km) const {
    return tiles_near(ends_, frame, margin_km);
}

std::vector<std::uint8_t> StudyArea::tiles_near(const std::vector<End>& ends, const GridFrame& frame,
                                                double margin_km) const {
    const std::size_t across = frame.columns >> tile_shift;
    const std::size_t tiles = across * (frame.rows >> tile_shift);
    // Every point of a path is within half its length of one end.
    std::vector<float> reach_km(tiles, -1);
    for (const End& end : ends) {
        float& reach = reach_km[locate(frame, end.place).tile];
        reach = max(reach, float(end.longest_path_km / 2 + margin_km));
    }
    const Range all_columns = tile_columns(frame, bounds_.widened(margin_km));
    const Range all_rows = tile_rows(frame, bounds_.widened(margin_km));
    std::vector<std::uint8_t> needed(tiles);
    for (std::size_t tile = 0; tile < tiles; ++tile) {
        if (reach_km[tile] < 0) {
            continue;
        }
        const int west = static_cast<int>(tile % across) * tile_size;
        const int north = static_cast<int>(tile / across) * tile_size;
        const LatLon first = frame.place_of(west, north);
        const LatLon last = frame.place_of(west + tile_size, north + tile_size);
        const Bounds reach = Bounds{last.lat_deg, first.lon_deg, first.lat_deg, last.lon_deg}.widened(reach_km[tile]);
        const Range columns = overlap(all_columns, tile_columns(frame, reach));
        const Range rows = overlap(all_rows, tile_rows(frame, reach));
        for (int row = rows.first; row < rows.last; ++row) {
            std::fill_n(&needed[row * across + columns.first], columns.size(), 1);
        }
    }
    return needed;
}

std::vector<std::uint8_t> StudyArea::pictured_tiles(const GridFrame& frame) const {
    const std::size_t across = frame.columns >> tile_shift;
    const Bounds box = picture_bounds(bounds_);
    const Range columns = tile_columns(frame, box);
    const Range rows = tile_rows(frame, box);
    std::vector<std::uint8_t> shown(across * (frame.rows >> tile_shift));
    for (int row = rows.first; row < rows.last; ++row) {
        std::fill_n(&shown[row * across + columns.first], columns.size(), 1);
    }
    return shown;
}

} // namespace rikaku
