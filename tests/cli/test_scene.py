"""Whatever changes a network must give what a fresh run of the changed table gives. The tests edit that table apart."""

import math
import random
import tempfile

import numpy as np
import pandas as pd
import pytest
import rikaku as rk
from flat import KM_PER_DEG_NORTH, free_space_db, link
from mixed import CAP_DB, TOLERANCE_DB, assert_same, frame, fresh_margins, margins_of, mixed_study

FLAT = {"terrain": {"path": "flat"}, "propagation": {"model": "free-space", "gas": False}}
pytestmark = pytest.mark.filterwarnings("ignore::rikaku.RikakuWarning")


@pytest.fixture(scope="module")
def island(rikaku, tmp_path_factory):
    """A demo with enough links at 11 GHz."""
    folder = tmp_path_factory.mktemp("island")
    rikaku("demo", "-o", folder, "--links", 2000, "--backend", "cpu")
    return folder


def standing(scene):
    return scene.margins.set_index("id")["margin_db"]


def random_cells(row, draw):
    end = draw.choice([end for end in ("tx", "rx") if row[f"{end}_lat"] is not None])
    choices = [
        {"frequency_mhz": draw.choice([10755, 10915, 11075, 11285, 11445, 11081.5])},
        {"polarization": draw.choice("HV"), "group": draw.choice([None, "g1", "g2", "new"])},
        {f"{end}_gain_dbi": draw.choice([36.5, 40, 44]), f"{end}_antenna": draw.choice(["f699", "mic-11ghz"])},
        {f"{end}_lat": row[f"{end}_lat"] + draw.uniform(-0.02, 0.02), f"{end}_height_m": draw.randrange(10, 90)},
        {f"{end}_azimuth_deg": draw.uniform(0, 360)},
        {"system": "generic", "bandwidth_mhz": draw.choice([14, 56])},
        {"atpc_range_db": draw.choice([None, 12]), "xpic_db": draw.choice([None, 25])},
        {"wanted_dbm": draw.uniform(-80, -50)},
        {"power_dbm": draw.uniform(-10, 35)},
    ]
    return draw.choice(choices)


def random_edit(rows, spare, draw):
    """The arguments of an edit, and the table after it."""
    chosen = draw.sample(rows, draw.choice([1, 1, 2, 4]))
    removed = [row["id"] for row in chosen if draw.random() < 0.2]
    cells = {row["id"]: random_cells(row, draw) for row in chosen if row["id"] not in removed}
    ids = {row["id"] for row in rows}
    added = draw.sample([row for row in spare if row["id"] not in ids], draw.choice([0, 0, 1, 2]))
    after = [row | cells.get(row["id"], {}) for row in rows if row["id"] not in removed] + added
    return {"remove": removed, "set": cells, "add": added}, after


@pytest.mark.parametrize(("seed", "backend"), [(1, "cpu"), (2, "cpu"), (3, "emulated"), (4, "cpu")])
def test_after_random_edits_and_undos_a_scene_equals_a_fresh_run(island, seed, backend):
    scenario, rows, spare = mixed_study(island, seed)
    draw = random.Random(seed)
    scene = rk.Scene(scenario, frame(rows), backend=backend)
    history, evaluated, flips = [], [], 0
    for _ in range(30):
        before = scene.margins
        if history and draw.random() < 0.3:
            outcome = scene.undo()
            rows, earlier = history.pop()
            pd.testing.assert_frame_equal(scene.margins, earlier, check_exact=True)
        else:
            history.append((rows, before))
            edit, rows = random_edit(rows, spare, draw)
            outcome = scene.edit(**edit)
            evaluated.append(outcome.evaluated)
        expected, was = fresh_margins(scenario, rows), before.set_index("id")["margin_db"]
        assert_same(standing(scene), expected)
        assert set(outcome.newly_failing) == set(expected.index[expected < 0]) - set(was.index[was < 0])
        assert set(outcome.newly_passing) == set(expected.index[expected >= 0]) & set(was.index[was < 0])
        assert outcome.failing == (expected < 0).sum()
        flips += len(outcome.newly_failing)
    assert flips > 0 and np.median(evaluated) < len(rows) / 3
    assert_same(margins_of(scene.result()), expected)
    assert_same(margins_of(rk.run(scenario, scene.table)), expected)


