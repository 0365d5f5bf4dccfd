"""Builds the latest release, and holds each study's time on the CPU and its margins against that release."""

import functools
import json
import os
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
from new_links import write_new_links
from speed import SHARED_PROFILES, SITING_MAP, Bench
from timing import report

ROOT = Path(__file__).resolve().parents[1]
COMMIT = "2729f2a"
SWEEP = ["--relax", "0:15:1"]
NOISE = 1.05
RARE = ["--set", "propagation.time_percent=0.01"]
SECONDS_PER_REPEAT = 15
TOLERANCE_DB = 0.001
CAP_DB = 20


@functools.cache
def released_program() -> Path:
    folder = ROOT / "build" / f"release-{COMMIT}"
    if not (folder / "CMakeLists.txt").exists():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.run(["git", "-C", ROOT, "archive", COMMIT], stdout=subprocess.PIPE, check=True).stdout
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    print(f"Building the release {COMMIT}", flush=True)
    for command in (["--preset", "cpu", "--log-level=ERROR"], ["--build", "build-cpu", "--target", "rikaku"]):
        subprocess.run(["cmake", *command], cwd=folder, stdout=subprocess.DEVNULL, check=True)
    return folder / "build-cpu" / "rikaku"


@dataclass
class Study:
    title: str
    arguments: list[str]


def studies_of(bench: Bench, folder: Path) -> list[Study]:
    small, large = str(bench.scenario("japan-10k")), str(bench.scenario("japan-100k"))
    nobeyama = ["run", str(bench.scenario("nobeyama-map"))]
    write_new_links(bench.scenario("japan-100k"), folder / "new.csv")
    return [
        Study("run, japan-100k", ["run", large]),
        Study("run, japan-100k, at 0.01 %", ["run", large, *RARE]),
        Study("run, japan-10k", ["run", small]),
        Study("run, japan-10k, exhaustive", ["run", small, "--exhaustive"]),
        Study("separation map", nobeyama),
        Study("separation map, with shared profiles", [*nobeyama, *SHARED_PROFILES]),
        Study("siting map", ["run", small, "--set", SITING_MAP]),
        Study("check, japan-100k", ["check", large, str(folder / "new.csv")]),
        Study("sweep, japan-100k", ["whatif", large, *SWEEP]),
        Study("re-plan, japan-100k", ["replan", large]),
    ]


def seconds_of(program: Path, arguments: list[str], backend: str, output: Path) -> float:
    flags = ["--backend", backend, "--quiet", "--json", *([] if arguments[0] == "check" else ["-o", str(output)])]
    output.unlink(missing_ok=True)
    start = time.perf_counter()
    done = subprocess.run([program, *arguments, *flags], capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    if done.returncode > 1:
        raise SystemExit(done.stderr)
    output.with_suffix(".json").write_text(done.stdout)
    return seconds


def margins_of(output: Path) -> dict[str, np.ndarray]:
    """Those of every receiver and map cell, in every variant. Margins above the cap are only bounds."""
    if not output.exists():
        links = json.loads(output.with_suffix(".json").read_text())["links"]
        return {"received": np.minimum([link["received"]["margin_db"] or CAP_DB for link in links], CAP_DB)}
    names: list[str] = []
    with h5py.File(output) as result:
        result.visit(names.append)
        listed = ("pairs/", "maps/overview", "/blocked/")
        return {
            name: np.minimum(result[name][()], CAP_DB)
            for name in names
            if name.endswith("/margin_db") and not any(word in name for word in listed)
        }


def greatest_difference_db(first: Path, second: Path) -> float:
    """It is infinite if only one of the two results has a margin somewhere."""
    ours, theirs = margins_of(first), margins_of(second)
    if ours.keys() != theirs.keys() or any((np.isnan(ours[name]) != np.isnan(theirs[name])).any() for name in ours):
        return float("inf")
    return max(float(np.nanmax(abs(ours[name] - theirs[name]), initial=0)) for name in ours)


def compare_answers(command: str, ours: Path, theirs: Path) -> bool:
    if command != "replan":
        apart_db = greatest_difference_db(ours, theirs)
        return report("dB from its margins", apart_db, f"at most {TOLERANCE_DB}", apart_db <= TOLERANCE_DB)
    # The least change in a coupling sends the search another way, so only the plans' quality can be compared.
    now, before = (json.loads(output.with_suffix(".json").read_text()) for output in (ours, theirs))
    print(f"  {now['failing_after']} receivers still fail, and {before['failing_after']} at the release")
    moved = now["hops_moved"] / before["hops_moved"]
    is_as_good = moved <= 1.02 and now["failing_after"] <= before["failing_after"]
    return report("times its moved hops", moved, "at most 1.02", is_as_good)


def compare_study(bench: Bench, study: Study, ours: Path, theirs: Path) -> bool:
    # The two programs take turns, so that a slow spell of the machine falls on both. Short studies are the noisiest,
    # and get the most turns.
    turns: list[tuple[float, float]] = []
    while sum(before + now for before, now in turns) < SECONDS_PER_REPEAT * bench.repeats:
        before = seconds_of(released_program(), study.arguments, "cpu", theirs)
        now = seconds_of(bench.program, study.arguments, bench.backend, ours)
        turns.append((before, now))
    before, now = (statistics.median(column) for column in zip(*turns, strict=True))
    print(f"{study.title}: {now:.2f} s, and {before:.2f} s at the release", flush=True)
    gain = before / now
    is_as_fast = report("times as fast", gain, f"at least {1 / NOISE:.2g}", gain >= 1 / NOISE)
    return compare_answers(study.arguments[0], ours, theirs) and is_as_fast


def compare(bench: Bench) -> bool:
    """The release always runs on two cores."""
    released_program()
    os.sched_setaffinity(0, bench.cores[:2])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        verdicts = [
            compare_study(bench, study, folder / f"now-{number}.h5", folder / f"release-{number}.h5")
            for number, study in enumerate(studies_of(bench, folder))
        ]
    return all(verdicts)
