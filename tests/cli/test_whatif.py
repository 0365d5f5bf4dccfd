import csv
import json
import math
import statistics

import h5py
import numpy as np
import pytest
import xarray as xr
from flat import link, write_links, write_study
from osgeo import gdal
from pytest import approx

NO_MAPS = ("--set", "map=[]")
RAISED_MASK = """
[[antenna]]
name = "raised"
pieces = [
  { to_deg = 2.5, dbi = 52.5, square = -4.88 }, { to_deg = 20, dbi = 32, log = -25 },
  { to_deg = 48, dbi = 44, log = -25 }, { to_deg = 100, dbi = 2 }, { to_deg = 180, dbi = -10 },
]
"""


def whatif(rikaku, folder, variants, *flags):
    """Runs the folder's scenario with these variants in place of its own. Gives the summary."""
    (folder / "w.toml").write_text((folder / "scenario.toml").read_text().split("# What if")[0] + variants)
    return json.loads(rikaku("whatif", folder / "w.toml", "-o", folder / "w.h5", "--json", *flags).stdout)


def rows_of(folder):
    with (folder / "links.csv").open() as table:
        return list(csv.DictReader(table))


def on_11ghz(row):
    return float(row["frequency_mhz"]) < 12000


def is_north(row, end, rows):
    return float(row[f"{end}_lat"]) >= statistics.median(float(other["tx_lat"]) for other in rows)


@pytest.mark.parametrize(
    ("variant", "edit", "settings"),
    [
        (
            'relax_db = 12\nrelax_deg = [20, 100]\nselect = { antenna = "mic-11ghz", side = "rx" }',
            lambda row, rows: {"rx_antenna": "raised"} if on_11ghz(row) else {},
            [],
        ),
        (
            'antenna = "etsi-class2-3-14ghz"\nselect = { band_mhz = [10700, 11700], bounds = [MIDDLE, -180, 84, 0] }',
            lambda row, rows: {
                f"{end}_antenna": "etsi-class2-3-14ghz"
                for end in ("tx", "rx")
                if on_11ghz(row) and is_north(row, end, rows)
            },
            [],
        ),
        (
            'power_change_db = 7\nselect.columns = { Owner = ["b", "c"], tx_feeder_db = 1.0 }',
            lambda row, rows: {"power_dbm": float(row["power_dbm"]) + 7} if row["owner"] != "a" else {},
            [],
        ),
        (
            'time_percent = 0.1\n[[variant.change]]\nsystem = "mic-11ghz-72.5-8psk"\nselect.columns.owner = "a"\n'
            '[[variant.change]]\npower_dbm = 5\nselect.columns.owner = "b"',
            lambda row, rows: {"a": {"system": "mic-11ghz-72.5-8psk"}, "b": {"power_dbm": 5}, "c": {}}[row["owner"]],
            ["--set", "propagation.time_percent=0.1"],
        ),
    ],
)
def test_a_variant_and_its_maps_equal_a_fresh_run_of_the_edited_scenario(rikaku, study, variant, edit, settings):
    rows = [row | {"owner": "abc"[int(row["hop"][1:]) % 3]} for row in rows_of(study)]
    for row in rows[:400]:
        frequency_mhz = 10755 + 40 * (int(row["hop"][1:]) % 8) + 530 * row["id"].endswith("b")
        row |= {"frequency_mhz": frequency_mhz, "tx_antenna": "mic-11ghz", "rx_antenna": "mic-11ghz"}
    write_links(study / "links.csv", rows)
    middle = statistics.median(float(row["tx_lat"]) for row in rows)
    lon = float(rows[0]["tx_lon"])
    variant = variant.replace("MIDDLE, -180, 84, 0", f"{middle}, {lon - 5}, 84, {lon + 5}")
    (study / "scenario.toml").write_text((study / "scenario.toml").read_text().split("# What if")[0] + RAISED_MASK)
    reception = (
        "--set",
        "map.1.kind=reception",
        "--set",
        "map.1.probe.wanted_dbm=-45",
        "--set",
        "map.1.probe.antenna=f699",
    )
    flags = (
        "--set",
        "map.0.cell_arcsec=60",
        "--set",
        "map.1.cell_arcsec=45",
        *(reception if "power" in variant else ()),
    )
    [summary] = whatif(rikaku, study, f'[[variant]]\nname = "v"\n{variant}\n', *flags)["variants"]
    write_links(study / "links.csv", [row | edit(row, rows) for row in rows])
    rikaku("run", study / "scenario.toml", "-o", study / "fresh.h5", "--exhaustive", *flags, *settings)

    with h5py.File(study / "w.h5") as result, h5py.File(study / "fresh.h5") as fresh:
        own = result["variants/v"]
        assert np.abs(np.minimum(own["margin_db"], 20) - np.minimum(result["links/margin_db"], 20)).max() > 3
        for ours, theirs in ((own, fresh["links"]), (own["protected"], fresh["protected"])):
            exact = theirs["margin_db"][:]
            assert np.all(ours["margin_floor_db"][:] <= exact + 1e-3) and np.all(exact <= ours["margin_db"][:] + 1e-3)
            for name in ("margin_db", "single_margin_db"):
                assert np.minimum(ours[name], 20) == approx(np.minimum(theirs[name], 20), abs=0.051)
        for name in ("zone", "new-transmitter"):
            ours, theirs = (np.minimum(group["maps"][name]["margin_db"], 20) for group in (own, fresh))
            assert ours == approx(theirs, abs=0.051, nan_ok=True)
            lost_km2 = fresh["maps"][name].attrs["failing_area_km2"] - result["maps"][name].attrs["failing_area_km2"]
            assert summary["maps"][name]["usable_change_km2"] == approx(-lost_km2)

        def failing(margins):
            return {row["hop"] for row, db in zip(rows, margins, strict=True) if db < 0}

        before, after = failing(result["links/margin_db"]), failing(fresh["links/margin_db"])
        assert (summary["newly_failing"], summary["newly_passing"]) == (len(after - before), len(before - after))
        assert summary["newly_failing_percent"] == approx(len(after - before) / 3)
        assert list(own["route_change"]) == [(row["hop"] in after) - (row["hop"] in before) for row in rows]


