"""What makes a plan one that operators can carry out: its order, its polarisations, its bound and its reasons."""

import itertools
import json
import random

import openpyxl
import pytest
from criteria import read, read_rows, write_judged
from flat import link, write_links, write_study

NO_MAPS = ["--set", "map=[]"]
SHARP = """
[[system]]
name = "sharp"
channel_mhz = 10
spectrum = [[5, 0], [5, -200]]
filter = [[5, 0], [5, -200]]
criterion = "c/i"
single_limit = 20
aggregate_limit = 15
[[channel_plan]]
first_mhz = 11000
spacing_mhz = 20
count = {channels}
duplex_mhz = 0
"""


def replan(rikaku, scenario, folder, *flags):
    outputs = ["-o", folder / "plan.h5", "--links-out", folder / "new.csv"]
    return json.loads(rikaku("replan", scenario, *outputs, "--json", *NO_MAPS, *flags).stdout)


def margins(rikaku, scenario, folder, rows):
    """Of the links, and then of the protected stations."""
    table = write_links(folder / "mixed.csv", rows)
    rikaku("run", scenario, "-o", folder / "mixed.h5", "--set", f"links={table}", *NO_MAPS)
    return [*read(folder / "mixed.h5", "links/margin_db"), *read(folder / "mixed.h5", "protected/margin_db")]


@pytest.mark.parametrize(
    ("has_criteria", "flags"),
    [(False, []), (False, ["--vacate", "10700:10900", "--backend", "emulated"]), (True, ["--lower-power", "3"])],
)
def test_no_step_fails_a_receiver_that_passed_before(rikaku, demo, tmp_path, has_criteria, flags):
    scenario = write_judged(demo, tmp_path / "study") if has_criteria else demo / "scenario.toml"
    summary = replan(rikaku, scenario, tmp_path, *flags)
    old, new = read_rows(scenario.with_name("links.csv")), read_rows(tmp_path / "new.csv")
    step_of = {change["id"]: change["step"] for change in summary["changes"]}
    assert sorted(set(step_of.values())) == list(range(1, summary["steps"] + 1))
    assert (
        all(change["reason"] for change in summary["changes"]) and summary["least_hops_moved"] <= summary["hops_moved"]
    )
    first, last = (margins(rikaku, scenario, tmp_path, rows) for rows in (old, new))
    for step in random.Random(1).sample(range(1, summary["steps"]), 8):
        mixed = [
            after if step_of.get(after["id"], step) <= step else before for before, after in zip(old, new, strict=True)
        ]
        now = margins(rikaku, scenario, tmp_path, mixed)
        assert all(db >= 0 for db, *ends in zip(now, first, last, strict=True) if min(ends) >= 0), step


def test_hops_that_swap_channels_share_a_step(rikaku, tmp_path):
    """A must leave the channel of a locked neighbour. B holds the only other one, and can only go where A was."""
    ends = {"a": ((0, 0), (0, 1)), "b": ((4, 0), (4, 1)), "fixed": ((-4, 0), (-4, 1))}
    rows = [
        link(name, *at, 11020 if name == "b" else 11000, "sharp", locked=name == "fixed") for name, at in ends.items()
    ]
    scenario = write_study(tmp_path, rows, SHARP.format(channels=2))
    summary = replan(rikaku, scenario, tmp_path, "--keep-polarization")
    assert (summary["failing_after"], summary["steps"], summary["largest_step"]) == (0, 1, 2)
    assert [change["reason"] for change in summary["changes"]][1] == "the hop harms a, which fails"


