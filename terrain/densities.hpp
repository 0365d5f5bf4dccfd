#pragma once

#include "rikaku/kernels/sharing/density_view.hpp"
#include "rikaku/terrain/raster_set.hpp"

#include <functional>
#include <map>

namespace rikaku {

/// Owns a `DensityView`.
class Densities {
public:
    /// Paths to a victim are at most `reach_km` long, and lie within the area.
    Densities(StudyArea area, double reach_km) : area_(std::move(area)), reach_km_(reach_km) {}

    /// Without rasters, all land has one unit. Devices lie within all the limits, and not in cells without data. The
    /// grid's box is empty if the area has none at all. Throws InputError for a cell that is negative.
    DensityGrid add(const RasterSet& rasters, const std::vector<Bounds>& limits, double scale);

    DensityView view() const { return {span_of(block_of_tile_), span_of(cells_), span_of(coarse_cells_)}; }

    /// Calls `visit(box, units)` for each part of the grid's box that has one density, other than 0.
    void for_each_patch(const DensityGrid& grid, const std::function<void(const Bounds&, float)>& visit) const;

private:
    DensityGrid read(const RasterSet& rasters);
    void add_coarse_cells(DensityGrid& grid);

    StudyArea area_;
    double reach_km_;
    std::map<std::vector<std::filesystem::path>, DensityGrid> read_before_;
    std::vector<int> block_of_tile_;
    std::vector<float> cells_ = std::vector<float>(std::size_t{tile_size} * tile_size); ///< The first block is empty.
    std::vector<float> coarse_cells_;
};

} // namespace rikaku
