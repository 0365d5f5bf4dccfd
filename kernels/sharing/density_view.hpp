#pragma once

#include "rikaku/kernels/grid/bounds.hpp"
#include "rikaku/kernels/grid/terrain_view.hpp"

namespace rikaku {

/// Where one deployment's devices are. Its cells are in a `DensityView`.
struct DensityGrid {
    Bounds box;          ///< No device is outside it.
    double scale = 1;    ///< Transmitting devices in a km2, for each unit of a cell.
    GridFrame frame;     ///< Of the cells. Its sides are whole tiles.
    int first_tile = -1; ///< It is negative if there are no cells, and all land has one unit.
    float cell_km = 0;   ///< The shorter side of a cell, or of the box if that is less.
    /// Coarse cells, each with the mean of the cells in and around it. It is 0 only if no device is near.
    GridFrame coarse;
    int first_coarse = 0;

    RIKAKU_HOST_DEVICE bool covers_all_land() const { return first_tile < 0; }
};

/// The cells of all deployments. Tiles without devices share a block.
struct DensityView {
    Span<const int> block_of_tile;
    Span<const float> cells;
    Span<const float> coarse_cells;

    /// Transmitting devices in a km2. If the grid covers all land, the caller must test for the sea.
    RIKAKU_HOST_DEVICE float at(const DensityGrid& grid, LatLon place) const {
        if (!grid.box.holds(place)) {
            return 0;
        }
        if (grid.covers_all_land()) {
            return float(grid.scale);
        }
        const int column = to_int(grid.frame.column_of(place.lon_deg) + 0.5);
        const int row = to_int(grid.frame.row_of(place.lat_deg) + 0.5);
        const int block = block_of_tile[grid.first_tile + (row >> tile_shift) * (grid.frame.columns >> tile_shift) +
                                        (column >> tile_shift)];
        return float(grid.scale) * cells[block + ((row & (tile_size - 1)) << tile_shift) + (column & (tile_size - 1))];
    }

    RIKAKU_HOST_DEVICE float around(const DensityGrid& grid, LatLon place) const {
        const double column = grid.coarse.column_of(place.lon_deg) + 0.5;
        const double row = grid.coarse.row_of(place.lat_deg) + 0.5;
        if (column < 0 || row < 0 || column >= grid.coarse.columns || row >= grid.coarse.rows) {
            return 0;
        }
        return float(grid.scale) * coarse_cells[grid.first_coarse + to_int(row) * grid.coarse.columns + to_int(column)];
    }
};

} // namespace rikaku
