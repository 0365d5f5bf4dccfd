"""Times every study, in one run, and prints the ratios beside their targets."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import cluster
import coordination
import edits
import feeding
import release
import replan_quality
import sharing
import speed
import tables
from new_links import write_new_links
from timing import report, time_study

ROOT = Path(__file__).resolve().parents[1]


def time_check(program: Path, scenario: Path, cores: list[int], flags: list[str]) -> tuple[float, float, str]:
    """Seconds for the whole `check` of ten links, seconds for a run to load the scenario, and what the check did."""
    os.sched_setaffinity(0, cores)
    flags = [*flags, "--json", "--quiet", "--threads", str(len(cores))]
    with tempfile.TemporaryDirectory() as folder:
        write_new_links(scenario, Path(folder) / "new.csv")
        command = [str(program), "run", str(scenario), "-o", f"{folder}/out.h5", *flags]
        stages = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["seconds"]
        start = time.perf_counter()
        command = [str(program), "check", str(scenario), f"{folder}/new.csv", *flags]
        done = subprocess.run(command, capture_output=True, check=False)
        seconds = time.perf_counter() - start
    if done.returncode > 1:
        sys.exit(done.stderr.decode())
    summary = json.loads(done.stdout)
    work = f"{summary['refused']} of {len(summary['links'])} refused, {summary['pairs_evaluated']:,} pairs"
    return seconds, stages["read"] + stages["terrain"] + stages["prepare"], work


def relaxed_masks(db: float) -> str:
    """A setting that replaces Japan's masks by ones that are higher from 2.5 degrees on."""
    antennas = tomllib.loads((ROOT / "scenarios/catalog/mic-fixed-11-15-18ghz.toml").read_text())["antenna"]
    for antenna in antennas:
        for curves in antenna.get("class", [antenna]):
            for piece in curves.get("pieces", [])[1:]:
                piece["dbi"] += db
    return "antenna=" + json.dumps(antennas, separators=(",", "="))


def studies(bench: speed.Bench) -> bool:
    """check, whatif and replan."""
    large, cores, backend = bench.scenario("japan-100k"), bench.cores, ["--backend", bench.backend]
    verdicts = []
    print(f"Ten new links against japan-100k, {len(cores[:2])} cores", flush=True)
    checks = [time_check(bench.program, large, cores[:2], backend) for _ in range(bench.repeats)]
    seconds, load_seconds, work = sorted(checks, key=lambda check: check[0] / check[1])[len(checks) // 2]
    print(f"  {seconds:.2f} s ({work}); a run loads the scenario in {load_seconds:.2f} s")
    verdicts.append(report("times the load", seconds / load_seconds, "at most 2", seconds <= 2 * load_seconds))

    print(f"A sweep of 16 relaxations on japan-100k, {len(cores[:2])} cores", flush=True)
    hardest = time_study(bench.program, ["run", str(large), *backend, "--set", relaxed_masks(15)], cores[:2])
    run = time_study(bench.program, ["whatif", str(large), *backend, "--relax", "0:15:1"], cores[:2])
    print(f"  {run.seconds:.1f} s for {run.summary['pairs_evaluated']:,} paths;", end=" ")
    print(f"its hardest step alone takes {hardest.seconds:.1f} s for {hardest.summary['pairs_evaluated']:,}")
    ratio = run.seconds / hardest.seconds
    verdicts.append(report("times the hardest step", ratio, "at most 3", ratio <= 3))
    verdicts.append(report("peak memory in GiB", run.peak_gib, "under 4", run.peak_gib < 4))

    print(f"Re-planning japan-100k, {len(cores[:2])} cores", flush=True)
    plain = time_study(bench.program, ["run", str(large), *backend], cores[:2])
    run = time_study(bench.program, ["replan", str(large), *backend], cores[:2])
    before, after, moved = (run.summary[name] for name in ("failing_before", "failing_after", "hops_moved"))
    print(f"  {run.seconds:.1f} s; {before:,} failing before and {after:,} after, with {moved:,} hops moved")
    figures = [run.summary[name] for name in ("least_hops_moved", "polarization_changes", "steps", "largest_step")]
    print("  the lower bound is {:,}; {:,} change polarisation; {:,} steps, of up to {} hops".format(*figures))
    verdicts.append(report("hops moved", moved, "at most 4,246", moved <= 4246 and after == 0))
    verdicts.append(report("percent cleared", 100 - 100 * after / before, "at least 99", after <= 0.01 * before))
    ratio = run.seconds / plain.seconds
    verdicts.append(report("times a plain run", ratio, "at most 100", ratio <= 100))
    verdicts.append(report("peak memory in GiB", run.peak_gib, "under 6", run.peak_gib < 6))

    print("Quality of re-planning, on small cases and central-2k", flush=True)
    verdicts.append(replan_quality.compare(bench.program, bench.scenarios / "central-2k.toml"))
    return all(verdicts)


PARTS: dict[str, Callable[[speed.Bench], bool]] = {
    "exhaustive": speed.exhaustive,
    "national": speed.national,
    "separation": speed.separation,
    "studies": studies,
    "coordination": coordination.measure,
    "edits": edits.measure,
    "release": release.compare,
    "sharing": sharing.measure,
    "feeding": feeding.measure,
    "tables": lambda bench: tables.compare(bench.program, bench.cores, bench.repeats),
    "ranks": lambda bench: cluster.compare(
        bench.program, bench.scenario("japan-10k"), bench.cores, ["--backend", bench.backend], bench.repeats
    ),
    "million": lambda bench: cluster.compare_sizes(bench.program, bench.cores[:2], ["--backend", bench.backend]),
}
GPU_PARTS = ("exhaustive", "national", "separation", "release")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenarios", type=Path, default=ROOT.parent / "shared" / "scenarios")
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "rikaku")
    parser.add_argument(
        "--backend", choices=["cpu", "cuda", "emulated"], help="default: cpu, and then cuda if it works"
    )
    parser.add_argument("--repeats", type=int, default=3, help="the median run is reported")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    options = parser.parse_args()
    cores = sorted(os.sched_getaffinity(0))
    bench = speed.Bench(options.program, options.scenarios, cores, options.backend or "cpu", options.repeats)
    for name in ("japan-10k", "japan-100k", "nobeyama-map"):
        if not bench.scenario(name).exists():
            parser.error(f"{bench.scenario(name)} is missing; give --scenarios")
    os.environ.pop("RIKAKU_TERRAIN_CACHE", None)
    verdicts = [PARTS[name](bench) for name in options.only]
    if options.backend is None and speed.has_gpu(bench.program):
        print("On the GPU:")
        verdicts += [PARTS[name](replace(bench, backend="cuda")) for name in options.only if name in GPU_PARTS]
    elif options.backend is None:
        print("No GPU passes the self-test here, so none is measured.")
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
