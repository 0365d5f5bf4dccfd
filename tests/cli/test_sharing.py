"""The curves, radii and limits of a sharing study, against closed forms and plain simulations."""

import itertools
import math

import h5py
import numpy as np
import pytest
from flat import free_space_db
from ground import write_raster
from shared_band import (
    FREQUENCY_MHZ,
    NEAREST_KM,
    NOISE_DBM,
    REACH_KM,
    decibels,
    deployment,
    i_n_at,
    table,
    victim_of,
    write_sharing,
    write_stations,
)

FINE = table("[sharing]", tolerance_db=0.3)


def mean_beyond(km, density):
    return 2 * math.pi * density * i_n_at(1) * math.log(REACH_KM / km)


@pytest.mark.parametrize("density", [1e-4, 1, 1e6])
def test_the_mean_equals_its_closed_form(rikaku, tmp_path, density):
    victim = victim_of(rikaku, write_sharing(tmp_path, deployment(density=density), FINE))
    assert victim["noise_dbm"] == pytest.approx(NOISE_DBM, abs=0.001)
    assert victim["mean_i_n_db"] == pytest.approx(decibels(mean_beyond(NEAREST_KM, density)), abs=0.02)


def test_very_many_faint_devices_add_up_to_a_steady_level(rikaku, tmp_path):
    scenario = write_sharing(tmp_path, deployment(density=1e9, power_dbm=-100, other_loss_db=30), FINE)
    expected_db = decibels(mean_beyond(NEAREST_KM, 1e9)) - 130
    np.testing.assert_allclose(victim_of(rikaku, scenario)["i_n_db"], expected_db, atol=0.05)


def test_the_rarest_levels_are_those_of_the_nearest_device(rikaku, tmp_path):
    density = 1e-6
    victim = victim_of(rikaku, write_sharing(tmp_path, deployment(density=density), FINE))
    for percent, db in zip(victim["percent"], victim["i_n_db"], strict=True):
        km = math.sqrt(-math.log(1 - percent / 100) / (math.pi * density) + NEAREST_KM**2)
        assert db == pytest.approx(decibels(i_n_at(km)) if km < REACH_KM else -100, abs=0.05)


def test_indoor_devices_among_clutter_match_a_plain_simulation(rikaku, tmp_path):
    density, trials, ghz = 0.01, 300_000, FREQUENCY_MHZ / 1000
    powers = {"values": [40, 25], "shares": [0.2, 0.8]}
    devices = deployment(
        density=4 * density,
        activity=0.5,
        frequency_mhz=[FREQUENCY_MHZ, 7000],
        power_dbm=powers,
        building="traditional",
        clutter_loss="p2108",
        other_loss_db=3,
    )
    victim = victim_of(rikaku, write_sharing(tmp_path, devices, FINE))

    random = np.random.default_rng(1)
    counts = random.poisson(density * math.pi * (REACH_KM**2 - NEAREST_KM**2), trials)
    km = np.sqrt(random.uniform(NEAREST_KM**2, REACH_KM**2, counts.sum()))
    x, (z, y) = math.log10(ghz), random.normal(size=(2, len(km)))
    walls_db = 12.64 + 3.72 * x + 0.96 * x**2 + (9.6 + 2 * x) * z, 9.1 - 3 * x + (4.5 - 2 * x) * z
    loss_db = 3 + decibels(sum(10 ** (db / 10) for db in walls_db) + 10**-0.3)

    def clutter_db(km):
        a, b = (10 ** (-5 * x - 12.5) + 10**-16.5) ** 0.4, 10 ** (-0.2 * (32.98 + 23.9 * np.log10(km) + 3 * x))
        return -5 * np.log10(a + b) + y * np.sqrt((16 * a + 36 * b) / (a + b))

    loss_db += np.where(km >= 0.25, np.minimum(clutter_db(km), clutter_db(2)), 0)
    levels = i_n_at(km, random.choice(powers["values"], len(km), p=powers["shares"]) - loss_db)
    sums_db = decibels(np.bincount(np.repeat(np.arange(trials), counts), levels, trials))
    for percent, db in zip(victim["percent"][:5], victim["i_n_db"][:5], strict=True):
        assert np.mean(sums_db > db) * 100 == pytest.approx(percent, rel=0.02 + 3 / math.sqrt(trials * percent / 100))


