#include "rikaku/host/fetch/fetch.hpp"

#include "rikaku/gis/gdal_support.hpp"
#include "rikaku/host/fetch/download.hpp"
#include "rikaku/host/fetch/sources.hpp"
#include "rikaku/host/runtime/input_hashes.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/scenarios/text/ranges.hpp"
#include "rikaku/scenarios/text/text_file.hpp"
#include "rikaku/terrain/sea.hpp"

namespace rikaku {
namespace {

constexpr double most_fetched_tiles = 250'000;

/// The tiles of one address, from the disk or else from the server. An empty file stands for a 404.
class TileCache {
public:
    TileCache(const TileSource& source, const FetchOptions& options, FetchedTerrain& counts)
        : source_(&source), downloader_(options), counts_(&counts) {
        counts.cache =
            (options.cache.empty() ? default_folder() : options.cache) /
            fmt::format("{}-{}", source.name, sha256_of(source.address_of(source.address, 0, 0)).substr(0, 12));
        std::error_code error;
        if (std::filesystem::create_directories(counts.cache, error); error) {
            throw InputError(fmt::format("{}: cannot make the cache: {}; name another with --cache",
                                         counts.cache.string(), error.message()));
        }
    }

    /// Nothing for the sea.
    std::optional<HeightTile> tile(int x, int y) {
        const std::filesystem::path file = counts_->cache / fmt::format("{}_{}", x, y);
        std::optional<HeightTile> tile;
        std::error_code absent;
        if (const std::uintmax_t size = std::filesystem::file_size(file, absent); !absent) {
            tile = size == 0 ? std::nullopt : source_->decode(first_bytes(file, size));
            if (tile || (size == 0 && source_->absent_is_sea)) {
                ++counts_->tiles_cached;
                return tile;
            }
        }
        const std::string address = source_->address_of(source_->address, x, y);
        const std::optional<std::string> bytes = downloader_.get(
            address, [&](const std::string& body) { return (tile = source_->decode(body)).has_value(); });
        if (!bytes && !source_->absent_is_sea) {
            throw MachineError(address + ": the server has no such tile (404), though this source covers the sea too; "
                                         "check the address");
        }
        write_whole_file(file, bytes.value_or(""));
        return tile;
    }

    void forget(int x, int y) const { std::filesystem::remove(counts_->cache / fmt::format("{}_{}", x, y)); }

private:
    static std::filesystem::path default_folder() {
        const std::string own = CPLGetConfigOption("XDG_CACHE_HOME", "");
        const std::filesystem::path home = CPLGetConfigOption("HOME", ".");
        return (own.empty() ? home / ".cache" : std::filesystem::path(own)) / "rikaku" / "terrain";
    }

    const TileSource* source_;
    Downloader downloader_;
    FetchedTerrain* counts_;
};

/// The box, in tiles from the source's origin.
struct TileBox {
    std::array<double, 2> first;
    std::array<double, 2> last;

    Range tiles(int axis) const { return {to_int(floor(first[axis])), to_int(std::ceil(last[axis]))}; }
};

/// A GeoTIFF of the source's own cells, cut to the box.
class TileMosaic {
public:
    TileMosaic(const std::filesystem::path& file, const TileSource& source, const TileBox& box, int side)
        : side_(side), pitch_(side - int(source.shares_edges)) {
        for (const int axis : {0, 1}) {
            cells_[axis] = {to_int(floor(box.first[axis] * pitch_)),
                            to_int(std::ceil(box.last[axis] * pitch_)) + int(source.shares_edges)};
        }
        const GDALDataType type = source.shares_edges ? GDT_Int16 : GDT_Float32;
        dataset_.reset(driver_named("GTiff").Create(
            file.c_str(), columns(), rows(), 1, type,
            gdal_options({"TILED=YES", "COMPRESS=DEFLATE", type == GDT_Int16 ? "PREDICTOR=2" : "PREDICTOR=3",
                          "BIGTIFF=IF_SAFER"})
                .List()));
        const double size = source.tile_size / pitch_;
        const double shift = source.shares_edges ? 0.5 : 0;
        std::array<double, 6> geotransform{source.origin[0] + (cells_[0].first - shift) * size, size, 0,
                                           source.origin[1] - (cells_[1].first - shift) * size, 0,    -size};
        OGRSpatialReference reference;
        GdalScope::check(dataset_ && reference.importFromEPSG(source.epsg) == OGRERR_NONE &&
                         dataset_->SetGeoTransform(geotransform.data()) == CE_None &&
                         dataset_->SetSpatialRef(&reference) == CE_None &&
                         dataset_->SetMetadataItem("TIFFTAG_COPYRIGHT", source.credit.c_str()) == CE_None &&
                         dataset_->GetRasterBand(1)->SetNoDataValue(no_height_m) == CE_None);
    }

    int side() const { return side_; }
    int columns() const { return cells_[0].size(); }
    int rows() const { return cells_[1].size(); }

