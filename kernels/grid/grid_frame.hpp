#pragma once

#include "rikaku/kernels/geodesy/site.hpp"

namespace rikaku {

/// A north-up latitude/longitude lattice. Whole columns and rows are cell centres. Longitudes run on past
/// 180 degrees, so those given to it must be unwrapped as the study's are.
struct GridFrame {
    LatLon first_centre;
    double columns_per_deg = 1;
    double rows_per_deg = 1;
    int columns = 1;
    int rows = 1;

    RIKAKU_HOST_DEVICE double column_of(double lon_deg) const {
        return (lon_deg - first_centre.lon_deg) * columns_per_deg;
    }
    RIKAKU_HOST_DEVICE double row_of(double lat_deg) const { return (first_centre.lat_deg - lat_deg) * rows_per_deg; }
    RIKAKU_HOST_DEVICE LatLon place_of(double column, double row) const {
        return {first_centre.lat_deg - row / rows_per_deg, first_centre.lon_deg + column / columns_per_deg};
    }

    /// The part whose first cell is at a column and row.
    GridFrame window(int column, int row, int width, int height) const {
        return {place_of(column, row), columns_per_deg, rows_per_deg, width, height};
    }
    std::size_t cell_count() const { return std::size_t(columns) * rows; }

    struct CellSize {
        double width_km;
        double height_km;
    };

    CellSize cell_size_at(double lat_deg) const {
        const Site site = make_site({lat_deg, 0});
        return {radians_per_degree / (columns_per_deg * site.lon_rad_per_km),
                radians_per_degree / (rows_per_deg * site.lat_rad_per_km)};
    }
};

} // namespace rikaku
