"""Times one study, and prints a figure beside its target."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass
class Measurement:
    seconds: float
    unit_seconds: float
    peak_gib: float
    summary: dict[str, Any]

    @property
    def units(self) -> float:
        return self.seconds / self.unit_seconds

    def describe(self) -> str:
        stages = ", ".join(f"{stage} {seconds:.1f}" for stage, seconds in self.summary["seconds"].items())
        work = self.summary["maps"][0] if self.summary["maps"] else self.summary
        cells = f"{work['cells']:,} cells, " if "cells" in work else f"{work['terrain_samples']:,} terrain samples, "
        return (
            f"  {self.seconds:.1f} s on {self.summary['hardware']} ({stages})\n"
            f"  {cells}{work['pairs_evaluated']:,} of {work['pairs_in_scope']:,} pairs"
            + (f"; the unit was {1000 * self.unit_seconds:.3g} ms" if self.unit_seconds != 1 else "")
        )


def time_study(
    program: Path, arguments: list[str], cores: list[int], unit_seconds: float = 1, launcher: Sequence[str] = ()
) -> Measurement:
    """The whole process, pinned to the cores, from its start to its exit. A launcher's ranks have one thread each."""
    os.sched_setaffinity(0, cores)
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        command = [*launcher, str(program), *arguments, "-o", f"{folder}/out.h5", "--json", "--quiet"]
        command += ["--threads", str(1 if launcher else len(cores))]
        with open(f"{folder}/summary.json", "w+") as summary:
            start = time.perf_counter()
            process = subprocess.Popen(command, stdout=summary, stderr=log)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode != 0:
                log.seek(0)
                sys.exit(log.read().decode())
            summary.seek(0)
            return Measurement(seconds, unit_seconds, usage.ru_maxrss / 2**20, json.load(summary))


def report(name: str, value: float, target: str, met: bool) -> bool:
    decimals = 2 if value < 100 and not isinstance(value, int) else 0
    print(f"  {name}: {value:,.{decimals}f} (target {target}: {'met' if met else 'MISSED'})")
    return met
