"""The Python module, against the command and against figures worked out by hand."""

import json
import math
import os
import signal
import threading
import time
import tomllib

import h5py
import numpy as np
import pandas as pd
import pytest
import rikaku as rk
from criteria import CRITERIA, write_judged
from flat import KM_PER_DEG_EAST, free_space_db, link

NO_MAPS = {"map": []}
FLAT = {"terrain": {"path": "flat"}, "propagation": {"model": "free-space", "gas": False}}
pytestmark = pytest.mark.filterwarnings("error::rikaku.RikakuWarning")


def test_a_run_gives_the_commands_numbers_as_tables_and_datasets(demo):
    result = rk.run(demo / "scenario.toml", backend="cpu")
    with h5py.File(demo / "result.h5") as expected:
        assert list(result.links["id"]) == list(expected["links/id"].asstr())
        np.testing.assert_array_equal(result.links["margin_db"], expected["links/margin_db"])
        np.testing.assert_array_equal(
            result.maps["zone"].margin_db.transpose("lat", "lon"), expected["maps/zone/margin_db"]
        )
        assert result.pairs["victim_id"][0] == expected["links/id"].asstr()[expected["pairs/victim"][0]]
    zone = result.maps["zone"]
    assert zone.margin_db.units == "dB" and zone.line_of_sight.isnull().equals(zone.flags.isnull())
    path = result.path
    del result, zone
    assert not path.exists()


def test_a_dictionary_and_a_table_need_no_files_and_paths_are_from_the_working_folder(demo, monkeypatch, tmp_path):
    table = pd.DataFrame([link("007", (0, 0), (1, 0)), link("東京", (0, 5), (1, 5))]).set_index("id")
    result = rk.run(
        FLAT, table, output=tmp_path / "kept.h5", settings={"name": "two", "pairs": {"xpd_db": np.int64(20)}}
    )
    assert list(result.links["id"]) == ["007", "東京"] and rk.Result(tmp_path / "kept.h5").attrs["title"] == "two"
    assert list(result.pairs["loss_db"]) == pytest.approx([free_space_db(11075, math.hypot(1, 5))] * 2, abs=0.01)
    assert "<html" in result.report(tmp_path / "r.html").read_text()
    monkeypatch.chdir(demo)
    scenario = tomllib.loads((demo / "scenario.toml").read_text()) | NO_MAPS
    with h5py.File(demo / "result.h5") as expected:
        assert list(rk.run(scenario, pd.read_csv("links.csv")).links["margin_db"] < 0) == list(
            expected["links/margin_db"][()] < 0
        )


def test_errors_and_warnings_are_pythons_with_the_commands_words(rikaku, study):
    message = rikaku("run", study / "scenario.toml", "-o", study / "o.h5", "--set", "pairs.xpd=3", status=2).stderr
    with pytest.raises(rk.InputError) as caught:
        rk.run(study / "scenario.toml", settings={"pairs.xpd": 3})
    assert message == f"error: {caught.value}\n" and isinstance(caught.value, ValueError)
    table = pd.DataFrame([link("a", (0, 0), (1, 0)), link("b", (0, 5), (1, 5), power_dbm=np.nan)])
    with pytest.raises(rk.InputError, match=r"^links:3: power_dbm is empty"):
        rk.run(FLAT, table)
    with pytest.warns(rk.RikakuWarning, match="tx_feeder_db"):
        rk.run(FLAT, table[:1].drop(columns="tx_feeder_db"))
    with pytest.raises(TypeError, match="thread"):
        rk.run(FLAT, table, thread=1)


def test_whatif_replan_and_check(rikaku, demo, tmp_path):
    scenario, table = demo / "scenario.toml", pd.read_csv(demo / "links.csv")
    study = rk.whatif(scenario, relax_db=np.arange(0, 11, 5), settings=NO_MAPS | {"variant": []})
    assert (
        list(study.variants.index) == ["relax_0db", "relax_5db", "relax_10db"]
        and study.variants["newly_failing"].is_monotonic_increasing
    )
    np.testing.assert_array_equal(study.margins.margin_db.sel(variant="relax_0db"), study.links["margin_db"])

    plan = rk.replan(scenario, table, settings=NO_MAPS)
    assert plan.summary["failing_before"] > plan.summary["failing_after"] == 0
    assert set(table["id"][table["frequency_mhz"] != plan.new_links["frequency_mhz"]]) <= set(plan.changes["id"])
    assert (rk.run(scenario, plan.new_links, settings=NO_MAPS).links["margin_db"] >= 0).all()

    table[:-20].to_csv(tmp_path / "old.csv", index=False)
    table[-20:].to_csv(tmp_path / "new.csv", index=False)
    expected = json.loads(
        rikaku(
            "check", scenario, tmp_path / "new.csv", "--set", f"links={tmp_path}/old.csv", "--json", status=None
        ).stdout
    )
    checked = rk.check(scenario, table[-20:], table[:-20])
    assert list(checked.links["verdict"]) == [entry["verdict"] for entry in expected["links"]]
    assert len(checked.caused) == sum(len(entry["caused"]) for entry in expected["links"]) > 0
    assert checked.passes == (expected["refused"] == 0)


