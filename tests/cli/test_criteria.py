"""Several criteria in one study, against a plain study for each of them."""

import json

import numpy as np
import pytest
from criteria import CRITERIA, criterion_tables, plain_flags, read, read_rows, write_judged
from flat import link, write_links, write_study
from jobs import SMALL_MAPS
from pytest import approx

CAP_DB = 20
WITHIN_DB = 0.051
SITING = [
    "--set",
    "map.1.probe.frequency_mhz=10755",
    "--set",
    "map.1.cell_arcsec=45",
    "--set",
    "map.1.probe.power_dbm=40",
]


@pytest.fixture(scope="module")
def judged(demo, tmp_path_factory):
    return write_judged(demo, tmp_path_factory.mktemp("criteria") / "study")


@pytest.fixture(scope="module")
def exact(rikaku, demo, judged):
    """Gives a dataset of each criterion's exhaustive plain what-if study, with its allowance added."""
    for name in CRITERIA:
        flags = [*plain_flags(demo, judged, name), *SMALL_MAPS, "--set", "pairs.margin_cap_db=60", "--exhaustive"]
        rikaku("whatif", *flags, "--relax", "8", "-o", judged.with_name(f"{name}.h5"))
    return lambda path: np.array([read(judged.with_name(f"{name}.h5"), path) + CRITERIA[name][1] for name in CRITERIA])


def capped(db):
    return approx(np.minimum(db, CAP_DB), abs=WITHIN_DB, nan_ok=True)


@pytest.mark.parametrize("backend", ["cpu", "emulated"])
def test_each_criterion_has_the_margins_of_its_own_run(rikaku, judged, exact, tmp_path, backend):
    out = tmp_path / "out.h5"
    summary = json.loads(rikaku("run", judged, *SMALL_MAPS, "-o", out, "--backend", backend, "--json").stdout)
    truth = exact("links/margin_db")
    margins = np.array([read(out, f"criteria/{name}/margin_db") for name in CRITERIA])
    floors = np.array([read(out, f"criteria/{name}/margin_floor_db") for name in CRITERIA])
    assert np.minimum(margins, CAP_DB) == capped(truth)
    assert (floors <= truth + 0.002).all() and (truth <= margins + 0.002).all()
    assert (read(out, "links/margin_db") == margins.min(axis=0)).all()
    assert read(out, "links/margin_floor_db") == approx(floors.min(axis=0))
    near = margins.min(axis=0) < CAP_DB
    deciding = read(out, "links/criterion")[near]
    assert list(deciding) == [list(CRITERIA)[k] for k in margins.argmin(axis=0)[near]] and len(set(deciding)) == 2
    assert (read(out, "links/limit_dbm") - read(out, "links/interference_dbm"))[near] == approx(
        margins.min(axis=0)[near], abs=1e-3
    )
    stations = np.array([read(out, f"criteria/{name}/protected/margin_db") for name in CRITERIA])
    assert np.minimum(stations, CAP_DB) == capped(exact("protected/margin_db"))
    own = zip(summary["criteria"], margins, stations, strict=True)
    assert all(entry["failing"] == (links < 0).sum() + (more < 0).sum() for entry, links, more in own)
    zone = exact("maps/zone/margin_db")
    assert read(out, "maps/zone/margin_db") == approx(zone.min(axis=0), abs=0.01, nan_ok=True)
    told = read(out, "maps/zone/criterion") >= 0
    assert told.any() and (read(out, "maps/zone/criterion") == zone.argmin(axis=0))[told].all()


@pytest.mark.parametrize("backend", ["cpu", "emulated"])
def test_a_variant_has_the_least_margin_of_the_criteria(rikaku, judged, exact, tmp_path, backend):
    out = tmp_path / "out.h5"
    flags = [*SMALL_MAPS, "--backend", backend, "-o", out]
    rikaku("whatif", judged, "--relax", "8", "--adoption", "100", "--trials", "10", *flags)
    for group in ("links", "variants/relax_8db", "variants/class3"):
        assert np.minimum(read(out, f"{group}/margin_db"), CAP_DB) == capped(exact(f"{group}/margin_db").min(axis=0))
    path = "variants/relax_8db/maps/zone/margin_db"
    assert read(out, path) == approx(exact(path).min(axis=0), abs=0.01, nan_ok=True)
    newly = dict(zip(read(out, "whatif/name"), read(out, "whatif/newly_failing"), strict=True))["relax_8db"]
    assert newly > 0 and read(out, "variants/relax_8db/adoption/mean") == approx([newly])


def test_the_largest_relaxation_holds_under_every_criterion(rikaku, judged, tmp_path):
    out = tmp_path / "out.h5"
    rikaku("whatif", judged, "--relax", "20", "--limit-percent", "3", *SMALL_MAPS, "-o", out)
    db = read(out, "variants/relax_20db/largest_relaxation/relax_db")[0]
    rikaku("whatif", judged, "--relax", f"{db:.2f}:{db + 0.1001:.4f}:0.1", *SMALL_MAPS, "-o", out)
    at, beyond = read(out, "whatif/newly_failing_percent")[-2:]
    assert at <= 3 < beyond


