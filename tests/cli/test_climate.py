"""The ITU's digital maps, as invented files of the same layout, and the outages that rest on the climate."""

import json
import math
import zipfile

import numpy as np
import pytest
from criteria import read, read_rows
from flat import free_space_db, link, write_links, write_study
from ground import write_raster
from pytest import approx

# Key: the file's name, its rows, the longitude of its first column, whether it begins in the north, its separator,
# and an invented plane.
MAPS = {
    "delta_n": ("DN50.TXT", 121, 0, True, " ", lambda lat, lon: 50 + lat / 4 + lon / 16),
    "n0": ("N050.TXT", 121, 0, True, " ", lambda lat, lon: 330 + lat / 4 + lon / 16),
    "rain_rate_mm_h": ("R001.TXT", 1441, -180, False, " ", lambda lat, lon: 60 + lat / 4 + lon / 16),
    "log_k": ("LogK.csv", 721, -180, True, ",", lambda lat, lon: -5 + lat / 100 + lon / 400),
    "dn75": ("dN75.csv", 721, -180, True, ",", lambda lat, lon: 50 + lat / 4 + lon / 16),
}
P452 = ["--set", "propagation.model=p452", "--set", "propagation.time_percent=1"]


@pytest.fixture(scope="module")
def maps(tmp_path_factory):
    folder = tmp_path_factory.mktemp("itu")
    for name, rows, west, begins_north, separator, plane in MAPS.values():
        lat = np.linspace(90, -90, rows)[:: 1 if begins_north else -1]
        lon = (np.linspace(west, west + 360, 2 * rows - 1) + 180) % 360 - 180
        np.savetxt(folder / name, plane(lat[:, None], lon), "%.4f", separator, "\r\n")
    return folder


def write_pair(folder, lat, lon):
    """The wanted path of the first row, and the interfering path into it, both have their middle at that place."""
    ends = {"rx_lat": lat + 0.3, "rx_lon": lon, "tx_lon": lon}
    rows = [link("a", (0, 0), (0, 0), gain=40, tx_lat=lat - 0.3, power_dbm=30, **ends)]
    rows.append(rows[0] | {"id": "b", "tx_lat": lat - 0.302, "rx_lat": lat - 0.4, "power_dbm": 10})
    return write_study(folder, rows)


def settings(values):
    return [word for key, value in values.items() for word in ("--set", f"propagation.{key}={value}")]


def figures(rikaku, scenario, values):
    out = scenario.with_suffix(".h5")
    done = rikaku("run", scenario, "-o", out, *P452, *settings(values))
    assert "default climate" not in done.stdout
    return [
        read(out, f"links/{name}")[0] for name in ("interference_dbm", "rain_rate_mm_h", "multipath_occurrence_percent")
    ]


@pytest.mark.parametrize(("lat", "lon"), [(35.7, 139.4), (-33.1, -70.6), (51.2, -0.01)])
def test_each_map_gives_the_value_at_the_middle_of_the_path(rikaku, maps, tmp_path, lat, lon):
    scenario = write_pair(tmp_path, lat, lon)
    expected = figures(rikaku, scenario, {key: entry[-1](lat, lon) for key, entry in MAPS.items()})
    assert figures(rikaku, scenario, {key: maps / entry[0] for key, entry in MAPS.items()}) == approx(
        expected, rel=3e-4
    )


def test_a_map_is_found_in_nested_zip_files_and_follows_its_latitudes(rikaku, maps, tmp_path):
    with zipfile.ZipFile(tmp_path / "inner.zip", "w") as inner:
        inner.writestr("maps/dn75.CSV", "".join(reversed((maps / "dN75.csv").read_text().splitlines(keepends=True))))
        inner.writestr("maps/LatitudeQuarterDegree.csv", "-90,-90,-90")
    with zipfile.ZipFile(tmp_path / "itu.zip", "w") as outer:
        outer.write(tmp_path / "inner.zip", "inner.zip")
        outer.write(maps / "DN50.TXT", "DN50.TXT")
    scenario = write_pair(tmp_path, 35.7, 139.4)
    values = {key: entry[-1](35.7, 139.4) for key, entry in MAPS.items()}
    packed = values | dict.fromkeys(["delta_n", "dn75"], tmp_path / "itu.zip")
    assert figures(rikaku, scenario, packed) == approx(figures(rikaku, scenario, values), rel=3e-4)


@pytest.mark.parametrize(
    ("name", "edit", "message"),
    [
        ("a.txt", lambda lines: lines[:-1], "a.txt: the file has 120 lines, but the ITU's map DN50.TXT has 121 lines"),
        ("a.txt", lambda lines: [*lines[:6], "1 2 3", *lines[7:]], "a.txt:7: the line has 3 numbers"),
        ("a.txt", lambda lines: ["lat lon", *lines], "a.txt:1: entry 1 is not a number"),
        ("a.txt", lambda lines: 121 * [241 * "325 "], "delta_n 325 at"),
        ("a.txt", lambda lines: 121 * [241 * "nan "], "delta_n nan at"),
        ("LAT.TXT", lambda lines: lines, "holds another quantity; give DN50.TXT"),
        ("N050.TXT", lambda lines: lines, "holds another quantity; give DN50.TXT"),
    ],
)
def test_a_wrong_map_is_refused(rikaku, maps, tmp_path, name, edit, message):
    (tmp_path / name).write_text("\n".join(edit((maps / "DN50.TXT").read_text().splitlines())))
    flags = [*settings({"delta_n": name}), "-o", tmp_path / "out.h5"]
    assert message in rikaku("run", write_pair(tmp_path, 35, 139), *flags, status=2).stderr


