"""Each family's own rule, in runs and in maps."""

import json
import math
from pathlib import Path

import h5py
import numpy as np
import pytest
from flat import KM_PER_DEG_EAST, free_space_db, link, run_study, write_study
from pytest import approx

EXAMPLES = Path(__file__).parents[2] / "scenarios" / "examples"
STUDIO_LIMITS = {
    "64qam": ((36.7, 37, 48), (32.8, 33.1, 44.1), 31.3),
    "32qam": ((33.6, 33.9, 44.9), (29.7, 30, 41), 28.2),
    "16qam": ((30.6, 30.9, 41.9), (26.7, 27, 38), 25.2),
    "qpsk": ((23.8, 24.1, 35.1), (19.9, 20.2, 31.2), 18.4),
}


@pytest.mark.parametrize("modulation", STUDIO_LIMITS)
@pytest.mark.parametrize("backend", ["cpu", "emulated"])
def test_studio_links_tell_routes_and_offsets_apart_and_take_off_the_fade_margin(rikaku, tmp_path, modulation, backend):
    system = f"mic-stl-60mhz-{modulation}"
    rows = [link("victim", (20, 0), (0, 0), 60, system)]
    for route, tx in {"same": (20, 0), "other": (-20, 0)}.items():
        rows += [link(f"{route}{k}", tx, (0, 30), 60 + k / 10, system, power_dbm=-10) for k in range(3)]
    scenario = write_study(tmp_path, rows, "[pairs]\nmargin_cap_db = 100\n")
    result = run_study(rikaku, scenario, "--backend", backend)

    same, other, all_waves = STUDIO_LIMITS[modulation]
    ratios = [10 + irf + 20 * math.log10(1 + k / 600) for k, irf in enumerate((0, 37, 47 + 1 / 11))]
    ratios += [ratio - 2 for ratio in ratios]
    margins = [ratio - limit for ratio, limit in zip(ratios, same + other, strict=True)]
    own = result["pairs"]["victim"] == 0
    assert result["pairs"]["margin_db"][own][np.argsort(result["pairs"]["interferer"][own])] == approx(
        margins, abs=1e-3
    )
    links = result["links"]
    assert links["fade_margin_db"][0] == approx(2)
    assert links["single_margin_db"][0] == approx(min(margins), abs=1e-3)
    assert links["margin_db"][0] == approx(-10 * math.log10(sum(10 ** (-r / 10) for r in ratios)) - all_waves, abs=1e-3)
    assert links["ci_db"][0] == approx(10 - 3.01, abs=0.01), "the levels themselves are those of clear air"
    assert json.loads(rikaku("explain", scenario, "victim", "other2", "--json").stdout)["margin_db"] == approx(
        margins[5], abs=1e-3
    )


def test_maps_apply_the_fade_margin_too(rikaku, tmp_path):
    probe = 'system = "mic-stl-60mhz-qpsk", frequency_mhz = 60.1, height_m = 100, power_dbm = 0, wanted_dbm = -70'
    box = "bounds = [-0.005, -0.105, 0.005, -0.095]\ncell_arcsec = 12\n"
    maps = "".join(
        f'[[map]]\nname = "{kind}"\nkind = "{kind}"\n{box}probe = {{ {probe}, fade_margin_db = 4 }}\n'
        for kind in ("siting", "reception")
    )
    scenario = write_study(
        tmp_path, [link("a", (30, 0), (0, 0), 60, "mic-stl-60mhz-qpsk")], "[pairs]\nmargin_cap_db = 100\n" + maps
    )
    rikaku("run", scenario, "-o", tmp_path / "out.h5")
    km = 0.1 * KM_PER_DEG_EAST
    with h5py.File(tmp_path / "out.h5") as result:
        assert result["maps/siting/margin_db"][1, 1] == approx(
            free_space_db(60.1, km) - free_space_db(60, 30) + 37 - 3 - 20.2, abs=0.01
        )
        assert result["maps/reception/margin_db"][1, 1] == approx(
            -70 + free_space_db(60, 30 + km) + 37 - 4 - 18.4, abs=0.01
        )
    scenario.write_text(scenario.read_text().replace(", fade_margin_db = 4", ""))
    assert "fade_margin_db is missing" in rikaku("run", scenario, "-o", tmp_path / "out.h5", status=2).stderr


