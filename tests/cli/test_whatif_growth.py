"""Variants with other dishes, other widths and more links, each against a fresh run; and the two bases of a share."""

import json
import re

import numpy as np
import pytest
from criteria import read, read_rows
from flat import link, write_links, write_study
from jobs import SMALL_MAPS
from pytest import approx

CAP_DB = 20
NO_MAPS = ["--set", "map=[]"]
ONE_BAND = "select = { band_mhz = [17700, 19700] }\n"


def whatif(rikaku, folder, variant, *flags, text=False):
    scenario = folder / "w.toml"
    scenario.write_text(
        (folder / "scenario.toml").read_text().split("# What if")[0] + f'[[variant]]\nname = "v"\n{variant}'
    )
    printed = rikaku("whatif", scenario, "-o", folder / "w.h5", *flags, *([] if text else ["--json"])).stdout
    return printed if text else json.loads(printed)["variants"]


def assert_like_fresh_run(rikaku, folder, rows, *flags):
    table = write_links(folder / "edited.csv", rows)
    rikaku("run", folder / "scenario.toml", "-o", folder / "fresh.h5", "--set", f"links={table}", *flags)
    found = read(folder / "w.h5", "variants/v/margin_db")
    fresh = read(folder / "fresh.h5", "links/margin_db")
    assert np.minimum(found, CAP_DB) == approx(np.minimum(fresh[: len(found)], CAP_DB), abs=0.051)
    assert not np.allclose(np.minimum(found, CAP_DB), np.minimum(read(folder / "w.h5", "links/margin_db"), CAP_DB))
    station = [
        read(folder / name, path)
        for name, path in [("w.h5", "variants/v/protected/margin_db"), ("fresh.h5", "protected/margin_db")]
    ]
    assert np.minimum(station[0], CAP_DB) == approx(np.minimum(station[1], CAP_DB), abs=0.051)
    return fresh[len(found) :]


def is_in_band(row):
    return float(row["frequency_mhz"]) > 17700


@pytest.mark.parametrize("backend", ["cpu", "emulated"])
def test_smaller_dishes(rikaku, study, backend):
    whatif(rikaku, study, "gain_change_db = -3\n" + ONE_BAND, *NO_MAPS, "--backend", backend)
    rows = read_rows(study / "links.csv")
    for row in filter(is_in_band, rows):
        row |= {name: float(row[name]) - 3 for name in ("tx_gain_dbi", "rx_gain_dbi")}
    assert_like_fresh_run(rikaku, study, rows, *NO_MAPS)


def test_wider_channels_of_a_built_in_system(rikaku, study):
    name = "mic-11ghz-36.5-64qam"
    whatif(rikaku, study, f'bandwidth_mhz = 80\nselect = {{ system = "{name}" }}\n', *NO_MAPS)
    with (study / "scenario.toml").open("a") as scenario:
        scenario.write(f'[[system]]\nname = "wide"\nlike = "{name}"\nscalable = true\nirf = "none"\n')
    rows = read_rows(study / "links.csv")
    wide = {"system": "wide", "bandwidth_mhz": 80}
    assert_like_fresh_run(rikaku, study, [row | wide if row["system"] == name else row for row in rows], *NO_MAPS)


@pytest.mark.parametrize("scope", ["", "[pairs]\nmax_offset_mhz = 50\n"])
def test_wider_channels_widen_the_scope(rikaku, tmp_path, scope):
    rows = [
        link(name, (x, 0), (x, 5), mhz, "generic", bandwidth_mhz=10, power_dbm=60)
        for name, x, mhz in [("a", 0, 11000), ("b", 1, 11100)]
    ]
    scenario = write_study(tmp_path, rows, scope + '[[variant]]\nname = "v"\nbandwidth_mhz = 150\n')
    [variant] = json.loads(rikaku("whatif", scenario, "-o", tmp_path / "w.h5", "--json").stdout)["variants"]
    assert np.isinf(read(tmp_path / "w.h5", "links/margin_db")).all() and variant["newly_failing"] == 2


def test_planned_links(rikaku, study):
    rows = read_rows(study / "links.csv")
    write_links(study / "links.csv", rows[:400])
    write_links(study / "planned.csv", rows[400:])
    [variant] = whatif(rikaku, study, 'add_links = "planned.csv"\n', *SMALL_MAPS)
    added = assert_like_fresh_run(rikaku, study, rows, *SMALL_MAPS)
    assert (variant["added"], variant["added_failing"]) == (200, (added < 0).sum())
    assert set(read(study / "w.h5", "variants/v/pairs/interferer_id")) <= {row["id"] for row in rows[400:]}
    for name in ("zone", "new-transmitter"):
        found, fresh = (
            read(study / "w.h5", f"variants/v/maps/{name}/margin_db"),
            read(study / "fresh.h5", f"maps/{name}/margin_db"),
        )
        assert found == approx(fresh, abs=0.051, nan_ok=True)
    write_links(study / "planned.csv", rows[398:])
    said = rikaku("whatif", study / "w.toml", "-o", study / "w.h5", status=2).stderr
    assert "planned.csv:2: id" in said and "is in the scenario already" in said


