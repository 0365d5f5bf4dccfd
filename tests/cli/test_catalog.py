import json

import pytest
from osgeo import gdal
from pytest import approx


@pytest.fixture(scope="module")
def systems(rikaku):
    return json.loads(rikaku("catalog", "--json").stdout)["systems"]


@pytest.mark.parametrize(
    ("name", "in_rain", "sensitivity", "former_cn", "eirp"),
    [
        ("5-4psk", 20, -87.4, 14.8, 53),
        ("9.5-16qam", 28, -78.2, 21.0, 53),
        ("18.5-4psk", 20, -81.5, 14.8, 57),
        ("18.5-16qam", 28, -75.3, 21.0, 53),
        ("36.5-4psk", 20, -78.6, 14.8, 57),
        ("36.5-64qam", 34, -67.4, 26.0, 53),
        ("53.5-16qam", 28, -70.7, 21.0, 53),
        ("72.5-8psk", 26, -70.3, 20.1, 53),
    ],
)
def test_the_fixed_systems_sensitivities_give_the_former_required_cn(
    systems, name, in_rain, sensitivity, former_cn, eirp
):
    for band in ("11", "15"):
        system = systems[f"mic-{band}ghz-{name}"]
        assert (system["rain_limit"], system["sensitivity_dbm"]) == (in_rain, sensitivity)
        assert system["required_cn_db"] == approx(former_cn, abs=0.25)
        a = 61 if (band, name) == ("11", "5-4psk") else eirp
        assert [piece["dbm"] for piece in system["conditions"]["max_eirp"]] == [a, a - 42]
    assert systems["mic-18ghz-18.5-4psk"]["sensitivity_dbm"] == -78.8


def test_every_fpu_has_the_reports_required_cn(systems):
    printed = {
        "bpsk": (4.2, 5.8, 6.8, 7.7),
        "qpsk": (7.1, 8.9, 9.9, 10.9),
        "16qam": (12.8, 15.1, 16.5, 17.5),
        "32qam": (15.8, 18.1, 19.5, 20.5),
        "64qam": (18.4, 20.5, 22.0, 23.3),
    }
    for base, watts in {"1.2ghz-full": 25, "1.2ghz-half": 12.5, "2.3ghz-full": 40, "2.3ghz-half": 20}.items():
        for modulation, values in printed.items():
            for rate, cn in zip(("1-2", "2-3", "3-4", "5-6"), values, strict=True):
                system = systems[f"mic-fpu-{base}-{modulation}-{rate}"]
                assert (system["required_cn_db"], system["aggregate_limit"]) == approx((cn, cn + 3))
                assert 10 ** (system["conditions"]["max_power_dbm"] / 10 - 3) == approx(watts, rel=0.01)


@pytest.mark.parametrize(
    ("wanted", "unwanted", "printed"),
    [
        ("60mhz-64qam", "60mhz-qpsk", {0: 0, 0.1: 37, 0.18: 47, 0.4: 48}),
        ("160mhz-16qam", "analogue", {0: 2, 0.1: 39, 0.18: 49, 0.3: 50}),
        ("60mhz-32qam", "analogue-control", {0: 7, 0.1: 44, 0.18: 55, 0.3: 55}),
        ("analogue", "60mhz-64qam", {0: 10, 0.1: 42, 0.18: 61, 0.3: 65}),
        ("analogue-control", "160mhz-qpsk", {0: 13, 0.1: 80, 0.18: 80, 0.3: 80}),
    ],
)
def test_the_studio_links_irf_tables(calc, wanted, unwanted, printed):
    cases = calc("irf", f"mic-stl-{wanted}", f"mic-stl-{unwanted}", offset_mhz="0:0.4:0.02")
    assert {case["offset_mhz"]: case["irf_db"] for case in cases if case["offset_mhz"] in printed} == approx(printed)


@pytest.mark.parametrize(
    ("wanted", "unwanted", "offset_mhz", "du_db"),
    [
        *[
            (f"radio-mic-{name}", "fpu-1.2ghz-full-qpsk-1-2", offset, du)
            for name, both in {
                "analogue-sinad40": (0, -37),
                "analogue-sinad50": (13.6, -26),
                "digital-ber4": (-7, -35),
                "digital-ber5": (-6, -34),
            }.items()
            for offset, du in zip((3, 12), both, strict=True)
        ],
        ("telemetry-16khz", "fpu-1.2ghz-full", 0.5, 11),
        ("telemetry-32khz", "fpu-1.2ghz-full", 0.5, 11),
        ("aircraft-video", "fpu-1.2ghz-full", 0, 17),
        ("fpu-1.2ghz-full", "telemetry-32khz", 0.5, -7),
        ("fpu-1.2ghz-full", "aircraft-video", 0, 9),
        ("fpu-1.2ghz-full", "amateur-repeater", 3, -6),
        ("fpu-1.2ghz-full", "amateur-repeater-data", 3, 0),
        ("fpu-1.2ghz-full", "amateur-mobile", 3, -6),
        ("fpu-1.2ghz-full", "amateur-moonbounce", 3, -6),
    ],
)
def test_measured_du_ratios(calc, wanted, unwanted, offset_mhz, du_db):
    assert calc("irf", f"mic-{wanted}", f"mic-{unwanted}", offset_mhz=offset_mhz)["required_du_db"] == approx(du_db)


def test_entries_are_listed_and_shown_with_their_origin(rikaku, systems, demo):
    listing = rikaku("catalog").stdout
    assert all(name in listing and entry["origin"] for name, entry in systems.items())
    assert "not checked against the standard" in rikaku("catalog", "etsi").stdout
    assert "mic-11ghz" not in rikaku("catalog", "catv").stdout
    shown = rikaku("catalog", "mic-catv-23ghz-ofdm").stdout
    assert "MIC CATV 2012" in shown
    assert ["required_cn_db", "27"] in [line.split() for line in shown.splitlines()]
    assert "i/n" in rikaku("catalog", "demo-earth-station", "--scenario", demo / "scenario.toml").stdout
    assert 'did you mean "nobeyama"' in rikaku("catalog", "nobeyana", status=2).stderr


@pytest.mark.parametrize("names", [("mic-11ghz", "etsi-class3-3-14ghz"), ("mic-stl-60mhz-64qam",)])
def test_a_plot_draws_its_first_two_curves_in_colour(rikaku, tmp_path, names):
    rikaku("catalog", *names, "-o", tmp_path / "plot.png")
    red, green, blue = gdal.Open(str(tmp_path / "plot.png")).ReadAsArray()[:3, 80:505].astype(int)
    assert ((red > 180) & (blue < 60)).sum() > 500
    assert ((blue - red > 60) & (green < 200)).sum() > 200


def test_a_plot_that_cannot_be_drawn_is_refused(rikaku, tmp_path):
    assert "seven antennas" in rikaku("catalog", "f699", "generic", "-o", tmp_path / "a.png", status=2).stderr
    assert "--gain-dbi" in rikaku("catalog", "mic-18ghz", "--gain-dbi", 50, "-o", tmp_path / "a.png", status=2).stderr
    assert not list(tmp_path.iterdir())
