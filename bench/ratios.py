"""Times the national study and the maps against pycraf, in one run, and prints the ratios beside their targets."""

import argparse
import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

import cluster
import replan_quality
import tables
from timing import Measurement, report, time_study

ROOT = Path(__file__).resolve().parents[1]
SITING_MAP = (
    'map=[{name="japan", kind="siting", bounds=[24, 122.5, 46, 146.5], cell_arcsec=30, land_only=true, probe={'
    'system="mic-11ghz-36.5-64qam", frequency_mhz=11075, power_dbm=20, height_m=30, antenna="mic-11ghz", gain_dbi=40,'
    'pointing="worst"}}]'
)


def pycraf_figure(script: str, scenario: Path) -> float:
    """In a process of its own, whose memory a forked rikaku cannot be charged with."""
    command = [sys.executable, "-B", str(Path(__file__).with_name(script)), str(scenario)]
    return float(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.split()[-1])


def measure(program: Path, scenario: Path, cores: list[int], flags: list[str]) -> Measurement:
    # A scenario without links is a map, and its unit is pycraf's time for one cell on the same cores.
    is_map = "links" not in tomllib.loads(scenario.read_text())
    os.sched_setaffinity(0, cores if is_map else cores[:1])
    unit_seconds = pycraf_figure("pycraf_map.py" if is_map else "pycraf_unit.py", scenario)
    return time_study(program, ["run", str(scenario), *flags], cores, unit_seconds)


def median_of(repeats: int, program: Path, scenario: Path, cores: list[int], flags: list[str]) -> Measurement:
    runs = [measure(program, scenario, cores, flags) for _ in range(repeats)]
    middle = statistics.median_high(run.units for run in runs)
    return next(run for run in runs if run.units == middle)


