"""Rows as registers have them: groups, cancellers, aims of their own, stated levels, and one end only."""

import json
import math
import random

import h5py
import numpy as np
import pytest
from flat import free_space_db, link, run_study, write_links, write_study

# It loses 1 dB for each degree, down to 60 dB.
CONE = '[[antenna]]\nname = "cone"\nrelative = true\npoints = [[0, 0], [60, -60]]\n'
PLAN = "[[channel_plan]]\nfirst_mhz = 10755\nspacing_mhz = 80\ncount = 3\nduplex_mhz = 530\n"
DISH = {"antenna": "cone", "gain": 40}


def without(end, row, **aim):
    kept = {name: "" if name.startswith(end) else cell for name, cell in row.items()}
    return kept | aim | ({"power_dbm": ""} if end == "tx_" else {})


def dual_hop(**more):
    return [link(name, (0, 0), (10, 0), polarization=name, **DISH, **more) for name in "HV"]


@pytest.mark.parametrize("backend", ["cpu", "emulated"])
def test_a_canceller_works_against_the_twin_alone(rikaku, tmp_path, backend):
    def levels(**more):
        branch = link("branch", (0, 0), (10, 1), polarization="V", **DISH)
        pairs = run_study(rikaku, write_study(tmp_path, [*dual_hop(**more), branch], CONE), "--backend", backend)[
            "pairs"
        ]
        return {
            other: dbm
            for victim, other, dbm in zip(pairs["victim"], pairs["interferer"], pairs["interference_dbm"], strict=True)
            if victim == 0
        }

    plain, cancelled = levels(), levels(xpic_db=25)
    assert (cancelled[1], cancelled[2]) == pytest.approx((plain[1] - 25, plain[2]), abs=1e-3)


def test_a_failure_by_the_own_hop_names_the_remedies(rikaku, tmp_path):
    done = rikaku("run", write_study(tmp_path, dual_hop(), CONE), "-o", tmp_path / "o.h5")
    assert "2 of 2" in done.stdout and "xpic_db" in done.stderr and "group" in done.stderr
    for remedy in ({"xpic_db": 30}, {"group": "g"}):
        done = rikaku("run", write_study(tmp_path, dual_hop(**remedy), CONE), "-o", tmp_path / "o.h5")
        assert "0 of 2" in done.stdout and "warning" not in done.stderr


def test_a_group_of_strangers_and_a_canceller_without_a_twin_are_warned_of(rikaku, tmp_path):
    rows = [link("a", (0, 0), (10, 0), group="x", xpic_db=20), link("b", (0, 9), (10, 9), group="x")]
    scenario = write_study(tmp_path, rows)
    warnings = rikaku("run", scenario, "-o", tmp_path / "o.h5").stderr
    assert "links.csv:3: the row shares no site" in warnings and "links.csv:2: xpic_db has no effect" in warnings
    assert 'in the group "x"' in rikaku("explain", scenario, "a", "b", status=2).stderr


def test_an_own_aim_weakens_the_wanted_level_unless_that_is_stated(rikaku, tmp_path):
    rows = [
        link("turned", (0, 0), (10, 0), **DISH, tx_azimuth_deg=97),
        link("stated", (0, 50), (10, 50), **DISH, tx_azimuth_deg=97, wanted_dbm=-61.5),
    ]
    links = run_study(rikaku, write_study(tmp_path, rows, CONE))["links"]
    assert links["wanted_dbm"] == pytest.approx([80 - 7 - free_space_db(11075, 10), -61.5], abs=0.01)


