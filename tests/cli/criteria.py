"""Two criteria for the demo, and the plain studies that each of them stands for."""

import csv
import random
import shutil

import h5py
from flat import write_links

# Name: time percentage, allowance, power.
CRITERIA = {"long-term": (20, 0, "nominal"), "short-term": (0.005, 11, "maximum")}


def criterion_tables(criteria):
    return "".join(
        f'\n[[criterion]]\nname = "{name}"\ntime_percent = {percent}\nallowance_db = {allowance}\npower = "{power}"\n'
        for name, (percent, allowance, power) in criteria.items()
    )


def read_rows(path):
    with path.open() as table:
        return list(csv.DictReader(table))


def write_judged(demo, folder):
    """The demo with both criteria, and with power control on most rows."""
    shutil.copytree(demo, folder)
    draw = random.Random(5)
    rows = [row | {"atpc_range_db": draw.choice([0, 4, 9])} for row in read_rows(folder / "links.csv")]
    write_links(folder / "links.csv", rows)
    with (folder / "scenario.toml").open("a") as scenario:
        scenario.write(criterion_tables(CRITERIA))
    return folder / "scenario.toml"


def plain_flags(demo, judged, name):
    """A study of the demo, without criteria, whose margins are those of one criterion less its allowance."""
    percent, _, power = CRITERIA[name]
    rows = read_rows(judged.with_name("links.csv"))
    for row in rows:
        row["power_dbm"] = float(row["power_dbm"]) - float(row.pop("atpc_range_db")) * (power == "nominal")
    table = write_links(judged.with_name(f"{name}.csv"), rows)
    return [demo / "scenario.toml", "--set", f"links={table}", "--set", f"propagation.time_percent={percent}"]


def read(path, dataset):
    with h5py.File(path) as result:
        data = result[dataset]
        return data.asstr()[()] if data.dtype == object else data[()]