def test_0_db_changes_nothing_and_failures_rise_with_the_relaxation(rikaku, demo, study):
    flags = (
        "--relax",
        "-3:15:3",
        "--by",
        "polarization",
        "--set",
        "map.0.cell_arcsec=60",
        "--set",
        "map.1.cell_arcsec=60",
    )
    summary = whatif(rikaku, study, "", *flags)
    variants = summary["variants"]
    assert [variant["name"] for variant in variants] == [f"relax_{db}db" for db in range(-3, 16, 3)]
    failing = [variant["failing"] for variant in variants]
    assert failing == sorted(failing) and failing[0] < failing[1] == summary["routes_failing"] < failing[-1]
    areas = [variant["maps"]["new-transmitter"]["usable_change_km2"] for variant in variants]
    assert areas == sorted(areas, reverse=True) and areas[1] == 0 > areas[-1]
    for variant in variants:
        for groups in variant["by"].values():
            assert sum(group["newly_failing"] for group in groups.values()) == variant["newly_failing"]
    assert (len(variants[0]["by"]["band"]), list(variants[0]["by"]["polarization"])) == (3, ["H", "V"])
    with h5py.File(study / "w.h5") as result, h5py.File(demo / "result.h5") as plain:
        assert np.array_equal(result["variants/relax_0db/margin_db"], result["links/margin_db"])
        assert not np.any(result["variants/relax_0db/spread/change_db"])
        assert np.array_equal(result["pairs/interference_dbm"], plain["pairs/interference_dbm"])
        before, after = (
            np.minimum(np.append(g["margin_db"], p["margin_db"]), 20)
            for g, p in (
                (result["links"], result["protected"]),
                (result["variants/relax_9db"], result["variants/relax_9db/protected"]),
            )
        )
        changes = (after - before)[np.minimum(before, after) < 20]
        assert result["variants/relax_9db/spread/change_db"][:] == approx(
            np.percentile(changes, [0, 5, 25, 50, 75, 95, 100])
        )
    with xr.open_dataset(study / "w.h5", group="whatif") as table:
        assert list(table.failing) == failing

    rikaku("export", study / "w.h5", "--chart", "-o", study / "chart.png")
    red, _, blue = gdal.Open(str(study / "chart.png")).ReadAsArray()[:3, 80:505].astype(int)
    assert ((red < 40) & (blue > 150)).sum() > 1000
    rikaku("export", study / "w.h5", "--variant", "relax_15db", "--map", "new-transmitter", "-o", study / "map.tif")
    rikaku("export", study / "w.h5", "-o", study / "links.out.csv")
    with h5py.File(study / "w.h5") as result, (study / "links.out.csv").open() as table:
        cells = gdal.Open(str(study / "map.tif")).ReadAsArray()
        assert np.array_equal(cells, result["variants/relax_15db/maps/new-transmitter/margin_db"], equal_nan=True)
        assert float(next(csv.DictReader(table))["margin_db_relax_6db"]) == approx(
            result["variants/relax_6db/margin_db"][0]
        )
    assert "no chart" in rikaku("export", demo / "result.h5", "--chart", "-o", study / "x.png", status=2).stderr


