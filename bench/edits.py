"""An edit of one link against a fresh run, and how the channel finder's time grows with its rows."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

from new_links import write_new_links
from speed import Bench
from timing import report

FEW_HOPS, MANY_HOPS = 100, 500


def measure_scene(bench: Bench) -> bool:
    command = [str(bench.program.with_name("rikaku_edits")), str(bench.scenario("japan-100k")), bench.backend]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    seconds = {kind: float(value) for kind, value in map(str.split, lines)}
    kinds = ", ".join(f"{kind} {1000 * seconds[kind]:.1f}" for kind in ("power", "gain", "channel", "place"))
    print(f"japan-100k: a run without a file takes {seconds['run']:.2f} s, and loading a scene {seconds['load']:.2f} s")
    print(f"  an edit of one link takes {1000 * seconds['edit']:.1f} ms ({kinds})")
    edits = seconds["run"] / seconds["edit"]
    return report("edits in the time of a run", edits, "at least 50", edits >= 50)


def finder_seconds(bench: Bench, hops: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder) / "new.csv"
        write_new_links(bench.scenario("japan-10k"), table, with_frequency=False, hops=hops)
        command = [str(bench.program), "check", str(bench.scenario("japan-10k")), str(table), "--json", "--quiet"]
        runs = [
            subprocess.run([*command, "--backend", bench.backend], capture_output=True, check=False).stdout
            for _ in range(bench.repeats)
        ]
    return float(sorted(json.loads(run)["seconds"]["find_channels"] for run in runs)[len(runs) // 2])


def measure(bench: Bench) -> bool:
    os.sched_setaffinity(0, bench.cores[:2])
    is_quick = measure_scene(bench)
    few, many = finder_seconds(bench, FEW_HOPS), finder_seconds(bench, MANY_HOPS)
    print(f"The channel finder on japan-10k: {few:.2f} s for {2 * FEW_HOPS} rows, {many:.2f} s for {2 * MANY_HOPS}")
    growth = many / few * FEW_HOPS / MANY_HOPS
    return report("times as long for each row", growth, "at most 1.25", growth <= 1.25) and is_quick