def time_check(program: Path, scenario: Path, cores: list[int], flags: list[str]) -> tuple[float, float, str]:
    """Seconds for the whole `check` of ten links, seconds for a run to load the scenario, and what the check did."""
    os.sched_setaffinity(0, cores)
    flags = [*flags, "--json", "--quiet", "--threads", str(len(cores))]
    with (scenario.parent / tomllib.loads(scenario.read_text())["links"]).open() as table:
        rows = list(csv.DictReader(table))
    # Five hops from all over the table, each copied 500 m to the north. Most are refused, which is the dearer case.
    hops = {row["hop"] for row in rows[:: len(rows) // 5]}
    new = [row | {"id": "new-" + row["id"], "hop": "new-" + row["hop"]} for row in rows if row["hop"] in hops]
    for row in new:
        row.update({name: str(float(row[name]) + 0.0045) for name in ("tx_lat", "rx_lat")})
    with tempfile.TemporaryDirectory() as folder:
        with open(f"{folder}/new.csv", "w") as table:
            writer = csv.DictWriter(table, list(rows[0]))
            writer.writeheader()
            writer.writerows(new)
        command = [str(program), "run", str(scenario), "-o", f"{folder}/out.h5", *flags]
        stages = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["seconds"]
        start = time.perf_counter()
        command = [str(program), "check", str(scenario), f"{folder}/new.csv", *flags]
        done = subprocess.run(command, capture_output=True, check=False)
        seconds = time.perf_counter() - start
    if done.returncode > 1:
        sys.exit(done.stderr.decode())
    summary = json.loads(done.stdout)
    work = f"{summary['refused']} of {len(new)} refused, {summary['pairs_evaluated']:,} pairs"
    return seconds, stages["read"] + stages["terrain"] + stages["prepare"], work


def relaxed_masks(db: float) -> str:
    """A setting that replaces Japan's masks by ones that are higher from 2.5 degrees on."""
    antennas = tomllib.loads((ROOT / "scenarios/catalog/mic-fixed-11-15-18ghz.toml").read_text())["antenna"]
    for antenna in antennas:
        for curves in antenna.get("class", [antenna]):
            for piece in curves.get("pieces", [])[1:]:
                piece["dbi"] += db
    return "antenna=" + json.dumps(antennas, separators=(",", "="))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenarios", type=Path, default=ROOT.parent / "shared" / "scenarios")
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "rikaku")
    parser.add_argument("--backend", default="cpu", choices=["cpu", "cuda", "emulated"])
    parser.add_argument("--repeats", type=int, default=3, help="the run with the median ratio is reported")
    options = parser.parse_args()
    small, large, nobeyama = (
        options.scenarios / f"{name}.toml" for name in ("japan-10k", "japan-100k", "nobeyama-map")
    )
    for scenario in (small, large, nobeyama):
        if not scenario.exists():
            parser.error(f"{scenario} is missing; give --scenarios")
    cores = sorted(os.sched_getaffinity(0))
    backend = ["--backend", options.backend]

    print("japan-10k, --exhaustive, one core", flush=True)
    run = median_of(options.repeats, options.program, small, cores[:1], [*backend, "--exhaustive"])
    print(run.describe())
    pairs_per_unit = run.summary["pairs_evaluated"] / run.units
    verdicts = [report("pairs a unit", pairs_per_unit, "at least 150", pairs_per_unit >= 150)]

    print(f"japan-100k, {len(cores[:2])} cores", flush=True)
    run = median_of(options.repeats, options.program, large, cores[:2], backend)
    print(run.describe())
    verdicts.append(report("units", run.units, "at most 30,000", run.units <= 30_000))
    verdicts.append(report("peak memory in GiB", run.peak_gib, "under 2", run.peak_gib < 2))

    print(f"Ten new links against japan-100k, {len(cores[:2])} cores", flush=True)
    checks = [time_check(options.program, large, cores[:2], backend) for _ in range(options.repeats)]
    seconds, load_seconds, work = sorted(checks, key=lambda check: check[0] / check[1])[len(checks) // 2]
    print(f"  {seconds:.2f} s ({work}); a run loads the scenario in {load_seconds:.2f} s")
    verdicts.append(report("times the load", seconds / load_seconds, "at most 2", seconds <= 2 * load_seconds))

    print(f"A sweep of 16 relaxations on japan-100k, {len(cores[:2])} cores", flush=True)
    hardest = time_study(options.program, ["run", str(large), *backend, "--set", relaxed_masks(15)], cores[:2])
    run = time_study(options.program, ["whatif", str(large), *backend, "--relax", "0:15:1"], cores[:2])
    print(f"  {run.seconds:.1f} s for {run.summary['pairs_evaluated']:,} paths;", end=" ")
    print(f"its hardest step alone takes {hardest.seconds:.1f} s for {hardest.summary['pairs_evaluated']:,}")
    ratio = run.seconds / hardest.seconds
    verdicts.append(report("times the hardest step", ratio, "at most 3", ratio <= 3))
    verdicts.append(report("peak memory in GiB", run.peak_gib, "under 4", run.peak_gib < 4))

    print(f"Re-planning japan-100k, {len(cores[:2])} cores", flush=True)
    plain = time_study(options.program, ["run", str(large), *backend], cores[:2])
    run = time_study(options.program, ["replan", str(large), *backend], cores[:2])
    before, after, moved = (run.summary[name] for name in ("failing_before", "failing_after", "hops_moved"))
    print(f"  {run.seconds:.1f} s; {before:,} failing before and {after:,} after, with {moved:,} hops moved")
    verdicts.append(report("percent cleared", 100 - 100 * after / before, "at least 99", after <= 0.01 * before))
    ratio = run.seconds / plain.seconds
    verdicts.append(report("times a plain run", ratio, "at most 100", ratio <= 100))
    verdicts.append(report("peak memory in GiB", run.peak_gib, "under 6", run.peak_gib < 6))

    print("Quality of re-planning, on small cases and central-2k", flush=True)
    verdicts.append(replan_quality.compare(options.program, options.scenarios / "central-2k.toml"))

    print(f"Nobeyama's separation map, {len(cores[:2])} cores", flush=True)
    run = median_of(options.repeats, options.program, nobeyama, cores[:2], backend)
    print(run.describe())
    ratio = run.summary["maps"][0]["cells"] / run.units
    verdicts.append(report("times pycraf's cells a second", ratio, "at least 10", ratio >= 10))

    print(f"Siting map of Japan's land against japan-10k, {len(cores[:2])} cores", flush=True)
    run = median_of(options.repeats, options.program, small, cores[:2], [*backend, "--set", SITING_MAP])
    print(run.describe())
    verdicts.append(report("units", run.units, "at most 120,000", run.units <= 120_000))
    verdicts.append(report("peak memory in GiB", run.peak_gib, "under 2", run.peak_gib < 2))

    verdicts.append(tables.compare(options.program, cores, options.repeats))
    verdicts.append(cluster.compare(options.program, small, cores, backend, options.repeats))
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
