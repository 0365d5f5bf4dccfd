import csv
import json
import subprocess
import xml.etree.ElementTree as ET

import h5py
import numpy as np
import openpyxl
import pytest
from osgeo import gdal, ogr
from PIL import Image

AWKWARD_IDS = ['=HYPERLINK("x")', "<b>東京&大阪</b>", "007", "-1+2"]


@pytest.fixture
def export(rikaku, demo, tmp_path):
    def run(name, *flags, result=demo / "result.h5"):
        rikaku("export", result, "-o", tmp_path / name, *flags)
        return tmp_path / name

    return run


@pytest.fixture
def awkward(rikaku, study):
    """A result whose first ids look like formulas, markup and numbers."""
    with (study / "links.csv").open() as table:
        rows = list(csv.reader(table))
    for row, name in zip(rows[1:], AWKWARD_IDS, strict=False):
        row[0] = name
    with (study / "links.csv").open("w", encoding="utf-8") as table:
        csv.writer(table).writerows(rows)
    rikaku("run", study / "scenario.toml", "-o", study / "result.h5")
    return study / "result.h5"


def features(path, layer=0):
    source = ogr.Open(str(path))
    return [json.loads(feature.ExportToJson()) for feature in source.GetLayer(layer)]


@pytest.mark.parametrize(
    ("name", "layer"), [("zone", "margin_db"), ("new-transmitter", "station"), ("overview", "separation_km")]
)
def test_a_layer_becomes_a_cloud_optimised_geotiff_in_its_place(export, demo, name, layer):
    raster = gdal.Open(str(export("map.tif", "--map", name, "--layer", layer)))
    assert raster.GetMetadata("IMAGE_STRUCTURE")["LAYOUT"] == "COG"
    assert raster.GetSpatialRef().GetAuthorityCode(None) == "4326"
    west, width, _, north, _, height = raster.GetGeoTransform()
    with h5py.File(demo / "result.h5") as result:
        stored = result["maps"][name]
        assert stored[layer].compression == "gzip"
        np.testing.assert_allclose(west + width * (np.arange(raster.RasterXSize) + 0.5), stored["lon"], atol=1e-9)
        np.testing.assert_allclose(north + height * (np.arange(raster.RasterYSize) + 0.5), stored["lat"], atol=1e-9)
        expected = np.where(stored[layer][:] == -1, np.nan, stored[layer])
    cells = np.frombuffer(raster.ReadRaster(), np.float32).reshape(expected.shape)
    assert np.isfinite(cells).any()
    np.testing.assert_array_equal(cells, expected)


def test_the_picture_shows_failing_cells_where_they_are(export, demo):
    pixels = np.asarray(Image.open(export("zone.png", "--map", "zone")).convert("RGB")).astype(int)
    assert pixels.shape[0] > 1000 and pixels.shape[1] > 1200
    top = np.flatnonzero((pixels[:, 100:1000].max(axis=2) < 200).all(axis=1))[0]
    warm = (pixels[..., 0] - pixels[..., 2] > 70)[top : top + 1000, 80:1075]
    with h5py.File(demo / "result.h5") as result:
        failing = result["maps/zone/margin_db"][:] < 0
    # The station's marker and name hide part of the zone.
    assert warm.mean() == pytest.approx(failing.mean(), rel=0.2)
    centres = [np.argwhere(mask).mean(axis=0) / mask.shape for mask in (warm, failing)]
    np.testing.assert_allclose(*centres, atol=0.01)


@pytest.mark.parametrize("ending", ["geojson", "gpkg", "kml"])
def test_the_failing_zone_becomes_polygons(export, demo, ending):
    polygons = features(export(f"zone.{ending}", "--map", "zone"))
    zone = ogr.CreateGeometryFromJson(
        json.dumps({"type": "GeometryCollection", "geometries": [polygon["geometry"] for polygon in polygons]})
    )
    with h5py.File(demo / "result.h5") as result:
        stored = result["maps/zone"]
        failing = stored["margin_db"][:] < 0
        assert zone.GetArea() == pytest.approx(failing.sum() * (9 / 3600) ** 2, rel=1e-4)
        if ending != "kml":
            area_km2 = sum(polygon["properties"]["area_km2"] for polygon in polygons)
            assert area_km2 == pytest.approx(stored.attrs["failing_area_km2"], rel=1e-4)
        row, column = np.argwhere(failing)[0]
        point = ogr.CreateGeometryFromWkt(f"POINT({stored['lon'][column]} {stored['lat'][row]})")
        assert any(part.Contains(point) for part in zone)


def test_shapes_are_cut_at_longitude_180(rikaku, export, tmp_path):
    radio = "frequency_mhz = 11075\nbandwidth_mhz = 10\nheight_m = 30\n"
    (tmp_path / "s.toml").write_text(
        f'[terrain]\npath = "flat"\n[[protected]]\nid = "p"\nlat = -17\nlon = -179.99\n{radio}'
        f'[[map]]\nname = "m"\nstation = "p"\nradius_km = 10\ncell_arcsec = 15\n[map.probe]\npower_dbm = 60\n{radio}'
    )
    assert "reaches the edge" in rikaku("run", tmp_path / "s.toml", "-o", tmp_path / "out.h5").stderr
    (zone,) = features(export("zone.gpkg", "--map", "m", result=tmp_path / "out.h5"))
    sides = [np.array(part[0])[:, 0] for part in zone["geometry"]["coordinates"]]
    assert sorted(round(lons.mean()) for lons in sides) == [-180, 180]
    assert all(np.abs(lons).max() <= 180 for lons in sides)
    assert Image.open(export("zone.png", result=tmp_path / "out.h5")).height > 1000