def test_hundreds_of_edits_do_not_drift(island):
    """So many that the stations are put in order anew on the way."""
    scenario, rows, _ = mixed_study(island, 6)
    draw = random.Random(6)
    scene = rk.Scene(scenario, frame(rows))
    for _ in range(500):
        row = draw.choice(rows)
        cells = random_cells(row, draw) | {"frequency_mhz": draw.choice([10755, 10915, 11285])}
        scene.set(row["id"], **cells)
        row |= cells
    assert_same(standing(scene), fresh_margins(scenario, rows, exhaustive=True))


def edited_by(rows, ids, power_db=0, gain_db=0, antenna=None, system=None):
    """What a variant does to the table."""
    for row in map(dict, rows):
        if row["id"] in ids:
            if row["tx_lat"] is not None:
                row["power_dbm"] += power_db
                row["wanted_dbm"] = row["wanted_dbm"] and row["wanted_dbm"] + power_db
            for end in (end for end in ("tx", "rx") if row[f"{end}_lat"] is not None):
                row |= {f"{end}_antenna": antenna or row[f"{end}_antenna"]}
                row |= {f"{end}_gain_dbi": row[f"{end}_gain_dbi"] + gain_db, "system": system or row["system"]}
        yield row


@pytest.mark.parametrize(("seed", "backend"), [(1, "cpu"), (2, "emulated"), (4, "cpu")])
def test_variants_and_changes_of_equipment_equal_fresh_runs(island, tmp_path, seed, backend):
    scenario, rows, spare = mixed_study(island, seed)
    ids = [row["id"] for row in random.Random(seed).sample(rows, 60)]
    select = {"select": {"columns": {"id": ids}}}
    frame(spare[:8]).to_csv(tmp_path / "more.csv", index=False)
    system = "mic-11ghz-36.5-4psk"
    cases = {
        "fused": ({"power_change_db": -7, "antenna": "f699"} | select, edited_by(rows, ids, -7, 0, "f699")),
        "system": ({"system": system} | select, edited_by(rows, ids, system=system)),
        "apart": ({"power_change_db": 6, "gain_change_db": -2} | select, edited_by(rows, ids, 6, -2)),
        "more": ({"add_links": tmp_path / "more.csv"}, rows + spare[:8]),
    }
    variants = [{"name": name} | keys for name, (keys, _) in cases.items()]
    result = rk.whatif(scenario | {"variant": variants}, frame(rows), backend=backend)
    scene = rk.Scene(scenario, frame(rows), backend=backend)
    own = [row["id"] for row in rows]
    for name, (keys, table) in cases.items():
        expected = fresh_margins(scenario, table)
        assert_same(pd.Series(result.margins.margin_db.sel(variant=name).values, own), expected[own])
        scene.change(**keys)
        assert_same(standing(scene), expected)
        scene.undo()


def test_full_adoption_counts_what_an_antenna_does_to_an_aimed_link(island):
    scenario, rows, _ = mixed_study(island, 1)
    variant = {"name": "other", "antenna": "f699"}
    [found] = rk.whatif(scenario | {"variant": [variant]}, frame(rows), adoption_percents=[100]).summary["variants"]
    assert found["adoption"][0]["mean"] == found["newly_failing"] > 0


@pytest.mark.parametrize(("seed", "backend"), [(1, "cpu"), (2, "cpu"), (3, "emulated")])
def test_check_equals_fresh_runs_with_the_actual_and_the_standard_antennas(island, seed, backend):
    scenario, rows, spare = mixed_study(island, seed)
    rows = [row | {"rx_antenna": row["rx_antenna"] and "f699"} for row in rows]
    louder = [row | {"power_dbm": 33} for row in rows[:6]]
    new, kept = louder + spare[:10], rows[6:]
    checked = rk.check(scenario, frame(new), frame(rows), replace=True, backend=backend)
    actual = fresh_margins(scenario, kept + new)
    judged = fresh_margins(scenario, [row | {"rx_antenna": row["rx_antenna"] and "mic-11ghz"} for row in kept] + new)
    received = checked.links.set_index("id")["received_margin_db"].astype(float)
    # JSON has no infinity, which is the margin of a receiver without any interferer.
    assert_same(received.dropna(), actual[received.dropna().index])
    assert not (actual[received.index[received.isna()]] < CAP_DB).any() and len(checked.caused) > 1
    for column, expected in {"actual_margin_db": actual, "judged_margin_db": judged}.items():
        assert_same(checked.caused.set_index("id")[column], expected[checked.caused["id"]])
    assert set(checked.findings.query("kind == 'rows_replaced'").iloc[0]["rows"]) == {row["id"] for row in louder}


