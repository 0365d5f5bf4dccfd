#include "rikaku/host/fetch/sources.hpp"

#include "rikaku/gis/gdal_support.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "rikaku/terrain/gaps.hpp"

#include <fmt/format.h>
#include <zlib.h>

namespace rikaku {
namespace {

std::optional<HeightTile> decode_gsi(const std::string& bytes) {
    const GdalScope gdal;
    const MemoryFile file(".png", bytes);
    const GDALDatasetUniquePtr picture(GDALDataset::Open(file.name(), GDAL_OF_RASTER, gdal_options({"PNG"}).List()));
    if (!picture || picture->GetRasterXSize() != gsi_side || picture->GetRasterYSize() != gsi_side ||
        picture->GetRasterBand(1)->GetRasterDataType() != GDT_Byte) {
        return std::nullopt;
    }
    const GDALColorTable* const palette = picture->GetRasterBand(1)->GetColorTable();
    HeightTile tile{gsi_side, std::vector<float>(std::size_t{gsi_side} * gsi_side)};
    const std::size_t count = tile.heights_m.size();
    std::vector<std::uint8_t> planes(3 * count);
    const int bands = palette != nullptr ? 1 : 3;
    if (picture->GetRasterCount() < bands ||
        picture->RasterIO(GF_Read, 0, 0, gsi_side, gsi_side, planes.data(), gsi_side, gsi_side, GDT_Byte, bands,
                          nullptr, 0, 0, 0, nullptr) != CE_None) {
        return std::nullopt;
    }
    constexpr int no_data = 1 << 23;
    for (std::size_t i = 0; i < count; ++i) {
        GDALColorEntry colour{planes[i], planes[count + i], planes[2 * count + i], 0};
        if (palette != nullptr && palette->GetColorEntryAsRGB(planes[i], &colour) == 0) {
            return std::nullopt;
        }
        const int value = 65536 * colour.c1 + 256 * colour.c2 + colour.c3;
        const int centimetres = value < no_data ? value : value - 2 * no_data;
        tile.heights_m[i] = value == no_data ? no_height_m : float(centimetres / 100.0);
    }
    return tile;
}

/// A gzipped square of big-endian 16-bit heights. What lies under `lowest_m` is the sea floor.
std::optional<HeightTile> decode_skadi(const std::string& bytes, int lowest_m) {
    constexpr std::size_t greatest_side = 3601;
    std::vector<std::uint8_t> raw(2 * greatest_side * greatest_side);
    z_stream stream{};
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data())); // zlib only reads it.
    stream.avail_in = bytes.size();
    stream.next_out = raw.data();
    stream.avail_out = raw.size();
    const bool is_whole = inflateInit2(&stream, MAX_WBITS + 16) == Z_OK && inflate(&stream, Z_FINISH) == Z_STREAM_END;
    inflateEnd(&stream);
    const auto side = static_cast<std::size_t>(std::lround(sqrt(double(stream.total_out) / 2)));
    if (!is_whole || side < 2 || 2 * side * side != stream.total_out) {
        return std::nullopt;
    }
    HeightTile tile{static_cast<int>(side), std::vector<float>(side * side)};
    for (std::size_t i = 0; i < side * side; ++i) {
        const auto height_m = static_cast<std::int16_t>(raw[2 * i] * 256 + raw[2 * i + 1]);
        const float kept_m = height_m < lowest_m ? 0 : float(height_m);
        tile.heights_m[i] = height_m == -32768 ? no_height_m : kept_m;
    }
    return tile;
}

TileSource gsi_source(int zoom) {
    constexpr double half_world_m = 1000 * pi * wgs84_radius_km;
    const int across = 1 << zoom;
    return {.name = "gsi",
            .address = "https://cyberjapandata.gsi.go.jp/xyz/dem_png/{z}/{x}/{y}.png",
            .credit = "Processed from the elevation tiles of the Geospatial Information Authority of Japan "
                      "(地理院タイル（標高タイル）を加工して作成), https://maps.gsi.go.jp/development/ichiran.html",
            .epsg = 3857,
            .origin = {-half_world_m, half_world_m},
            .tile_size = 2 * half_world_m / across,
            .absent_is_sea = true,
            .tile_at =
                [=](LatLon place) {
                    return std::array{(place.lon_deg + 180) / 360 * across,
                                      (1 - std::asinh(std::tan(place.lat_deg * radians_per_degree)) / pi) / 2 * across};
                },
            .address_of =
                [=](std::string address, int x, int y) {
                    for (const auto& [place, number] : {std::pair("{z}", zoom), {"{x}", x % across}, {"{y}", y}}) {
                        address = replaced_all(address, place, std::to_string(number));
                    }
                    return address;
                },
            .decode = decode_gsi};
}

