"""The studies on the CUDA back end, with nvcc's PTX executed by the stand-in."""

import csv

import h5py
import numpy as np
import pytest
from criteria import write_judged
from flat import link, run_study, write_study
from jobs import SMALL_MAPS, bits_of, differences, finish
from stand_in import StandIn

STUDIES = {
    "run": [],
    "whatif": ["--relax", "10", "--limit-percent", "2", "--adoption", "50", "--trials", "10"],
    "replan": ["--iterations", "2000"],
}
CAP_DB = 20


@pytest.fixture(scope="module")
def gpu(ptx_program, demo, tmp_path_factory):
    return StandIn(ptx_program, demo, tmp_path_factory.mktemp("cuda"))


@pytest.fixture(scope="module")
def plain(gpu):
    """Each study on one device, with the stand-in's defaults."""
    return {name: gpu.study(name, gpu.folder / f"{name}.h5", *flags) for name, flags in STUDIES.items()}


@pytest.fixture(scope="module")
def selftest(gpu):
    """It also looks for a race in every launch."""
    return gpu.run("selftest", "--backend", "cuda", races=1)


def margins_in(path):
    found = {}
    with h5py.File(path) as result:
        result.visit(lambda name: found.update({name: result[name][()]}) if name.endswith("/margin_db") else None)
    listed = ("pairs/", "maps/overview", "/blocked/")
    return {name: np.minimum(db, CAP_DB) for name, db in found.items() if not any(word in name for word in listed)}


def test_the_selftest_passes_and_tells_what_a_bug_report_needs(selftest):
    report = selftest.summary
    (cuda,) = report["backends"]
    assert report["passed"] and selftest.warnings == ""
    assert {"separation map", "siting map", "reception map", "what-if", "couplings", "re-plan", "check", "sharing"} <= {
        study["name"] for study in cuda["studies"] if study["figures"] >= 20
    }
    assert "no GPU" in cuda["devices"][0]["name"] and cuda["devices"][0]["memory_bytes"] == 40 * 2**30
    assert cuda["speed"]["pairs_per_second"] > 0 and cuda["cpu_speed"]["pairs_per_second"] > 0
    assert all(report["versions"][part] for part in ("rikaku", "nvcc", "cuda_runtime", "cuda_driver", "system"))


def test_the_selftest_launches_every_kernel(selftest, plain):
    (counts,) = selftest.counts
    assert counts["never_launched"] == []
    for outcome in plain.values():
        assert set(outcome.counts[0]["kernels"]) <= set(counts["kernels"])


def test_the_counts_add_up(plain):
    (counts,) = plain["run"].counts
    assert counts["launches"] == sum(kernel["launches"] for kernel in counts["kernels"].values()) > 0
    assert all(
        kernel["instructions"] >= kernel["threads"] >= kernel["launches"] for kernel in counts["kernels"].values()
    )
    assert all(counts[key] > 0 for key in ("waits", "allocations", "bytes_from_device", "seconds_in_kernels"))


@pytest.mark.parametrize("name", STUDIES)
def test_the_result_counts_what_the_device_has_seen(gpu, plain, name):
    (seen,) = plain[name].counts
    with h5py.File(gpu.folder / f"{name}.h5") as result:
        stats = dict(result["stats"].attrs)
    for key in ("launches", "allocations"):
        assert stats[f"device_{key}"] == seen[key] == plain[name].summary["work"][f"device_{key}"]
    for key in ("bytes_to_device", "bytes_from_device"):
        assert stats[key] == seen[key]
    # To the stand-in, freeing memory is a wait too.
    assert stats["device_waits"] <= seen["waits"] <= stats["device_waits"] + seen["allocations"]
    assert stats["seconds_device"] >= seen["seconds_in_kernels"]


@pytest.mark.parametrize("name", STUDIES)
def test_the_terrain_goes_to_the_device_once_for_all_stages_and_maps(gpu, plain, name):
    terrain_bytes = gpu.run("run", gpu.scenario, "--dry-run", "--backend", "cpu", *SMALL_MAPS).summary["terrain_bytes"]
    assert 0.9 * terrain_bytes < plain[name].counts[0]["bytes_to_device"] < 1.9 * terrain_bytes