def test_pairs_and_links_become_tables_and_lines(export, demo):
    with export("pairs.csv", "--table", "pairs").open(encoding="utf-8-sig") as table:
        rows = list(csv.DictReader(table))
    package = export("all.gpkg")
    with h5py.File(demo / "result.h5") as result:
        links, pairs = result["links"], result["pairs"]
        assert [np.float32(row["margin_db"]) for row in rows] == list(pairs["margin_db"])
        assert [row["interferer_id"] for row in rows] == list(links["id"].asstr()[:][pairs["interferer"]])
        ends = [
            [links[f"{end}_{axis}"][row] for axis in ("lon", "lat")]
            for end, row in (("tx", pairs["interferer"][0]), ("rx", pairs["victim"][0]))
        ]
        np.testing.assert_allclose(features(package, "pairs")[0]["geometry"]["coordinates"], [ends])
        margins = [link["properties"]["margin_db"] for link in features(package, "links")]
        np.testing.assert_allclose(margins, links["margin_db"])
    assert features(package, "protected")[0]["properties"]["id"] == "earth-station"
    assert len(features(export("links.geojson"))) == 600


def test_text_stays_text(export, awkward):
    book = openpyxl.load_workbook(export("all.xlsx", result=awkward))
    assert book.sheetnames[:4] == ["links", "protected", "pairs", "summary"]
    columns = {column[0].value: column[1:5] for column in book["links"].iter_cols()}
    assert [(cell.value, cell.data_type) for cell in columns["id"]] == [(name, "s") for name in AWKWARD_IDS]
    assert all(cell.data_type == "n" for cell in columns["margin_db"])

    with export("links.csv", result=awkward).open(encoding="utf-8-sig") as table:
        ids = [row["id"] for row in csv.DictReader(table)]
    assert ids[:4] == ["'" + AWKWARD_IDS[0], *AWKWARD_IDS[1:3], "'" + AWKWARD_IDS[3]]

    document = ET.parse(export("links.kml", "--table", "links", result=awkward))
    assert [name.text for name in document.findall(".//{*}Placemark/{*}name")][:4] == AWKWARD_IDS
    assert not document.findall(".//{*}description") and not document.findall(".//{*}b")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["x.bmp"], "names no format"),
        (["x.png"], "choose a map with --map; the choices are zone, new-transmitter, overview"),
        (["x.tif", "--map", "zon"], 'no map "zon"'),
        (["x.tif", "--map", "zone", "--layer", "lat"], 'no layer "lat"'),
        (["x.csv", "--table", "hops"], 'no table "hops"'),
        (["x.csv", "--map", "zone"], "a map needs a file of its own"),
        (["x.kml", "--map", "zone", "--layer", "flags"], "bounds no zone"),
    ],
)
def test_a_wrong_export_is_refused_and_writes_nothing(rikaku, demo, tmp_path, arguments, words):
    assert words in rikaku("export", demo / "result.h5", "-o", *arguments, status=2, cwd=tmp_path).stderr
    assert not list(tmp_path.iterdir())


def test_a_file_that_is_no_readable_result_is_refused(rikaku, study):
    def refusal(name):
        return rikaku("export", study / name, "-o", study / "x.xlsx", status=2).stderr

    assert "no such file" in refusal("gone.h5")
    assert "not a result" in refusal("links.csv")
    (study / "cut.h5").write_bytes((study / "result.h5").read_bytes()[:100_000])
    assert "damaged" in refusal("cut.h5")
    with h5py.File(study / "result.h5", "r+") as result:
        result["pairs/victim"][0] = 10**6
    assert "/pairs/victim names a row that does not exist" in refusal("result.h5")
    with h5py.File(study / "result.h5", "r+") as result:
        result.attrs["format_version"] = 99
    assert "use a later rikaku" in refusal("result.h5")


def test_a_maps_memory_does_not_grow_with_its_size(program, tmp_path):
    radio = "frequency_mhz = 11075\nbandwidth_mhz = 10\nheight_m = 30\n"
    (tmp_path / "s.toml").write_text(
        f'[terrain]\npath = "flat"\n[[protected]]\nid = "p"\nlat = 0\nlon = 0\n{radio}'
        f'[[map]]\nname = "m"\nkind = "reception"\nbounds = [0, 0, 1, 1]\n[map.probe]\n{radio}'
    )

    def peak_mib(cell_arcsec):
        command = [program, "run", tmp_path / "s.toml", "-o", tmp_path / "out.h5", "--backend", "cpu"]
        timed = ["/usr/bin/time", "-f", "%M", *command, "--set", f"map.0.cell_arcsec={cell_arcsec}"]
        return int(subprocess.run(timed, capture_output=True, text=True, check=True).stderr.split()[-1]) / 1024

    # The larger map's three layers would take 100 MiB.
    assert peak_mib(1.2) < peak_mib(6) + 40