def test_paths_are_scanned_once_whatever_the_number_of_variants_or_threads(rikaku, study):
    one = whatif(rikaku, study, "", "--relax", "15", "--exhaustive", *NO_MAPS)
    many = whatif(
        rikaku, study, '[[variant]]\nname = "rare"\ntime_percent = 1\n', "--relax", "0:15:1", "--exhaustive", *NO_MAPS
    )
    assert one["terrain_samples"] == many["terrain_samples"] > 0
    alike = [whatif(rikaku, study, "", "--relax", "0:15:5", "--threads", n, *NO_MAPS)["variants"] for n in (1, 3)]
    assert alike[0] == alike[1]


def test_the_damage_is_laid_at_the_angles_and_pairs_that_cause_it(rikaku, tmp_path):
    # The interferer is 40 degrees off the victim's axis, and turns its back.
    place = (10 * math.cos(math.radians(40)), 10 * math.sin(math.radians(40)))
    dish = {"antenna": "mic-11ghz", "gain": 40}
    rows = [
        link("victim", (10, 0), (0, 0), **dish),
        link("cause", place, (place[0] * 1.1, place[1] * 1.1), power_dbm=50, **dish),
    ]
    variant = '[[variant]]\nname = "v"\n[[variant.change]]\nrelax_db = 3\nselect.side = "tx"\n'
    variant += '[[variant.change]]\nrelax_db = 9\nselect.side = "rx"\n'
    text = rikaku("whatif", write_study(tmp_path, rows, variant), "-o", tmp_path / "w.h5").stdout
    assert ["victim", "cause", "4.4", "-7.6", "100", "%", "10.0", "180.0", "40.0"] in [
        line.split() for line in text.splitlines()
    ]
    with h5py.File(tmp_path / "w.h5") as result:
        angles = result["variants/v/angles"]
        assert {a: s for a, s in zip(angles["from_deg"], angles["at_tx"], strict=True) if s} == approx({120: 0.25})
        assert {a: s for a, s in zip(angles["from_deg"], angles["at_rx"], strict=True) if s} == approx({30: 0.75})


@pytest.mark.parametrize("exhaustive", [[], ["--exhaustive"]])
def test_the_largest_relaxation_keeps_to_the_limit_and_a_little_more_does_not(rikaku, study, exhaustive):
    flags = ("--relax", "25", "--limit-percent", 2, "--ranges", "2.5,20,180", *exhaustive, *NO_MAPS)
    found = whatif(rikaku, study, "", *flags)["variants"][0]["largest_relaxation"]
    assert [(entry["from_deg"], entry["to_deg"]) for entry in found] == [(2.5, 180), (2.5, 20), (20, 180)]
    assert not any(entry["is_lower_bound"] for entry in found)
    more_db = 0.011 if exhaustive else 0.2
    variants = "".join(
        f'[[variant]]\nname = "v{i}"\nrelax_deg = [{e["from_deg"]}, {e["to_deg"]}]\n'
        f"relax_db = [{e['relax_db']}, {e['relax_db'] + more_db}]\n"
        for i, e in enumerate(found)
    )
    counts = [v["newly_failing"] for v in whatif(rikaku, study, variants, "--exhaustive", *NO_MAPS)["variants"]]
    assert all(count <= entry["newly_failing"] <= 6 for count, entry in zip(counts[::2], found, strict=True))
    assert min(counts[1::2]) > 6
    [loose, *_] = whatif(rikaku, study, "", "--limit-percent", 100, *NO_MAPS)["variants"][0]["largest_relaxation"]
    assert (loose["relax_db"], loose["is_lower_bound"]) == (20, True)


