"""Terrain as it is downloaded, seen through the heights of stations on it."""

import gzip
import json
import zipfile

import numpy as np
import pytest
from ground import heights_at, ramp, write_raster, write_sites
from osgeo import gdal

SEAM = [(35.5, 139 + step / 12000) for step in (-31, -7, -1, 0, 1, 4, 15)]


def hgt(south, west, shape=lambda lat, lon: 1000 + 1200 * (lon - 139)):
    lon, lat = np.meshgrid(west + np.arange(1201) / 1200, south + 1 - np.arange(1201) / 1200)
    return np.round(shape(lat, lon) + 0 * lat).astype(">i2").tobytes()


def test_srtm_tiles_may_be_plain_zipped_or_gzipped(rikaku, tmp_path):
    tiles = tmp_path / "tiles"
    tiles.mkdir()
    (tiles / "N35E139.hgt").write_bytes(hgt(35, 139))
    (tiles / "N36E139.hgt.gz").write_bytes(gzip.compress(hgt(36, 139), 1))
    for name, members in {
        "N35E138.SRTMGL3.hgt.zip": {"N35E138.hgt": (35, 138)},
        "J54.zip": {"J54/N36E138.hgt": (36, 138)},
    }.items():
        with zipfile.ZipFile(tiles / name, "w", zipfile.ZIP_DEFLATED) as archive:
            for member, corner in members.items():
                archive.writestr(member, hgt(*corner))
    (tiles / "notes.zip").write_text("no archive")
    places = [(lat, lon) for lat in (35.9, 36, 36.1) for lon in (138.9, 138.9998, 139.1)]
    assert heights_at(rikaku, tmp_path, "tiles", places) == pytest.approx(
        [1000 + 1200 * (lon - 139) for _, lon in places], abs=0.01
    )
    (tiles / "N35E138.SRTMGL3.hgt.zip").write_bytes(b"PK\3\4 cut short")
    assert (
        "N35E138.SRTMGL3.hgt.zip: this is not a whole zip" in rikaku("validate", tmp_path / "s.toml", status=2).stderr
    )


@pytest.mark.parametrize("cell", [1 / 1200, 1 / 18000])
@pytest.mark.parametrize("slip", [1e-7, -1e-7])
def test_a_ramp_crosses_a_seam_whose_origin_is_off(rikaku, tmp_path, cell, slip):
    for name, west in {"a.tif": 139 - 120 * cell, "b.tif": 139 + slip}.items():
        write_raster(tmp_path / name, west, 35.5 + 60 * cell + (slip if name == "b.tif" else 0), cell, 120)
    assert heights_at(rikaku, tmp_path, "?.tif", SEAM) == pytest.approx([ramp(*place) for place in SEAM], abs=0.005)
    done = rikaku("run", tmp_path / "s.toml", "-o", tmp_path / "out.h5")
    assert "missing" not in done.stderr and "void" not in done.stderr


@pytest.mark.parametrize("void", [-32768, -9999, np.nan])
@pytest.mark.parametrize("epsg", [4326, 3857])
def test_undeclared_voids_are_filled_and_leak_into_no_neighbour(rikaku, tmp_path, void, epsg):
    def holed(lat, lon):
        return np.where(np.hypot(lat - 35.5, lon - 139) < 0.001, void, ramp(lat, lon))

    west, north, cell = (138.98, 35.52, 0.0004) if epsg == 4326 else (15471000, 4234500, 50)
    write_raster(tmp_path / "a.tif", west, north, cell, 100, holed, epsg)
    assert heights_at(rikaku, tmp_path, "a.tif", SEAM) == pytest.approx([ramp(*place) for place in SEAM], abs=1)


def test_a_folder_is_taken_finest_first_and_a_list_in_its_order(rikaku, tmp_path):
    (tmp_path / "all").mkdir()
    write_raster(tmp_path / "all/a.tif", 138.5, 36, 0.01, 100, lambda lat, lon: 100)
    write_raster(tmp_path / "all/b.tif", 138.95, 35.55, 0.001, 100, lambda lat, lon: 200)
    places = [(35.5, 139), (35.6, 139.1)]
    assert heights_at(rikaku, tmp_path, "all", places) == [200, 100]
    assert heights_at(rikaku, tmp_path, ["all/a.tif", "all/b.tif"], places) == [100, 100]
    assert "list the finer first" in rikaku("validate", tmp_path / "s.toml", status=None).stderr


@pytest.mark.parametrize("how", ["unit", "scale", "setting"])
def test_heights_may_be_in_feet_or_scaled(rikaku, tmp_path, how):
    stored = (
        (lambda lat, lon: (ramp(lat, lon) - 500) * 10) if how == "scale" else (lambda lat, lon: ramp(lat, lon) / 0.3048)
    )
    write_raster(tmp_path / "a.tif", 138.95, 35.55, 0.001, 100, stored)
    raster = gdal.Open(str(tmp_path / "a.tif"), gdal.GA_Update)
    if how == "scale":
        raster.GetRasterBand(1).SetScale(0.1)
        raster.GetRasterBand(1).SetOffset(500)
    raster.GetRasterBand(1).SetUnitType("ft" if how == "unit" else "")
    del raster
    found = heights_at(rikaku, tmp_path, "a.tif", SEAM, "height_unit = 'ft'" if how == "setting" else "")
    assert found == pytest.approx([ramp(*place) for place in SEAM], abs=0.01)


@pytest.mark.parametrize("between", ["sea", "land"])
def test_an_absent_tile_is_sea_between_islands_and_is_named_between_land(rikaku, tmp_path, between):
    def island(lat, lon):
        return np.maximum(0, 900 - 3000 * np.hypot(lat - 35.5, lon % 1 - 0.5))

    for west in (137, 139):
        (tmp_path / f"N35E{west}.hgt").write_bytes(hgt(35, west, island if between == "sea" else lambda lat, lon: 900))
    scenario = write_sites(tmp_path, "*.hgt", [(35.5, 137.5), (35.5, 139.5)])
    done = rikaku("explain", scenario, "s0", "s1", "--json")
    assert ("terrain is missing in N35E138: land up to 900 m" in done.stderr) == (between == "land")
    assert ("missing" in done.stderr) == (between == "land")
    assert "no raster covers" in " ".join(json.loads(done.stdout)["remarks"])


def test_web_mercator_and_latitude_longitude_agree_on_real_ground(rikaku, shared, tmp_path):
    files = shared / "data" / "terrain"
    places = [(35.9 + 0.02 * i, 138.42 + 0.02 * j) for i in range(5) for j in range(6)]
    fine, coarse = (
        np.array(heights_at(rikaku, tmp_path, str(files / name), places))
        for name in ("nobeyama_mercator_31m.tif", "central_3s.tif")
    )
    # Within the coarser grid's resolution: no further apart than its own cells around the place are.
    raster = gdal.Open(str(files / "central_3s.tif"))
    west, width, _, north, _, height = raster.GetGeoTransform()
    for (lat, lon), gap in zip(places, abs(fine - coarse), strict=True):
        assert (
            gap
            <= np.ptp(raster.ReadAsArray(int((lon - west) / width) - 1, int((lat - north) / height) - 1, 3, 3)) / 2 + 1
        )
    assert abs(np.mean(fine - coarse)) < 1.5 and np.ptp(fine) > 300
