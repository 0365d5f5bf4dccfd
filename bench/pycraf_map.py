"""pycraf's time for one cell of a scenario's separation map, through height_map_data and atten_map_fast."""

import math
import sys
import tempfile
import time
import tomllib
from pathlib import Path

import numpy as np
import rasterio
from astropy import units
from offline_pycraf import pathprof
from rasterio.warp import Resampling, reproject

KM_PER_DEG = 111.0


def write_srtm_tiles(terrain: Path, lat: float, lon: float, folder: Path) -> None:
    """The nine 3-arc-second tiles around a place in the north-eastern quarter of the globe."""
    step = 1 / 1200
    with rasterio.open(terrain) as raster:
        for south in range(int(lat) - 1, int(lat) + 2):
            for west in range(int(lon) - 1, int(lon) + 2):
                tile = np.zeros((1201, 1201), np.int16)
                transform = rasterio.Affine(step, 0, west - step / 2, 0, -step, south + 1 + step / 2)
                reproject(
                    rasterio.band(raster, 1),
                    tile,
                    dst_transform=transform,
                    dst_crs=raster.crs,
                    resampling=Resampling.bilinear,
                )
                tile.astype(">i2").tofile(folder / f"N{south:02}E{west:03}.hgt")


def seconds_per_cell(scenario_file: Path) -> float:
    """pycraf fills the whole box around the map's circle, and is credited with all those cells."""
    scenario = tomllib.loads(scenario_file.read_text())
    station, zone = scenario["protected"][0], scenario["map"][0]
    side_deg = 2 * zone["radius_km"] / KM_PER_DEG
    with tempfile.TemporaryDirectory() as folder:
        write_srtm_tiles(
            scenario_file.parent / scenario["terrain"]["path"], station["lat"], station["lon"], Path(folder)
        )
        pathprof.SrtmConf.set(srtm_dir=folder)
        start = time.perf_counter()
        profiles = pathprof.height_map_data(
            station["lon"] * units.deg,
            station["lat"] * units.deg,
            side_deg / math.cos(math.radians(station["lat"])) * units.deg,
            side_deg * units.deg,
            map_resolution=zone["cell_arcsec"] * units.arcsec,
            do_cos_delta=False,
        )
        losses = pathprof.atten_map_fast(
            station["frequency_mhz"] * units.MHz,
            288.15 * units.K,
            1013.25 * units.hPa,
            station["height_m"] * units.m,
            zone["probe"]["height_m"] * units.m,
            scenario["propagation"]["time_percent"] * units.percent,
            profiles,
        )
        seconds = time.perf_counter() - start
    # pycraf takes its step from the cell size: a third of it.
    step_m = 1000 * float(profiles["dist_prof"][1] - profiles["dist_prof"][0])
    if not math.isclose(step_m, scenario["terrain"]["step_m"], rel_tol=0.05):
        sys.exit(f"pycraf's step is {step_m:.1f} m, unlike the scenario's")
    return seconds / int(losses["L_b"].size)


if __name__ == "__main__":
    print(seconds_per_cell(Path(sys.argv[1])))
