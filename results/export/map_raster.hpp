#pragma once

#include "rikaku/gis/gdal_support.hpp"
#include "rikaku/results/export/map_layer.hpp"

#include <exception>
#include <functional>

namespace rikaku {

/// A stored layer as a GDAL raster. It reads tile by tile, so a map need not fit in memory.
class LayerDataset final : public GDALDataset {
public:
    /// Each cell passes through `convert`.
    LayerDataset(const MapLayer& layer, std::function<float(float)> convert);

    /// GDAL cannot carry exceptions, so a failure to read waits here.
    void rethrow_failure() const;

private:
    class Band;

    std::exception_ptr failure_;
};

/// A raster with the layer's position and cells. GDAL's own class holds the position, since the way to override it
/// differs between GDAL's versions.
GDALDatasetUniquePtr georeferenced(LayerDataset& cells, const MapLayer& layer);

void write_cloud_optimised_geotiff(const MapLayer& layer, const std::filesystem::path& output);

} // namespace rikaku
