#include "rikaku/terrain/raster_set.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/terrain/chunk_reader.hpp"
#include "rikaku/terrain/open_raster.hpp"
#include "rikaku/terrain/read_ahead.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <map>

namespace rikaku {
namespace {

constexpr double most_tiles = 3e7;
/// Kernels index cells with 32-bit integers.
constexpr int most_stored_tiles = std::numeric_limits<int>::max() / block_cells;

[[noreturn]] void refuse_size(const GridFrame& frame) {
    throw InputError(fmt::format("terrain with cells of {:.3g} arc seconds is too fine for a study of this extent (the "
                                 "limit is 2,100 million land cells); coarsen it with gdalwarp -tr or split the study",
                                 3600 / frame.rows_per_deg));
}

/// In steps of a quarter, since tiles of one survey differ a little in their cell size.
long fineness(const Raster& raster) { return std::lround(std::log(raster.lattice().rows_per_deg) / std::log(1.25)); }

std::vector<CellPlace> needed_tiles_of(const Mosaic<float>& mosaic, CellPlace chunk,
                                       const std::vector<std::uint8_t>& needed) {
    std::vector<CellPlace> corners;
    for (int row = chunk.row; row < chunk.row + chunk_size; row += tile_size) {
        for (int column = chunk.column; column < chunk.column + chunk_size; column += tile_size) {
            if (needed[mosaic.tile_of(column, row)] != 0) {
                corners.push_back({column, row});
            }
        }
    }
    return corners;
}

} // namespace

RasterSet::RasterSet(const std::vector<std::filesystem::path>& files, const std::vector<int>& entry_of_file,
                     std::optional<double> metres_per_unit) {
    std::ptrdiff_t entry_start = 0;
    for (std::size_t i = 0; i < files.size(); ++i) {
        for (const std::string& member : raster_members(files[i])) {
            rasters_.emplace_back(files[i], member, metres_per_unit);
        }
        if (i + 1 >= entry_of_file.size() || entry_of_file[i + 1] != entry_of_file[i]) {
            std::ranges::stable_sort(rasters_.begin() + entry_start, rasters_.end(), std::greater(), fineness);
            entry_start = std::ssize(rasters_);
            entry_ends_.push_back(rasters_.size());
        }
    }
}

std::vector<Finding> RasterSet::doubts() const {
    std::vector<Finding> doubts;
    if (const auto odd = std::ranges::find_if(rasters_, &Raster::may_hold_feet); odd != rasters_.end()) {
        doubts.push_back(finding("raster_heights.feet").at({odd->file().string()}));
    }
    if (const auto odd =
            std::ranges::find_if(rasters_, [](const Raster& raster) { return raster.nature().holds_bytes; });
        odd != rasters_.end()) {
        doubts.push_back(finding("raster_kind.bytes").at({odd->file().string()}));
    }
    const auto is_ellipsoidal = [](const Raster& raster) { return raster.nature().is_ellipsoidal; };
    if (const auto odd = std::ranges::find_if(rasters_, is_ellipsoidal); odd != rasters_.end()) {
        doubts.push_back(finding("raster_heights.ellipsoid").at({odd->file().string()}));
    }
    for (auto fine = rasters_.begin(), coarsest = fine; fine != rasters_.end(); ++fine) {
        const Bounds& box = fine->bounds();
        if (fineness(*fine) > fineness(*coarsest) && coarsest->covers({box.south, box.west}) &&
            coarsest->covers({box.north, box.east})) {
            doubts.push_back(finding("raster_order.coarse_first", fine->file().string(), coarsest->file().string()));
            break;
        }
        coarsest = fineness(*fine) < fineness(*coarsest) ? fine : coarsest;
    }
    return doubts;
}

std::string RasterSet::file_at(LatLon place) const {
    const auto found = std::ranges::find_if(rasters_, [&](const Raster& raster) { return raster.covers(place); });
    return (found == rasters_.end() ? rasters_.front() : *found).file().string();
}

bool RasterSet::covers(LatLon place) const {
    return std::ranges::any_of(rasters_, [&](const Raster& raster) { return raster.covers(place); });
}

RasterSet RasterSet::within(const Bounds& bounds) const {
    RasterSet subset;
    std::ranges::copy_if(rasters_, std::back_inserter(subset.rasters_),
                         [&](const Raster& raster) { return !raster.shifts_to_meet(bounds).empty(); });
    return subset;
}

std::vector<std::filesystem::path> RasterSet::files() const {
    std::vector<std::filesystem::path> files;
    std::ranges::transform(rasters_, std::back_inserter(files), &Raster::file);
    return files;
}

Bounds RasterSet::bounds() const {
    Bounds all = rasters_.front().bounds();
    for (const Raster& raster : rasters_) {
        const Bounds& one = raster.bounds();
        all = {min(all.south, one.south), min(all.west, one.west), max(all.north, one.north), max(all.east, one.east)};
    }
    return all;
}

GridFrame RasterSet::finest_lattice() const {
    GridFrame finest = rasters_.front().lattice();
    for (const Raster& raster : rasters_) {
        // Tiles of one survey differ a little in their stated cell size; the first of them sets the grid.
        if (raster.lattice().rows_per_deg > 1.01 * finest.rows_per_deg) {
            finest = raster.lattice();
        }
    }
    return finest;
}

Mosaic<float> RasterSet::read(const GridFrame& frame, const std::vector<std::uint8_t>& needed, const Quantity& quantity,
                              ReadAhead* ahead) const {
    Mosaic<float> mosaic(frame, outside_cell);
    std::atomic<int> stored = 0;
    const auto read_row = [&](ChunkReader& reader, int row) {
        for (int column = 0; column < frame.columns; column += chunk_size) {
            const std::vector<CellPlace> corners = needed_tiles_of(mosaic, {column, row}, needed);
            if (corners.empty()) {
                continue;
            }
            const std::optional<int> taken =
                ahead == nullptr ? std::nullopt : ahead->take({column, row}, corners, mosaic);
            stored += taken ? *taken : reader.read({column, row}, corners, mosaic);
            if (stored > most_stored_tiles) {
                refuse_size(frame);
            }
        }
        reader.end_row(frame.place_of(0, row + chunk_size).lat_deg);
    };
    tbb::parallel_for(tbb::blocked_range(0, (frame.rows + chunk_size - 1) / chunk_size),
                      [&](const tbb::blocked_range<int>& chunk_rows) {
                          ChunkReader reader(rasters_, quantity);
                          for (int row = chunk_rows.begin(); row < chunk_rows.end(); ++row) {
                              read_row(reader, row * chunk_size);
                          }
                      });
    return mosaic;
}

GridFrame frame_around(const GridFrame& lattice, const Bounds& bounds) {
    GridFrame frame = lattice;
    const double half_width_deg = lattice.columns / lattice.columns_per_deg / 2;
    frame.first_centre.lon_deg = unwrap_lon(lattice.first_centre.lon_deg, bounds.centre().lon_deg - half_width_deg);
    const auto chunk_start = [](double cell) { return floor(cell / chunk_size) * chunk_size; };
    const double west = chunk_start(frame.column_of(bounds.west) - 2);
    const double north = chunk_start(frame.row_of(bounds.north) - 2);
    const double columns = chunk_start(frame.column_of(bounds.east) + 2) + chunk_size - west;
    const double rows = chunk_start(frame.row_of(bounds.south) + 2) + chunk_size - north;
    if (!(columns * rows <= most_tiles * tile_size * tile_size)) {
        refuse_size(frame);
    }
    return {frame.place_of(west, north), frame.columns_per_deg, frame.rows_per_deg, to_int(columns), to_int(rows)};
}

} // namespace rikaku
