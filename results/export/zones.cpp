#include "rikaku/results/export/zones.hpp"

#include "rikaku/results/export/map_raster.hpp"

#include <fmt/format.h>
#include <gdal_alg.h>

namespace rikaku {
namespace {

/// A ring of cell edges, with each cell's width taken at its own latitude.
double ring_area_km2(const OGRLinearRing& ring) {
    const GridFrame degrees;
    double sum = 0;
    for (int i = 1; i < ring.getNumPoints(); ++i) {
        const auto [width_km, height_km] = degrees.cell_size_at((ring.getY(i - 1) + ring.getY(i)) / 2);
        sum += (ring.getX(i) - ring.getX(0)) * width_km * (ring.getY(i) - ring.getY(i - 1)) * height_km;
    }
    return abs(sum);
}

double polygon_area_km2(const OGRPolygon& polygon) {
    double area_km2 = ring_area_km2(*polygon.getExteriorRing());
    for (int hole = 0; hole < polygon.getNumInteriorRings(); ++hole) {
        area_km2 -= ring_area_km2(*polygon.getInteriorRing(hole));
    }
    return area_km2;
}

} // namespace

std::string add_zone(VectorFile& file, const MapLayer& layer) {
    if (!layer.is_margin() && !layer.is_yes_or_no()) {
        layer.result->refuse(fmt::format(
            "the layer {} bounds no zone; take margin_db, line_of_sight, coordination or exclusion", layer.name));
    }
    LayerDataset cells(layer, [margin = layer.is_margin()](float cell) {
        const bool inside = margin ? cell < 0 : cell > 0;
        return inside ? 1.0F : 0.0F;
    });
    const GDALDatasetUniquePtr raster = georeferenced(cells, layer);
    const GDALDatasetUniquePtr scratch(driver_named("Memory").Create("", 0, 0, 0, GDT_Unknown, nullptr));
    OGRLayer& polygons = *scratch->CreateLayer("zone", nullptr, wkbPolygon);
    const CPLErr status = GDALPolygonize(raster->GetRasterBand(1), raster->GetRasterBand(1),
                                         OGRLayer::ToHandle(&polygons), -1, nullptr, nullptr, nullptr);
    cells.rethrow_failure();
    GdalScope::check(status == CE_None);

    const std::string zone = layer.is_margin() ? "failing" : layer.name;
    file.begin_layer(layer.map + "_" + zone, wkbMultiPolygon,
                     {{"map", CellKind::text}, {"zone", CellKind::text}, {"area_km2", CellKind::real}}, 0);
    double total_km2 = 0;
    for (const auto& feature : polygons) {
        const double area_km2 = polygon_area_km2(*feature->GetGeometryRef()->toPolygon());
        total_km2 += area_km2;
        file.begin_row();
        file.set(0, layer.map);
        file.set(1, zone);
        file.set(2, area_km2);
        file.end_row(*feature->GetGeometryRef());
    }
    return fmt::format("the {} zone of the map {} ({} polygons, {:.1f} km2)", zone, layer.map,
                       polygons.GetFeatureCount(), total_km2);
}

} // namespace rikaku
