"""Times a national sharing study against the release's plain run, and shows how its time grows."""

import tempfile
from pathlib import Path

from release import released_program
from speed import Bench
from timing import Measurement, report, time_study


def measure(bench: Bench) -> bool:
    cores, scenario = bench.cores[:2], bench.scenario("japan-15ghz-sharing")
    national = ["run", str(bench.scenario("japan-100k")), "--backend", "cpu"]
    release = sorted(time_study(released_program(), national, cores).seconds for _ in range(3))[1]

    def study(*settings: str) -> Measurement:
        flags = [f"--set={setting}" for setting in settings]
        return time_study(bench.program, ["sharing", str(scenario), "--backend", bench.backend, *flags], cores)

    def seconds_each(found: Measurement) -> float:
        return float(found.summary["seconds"]["sharing"] / found.summary["sharing"]["receivers_in_scope"])

    whole = study()
    figures = whole.summary["sharing"]
    print(f"Sharing at 15 GHz, {len(cores)} cores: {whole.seconds:.1f} s, against the release's {release:.1f} s")
    print(f"  {figures['receivers_in_scope']:,} receivers, {figures['paths']:,} paths", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        rows = (scenario.parent / "../data/networks/japan-10k.csv").read_text().splitlines(keepends=True)
        (Path(folder) / "links.csv").write_text("".join(rows[::5]))
        fifth = study(f"links={folder}/links.csv")
        # The devices are weaker by as much, so that about as many receivers fail and need an exclusion radius.
        crowd = ["0.density_factor=300", "0.other_loss_db=33", "1.density_factor=0.2", "1.other_loss_db=33"]
        crowded = study(f"links={folder}/links.csv", *(f"deployment.{setting}" for setting in crowd))
    ratio, growth = whole.seconds / release, seconds_each(whole) / seconds_each(fifth)
    by_devices = seconds_each(crowded) / seconds_each(fifth)
    verdicts = [
        report("Times the release's run of 100,000 links", ratio, "at most 20", ratio <= 20),
        report("Peak memory, GiB", whole.peak_gib, "under 2", whole.peak_gib < 2),
        report("Time for each receiver, against a fifth of the links", growth, "at most 1.2", growth <= 1.2),
        report("Time with 1,000 times the devices", by_devices, "at most 1.2", by_devices <= 1.2),
    ]
    return all(verdicts)