def test_the_summary_tells_of_a_default_climate(rikaku, tmp_path):
    flags = [write_pair(tmp_path, 35, 139), *P452, "-o", tmp_path / "out.h5"]
    assert "A default climate was assumed: delta_n = 45 and n0 = 325." in rikaku("run", *flags).stdout
    summary = json.loads(rikaku("run", *flags, *settings({"n0": 330}), "--json").stdout)
    assert (summary["default_climate"], summary["time_percent"]) == ({"delta_n": 45}, 1)
    assert "needs both log_k and dn75" in rikaku("run", *flags, *settings({"log_k": -4}), status=2).stderr


ADAPTIVE = """log_k = -5
dn75 = 0
rain_rate_mm_h = 50
[[system]]
name = "adaptive"
channel_mhz = 10
spectrum = [[5, 0], [5, -200]]
filter = [[5, 0], [5, -200]]
criterion = "c/i"
single_limit = 35
aggregate_limit = 30
noise_figure_db = 4
required_cn_db = 10
modulation = [{ name = "4PSK", required_cn_db = 10 }, { name = "64QAM", required_cn_db = 21, power_reduction_db = 3 }]
"""


def test_multipath_outage_with_interference_and_for_each_modulation(rikaku, tmp_path):
    rows = [
        link("a", (30, 0), (0, 0), 8000, "adaptive", power_dbm=100),
        link("b", (0, 30), (0, 30.5), 8000, "adaptive", power_dbm=42),
    ]
    scenario, out = write_study(tmp_path, rows, ADAPTIVE), tmp_path / "out.h5"
    done = rikaku("run", scenario, "-o", out)
    # P.530-18, equations (7) to (11), for a level path 100 m over flat ground.
    p0 = 1e-5 * 30**3.51 * 77**0.447 * 10 ** (-0.376 * math.tanh((100 - 900 / 102 - 147) / 125) - 0.027)
    noise_mw = 1.380649e-20 * 290 * 1e7 * 10**0.4
    wanted_mw, unwanted_mw = (10 ** ((dbm - free_space_db(8000, 30)) / 10) for dbm in (100, 42))
    alone = p0 * 10 * noise_mw / wanted_mw
    assert read(out, "links/multipath_outage_alone_percent")[0] == approx(alone, rel=1e-3)
    together = alone * (1 + unwanted_mw / noise_mw)
    assert read(out, "links/multipath_outage_percent")[0] == approx(together, rel=1e-3)
    assert read(out, "modulations/multipath_outage_percent")[:2] == approx([together, together * 10**1.4], rel=2e-3)
    assert list(read(out, "links/multipath_out_of_range")) == [0, 1]
    assert "outside the range of P.530" in done.stderr and "At 64QAM, in rain" in done.stdout
    rikaku("export", out, "--table", "modulations", "-o", tmp_path / "out.csv")
    assert [row["modulation"] for row in read_rows(tmp_path / "out.csv")] == 2 * ["4PSK", "64QAM"]


def test_the_least_power_just_meets_the_outage(rikaku, tmp_path):
    new = link("new", (12, 0), (0, 0), 15000, "adaptive", power_dbm=90)
    old = link("old", (0, 30), (0, 30.5), 15000, "adaptive", power_dbm=45)
    flags = [write_study(tmp_path, [old], ADAPTIVE), write_links(tmp_path / "new.csv", [new]), "--outage-percent", 0.02]
    least_dbm = json.loads(rikaku("check", *flags, "--json", status=None).stdout)["links"][0]["availability"][
        "least_power_dbm"
    ]
    outages = []
    for dbm in (least_dbm, least_dbm - 0.02):
        rikaku("run", write_study(tmp_path, [new | {"power_dbm": dbm}, old], ADAPTIVE), "-o", tmp_path / "out.h5")
        outages.append(
            max(read(tmp_path / "out.h5", f"links/{cause}outage_percent")[0] for cause in ("", "multipath_"))
        )
    assert outages[0] <= 0.02 < outages[1]


def test_an_obstructed_wanted_path_can_be_charged_its_diffraction(rikaku, tmp_path):
    write_raster(tmp_path / "ridge.tif", -0.1, 0.2, 0.001, 400, lambda lat, lon: 1 + 400 * (abs(lon - 0.0455) < 0.0011))
    rows = [link("over", (0, 0), (10, 0)), link("clear", (0, 5), (0, 12))]
    flags = [write_study(tmp_path, rows), "--set", "terrain.path=ridge.tif", "-o", tmp_path / "out.h5"]
    rikaku("run", *flags)
    before = read(tmp_path / "out.h5", "links/wanted_dbm")
    done = rikaku("run", *flags, *settings({"wanted_diffraction": "true"}))
    # Bullington's edge stands about 308 m over the ray at mid-path: P.526's knife edge, and P.452's equation (21).
    nu = 308 * math.sqrt(2 * 10e3 / (0.02707 * 5e3 * 5e3))
    expected = 6.9 + 20 * math.log10(math.hypot(nu - 0.1, 1) + nu - 0.1) + 10.2
    assert before - read(tmp_path / "out.h5", "links/wanted_dbm") == approx([expected, 0], abs=0.2)
    assert read(tmp_path / "out.h5", "links/diffraction_db") == approx([expected, 0], abs=0.2)
    assert "less the diffraction loss" in done.stderr
