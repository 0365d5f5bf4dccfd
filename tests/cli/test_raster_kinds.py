"""Rasters that are not what their key says, and GSI's GML tiles. All terrain is invented."""

import io
import json
import zipfile

import numpy as np
import pytest
from ground import heights_at, ramp, write_raster, write_sites
from osgeo import gdal

PLACES = [(35.45, 138.95), (35.55, 139.05)]
TRUE_M = [ramp(*place) for place in PLACES]


def tile(path, shape=ramp, **translation):
    path.parent.mkdir(exist_ok=True)
    write_raster("/vsimem/plain.tif", 138.9, 35.6, 0.001, 200, shape)
    gdal.Translate(str(path), "/vsimem/plain.tif", **translation)


def said(rikaku, folder, terrain="dem.tif", settings="", status=0):
    return rikaku("run", write_sites(folder, terrain, PLACES, settings), "-o", folder / "out.h5", status=status).stderr


@pytest.mark.parametrize(
    ("mask", "is_warned"), [("a_WBM.tif", False), ("AUXFILES/a.tif", False), ("a_water.tif", True)]
)
def test_masks_beside_the_heights_are_left_out(rikaku, tmp_path, mask, is_warned):
    tile(tmp_path / "b_DEM.tif")
    tile(tmp_path / "mask.tif", lambda *_: 1, outputType=gdal.GDT_Byte)
    with zipfile.ZipFile(tmp_path / "tile.zip", "w") as archive:
        archive.write(tmp_path / "mask.tif", mask)
        archive.write(tmp_path / "b_DEM.tif", "b_DEM.tif")
    assert heights_at(rikaku, tmp_path, "tile.zip", PLACES) == pytest.approx(TRUE_M, abs=0.01)
    assert ("left out" in said(rikaku, tmp_path, "tile.zip")) == is_warned


def test_colours_are_not_heights(rikaku, tmp_path):
    tile(tmp_path / "dem.tif", outputType=gdal.GDT_Byte, bandList=[1, 1, 1])
    assert "dem.tif: it has three colour bands" in said(rikaku, tmp_path, status=2)


def test_the_vertical_system_gives_the_unit_and_tells_of_the_ellipsoid(rikaku, tmp_path):
    tile(tmp_path / "plain.tif", lambda lat, lon: ramp(lat, lon) * 3937 / 1200)
    gdal.Translate(str(tmp_path / "feet.vrt"), str(tmp_path / "plain.tif"), outputSRS="EPSG:4326+6360")
    assert heights_at(rikaku, tmp_path, "feet.vrt", PLACES) == pytest.approx(TRUE_M, abs=0.01)
    tile(tmp_path / "dem.tif", outputSRS="EPSG:4979")
    assert "dem.tif: it states heights above the ellipsoid" in said(rikaku, tmp_path)


def changed(within_deg, change_m):
    return lambda lat, lon: (
        ramp(lat, lon) + change_m * (np.maximum(abs(lat - 35.5005), abs(lon - 139.0005)) < within_deg)
    )


@pytest.mark.parametrize(
    ("shape", "words"),
    [
        (changed(0.0005, 700), "spikes or pits"),
        (changed(0.0015, 2000), "spikes or pits"),
        (changed(0.0005, -700), "below all around it"),
        (changed(0.02, -1300), "sea floor"),
        (changed(0.02, 9000), "height_unit"),
        (changed(0.02, 1500), None),  # A table mountain with cliffs is real.
        (lambda lat, lon: ramp(lat, lon) + np.maximum(0, 1500 - 150_000 * np.hypot(lat - 35.5, lon - 139)), None),
    ],
)
def test_ground_that_cannot_be_real_is_named(rikaku, tmp_path, shape, words):
    tile(tmp_path / "dem.tif", shape)
    about_terrain = [line for line in said(rikaku, tmp_path).splitlines() if "dem.tif" in line]
    assert any(words in line for line in about_terrain) if words else not about_terrain


def forest(value, otherwise=0):
    return lambda lat, _: np.where(abs(lat - 35.5) < 0.03, value, otherwise)


def loss_db(rikaku, folder, settings):
    scenario = write_sites(folder, "dem.tif", PLACES, settings)
    table = folder / "links.csv"
    table.write_text(table.read_text().replace(",5000", ",412").replace(",100,", ",12,"))
    return json.loads(rikaku("explain", scenario, "s1", "s0", "--json").stdout)["budget"]["loss_db"]


