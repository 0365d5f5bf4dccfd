"""Interference between every option of every hop, from plain runs. The re-planner's own model takes no part in it."""

import csv
import itertools
import json
import subprocess
import tempfile
import tomllib
from collections import defaultdict
from pathlib import Path

import h5py

Option = tuple[int, bool]
"""A channel, and whether the polarisation is swapped."""
Plan = dict[str, Option]
SWAPPED = {"H": "V", "V": "H"}


class OptionLevels:
    """Every row must have a hop and lie on one of the scenario's plans. Pairs far under their limit are left out."""

    def __init__(self, program: Path, scenario: Path, depth_db: float) -> None:
        settings = tomllib.loads(scenario.read_text())
        with (scenario.parent / settings["links"]).open() as table:
            self.rows = list(csv.DictReader(table))
        self.plans = settings["channel_plan"]
        self.program, self.scenario = program, scenario
        self.max_offset_mhz = settings["pairs"]["max_offset_mhz"]
        self.hops: dict[str, list[int]] = defaultdict(list)
        self.home: Plan = {}
        self.plan_of: dict[str, int] = {}
        self.frequencies: list[list[float]] = []
        for index, row in enumerate(self.rows):
            self.hops[row["hop"]].append(index)
            self._place(row)
        self.limit_mw: dict[tuple[int, int], float] = {}
        # By victim, then interferer, then (its channel, its swap, the victim's swap); before the IRF.
        self.level_mw: list[dict[int, dict[tuple[int, bool, bool], float]]] = [defaultdict(dict) for _ in self.rows]
        self.victims: list[set[int]] = [set() for _ in self.rows]
        self.passed: dict[tuple[str, str, float], float] = {}
        for channel in range(max(plan["count"] for plan in self.plans)):
            self._run_all_on(channel, depth_db)

    def _place(self, row: dict[str, str]) -> None:
        for number, plan in enumerate(self.plans):
            for shift in (0, plan["duplex_mhz"]):
                centres = [plan["first_mhz"] + shift + k * plan["spacing_mhz"] for k in range(plan["count"])]
                if float(row["frequency_mhz"]) in centres:
                    self.home[row["hop"]] = (centres.index(float(row["frequency_mhz"])), False)
                    self.plan_of[row["hop"]] = number
                    self.frequencies.append(centres)
                    return
        raise ValueError(f"{row['id']} is on no plan")

    def _run_all_on(self, channel: int, depth_db: float) -> None:
        """A run with every row on that channel twice, once in each polarisation."""
        copies = [
            (i, swap) for i in range(len(self.rows)) for swap in (False, True) if channel < len(self.frequencies[i])
        ]
        with tempfile.TemporaryDirectory() as folder:
            with open(f"{folder}/links.csv", "w") as table:
                writer = csv.DictWriter(table, list(self.rows[0]))
                writer.writeheader()
                for i, swap in copies:
                    own = self.rows[i]["polarization"]
                    changed = {
                        "id": f"{i}-{swap}",
                        "frequency_mhz": self.frequencies[i][channel],
                        "polarization": SWAPPED[own] if swap else own,
                    }
                    writer.writerow(self.rows[i] | changed)
            settings = [f"links={folder}/links.csv", f"pairs.margin_cap_db={depth_db}", "pairs.max_offset_mhz=0"]
            command = [
                str(self.program),
                "run",
                str(self.scenario),
                "-o",
                f"{folder}/out.h5",
                *(f"--set={s}" for s in settings),
            ]
            subprocess.run(command, capture_output=True, check=True)
            with h5py.File(f"{folder}/out.h5") as result:
                for (i, _), limit_dbm in zip(copies, result["links/limit_dbm"][:], strict=True):
                    self.limit_mw[i, channel] = 10 ** (limit_dbm / 10)
                pairs = (result["pairs"][name][:] for name in ("victim", "interferer", "interference_dbm", "irf_db"))
                for victim, interferer, level_dbm, irf_db in zip(*pairs, strict=True):
                    (v, v_swap), (u, u_swap) = copies[victim], copies[interferer]
                    if u != v:
                        self.level_mw[v][u][channel, u_swap, v_swap] = 10 ** (float(level_dbm + irf_db) / 10)
                        self.victims[u].add(v)

    def _passed(self, wanted: str, unwanted: str, offset_mhz: float) -> float:
        if offset_mhz > self.max_offset_mhz:
            return 0
        if (wanted, unwanted, offset_mhz) not in self.passed:
            command = [str(self.program), "calc", "irf", wanted, unwanted, "--offset-mhz", str(offset_mhz), "--json"]
            irf_db = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["irf_db"]
            self.passed[wanted, unwanted, offset_mhz] = 10 ** (-irf_db / 10)
        return self.passed[wanted, unwanted, offset_mhz]

    def loads(self, v: int, plan: Plan) -> dict[str, float]:
        """What each hop of the plan gives the receiver, as a share of its limit."""
        channel, swap = plan[self.rows[v]["hop"]]
        loads: dict[str, float] = defaultdict(float)
        for u, levels in self.level_mw[v].items():
            if (hop := self.rows[u]["hop"]) in plan:
                offset_mhz = abs(self.frequencies[u][plan[hop][0]] - self.frequencies[v][channel])
                passed = self._passed(self.rows[v]["system"], self.rows[u]["system"], offset_mhz)
                loads[hop] += levels.get((*plan[hop], swap), 0) * passed / self.limit_mw[v, channel]
        return loads

    def fails(self, v: int, plan: Plan) -> bool:
        return self.rows[v]["hop"] in plan and sum(self.loads(v, plan).values()) > 1

    def options(self, hop: str) -> list[Option]:
        return [(k, swap) for k in range(self.plans[self.plan_of[hop]]["count"]) for swap in (False, True)]

    def score(self, plan: Plan) -> tuple[int, int]:
        """Failing receivers and hops moved."""
        return sum(self.fails(v, plan) for v in range(len(self.rows))), sum(plan[hop] != self.home[hop] for hop in plan)

    def brute_force(self) -> tuple[int, int]:
        return min(
            self.score(dict(zip(self.hops, options, strict=True)))
            for options in itertools.product(*map(self.options, self.hops))
        )

    def first_fit(self, hop: str, plan: Plan) -> Option | None:
        """The first option on which the hop's receivers pass and no other begins to fail."""
        others = {name: option for name, option in plan.items() if name != hop}
        touched = [v for v in {v for u in self.hops[hop] for v in self.victims[u]} if not self.fails(v, others)]
        for option in self.options(hop):
            others[hop] = option
            if not any(self.fails(v, others) for v in [*self.hops[hop], *touched]):
                return option
        return None

    def greedy_repair(self) -> Plan:
        """Takes each hop that fails, in the table's order, to its first fit."""
        plan = dict(self.home)
        for hop, rows in self.hops.items():
            if any(self.fails(v, plan) for v in rows):
                plan[hop] = self.first_fit(hop, plan) or plan[hop]
        return plan

    def greedy_packing(self) -> Plan:
        """Starts from nothing. A hop that fits nowhere is left out."""
        plan: Plan = {}
        for hop in self.hops:
            if option := self.first_fit(hop, plan):
                plan[hop] = option
        return plan