def test_each_trial_of_partial_adoption_equals_the_variant_with_that_draw(rikaku, study):
    flags = ("--exhaustive", *NO_MAPS)
    [whole] = whatif(rikaku, study, "", "--relax", 12, "--adoption", "0:100:50", "--trials", 10, "--seed", 7, *flags)[
        "variants"
    ]
    with h5py.File(study / "w.h5") as result:
        none, half, every = result["variants/relax_12db/adoption/newly_failing"][:]
    assert (set(none), set(every)) == ({0}, {whole["newly_failing"]})
    draws = "".join(
        f'[[variant]]\nname = "d{t}"\nrelax_db = 12\nselect = {{ percent = 50, seed = {7 + t} }}\n' for t in range(10)
    )
    variants = whatif(rikaku, study, draws, *flags)["variants"]
    assert list(half) == [variant["newly_failing"] for variant in variants]
    assert len(set(half)) > 2 and {variant["stations"] for variant in variants} == {600}
    reach = 2.262 * statistics.stdev(map(int, half)) / math.sqrt(10)
    assert whole["adoption"][1]["mean_interval"] == approx([half.mean() - reach, half.mean() + reach], abs=0.02)


@pytest.mark.parametrize(
    ("variant", "flags", "message"),
    [
        ("relax_db = 1\nselect.band_mhz = [5, 6]", "", "band_mhz must be a list of numbers from 30"),
        (
            "relax_db = 1\nselect.band_mhz = [5000, 6000]",
            "",
            '"v" selects nothing: band_mhz leaves none of the 4 stations; their frequencies are from 11075 to 14500',
        ),
        (
            'relax_db = "0:9:1"\nselect = { band_mhz = [11000, 12000], antenna = "f699" }',
            "",
            'antenna leaves none of the 2 stations that match band_mhz; none has "f699"',
        ),
        ("relax_db = 1\nselect.bounds = [30, 130, 40, 140]", "", "they lie within [0.000, 0.000, 0.009, 0.045]"),
        (
            'relax_db = 1\nselect.columns.polarisation = "V"',
            "",
            'has no column "polarisation"; did you mean "polarization"',
        ),
        ("relax_db = 1\nselect.percent = 5", "", "5 % of their 4 antennas rounds to 0"),
        (
            'antenna = "mic-18ghz"',
            "",
            'cannot be made: the antenna "mic-18ghz" is not defined for a peak gain of 0 dBi',
        ),
        ("", "", "changes nothing"),
        ('power_dbm = 1\nselect.side = "rx"', "", "needs transmitters"),
        ('time_percent = 1\nselect.side = "rx"', "", "has no change to go with it"),
        ("time_percent = 1", "", "which only the model p452 has"),
        ("power_dbm = 1", "--adoption 50", "needs a variant that changes only antennas"),
        ("power_dbm = 1", "--relax 5:1:1", "FROM:TO:STEP, rising"),
        ("power_dbm = 1", "--relax 1 --relax-deg 50:40", "rising"),
        ("power_dbm = 1", "--by owner", 'has no column "owner"'),
    ],
)
def test_a_wrong_variant_is_an_error_that_says_why(rikaku, tmp_path, variant, flags, message):
    rows = [link("a", (0, 0), (5, 0)), link("b", (0, 1), (5, 1), 14500, antenna="f699", gain=30)]
    scenario = write_study(tmp_path, rows, f'[[variant]]\nname = "v"\n{variant}\n')
    errors = rikaku("whatif", scenario, "-o", tmp_path / "w.h5", *flags.split(), status=2).stderr
    assert errors.count(message) == 1
    assert flags or "s.toml:" in errors
    assert not (tmp_path / "w.h5").exists()