@pytest.mark.parametrize("backend", ["cpu", "emulated"])
def test_links_cut_into_their_two_ends_keep_their_margins(rikaku, tmp_path, backend):
    draw = random.Random(17)
    whole, halves = [], []
    for number in range(30):
        x, y, azimuth = draw.uniform(0, 30), draw.uniform(0, 30), draw.uniform(0, 360)
        far = (x + 5 * math.sin(math.radians(azimuth)), y + 5 * math.cos(math.radians(azimuth)))
        aims = {
            "tx_azimuth_deg": azimuth,
            "rx_azimuth_deg": (azimuth + 180) % 360,
            "tx_elevation_deg": 0,
            "rx_elevation_deg": 0,
        }
        row = link(f"r{number}", (x, y), far, **DISH, **aims, wanted_dbm=-50, group=f"g{number}")
        whole.append(row)
        halves += [without("rx_", row, id=f"t{number}"), without("tx_", row)]
    expected = run_study(rikaku, write_study(tmp_path, whole, CONE), "--exhaustive")["links"]["margin_db"]
    links = run_study(rikaku, write_study(tmp_path, halves, CONE), "--exhaustive", "--backend", backend)["links"]
    assert links["margin_db"][1::2] == pytest.approx(expected, abs=1e-3)
    assert np.isnan([links["margin_db"][::2], links["rx_lat"][::2], links["tx_lat"][1::2]]).all()


def test_every_study_and_output_takes_rows_with_one_end(rikaku, tmp_path):
    rows = [
        without("rx_", link("sender", (0, 1), (10, 1), 10755, **DISH), tx_azimuth_deg=95),
        without("tx_", link("listener", (0, 2), (20, 2), 10755, **DISH), rx_azimuth_deg=265, wanted_dbm=-50),
        link("whole", (0, 0), (10, 0), 10755, **DISH),
    ]
    scenario, result = write_study(tmp_path, rows, CONE + PLAN), tmp_path / "o.h5"
    summary = json.loads(rikaku("run", scenario, "-o", result, "--json").stdout)
    assert (summary["receivers"], summary["failing"], summary["pairs_in_scope"]) == (2, 2, 3)
    rikaku("report", result, "-o", tmp_path / "o.html")
    rikaku("export", result, "--table", "links", "-o", tmp_path / "o.geojson")
    assert "NaN" not in (tmp_path / "o.geojson").read_text()

    assert json.loads(rikaku("whatif", scenario, "-o", result, "--relax", 3, "--json").stdout)["routes"] == 2
    with h5py.File(result) as file:
        assert list(np.isnan(file["variants/relax_3db/margin_db"])) == [True, False, False]

    plan = json.loads(
        rikaku("replan", scenario, "-o", result, "--links-out", tmp_path / "new.csv", "--json", status=None).stdout
    )
    assert (plan["hops_moved"], plan["failing_after"]) == (1, 1)
    assert "no receiver" in rikaku("explain", scenario, "sender", "whole", status=2).stderr

    write_links(tmp_path / "new.csv", [rows[0] | {"id": "new"}])
    verdict = rikaku("check", scenario, tmp_path / "new.csv", status=1).stdout
    assert "at whole" in verdict and "nan" not in verdict


def test_a_lone_receiver_needs_its_wanted_level_and_a_blank_end_needs_an_aim(rikaku, tmp_path):
    rows = [without("tx_", link("a", (0, 0), (9, 0)), rx_azimuth_deg=270), without("tx_", link("b", (0, 5), (9, 5)))]
    faults = rikaku("run", write_study(tmp_path, rows), "-o", tmp_path / "o.h5", status=2).stderr
    assert "links.csv:2: the row has no transmitter" in faults and "links.csv:3: tx_lat is empty" in faults


def test_a_replan_does_not_stack_the_hops_of_a_group(rikaku, tmp_path):
    """The way out for the first hop seems to be the second's channel, where their interference would not count."""
    rows = [
        link("first", (0, 0), (10, 0), 10755, **DISH, group="g", polarization="C"),
        link("second", (0, 0), (10, 0), 10835, **DISH, group="g", polarization="C", locked="true"),
        link("fixed", (0, 0.2), (10, 0.2), 10755, **DISH, polarization="C", locked="true"),
    ]
    scenario = write_study(tmp_path, rows, CONE + PLAN)
    rikaku("replan", scenario, "-o", tmp_path / "o.h5", status=None)
    with h5py.File(tmp_path / "o.h5") as result:
        assert list(result["links/frequency_mhz"]) == [10915, 10835, 10755]
