#pragma once

#include "rikaku/kernels/base/math.hpp"
#include "rikaku/kernels/grid/floor_view.hpp"
#include "rikaku/kernels/grid/grid_frame.hpp"
#include "rikaku/kernels/grid/track.hpp"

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
    TileView clutter; ///< Heights above the ground; empty if the study has none.
    FloorView floor{};

    RIKAKU_HOST_DEVICE bool has_clutter() const { return !clutter.cells.empty(); }
};

/// A point of the grid, as the cell centre to its north-west and the way from there to the next ones.
template <class Real>
struct GridPoint {
    IntOf<Real> tile;
    IntOf<Real> cell_in_block;
    Real east;
    Real south;
};

/// A cell beyond the frame is taken for the nearest one in it.
template <class Real>
RIKAKU_LANEWISE GridPoint<Real> point_in_cell(const GridFrame& frame, const IntOf<Real>& any_column, const Real& east,
                                              const IntOf<Real>& any_row, const Real& south) {
    using Int = IntOf<Real>;
    const Int column = clamp(any_column, Int(0), Int(frame.columns - 1));
    const Int row = clamp(any_row, Int(0), Int(frame.rows - 1));
    const Int row_in_tile = row & Int(tile_size - 1);
    return {(row >> tile_shift) * Int(frame.columns >> tile_shift) + (column >> tile_shift),
            (row_in_tile << tile_shift) + row_in_tile + (column & Int(tile_size - 1)), east, south};
}

template <class Real>
RIKAKU_LANEWISE GridPoint<Real> locate(const GridFrame& frame, int column_origin, const Real& column_offset,
                                       int row_origin, const Real& row_offset) {
    const Real west = floor(column_offset);
    const Real north = floor(row_offset);
    return point_in_cell(frame, to_int(west) + column_origin, column_offset - west, to_int(north) + row_origin,
                         row_offset - north);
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

/// `zones_hide_sea` says that the terrain has no sea zone, so that the sea is known only by its height of 0 m.
template <class Real>
RIKAKU_HOST_DEVICE bool is_land(const GridSample<Real>& ground, bool zones_hide_sea) {
    return (ground.kind & (cell::sea | cell::uncovered)) == 0 && !(zones_hide_sea && ground.height_m == 0);
}

template <class Real>
RIKAKU_LANEWISE IntOf<Real> cell_index(const TileView& tiles, const GridPoint<Real>& point) {
    return gather_few(tiles.block_of_tile, point.tile) + point.cell_in_block;
}

/// The four cells around a point.
template <class Int>
struct Corners {
    Int north_west, north_east, south_west, south_east;
};

template <class Real>
RIKAKU_LANEWISE GridSample<Real> interpolate(const Corners<IntOf<Real>>& cells, const Real& east, const Real& south) {
    const Real north_m = blend(Real(cell::height_m(cells.north_west)), Real(cell::height_m(cells.north_east)), east);
    const Real south_m = blend(Real(cell::height_m(cells.south_west)), Real(cell::height_m(cells.south_east)), east);
    const auto western = east < Real(0.5F);
    return {blend(north_m, south_m, south),
            select(south < Real(0.5F), select(western, cells.north_west, cells.north_east),
                   select(western, cells.south_west, cells.south_east))};
}

template <class Real>
RIKAKU_HOST_DEVICE GridSample<Real> sample(const TileView& tiles, const GridPoint<Real>& point) {
    const int* const first = &tiles.cells[cell_index(tiles, point)];
    return interpolate<Real>({first[0], first[1], first[block_stride], first[block_stride + 1]}, point.east,
                             point.south);
}

} // namespace rikaku
