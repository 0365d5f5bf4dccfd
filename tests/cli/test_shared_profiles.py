"""Separation maps whose cells share profiles, against maps in which each cell scans its own."""

import json

import h5py
import numpy as np
import pytest
from stand_in import StandIn

SHARED = ["--set", "map.0.shared_profiles=true"]
ZONE = (
    'map=[{name="zone", station="earth-station", radius_km=45, cell_arcsec=30, probe={system="mic-11ghz-36.5-64qam",'
    'frequency_mhz=10915, power_dbm=50, height_m=10, antenna="omni", gain_dbi=20}}]'
)
SMALL = ["--set", ZONE, "--set", "terrain.step_m=50"]


def zone_of(path):
    with h5py.File(path) as result:
        zone = result["maps/zone"]
        computed = np.isfinite(zone["margin_db"][()])
        return zone["margin_db"][()][computed], zone["line_of_sight"][()][computed], zone.attrs["description"]


def assert_close(shared, exact, changed_share):
    (found_db, found_sight, words), (exact_db, exact_sight, exact_words) = zone_of(shared), zone_of(exact)
    assert "approximate" in words and "approximate" not in exact_words
    assert np.mean(found_db != exact_db) > 0.02
    assert np.mean(abs(found_db - exact_db) <= 1) >= 0.99
    assert np.mean((found_db < 0) != (exact_db < 0)) <= changed_share
    np.testing.assert_array_equal(found_sight, exact_sight)


@pytest.mark.parametrize(("backend", "percent"), [("cpu", 50), ("cpu", 0.01), ("emulated", 1)])
def test_the_map_is_near_the_exact_one_over_land_and_sea(rikaku, demo, tmp_path, backend, percent):
    flags = [*SMALL, "--set", f"propagation.time_percent={percent}", "--backend", backend]
    rikaku("run", demo / "scenario.toml", "-o", tmp_path / "exact.h5", *flags)
    done = rikaku("run", demo / "scenario.toml", "-o", tmp_path / "shared.h5", *flags, *SHARED)
    assert "approximate" in done.stdout
    assert_close(tmp_path / "shared.h5", tmp_path / "exact.h5", 0.001)


def test_a_what_if_on_the_device_gives_the_map_of_the_cpu(ptx_program, demo, tmp_path):
    gpu = StandIn(ptx_program, demo, tmp_path)
    for backend in ("cpu", "cuda"):
        flags = ["--relax", "3", "--backend", backend, *SMALL, *SHARED, "--set", "map.0.cell_arcsec=90"]
        gpu.run("whatif", gpu.scenario, "-o", tmp_path / f"{backend}.h5", *flags)
    on_cpu, on_device = (zone_of(tmp_path / f"{backend}.h5")[0] for backend in ("cpu", "cuda"))
    assert np.mean(abs(on_cpu - on_device) < 0.06) > 0.995


def test_nobeyama_is_within_the_stated_error(rikaku, shared, tmp_path):
    flags = [shared / "scenarios/nobeyama-map.toml", "--backend", "cpu", "--json"]
    rikaku("run", *flags, "-o", tmp_path / "exact.h5")
    (summary,) = json.loads(rikaku("run", *flags, "-o", tmp_path / "shared.h5", *SHARED).stdout)["maps"]
    assert summary["shared_profiles"]
    assert_close(tmp_path / "shared.h5", tmp_path / "exact.h5", 0.0002)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (["map.1.shared_profiles=true"], 'needs kind = "separation"'),
        (["map.0.shared_profiles=true", "propagation.model=ridge"], 'needs propagation.model = "p452"'),
    ],
)
def test_a_map_that_cannot_share_profiles_is_refused(rikaku, demo, tmp_path, settings, words):
    flags = [word for setting in settings for word in ("--set", setting)]
    assert words in rikaku("run", demo / "scenario.toml", "-o", tmp_path / "out.h5", *flags, status=2).stderr