def test_an_fpu_and_a_radar_are_judged_by_distance_and_an_amateur_is_not_protected(rikaku, tmp_path):
    rows = [
        link("fpu", (2.8, 0), (4.1, 0), 1252, "mic-fpu-1.2ghz-full", power_dbm=44),
        link("radar", (0, 0), (0, 0.002), 1320, "mic-air-route-radar", power_dbm=90),
        link("amateur", (0, 9), (2.8, 1), 1260.5, "mic-amateur-mobile", power_dbm=-60),
    ]
    scenario = write_study(tmp_path, rows)
    result = run_study(rikaku, scenario)
    assert result["links"]["margin_db"] == approx([-6.02, 6.02, math.inf], abs=0.01)
    assert result["pairs"]["separation_km"] == approx([8.2, 1.4])
    assert "must keep 8.2 km apart" in rikaku("explain", scenario, "fpu", "radar").stdout
    assert "is not protected" in rikaku("explain", scenario, "amateur", "fpu").stdout


@pytest.mark.parametrize("frequency_mhz", [81600, 85400])
def test_an_observatory_needs_the_reports_203_4_db_anywhere_in_the_band(rikaku, tmp_path, frequency_mhz):
    rows = [link("a", (100, 0), (101, 0), frequency_mhz, "mic-80ghz", gain=5, power_dbm=31, bandwidth_mhz=1000)]
    station = '[[protected]]\nsite = "nobeyama"\nlat = 0\nlon = 0\n'
    result = run_study(rikaku, write_study(tmp_path, rows, station))
    assert result["protected"]["id"][0] == b"nobeyama"
    assert result["protected"]["margin_db"][0] == approx(free_space_db(frequency_mhz, 100) - 203.4, abs=0.01)


def test_a_scenarios_own_entry_replaces_a_built_in_one_with_a_warning(rikaku, tmp_path):
    own = '[[system]]\nname = "mic-80ghz"\nlike = "mic-11ghz-5-4psk"\n'
    scenario = write_study(tmp_path, [link("a", (0, 0), (1, 0), system="mic-80ghz")], own)
    assert "replaces the catalogue's own" in rikaku("run", scenario, "-o", tmp_path / "out.h5").stderr


@pytest.mark.parametrize(("name", "breaches"), [("fixed", 0), ("80ghz", 4), ("fpu", 0), ("catv", 0), ("stl", 0)])
def test_each_example_runs_with_a_map_alike_on_both_back_ends(rikaku, tmp_path, name, breaches):
    scenario = EXAMPLES / f"{name}.toml"
    summaries = [
        json.loads(rikaku("run", scenario, "-o", tmp_path / f"{b}.h5", "--backend", b, "--json").stdout)
        for b in ("cpu", "emulated")
    ]
    for summary in summaries:
        assert not any(summary["flagged"][flag] for flag in ("obstructed_wanted_path", "model_out_of_range"))
        assert all(0 < entry["failing_area_km2"] < entry["area_km2"] for entry in summary["maps"])
    assert summaries[0]["maps"][0]["failing_area_km2"] == approx(summaries[1]["maps"][0]["failing_area_km2"], rel=0.01)
    with h5py.File(tmp_path / "cpu.h5") as cpu, h5py.File(tmp_path / "emulated.h5") as emulated:
        assert cpu["links/margin_db"][:] == approx(emulated["links/margin_db"][:], abs=0.05)
    assert json.loads(rikaku("validate", scenario, "--json", status=min(breaches, 1)).stdout)["breaches"] == breaches
