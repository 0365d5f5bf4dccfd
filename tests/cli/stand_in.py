"""Running the command on the stand-in for a GPU."""

import json
import os
import shutil
from dataclasses import dataclass

from jobs import SMALL_MAPS, finish, on_ranks

RECEPTION_MAP = """
[[map]]
name = "new-receiver"
kind = "reception"
bounds = {bounds}
cell_arcsec = 240
[map.probe]
system = "mic-11ghz-36.5-64qam"
frequency_mhz = 10915
wanted_dbm = -50
height_m = 30
antenna = "omni"
gain_dbi = 20
"""


@dataclass
class Outcome:
    summary: dict
    warnings: str
    counts: list
    """The stand-in's own counts, for each process."""


class StandIn:
    """The demo with a map of each kind, in a folder of its own."""

    def __init__(self, program, demo, folder):
        self.program = program
        self.folder = shutil.copytree(demo, folder / "study")
        self.scenario = self.folder / "scenario.toml"
        text = self.scenario.read_text()
        bounds = text.partition("bounds = ")[2].splitlines()[0]
        self.scenario.write_text(text + RECEPTION_MAP.format(bounds=bounds))

    def run(self, *arguments, ranks=0, status=0, **variables):
        """Keywords are the stand-in's variables: `mib=8` sets PTX_MIB."""
        settings = {f"PTX_{name.upper()}": str(value) for name, value in variables.items()}
        settings["PTX_STATS"] = str(self.folder / "counts-%p.json")
        done = finish(on_ranks(ranks, self.program, *arguments, "--json"), status, env=os.environ | settings)
        counts = [json.loads(path.read_text()) for path in self.folder.glob("counts-*.json")]
        for path in self.folder.glob("counts-*.json"):
            path.unlink()
        return Outcome(json.loads(done.stdout or "{}"), done.stderr, counts)

    def study(self, name, output, *flags, backend="cuda", **options):
        return self.run(name, self.scenario, "-o", output, "--backend", backend, *SMALL_MAPS, *flags, **options)
