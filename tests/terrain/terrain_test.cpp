#include "rikaku/terrain/field.hpp"
#include "rikaku/terrain/terrain.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace rikaku::test {
namespace {

StudyArea area_around(LatLon south_west, LatLon north_east, double longest_path_km = 500) {
    return StudyArea({{south_west, longest_path_km}, {north_east, longest_path_km}});
}

struct Loaded {
    StudyArea area;
    Terrain terrain;

    Loaded(const TerrainSources& sources, StudyArea study_area)
        : area(std::move(study_area)), terrain(load_terrain(sources, area)) {}

    GridPoint<double> point(double lat, double lon) const {
        return locate(terrain.frame, {lat, unwrap_lon(lon, area.centre_lon_deg())});
    }
    double height(double lat, double lon) const { return sample(terrain.ground.view(), point(lat, lon)).height_m; }
    int kind(double lat, double lon) const {
        return sample(terrain.ground.view(), point(lat, lon)).kind & cell::kind_bits;
    }
};

double ramp(double lon, double lat) { return 500 + 300 * (lon - 139) + 170 * (lat - 35); }

} // namespace

TEST_CASE("heights are bilinear across tiles and files, and hold up to a raster's edge") {
    const Folder folder;
    const RasterSet files({folder.write("west.tif", degree_raster(35, 139, 1, ramp)),
                           folder.write("east.tif", degree_raster(35, 140, 1, ramp))});
    const Loaded loaded({files}, area_around({35, 139}, {36, 141}));
    for (int i = 0; i < 300; ++i) {
        const double lon = 139.01 + i * 0.00659;
        const double lat = 35.99 - i * 0.00321;
        CHECK_THAT(loaded.height(lat, lon), near(ramp(lon, lat), 0.002));
    }
    CHECK_THAT(loaded.height(35.5, 139.0001), near(ramp(139.005, 35.5), 0.002));
    CHECK(loaded.kind(35.5, 139.0001) == cell::inland);
    CHECK(files.covers({35.5, 140.999}));
    CHECK(!files.covers({35.5, 141.001}));
}

TEST_CASE("the first raster with a value wins, on the grid of the finest") {
    const Folder folder;
    const RasterSpec fine{
        {139.4, 0.002, 0, 35.6, 0, -0.002}, 100, 100, [](double lon, double) { return lon < 139.5 ? 77 : -1; }, -1};
    const RasterSet files(
        {folder.write("fine.tif", fine), folder.write("coarse.tif", degree_raster(35, 139, 1, ramp))});
    const Loaded loaded({files}, area_around({35.1, 139.1}, {35.9, 139.9}));
    CHECK_THAT(loaded.terrain.frame.rows_per_deg, near(500, 1e-6));
    CHECK(loaded.height(35.5, 139.45) == 77);
    CHECK_THAT(loaded.height(35.5, 139.55), near(ramp(139.55, 35.5), 0.01));
    CHECK_THAT(loaded.height(35.2, 139.8), near(ramp(139.8, 35.2), 0.01));
}

TEST_CASE("a projected raster is warped to its place") {
    const Folder folder;
    constexpr double radius_m = 6378137;
    const RasterSpec mercator{{15480000, 200, 0, 4260000, 0, -200},
                              400,
                              400,
                              [](double x, double y) {
                                  return ramp(x / radius_m / radians_per_degree,
                                              std::atan(std::sinh(y / radius_m)) / radians_per_degree);
                              },
                              std::nullopt,
                              3857};
    const RasterSet files({folder.write("mercator.tif", mercator)});
    const Loaded loaded({files}, area_around({35.2, 139.1}, {35.9, 139.7}));
    for (const LatLon place : {LatLon{35.21, 139.12}, LatLon{35.4, 139.4}, LatLon{35.68, 139.69}}) {
        CHECK_THAT(loaded.height(place.lat_deg, place.lon_deg), near(ramp(place.lon_deg, place.lat_deg), 0.02));
        CHECK(files.covers(place));
    }
    CHECK(!files.covers({35.85, 139.4}));
    CHECK((loaded.kind(35.85, 139.4) & cell::uncovered) != 0);
}

