#include "rikaku/terrain/sea.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

namespace rikaku {
namespace {

/// More rows than the coastal strip can be wide.
constexpr std::uint8_t far_rows = 255;

/// Turns a mask that is 0 at sea into the number of rows to the nearest sea in the same column.
void measure_down_columns(std::vector<std::uint8_t>& rows_to_sea, std::size_t columns) {
    const auto next = [](std::uint8_t rows) { return static_cast<std::uint8_t>(rows == far_rows ? rows : rows + 1); };
    std::uint8_t* const cells = rows_to_sea.data();
    const std::size_t size = rows_to_sea.size();
    for (std::size_t start = columns; start < size; start += columns) {
        for (std::size_t i = start; i < start + columns; ++i) {
            cells[i] = min(cells[i], next(cells[i - columns]));
        }
    }
    for (std::size_t end = size - columns; end > 0; end -= columns) {
        for (std::size_t i = end - columns; i < end; ++i) {
            cells[i] = min(cells[i], next(cells[i + columns]));
        }
    }
}

} // namespace

CoastalStrip::CoastalStrip(const GridFrame& frame, const RowRuns& sea) {
    while (shift_ < 8 && (2 << shift_) * 111.7 / frame.rows_per_deg <= 1) {
        ++shift_;
    }
    const int block = 1 << shift_;
    columns_ = frame.columns >> shift_;
    const int rows = frame.rows >> shift_;
    std::vector<std::uint8_t> rows_to_sea(std::size_t(rows) * columns_, far_rows);
    for (int row = 0; row < frame.rows; ++row) {
        for (const Range run : sea[row]) {
            const int first = run.first >> shift_;
            std::fill_n(&rows_to_sea[std::size_t(row >> shift_) * columns_ + first],
                        ((run.last - 1) >> shift_) + 1 - first, 0);
        }
    }
    measure_down_columns(rows_to_sea, columns_);

    near_.resize(rows_to_sea.size());
    tbb::parallel_for(0, rows, [&](int row) {
        const auto [width_km, height_km] =
            frame.cell_size_at(clamp(frame.place_of(0, (row + 0.5) * block).lat_deg, -89.0, 89.0));
        const double row_km = block * height_km;
        const double column_km = block * width_km;
        // How many columns to each side the strip of a sea cell that many rows away extends.
        std::array<int, far_rows + 1> spread{};
        for (int away = 0; away <= far_rows; ++away) {
            const double left_km2 = square(coast_reach_km) - square(away * row_km);
            spread[away] = left_km2 < 0 || away == far_rows ? -1 : to_int(sqrt(left_km2) / column_km);
        }
        const std::size_t start = std::size_t(row) * columns_;
        for (int column = 0, left = -1; column < columns_; ++column) {
            left = max(left - 1, spread[rows_to_sea[start + column]]);
            near_[start + column] = left >= 0 ? 1 : 0;
        }
        for (int column = columns_ - 1, left = -1; column >= 0; --column) {
            left = max(left - 1, spread[rows_to_sea[start + column]]);
            near_[start + column] |= left >= 0 ? 1 : 0;
        }
    });
}

void CoastalStrip::mark_tile(CellPlace corner, Mosaic<std::uint8_t>::Cells& marks) const {
    for (int row = 0; row < tile_size; ++row) {
        std::uint8_t* const line = &marks[std::size_t(row) * tile_size];
        if (row % (1 << shift_) != 0) {
            std::copy_n(line - tile_size, tile_size, line);
            continue;
        }
        const std::uint8_t* const near = &near_[std::size_t((corner.row + row) >> shift_) * columns_];
        for (int column = 0; column < tile_size; ++column) {
            line[column] = near[(corner.column + column) >> shift_];
        }
    }
}

} // namespace rikaku
