"""Sharing studies in free space around one omni victim, whose levels can be worked out by hand."""

import json
import math

import h5py
import numpy as np
from flat import FREE_SPACE, KM_PER_DEG_EAST, KM_PER_DEG_NORTH, free_space_db

FREQUENCY_MHZ = 6000
NOISE_DBM = 10 * math.log10(1.380649e-23 * 290 * 20e6) + 30 + 5
NEAREST_KM, REACH_KM = 0.1, 20

STUDY = f"""{FREE_SPACE}
[pairs]
max_distance_km = {REACH_KM}

[[system]]
name = "sharp"
channel_mhz = 20
spectrum = [[10, 0], [10, -200]]
filter = [[10, 0], [10, -200]]
criterion = "i/n"
noise_figure_db = 5
single_limit = -10
aggregate_limit = -10

[[protected]]
id = "victim"
lat = 0
lon = 0
height_m = 10
frequency_mhz = {FREQUENCY_MHZ}
system = "sharp"
"""


def inline(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {inline(item)}" for key, item in value.items()) + "}"
    return "[" + ", ".join(map(inline, value)) + "]" if isinstance(value, list) else json.dumps(value)


def table(header, **keys):
    return f"\n{header}\n" + "".join(f"{key} = {inline(value)}\n" for key, value in keys.items() if value is not None)


def deployment(**keys):
    usual = {"name": "new", "system": "sharp", "frequency_mhz": FREQUENCY_MHZ, "power_dbm": 0, "height_m": 10}
    return table("[[deployment]]", **usual | keys)


def write_sharing(folder, *tables):
    (folder / "s.toml").write_text(STUDY + "".join(tables))
    return folder / "s.toml"


def write_stations(path, places_km):
    """Each is east and north of the victim."""
    rows = [f"{north / KM_PER_DEG_NORTH},{east / KM_PER_DEG_EAST}\n" for east, north in places_km]
    path.write_text("lat,lon\n" + "".join(rows))
    return path.name


def i_n_at(km, power_dbm=0):
    """As a ratio."""
    return 10 ** ((power_dbm - free_space_db(FREQUENCY_MHZ, 1) - NOISE_DBM) / 10) / km**2


def decibels(ratio):
    return 10 * np.log10(np.maximum(ratio, 1e-10))


def datasets(path, group):
    with h5py.File(path) as result:
        found = {name: data[()] for name, data in result[group].items()}
        return found | {"percent": result["sharing/percent"][()]}


def victim_of(rikaku, scenario, *flags):
    """The one victim's figures, and the summary."""
    output = scenario.with_suffix(".h5")
    summary = json.loads(rikaku("sharing", scenario, "-o", output, "--json", *flags).stdout)["sharing"]
    found = datasets(output, "sharing/protected")
    return {name: data if name == "percent" else data[0] for name, data in found.items()} | {"summary": summary}
