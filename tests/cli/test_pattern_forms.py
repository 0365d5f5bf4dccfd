"""More forms of pattern file, F.699's three ranges, and the sum of the polarisations."""

import csv
import json
import math
import random

import numpy as np
import pytest
from flat import link, run_study, write_study


def budget(rikaku, folder, antenna, azimuth_deg=0, elevation_deg=0, frequency_mhz=11000, gain=40, more="", **row):
    """The lines of `explain` for an interferer that the victim sees at those angles from its boresight."""
    height_m = 3000 + 1000 * math.tan(math.radians(elevation_deg)) + 0.06  # The Earth falls away by 6 cm in 1 km.
    rows = [link("a", (1, 0), (1, 5), frequency_mhz, "", bandwidth_mhz=28, tx_height_m=height_m) | row]
    station = (
        f'{more}\n[[protected]]\nid = "v"\nlat = 0\nlon = 0\nheight_m = 3000\n'
        f"frequency_mhz = {frequency_mhz}\nbandwidth_mhz = 28\n"
        f'antenna = "{antenna}"\ngain_dbi = {gain}\nazimuth_deg = {90 - azimuth_deg}\npolarization = "H"\n'
    )
    return json.loads(rikaku("explain", write_study(folder, rows, station), "v", "a", "--json").stdout)["budget"]


def planet(horizontal, vertical):
    cuts = {"HORIZONTAL": horizontal, "VERTICAL": vertical}
    return "GAIN 40 dBi\n" + "".join(
        f"{name} 360\n" + "".join(f"{deg} {loss(deg)}\n" for deg in range(360)) for name, loss in cuts.items()
    )


def leaning(deg):
    """A beam that is 6 degrees down in front, and so 6 degrees up behind."""
    return min(25, 2 * abs((deg - 6 + 90) % 180 - 90))


@pytest.mark.parametrize(
    ("azimuth_deg", "elevation_deg", "dbi"), [(180, 6, 40), (180, -6, 16), (0, 6, 16), (0, -6, 40)]
)
def test_behind_an_antenna_the_rear_half_of_its_vertical_cut_counts(rikaku, tmp_path, azimuth_deg, elevation_deg, dbi):
    (tmp_path / "a.msi").write_text(planet(lambda deg: 0, leaning))
    assert budget(rikaku, tmp_path, "a.msi", azimuth_deg, elevation_deg)["rx_gain_dbi"] == pytest.approx(dbi, abs=0.05)


@pytest.mark.parametrize("setting", ["greater", "power"])
def test_skipping_stays_safe_with_a_rear_lobe(rikaku, tmp_path, setting):
    (tmp_path / "a.msi").write_text(
        planet(lambda deg: min(45, deg, 360 - deg), lambda deg: 5 if 183 < deg < 200 else min(45, deg, 360 - deg))
    )
    draw = random.Random(3)
    rows = []
    for i in range(80):
        ends = [(draw.uniform(0, 20), draw.uniform(0, 20)) for _ in "tr"]
        heights = {name: draw.uniform(10, 1500) for name in ("tx_height_m", "rx_height_m")}
        rows.append(link(f"r{i}", *ends, antenna="a.msi", gain=40, polarization=draw.choice("HV"), **heights))
    scenario = write_study(
        tmp_path, rows, f'[pairs]\ntolerance_db = 3\nmargin_cap_db = 0\npolarization_sum = "{setting}"\n'
    )
    quick, exact = (run_study(rikaku, scenario, *flags)["links"] for flags in ([], ["--exhaustive"]))
    assert np.any(quick["margin_db"] > exact["margin_db"] + 0.01) and np.all(
        quick["margin_floor_db"] <= exact["margin_db"] + 1e-4
    )


POINTS = [(-180, -60), (-30, -20), (0, 0), (30, -10), (180, -60)]
OLD_NSMA = "MAKER\nDISH\n\nNONE\nNONE\n01/01/1996\nNONE\n10700 - 11700\n40.0\n1.4\nHH 5\n" + "".join(
    f" {a}  {db}\n" for a, db in POINTS
)
LEVELS = np.interp((np.arange(360) + 180) % 360 - 180, *zip(*POINTS, strict=True))
FILES = {
    "old.dat": OLD_NSMA,
    "mobile.ant": "".join(f"{db}\n".replace(".", ",") for db in LEVELS),
    "splat.az": "0.0\n" + "".join(f"{deg}\t{10 ** (db / 20):.7f}\n" for deg, db in enumerate(LEVELS)),
}


