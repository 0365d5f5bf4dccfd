"""Seeded invented networks on the demo's island that use many features together, and fresh runs of them."""

import random
import tomllib
import warnings

import numpy as np
import pandas as pd
import rikaku as rk

CAP_DB = 20
TOLERANCE_DB = 0.05 + 1e-3  # The scenario's, and room for single precision.
CRITERIA = [
    {"name": "long", "time_percent": 20, "power": "nominal"},
    {"name": "short", "time_percent": 0.01, "allowance_db": 9},
]
END = ("lat", "lon", "height_m", "antenna", "gain_dbi", "feeder_db", "azimuth_deg", "elevation_deg")


def bearing(row, own, far):
    east = (row[f"{far}_lon"] - row[f"{own}_lon"]) * np.cos(np.radians(row[f"{own}_lat"]))
    return round(float(np.degrees(np.arctan2(east, row[f"{far}_lat"] - row[f"{own}_lat"]))), 1)


def decorated(row, draw):
    """The row with some of: a group, power control, a stated level, an aim of its own, a canceller, one end only."""
    row = row | {"group": draw.choice([None, None, None, f"g{draw.randrange(4)}"])}
    row |= {"atpc_range_db": draw.choice([None, 4, 9]), "xpic_db": draw.choice([None, None, 18])}
    kind = draw.choice(["plain", "plain", "stated", "aimed", "aimed", "sends", "receives"])
    for own, far in (("tx", "rx"), ("rx", "tx")):
        aims = kind in ("sends", "receives") or (kind == "aimed" and draw.random() < 0.7)
        row[f"{own}_azimuth_deg"] = bearing(row, own, far) + draw.choice([0.5, -1.5, 3]) if aims else None
    row["wanted_dbm"] = draw.choice([-62, -55]) if kind in ("stated", "receives") else None
    lacking = {"sends": "rx", "receives": "tx"}.get(kind)
    return row | ({f"{lacking}_{name}": None for name in END} if lacking else {})


def mixed_study(demo, seed, rows=150):
    """A scenario as a dictionary, the rows of its table, and further rows that could be added."""
    draw = random.Random(seed)
    scenario = tomllib.loads((demo / "scenario.toml").read_text())
    scenario = {key: value for key, value in scenario.items() if key not in ("map", "variant", "deployment", "sharing")}
    scenario |= {"links": None, "terrain": {"path": demo / "terrain.tif"}}
    if seed % 2 == 0:
        scenario |= {"criterion": CRITERIA, "propagation": {"wanted_diffraction": seed % 4 == 0}}
    plain = pd.read_csv(demo / "links.csv").query("frequency_mhz < 12000").to_dict("records")
    table = [decorated(row, draw) for row in plain]
    table += [row | {"id": row["id"] + "x", "polarization": "VH"[row["polarization"] == "V"]} for row in table[:12:3]]
    draw.shuffle(table)
    assert len(table) > rows + 10
    return scenario, table[:rows], table[rows:]


def frame(rows):
    return pd.DataFrame(list(rows))


def margins_of(result):
    return pd.concat([result.links, result.protected]).set_index("id")["margin_db"]


def fresh_margins(scenario, rows, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rk.RikakuWarning)
        return margins_of(rk.run(scenario, frame(rows), backend="cpu", **options))


def assert_same(found, expected):
    """Margins by id. Above the cap a margin is only a bound."""
    assert list(found.index) == list(expected.index)
    np.testing.assert_allclose(found.clip(upper=CAP_DB), expected.clip(upper=CAP_DB), atol=TOLERANCE_DB, rtol=0)
    assert list(found < 0) == list(expected < 0)
