#include "rikaku/host/demo/demo.hpp"

#include "rikaku/host/demo/invented_network.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/kernels/grid/bounds.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/terrain/raster_writer.hpp"

#include <fmt/format.h>

#include <fstream>
#include <sstream>

namespace rikaku {
namespace {

namespace fs = std::filesystem;

/// The island grows with the network, so that the links are about as dense at any size.
constexpr double links_per_square_deg = 3000;

constexpr std::string_view scenario_template =
    R"(# An invented island and network, from `rikaku demo --seed {seed} --links {links}`.
# Copy this folder to start a study of your own. Paths are relative to this file.
name = "Demo island, {links} invented links"
links = "links.csv"

[terrain]
path = "terrain.tif"       # any raster that GDAL reads; also a folder, a pattern or a list
step_m = 100
zones = "auto"             # the sea is where the raster is 0 m or has no data
clutter = "clutter.tif"    # heights of trees and buildings; optional

[propagation]
model = "p452"             # or "ridge", "free-space"
time_percent = 20
rain_rate_mm_h = 60        # exceeded for 0.01 % of the year; a number or a raster

[pairs]
max_distance_km = 200
max_offset_mhz = 120

# A system of your own. The catalogue's entries have the same form.
[[system]]
name = "demo-earth-station"
like = "mic-11ghz-36.5-4psk"
criterion = "i/n"
noise_figure_db = 2
single_limit = -13
aggregate_limit = -10

# A receiver without a link.
[[protected]]
id = "earth-station"
lat = {lat:.5f}
lon = {lon:.5f}
height_m = 8
frequency_mhz = 11075
system = "demo-earth-station"
antenna = "f699"
gain_dbi = 50
azimuth_deg = 200
elevation_deg = 40

# How far must a transmitter keep from it? Draw it: rikaku export result.h5 --map zone -o zone.png
[[map]]
name = "zone"
kind = "separation"
station = "earth-station"
radius_km = 25
cell_arcsec = 9
[map.probe]
system = "mic-11ghz-36.5-64qam"
frequency_mhz = 11075
power_dbm = 20
height_m = 30
antenna = "omni"
gain_dbi = 10

# Where could a new transmitter go, aimed east, without harming any receiver?
[[map]]
name = "new-transmitter"
kind = "siting"
bounds = [{south:g}, {west:g}, {north:g}, {east:g}]
cell_arcsec = {cell:g}
land_only = true
[map.probe]
system = "mic-11ghz-36.5-64qam"
frequency_mhz = [10755, 10915]
power_dbm = 20
height_m = 30
antenna = "mic-11ghz"
gain_dbi = 40
pointing = 90

# What if the 11 GHz links had ETSI class 3 antennas? Run it: rikaku whatif scenario.toml -o whatif.h5
[[variant]]
name = "class3"
antenna = "etsi-class3-3-14ghz"
select = {{ antenna = "mic-11ghz" }}

# May invented outdoor devices share the 11 GHz band? Run it: rikaku sharing scenario.toml -o sharing.h5
[[deployment]]
name = "hotspots"
density = 0.5              # devices in each km2 of land; a number or a raster
activity = 0.1
bandwidth_mhz = 80
frequency_mhz = [10995, 11075]
power_dbm = {{ values = [10, 0], shares = [0.3, 0.7] }}
height_m = {{ values = [3, 12], shares = [0.8, 0.2] }}

[sharing]
criteria = [{{ i_n_db = -10, percent = 20 }}, {{ i_n_db = 20, percent = 0.01 }}]
stations = ["earth-station"]   # map its sources, and find its exclusion zone
)";

std::string scenario_text(const DemoOptions& options, LatLon station, const Bounds& island) {
    std::string text =
        fmt::format(fmt::runtime(scenario_template), fmt::arg("seed", options.seed), fmt::arg("links", options.links),
                    fmt::arg("lat", station.lat_deg), fmt::arg("lon", station.lon_deg), fmt::arg("south", island.south),
                    fmt::arg("west", island.west), fmt::arg("north", island.north), fmt::arg("east", island.east),
                    fmt::arg("cell", 24 * (island.north - island.south)));
    for (const demo::Band& band : demo::bands) {
        text += fmt::format("\n[[channel_plan]]\nfirst_mhz = {}\nspacing_mhz = {}\ncount = {}\nduplex_mhz = {}\n",
                            band.first_mhz, demo::channel_spacing_mhz, band.count, band.duplex_mhz);
    }
    return text;
}

bool holds_something_else(const fs::path& file, const std::string& bytes) {
    if (std::error_code ignored; !fs::is_regular_file(file, ignored)) {
        return false;
    }
    std::ostringstream present;
    present << std::ifstream(file, std::ios::binary).rdbuf();
    return present.view() != bytes;
}

} // namespace

fs::path write_demo(const fs::path& folder, const DemoOptions& options) {
    std::error_code error;
    if (fs::create_directories(folder, error); error) {
        throw InputError(
            fmt::format("{}: cannot make the folder: {}; choose another path", folder.string(), error.message()));
    }
    fs::path scenario = folder / "scenario.toml";
    check_writable(scenario);
    const demo::Island island =
        demo::invent_island(options.seed, std::ceil(sqrt(options.links / links_per_square_deg)));
    const demo::InventedNetwork network = demo::invent_network(island, options.seed, options.links);
    const std::vector<std::pair<fs::path, std::string>> files{
        {folder / "terrain.tif", geotiff_bytes(island.frame, island.ground_m, "Invented terrain, in metres")},
        {folder / "clutter.tif", geotiff_bytes(island.frame, island.clutter_m, "Invented ground cover, in metres")},
        {folder / "links.csv", network.link_table},
        {scenario, scenario_text(options, network.quiet_place, bounds_of(island.frame))}};
    for (const auto& [file, bytes] : files) {
        if (!options.overwrite && holds_something_else(file, bytes)) {
            throw InputError(file.string() +
                             ": a different file is already there; choose another folder, or replace it with --force");
        }
    }
    for (const auto& [file, bytes] : files) {
        write_whole_file(file, bytes);
    }
    return scenario;
}

} // namespace rikaku
