import math

import numpy as np
import pytest
from flat import free_space_db, link, run_study, write_study
from osgeo import gdal, osr
from pytest import approx

NOISE_DBM = 10 * math.log10(1.380649e-23 * 290 * 36.5e6) + 30 + 5


def fade_db(percent, km, rate):
    """P.530 at 11 GHz, with the vertical k and alpha of P.838's table 5."""
    k, alpha = 0.01731, 1.1617
    r = 1 / (0.477 * km**0.633 * rate ** (0.073 * alpha) * 11**0.123 - 10.579 * (1 - math.exp(-0.024 * km)))
    c0 = 0.12 + 0.4 * math.log10(1.1) ** 0.8
    power = 0.855 * c0 + 0.546 * (1 - c0) + (0.139 * c0 + 0.043 * (1 - c0)) * math.log10(percent)
    return k * rate**alpha * km * r * 0.07**c0 * 0.12 ** (1 - c0) * percent**-power


def victim(level_dbm=-50, **more):
    return link("victim", (20, 0), (0, 0), 11000, power_dbm=level_dbm + free_space_db(11000, 20) - 60, gain=30, **more)


def test_rain_margins_and_outages_follow_the_power_sum_and_p530(rikaku, tmp_path):
    sent_dbm = victim()["power_dbm"]
    rows = [
        victim(),
        link("same", (20, 0), (20, 9), 11000, gain=30, power_dbm=sent_dbm - 35),
        link("other", (-20, 0), (-20, 9), 11000, gain=30, power_dbm=sent_dbm - 42),
    ]
    result = run_study(rikaku, write_study(tmp_path, rows, "rain_rate_mm_h = 60.3\n"))
    got = {name: values[0] for name, values in result["links"].items()}
    irf_db = result["pairs"]["irf_db"][0]
    same, other = (10 ** (-(db + irf_db) / 10) for db in (35, 42))
    required_cn = -67.4 - NOISE_DBM
    margin_db = -50 - NOISE_DBM + 10 * math.log10(10 ** (-required_cn / 10) - same - 10 * other)
    assert got["required_cn_db"] == approx(required_cn, abs=0.001)
    assert got["rain_margin_alone_db"] == approx(17.4, abs=0.001)
    assert got["rain_margin_db"] == approx(margin_db, abs=0.002)
    assert got["rain_margin_floor_db"] == got["rain_margin_db"] < 16
    assert got["rain_ci_margin_db"] == approx(42 + irf_db - 10 - 34, abs=0.002)
    assert got["threshold_degradation_db"] == approx(
        10 * math.log10(1 + (same + other) * 10 ** ((-50 - NOISE_DBM) / 10)), abs=0.002
    )
    assert fade_db(got["outage_percent"], 20, 60.3) == approx(margin_db, rel=0.002)
    assert fade_db(got["outage_alone_percent"], 20, 60.3) == approx(17.4, rel=0.002)
    assert (got["rain_rate_mm_h"], got["outage_range"]) == (60.3, 0)


@pytest.mark.parametrize(("level_dbm", "rate", "percent"), [(-50, 0, 0), (-70, 0, 100), (-70, 60, 100), (0, 60, 0.001)])
def test_no_rain_a_negative_margin_and_a_vast_one(rikaku, tmp_path, level_dbm, rate, percent):
    links = run_study(rikaku, write_study(tmp_path, [victim(level_dbm)], f"rain_rate_mm_h = {rate}\n"))["links"]
    assert links["rain_margin_db"] == approx([level_dbm + 67.4], abs=0.001)
    assert list(links["outage_percent"]) == [percent]


def test_a_radios_own_figures_replace_its_systems_and_no_rate_is_assumed(rikaku, tmp_path):
    scenario = write_study(tmp_path, [victim(sensitivity_dbm=-70, noise_figure_db=3)])
    links = run_study(rikaku, scenario)["links"]
    assert (links["required_cn_db"][0], links["rain_margin_db"][0]) == approx((-70 - (NOISE_DBM - 2), 20), abs=0.001)
    assert "outage_percent" not in links
    write_study(tmp_path, [victim(sensitivity_dbm="n/a", system="mic-catv-23ghz-ofdm")], "rain_rate_mm_h = 60\n")
    warnings = rikaku("run", scenario, "-o", tmp_path / "out.h5").stderr
    assert 'links.csv:2: sensitivity_dbm "n/a" is not a number' in warnings
    assert "for 1 link, rain is not computed" in warnings


def test_a_raster_gives_the_rate_at_mid_path(rikaku, tmp_path):
    raster = gdal.GetDriverByName("GTiff").Create(str(tmp_path / "rain.tif"), 20, 20, 1, gdal.GDT_Float32)
    raster.SetGeoTransform([-1, 0.1, 0, 1, 0, -0.1])
    raster.SetProjection(osr.SRS_WKT_WGS84_LAT_LONG)
    raster.WriteArray(np.tile(60 + 50 * (np.arange(20) / 10 - 0.95), (20, 1)))
    del raster
    links = run_study(rikaku, write_study(tmp_path, [victim()], 'rain_rate_mm_h = "rain.tif"\n'))["links"]
    rate = 60 + 50 * links["tx_lon"][0] / 2
    assert links["rain_rate_mm_h"][0] == approx(rate, abs=0.01)
    assert fade_db(links["outage_percent"][0], 20, rate) == approx(17.4, rel=0.002)
