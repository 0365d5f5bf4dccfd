"""Small studies in free space on flat ground, whose levels can be worked out by hand."""

import csv
import math

import h5py

KM_PER_DEG_EAST = 111.3194908
KM_PER_DEG_NORTH = 110.5742758
FREE_SPACE = '[terrain]\npath = "flat"\n[propagation]\nmodel = "free-space"\ngas = false\n'


def link(name, tx, rx, frequency_mhz=11075, system="mic-11ghz-36.5-64qam", antenna="omni", gain=0, **more):
    """Its ends are in km east and north of where the equator meets the prime meridian."""
    row = {"id": name, "hop": "", "frequency_mhz": frequency_mhz, "polarization": "V", "power_dbm": 0, "system": system}
    for end, (east, north) in {"tx": tx, "rx": rx}.items():
        row |= {f"{end}_lat": north / KM_PER_DEG_NORTH, f"{end}_lon": east / KM_PER_DEG_EAST, f"{end}_height_m": 100}
        row |= {f"{end}_antenna": antenna, f"{end}_gain_dbi": gain, f"{end}_feeder_db": 0}
    return row | more


def write_links(path, rows):
    with path.open("w") as table:
        writer = csv.DictWriter(table, list({name: None for row in rows for name in row}))
        writer.writeheader()
        writer.writerows(rows)
    return path


def write_study(folder, rows, more=""):
    """`more` goes on from the [propagation] table."""
    write_links(folder / "links.csv", rows)
    (folder / "s.toml").write_text('links = "links.csv"\n' + FREE_SPACE + more)
    return folder / "s.toml"


def free_space_db(frequency_mhz, km):
    return 20 * math.log10(4 * math.pi * km * frequency_mhz / 0.299792458)


def run_study(rikaku, scenario, *flags):
    """Each group's datasets."""
    rikaku("run", scenario, "-o", scenario.with_suffix(".h5"), *flags)
    with h5py.File(scenario.with_suffix(".h5")) as result:
        return {
            group: {name: data[()] for name, data in result[group].items()} for group in ("links", "protected", "pairs")
        }