    void put(int x, int y, HeightTile tile) {
        const Range columns{max(cells_[0].first, x * pitch_), min(cells_[0].last, x * pitch_ + side_)};
        const Range rows{max(cells_[1].first, y * pitch_), min(cells_[1].last, y * pitch_ + side_)};
        float* const start =
            &tile.heights_m[std::size_t(rows.first - y * pitch_) * side_ + (columns.first - x * pitch_)];
        GdalScope::check(dataset_->GetRasterBand(1)->RasterIO(
                             GF_Write, columns.first - cells_[0].first, rows.first - cells_[1].first, columns.size(),
                             rows.size(), start, columns.size(), rows.size(), GDT_Float32, 0,
                             GSpacing{side_} * GSpacing{sizeof(float)}, nullptr) == CE_None);
    }

    void close() {
        CPLErrorReset();
        dataset_.reset();
        GdalScope::check(CPLGetLastErrorType() != CE_Failure);
    }

private:
    int side_;
    int pitch_;
    std::array<Range, 2> cells_;
    GDALDatasetUniquePtr dataset_;
};

Bounds checked_box(Bounds box) {
    box.east += box.east < box.west && box.west > 0 && box.east < 0 ? 360 : 0;
    const bool has_width = box.east > box.west && box.east - box.west <= 360;
    if (!allowed::latitude.contains(box.south) || !allowed::latitude.contains(box.north) || box.south >= box.north ||
        !Allowed{-360, 360, ""}.contains(box.west) || !has_width) {
        throw InputError(
            fmt::format("the box {:g},{:g},{:g},{:g} must be south,west,north,east, with latitudes from {}", box.south,
                        box.west, box.north, box.east, allowed::latitude.describe()));
    }
    return box.shifted(unwrap_lon(box.west, 0) - box.west);
}

} // namespace

FetchedTerrain fetch_terrain(const Bounds& bounds, const std::filesystem::path& output, const FetchOptions& options) {
    FetchedTerrain fetched{.bounds = checked_box(bounds)};
    const TileSource source = tile_source(fetched.bounds, options);
    fetched.source = source.name;
    fetched.credit = source.credit;
    const TileBox box{source.tile_at({fetched.bounds.north, fetched.bounds.west}),
                      source.tile_at({fetched.bounds.south, fetched.bounds.east})};
    const Range xs = box.tiles(0);
    const Range ys = box.tiles(1);
    fetched.tiles = std::size_t(xs.size()) * ys.size();
    if (double(fetched.tiles) > most_fetched_tiles) {
        throw InputError(fmt::format("the box has {} tiles, and the limit is {}; lower --zoom, or take a smaller box",
                                     fetched.tiles, most_fetched_tiles));
    }
    const GdalScope gdal;
    PendingFile file(output);
    TileCache cache(source, options, fetched);
    std::optional<TileMosaic> mosaic;
    const auto place_of = [&](std::size_t i) {
        return std::pair(xs.first + int(i % xs.size()), ys.first + int(i / xs.size()));
    };
    options.observer.begin("Fetching tiles", fetched.tiles);
    for (std::size_t i = 0; i < fetched.tiles; ++i, options.observer.advance(1)) {
        const auto [x, y] = place_of(i);
        std::optional<HeightTile> found = cache.tile(x, y);
        fetched.sea_tiles += found ? 0 : 1;
        HeightTile tile =
            found ? std::move(*found) : HeightTile{gsi_side, std::vector<float>(std::size_t{gsi_side} * gsi_side)};
        TileMosaic& whole = mosaic ? *mosaic : mosaic.emplace(file.path(), source, box, tile.side);
        if (tile.side != whole.side()) {
            throw MachineError(fmt::format("{}: the tile has {} cells a side, and those before it {}",
                                           source.address_of(source.address, x, y), tile.side, whole.side()));
        }
        whole.put(x, y, std::move(tile));
    }
    if (!mosaic || fetched.sea_tiles == fetched.tiles) {
        for (std::size_t i = 0; i < fetched.tiles; ++i) {
            cache.forget(place_of(i).first, place_of(i).second);
        }
        throw InputError(
            fmt::format("{} has no tile in the box; check the box and the address. GSI has only Japan, and "
                        "--source skadi the whole world",
                        source.address));
    }
    fetched.columns = mosaic->columns();
    fetched.rows = mosaic->rows();
    mosaic->close();
    file.commit();
    return fetched;
}

Bounds scenario_extent(const std::filesystem::path& scenario, const std::vector<std::string>& overrides) {
    std::vector<std::string> without_terrain = overrides;
    without_terrain.emplace_back("terrain.path=flat");
    Faults faults;
    const Scenario read = read_scenario(scenario, without_terrain, faults);
    faults.throw_if_any();
    const Bounds box = area_of(read).bounds().widened(coast_reach_km);
    return {max(box.south, allowed::latitude.least), box.west, min(box.north, allowed::latitude.greatest), box.east};
}

} // namespace rikaku