TEST_CASE("sea, coast and inland follow from the heights") {
    const Folder folder;
    const double sea_value = GENERATE(0.0, -9999.0, std::nan(""));
    // Sea west of 139.2, and a plain of 20 m with a hill, a hollow at 0 m and a polder.
    const auto land = [&](double lon, double lat) {
        const auto is_by = [&](double at_lon, double at_lat) { return std::hypot(lon - at_lon, lat - at_lat) < 0.03; };
        if (lon < 139.2) {
            return sea_value;
        }
        return is_by(139.3, 35.5) ? 100.0 : 20.0 - 20 * int(is_by(139.5, 35.5)) - 23 * int(is_by(139.22, 35.7));
    };
    const RasterSet files({folder.write("coast.tif", degree_raster(35, 139, 1, land))});
    const Loaded loaded({files}, area_around({35, 139}, {36, 140}));
    CHECK(loaded.kind(35.5, 139.1) == cell::sea);
    CHECK(loaded.height(35.5, 139.1) == 0);
    CHECK(loaded.kind(35.5, 139.22) == 0);
    CHECK(loaded.kind(35.5, 139.3) == cell::inland);
    CHECK(loaded.kind(35.5, 139.5) == 0);
    CHECK(loaded.kind(35.7, 139.22) == 0);
    CHECK(loaded.height(35.7, 139.22) == -3);
    // A degree of longitude is 90.7 km here.
    CHECK(loaded.kind(35.5, 139.2 + 48.5 / 90.7) == 0);
    CHECK(loaded.kind(35.5, 139.2 + 51.5 / 90.7) == cell::inland);
    CHECK(loaded.terrain.warnings.empty());

    // The sea counts even if it is outside the study.
    CHECK(Loaded({files}, area_around({35.4, 139.6}, {35.6, 139.65}, 30)).kind(35.5, 139.62) == 0);
    CHECK(Loaded({files, {}, {}, cell::inland}, loaded.area).kind(35.5, 139.1) == cell::inland);
}

TEST_CASE("an inland void is filled and flagged, and a void at the edge of high ground is named") {
    const Folder folder;
    const auto holed = [](double lon, double lat) {
        return std::hypot(lon - 139.5, lat - 35.5) < 0.04 || lon > 139.95 ? -32768 : ramp(lon, lat);
    };
    const Loaded loaded({RasterSet({folder.write("void.tif", degree_raster(35, 139, 1, holed))})},
                        area_around({35, 139}, {36, 140}));
    CHECK(loaded.kind(35.5, 139.5) == (cell::inland | cell::filled));
    CHECK_THAT(loaded.height(35.5, 139.5), near(ramp(139.5, 35.5), 5));
    CHECK(loaded.kind(35.5, 139.6) == cell::inland);
    REQUIRE(loaded.terrain.warnings.size() == 1);
    CHECK_THAT(loaded.terrain.warnings[0].text(), contains("taken for sea"));
}

TEST_CASE("ground between rasters is at sea level and flagged") {
    const Folder folder;
    const RasterSet files({folder.write("a.tif", degree_raster(35, 139, 0.5, ramp)),
                           folder.write("b.tif", degree_raster(35, 140, 0.5, ramp))});
    const Loaded loaded({files}, area_around({35.2, 139.2}, {35.3, 140.3}));
    CHECK(loaded.height(35.25, 139.75) == 0);
    CHECK(loaded.kind(35.25, 139.75) == (cell::sea | cell::uncovered));
}

TEST_CASE("only the ground near the stations is kept, and the sea takes one block") {
    const Folder folder;
    const Loaded small(
        {RasterSet({folder.write(
            "land.tif", degree_raster(30, 135, 10, [](double lon, double lat) { return 3000 + ramp(lon, lat); }))})},
        area_around({31, 136}, {39, 144}, 20));
    // With the rim for pictures, each of the two places keeps at most 4 by 4 of the 256 tiles.
    CHECK(small.terrain.ground.view().cells.size <= (2 * 16 + 1) * block_cells);
    CHECK((small.kind(35, 140) & cell::uncovered) != 0);
    CHECK(small.kind(31.05, 136.05) == cell::inland);

    const Loaded sea(
        {RasterSet({folder.write("sea.tif", degree_raster(30, 135, 10, [](double, double) { return 0; }))})},
        area_around({31, 136}, {39, 144}, 2000));
    CHECK(sea.terrain.ground.view().cells.size < 60 * block_cells); // Those along the rim are not uniform.
}

