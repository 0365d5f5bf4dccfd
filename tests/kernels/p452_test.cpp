#include "rikaku/kernels/profile/listed_profile.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/scene.hpp"

#include <GeographicLib/Geodesic.hpp>

namespace rikaku::test {
namespace {

using Entries = std::vector<ListedProfile::Entry>;

struct ItuPath {
    std::string name;
    Entries profile;
    std::vector<CsvRow> cases;

    double step_km() const { return profile.back().x_km / double(profile.size() - 1); }

    /// The files round distances to 0.1 m.
    bool is_even() const {
        return std::ranges::all_of(profile, [&](const ListedProfile::Entry& entry) {
            return abs(entry.x_km - double(&entry - profile.data()) * step_km()) < 1e-4;
        });
    }
};

std::vector<ItuPath> itu_paths() {
    std::vector<ItuPath> paths;
    for (const fs::directory_entry& file : fs::directory_iterator(shared_file("data/itu/p452-18/results"))) {
        ItuPath path{
            file.path().filename().string().substr(std::string("test_result_").size()), {}, read_csv(file.path())};
        for (const CsvRow& row : read_csv(shared_file("data/itu/p452-18/profiles/test_profile_" + path.name))) {
            constexpr std::array<int, 4> kinds{0, 0, cell::inland, cell::sea};
            path.profile.push_back({std::stod(row.cells[0]), std::stod(row.cells[1]), std::stod(row.cells[2]),
                                    kinds.at(std::stoi(row.cells[4]))});
        }
        paths.push_back(std::move(path));
    }
    return paths;
}

/// The cases put the path's centre on a sphere, half the profile's length from the transmitter.
double centre_latitude_deg(const CsvRow& row) {
    const GeographicLib::Geodesic sphere(earth_radius_km, 0);
    double azimuth_deg = 0;
    double unused = 0;
    double lat_deg = 0;
    sphere.Inverse(row["phit_n (deg)"], row["phit_e (deg)"], row["phir_n (deg)"], row["phir_e (deg)"], azimuth_deg,
                   unused);
    sphere.Direct(row["phit_n (deg)"], row["phit_e (deg)"], azimuth_deg, row["dtot"] / 2, lat_deg, unused);
    return lat_deg;
}

template <class Real>
PathEnds<Real> ends_of(const Entries& profile, const CsvRow& row) {
    return {Real(profile.back().x_km),
            Real(profile.front().ground_m + row["htg (m)"]),
            Real(profile.back().ground_m + row["hrg (m)"]),
            Real(row["htg (m)"]),
            Real(row["hrg (m)"]),
            Real(effective_radius_km(row["DN"])),
            Real(centre_latitude_deg(row)),
            Real(row["N0"])};
}

Carrier carrier_of(const CsvRow& row) {
    return make_carrier(row["f (GHz)"], {row["temp (deg C)"], row["press (hPa)"]});
}

Polarization polarization_of(const CsvRow& row) {
    return row["pol (1-h/2-v)"] == 1 ? Polarization::horizontal : Polarization::vertical;
}

template <class Real>
p452::Losses<Real> losses_of(const CsvRow& row, const PathEnds<Real>& ends, p452::Shape<Real> shape) {
    // The cases state their distances to the coast, whatever the profile shows.
    shape.zones.tx_coast_km = Real(row["dct (km)"]);
    shape.zones.rx_coast_km = Real(row["dcr (km)"]);
    return p452::losses(ends, shape, carrier_of(row).tuned<P452>(polarization_of(row)), make_time_share(row["p (%)"]));
}

double gain_sum_dbi(const CsvRow& row) { return row["Gt (dBi)"] + row["Gr (dBi)"]; }

std::map<std::string, double> computed_values(const Entries& profile, const CsvRow& row) {
    const auto ends = ends_of<double>(profile, row);
    const p452::Shape<double> shape = scan_p452(ListedProfile(profile), ends, true);
    const p452::Losses<double> losses = losses_of(row, ends, shape);
    return {{"ae", ends.radius_km},
            {"hts", ends.tx_m},
            {"hrs", ends.rx_m},
            {"theta_t", shape.tx_horizon.elevation_mrad()},
            {"theta_r", shape.rx_horizon.elevation_mrad()},
            {"theta", losses.angular_distance_mrad},
            {"hm", shape.roughness_m},
            {"hte", shape.ducting_heights.tx_m},
            {"hre", shape.ducting_heights.rx_m},
            {"hstd", ends.tx_m - shape.diffraction_heights.tx_m},
            {"hsrd", ends.rx_m - shape.diffraction_heights.rx_m},
            {"dlt", shape.tx_horizon.distance_km},
            {"dlr", shape.rx_horizon.distance_km},
            {"dtm", shape.zones.longest_land_km},
            {"dlm", shape.zones.longest_inland_km},
            {"omega", shape.zones.sea_share},
            {"b0", exp10(p452::path_climate(shape.zones, ends.latitude_deg).log_beta0)},
            {"Lb", losses.total_db(gain_sum_dbi(row))},
            {"Lbfsg", losses.free_space_gas_db},
            {"Lb0p", losses.line_of_sight_db},
            {"Lb0b", losses.line_of_sight_beta_db},
            {"Ld50", losses.median_diffraction_db},
            {"Ldp", losses.diffraction_db},
            {"Ldsph",
             p452::spherical_earth_loss_db(
                 p452::smooth_path(ends, shape, carrier_of(row).tuned<P452>(polarization_of(row))), ends.radius_km)},
            {"Lbs", losses.troposcatter_db(gain_sum_dbi(row))},
            {"Lba", losses.ducting_db}};
}

/// Lays each even profile along the equator, one cell to a point, and scans it as a run would.
void check_float_scan(const Engine& engine) {
    int checked = 0;
    for (const ItuPath& itu : itu_paths()) {
        if (!itu.is_even()) {
            continue;
        }
        const int intervals = static_cast<int>(itu.profile.size()) - 1;
        const double per_deg = wgs84_radius_km * radians_per_degree / itu.step_km();
        const GridFrame frame{
            {8 / per_deg, -8 / per_deg}, per_deg, per_deg, (intervals / tile_size + 2) * tile_size, tile_size};
        const Terrain terrain = make_terrain(frame, [&](int column, int /*row*/) {
            const ListedProfile::Entry& entry = itu.profile[clamp(column - 8, 0, intervals)];
            return Ground{entry.ground_m, entry.kind, entry.clutter_m};
        });
        const Site start = make_site({0, 0});
        const Site end = make_site({0, intervals / per_deg});
        const Geodesic line = geodesic_between(start, end);
        for (const CsvRow& row : itu.cases) {
            const Physics physics{{terrain.view()}, {model_of<P452>(), {make_time_share(row["p (%)"])}}};
            const PairPath path{line, ends_of<float>(itu.profile, row), make_track(frame, start, end, line, intervals)};
            CAPTURE(engine.hardware(), itu.name, row["f (GHz)"], row["p (%)"]);
            CHECK_THAT(losses_of(row, path.ends, engine.evaluate(physics, {path})[0].shape.as<P452>())
                           .total_db(float(gain_sum_dbi(row))),
                       near(row["Lb"], 0.05));
            ++checked;
        }
    }
    CHECK(checked == 16 * 35);
}

} // namespace

TEST_CASE("P.452 in double meets the ITU's 595 cases, with their intermediate values") {
    if (!has_shared_data("data/itu/p452-18")) {
        return;
    }
    int checked = 0;
    for (const ItuPath& itu : itu_paths()) {
        for (const CsvRow& row : itu.cases) {
            for (const auto& [symbol, value] : computed_values(itu.profile, row)) {
                CAPTURE(itu.name, row["f (GHz)"], row["p (%)"], symbol);
                CHECK_THAT(value, near(row[symbol], 0.001));
            }
            const double obstruction =
                scan_p452(ListedProfile(itu.profile), ends_of<double>(itu.profile, row), false).obstruction_mrad;
            CHECK((obstruction > 0) == (row.named.at("path") == "Trans-Horizon"));
            ++checked;
        }
    }
    CHECK(checked == 595);
}

TEST_CASE("the float scan meets the ITU's even profiles on every back end") {
    if (has_shared_data("data/itu/p452-18")) {
        for (const Backend& backend : available_backends()) {
            check_float_scan(*backend.engine);
        }
    }
}

TEST_CASE("the float scan meets the ITU's even profiles with every instruction set") {
    if (has_shared_data("data/itu/p452-18")) {
        for_each_instruction_set(check_float_scan);
    }
}

TEST_CASE("zones are measured between midpoints, on every back end") {
    // 70 points of coast, 61 of sea, 3 of coast, 100 inland and 7 of coast, so runs cross vectors and words.
    const GridFrame frame{{0.08, 0}, 100, 100, 256, 64};
    const Terrain terrain = make_terrain(frame, [](int column, int /*row*/) {
        const int land = column >= 134 && column < 234 ? cell::inland : 0;
        return Ground{0, column >= 70 && column < 131 ? cell::sea : land};
    });
    const Site start = make_site({0, 0});
    const Site end = make_site({0, 2.4});
    const Geodesic line = geodesic_between(start, end);
    const PairPath path{line, {240, 10, 10, 10, 10, 8500, 0, 325}, make_track(frame, start, end, line, 240)};
    for (const Backend& backend : available_backends()) {
        const PathZones<float> zones = backend.engine->evaluate({{terrain.view()}}, {path})[0].shape.zones;
        CHECK_THAT(zones.sea_share, near(61.0 / 240, 1e-6));
        CHECK_THAT(zones.tx_coast_km, near(69.5, 1e-4));
        CHECK_THAT(zones.rx_coast_km, near(109.5, 1e-4));
        CHECK_THAT(zones.longest_land_km, near(109.5, 1e-4));
        CHECK_THAT(zones.longest_inland_km, near(100, 1e-4));
    }
}

} // namespace rikaku::test