def test_a_what_if_downloads_only_results(gpu, tmp_path):
    """An exhaustive study evaluates many times the pairs, and no more comes back."""
    flags = ["--relax", "0:10:5", "--set", "map=[]"]
    quick, whole = (
        gpu.run("whatif", gpu.scenario, "-o", tmp_path / "out.h5", "--backend", "emulated", *flags, *more).summary
        for more in ([], ["--exhaustive"])
    )
    assert whole["pairs_evaluated"] > 3 * quick["pairs_evaluated"]
    assert whole["work"]["bytes_from_device"] < 1.1 * quick["work"]["bytes_from_device"]


@pytest.mark.parametrize("name", ["run", "whatif"])
def test_margins_and_maps_equal_those_of_the_cpu(gpu, plain, tmp_path, name):
    on_cpu = gpu.study(name, tmp_path / "cpu.h5", *STUDIES[name], backend="cpu")
    expected, found = margins_in(tmp_path / "cpu.h5"), margins_in(gpu.folder / f"{name}.h5")
    assert len(found) >= 5 and found.keys() == expected.keys()
    for dataset, margins_db in found.items():
        np.testing.assert_allclose(margins_db, expected[dataset], atol=0.06, err_msg=dataset)
    assert plain[name].summary["pairs_in_scope"] == on_cpu.summary["pairs_in_scope"]


def test_a_plan_from_the_device_holds_on_the_cpu(gpu, tmp_path):
    plan = gpu.study("replan", tmp_path / "plan.h5", *STUDIES["replan"], "--links-out", tmp_path / "new.csv").summary
    fresh = gpu.study("run", tmp_path / "cpu.h5", "--set", f"links={tmp_path / 'new.csv'}", backend="cpu").summary
    assert fresh["failing"] == plan["failing_after"] < plan["failing_before"] / 4


def test_check_gives_the_verdicts_of_the_cpu(gpu, plain, tmp_path):
    header, *rows = csv.reader((gpu.folder / "links.csv").open())
    rows.sort(key=lambda row: row[0] in {failing["id"] for failing in plain["run"].summary["worst"]})
    for name, part in {"old.csv": rows[:-60], "new.csv": rows[-60:]}.items():
        with (tmp_path / name).open("w") as table:
            csv.writer(table).writerows([header, *part])
    command = ["check", gpu.scenario, tmp_path / "new.csv", "--set", f"links={tmp_path / 'old.csv'}", "--backend"]
    found, expected = (gpu.run(*command, backend, status=1).summary for backend in ("cuda", "cpu"))
    assert "no GPU" in found["hardware"] and 0 < found["refused"] < 60
    for verdict, other in zip(found["links"], expected["links"], strict=True):
        assert (verdict["verdict"], verdict["other_channels"]) == (other["verdict"], other["other_channels"])


def test_results_say_that_no_gpu_made_them(gpu, plain, tmp_path):
    assert all("no GPU" in outcome.summary["hardware"] for outcome in plain.values())
    with h5py.File(gpu.folder / "run.h5") as result:
        assert "no GPU" in str(result.attrs["hardware"])
        victim, interferer = (result["links/id"].asstr()[result[f"pairs/{end}"][0]] for end in ("victim", "interferer"))
    assert "no GPU" in finish([gpu.program, "explain", gpu.scenario, victim, interferer]).stdout


@pytest.mark.parametrize("name", STUDIES)
def test_reversed_lanes_change_no_bit(gpu, plain, tmp_path, name):
    gpu.study(name, tmp_path / "out.h5", *STUDIES[name], reverse=1)
    assert differences(tmp_path / "out.h5", bits_of(gpu.folder / f"{name}.h5")) == []


def test_streamed_terrain_changes_no_bit(gpu, plain, tmp_path):
    (counts,) = gpu.study("run", tmp_path / "out.h5", "--terrain-memory", "0.003").counts
    assert any("MarkTiles" in name for name in counts["kernels"])
    assert differences(tmp_path / "out.h5", bits_of(gpu.folder / "run.h5")) == []


def test_two_devices_both_work_even_with_one_thread(gpu, plain, tmp_path):
    outcome = gpu.study("run", tmp_path / "out.h5", "--threads", "1", devices=2)
    assert outcome.summary["work"]["devices"] == 2 and min(outcome.counts[0]["launches_by_device"]) > 0
    assert differences(tmp_path / "out.h5", bits_of(gpu.folder / "run.h5")) == []