TileSource skadi_source(bool keeps_depressions) {
    return {.name = "skadi",
            .address = "https://s3.amazonaws.com/elevation-tiles-prod/skadi/{lat}/{tile}.hgt.gz",
            .credit =
                "Terrain Tiles by Mapzen, from SRTM, GMTED2010 and 3DEP (USGS), ETOPO1 (NOAA) and national surveys; "
                "their credits are at https://github.com/tilezen/joerd/blob/master/docs/attribution.md",
            .epsg = 4326,
            .origin = {-180, 90},
            .tile_size = 1,
            .shares_edges = true,
            .tile_at = [](LatLon place) { return std::array{place.lon_deg + 180, 90 - place.lat_deg}; },
            .address_of =
                [](const std::string& address, int x, int y) {
                    const std::string tile = degree_tile_name({89.5 - y, x - 179.5});
                    return replaced_all(replaced_all(address, "{lat}", tile.substr(0, 3)), "{tile}", tile);
                },
            .decode = [=](const std::string& bytes) { return decode_skadi(bytes, keeps_depressions ? -500 : 0); }};
}

/// The first foreign land that the box may hold. GSI's tiles would turn it into sea. Empty if it holds none.
std::string_view foreign_land_in(const Bounds& box) {
    constexpr std::array<std::pair<std::string_view, Bounds>, 14> neighbours{{
        {"Korea", {34.75, 124, 39, 129.6}},
        {"Korea", {33.1, 125, 34.75, 128.8}},
        {"Korea", {37.4, 130.75, 37.6, 131}},
        {"Korea and China", {39, 122, 47, 129.8}},
        {"Korea and China", {40.8, 129.8, 47, 131}},
        {"Russia", {42.3, 131, 47, 135.2}},
        {"Russia", {43.4, 135.2, 47, 137}},
        {"Russia", {45.1, 137, 47, 138.6}},
        {"Sakhalin", {45.85, 141, 47, 144}},
        {"the Kuril Islands", {45.57, 149.3, 47, 155}},
        {"China", {28, 122, 39, 123.2}},
        {"Taiwan", {24.5, 122, 25.7, 122.2}},
        {"the Philippines", {19, 122, 21.2, 122.3}},
        {"the Mariana Islands", {19, 144.8, 20.6, 145.8}},
    }};
    if (box.south < 19 || box.west < 122 || box.north > 47 || box.east > 155) {
        return "land beyond Japan's seas";
    }
    const auto* const met = std::ranges::find_if(neighbours, [&](const auto& land) { return land.second.meets(box); });
    return met == neighbours.end() ? "" : met->first;
}

} // namespace

TileSource tile_source(const Bounds& bounds, const FetchOptions& options) {
    const bool is_automatic = options.source == "auto";
    if (!is_automatic && options.source != "gsi" && options.source != "skadi") {
        throw InputError(
            fmt::format("the source {} is not known; write gsi, skadi or auto", in_quotes(options.source)));
    }
    const auto has = [&](const char* place) { return options.address.find(place) != std::string::npos; };
    const std::string_view foreign = foreign_land_in(bounds);
    const bool is_gsi = is_automatic ? has("{x}") || (!has("{tile}") && foreign.empty()) : options.source == "gsi";
    TileSource source = is_gsi ? gsi_source(options.zoom) : skadi_source(options.keeps_depressions);
    if (is_gsi && !foreign.empty()) {
        options.observer.report(finding("foreign_land", foreign));
    }
    if (options.address.empty()) {
        return source;
    }
    const bool is_folder = !has("{");
    if ((!options.address.starts_with("http://") && !options.address.starts_with("https://")) ||
        (!is_folder && (is_gsi ? !has("{x}") || !has("{y}") : !has("{tile}")))) {
        throw InputError(fmt::format("the address {} must be like {}, or its part before the first brace",
                                     in_quotes(options.address), source.address));
    }
    const std::string slash = options.address.ends_with('/') ? "" : "/";
    source.address =
        is_folder ? options.address + slash + source.address.substr(source.address.find('{')) : options.address;
    return source;
}

} // namespace rikaku
