#include "rikaku/gis/gdal_support.hpp"
#include "rikaku/results/export/backdrop.hpp"
#include "rikaku/results/export/map_pixels.hpp"
#include "rikaku/results/report/report_data.hpp"

#include <fmt/format.h>

namespace rikaku {
namespace {

using nlohmann::json;

std::uint8_t colour_byte(double share) { return static_cast<std::uint8_t>(std::lround(255 * clamp(share, 0.0, 1.0))); }

std::string css_colour(Colour colour) {
    return fmt::format("#{:02x}{:02x}{:02x}", colour_byte(colour.red), colour_byte(colour.green),
                       colour_byte(colour.blue));
}

/// A JPEG of three bands, or a PNG of one band with a palette.
std::string picture_address(const GridFrame& frame, std::vector<std::uint8_t> planes, GDALColorTable* palette) {
    const GdalScope gdal;
    const int bands = palette != nullptr ? 1 : 3;
    const GDALDatasetUniquePtr cells(
        driver_named("MEM").Create("", frame.columns, frame.rows, bands, GDT_Byte, nullptr));
    GdalScope::check(cells &&
                     cells->RasterIO(GF_Write, 0, 0, frame.columns, frame.rows, planes.data(), frame.columns,
                                     frame.rows, GDT_Byte, bands, nullptr, 0, 0, 0, nullptr) == CE_None &&
                     (palette == nullptr || cells->GetRasterBand(1)->SetColorTable(palette) == CE_None));
    const MemoryFile file("");
    CPLStringList options = gdal_options({palette != nullptr ? "ZLEVEL=6" : "QUALITY=90"});
    GDALClose(driver_named(palette != nullptr ? "PNG" : "JPEG")
                  .CreateCopy(file.name(), cells.get(), FALSE, options.List(), nullptr, nullptr));
    const std::string bytes = file.bytes();
    const std::unique_ptr<char, decltype(&VSIFree)> text(
        CPLBase64Encode(static_cast<int>(bytes.size()), reinterpret_cast<const GByte*>(bytes.data())), VSIFree);
    return fmt::format("data:image/{};base64,{}", palette != nullptr ? "png" : "jpeg", text.get());
}

json corners_of(const Bounds& box) { return {{box.south, box.west}, {box.north, box.east}}; }

std::string relief_address(const MapLayer& layer, const Bounds& box, int side) {
    const GridFrame pixels = frame_of_shape(box, side);
    const std::size_t count = pixels.cell_count();
    const std::vector<Colour> colours =
        shaded_pixels(layer, pixels, std::vector(count, std::numeric_limits<float>::quiet_NaN()), {});
    std::vector<std::uint8_t> planes(3 * count);
    for (std::size_t i = 0; i < count; ++i) {
        planes[i] = colour_byte(colours[i].red);
        planes[count + i] = colour_byte(colours[i].green);
        planes[2 * count + i] = colour_byte(colours[i].blue);
    }
    return picture_address(pixels, std::move(planes), nullptr);
}

json layer_json(const MapLayer& layer, int side) {
    const bool fits = max(layer.frame.columns, layer.frame.rows) <= side;
    const GridFrame pixels = fits ? layer.frame : frame_of_shape(bounds_of(layer.frame), side);
    const std::vector<float> values = layer_pixels(layer, pixels);
    const Legend legend = legend_for(layer, values);
    GDALColorTable palette;
    const GDALColorEntry clear{0, 0, 0, 0};
    palette.SetColorEntry(0, &clear);
    json classes = json::array();
    for (const auto& [below, colour, label] : legend.entries) {
        const GDALColorEntry entry{colour_byte(colour.red), colour_byte(colour.green), colour_byte(colour.blue), 255};
        palette.SetColorEntry(palette.GetColorEntryCount(), &entry);
        classes.push_back({{"colour", css_colour(colour)}, {"label", label}});
    }
    std::vector<std::uint8_t> indices(values.size());
    std::ranges::transform(values, indices.begin(), [&](float value) {
        const auto index =
            std::ranges::upper_bound(legend.entries, value, {}, &Legend::Entry::below) - legend.entries.begin();
        return static_cast<std::uint8_t>(std::isnan(value) ? 0 : min(index + 1, std::ssize(legend.entries)));
    });
    return {{"name", layer.name},
            {"title", legend.title},
            {"classes", classes},
            {"picture", picture_address(pixels, std::move(indices), &palette)}};
}

json map_json(const StoredResult& result, const std::string& variant, const std::string& name, int side) {
    MapLayer layer{&result, name, "margin_db", {}, variant};
    const std::string group = layer.group();
    layer.frame = result.frame(group);

    json map{{"name", name},
             {"variant", variant},
             {"kind", result.text_attribute(group, "kind")},
             {"bounds", corners_of(bounds_of(layer.frame))}};
    for (const char* key : {"area_km2", "failing_area_km2"}) {
        map[key] = result.has_attribute(group, key) ? result.number_attribute(group, key) : 0;
    }
    if (variant.empty()) {
        const Bounds box = pictured_bounds(layer);
        map["relief"] = relief_address(layer, box, side);
        map["relief_bounds"] = corners_of(box);
    }
    if (result.has(group + "/azimuth_deg")) {
        map["separation_km"] = rounded_list(result.numbers(group + "/separation_km"), 2);
        map["reaches_edge"] = rounded_list(result.numbers(group + "/reaches_edge"), 0);
    }
    for (const StoredResult::Member& member : result.members(group)) {
        // Row numbers and bits make no picture.
        if (member.dimensions == 2 && (variant.empty() || member.name == "margin_db") && member.name != "flags" &&
            member.name != "station") {
            layer.name = member.name;
            map["layers"].push_back(layer_json(layer, side));
        }
    }
    return map;
}

} // namespace

json report_maps(const StoredResult& result, std::size_t most_bytes) {
    std::vector<std::string> variants{""};
    if (result.has("/whatif")) {
        std::ranges::copy(result.texts("/whatif/name"), std::back_inserter(variants));
    }
    constexpr int least_side = 100;
    for (int side = 1200;;) {
        json maps = json::array();
        for (const std::string& variant : variants) {
            for (const StoredResult::Member& map : result.members(MapLayer::maps_of(variant))) {
                maps.push_back(map_json(result, variant, map.name, side));
            }
        }
        const std::size_t bytes = maps.dump(-1, ' ', false, json::error_handler_t::replace).size();
        if (bytes <= most_bytes || side == least_side) {
            return maps;
        }
        side = max(least_side, to_int(0.9 * side * sqrt(double(most_bytes) / double(bytes))));
    }
}

} // namespace rikaku