@pytest.mark.parametrize("name", STUDIES)
def test_two_ranks_take_a_device_each(gpu, plain, tmp_path, name):
    outcome = gpu.study(name, tmp_path / "out.h5", *STUDIES[name], ranks=2, devices=2)
    used = sorted([launches > 0 for launches in counts["launches_by_device"]] for counts in outcome.counts)
    assert used == [[False, True], [True, False]]
    assert differences(tmp_path / "out.h5", bits_of(gpu.folder / f"{name}.h5")) == []


def test_a_small_device_changes_no_bit(gpu, plain, tmp_path):
    (counts,) = gpu.study("run", tmp_path / "out.h5", mib=12).counts
    assert counts["peak_bytes"] <= 12 * 2**20 < plain["run"].counts[0]["peak_bytes"]
    assert differences(tmp_path / "out.h5", bits_of(gpu.folder / "run.h5")) == []


def test_the_reference_margins_are_met(ptx_program, shared, tmp_path):
    finish([ptx_program, "run", shared / "scenarios/central-2k.toml", "-o", tmp_path / "out.h5", "--backend", "cuda"])
    with h5py.File(tmp_path / "out.h5") as result:
        margin_db, floor_db = (
            dict(zip(result["links/id"].asstr(), result[f"links/{name}"], strict=True))
            for name in ("margin_db", "margin_floor_db")
        )
    rows = list(csv.DictReader((shared / "scenarios/central-2k.expected.csv").open()))
    assert len(rows) == 400
    for row in rows:
        assert floor_db[row["id"]] - 0.01 <= float(row["margin_db"]) <= margin_db[row["id"]] + 0.01


def test_ties_lone_ends_rear_cuts_and_the_power_sum_agree_with_the_cpu(rikaku, gpu, tmp_path):
    cuts = {"HORIZONTAL": "0 0\n90 20\n180 30\n270 20", "VERTICAL": "0 0\n90 25\n180 30\n200 5\n270 25"}
    (tmp_path / "a.msi").write_text("GAIN 30 dBi\n" + "".join(f"{k} {v.count(' ')}\n{v}\n" for k, v in cuts.items()))
    dish = {"antenna": "a.msi", "gain": 30}
    rows = [
        *(link(name, (0, 0), (9, 0), polarization=name, xpic_db=20, **dish) for name in "HV"),
        *(link(f"g{y}", (0, 3), (9, y), group="g", **dish) for y in (3, 4)),
        link("above", (12, 0), (0, 0), tx_height_m=1000, tx_azimuth_deg=270, **dish) | {"rx_lat": "", "rx_lon": ""},
    ]
    scenario = write_study(tmp_path, rows, '[pairs]\npolarization_sum = "power"\n')
    gpu.run("run", scenario, "-o", tmp_path / "gpu.h5", "--backend", "cuda")
    expected = run_study(rikaku, scenario, "--backend", "cpu")["links"]["margin_db"]
    assert np.isnan(expected).sum() == 1
    assert margins_in(tmp_path / "gpu.h5")["links/margin_db"] == pytest.approx(
        np.minimum(expected, CAP_DB), abs=0.01, nan_ok=True
    )


@pytest.mark.parametrize("name", STUDIES)
def test_criteria_give_the_margins_of_the_cpu(ptx_program, demo, tmp_path, name):
    gpu = StandIn(ptx_program, write_judged(demo, tmp_path / "judged").parent, tmp_path)
    found = {}
    for backend in ("cpu", "cuda"):
        gpu.study(name, tmp_path / f"{backend}.h5", *STUDIES[name], backend=backend)
        found[backend] = margins_in(tmp_path / f"{backend}.h5")
    if name == "replan":  # Rounding can lead the two searches apart.
        assert found["cuda"]["links/margin_db"].min() >= 0
        return
    assert "criteria/short-term/margin_db" in found["cuda"]
    for dataset, expected in found["cpu"].items():
        assert np.isclose(found["cuda"][dataset], expected, atol=0.1, equal_nan=True).mean() >= 0.995, dataset
