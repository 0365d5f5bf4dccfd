"""What a sharing study says about mistakes in its input."""

import re

import pytest
from ground import write_raster
from shared_band import deployment, table, write_sharing, write_stations

PANEL = table("[[antenna]]", name="panel", array={"rows": 8, "columns": 8})

MISTAKES = {
    "add up to 0.9": deployment(density=1, power_dbm={"values": [20, 10], "shares": [0.5, 0.4]}),
    "list of numbers from 0 to 1": deployment(density=1, height_m={"values": [2, 9], "shares": [60, 40]}),
    "2 entries for 3 values": deployment(density=1, height_m={"values": [2, 5, 9], "shares": [0.5, 0.5]}),
    "needs a share for each value": deployment(density=1, power_dbm=[20, 10]),
    "deployment.density = -1": deployment(density=-1),
    "deployment.activity = 5": deployment(density=1, activity=5),
    "density is missing": deployment(),
    "cannot be given together with stations": deployment(density=1, stations="near.csv"),
    "a density cannot be negative": deployment(density="negative.tif"),
    "misses the study: it has no device within 20 km": deployment(density="elsewhere.tif"),
    "the density raster .*empty.tif spans": deployment(density="empty.tif"),
    r"its bounds are \[south": deployment(density=1, bounds=[10, 0, 11, 1]),
    "none of its 1 station is within 20 km": deployment(stations="far.csv"),
    "it lists no station": deployment(stations="none.csv"),
    "is on no receiver's channel.*nearest receiver is at 6000 MHz": deployment(density=1, frequency_mhz=600),
    "is defined from 30 to 3000 MHz": deployment(density=1, clutter_loss="p2108-height-gain", clutter_type="urban"),
    "is already taken": 2 * deployment(density=1),
    r"no \[\[deployment\]\]": "",
    "nothing could fail": deployment(density=1) + table("[sharing]", criteria=[]),
    "criteria.percent = 0": deployment(density=1) + table("[sharing]", criteria=[{"i_n_db": -10, "percent": 0}]),
    'sharing.stations = "nobody"': deployment(density=1) + table("[sharing]", stations="nobody"),
    "array.element_gain_dbi is missing": deployment(density=1, antenna="panel") + PANEL,
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mistakes")
    write_raster(folder / "negative.tif", -1, 1, 0.1, 20, lambda lat, _: lat)
    write_raster(folder / "empty.tif", -1, 1, 0.1, 20, lambda *_: 0)
    write_raster(folder / "elsewhere.tif", 30, 41, 0.1, 20, lambda *_: 1)
    write_raster(folder / "beside.tif", 0.05, 1, 0.1, 20, lambda *_: 1)
    for name, places in {"near": [(1, 0), (0.05, 0)], "far": [(30, 0)], "none": []}.items():
        write_stations(folder / f"{name}.csv", places)
    return folder


@pytest.mark.parametrize("message", MISTAKES)
def test_a_mistake_is_named_before_the_terrain_is_read(rikaku, folder, message):
    refused = rikaku("sharing", write_sharing(folder, MISTAKES[message]), "-o", folder / "refused.h5", status=2)
    assert re.search(message, refused.stderr), refused.stderr
    assert re.search(r"s\.toml|\.tif|\.csv", refused.stderr) and "Reading terrain" not in refused.stderr
    assert not list(folder.glob("refused*"))


@pytest.mark.parametrize(
    ("message", "keys"),
    [
        ("does not cover 1 of 1 receiver", {"density": "beside.tif"}),
        ("a known station at the same site is left out", {"stations": "near.csv"}),
        ("only its emission beside its own channels counts", {"density": 1, "frequency_mhz": 6030}),
        ("a density or an activity of 0", {"density": 0}),
        ("near pairs.max_distance_km", {"density": 1000}),
    ],
)
def test_what_may_hide_interference_draws_a_warning(rikaku, folder, message, keys):
    assert message in rikaku("sharing", write_sharing(folder, deployment(**keys)), "-o", folder / "out.h5").stderr


def test_snapshots_that_cannot_fit_are_refused(rikaku, folder):
    scenario = write_sharing(folder, deployment(density=1e6))
    assert "smaller bounds" in rikaku("sharing", scenario, "-o", folder / "out.h5", "--snapshots", 1, status=2).stderr