def test_known_stations_give_the_levels_of_all_their_combinations(rikaku, tmp_path):
    distances_km, activity = [1, 1.5, 4, 9], 0.15
    stations = write_stations(tmp_path / "known.csv", [(km, 0) for km in [*distances_km, 25]])
    criteria = table("[sharing]", criteria=[{"i_n_db": -16, "percent": 20}])
    victim = victim_of(rikaku, write_sharing(tmp_path, deployment(stations=stations, activity=activity), criteria))
    outcomes = sorted(
        (sum(i_n_at(km) for km in itertools.compress(distances_km, on)), np.prod(np.where(on, activity, 1 - activity)))
        for on in itertools.product([0, 1], repeat=4)
    )
    above = 1 - np.cumsum([chance for _, chance in outcomes])
    expected_db = [decibels(outcomes[np.argmax(above <= percent / 100)][0]) for percent in victim["percent"]]
    np.testing.assert_allclose(victim["i_n_db"], expected_db, atol=0.06)
    assert not victim["i_n_error_db"].any()
    # Two stations exceed the limit alone, which is for 28 % of the time. Without the nearest, it is 15 %.
    assert decibels(i_n_at(1.5)) > -16 > decibels(i_n_at(4) + i_n_at(9))
    assert victim["fails"] and victim["exclusion_km"] == pytest.approx(1, rel=0.002)


def test_stations_that_always_transmit_add_up_without_any_spread(rikaku, tmp_path):
    ring = [(5 * math.sin(angle), 5 * math.cos(angle)) for angle in range(300)]
    victim = victim_of(rikaku, write_sharing(tmp_path, deployment(stations=write_stations(tmp_path / "k.csv", ring))))
    np.testing.assert_allclose(victim["i_n_db"], decibels(300 * i_n_at(5)), atol=0.03)


def test_the_exclusion_radius_and_the_zone_leave_just_the_allowed_sum(rikaku, tmp_path):
    density, power_dbm, radius_km = 1000, -42, 6
    limit_db = float(decibels(mean_beyond(radius_km, density))) + power_dbm
    sharing = table("[sharing]", criteria=[{"i_n_db": limit_db, "percent": 50}], stations="victim", cell_arcsec=20)
    victim = victim_of(rikaku, write_sharing(tmp_path, deployment(density=density, power_dbm=power_dbm), sharing))
    assert victim["exclusion_km"] == pytest.approx(radius_km, rel=0.03)
    (zone,) = victim["summary"]["zones"]
    assert zone["area_km2"] == pytest.approx(math.pi * radius_km**2, rel=0.04) and zone["farthest_km"] < 1.4 * radius_km
    with h5py.File(tmp_path / "s.h5") as result:
        cells = result["maps/sources-victim"]
        km = np.hypot(*np.meshgrid(cells["lon"][()] * 111.32, cells["lat"][()] * 110.57))
        errors_db = (cells["mean_i_n_db"] - decibels(density * i_n_at(km, power_dbm)))[(km > 2) & (km < 19)]
    assert abs(np.median(errors_db)) < 0.1 and np.percentile(abs(errors_db), 95) < 1.5


def test_a_small_zone_gets_a_fine_map_and_counts_the_devices_beyond_that(rikaku, tmp_path):
    density, power_dbm, radius_km = 1e6, -70, 0.3
    limit_db = float(decibels(mean_beyond(radius_km, density))) + power_dbm
    sharing = table("[sharing]", criteria=[{"i_n_db": limit_db, "percent": 50}], stations="all")
    victim = victim_of(rikaku, write_sharing(tmp_path, deployment(density=density, power_dbm=power_dbm), sharing))
    (zone,) = victim["summary"]["zones"]
    assert zone["area_km2"] == pytest.approx(math.pi * radius_km**2, rel=0.1) and 70 < zone["mapped_percent"] < 90


def test_a_small_town_far_away_is_found_in_a_raster_and_by_its_bounds(rikaku, tmp_path):
    """The town is one cell of 0.001 degrees, 15 km east of the victim."""
    write_raster(
        tmp_path / "town.tif", -0.2, 0.2, 0.001, 400, lambda lat, lon: np.hypot(lat - 5e-4, lon - 0.1355) < 1e-4
    )
    expected_db = decibels(500 * 0.11132 * 0.11057 * i_n_at(0.1355 * 111.32))
    for places in ({"density": "town.tif"}, {"density": 1, "bounds": [0, 0.135, 0.001, 0.136]}):
        victim = victim_of(rikaku, write_sharing(tmp_path, deployment(density_factor=500, **places)))
        assert victim["mean_i_n_db"] == pytest.approx(expected_db, abs=0.15)


