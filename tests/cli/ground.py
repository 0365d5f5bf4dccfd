"""Invented terrain, and the heights that the command finds on it."""

import json

import h5py
import numpy as np
from flat import link, write_links
from osgeo import gdal


def ramp(lat, lon):
    return 1000 + 1200 * (lon - 139) + 700 * (lat - 35.5)


def from_mercator(x, y):
    return np.degrees(np.arctan(np.sinh(y / 6378137))), np.degrees(x / 6378137)


def write_raster(path, west, north, cell, cells, shape=ramp, epsg=4326):
    x, y = np.meshgrid(west + cell * (np.arange(cells) + 0.5), north - cell * (np.arange(cells) + 0.5))
    raster = gdal.GetDriverByName("GTiff").Create(str(path), cells, cells, 1, gdal.GDT_Float32)
    raster.SetGeoTransform([west, cell, 0, north, 0, -cell])
    raster.SetProjection(f"EPSG:{epsg}")
    raster.GetRasterBand(1).WriteArray(shape(*((y, x) if epsg == 4326 else from_mercator(x, y))) + np.zeros_like(x))


def write_sites(folder, terrain, places, settings=""):
    """A short link from each place, whose transmitter is 5,000 m above sea level."""
    rows = [
        link(f"s{i}", (0, 0), (0, 0), tx_lat=lat, tx_lon=lon, rx_lat=lat + 0.002, rx_lon=lon)
        for i, (lat, lon) in enumerate(places)
    ]
    for row in rows:
        row["tx_height_asl_m"] = 50 * row.pop("tx_height_m")
    write_links(folder / "links.csv", rows)
    (folder / "s.toml").write_text(f'links = "links.csv"\n[terrain]\npath = {json.dumps(terrain)}\n{settings}\n')
    return folder / "s.toml"


def heights_at(rikaku, folder, terrain, places, settings=""):
    rikaku("run", write_sites(folder, terrain, places, settings), "-o", folder / "out.h5")
    with h5py.File(folder / "out.h5") as result:
        return list(5000 - result["links/tx_height_m"][()])
