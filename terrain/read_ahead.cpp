#include "rikaku/terrain/read_ahead.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/terrain/chunk_reader.hpp"

#include <array>

namespace rikaku {

void ReadAhead::read(const RasterSet& rasters, const Quantity& quantity, const std::atomic<bool>& stop) {
    constexpr std::size_t most_cells = std::size_t{1} << 31U;
    constexpr int most_tiles_held = 8192; // 128 MiB.
    constexpr int tiles_across = chunk_size / tile_size;
    if (rasters.rasters().size() != 1 || !rasters.rasters().front().is_on_own_lattice()) {
        return;
    }
    // Whole chunks only, so that no window reaches over the raster's edge.
    GridFrame frame = rasters.finest_lattice();
    frame.columns -= frame.columns % chunk_size;
    frame.rows -= frame.rows % chunk_size;
    if (frame.cell_count() > most_cells || frame.columns >= 359 * frame.columns_per_deg) {
        return;
    }
    Mosaic<float>& cells = cells_.emplace(frame, outside_cell);
    ChunkReader reader(rasters.rasters(), quantity);
    int held = 0;
    try {
        for (int row = 0; row < frame.rows; row += chunk_size) {
            for (int column = 0; column < frame.columns; column += chunk_size, ++chunks_) {
                if (stop || held > most_tiles_held) {
                    return;
                }
                std::array<CellPlace, std::size_t{tiles_across} * tiles_across> tiles;
                for (int k = 0; k < std::ssize(tiles); ++k) {
                    tiles[k] = {column + k % tiles_across * tile_size, row + k / tiles_across * tile_size};
                }
                held += reader.read({column, row}, tiles, cells);
            }
            reader.end_row(frame.place_of(0, row + chunk_size).lat_deg);
        }
    } catch (const InputError&) {
        return;
    }
}

std::optional<int> ReadAhead::take(CellPlace corner, std::span<const CellPlace> tiles, Mosaic<float>& mosaic) {
    if (!cells_) {
        return std::nullopt;
    }
    const GridFrame& own = cells_->frame();
    const LatLon place = mosaic.frame().place_of(corner.column, corner.row);
    const double column = own.column_of(place.lon_deg) / chunk_size;
    const double row = own.row_of(place.lat_deg) / chunk_size;
    const int across = own.columns / chunk_size;
    const bool is_one_of_own = mosaic.frame().columns_per_deg == own.columns_per_deg &&
                               mosaic.frame().rows_per_deg == own.rows_per_deg &&
                               abs(column - std::round(column)) + abs(row - std::round(row)) < 1e-6;
    if (!is_one_of_own || column < -0.5 || row < -0.5 || column > across - 0.5 ||
        std::round(row) * across + std::round(column) >= double(chunks_)) {
        return std::nullopt;
    }
    const CellPlace shift{to_int(std::round(column)) * chunk_size - corner.column,
                          to_int(std::round(row)) * chunk_size - corner.row};
    int held = 0;
    for (const CellPlace tile : tiles) {
        const int number = mosaic.tile_of(tile.column, tile.row);
        mosaic.swap_tile(number, *cells_, cells_->tile_of(tile.column + shift.column, tile.row + shift.row));
        held += mosaic.cells(number) != nullptr ? 1 : 0;
    }
    return held;
}

} // namespace rikaku
