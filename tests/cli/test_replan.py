import csv
import json
import signal
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from flat import link, write_links, write_study
from osgeo import gdal

sys.path.append(str(Path(__file__).parents[2] / "bench"))
from replan_quality import small_case

NO_MAPS = ("--set", "map=[]")


def replan(rikaku, scenario, *flags):
    """Gives the summary and the new table's rows."""
    folder = scenario.parent
    done = rikaku(
        "replan", scenario, "-o", folder / "plan.h5", "--links-out", folder / "new.csv", "--json", *NO_MAPS, *flags
    )
    return json.loads(done.stdout), rows_of(folder / "new.csv")


def rows_of(path):
    with path.open() as table:
        return list(csv.DictReader(table))


def exhaustive_margins(rikaku, folder, *flags):
    rikaku(
        "run",
        folder / "scenario.toml",
        "-o",
        folder / "fresh.h5",
        "--set",
        "links=new.csv",
        "--exhaustive",
        *NO_MAPS,
        *flags,
    )
    with h5py.File(folder / "fresh.h5") as result:
        return np.append(result["links/margin_db"], result["protected/margin_db"])


def plan_of(count):
    return f"[[channel_plan]]\nfirst_mhz = 10755\nspacing_mhz = 40\ncount = {count}\nduplex_mhz = 530\n"


def parallel_hops(count, north_km=0.3, **more):
    """Hops in a row, all on the first channel, each of which breaks its neighbours."""
    dish = {"antenna": "mic-11ghz", "gain": 40, "power_dbm": 15} | more
    ends = [((0, i * north_km), (10, i * north_km)) for i in range(count)]
    return [
        link(f"h{i}{way}", *(pair if way == "a" else pair[::-1]), 10755 + 530 * (way == "b"), hop=f"h{i}", **dish)
        for i, pair in enumerate(ends)
        for way in "ab"
    ]


@pytest.mark.parametrize("seed", range(8))
def test_a_small_case_equals_brute_force(program, seed):
    ours, best = small_case(Path(program), seed)
    assert ours == best


@pytest.mark.parametrize(
    ("flags", "target_db"),
    [
        ([], 0),
        (["--backend", "emulated", "--set", "propagation.model=ridge"], 0),
        (["--target-margin", 6], 6),
        (["--pack"], 0),
    ],
)
def test_the_new_plan_passes_and_each_hop_keeps_its_band_duplex_and_sense(rikaku, study, flags, target_db):
    before = [row | {"locked": "yes" if int(row["hop"][1:]) % 29 == 0 else ""} for row in rows_of(study / "links.csv")]
    write_links(study / "links.csv", before)
    summary, after = replan(rikaku, study / "scenario.toml", *flags)
    margins = exhaustive_margins(rikaku, study, *(flags if "--set" in flags else []))
    assert summary["failing_before"] > 10 and summary["failing_after"] == 0
    assert margins.min() >= target_db
    shifts = {}
    for old, new in zip(before, after, strict=True):
        assert new | {name: old[name] for name in ("frequency_mhz", "polarization")} == old
        shift = (float(new["frequency_mhz"]) - float(old["frequency_mhz"]), new["polarization"] != old["polarization"])
        assert shifts.setdefault(old["hop"], shift) == shift
        assert shift[0] % 40 == 0 and abs(shift[0]) <= 440
        assert shift == (0, False) or not old["locked"]
    assert summary["hops_moved"] == sum(shift != (0, False) for shift in shifts.values())
    assert [change["id"] for change in summary["changes"]] == [
        new["id"] for old, new in zip(before, after, strict=True) if old != new
    ]
    if "--pack" in flags:
        assert all(plan["used_after"] < plan["used_before"] - 2 for plan in summary["plans"])
    else:
        assert summary["hops_moved"] < summary["hops_failing_before"]


def test_the_result_is_a_run_of_the_new_table_with_the_margins_before(rikaku, demo, study):
    rikaku("replan", study / "scenario.toml", "-o", study / "plan.h5", "--links-out", study / "new.csv")
    with h5py.File(study / "plan.h5") as plan:
        (study / "again.toml").write_text(plan.attrs["scenario"])
    rikaku("run", study / "again.toml", "-o", study / "again.h5")
    with (
        h5py.File(study / "plan.h5") as plan,
        h5py.File(study / "again.h5") as again,
        h5py.File(demo / "result.h5") as old,
    ):
        for name in (
            "links/margin_db",
            "links/frequency_mhz",
            "pairs/interference_dbm",
            "maps/new-transmitter/margin_db",
        ):
            assert np.array_equal(plan[name], again[name], equal_nan=True)
        assert np.array_equal(plan["replan/margin_before_db"][:600], old["links/margin_db"])
        assert plan["replan/left_out_margin_db"][:].min() > 0
        failing = list(plan["replan/progress/failing"])
        assert failing == sorted(failing, reverse=True) and failing[0] > failing[-1] == 0
        changed = list(plan["replan/changes/id"].asstr())
    rikaku("export", study / "plan.h5", "--table", "changes", "-o", study / "changes.csv")
    assert [row["id"] for row in rows_of(study / "changes.csv")] == changed
    rikaku("export", study / "plan.h5", "--chart", "-o", study / "chart.png")
    assert (gdal.Open(str(study / "chart.png")).ReadAsArray()[0, 80:505] < 40).sum() > 500