def test_a_siting_map_has_the_least_margin_of_the_criteria(rikaku, judged, tmp_path):
    rikaku("run", judged, *SMALL_MAPS, *SITING, "-o", tmp_path / "out.h5")
    demo = judged.with_name("plain.toml")
    demo.write_text(judged.read_text().replace(criterion_tables(CRITERIA), ""))
    maps = []
    for name, (percent, allowance, power) in CRITERIA.items():
        demo.with_name("one.toml").write_text(demo.read_text() + criterion_tables({name: (percent, allowance, power)}))
        flags = [*SMALL_MAPS, *SITING, "--exhaustive", "-o", tmp_path / "one.h5"]
        rikaku("run", demo.with_name("one.toml"), *flags)
        maps.append(read(tmp_path / "one.h5", "maps/new-transmitter/margin_db"))
    found = read(tmp_path / "out.h5", "maps/new-transmitter/margin_db")
    assert (found < 0).any() and np.minimum(found, CAP_DB) == capped(np.min(maps, axis=0))


def test_a_new_plan_meets_every_criterion_and_explain_reads_its_result(rikaku, demo, judged, tmp_path):
    out, table = tmp_path / "plan.h5", tmp_path / "links.csv"
    summary = json.loads(rikaku("replan", judged, *SMALL_MAPS, "-o", out, "--links-out", table, "--json").stdout)
    assert summary["failing_before"] > 0 == summary["failing_after"]
    for name, (_, allowance, _) in CRITERIA.items():
        rikaku("run", *plain_flags(demo, table, name), *SMALL_MAPS, "-o", tmp_path / "plain.h5")
        assert read(tmp_path / "plain.h5", "links/margin_db").min() + allowance >= 0
    rikaku("replan", judged, *SMALL_MAPS, "-o", out)
    ids, moved = read(out, "links/id"), set(read(out, "replan/changes/row"))
    pairs = zip(
        *(read(out, f"pairs/{name}") for name in ("victim", "interferer", "margin_db", "criterion")), strict=True
    )
    victim, interferer, margin_db, criterion = next(pair for pair in pairs if pair[0] in moved)
    budget = json.loads(rikaku("explain", out, ids[victim], ids[interferer], "--json").stdout)
    assert (budget["margin_db"], budget["criterion"]) == (approx(margin_db, abs=1e-3), criterion)
    assert min(budget["criteria"].values()) == budget["margin_db"]


def test_check_gives_the_margins_of_a_run(rikaku, judged, exact, tmp_path):
    rows = read_rows(judged.with_name("links.csv"))
    truth = exact("links/margin_db")
    hops = {rows[row]["hop"] for row in [*np.argsort(truth[0])[:3], *np.argsort(truth[1])[:3]]}
    old = write_links(tmp_path / "old.csv", [row for row in rows if row["hop"] not in hops])
    new = write_links(tmp_path / "new.csv", [row for row in rows if row["hop"] in hops])
    verdicts = json.loads(rikaku("check", judged, new, "--set", f"links={old}", "--json", status=1).stdout)["links"]
    for verdict in verdicts:
        expected = truth[:, [row["id"] for row in rows].index(verdict["id"])]
        found = [verdict["received"]["criteria"][name]["margin_db"] for name in CRITERIA]
        assert np.minimum([np.inf if db is None else db for db in found], CAP_DB) == capped(expected)
        assert verdict["received"]["passes"] == (expected.min() >= 0)


def test_nominal_power_lowers_the_wanted_and_the_unwanted_signal(rikaku, tmp_path):
    rows = [link("victim", (10, 0), (0, 0), atpc_range_db=7), link("other", (0, 20), (0, 30), atpc_range_db=3)]
    criteria = {"low": (20, 0, "nominal"), "full": (1, 2, "maximum")}
    rikaku("run", write_study(tmp_path, rows, criterion_tables(criteria)), "-o", tmp_path / "out.h5")
    low, full = (read(tmp_path / "out.h5", f"criteria/{name}/margin_db")[0] for name in criteria)
    assert full - low == approx(2 + 7 - 3, abs=1e-4)
    rikaku("export", tmp_path / "out.h5", "-o", tmp_path / "out.csv")
    exported = read_rows(tmp_path / "out.csv")[0]
    assert (exported["criterion"], float(exported["criterion_margin_db_full"])) == ("low", approx(full))


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (
            2 * criterion_tables({"a": (20, 0, "maximum")}),
            's.toml:15: criterion.name = "a" is already the name of an earlier',
        ),
        (criterion_tables({"a": (80, 0, "maximum")}), "criterion.time_percent = 80 is out of range"),
        (criterion_tables({"a": (20, 0, "usual")}), "criterion.power"),
        ('[[criterion]]\nname = "a"\n', "time_percent"),
        (criterion_tables(dict.fromkeys("abcde", (20, 0, "maximum"))), "one criterion too many"),
    ],
)
def test_a_wrong_criterion_is_refused(rikaku, tmp_path, more, message):
    scenario = write_study(tmp_path, [link("a", (0, 0), (5, 0))], more)
    assert message in rikaku("run", scenario, "-o", tmp_path / "out.h5", status=2).stderr


def test_a_setting_without_effect_is_told(rikaku, judged, tmp_path):
    scenario = write_study(tmp_path, [link("a", (0, 0), (5, 0), atpc_range_db=5)])
    assert "atpc_range_db has no effect" in rikaku("run", scenario, "-o", tmp_path / "out.h5").stderr
    done = rikaku("validate", judged, "--set", "propagation.time_percent=1", status=None)
    assert "time_percent = 1 does not change the margins" in done.stderr
