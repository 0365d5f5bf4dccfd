#include "rikaku/terrain/densities.hpp"

namespace rikaku {

DensityGrid Densities::add(const RasterSet& rasters, const std::vector<Bounds>& limits, double scale) {
    DensityGrid grid{area_.bounds()};
    if (!rasters.empty()) {
        const auto [entry, is_new] = read_before_.try_emplace(rasters.files());
        grid = entry->second = is_new ? read(rasters) : entry->second;
    }
    for (const Bounds& limit : limits) {
        grid.box = grid.box.within(limit.moved_near(area_.centre_lon_deg()));
    }
    Bounds taken = Bounds::empty();
    for_each_patch(grid, [&](const Bounds& patch, float /*units*/) { taken.include_box(patch); });
    grid.box = taken;
    grid.scale = scale;
    if (!taken.is_empty()) {
        const double lat_deg = taken.centre().lat_deg;
        const GridFrame::CellSize degree = GridFrame().cell_size_at(lat_deg);
        const double box_km =
            min(degree.width_km * (taken.east - taken.west), degree.height_km * (taken.north - taken.south));
        const GridFrame::CellSize cell = grid.frame.cell_size_at(lat_deg);
        grid.cell_km = float(min(box_km, min(cell.width_km, cell.height_km)));
        add_coarse_cells(grid);
    }
    return grid;
}

DensityGrid Densities::read(const RasterSet& rasters) {
    const GridFrame frame = frame_around(rasters.finest_lattice(), area_.bounds());
    const Mosaic<float> mosaic = rasters.read(
        frame, area_.tiles_within(frame, 1),
        {"the density", 0, 1e9F, Resampling::nearest,
         "a density cannot be negative; if that value means no data, declare it as the raster's no-data value"});
    const DensityGrid grid{
        .box = area_.bounds(), .frame = frame, .first_tile = static_cast<int>(block_of_tile_.size())};
    Mosaic<float>::Cells block{};
    for (int tile = 0; tile < mosaic.tile_count(); ++tile) {
        bool has_devices = false;
        if (mosaic.cells(tile) != nullptr || mosaic.uniform_value(tile) > 0) {
            std::ranges::generate(block, [&, place = 0]() mutable { return max(0.0F, mosaic.in_tile(tile, place++)); });
            has_devices = std::ranges::max(block) > 0;
        }
        block_of_tile_.push_back(has_devices ? static_cast<int>(cells_.size()) : 0);
        if (has_devices) {
            cells_.insert(cells_.end(), block.begin(), block.end());
        }
    }
    return grid;
}

void Densities::for_each_patch(const DensityGrid& grid, const std::function<void(const Bounds&, float)>& visit) const {
    const auto visit_inside = [&](const Bounds& box, float units) {
        if (const Bounds inside = box.within(grid.box); !inside.is_empty()) {
            visit(inside, units);
        }
    };
    if (grid.covers_all_land()) {
        visit_inside(grid.box, 1);
        return;
    }
    const int across = grid.frame.columns >> tile_shift;
    for (int tile = 0; tile < across * (grid.frame.rows >> tile_shift); ++tile) {
        const int block = block_of_tile_[grid.first_tile + tile];
        for (int place = 0; block > 0 && place < tile_size * tile_size; ++place) {
            if (const float units = cells_[block + place]; units > 0) {
                visit_inside(bounds_of(grid.frame.window(tile % across * tile_size + place % tile_size,
                                                         tile / across * tile_size + place / tile_size, 1, 1)),
                             units);
            }
        }
    }
}

void Densities::add_coarse_cells(DensityGrid& grid) {
    constexpr double most_across = 1500;
    // No point of a cell of the sampler's fan is further than this from that cell's middle.
    const double side_km = max(0.05 * reach_km_, (grid.box.north - grid.box.south + grid.box.east - grid.box.west) *
                                                     least_km_per_deg / most_across);
    const Bounds one_more = grid.box.widened(side_km);
    const double width_deg = grid.box.west - one_more.west;
    const double height_deg = side_km / least_km_per_deg;
    // The box begins at the second cell, and one whole cell follows it.
    const GridFrame frame{{grid.box.north + height_deg / 2, grid.box.west - width_deg / 2},
                          1 / width_deg,
                          1 / height_deg,
                          to_int((grid.box.east - grid.box.west) / width_deg) + 3,
                          to_int((grid.box.north - grid.box.south) / height_deg) + 3};
    std::vector<float> means(frame.cell_count());
    for_each_patch(grid, [&](const Bounds& patch, float units) {
        const double west = frame.column_of(patch.west) + 0.5;
        const double east = frame.column_of(patch.east) + 0.5;
        const double north = frame.row_of(patch.north) + 0.5;
        const double south = frame.row_of(patch.south) + 0.5;
        for (int row = to_int(north); row < south; ++row) {
            for (int column = to_int(west); column < east; ++column) {
                const double overlap = (min(east, column + 1.0) - max<double>(west, column)) *
                                       (min(south, row + 1.0) - max<double>(north, row));
                means[row * frame.columns + column] += float(units * overlap);
            }
        }
    });
    grid.coarse = frame;
    grid.first_coarse = static_cast<int>(coarse_cells_.size());
    for (int cell = 0; cell < std::ssize(means); ++cell) {
        float sum = 0;
        for (int near = 0; near < 9; ++near) {
            const int row = cell / frame.columns + near / 3 - 1;
            const int column = cell % frame.columns + near % 3 - 1;
            sum += row >= 0 && row < frame.rows && column >= 0 && column < frame.columns
                       ? means[row * frame.columns + column]
                       : 0;
        }
        coarse_cells_.push_back(sum / 9);
    }
}

} // namespace rikaku