def test_deployments_add_up_and_each_has_its_share(rikaku, tmp_path):
    known = deployment(name="known", stations=write_stations(tmp_path / "k.csv", [(0, 2)]), power_dbm=10)
    victim = victim_of(rikaku, write_sharing(tmp_path, deployment(density=0.1), known, FINE))
    means = {"new": mean_beyond(NEAREST_KM, 0.1), "known": i_n_at(2, 10)}
    assert victim["mean_i_n_db"] == pytest.approx(decibels(sum(means.values())), abs=0.02)
    with h5py.File(tmp_path / "s.h5") as result:
        alone = {name: result[f"sharing/deployments/{name}/protected"] for name in means}
        for name, mean in means.items():
            assert alone[name]["share_percent"][0] == pytest.approx(100 * mean / sum(means.values()), abs=0.3)
        expected_db = decibels(10 ** (alone["new"]["i_n_db"][0] / 10) + means["known"])
    np.testing.assert_allclose(victim["i_n_db"], expected_db, atol=0.06)


def test_an_observatory_is_judged_by_the_threshold_of_ra769(rikaku, tmp_path):
    system = table("[[system]]", name="line", criterion="ra769", channel_mhz=20, noise_temperature_k=40)
    scenario = write_sharing(tmp_path, system, deployment(stations=write_stations(tmp_path / "k.csv", [(10, 0)])))
    victim = victim_of(rikaku, scenario, "--set", "protected.0.system=line")
    threshold_dbm = 10 * math.log10(0.1 * 1.380649e-23 * 40 * math.sqrt(20e6 / 2000)) + 30
    assert victim["margin_db"] == pytest.approx(threshold_dbm + free_space_db(FREQUENCY_MHZ, 10), abs=0.03)
    assert list(victim["percent"][~np.isnan(victim["limit_i_n_db"])]) == [2]


def test_the_height_gain_model_charges_a_low_device(rikaku, tmp_path):
    stations = write_stations(tmp_path / "k.csv", [(3, 0)])
    low = deployment(
        stations=stations, frequency_mhz=1500, height_m=2, clutter_loss="p2108-height-gain", clutter_type="urban"
    )
    victim = victim_of(rikaku, write_sharing(tmp_path, low), "--set", "protected.0.frequency_mhz=1500")
    # The NTIA's test data for P.2108 give 24.5 dB.
    assert victim["mean_i_n_db"] == pytest.approx(-free_space_db(1500, 3) - 24.5 - NOISE_DBM, abs=0.06)


def test_an_earth_station_is_aimed_at_its_satellite(rikaku, tmp_path):
    """From the equator, a satellite 75 degrees to the east stands 6.35 degrees high."""
    scenario = write_sharing(tmp_path, deployment(stations=write_stations(tmp_path / "k.csv", [(1, 0)])))
    dish = [f"--set=protected.0.{key}" for key in ("antenna=s465", "gain_dbi=50", "satellite_lon=75")]
    elevation_deg = math.degrees(
        math.atan2(42164 * math.cos(math.radians(75)) - 6378.137, 42164 * math.sin(math.radians(75)))
    )
    expected_db = decibels(i_n_at(1)) + 32 - 25 * math.log10(elevation_deg)
    assert victim_of(rikaku, scenario, *dish)["mean_i_n_db"] == pytest.approx(expected_db, abs=0.02)
    refused = rikaku(
        "run", scenario, "-o", tmp_path / "out.h5", *dish, "--set=protected.0.satellite_lon=-120", status=2
    )
    assert "below the station's horizon" in refused.stderr


def test_a_siting_map_gives_each_channels_greatest_eirp(rikaku, tmp_path):
    probe = {"system": "sharp", "frequency_mhz": [6000, 6010, 7000.5], "power_dbm": -20, "gain_dbi": 5, "height_m": 10}
    bounds = [0.01, 0.01, 0.1, 0.1]
    scenario = write_sharing(
        tmp_path,
        table("[[map]]", name="afc", kind="siting", bounds=bounds, cell_arcsec=36, max_eirp_dbm=19, probe=probe),
    )
    rikaku("run", scenario, "-o", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as result:
        cells = {name: data[()] for name, data in result["maps/afc"].items() if name != "relief"}
    km = np.hypot(*np.meshgrid(cells["lon"] * 111.3195, cells["lat"] * 110.5743))
    for mhz, irf_db in ((6000, 0), (6010, 3.01)):
        expected_dbm = NOISE_DBM - 10 + free_space_db(mhz, 1) + 20 * np.log10(km) + irf_db
        assert expected_dbm.min() < 19 < expected_dbm.max()
        np.testing.assert_allclose(cells[f"max_eirp_dbm_{mhz}"], np.minimum(expected_dbm, 19), atol=0.06)
    assert (cells["max_eirp_dbm_7000_5"] == 19).all()
