"""Holds `rikaku replan` against brute force, an exact solver's bound, and greedy first-fit."""

import csv
import json
import math
import random
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from option_levels import OptionLevels


def replan(program: Path, scenario: Path, *flags: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        command = [str(program), "replan", str(scenario), "-o", f"{folder}/out.h5", "--json", *flags]
        summary: dict[str, Any] = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        return summary


def write_small_case(folder: Path, seed: int) -> Path:
    """Five hops crowded onto two channels, with polarisation worth little, so that not every case can be cleared."""
    draw = random.Random(seed)
    rows: list[dict[str, object]] = []
    for hop in range(5):
        ends = [(35 + draw.uniform(0, 0.03), 139 + draw.uniform(0, 0.03)) for _ in range(2)]
        frequency_mhz, polarization = 10755 + 40 * draw.randrange(2), draw.choice("HV")
        for way in (0, 1):
            row: dict[str, object] = {"id": f"{hop}-{way}", "hop": hop, "frequency_mhz": frequency_mhz + 530 * way}
            row |= {"polarization": polarization, "power_dbm": 10, "system": "mic-11ghz-36.5-64qam"}
            for end, (lat, lon) in {"tx": ends[way], "rx": ends[1 - way]}.items():
                row |= {f"{end}_lat": lat, f"{end}_lon": lon, f"{end}_height_m": 50, f"{end}_antenna": "mic-11ghz"}
                row |= {f"{end}_gain_dbi": 25, f"{end}_feeder_db": 0}
            rows.append(row)
    with (folder / "links.csv").open("w") as table:
        writer = csv.DictWriter(table, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    (folder / "s.toml").write_text(
        'links = "links.csv"\nterrain.path = "flat"\npairs = { max_offset_mhz = 120, same_site_m = 1 }\n'
        "channel_plan = [{ first_mhz = 10755, spacing_mhz = 40, count = 2, duplex_mhz = 530 }]\n"
    )
    return folder / "s.toml"


def small_case(program: Path, seed: int) -> tuple[tuple[int, int], tuple[int, int]]:
    """Failing receivers and hops moved: by the re-planner, and by brute force."""
    with tempfile.TemporaryDirectory() as folder:
        scenario = write_small_case(Path(folder), seed)
        summary = replan(program, scenario)
        return (summary["failing_after"], summary["hops_moved"]), OptionLevels(program, scenario, 200).brute_force()


def least_moves(levels: OptionLevels) -> int:
    """CP-SAT's optimum if a hop that moves harmed nobody and were harmed by nobody. No real plan moves fewer."""
    from ortools.sat.python import cp_model  # The tests use the rest of this module without OR-Tools.

    scale = 10**6
    model = cp_model.CpModel()
    stays = {hop: model.new_bool_var(hop) for hop in levels.hops}
    for v, row in enumerate(levels.rows):
        loads = levels.loads(v, levels.home)
        if sum(loads.values()) > 1:
            total = sum(math.floor(min(load, 2) * scale) * stays[hop] for hop, load in loads.items())
            model.add(total <= scale).only_enforce_if(stays[row["hop"]])
    model.maximize(sum(stays.values()))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = 120
    solver.solve(model)
    return len(stays) - math.floor(float(solver.best_objective_bound) + 1e-6)


def compare(program: Path, scenario: Path) -> bool:
    """Prints the figures, and gives whether the targets are met."""
    cases = [small_case(program, seed) for seed in range(20)]
    equal = sum(ours == best for ours, best in cases)
    hopeless = sum(best[0] > 0 for _, best in cases)
    print(f"  {equal} of {len(cases)} small cases equal brute force; {hopeless} cannot be cleared")

    levels = OptionLevels(program, scenario, 30)
    ours, bound = replan(program, scenario), least_moves(levels)
    greedy_failing, greedy_moved = levels.score(levels.greedy_repair())
    print(f"  {ours['hops_moved']} hops moved and {ours['failing_after']} failing; the bound is {bound}")
    print(f"  first-fit: {greedy_moved} hops moved and {greedy_failing} failing")

    packed, greedy = replan(program, scenario, "--pack"), levels.greedy_packing()
    used = [
        len({option[0] for hop, option in greedy.items() if levels.plan_of[hop] == i}) for i in range(len(levels.plans))
    ]
    channels = [plan["used_after"] for plan in packed["plans"]]
    print(f"  packed into {channels} channels with {packed['failing_after']} failing")
    print(f"  first-fit: {used} channels with {len(levels.hops) - len(greedy)} hops left out")
    return bool(
        equal == len(cases)
        and ours["failing_after"] == 0
        and ours["hops_moved"] <= 1.05 * bound
        and ours["hops_moved"] < greedy_moved
    )