def test_the_users_table_is_kept_byte_for_byte_but_for_the_changed_cells(rikaku, tmp_path):
    scenario = write_study(tmp_path, parallel_hops(2, locked=""), plan_of(4))
    header, *lines = (tmp_path / "links.csv").read_text().replace(",", ";").splitlines()
    lines = [f'{line}{"1" if line.startswith("h0") else ""};"東京; ""a"""' for line in lines]
    text = "\ufeffOur links\r\n" + "\r\n".join([header.upper() + ";Site", *lines[:2], "", *lines[2:]]) + "\r\n"
    (tmp_path / "links.csv").write_bytes(text.encode())
    rikaku("replan", scenario, "-o", tmp_path / "plan.h5", "--links-out", tmp_path / "new.csv")
    old, new = text.split("\r\n"), (tmp_path / "new.csv").read_bytes().decode().split("\r\n")
    assert [i for i, (a, b) in enumerate(zip(old, new, strict=True)) if a != b] == [5, 6]
    assert new[5].split(";")[:2] == ["h1a", "h1"] and new[5].split(";")[4:] == old[5].split(";")[4:]


def test_a_seed_and_an_iteration_count_give_the_same_plan_on_any_number_of_threads(rikaku, study):
    def table(seed, threads):
        summary, rows = replan(
            rikaku, study / "scenario.toml", "--iterations", 500, "--seed", seed, "--threads", threads
        )
        assert (summary["iterations"], summary["stopped_by"]) == (500, "iterations")
        return rows

    assert table(1, 1) == table(1, 3) != table(2, 3)


@pytest.mark.parametrize("flags", [("--iterations", 0), ("--time-limit", 0), ("--iterations", 3)])
def test_an_early_stop_is_never_worse_than_the_plan_handed_in(rikaku, study, flags):
    summary, rows = replan(rikaku, study / "scenario.toml", *flags)
    assert summary["failing_after"] == np.sum(exhaustive_margins(rikaku, study) < 0) > 0
    assert (
        (summary["failing_after"] < summary["failing_before"])
        == (rows != rows_of(study / "links.csv"))
        == (flags[1] > 0)
    )
    assert "stopped before" in summary["blocked"][0]["reason"]