@pytest.mark.parametrize("name", FILES)
def test_other_tools_files_run_clockwise_and_are_refused_when_cut_short(rikaku, tmp_path, name):
    (tmp_path / name).write_text(FILES[name])
    assert [budget(rikaku, tmp_path, name, deg)["rx_gain_dbi"] for deg in (30, -30)] == pytest.approx(
        [30, 20], abs=0.02
    )
    lines = FILES[name].splitlines()
    (tmp_path / name).write_text("\n".join(lines[: len(lines) * 7 // 8]))
    assert name in rikaku("explain", tmp_path / "s.toml", "v", "a", status=2).stderr


@pytest.mark.parametrize(
    "files",
    [
        {"a.ant": "0\n" * 360 + "".join(f"{-abs(90 - i + 4)}\n" for i in range(181))},
        {
            "a.az": "0\n0 1\n120 1\n240 1\n360 1\n",
            "a.el": "0 0\n" + "".join(f"{deg} {10 ** (-abs(deg - 4) / 20)}\n" for deg in range(-10, 91)),
        },
    ],
)
def test_their_vertical_cuts_point_the_right_way(rikaku, tmp_path, files):
    """Both beams are tilted 4 degrees down, and lose 1 dB a degree."""
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    gains = [budget(rikaku, tmp_path, next(iter(files)), 0, deg)["rx_gain_dbi"] for deg in (-4, 4)]
    assert gains == pytest.approx([40, 32], abs=0.03)


def test_the_greatest_spherical_cut_holds_all_round(rikaku, tmp_path):
    cuts = "".join(f"PATCUT:,{phi}\nPOLARI:,V/V\n0,0\n20,{db}\n180,-60\n" for phi, db in ((0, -38), (90, -30)))
    (tmp_path / "a.adf").write_text("GUNITS:,DBI/DBR\nMDGAIN:,40\n" + cuts)
    assert budget(rikaku, tmp_path, "a.adf", 20)["rx_gain_dbi"] == pytest.approx(10, abs=0.02)


@pytest.mark.parametrize(
    ("frequency_mhz", "peak_dbi", "back_dbi"),
    [(400, 14, -2 - 5 * 6.3 / 20), (400, 6, -2 + 5 * 1.7 / 20), (11000, 50, -10), (83500, 50, -20)],
)
def test_f699_takes_the_curve_of_the_frequency(rikaku, tmp_path, frequency_mhz, peak_dbi, back_dbi):
    found = budget(rikaku, tmp_path, "f699", 170, frequency_mhz=frequency_mhz, gain=peak_dbi)
    assert found["rx_gain_dbi"] == pytest.approx(back_dbi, abs=1e-3)


def test_f699_meets_the_reference_table(shared):
    rikaku = pytest.importorskip("rikaku")
    with (shared / "data" / "itu" / "f699.csv").open() as table:
        rows = [tuple(map(float, row.values())) for row in csv.DictReader(table)]
    for ghz, peak_dbi in {row[:2] for row in rows}:
        angles, gains = zip(*(row[2:] for row in rows if row[:2] == (ghz, peak_dbi)), strict=True)
        assert rikaku.antenna_gain("f699", angles, peak_dbi, frequency_mhz=1000 * ghz) == pytest.approx(gains, abs=1e-4)


@pytest.mark.parametrize(("polarization", "dbi"), [("H", -9.81), ("V", -11.22)])
def test_the_power_sum_meets_the_example_of_f699(rikaku, tmp_path, polarization, dbi):
    antennas = "".join(
        f'[[antenna]]\nname = "{name}"\npoints = [[0, {co}]]\ncross_points = [[0, {cross}]]\n'
        for name, co, cross in (("t", 10, -2), ("r", -20, -21.6))
    )
    more = '[pairs]\npolarization_sum = "power"\n' + antennas
    found = budget(rikaku, tmp_path, "r", more=more, polarization=polarization, tx_antenna="t", tx_gain_dbi=40)
    assert found["tx_gain_dbi"] + found["rx_gain_dbi"] - found["polarization_db"] == pytest.approx(dbi, abs=0.01)
