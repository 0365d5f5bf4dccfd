"""What several criteria cost, and the search for channels."""

import json
import subprocess
import tempfile
import time
from pathlib import Path

from new_links import write_new_links
from speed import Bench
from timing import report, time_study

LONG_TERM = '{ name = "long-term", time_percent = 20 }'
SHORT_TERM = '{ name = "short-term", time_percent = 0.01, allowance_db = 25 }'


def measure(bench: Bench) -> bool:
    scenario, cores = bench.scenario("japan-100k"), bench.cores[:2]
    run = ["run", str(scenario), "--backend", bench.backend]
    print(f"Two criteria on japan-100k, {len(cores)} cores", flush=True)
    settings = {
        "20 % alone": "propagation.time_percent=20",
        "0.01 % alone": f"criterion=[{SHORT_TERM}]",
        "both": f"criterion=[{LONG_TERM}, {SHORT_TERM}]",
    }
    rounds = [
        {name: time_study(bench.program, [*run, "--set", setting], cores) for name, setting in settings.items()}
        for _ in range(bench.repeats)
    ]
    runs = {
        name: sorted((one[name] for one in rounds), key=lambda one: one.seconds)[len(rounds) // 2] for name in settings
    }
    for name, one in runs.items():
        print(f"  {name}: {one.seconds:.2f} s for {one.summary['pairs_evaluated']:,} paths")
    ratio = runs["both"].seconds / max(runs["20 % alone"].seconds, runs["0.01 % alone"].seconds)
    is_cheap = report("times the harder one alone", ratio, "at most 1.3", ratio <= 1.3)

    print("Ten new links without a frequency", flush=True)
    load_seconds = sum(runs["20 % alone"].summary["seconds"][stage] for stage in ("read", "terrain", "prepare"))
    times = []
    with tempfile.TemporaryDirectory() as folder:
        write_new_links(scenario, Path(folder) / "new.csv", with_frequency=False)
        command = [str(bench.program), "check", str(scenario), f"{folder}/new.csv", "--backend", bench.backend]
        for _ in range(bench.repeats):
            start = time.perf_counter()
            done = subprocess.run([*command, "--json", "--threads", str(len(cores))], capture_output=True, check=False)
            times.append(time.perf_counter() - start)
    ranked = sum(len(link["ranked_channels"]) for link in json.loads(done.stdout)["links"])
    seconds = sorted(times)[len(times) // 2]
    print(f"  {seconds:.2f} s to rank {ranked} channels; a run loads the scenario in {load_seconds:.2f} s")
    return report("times the load", seconds / load_seconds, "at most 3", seconds <= 3 * load_seconds) and is_cheap
