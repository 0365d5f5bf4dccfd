"""Input past the stated limits is refused within a few seconds of processor time, and in little memory."""

import resource
import struct
import zipfile

import pytest
from flat import link, write_study

HEADER = "id,tx_lat\n"
RELATIONS = '<r><Relationship Id="a" Type="/worksheet" Target="1.xml"/><r Type="/sharedStrings" Target="s.xml"/></r>'


def sparse(path, mib):
    with path.open("wb") as file:
        file.truncate(mib << 20)


def workbook(path, sheet, strings="<si><t>id</t></si>", more=()):
    first = '<row><c t="inlineStr"><is><t>id</t></is></c></row>'
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/workbook.xml", '<workbook><sheet name="a" id="a"/></workbook>')
        book.writestr("xl/_rels/workbook.xml.rels", RELATIONS)
        book.writestr("xl/s.xml", f"<sst>{strings}</sst>")
        book.writestr("xl/1.xml", sheet if sheet.startswith("<!") else f"<s>{first}{sheet}</s>")
        for name in more:
            book.writestr(name, "")


def one_strip(path):
    """A TIFF's directory that declares 100,000 by 100,000 cells in one packed block."""
    tags = {256: 100000, 257: 100000, 258: 16, 259: 8, 262: 1, 273: 8, 277: 1, 278: 100000, 279: 100}
    entries = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
    path.write_bytes(b"II*\0" + struct.pack("<IH", 8, len(tags)) + entries + bytes(4))


def vrt(side, source=""):
    return (
        f'<VRTDataset rasterXSize="{side}" rasterYSize="{side}"><SRS>EPSG:4326</SRS>'
        f"<GeoTransform>-1, {2 / side}, 0, 1, 0, {-2 / side}</GeoTransform>"
        f'<VRTRasterBand dataType="Float32" band="1">{source}</VRTRasterBand></VRTDataset>'
    )


ITSELF = '<SimpleSource><SourceFilename relativeToVRT="1">ground</SourceFilename></SimpleSource>'
CASES = {
    "a table's size": ("links.csv", lambda path: sparse(path, 1025), "the limit for a table is 1024 MiB"),
    "a line": ("links.csv", lambda path: sparse(path, 1000), "links.csv:1: the line is longer than the limit"),
    "lines": ("links.csv", lambda path: path.write_text(HEADER + "a\n" * 5_000_000), "more lines than the limit"),
    "faults": ("links.csv", lambda path: path.write_text(HEADER + "a\n" * 4_000_000), "is read no further"),
    "a sheet's rows": ("links.csv", lambda path: workbook(path, '<row r="5000001"/>'), "more rows than the limit"),
    "nested XML": ("links.csv", lambda path: workbook(path, "<a>" * 100000), "nested past the limit"),
    "XML entities": ("links.csv", lambda path: workbook(path, '<!DOCTYPE s [<!ENTITY a "b">]><s/>'), "document type"),
    "a packed size": ("links.csv", lambda path: workbook(path, " " * (129 << 20)), "it would unpack to"),
    "one text in many cells": (
        "links.csv",
        lambda path: workbook(path, '<row><c t="s"><v>0</v></c></row>' * 9000, f"<si><t>{'a' * 500000}</t></si>"),
        "out of all proportion",
    ),
    "members": ("links.csv", lambda path: workbook(path, "", more=map(str, range(10000))), "members, and the limit"),
    "folders": ("links.csv", lambda path: workbook(path, "", more=["a/" * 17]), "nested past the limit"),
    "a table's points": (
        "dish",
        lambda path: path.write_text("angle_deg,gain_dbi\n" + "0,0\n" * 100001),
        "more points",
    ),
    "a maker's points": ("dish", lambda path: path.write_text("HORIZONTAL 9\n" + "0 0\n" * 4_000_000), "more points"),
    "dotted keys": ("s.toml", lambda path: path.write_text("a." * 400000 + "a = 1"), "s.toml:1: this is nested past"),
    "nested lists": ("s.toml", lambda path: path.write_text("\na = " + "[" * 100000), "s.toml:2: this is nested past"),
    "a raster's side": ("ground", lambda path: path.write_text(vrt(2_000_000_000)), "a side"),
    "a raster's cells": ("ground", lambda path: path.write_text(vrt(9_000_000)), "too fine"),
    "a raster's block": ("ground", one_strip, "stored in blocks"),
    "a raster in itself": ("ground", lambda path: path.write_text(vrt(10, ITSELF)), "ground: cannot read the raster"),
}


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (768 << 20, 768 << 20))
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


@pytest.mark.parametrize("case", CASES)
def test_input_past_a_limit_is_refused(rikaku, tmp_path, case):
    name, write, words = CASES[case]
    scenario = write_study(tmp_path, [link("a", (0, 0), (9, 9), antenna="dish" if name == "dish" else "omni")])
    write(tmp_path / name)
    flags = ["--set", "terrain.path=ground"] if name == "ground" else []
    assert words in rikaku("validate", scenario, *flags, "--threads", 2, status=2, preexec_fn=cap).stderr
