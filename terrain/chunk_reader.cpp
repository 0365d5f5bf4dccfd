#include "rikaku/terrain/chunk_reader.hpp"

#include "rikaku/kernels/base/errors.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rikaku {
namespace {

/// Gives whether the tile takes memory.
bool store_tile(Mosaic<float>& mosaic, CellPlace corner, const std::vector<float>& chunk) {
    const int tile = mosaic.tile_of(corner.column, corner.row);
    Mosaic<float>::Cells& cells = mosaic.edit(tile);
    for (std::size_t row = 0; row < tile_size; ++row) {
        std::copy_n(&chunk[(corner.row % chunk_size + row) * chunk_size + corner.column % chunk_size], tile_size,
                    &cells[row * tile_size]);
    }
    mosaic.compact(tile);
    return mosaic.cells(tile) != nullptr;
}

} // namespace

int ChunkReader::read(CellPlace corner, std::span<const CellPlace> tiles, Mosaic<float>& mosaic) {
    const GridFrame window = mosaic.frame().window(corner.column, corner.row, chunk_size, chunk_size);
    const std::pair<const Raster*, std::string> block = block_of(window);
    if (const auto level = level_blocks_.find(block); level != level_blocks_.end()) {
        for (const CellPlace tile : tiles) {
            mosaic.set_uniform(mosaic.tile_of(tile.column, tile.row), level->second);
        }
        return 0;
    }
    const std::vector<float> cells = cells_of(window);
    if (cells.empty()) {
        return 0;
    }
    if (!block.second.empty() && std::ranges::count(cells, cells.front()) == std::ssize(cells)) {
        level_blocks_.emplace(block, cells.front());
    }
    return static_cast<int>(
        std::ranges::count_if(tiles, [&](CellPlace tile) { return store_tile(mosaic, tile, cells); }));
}

std::pair<const Raster*, std::string> ChunkReader::block_of(const GridFrame& window) {
    std::vector<std::pair<const Raster*, double>> met;
    for (const Raster& raster : *rasters_) {
        for (const double shift_deg : raster.shifts_to_meet(bounds_of(window))) {
            met.emplace_back(&raster, shift_deg);
        }
    }
    if (met.size() != 1) {
        return {};
    }
    const auto [raster, shift_deg] = met.front();
    return {raster, reader_of(*raster).small_block(window, shift_deg)};
}

std::vector<float> ChunkReader::cells_of(const GridFrame& window) {
    std::vector<float> cells;
    for (const Raster& raster : *rasters_) {
        for (const double shift_deg : raster.shifts_to_meet(bounds_of(window))) {
            std::vector<float> more = reader_of(raster).read(window, shift_deg, quantity_.resampling);
            check_range(more, window, raster);
            if (!cells.empty()) {
                std::ranges::transform(cells, more, more.begin(),
                                       [](float kept, float next) { return has_value(kept) ? kept : max(kept, next); });
            }
            cells = std::move(more);
        }
    }
    return cells;
}

void ChunkReader::end_row(double south_deg) {
    std::erase_if(readers_, [&](const auto& open) { return open.first->bounds().south > south_deg; });
    for (auto& [raster, reader] : readers_) {
        reader.forget();
    }
}

void ChunkReader::check_range(const std::vector<float>& cells, const GridFrame& window, const Raster& raster) const {
    const auto is_bad = [least = quantity_.least, greatest = quantity_.greatest](float cell) {
        return (has_value(cell) ? cell : least) < least || cell > greatest;
    };
    int bad = 0; // Counted without branches, so that the compiler vectorises it.
    for (const float cell : cells) {
        bad += (int(cell > void_cell) & int(cell < quantity_.least)) | int(cell > quantity_.greatest);
    }
    if (bad == 0) {
        return;
    }
    const auto index = static_cast<int>(std::ranges::find_if(cells, is_bad) - cells.begin());
    const int row = index / window.columns;
    const LatLon place = window.place_of(index % window.columns, row);
    throw InputError(fmt::format("{}: {} {:g} at {:.5f}, {:.5f} is outside {:g} to {:g}; {}", raster.file().string(),
                                 quantity_.name, cells[index], place.lat_deg, unwrap_lon(place.lon_deg, 0),
                                 quantity_.least, quantity_.greatest, quantity_.remedy));
}

} // namespace rikaku