def test_path_loss_broadcasts_and_equals_a_runs(demo):
    km, mhz = np.array([[1], [10], [100]]), np.array([6000, 11075])
    ends = {"tx_lat": 0, "tx_lon": 0, "tx_height_m": 10, "rx_lat": 0, "rx_height_m": 10, "frequency_mhz": mhz}
    np.testing.assert_allclose(
        rk.path_loss(FLAT, rx_lon=km / KM_PER_DEG_EAST, **ends), np.vectorize(free_space_db)(mhz, km), atol=0.001
    )
    with pytest.raises(rk.InputError, match="path 1: rx_lon nan"):
        rk.path_loss(FLAT, rx_lon=[1, np.nan], **ends)

    result, table = rk.Result(demo / "result.h5"), pd.read_csv(demo / "links.csv")
    pairs = result.pairs.query("same_route == 0 and victim < 600")
    ends = {
        f"{end}_{name}": table[f"{end}_{name}"][pairs[role]]
        for end, role in (("tx", "interferer"), ("rx", "victim"))
        for name in ("lat", "lon", "height_m")
    }
    ends |= {name: table[name][pairs["interferer"]] for name in ("frequency_mhz", "polarization")}
    np.testing.assert_allclose(rk.path_loss(demo / "scenario.toml", **ends), pairs["loss_db"], atol=0.01)


def test_antenna_gain_and_irf(calc, tmp_path):
    # F.699 for a dish of over 100 wavelengths: 32 - 25 log(angle) up to 48 degrees, and then -10.
    np.testing.assert_allclose(rk.antenna_gain("f699", [[0, 10], [-10, 100]], 50), [[50, 7], [7, -10]], atol=1e-9)
    (tmp_path / "a.csv").write_text("angle_deg,gain_dbi\n-180,0\n-90,10\n0,30\n90,20\n180,0\n")
    assert list(rk.antenna_gain(tmp_path / "a.csv", [45, -45, 270])) == [25, 20, 10]
    system = "mic-11ghz-36.5-64qam"
    assert rk.irf(system, "generic", [40], unwanted_bandwidth_mhz=28)[0] == pytest.approx(
        calc("irf", system, "generic", offset_mhz=40, unwanted_bandwidth_mhz=28)["irf_db"]
    )
    with pytest.raises(rk.InputError, match="did you mean"):
        rk.irf(system + "x", system, 0)


def test_a_long_call_lets_other_threads_run_and_can_be_interrupted(demo, tmp_path):
    """The map would take minutes. The signal comes from a Python thread, which needs the GIL."""

    def interrupt():
        while not (tmp_path / "out.h5.checkpoint").exists() or (tmp_path / "out.h5.checkpoint").stat().st_size < 10000:
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        rk.run(demo / "scenario.toml", output=tmp_path / "out.h5", settings={"map.0.cell_arcsec": 0.5}, backend="cpu")
    signal.signal(signal.SIGINT, before)
    assert os.listdir(tmp_path) == ["out.h5.checkpoint"]


def test_criteria_and_the_search_for_a_channel(demo, tmp_path):
    scenario = write_judged(demo, tmp_path / "study")
    result = rk.run(scenario, settings=NO_MAPS)
    assert list(result.criteria) == list(CRITERIA) and result.modulations.empty
    assert (result.criteria.min(axis=1)[result.links.index] == result.links["margin_db"]).all()
    table = pd.read_csv(scenario.with_name("links.csv"))
    new = table[:2].assign(frequency_mhz=math.nan)
    found = rk.check(scenario, new, table[2:], strict=True, report=tmp_path / "report.html", lang="ja")
    best = found.channels.groupby("new_id", sort=False).first()
    assert list(best["frequency_mhz"]) == list(found.links["frequency_mhz"])
    assert "チャネル候補" in (tmp_path / "report.html").read_text()