@pytest.mark.parametrize("seed", [1, 2])
def test_the_channels_that_the_finder_ranks_have_the_margins_of_fresh_runs(island, seed):
    scenario, rows, spare = mixed_study(island, seed)
    row = next(row for row in spare if row["rx_lat"] and row["tx_lat"]) | {"hop": "new", "group": None}
    channels = rk.check(scenario, frame([row | {"frequency_mhz": None}]), frame(rows)).channels
    assert channels["received_margin_db"].min() < CAP_DB
    for _, offer in channels.nsmallest(4, "received_margin_db").iterrows():
        fresh = fresh_margins(scenario, [*rows, row | dict(offer[["frequency_mhz", "polarization"]])])
        assert offer["received_margin_db"] == pytest.approx(min(fresh[row["id"]], CAP_DB), abs=TOLERANCE_DB)


@pytest.mark.parametrize("seed", [1, 2])
def test_each_step_of_a_plan_keeps_the_receivers_that_pass_before_and_after(island, seed):
    scenario, rows, _ = mixed_study(island, seed)
    plan = rk.replan(scenario, frame(rows), iterations=3000)
    before, after = fresh_margins(scenario, rows), margins_of(plan)
    assert plan.changes["step"].max() > 2
    for _, changes in plan.changes.groupby("step"):
        for _, change in changes.iterrows():
            rows[change["row"]] |= {"frequency_mhz": change["frequency_after_mhz"]}
            rows[change["row"]] |= {"polarization": change["polarization_after"]}
        now = fresh_margins(scenario, rows)
        assert (now[(before >= 0) & (after >= 0)] >= 0).all()
    assert_same(after, now)


def pair():
    """The receiver of "a" is 1 km from its own transmitter, and 190 km from that of "b"."""
    return frame([link("a", (0, 1), (0, 0)), link("b", (190, 0), (191, 0))])


def test_an_edit_moves_a_margin_as_free_space_says_and_writes_no_file(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "none"))
    monkeypatch.chdir(tmp_path)
    scene = rk.Scene(FLAT, pair().assign(owner=["x", "y"]))
    before = scene.links
    [irf_db] = rk.irf(before.system[0], before.system[1], [0])
    assert before.interference_dbm[0] == pytest.approx(-free_space_db(11075, 190) - irf_db, abs=0.05)
    outcome = scene.set("b", power_w=0.01, owner="z")
    assert outcome.newly_failing == ["a"] and list(outcome.changes.id[:1]) == ["a"]
    assert scene.links.margin_db[0] == pytest.approx(before.margin_db[0] - 10, abs=1e-3)
    assert (list(scene.links.power_dbm), list(scene.table.owner)) == ([0, 10], ["x", "z"])
    assert scene.remove("b").newly_passing == ["a"] and math.isinf(scene.links.margin_db[0])
    assert list(tmp_path.iterdir()) == []


def test_a_table_of_eirp_keeps_its_eirp_when_the_gain_changes():
    scene = rk.Scene(FLAT, pair().rename(columns={"power_dbm": "eirp_dbm"}))
    before = scene.links.interference_dbm[0]
    scene.set("b", tx_gain_dbi=6)
    assert scene.links.interference_dbm[0] == pytest.approx(before) and scene.table.eirp_dbm[1] == 0


