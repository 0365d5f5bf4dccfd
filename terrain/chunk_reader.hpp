#pragma once

#include "rikaku/terrain/mosaic.hpp"
#include "rikaku/terrain/raster_set.hpp"

#include <map>
#include <span>

namespace rikaku {

/// Files are read in squares of this many cells, which is the usual block of a tiled GeoTIFF.
inline constexpr int chunk_size = 4 * tile_size;

/// Reads rows of chunks from north to south, for one thread.
class ChunkReader {
public:
    /// The rasters must outlive it.
    ChunkReader(const std::vector<Raster>& rasters, const Quantity& quantity)
        : rasters_(&rasters), quantity_(quantity) {}

    /// Reads the chunk at `corner` into those of its tiles, and gives how many of them take memory.
    int read(CellPlace corner, std::span<const CellPlace> tiles, Mosaic<float>& mosaic);
    /// Files that go on southwards stay open, since a packed one can be read only from its start.
    void end_row(double south_deg);

private:
    RasterReader& reader_of(const Raster& raster) { return readers_.try_emplace(&raster, raster).first->second; }
    std::vector<float> cells_of(const GridFrame& window);
    /// The file and its bytes, if the window is one small block of one file.
    std::pair<const Raster*, std::string> block_of(const GridFrame& window);
    void check_range(const std::vector<float>& cells, const GridFrame& window, const Raster& raster) const;

    const std::vector<Raster>* rasters_;
    Quantity quantity_;
    std::map<const Raster*, RasterReader> readers_;
    /// The blocks that hold one value throughout, as the open sea does. Each is unpacked only once.
    std::map<std::pair<const Raster*, std::string>, float> level_blocks_;
};

} // namespace rikaku
