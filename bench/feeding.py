"""How well the studies feed a device. These are counts and the host's share of the time, and need no GPU."""

import json
import os
import tempfile
from pathlib import Path
from unittest import mock

from release import SWEEP, released_program
from speed import Bench
from timing import report, time_study


def within(counts: dict[str, int], limits: dict[str, int]) -> bool:
    verdicts = [report(name, counts[name], f"at most {most:,}", counts[name] <= most) for name, most in limits.items()]
    return all(verdicts)


def on_stand_in(bench: Bench, arguments: list[str], terrain_bytes: int) -> bool:
    program = bench.program.with_name("rikaku-ptx")
    if not program.exists():
        print("There is no rikaku-ptx, which needs nvcc, so the stand-in is left out.")
        return True
    print("japan-100k on the stand-in for a GPU, with 12 GiB", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "counts.json"
        with mock.patch.dict(os.environ, PTX_MIB="12288", PTX_STATS=str(file)):
            time_study(program, [*arguments, "--backend", "cuda"], bench.cores)
        counts = json.loads(file.read_text())
    threads = sum(kernel["threads"] for kernel in counts["kernels"].values())
    print(f"  {threads / counts['launches']:,.0f} threads a launch, on average")
    sent = counts["bytes_to_device"] / terrain_bytes
    is_sent_once = report("bytes sent, in terrains", sent, "under 2", sent < 2)
    return within(counts, {"launches": 2000, "waits": 300, "allocations": 100}) and is_sent_once


def sweep_on_host(bench: Bench) -> bool:
    print("A sweep of 16 relaxations on japan-100k, emulated", flush=True)
    arguments = ["whatif", str(bench.scenario("japan-100k")), *SWEEP, "--backend"]
    released = time_study(released_program(), [*arguments, "cpu"], bench.cores[:2])
    run = time_study(bench.program, [*arguments, "emulated"], bench.cores[:2])
    work = run.summary["work"]
    outside = run.seconds - work["seconds_device"]
    print(f"  {outside:.1f} s outside the device's stages; the release takes {released.seconds:.1f} s on the CPU")
    print(f"  {work['bytes_from_device'] / run.summary['receivers']:,.0f} bytes come back for each receiver")
    share = outside / released.seconds
    return report("times the release", share, "at most 0.1", share <= 0.1)


def measure(bench: Bench) -> bool:
    arguments = ["run", str(bench.scenario("japan-100k"))]
    print("japan-100k, emulated, with 12 GiB", flush=True)
    run = time_study(bench.program, [*arguments, "--backend", "emulated", "--memory", "12"], bench.cores)
    limits = {"device_launches": 1000, "device_waits": 300, "device_allocations": 100}
    verdicts = [within(run.summary["work"], limits)]
    estimate = time_study(bench.program, [*arguments, "--dry-run"], bench.cores)
    verdicts += [on_stand_in(bench, arguments, estimate.summary["terrain_bytes"]), sweep_on_host(bench)]
    return all(verdicts)