TEST_CASE("the area holds the poleward bow of a path along a parallel") {
    // From 60 N, 10 degrees apart, the great circle reaches atan(tan 60 / cos 5).
    CHECK_THAT(area_around({60, 0}, {60, 10}, 600).bounds().north, near(60.0944 + 0.002, 0.002));
    CHECK_THAT(area_around({-60, 175}, {-60, -175}, 600).bounds().south, near(-60.0944 - 0.002, 0.002));
}

TEST_CASE("ground cover and zones come from their own rasters") {
    const Folder folder;
    const TerrainSources sources{
        RasterSet({folder.write("ground.tif", degree_raster(35, 139, 1, ramp))}),
        RasterSet({folder.write("cover.tif", degree_raster(35.203, 139.203, 0.3, [](double, double) { return 15; }))}),
        RasterSet({folder.write("zones.tif", degree_raster(35.003, 139.003, 0.5,
                                                           [](double lon, double) { return lon < 139.25 ? 3 : 1; }))})};
    const Loaded loaded(sources, area_around({35, 139}, {36, 140}));
    CHECK(sample(loaded.terrain.clutter.view(), loaded.point(35.3, 139.3)).height_m == 15);
    CHECK(sample(loaded.terrain.clutter.view(), loaded.point(35.8, 139.8)).height_m == 0);
    CHECK(loaded.kind(35.2, 139.23) == cell::sea);
    CHECK(loaded.kind(35.2, 139.27) == 0);
    CHECK(loaded.kind(35.8, 139.8) == cell::inland);
}

TEST_CASE("a climate raster is interpolated, also from a world grid of 0 to 360 degrees") {
    const Folder folder;
    const Quantity quantity{"delta_n", 0, 150, Resampling::bilinear, ""};
    const auto value = [](double lon, double lat) { return 45 + unwrap_lon(lon, 0) / 10 + lat / 10; };
    const RasterSet world({folder.write("world.tif", RasterSpec{{-0.75, 1.5, 0, 90.75, 0, -1.5}, 241, 121, value})});
    const Field field(world, area_around({50, -4}, {54, 2}), quantity);
    CHECK_THAT(field.view().at({52.2, -3.1}), near(value(-3.1, 52.2), 1e-4));
    CHECK_THAT(field.view().at({50.1, 1.9}), near(value(1.9, 50.1), 1e-4));
    CHECK_THAT(field.view().least, near(value(-4.5, 49.5), 1e-4));

    const RasterSet small({folder.write("small.tif", degree_raster(50, -4, 1, value))});
    CHECK_THROWS_WITH(Field(small, area_around({50, -4}, {54, 2}), quantity),
                      contains("small.tif") && contains("must cover"));
}

TEST_CASE("a raster that cannot be trusted is refused by name") {
    const Folder folder;
    const StudyArea area = area_around({35, 139}, {36, 140});
    CHECK_THROWS_WITH(Raster(folder.write("text.tif", "no raster")), contains("text.tif") && contains("cannot open"));

    RasterSpec unplaced = degree_raster(35, 139, 1, ramp);
    unplaced.epsg = 0;
    CHECK_THROWS_WITH(Raster(folder.write("unplaced.tif", unplaced)), contains("no coordinate system"));

    const fs::path cut = folder.write("cut.tif", degree_raster(35, 139, 1, ramp));
    fs::resize_file(cut, fs::file_size(cut) / 2);
    CHECK_THROWS_WITH(load_terrain({RasterSet({cut})}, area), contains("cut.tif"));

    const RasterSet deep({folder.write("deep.tif", degree_raster(35, 139, 1, [](double, double) { return -4000; }))});
    CHECK_THROWS_WITH(load_terrain({deep}, area), contains("deep.tif") && contains("-4000") && contains("sea floor"));

    const RasterSet elsewhere({folder.write("elsewhere.tif", degree_raster(10, 10, 1, ramp))});
    CHECK_THROWS_WITH(load_terrain({{}, elsewhere}, area), contains("elsewhere.tif") && contains("clutter"));
}

} // namespace rikaku::test
