#pragma once

#include "rikaku/kernels/base/math.hpp"
#include "rikaku/kernels/geodesy/track.hpp"
#include "rikaku/kernels/grid/grid_frame.hpp"

namespace rikaku {

inline constexpr int tile_shift = 6;
inline constexpr int tile_size = 1 << tile_shift;
/// A stored tile repeats its neighbours' first column and row, so no interpolation crosses tiles.
inline constexpr int block_stride = tile_size + 1;
inline constexpr int block_cells = block_stride * block_stride;

/// A cell is a float whose lowest bits say what kind of place it is, so one load gives height and zone.
/// That leaves heights exact if whole, and otherwise within 4 mm below 8 km. Coastal land has neither
/// zone bit.
namespace cell {

inline constexpr int sea = 1;
inline constexpr int inland = 2;
inline constexpr int uncovered = 4; ///< No raster covers it.
inline constexpr int filled = 8;    ///< A void, filled from its neighbours.
inline constexpr int zone_bits = sea | inland;
inline constexpr int gap_bits = uncovered | filled;
inline constexpr int kind_bits = zone_bits | gap_bits;

inline int pack(float height_m, int kind) { return ((bits_of(height_m) + (kind_bits + 1) / 2) & ~kind_bits) | kind; }

template <class Int>
RIKAKU_LANEWISE auto height_m(const Int& packed) {
    return float_of(packed & Int(~kind_bits));
}

} // namespace cell

/// Tiles of packed cells. Tiles that hold one value throughout, such as the sea's, share a block.
struct TileView {
    Span<const int> block_of_tile; ///< Where in `cells` each tile starts.
    Span<const int> cells;
};

struct TerrainView {
    GridFrame frame; ///< Its sides are whole tiles.
    TileView ground;
    TileView cover; ///< Heights above the ground; empty if the study has none.

    RIKAKU_HOST_DEVICE bool has_cover() const { return !cover.cells.empty(); }
};

/// A point of the grid, as the cell centre to its north-west and the way from there to the next ones.
template <class Real>
struct GridPoint {
    IntOf<Real> tile;
    IntOf<Real> cell_in_block;
    Real east;
    Real south;
};

template <class Real>
RIKAKU_LANEWISE GridPoint<Real> locate(const GridFrame& frame, int column_origin, const Real& column_offset,
                                       int row_origin, const Real& row_offset) {
    using Int = IntOf<Real>;
    const Real west = floor(column_offset);
    const Real north = floor(row_offset);
    const Int column = clamp(to_int(west) + Int(column_origin), Int(0), Int(frame.columns - 1));
    const Int row = clamp(to_int(north) + Int(row_origin), Int(0), Int(frame.rows - 1));
    const Int row_in_tile = row & Int(tile_size - 1);
    return {(row >> tile_shift) * Int(frame.columns >> tile_shift) + (column >> tile_shift),
            (row_in_tile << tile_shift) + row_in_tile + (column & Int(tile_size - 1)), column_offset - west,
            row_offset - north};
}

template <class Real>
RIKAKU_LANEWISE GridPoint<Real> locate(const GridFrame& frame, const Track& track, const Real& share) {
    return locate(frame, track.column.origin, track.column.offset_at(share), track.row.origin,
                  track.row.offset_at(share));
}

RIKAKU_HOST_DEVICE inline GridPoint<double> locate(const GridFrame& frame, LatLon place) {
    return locate(frame, 0, frame.column_of(place.lon_deg), 0, frame.row_of(place.lat_deg));
}

template <class Real>
struct GridSample {
    Real height_m;    ///< Bilinear between the four nearest cell centres.
    IntOf<Real> kind; ///< The nearest cell; test it against the bits in `cell`.
};

template <class Real>
RIKAKU_LANEWISE IntOf<Real> cell_index(const TileView& tiles, const GridPoint<Real>& point) {
    return gather(tiles.block_of_tile, point.tile) + point.cell_in_block;
}

template <class Real>
RIKAKU_LANEWISE GridSample<Real> interpolate(const TileView& tiles, const IntOf<Real>& index, const Real& east,
                                             const Real& south) {
    using Int = IntOf<Real>;
    Int north_west(0);
    Int north_east(0);
    Int south_west(0);
    Int south_east(0);
    gather_two(tiles.cells, index, north_west, north_east);
    gather_two(tiles.cells, index + Int(block_stride), south_west, south_east);
    const Real north_m = blend(Real(cell::height_m(north_west)), Real(cell::height_m(north_east)), east);
    const Real south_m = blend(Real(cell::height_m(south_west)), Real(cell::height_m(south_east)), east);
    const auto western = east < Real(0.5F);
    return {blend(north_m, south_m, south), select(south < Real(0.5F), select(western, north_west, north_east),
                                                   select(western, south_west, south_east))};
}

template <class Real>
RIKAKU_LANEWISE GridSample<Real> sample(const TileView& tiles, const GridPoint<Real>& point) {
    return interpolate(tiles, cell_index(tiles, point), point.east, point.south);
}

} // namespace rikaku
