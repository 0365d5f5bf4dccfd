"""The benchmark's unit: pycraf's time for one interference path of a network, with its profile handed to it."""

import csv
import sys
import time
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from astropy import units
from numpy.typing import NDArray
from offline_pycraf import conversions, pathprof
from pyproj import Geod
from scipy.ndimage import map_coordinates

WGS84 = Geod(ellps="WGS84")


@dataclass
class Sample:
    """The arguments of one PathProp call."""

    positional: tuple[Any, ...]
    named: dict[str, Any]


def draw_paths(scenario_file: Path, count: int, seed: int = 1) -> list[Sample]:
    """Draws pairs evenly from those in scope, and cuts their profiles from the scenario's terrain."""
    scenario = tomllib.loads(scenario_file.read_text())
    with (scenario_file.parent / scenario["links"]).open(newline="") as table:
        links = list(csv.DictReader(table))
    with rasterio.open(scenario_file.parent / scenario["terrain"]["path"]) as raster:
        heights: NDArray[np.int16] = raster.read(1)
        to_pixel = ~raster.transform
    step_m = scenario["terrain"]["step_m"]
    random = np.random.default_rng(seed)
    samples: list[Sample] = []
    while len(samples) < count:
        tx, rx = (links[row] for row in random.choice(len(links), size=2, replace=False))
        if abs(float(tx["frequency_mhz"]) - float(rx["frequency_mhz"])) > scenario["pairs"]["max_offset_mhz"]:
            continue
        ends = [float(value) for value in (tx["tx_lon"], tx["tx_lat"], rx["rx_lon"], rx["rx_lat"])]
        bearing, back_bearing, length_m = WGS84.inv(*ends)
        if not 5 * step_m <= length_m <= 1000 * scenario["pairs"]["max_distance_km"]:
            continue
        points = int(np.ceil(length_m / step_m)) + 1
        lons, lats = np.array(WGS84.npts(*ends, points, initial_idx=0, terminus_idx=0)).T
        cells = [to_pixel.e * lats + to_pixel.f - 0.5, to_pixel.a * lons + to_pixel.c - 0.5]
        positional = (
            float(tx["frequency_mhz"]) * units.MHz,
            288.15 * units.K,
            1013.25 * units.hPa,
            *(value * units.deg for value in ends),
            float(tx["tx_height_m"]) * units.m,
            float(rx["rx_height_m"]) * units.m,
            step_m * units.m,
            scenario["propagation"]["time_percent"] * units.percent,
        )
        named = {
            "delta_N": 45 * conversions.dimless / units.km,
            "N0": 325 * conversions.dimless,
            "hprof_dists": np.linspace(0, length_m / 1000, points) * units.km,
            "hprof_heights": map_coordinates(heights, cells, output=np.float64, order=1) * units.m,
            "hprof_bearing": bearing * units.deg,
            "hprof_backbearing": back_bearing * units.deg,
        }
        samples.append(Sample(positional, named))
    return samples


def seconds_per_path(samples: list[Sample]) -> float:
    """The mean over the paths. Only PathProp and loss_complete are timed."""
    gain = 0 * conversions.dBi
    start = time.perf_counter()
    for sample in samples:
        pathprof.loss_complete(pathprof.PathProp(*sample.positional, **sample.named), gain, gain)
    return (time.perf_counter() - start) / len(samples)


if __name__ == "__main__":
    paths = draw_paths(Path(sys.argv[1]), count=300)
    # The best of several passes gives pycraf the benefit of the doubt.
    print(min(seconds_per_path(paths) for _ in range(4)))