def test_no_change_of_polarisation_could_be_undone_alone(rikaku, demo, tmp_path):
    """With most channels vacated, some such changes are needed."""
    scenario, flags = demo / "scenario.toml", ["--vacate", "10700:11130", "--vacate", "18200:18640"]
    summary = replan(rikaku, scenario, tmp_path, *flags)
    old, new = read_rows(demo / "links.csv"), read_rows(tmp_path / "new.csv")
    flipped = sorted({a["hop"] for a, b in zip(old, new, strict=True) if a["polarization"] != b["polarization"]})
    assert len(flipped) == summary["polarization_changes"] > 0
    planned = margins(rikaku, scenario, tmp_path, new)
    for hop in flipped[:8]:
        undone = [
            b | {"polarization": a["polarization"]} if b["hop"] == hop else b for a, b in zip(old, new, strict=True)
        ]
        assert any(now < 0 <= db for now, db in zip(margins(rikaku, scenario, tmp_path, undone), planned, strict=True))
    kept = replan(rikaku, scenario, tmp_path, *flags, "--keep-polarization")
    assert kept["polarization_changes"] == 0 and kept["asked"]["vacate_mhz"] == [[10700, 11130], [18200, 18640]]


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_is_at_most_the_optimum(rikaku, tmp_path, seed):
    draw, channels = random.Random(seed), 2 + seed % 2
    places = [(draw.uniform(0, 14), draw.uniform(0, 14)) for _ in range(6)]
    homes = [draw.randrange(2) for _ in places]
    rows = [link(f"l{i}", (x, y), (x, y + 1), 11000 + 20 * homes[i], "sharp") for i, (x, y) in enumerate(places)]
    summary = replan(
        rikaku, write_study(tmp_path, rows, SHARP.format(channels=channels)), tmp_path, "--keep-polarization"
    )

    def score(plan):
        """In free space each wanted path is 1 km long, so I/C is the sum of the inverse squares."""
        sums = [
            sum(
                1 / ((u - x) ** 2 + (v - y - 1) ** 2)
                for j, (u, v) in enumerate(places)
                if j != i and plan[j] == plan[i]
            )
            for i, (x, y) in enumerate(places)
        ]
        return sum(level > 10**-1.5 for level in sums), sum(a != b for a, b in zip(plan, homes, strict=True))

    scores = map(score, itertools.product(range(channels), repeat=len(places)))
    moved, failing = min((moved, failing) for failing, moved in scores if failing <= summary["failing_after"])
    assert summary["least_hops_moved"] <= moved <= summary["hops_moved"]
    assert failing > 0 or (summary["least_hops_moved"] > 0) == (moved > 0)


def test_a_split_search_gives_one_plan_on_any_threads(rikaku, tmp_path):
    rikaku("demo", "-o", tmp_path, "--links", 9000, "--set", "map=[]")
    plans = [
        replan(rikaku, tmp_path / "scenario.toml", tmp_path, "--iterations", 3000, "--threads", threads)
        for threads in (1, 4)
    ]
    assert plans[0]["failing_before"] > 400 and plans[0]["changes"] == plans[1]["changes"]


def test_a_plan_can_be_held_to_an_outage(rikaku, demo, tmp_path):
    def over_by_interference():
        with_it, alone = (read(tmp_path / "plan.h5", f"links/outage{kind}_percent") for kind in ("", "_alone"))
        return ((with_it > 0.003) & (alone <= 0.003)).sum()

    replan(rikaku, demo / "scenario.toml", tmp_path)
    unheld = over_by_interference()
    summary = replan(rikaku, demo / "scenario.toml", tmp_path, "--outage-percent", 0.003)
    assert summary["over_outage"]["before"] >= unheld > over_by_interference() == summary["over_outage"]["after"]
    assert summary["failing_after"] == 0 and len(summary["blocked"]) == summary["over_outage"]["after"]


def test_work_lists_by_operator(rikaku, study):
    rows = [row | {"Operator": ["東/西", "B"][int(row["hop"][1:]) % 2]} for row in read_rows(study / "links.csv")]
    write_links(study / "links.csv", rows)
    summary = replan(rikaku, study / "scenario.toml", study, "--by", "operator", "--by", "system")
    operator_of = {row["id"]: row["Operator"] for row in rows}
    assert list(read(study / "plan.h5", "links/operator")) == list(operator_of.values())
    counts = {entry["value"]: entry["rows"] for entry in summary["work_lists"] if entry["by"] == "operator"}
    assert counts["B"] == sum(operator_of[change["id"]] == "B" for change in summary["changes"])
    rikaku("export", study / "plan.h5", "--table", "changes", "--by", "operator", "-o", study / "work.xlsx")
    book = openpyxl.load_workbook(study / "work.xlsx")
    assert book.sheetnames == ["all", "1 B", "2 東_西", "summary"]
    header, *work = book["1 B"].values
    steps = [row[header.index("step")] for row in work]
    assert len(work) == counts["B"] and steps == sorted(steps)
