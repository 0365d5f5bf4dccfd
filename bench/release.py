"""Builds the latest release, and holds each study's time on the CPU and its margins against that release."""

import functools
import json
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import h5py
import numpy as np
from new_links import write_new_links
from speed import SITING_MAP, Bench
from timing import report

ROOT = Path(__file__).resolve().parents[1]
COMMIT = "2beb492"
SWEEP = ["--relax", "0:15:1"]
NOISE = 1.05
SECONDS_PER_REPEAT = 15
TOLERANCE_DB = 0.05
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


def studies_of(bench: Bench, folder: Path) -> dict[str, list[str]]:
    small, large = str(bench.scenario("japan-10k")), str(bench.scenario("japan-100k"))
    write_new_links(bench.scenario("japan-100k"), folder / "new.csv")
    return {
        "run, japan-100k": ["run", large],
        "run, japan-10k, exhaustive": ["run", small, "--exhaustive"],
        "separation map": ["run", str(bench.scenario("nobeyama-map"))],
        "siting map": ["run", small, "--set", SITING_MAP],
        "check, japan-100k": ["check", large, str(folder / "new.csv")],
        "sweep, japan-100k": ["whatif", large, *SWEEP],
        "re-plan, japan-100k": ["replan", large],
    }


def seconds_of(program: Path, arguments: list[str], output: Path) -> float:
    flags = ["--backend", "cpu", "--quiet", "--json", *([] if arguments[0] == "check" else ["-o", str(output)])]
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


def compare(bench: Bench) -> bool:
    programs = {"release": released_program(), "now": bench.program}
    os.sched_setaffinity(0, bench.cores[:2])
    verdicts = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for number, (title, arguments) in enumerate(studies_of(bench, folder).items()):
            outputs = {who: folder / f"{who}-{number}.h5" for who in programs}
            # The two programs take turns, so that a slow spell of the machine falls on both. Short studies are the
            # noisiest, and get the most turns.
            turns: list[dict[str, float]] = []
            while sum(sum(turn.values()) for turn in turns) < SECONDS_PER_REPEAT * bench.repeats:
                turns.append({who: seconds_of(program, arguments, outputs[who]) for who, program in programs.items()})
            before, now = (statistics.median(turn[who] for turn in turns) for who in programs)
            print(f"{title}: {now:.1f} s, and {before:.1f} s at the release", flush=True)
            verdicts.append(report("times the release", now / before, f"at most {NOISE}", now <= NOISE * before))
            verdicts.append(compare_answers(arguments[0], outputs["now"], outputs["release"]))
    return all(verdicts)
