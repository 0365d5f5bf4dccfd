"""The national study and the maps against pycraf, on threads, instruction sets, a warm cache and any GPU."""

import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import h5py
import numpy as np
from timing import Measurement, report, time_study

SITING_MAP = (
    'map=[{name="japan", kind="siting", bounds=[24, 122.5, 46, 146.5], cell_arcsec=30, land_only=true, probe={'
    'system="mic-11ghz-36.5-64qam", frequency_mhz=11075, power_dbm=20, height_m=30, antenna="mic-11ghz", gain_dbi=40,'
    'pointing="worst"}}]'
)
SHARED_PROFILES = ["--set", "map.0.shared_profiles=true"]


def pycraf_seconds(script: str, scenario: Path, cores: list[int]) -> float:
    """In a process of its own, whose memory a forked rikaku cannot be charged with."""
    os.sched_setaffinity(0, cores)
    command = [sys.executable, "-B", str(Path(__file__).with_name(script)), str(scenario)]
    return float(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.split()[-1])


@dataclass
class Bench:
    program: Path
    scenarios: Path
    cores: list[int]
    backend: str
    repeats: int

    def scenario(self, name: str) -> Path:
        return self.scenarios / f"{name}.toml"

    def run(self, name: str, cores: int, *flags: str, unit: float = 1) -> Measurement:
        """The run with the median time."""
        arguments = ["run", str(self.scenario(name)), "--backend", self.backend, *flags]
        runs = [time_study(self.program, arguments, self.cores[:cores], unit) for _ in range(self.repeats)]
        return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]

    def path_unit(self, name: str) -> float:
        return pycraf_seconds("pycraf_unit.py", self.scenario(name), self.cores[:1])


def shown(title: str, measure: Callable[[], Measurement]) -> Measurement:
    print(title, flush=True)
    run = measure()
    print(run.describe())
    return run


def with_avx2(measure: Callable[[], Measurement]) -> Measurement:
    with mock.patch.dict(os.environ, RIKAKU_SIMD="avx2"):
        return measure()


def exhaustive(bench: Bench) -> bool:
    unit = bench.path_unit("japan-10k")

    def measure(cores: int = 1) -> Measurement:
        return bench.run("japan-10k", cores, "--exhaustive", unit=unit)

    one = shown("japan-10k, --exhaustive, one core", measure)
    pairs = one.summary["pairs_evaluated"]
    verdicts = [report("pairs a unit", pairs / one.units, "at least 250", pairs / one.units >= 250)]
    if bench.backend != "cpu":
        return verdicts[0]
    narrow = with_avx2(measure)
    print(f"  on {narrow.summary['hardware']}: {narrow.seconds:.1f} s, {pairs / narrow.units:,.0f} pairs a unit")
    command = [bench.program.with_name("rikaku_sampling"), bench.scenario("japan-10k")]
    bare_ns, scan_ns = map(float, subprocess.run(command, capture_output=True, check=True).stdout.split())
    whole_ns = 1e9 * one.seconds / one.summary["terrain_samples"]
    print(f"  ns a sample: the bare loop {bare_ns:.2f}, the scan {scan_ns:.2f}, the whole process {whole_ns:.2f}")
    if len(bench.cores) > 1:
        two = measure(2)
        ratio = one.summary["seconds"]["pairs"] / two.summary["seconds"]["pairs"]
        print(f"  on two threads: {two.seconds:.1f} s; the pairs alone are {ratio:.2f} times as fast")
        ratio = one.seconds / two.seconds
        verdicts.append(report("times one thread", ratio, "at least 1.85", ratio >= 1.85))
    return all(verdicts)


def national(bench: Bench) -> bool:
    unit = bench.path_unit("japan-100k")

    def measure(*flags: str) -> Measurement:
        return bench.run("japan-100k", 2, *flags, unit=unit)

    run = shown("japan-100k, two cores", measure)
    verdicts = [
        report("units", run.units, "at most 6,000", run.units <= 6000),
        report("peak memory in GiB", run.peak_gib, "under 2", run.peak_gib < 2),
    ]
    with tempfile.TemporaryDirectory() as folder:
        flags = ["--backend", bench.backend, "--terrain-cache", folder]
        cold = time_study(bench.program, ["run", str(bench.scenario("japan-100k")), *flags], bench.cores[:2])
        print(f"  with a terrain cache: {cold.seconds:.1f} s cold, {measure(*flags[2:]).seconds:.1f} s warm")
    if bench.backend == "cpu":
        narrow = with_avx2(measure)
        print(f"  on {narrow.summary['hardware']}: {narrow.seconds:.1f} s, {narrow.units:,.0f} units")
    run = shown(
        "Siting map of Japan's land against japan-10k, two cores",
        lambda: bench.run("japan-10k", 2, "--set", SITING_MAP, unit=unit),
    )
    verdicts.append(report("units", run.units, "at most 120,000", run.units <= 120_000))
    return report("peak memory in GiB", run.peak_gib, "under 2", run.peak_gib < 2) and all(verdicts)


def judge_shared_profiles(shared: Path, exact: Path) -> bool:
    with h5py.File(shared) as first, h5py.File(exact) as second:
        found_db, exact_db = (result["maps/zone/margin_db"][()] for result in (first, second))
    computed = np.isfinite(exact_db)
    errors_db = abs(found_db - exact_db)[computed]
    listed = ", ".join(f"{db:.2f}" for db in np.percentile(errors_db, [50, 95, 99, 100]))
    print(f"  its error is {listed} dB at 50, 95, 99 and 100 % of the cells")
    near = 100 * statistics.fmean(errors_db <= 1)
    changed = 1e6 * statistics.fmean(((exact_db < 0) != (found_db < 0))[computed])
    is_near = report("percent of the cells within 1 dB", near, "at least 99", near >= 99)
    return report("cells in a million that change their verdict", changed, "at most 200", changed <= 200) and is_near


def separation(bench: Bench) -> bool:
    unit = pycraf_seconds("pycraf_map.py", bench.scenario("nobeyama-map"), bench.cores[:2])
    run = shown("Nobeyama's separation map, two cores", lambda: bench.run("nobeyama-map", 2, unit=unit))
    cells = run.summary["maps"][0]["cells"]
    is_met = report("times pycraf's cells a second", cells / run.units, "at least 30", cells / run.units >= 30)
    shared = bench.run("nobeyama-map", 2, *SHARED_PROFILES, unit=unit)
    print(f"  with shared profiles: {shared.seconds:.1f} s")
    is_met |= report("times pycraf's with them", cells / shared.units, "at least 30", cells / shared.units >= 30)
    with tempfile.TemporaryDirectory() as folder:
        outputs = {Path(folder) / "shared.h5": SHARED_PROFILES, Path(folder) / "exact.h5": []}
        for output, flags in outputs.items():
            command = [str(bench.program), "run", str(bench.scenario("nobeyama-map")), "-o", str(output), *flags]
            subprocess.run([*command, "--backend", bench.backend], capture_output=True, check=True)
        return judge_shared_profiles(*outputs) and is_met


def has_gpu(program: Path) -> bool:
    """One that passes the self-test."""
    return subprocess.run([program, "selftest", "--backend", "cuda"], capture_output=True, check=False).returncode == 0