def test_a_station_beyond_the_terrain_in_memory_has_more_of_it_read(island):
    scenario, rows, spare = mixed_study(island, 1)
    scenario |= {"protected": None}
    both = sorted((row for row in rows + spare if row["tx_lat"] and row["rx_lat"]), key=lambda row: row["tx_lat"])
    south, north = both[:8], both[-8:]
    assert (north[0]["tx_lat"] - south[-1]["tx_lat"]) * KM_PER_DEG_NORTH > 30
    scene = rk.Scene(scenario, frame(south))
    scene.add(frame(north))
    found, expected = scene.margins.set_index("id"), rk.run(scenario, frame(south + north)).links.set_index("id")
    np.testing.assert_allclose(found.interference_dbm, expected.interference_dbm, atol=TOLERANCE_DB)
    scene.undo()
    assert_same(standing(scene), fresh_margins(scenario, south))


def test_a_scenes_result_has_the_maps_the_pairs_and_the_findings_of_a_run(demo, tmp_path):
    scene = rk.Scene(demo / "scenario.toml")
    scene.remove(["D0001a", "D0007b"])
    scene.set("D0002a", power_dbm=40, rx_feeder_db=45)
    ours, fresh = scene.result(tmp_path / "scene.h5"), rk.run(demo / "scenario.toml", scene.table)
    for name, theirs in fresh.maps.items():
        found, expected = ours.maps[name].margin_db.clip(max=0), theirs.margin_db.clip(max=0)
        # A cell that lies exactly between land and sea may fall to either side.
        assert (~np.isclose(found, expected, atol=0.05, equal_nan=True)).sum() <= 2, name
    columns = ["victim_id", "interferer_id"]
    assert ours.pairs[columns].equals(fresh.pairs[columns])
    assert sorted(ours.findings.kind) == sorted(fresh.findings.kind) and "implausible_feeder" in set(ours.findings.kind)
    scene.undo()
    assert "implausible_feeder" not in set(scene.result().findings.kind)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ({"set": {"c": {"power_dbm": 1}}}, 'names "c", which is no link'),
        ({"remove": ["b", "bb"]}, 'names "bb"'),
        ({"set": {"b": {"power_dbm": 900}}}, 'the edit of "b": power_dbm "900" is out of range'),
        ({"set": {"b": {"power_dbm": math.nan}}}, "power_dbm is empty"),
        ({"set": {"b": {"power_dbn": 1}}}, 'did you mean "power_dbm"'),
        ({"set": {"b": {"power_dbm": 1, "eirp_dbm": 2}}}, "gives already"),
        ({"set": {"b": {"xpic_db": "much"}}}, 'xpic_db "much" is not a number'),
        ({"set": {"b": {"wanted_dbm": 48}}}, "may lack its minus sign"),
        ({"set": {"b": {"bandwidth_mhz": 7}}}, "has a fixed width"),
        ({"set": {"b": {"tx_antenna": "dish"}}}, "neither a known antenna"),
        ({"set": {"b": {"tx_antenna": "broken.msi"}}}, "broken.msi"),
        ({"set": {"b": {"tx_height_asl_m": -5}}}, "above sea level"),
        ({"set": {"b": {"id": "a"}}}, "is in the scenario already"),
        ({"add": [link("b", (5, 5), (6, 6))]}, "is in the scenario already"),
        ({"add": [link("c", (5, 5), (5, 5))]}, "zero length"),
        ({"add": [{"id": "c"}]}, "is missing"),
        ({"change": {"power_change_db": 100, "change": [{"power_change_db": 100}]}}, "a power of 20"),
        ({"change": {"relax_db": 3, "select": {"band_mhz": [1000, 2000]}}}, "selects nothing"),
    ],
)
def test_a_wrong_edit_is_refused_whole(edit, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "broken.msi").write_text("NAME broken\nGAIN 3 dBi\nHORIZONTAL 360\n0 x\n")
    scene = rk.Scene(FLAT, pair())
    before = scene.links
    for _ in range(2):
        with pytest.raises(rk.InputError, match=words):
            scene.edit(**edit | {"set": {"a": {"power_dbm": 3, "tx_gain_dbi": 1.5}} | edit.get("set", {})})
        pd.testing.assert_frame_equal(scene.links, before)
    with pytest.raises(rk.InputError, match="no edit to undo"):
        scene.undo()
    scene.set("a", tx_gain_dbi=1.5)
    assert scene.links.margin_db[0] == pytest.approx(before.margin_db[0] + 1.5)
