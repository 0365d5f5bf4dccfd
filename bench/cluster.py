"""Two ranks against one, the cost of checkpoints, and a million links against a tenth of them."""

import statistics
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from timing import Measurement, report, time_study

MPIRUN = ["mpirun", "--allow-run-as-root", "--mca", "pml", "ob1", "--mca", "btl", "self,vader"]
MPIRUN += ["--mca", "oob_tcp_if_include", "lo"]


def compare_ranks(program: Path, study: list[str], cores: list[int], repeats: int) -> bool:
    print("japan-10k, --exhaustive, on two ranks of one thread", flush=True)

    def on_ranks(count: int) -> Measurement:
        return time_study(program, study, cores[:count], launcher=[*MPIRUN, "-n", str(count)])

    def side_by_side() -> float:
        with ThreadPoolExecutor() as pool:
            runs = pool.map(lambda core: time_study(program, study, [core]), cores[:2])
            return statistics.mean(run.seconds for run in runs)

    rounds = [(on_ranks(1), on_ranks(2), side_by_side()) for _ in range(repeats)]
    one, two, _ = sorted(rounds, key=lambda runs: runs[0].seconds / runs[1].seconds)[repeats // 2]
    print(f"  one rank:\n{one.describe()}\n  two ranks:\n{two.describe()}")
    ceiling = statistics.median(2 * alone.seconds / together for alone, _, together in rounds)
    print(f"  two unrelated runs at once get {ceiling:.2f} times as much done as one")
    return report("times one rank", one.seconds / two.seconds, "at least 1.8", one.seconds >= 1.8 * two.seconds)


def compare_checkpoints(program: Path, study: list[str], cores: list[int], repeats: int) -> bool:
    print("Checkpoints of the same study, on two threads", flush=True)
    rounds = [
        [time_study(program, [*study, *flag], cores) for flag in ([], ["--no-checkpoint"])] for _ in range(repeats)
    ]
    ratios = ", ".join(f"{kept.seconds / bare.seconds:.3f}" for kept, bare in rounds)
    print(f"  the whole process with them against without, noise included: {ratios}")
    percent = max(100 * kept.summary["work"]["checkpoint_seconds"] / kept.seconds for kept, _ in rounds)
    return report("percent of the time spent writing them", percent, "under 3", percent < 3)


def compare_sizes(program: Path, cores: list[int], backend: list[str]) -> bool:
    runs = []
    for links in (100_000, 1_000_000):
        print(f"{links:,} links on the demo's invented island, without maps", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            # The demo runs what it writes, which takes least time with next to nothing in scope.
            demo = [str(program), "demo", "-o", folder, "--links", str(links), "--set", "pairs.max_distance_km=1"]
            subprocess.run([*demo, "--set", "map=[]"], capture_output=True, check=True)
            runs.append(time_study(program, ["run", f"{folder}/scenario.toml", "--set", "map=[]", *backend], cores))
        print(runs[-1].describe())
        print(f"  {runs[-1].summary['work']['block_bytes']:,} bytes of results in blocks")
    small, large = runs
    growth = (large.seconds / small.seconds) / (large.summary["pairs_in_scope"] / small.summary["pairs_in_scope"])
    fits = report("peak memory in GiB", large.peak_gib, "under 4", large.peak_gib < 4)
    return report("growth of the time over that of the pairs in scope", growth, "at most 1", growth <= 1) and fits


def compare(program: Path, scenario: Path, cores: list[int], backend: list[str], repeats: int) -> bool:
    study = ["run", str(scenario), *backend, "--exhaustive"]
    verdicts = [
        len(cores) < 2 or compare_ranks(program, study, cores[:2], repeats),
        compare_checkpoints(program, study, cores[:2], repeats),
    ]
    return all(verdicts)
