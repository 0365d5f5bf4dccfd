import json

import numpy as np
import pytest
from flat import free_space_db, link, write_study
from osgeo import gdal, osr

DISH = {"antenna": "mic-11ghz", "gain": 40, "power_dbm": 15}
E_BAND = {
    "frequency_mhz": 83500,
    "system": "mic-80ghz",
    "antenna": "f699",
    "gain": 55,
    "power_dbm": 30,
    "bandwidth_mhz": 1000,
}
CABLE = {"system": "mic-catv-23ghz-64qam", "antenna": "f699", "gain": 40, "power_dbm": 25, "noise_figure_db": 8}
K_BAND = {"frequency_mhz": 19300, "system": "mic-18ghz-36.5-64qam", "antenna": "mic-18ghz", "gain": 40, "power_dbm": 30}


def studio(level_dbm):
    return {"frequency_mhz": 60, "system": "mic-stl-60mhz-64qam", "power_dbm": level_dbm + free_space_db(60, 5)}


def findings_of(rikaku, scenario, is_breach):
    return json.loads(rikaku("validate", scenario, "--json", status=int(is_breach)).stdout)["findings"]


@pytest.mark.parametrize(
    ("lawful", "change", "rule", "words"),
    [
        (DISH | {"frequency_mhz": 10718.25}, {"frequency_mhz": 10718}, "band", "10699.75 to 10736.25 MHz"),
        (K_BAND, {"frequency_mhz": 19000}, "band", "17700 to 18720 or 19220 to 19700"),
        (K_BAND, {"power_dbm": 30.1}, "power", "30.10 dBm, and the limit is 30.00"),
        (
            DISH | {"power_dbm": 21},
            {"power_dbm": 21.1},
            "off_axis_eirp",
            "at 2.5 degrees off the axis is 43.15 dBm, and the limit is 43.05",
        ),
        (DISH, {"rx_antenna": "etsi-class3-3-14ghz"}, "antenna_mask", "etsi-class3-3-14ghz is 10.86 dB above"),
        (K_BAND, {"rx_antenna": "f699", "rx_gain_dbi": 47}, "gain", "not defined for a peak gain of 47"),
        (DISH | {"power_dbm": -20}, {"power_dbm": -20.2}, "receive_level", "the sensitivity is -67.40"),
        (DISH, {"tx_height_m": 0.2, "rx_height_m": 0.2}, "obstructed_path", "stands in the wanted path"),
        (E_BAND, {"tx_gain_dbi": 55.5}, "gain", "55.50 dBi, and the limit is 55.00"),
        (E_BAND | {"bandwidth_mhz": 5000}, {"bandwidth_mhz": 5001, "frequency_mhz": 73500}, "bandwidth", "5001.00 MHz"),
        (E_BAND, {"bandwidth_mhz": 2}, "unwanted_emission", "out of band is -9.01 dBm/MHz"),
        (CABLE | {"frequency_mhz": 23359}, {"frequency_mhz": 23357}, "channel", "23357 MHz is not one of"),
        (CABLE | {"frequency_mhz": 23593}, {"power_dbm": -5}, "outage", "the limit is 0.05 %"),
        (studio(-62.9), studio(-63.1), "receive_level", "standard range begins at -63.00"),
        (studio(-57.1), studio(-49.9), "receive_level", "most allowed is -50.00"),
    ],
)
def test_a_link_is_lawful_until_one_thing_changes(rikaku, tmp_path, lawful, change, rule, words):
    row = link("a", (0, 0), (5, 0), **lawful)
    assert findings_of(rikaku, write_study(tmp_path, [row], "rain_rate_mm_h = 60\n"), False) == []
    found = findings_of(rikaku, write_study(tmp_path, [row | change], "rain_rate_mm_h = 60\n"), True)
    [finding] = [entry for entry in found if entry["rule"] == rule]
    assert (finding["id"], finding["line"], finding["severity"]) == ("a", 2, "breach")
    assert words in finding["message"]


def test_a_caution_is_no_breach_and_an_input_fault_is_neither(rikaku, tmp_path):
    scenario = write_study(tmp_path, [link("a", (0, 0), (5, 0), **studio(-55))])
    assert (
        "links.csv:2: a: the receive level is -55.00 dBm, and only a hard path" in rikaku("validate", scenario).stdout
    )
    write_study(tmp_path, [link("a", (0, 0), (5, 0), power_dbm="x")])
    assert "links.csv:2: power_dbm" in rikaku("validate", scenario, status=2).stderr


@pytest.mark.parametrize(
    ("sent_mhz", "back_mhz", "east_km", "clashes"),
    [(10915, 11445, 0, []), (11445, 10915, 0.05, ["a1", "b1"]), (11445, 10915, 0.2, []), (14960, 14470, 0, [])],
)
def test_a_site_that_sends_high_and_low_in_one_band_clashes(rikaku, tmp_path, sent_mhz, back_mhz, east_km, clashes):
    other = DISH | {
        "system": f"mic-{11 if sent_mhz < 12000 else 15}ghz-36.5-64qam",
        "antenna": f"mic-{11 if sent_mhz < 12000 else 15}ghz",
    }
    rows = [
        link("a1", (0, 0), (5, 0), 10755, hop="a", **DISH),
        link("a2", (5, 0), (0, 0), 11285, hop="a", **DISH),
        link("b1", (east_km, 0), (0, 5), sent_mhz, hop="b", **other),
        link("b2", (0, 5), (east_km, 0), back_mhz, hop="b", **other),
    ]
    found = findings_of(rikaku, write_study(tmp_path, rows), bool(clashes))
    assert [(entry["rule"], entry["id"]) for entry in found] == [("high_low_clash", name) for name in clashes]


def test_an_observatory_needs_coordination_in_sight_or_within_50_km(rikaku, tmp_path):
    # A plateau under Nobeyama, and a wall to its west.
    heights = np.full((300, 300), 10, np.float32)
    heights[140:160, 140:160] = 1350
    heights[:, 120] = 3000
    raster = gdal.GetDriverByName("GTiff").Create(str(tmp_path / "dem.tif"), 300, 300, 1, gdal.GDT_Float32)
    raster.SetGeoTransform([137, 0.01, 0, 37.45, 0, -0.01])
    raster.SetProjection(osr.SRS_WKT_WGS84_LAT_LONG)
    raster.WriteArray(heights)
    del raster

    def at(name, lon, height_m):
        ends = {"tx_lat": 35.95, "rx_lat": 35.96, "tx_lon": lon, "rx_lon": lon, "tx_height_m": height_m}
        return link(name, (0, 0), (0, 0), **E_BAND) | ends

    scenario = write_study(
        tmp_path, [at("near", 138, 30), at("hidden", 137.8, 1500), at("seen", 139.3, 1500), at("low", 139.4, 30)]
    )
    scenario.write_text(scenario.read_text().replace('"flat"', '"dem.tif"'))
    found = findings_of(rikaku, scenario, True)
    breaches = {entry["id"]: entry["message"] for entry in found if entry["severity"] == "breach"}
    assert list(breaches) == ["near", "seen"]
    assert "42.6 km from nobeyama, and within 50 km" in breaches["near"]
    assert "nobeyama and in its sight" in breaches["seen"]
    assert any("mizusawa, which is outside the terrain" in entry["message"] for entry in found)
