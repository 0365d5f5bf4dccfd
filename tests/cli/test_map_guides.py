"""The frame of a picture, the names on it, and the protected stations in the summary."""

import json

import h5py
import numpy as np
import pytest
from jobs import SMALL_MAPS
from PIL import Image

HEADER = "id,tx_lat,tx_lon,tx_height_m,rx_lat,rx_lon,rx_height_m,frequency_mhz,polarization,power_dbm,bandwidth_mhz,"
HEADER += "tx_antenna,tx_gain_dbi,tx_feeder_db,rx_antenna,rx_gain_dbi,rx_feeder_db"
RADIO = "11075,V,10,40,f699,40,2,f699,40,2"


def pixels(rikaku, result, output, *flags):
    rikaku("export", result, "-o", output, *flags)
    return np.asarray(Image.open(output).convert("RGB"))


def run_two_links(rikaku, folder, more=("", "", "")):
    rows = [HEADER, f"west,35.66,138.20,40,35.66,138.58,40,{RADIO}", f"south,35.40,138.53,40,35.665,138.59,40,{RADIO}"]
    (folder / "links.csv").write_text("".join(f"{row}{cells}\n" for row, cells in zip(rows, more, strict=True)))
    (folder / "study.toml").write_text('links = "links.csv"\n[terrain]\npath = "flat"\n')
    rikaku("run", folder / "study.toml", "-o", folder / "out.h5")
    return folder / "out.h5"


def test_the_relief_holds_both_ends_of_every_link(rikaku, tmp_path):
    with h5py.File(run_two_links(rikaku, tmp_path)) as result:
        lat, lon = (result[f"maps/overview/relief/{name}"][()] for name in ("lat", "lon"))
    assert lat.min() < 35.40 and lat.max() > 35.665 and lon.min() < 138.20 and lon.max() > 138.59


def test_site_names_and_places_change_the_picture_only_where_they_stand(rikaku, tmp_path):
    result = run_two_links(rikaku, tmp_path)
    plain = pixels(rikaku, result, tmp_path / "a.png")
    (tmp_path / "far.csv").write_text("name,lat,lon\nSapporo,43.06,141.35\n")
    assert (pixels(rikaku, result, tmp_path / "a.png", "--places", tmp_path / "far.csv") == plain).all()
    (tmp_path / "near.csv").write_text("name,lat,lon\n南西の町,35.42,138.22\n")
    rows, columns = np.nonzero(
        (pixels(rikaku, result, tmp_path / "a.png", "--places", tmp_path / "near.csv") != plain).any(2)
    )
    assert rows.min() > plain.shape[0] / 2 and columns.max() < plain.shape[1] / 2
    named = run_two_links(rikaku, tmp_path, (",tx_site,rx_site", ",Alps,Kofu", ",Lake,Hill"))
    assert (pixels(rikaku, named, tmp_path / "a.png") != plain).any()


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("name,lat,lon\n", "lists no place"),
        ("name,lat,lon\nKofu,138.57,35.66\n", "places.csv:2"),
        ("town,lat,lon\nKofu,35.66,138.57\n", "name"),
    ],
)
def test_a_bad_table_of_places_is_refused(rikaku, demo, tmp_path, table, words):
    (tmp_path / "places.csv").write_text(table)
    done = rikaku(
        "report", demo / "result.h5", "-o", tmp_path / "r.html", "--places", tmp_path / "places.csv", status=2
    )
    assert words in done.stderr and not (tmp_path / "r.html").exists()


def test_the_summary_gives_each_protected_station_its_margin(rikaku, demo, tmp_path):
    arguments = ["run", demo / "scenario.toml", "-o", tmp_path / "out.h5", *SMALL_MAPS]
    (station,) = json.loads(rikaku(*arguments, "--json").stdout)["protected_stations"]
    with h5py.File(tmp_path / "out.h5") as result:
        margin_db = result["protected/margin_db"][0]
    assert station["id"] == "earth-station" and station["margin_db"] == pytest.approx(margin_db, abs=0.01)
    assert f"Protected station earth-station: {'FAILS' if margin_db < 0 else 'passes'}" in rikaku(*arguments).stdout
    rikaku("export", tmp_path / "out.h5", "--table", "protected_stations", "-o", tmp_path / "p.csv")
    assert "earth-station" in (tmp_path / "p.csv").read_text()
