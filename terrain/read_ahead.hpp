#pragma once

#include "rikaku/terrain/mosaic.hpp"
#include "rikaku/terrain/raster_set.hpp"

#include <atomic>
#include <optional>
#include <span>

namespace rikaku {

/// The part of a raster that a spare thread has unpacked while the link table was read. The study's area was not known
/// then, so it is simply the raster's northern part. It changes no result.
class ReadAhead {
public:
    /// Reads until `stop` is set, or until it holds too much. It takes only a single raster that needs no warp. At a
    /// fault it stops too: if the study needs that part of the raster, the real read will report it.
    void read(const RasterSet& rasters, const Quantity& quantity, const std::atomic<bool>& stop);

    /// Moves tiles of the chunk at `corner` into the mosaic, if it has that chunk, and gives how many take memory.
    /// Threads may take different chunks at once.
    std::optional<int> take(CellPlace corner, std::span<const CellPlace> tiles, Mosaic<float>& mosaic);
    void clear() { cells_.reset(); }

private:
    std::optional<Mosaic<float>> cells_;
    std::size_t chunks_ = 0; ///< So many are read, row by row.
};

} // namespace rikaku