def test_invented_growth(rikaku, study):
    [variant] = whatif(rikaku, study, "growth_percent = 30\n" + ONE_BAND, *NO_MAPS)
    rows = read_rows(study / "links.csv")
    assert variant["added"] == 2 * int(0.3 * sum(map(is_in_band, rows)) / 2 + 0.5)
    names = ["id", "hop", "tx_lat", "tx_lon", "rx_lat", "rx_lon", "frequency_mhz", "polarization", "like"]
    by_id = {row["id"]: row for row in rows}
    cells = zip(*(read(study / "w.h5", f"variants/v/added/{name}") for name in names), strict=True)
    invented = [by_id[row[-1]] | dict(zip(names[:-1], row, strict=False)) for row in cells]
    assert all(map(is_in_band, invented))
    assert_like_fresh_run(rikaku, study, rows + invented, *NO_MAPS)


@pytest.mark.parametrize(
    ("key", "sweep", "step"),
    [("gain_change_db", "[-1, -5]", -0.01), ("growth_percent", '"0:200:100"', 0.1), ("bandwidth_mhz", "80", 0.1)],
)
def test_the_largest_change_on_both_bases(rikaku, study, key, sweep, step):
    variants = whatif(rikaku, study, f"{key} = {sweep}\n" + ONE_BAND, "--limit-percent", 2, *NO_MAPS)
    assert {variant["parameter"] for variant in variants} == {key}
    for largest, share in zip(
        variants[-1]["largest_change"], ["newly_failing_percent", "newly_failing_in_bands_percent"], strict=True
    ):
        value = largest["value"]
        at, beyond = whatif(rikaku, study, f"{key} = [{value}, {value + step:.2f}]\n" + ONE_BAND, *NO_MAPS)
        assert at[share] <= 2 and (largest["is_lower_bound"] or beyond[share] > 2)
    assert not largest["is_lower_bound"]


def test_the_bands_concerned_lead(rikaku, study):
    relax = "relax_db = 10\n" + ONE_BAND
    [variant] = whatif(rikaku, study, relax, "--limit-percent", 3, *NO_MAPS)
    [band] = variant["bands"]
    own = variant["by"]["band"][band]
    assert variant["routes_in_bands"] == own["routes"] == sum(map(is_in_band, read_rows(study / "links.csv"))) / 2
    assert read(study / "w.h5", "whatif/newly_failing_in_bands_percent") == approx(
        [100 * own["newly_failing"] / own["routes"]]
    )
    assert variant["newly_failing_percent"] == approx(100 * own["newly_failing"] / 300)
    assert variant["margin_change"]["in_bands_db"][3] < variant["margin_change"]["db"][3]
    largest = variant["largest_relaxation"][0]
    db = largest["relax_in_bands_db"]
    at, beyond = whatif(rikaku, study, f"relax_db = [{db}, {db + 0.1:.2f}]\n" + ONE_BAND, *NO_MAPS)
    assert (
        db < largest["relax_db"]
        and at["newly_failing_in_bands_percent"] <= 3 < beyond["newly_failing_in_bands_percent"]
    )
    assert f"The bands of v: {band}." in whatif(rikaku, study, relax, *NO_MAPS, text=True)


def test_charts_and_tables_for_a_paper(rikaku, study):
    variants = whatif(rikaku, study, 'relax_db = "0:10:5"\n' + ONE_BAND, "--limit-percent", 3, *NO_MAPS)
    for name, language in [("en.svg", "en"), ("ja.svg", "ja"), ("en.pdf", "en")]:
        rikaku("export", study / "w.h5", "--chart", "--lang", language, "-o", study / name)
    words = {name: re.findall(r">([^<]+)</text>", (study / f"{name}.svg").read_text()) for name in ("en", "ja")}
    assert {"Limit: 3 %", "Routes in the bands concerned"} <= set(words["en"])
    assert "上限\N{FULLWIDTH COLON}3 %" in words["ja"]
    assert (study / "en.pdf").read_bytes().startswith(b"%PDF")

    def table(name):
        rikaku("export", study / "w.h5", "--table", name, "-o", study / "table.csv")
        (study / "table.csv").write_text((study / "table.csv").read_text("utf-8-sig"))
        return read_rows(study / "table.csv")

    assert [int(row["newly_failing"]) for row in table("variants")] == [one["newly_failing"] for one in variants]
    assert {row["variant"] for row in table("groups")} == {one["name"] for one in variants}
    assert float(table("largest_relaxation")[0]["relax_db"]) == variants[-1]["largest_relaxation"][0]["relax_db"]
    assert {row["key"]: row["number"] for row in table("summary")}["routes"] == "300"