def test_class_codes_and_a_surface_give_the_same_loss_as_their_heights(rikaku, tmp_path):
    tile(tmp_path / "dem.tif", lambda *_: 400)
    for name, shape in {"cover": forest(15), "codes": forest(10, 40), "surface": forest(415, 400)}.items():
        tile(tmp_path / f"{name}.tif", shape)
    expected = loss_db(rikaku, tmp_path, 'clutter = "cover.tif"')
    assert expected > loss_db(rikaku, tmp_path, "") + 1
    for settings in (
        'surface = "surface.tif"',
        'clutter = "codes.tif"\nclutter_classes = "worldcover"',
        'clutter = "codes.tif"\nclutter_classes = { 10 = 15, 40 = 0 }',
    ):
        assert loss_db(rikaku, tmp_path, settings) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("settings", "shape", "words"),
    [
        ('clutter = "c.tif"', forest(41, 82), "give terrain.clutter_classes"),
        ('clutter = "c.tif"', forest(415, 400), "give it as terrain.surface"),
        ('surface = "c.tif"', forest(15, 2), "give it as terrain.clutter"),
        ('clutter = "c.tif"\nclutter_classes = { 41 = 15 }', forest(41, 82), "no height for the codes 82"),
    ],
)
def test_cover_of_the_wrong_kind_is_named(rikaku, tmp_path, settings, shape, words):
    tile(tmp_path / "dem.tif", lambda *_: 400)
    tile(tmp_path / "c.tif", shape)
    assert any("c.tif" in line and words in line for line in said(rikaku, tmp_path, settings=settings).splitlines())


def gml(west, first=0, encoding="utf-8"):
    """A tile of 0.1 by 0.2 degrees, whose points begin at the cell `first` and end 7 cells early."""
    cells = [(35.6 - 0.002 * (row + 0.5), west + 0.002 * (column + 0.5)) for row in range(100) for column in range(50)]
    points = "".join(f"地表面,{ramp(*cell):.2f}\n" for cell in cells[first:-7])
    return f"""<?xml version="1.0" encoding="{encoding}"?>
<Dataset xmlns:gml="http://www.opengis.net/gml/3.2"><DEM><coverage>
<gml:boundedBy><gml:Envelope srsName="fguuid:jgd2011.bl"><gml:lowerCorner>35.4 {west}</gml:lowerCorner>
<gml:upperCorner>35.6 {west + 0.1}</gml:upperCorner></gml:Envelope></gml:boundedBy>
<gml:gridDomain><gml:Grid><gml:limits><gml:GridEnvelope><gml:low>0 0</gml:low><gml:high>49 99</gml:high>
</gml:GridEnvelope></gml:limits></gml:Grid></gml:gridDomain>
<gml:rangeSet><gml:DataBlock><gml:tupleList>\n{points}</gml:tupleList></gml:DataBlock></gml:rangeSet>
<gml:coverageFunction><gml:GridFunction><gml:sequenceRule order="+x-y">Linear</gml:sequenceRule>
<gml:startPoint>{first % 50} {first // 50}</gml:startPoint></gml:GridFunction></gml:coverageFunction>
</coverage></DEM></Dataset>""".encode(encoding)


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return packed.getvalue()


def test_gsi_tiles_are_read_as_they_are_downloaded(rikaku, tmp_path):
    tiles = {"FG-GML-5338-00-DEM5A-1.xml": gml(138.9, 163), "FG-GML-5339-00-DEM5A-1.xml": gml(139, 0, "shift_jis")}
    inner = zipped(tiles | {"fmdid00-0000.xml": "<notes/>"})
    (tmp_path / "folder").mkdir()
    (tmp_path / "folder" / "FG-GML-5338-DEM5A.zip").write_bytes(inner)
    (tmp_path / "download.zip").write_bytes(zipped({"FG-GML-5338-DEM5A.zip": inner}))
    for terrain in ("folder", "download.zip"):
        assert heights_at(rikaku, tmp_path, terrain, PLACES) == pytest.approx(TRUE_M, abs=0.02)
    (tmp_path / "cut.xml").write_bytes(gml(138.9)[:5000])
    assert "cut.xml: cannot read it as one of GSI's" in said(rikaku, tmp_path, "cut.xml", status=2)


@pytest.mark.parametrize("name", ["japan_7.5s", "central_3s", "nobeyama_mercator_31m", "western_canada_6s"])
def test_real_terrain_draws_no_warning(rikaku, shared, tmp_path, name):
    file = shared / "data" / "terrain" / f"{name}.tif"
    lons, lats = np.array(gdal.Info(str(file), format="json")["wgs84Extent"]["coordinates"][0]).T
    shares = np.linspace(0.05, 0.95, 9)
    places = [(lats.min() + a * np.ptp(lats), lons.min() + b * np.ptp(lons)) for a in shares for b in shares]
    scenario = write_sites(tmp_path, str(file), places, "[pairs]\nmax_distance_km = 500\n")
    assert file.name not in rikaku("validate", scenario, status=None).stderr