def test_an_interrupt_gives_the_best_plan_so_far(program, rikaku, tmp_path):
    scenario = write_study(tmp_path, parallel_hops(300, 0.11), plan_of(3))
    command = [program, "replan", scenario, "-o", tmp_path / "plan.h5", "--links-out", tmp_path / "new.csv", "--json"]
    with subprocess.Popen(
        [*command, "--time-limit", "600"], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        next(line for line in process.stderr if line.startswith("Searching"))
        process.send_signal(signal.SIGINT)
        summary = json.loads(process.communicate(timeout=120)[0])
    assert (process.returncode, summary["stopped_by"]) == (0, "interrupt")
    fresh = json.loads(rikaku("run", scenario, "-o", tmp_path / "fresh.h5", "--set", "links=new.csv", "--json").stdout)
    assert fresh["failing"] == summary["failing_after"] <= summary["failing_before"]


def test_the_cheaper_hop_moves(rikaku, tmp_path):
    for costs, moved in [((1, 2.5), "h0a"), ((3, 2.5), "h1a")]:
        rows = [row | {"Cost": costs[i // 2]} for i, row in enumerate(parallel_hops(2))]
        summary, _ = replan(rikaku, write_study(tmp_path, rows, plan_of(4)), "--cost-column", "cost")
        assert (summary["changes"][0]["id"], summary["cost"], summary["hops_moved"]) == (moved, min(costs), 1)


def test_power_is_lowered_by_just_enough_to_protect_a_station_or_else_the_hop_moves(rikaku, tmp_path):
    # 15 + 40 dBm over 20 km arrive at -84.1 dBm, and at -84.4 dBm after the IRF: 5.6 dB over the limit.
    station = '[[protected]]\nid = "p"\nlat = 0\nlon = 0.17966\nheight_m = 100\nfrequency_mhz = 10755\n'
    station += 'system = "mic-11ghz-36.5-64qam"\nwanted_dbm = -46\n'
    scenario = write_study(tmp_path, parallel_hops(1), plan_of(4) + station)
    summary, rows = replan(rikaku, scenario, "--lower-power", 10)
    assert (summary["failing_after"], summary["hops_moved"], [row["power_dbm"] for row in rows]) == (0, 0, ["9", "15"])
    summary, rows = replan(rikaku, scenario, "--lower-power", 5)
    assert (summary["failing_after"], summary["hops_moved"], [row["power_dbm"] for row in rows]) == (0, 1, ["15", "15"])


def test_a_range_is_vacated_but_for_a_locked_row(rikaku, study):
    rows = rows_of(study / "links.csv")
    inside = [row for row in rows if 18200 < float(row["frequency_mhz"]) < 18340]
    write_links(study / "links.csv", [row | {"locked": row is inside[0]} for row in rows])
    summary, after = replan(rikaku, study / "scenario.toml", "--vacate", "18200:18300")
    assert len(inside) > 20 and summary["failing_after"] == 0
    lower_edges = {row["id"]: float(row["frequency_mhz"]) - float(row["system"].split("-")[2]) / 2 for row in after}
    still_inside = [name for name, edge in lower_edges.items() if 18190 < edge < 18300]
    assert still_inside == summary["unvacated"] == [inside[0]["id"]]


def test_packing_finds_the_fewest_channels(rikaku, tmp_path):
    # Circular polarisation cannot be swapped, and these three break one another on one channel.
    rows = parallel_hops(3, polarization="C", system="mic-11ghz-36.5-4psk", north_km=0.15)
    for i, row in enumerate(rows):
        row["frequency_mhz"] += 120 * (i // 2)
    far = [row | {"id": "far" + row["id"], "hop": "far", "tx_lat": 3, "rx_lat": 3} for row in rows[4:]]
    far = [row | {"frequency_mhz": row["frequency_mhz"] + 40} for row in far]
    summary, after = replan(rikaku, write_study(tmp_path, rows + far, plan_of(8)), "--pack")
    assert (summary["failing_after"], summary["plans"][0]["used_before"], summary["plans"][0]["used_after"]) == (
        0,
        4,
        3,
    )
    assert {row["frequency_mhz"] for row in after[::2]} == {"10755", "10795", "10835"}


def test_a_hop_is_not_moved_onto_a_channel_that_is_received_at_its_own_site(rikaku, tmp_path):
    rows = parallel_hops(2, polarization="C")
    rows[0] |= {"locked": 1}
    rows += [link("site", (0, 9), (0, 0.3), 10795, antenna="mic-11ghz", gain=40, locked=1)]
    for seed in range(4):
        _, after = replan(rikaku, write_study(tmp_path, rows, plan_of(3)), "--seed", seed, "--target-margin", 0)
        assert after[2]["frequency_mhz"] == "10835"


@pytest.mark.parametrize(
    ("change", "count", "reason"),
    [
        ({"locked": "true"}, 1, "it is locked, and h1a is locked"),
        ({"polarization": "C"}, 1, "the plan has only one channel"),
        ({"frequency_mhz": 10760}, 4, "it is on no channel plan, and h1a is on no channel plan"),
    ],
)
def test_an_impossible_case_ends_with_an_account(rikaku, tmp_path, change, count, reason):
    scenario = write_study(tmp_path, [row | change for row in parallel_hops(2)[::2]], plan_of(count))
    done = rikaku("replan", scenario, "-o", tmp_path / "plan.h5", "--links-out", tmp_path / "new.csv")
    assert "Receivers failing: 2 before, 2 after" in done.stdout
    assert f"100 % from h1a: {reason}" in done.stdout
    assert ("links.csv:2: h0a and 1 more: the hop is not on one channel" in done.stderr) == ("frequency_mhz" in change)
    assert (tmp_path / "new.csv").read_bytes() == (tmp_path / "links.csv").read_bytes()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--set channel_plan=[]", "nothing to re-plan without a [[channel_plan]]"),
        ("--vacate 11000", "must be LOW:HIGH"),
        ("--vacate 11000:10000", "rising"),
        ("--cost-column price", 'has no column "price"'),
        ("--cost-column system", 'links.csv:2: system "mic-11ghz-36.5-64qam" is not a cost'),
        ("--links-out links.csv", "would replace the links file"),
        ("--links-out plan.h5", "need a path each"),
        ("--time-limit nan", "not a number"),
    ],
)
def test_wrong_options_are_refused_before_anything_is_written(rikaku, tmp_path, flags, message):
    scenario = write_study(tmp_path, parallel_hops(2), plan_of(4))
    assert message in rikaku("replan", scenario, "-o", "plan.h5", *flags.split(), status=2, cwd=tmp_path).stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["links.csv", "s.toml"]
