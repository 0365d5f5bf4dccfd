"""What a study assumes, doubts or leaves out is said, as data. So are the faults where two features meet."""

import json
import math
import re
import tomllib
from pathlib import Path

import h5py
import numpy as np
import pytest
import rikaku as rk
from flat import KM_PER_DEG_EAST, free_space_db, link, run_study, write_links, write_study
from ground import write_raster

ROOT = Path(__file__).parents[2]
PLAN = "[[channel_plan]]\nfirst_mhz = 10755\nspacing_mhz = 80\ncount = 3\nduplex_mhz = 530\n"
DEVICES = "[[deployment]]\nname = 'd'\nbandwidth_mhz = 40\nfrequency_mhz = 11075\n"
SYSTEM = link("", (0, 0), (0, 0))["system"]
DISH = {"antenna": "mic-11ghz", "gain": 40}


@pytest.fixture
def told(rikaku, tmp_path):
    """A study's findings by kind. They must be the same in its JSON and in its result."""

    def run(command, scenario, *flags):
        output = [] if command in ("check", "validate") else ["-o", tmp_path / "out.h5"]
        done = rikaku(command, scenario, *flags, *output, "--json", status=None)
        findings = json.loads(done.stdout)["findings"]
        if output:
            with h5py.File(output[1]) as result:
                assert list(result["findings/text"].asstr()) == [one["text"] for one in findings]
                assert [json.loads(ids) for ids in result["findings/rows"]] == [one["rows"] for one in findings]
                assert all(re.search("[ぁ-ん]", text) for text in result["findings/text_ja"].asstr())
        assert all(one["text"] in done.stderr for one in findings if one["severity"] == "warning")
        return {one["kind"]: one for one in findings}

    return run


def test_each_finding_is_worded_once_in_both_languages_with_the_same_figures():
    words = tomllib.loads((ROOT / "findings" / "words.toml").read_text())
    folders = ("findings", "gis", "host", "results", "scenarios", "terrain")
    source = "".join(file.read_text() for folder in folders for file in (ROOT / folder).rglob("*.[ch]pp"))
    assert [key for key in words if f'"{key}"' not in source] == []
    assert set(re.findall(r'\b(?:finding|words|within)\(\s*"([^"]+)"', source)) - set(words) == set()
    for key, entry in words.items():
        english, japanese = (set(re.findall(r"\{(\d+)", entry[language])) for language in ("en", "ja"))
        assert english == japanese or key == "gain.no_mask", key  # Its last part is an English error.


@pytest.mark.parametrize(
    ("kind", "cells", "more"),
    [
        ("implausible_aim", {"rx_azimuth_deg": 90}, ""),
        ("implausible_aim", {"tx_azimuth_deg": 355}, ""),
        ("implausible_level", {"wanted_dbm": -5}, ""),
        ("implausible_feeder", {"rx_feeder_db": 60}, ""),
        ("idle_setting", {}, "time_percent = 1\n"),
        ("implausible_criterion", {}, "[[criterion]]\nname = 'short'\ntime_percent = 0.01\nallowance_db = 20\n"),
        ("implausible_criterion", {}, "[sharing]\ncriteria = [{ i_n_db = -10, percent = 50 }]\n"),
        ("implausible_clutter", {}, DEVICES + "density = 1\npower_dbm = 0\nheight_m = 300\nclutter_loss = 'p2108'\n"),
    ],
)
def test_a_legal_but_implausible_value_gets_a_warning(told, tmp_path, kind, cells, more):
    row = link("a", (0, 0), (10, 0), **DISH)
    assert told("run", write_study(tmp_path, [row | {"rx_azimuth_deg": 271}])) == {}
    finding = told("run", write_study(tmp_path, [row | cells], more))[kind]
    assert finding["severity"] == "warning" and finding["rows"] == (["a"] if cells else [])


def test_a_longitude_with_the_wrong_sign_gets_a_warning(told, tmp_path):
    rows = [link(name, (east, 0), (east, 9)) for name, east in {"a": 9000, "b": 9030, "c": -9010}.items()]
    assert told("run", write_study(tmp_path, rows))["implausible_position"]["rows"] == ["c"]


def test_a_level_above_the_power_is_refused(rikaku, tmp_path):
    scenario = write_study(tmp_path, [link("a", (0, 0), (10, 0), wanted_dbm=48)])
    assert 'links.csv:2: wanted_dbm "48" is more than the 0 dBm' in rikaku("validate", scenario, status=2).stderr


def test_a_run_says_that_nothing_transmits_and_that_deployments_need_sharing(told, tmp_path):
    row = link("a", (0, 0), (10, 0), wanted_dbm=-50, rx_azimuth_deg=270)
    row = {name: "" if name.startswith("tx_") else cell for name, cell in row.items()}
    found = told("run", write_study(tmp_path, [row], DEVICES + "density = 1\npower_dbm = 0\nheight_m = 3\n"))
    assert found["nothing_transmits"]["severity"] == found["deployments_left_out"]["severity"] == "warning"


@pytest.mark.parametrize("command", ["run", "whatif", "replan"])
@pytest.mark.parametrize(("kind", "group", "more"), [("group", "g", ""), ("scope", "", "max_distance_km = 8\n")])
def test_every_study_names_a_left_out_interferer_that_would_fail_a_receiver(told, tmp_path, command, kind, group, more):
    def found(power_dbm):
        rows = [link("a", (0, 1), (0, 0), 10915), link("b", (10, 0), (0, 1), 10915, power_dbm=power_dbm)]
        scenario = write_study(tmp_path, [row | {"group": group} for row in rows], "[pairs]\n" + more + PLAN)
        return told(command, scenario, *(["--relax", "1:1:1"] if command == "whatif" else []))

    assert "a" in found(0)[f"left_out_by_{kind}"]["rows"]
    assert "a" not in found(-40).get(f"left_out_by_{kind}", {"rows": []})["rows"]


def test_what_a_group_leaves_out_along_one_path_is_only_noted(told, tmp_path):
    rows = [link(name, (0, 0), (10, 0), group="g") for name in ("main", "standby")]
    diversity = {name: "" if name.startswith("tx_") else cell for name, cell in rows[0].items()}
    rows.append(diversity | {"id": "diversity", "wanted_dbm": -130, "rx_azimuth_deg": 270})
    finding = told("run", write_study(tmp_path, rows))["left_out_by_group"]
    assert (finding["severity"], finding["rows"]) == ("note", ["main", "standby", "diversity"])


def test_many_weak_interferers_beyond_the_scope_are_named_if_their_sum_decides(rikaku, told, tmp_path):
    victim = link("a", (0, 1), (0, 0))
    limit_dbm = run_study(rikaku, write_study(tmp_path, [victim]))["links"]["limit_dbm"][0]
    power_dbm = round(limit_dbm + free_space_db(11075, 50) - 15, 1)
    places = [(50 * math.cos(k / 7), 50 * math.sin(k / 7)) for k in range(40)]
    weak = [link(f"w{k}", (x, y), (1.1 * x, 1.1 * y), power_dbm=power_dbm) for k, (x, y) in enumerate(places)]
    for count in (40, 20):  # 16 and 13 dB more than one.
        found = told("run", write_study(tmp_path, [victim, *weak[:count]], "[pairs]\nmax_distance_km = 40\n"))
        assert ("a" in found.get("left_out_by_scope", {"rows": []})["rows"]) == (count == 40)


def test_a_variant_and_a_map_name_what_the_scope_hides_from_them(told, tmp_path):
    rows = [link("a", (0, 1), (0, 0)), link("b", (10, 0), (10, 0.2), power_dbm=-40)]
    more = "[pairs]\nmax_distance_km = 8\n"
    variant = "[[variant]]\nname = 'loud'\npower_dbm = 10\nselect = { columns = { id = ['b'] } }\n"
    assert 'variant "loud"' in told("whatif", write_study(tmp_path, rows, more + variant))["left_out_by_scope"]["text"]
    probe = "{ system = 'mic-11ghz-36.5-64qam', frequency_mhz = 11075, power_dbm = 20, height_m = 30 }"
    more += f"[[map]]\nname = 'm'\nkind = 'siting'\nbounds = [0.1, 0, 0.2, 0.1]\ncell_arcsec = 60\nprobe = {probe}\n"
    finding = told("run", write_study(tmp_path, rows[:1], more))["left_out_by_scope"]
    assert "in the map m" in finding["text"] and finding["rows"] == ["a"]


def test_check_names_each_existing_row_that_a_group_leaves_out(rikaku, tmp_path):
    old = [link("a", (0, 0), (9, 0), group="1"), link("b", (0, 0), (0, 9), group="1")]
    scenario = write_study(tmp_path, [*old, link("other-band", (0, 0), (5, 5), 10735, group="1")])
    write_links(tmp_path / "new.csv", [link("n", (0, 0), (-9, 0), group="1")])
    findings = json.loads(rikaku("check", scenario, tmp_path / "new.csv", "--json").stdout)["findings"]
    assert ["n", "a", "b"] in [one["rows"] for one in findings if one["kind"] == "left_out_by_group"]
    assert "with the existing a, b" in rikaku("check", scenario, tmp_path / "new.csv").stdout


def test_sharing_says_where_the_terrain_or_the_scope_ends_before_the_devices_do(told, tmp_path):
    def found(heights, power_dbm, more=""):
        write_raster(tmp_path / "land.tif", -0.2, 0.2, 0.01, 40, lambda lat, lon: heights)
        text = DEVICES + f"density = 1\npower_dbm = {power_dbm}\nheight_m = 30\n" + more
        scenario = write_study(tmp_path, [link("a", (0, 1), (0, 0))], text)
        return told("sharing", scenario, "--set", "terrain.path=land.tif")

    land = np.full((40, 40), 10.0)
    assert found(land, -50)["left_out_by_terrain"]["rows"] == ["a"]
    assert "left_out_by_terrain" not in found(np.pad(land[4:-4, 4:-4], 4), -50)
    assert "left_out_by_terrain" not in found(land, -50, "bounds = [-0.1, -0.1, 0.1, 0.1]\n")
    near = "[pairs]\nmax_distance_km = 3\n"
    assert "left_out_by_scope" not in found(land, -50, near)
    with h5py.File(tmp_path / "out.h5") as result:
        just_passing_dbm = -50 + result["sharing/links/margin_db"][0] - 0.5
    assert found(land, round(float(just_passing_dbm), 2), near)["left_out_by_scope"]["rows"] == ["a"]


def test_a_hop_waits_for_the_channel_that_another_of_its_group_holds(rikaku, tmp_path):
    """X must leave the first channel. A locked hop far away bars the third to X, which is weak, but not to Y."""
    rows = [
        link("X", (0, 0), (9, 0), 10755, **DISH, power_dbm=-5, group="g", locked=0),
        link("Y", (0, 0), (9, 0), 10835, **DISH, power_dbm=20, group="g", locked=0),
        link("L", (2, 1.1), (11, 1.1), 10915, **DISH, power_dbm=25, locked=1),
    ]
    plan = rk.replan(write_study(tmp_path, rows, PLAN), vacate_mhz=[(10700, 10790)], keep_polarization=True)
    assert list(plan.changes["frequency_after_mhz"]) == [10835, 10915] and list(plan.changes["step"]) == [2, 1]


def test_the_finder_gives_a_hop_of_one_site_both_halves_of_a_channel(rikaku, tmp_path):
    scenario = write_study(tmp_path, [link("far", (90, 0), (99, 0), 10755, **DISH)], PLAN)
    row = link("", (0, 0), (0, 0), "", **DISH, hop="N", power_dbm=10, wanted_dbm=-45)
    ends = [
        {name: "" if name.startswith(lacks) else cell for name, cell in row.items()}
        | {"id": has, f"{has}_azimuth_deg": 0}
        for has, lacks in (("tx", "rx_"), ("rx", "tx_"))
    ]
    links = json.loads(rikaku("check", scenario, write_links(tmp_path / "new.csv", ends), "--json").stdout)["links"]
    assert abs(links[0]["frequency_mhz"] - links[1]["frequency_mhz"]) == 530


def test_a_new_row_replaces_the_one_with_its_id_only_if_that_is_asked_for(rikaku, tmp_path):
    scenario = write_study(tmp_path, [link("a", (0, 0), (1, 0)), link("b", (150, 0), (151, 0))])
    new = write_links(tmp_path / "new.csv", [link("a", (0, 0), (1, 0), power_dbm=1)])
    assert "--replace" in rikaku("check", scenario, new, status=2).stderr
    [verdict] = json.loads(rikaku("check", scenario, new, "--replace", "--json", status=None).stdout)["links"]
    loss_db = free_space_db(11075, 149) + rk.irf(SYSTEM, SYSTEM, [0])[0]
    assert verdict["received"]["interference_dbm"] == pytest.approx(-loss_db, abs=0.05)


def test_a_row_that_loses_its_receiver_is_a_removed_receiver(rikaku, tmp_path):
    rows = [link("a", (0, 5), (0, 0)), link("b", (6, 0), (6, 1))]
    results = []
    for name, first in {"1": rows[0], "2": {k: "" if k[:3] == "rx_" else v for k, v in rows[0].items()}}.items():
        results.append(tmp_path / f"{name}.h5")
        rikaku("run", write_study(tmp_path, [first | {"tx_azimuth_deg": 180}, rows[1]]), "-o", results[-1])
    lost, gained = rk.compare(*results), rk.compare(*results[::-1])
    assert lost.removed == gained.added == ["a"]
    assert len(lost.newly_passing) == len(gained.newly_failing) == 0


@pytest.mark.parametrize("relax_db", [5, -4])
def test_a_relaxation_moves_a_cross_polar_pair_or_says_that_it_does_not(tmp_path, relax_db):
    """Both dishes are some degrees off the path, where the gain is within 30 dB of the peak."""
    rows = [link("a", (-9, 0.6), (0, 0), **DISH), link("b", (-20, 0), (-11, 0.6), **DISH, polarization="H")]
    variant = f"[[variant]]\nname = 'own'\nrelax_db = {relax_db}\nrelax_cross_polar = true\n"
    scenario = write_study(tmp_path, rows, variant)
    for cross_polar in (False, True):
        result = rk.whatif(scenario, relax_db=[relax_db], cross_polar=cross_polar)
        change_db = result.margins.interference_dbm.values[:, 0] - result.links.interference_dbm[0]
        assert change_db == pytest.approx([2 * relax_db, relax_db * (1 + cross_polar)], abs=1e-3)
        assert ("cross_polar_kept" in set(result.findings.kind)) != cross_polar


def test_the_largest_relaxation_counts_the_cross_polar_gain_if_that_is_asked_for(rikaku, tmp_path):
    rows = [link("a", (-9, 0.6), (0, 0), **DISH), link("b", (-20, 0), (-11, 0.6), **DISH, polarization="H")]
    margin_db = run_study(rikaku, write_study(tmp_path, rows))["links"]["margin_db"][0]
    rows[1]["power_dbm"] = round(float(margin_db) - 6, 3)
    flags = ["whatif", write_study(tmp_path, rows), "-o", tmp_path / "w.h5", "--relax", "5:5:5", "--limit-percent", 0]
    assert "at least 30 dB under its peak" in rikaku(*flags).stdout
    for more, expected_db in {(): 5, ("--relax-cross-polar",): 3}.items():
        [variant] = json.loads(rikaku(*flags, *more, "--json").stdout)["variants"]
        assert variant["largest_relaxation"][0]["relax_db"] == pytest.approx(expected_db, abs=0.02)


def test_a_higher_floor_never_lowers_what_a_transmitter_gives_in_its_channel(tmp_path):
    systems = "".join(
        f"[[system]]\nname = '{name}'\nlike = 'generic'\nspectrum = [[0.5, 0], [0.5, {floor_db}]]\n"
        for name, floor_db in {"clean": -90, "dirty": -13}.items()
    )
    scenario = write_study(tmp_path, [link("a", (0, 0), (1, 0))], systems)
    for victim_mhz in (10, 1000, 15000):
        clean, dirty = (
            rk.irf(
                "generic", name, [0], wanted_bandwidth_mhz=victim_mhz, unwanted_bandwidth_mhz=100, scenario=scenario
            )[0]
            for name in ("clean", "dirty")
        )
        assert dirty <= clean + 0.05 and clean == pytest.approx(max(0, 10 * math.log10(100 / victim_mhz)), abs=0.6)


@pytest.mark.parametrize("parts", [(0, -30, -36), ("-0", 30, 36), (0, "\N{MINUS SIGN}30", 36), (0.0, -30.0, 36.0)])
def test_the_sign_of_a_longitude_may_stand_on_its_minutes(rikaku, tmp_path, parts):
    row = link("a", (0, 0), (-50, 0)) | dict(zip(("tx_lon", "tx_lon_min", "tx_lon_sec"), parts, strict=True))
    assert run_study(rikaku, write_study(tmp_path, [row]))["links"]["tx_lon"][0] == pytest.approx(-0.51)
    wrong = write_study(tmp_path, [row | {"tx_lon": 1, "tx_lon_min": -30}])
    assert "put the sign on the degrees" in rikaku("validate", wrong, status=2).stderr


def test_jgd2024_has_the_coordinates_of_jgd2011(rikaku, tmp_path):
    scenario = write_study(tmp_path, [link("a", (139 * KM_PER_DEG_EAST, 3900), (139 * KM_PER_DEG_EAST, 3909))])
    assert run_study(rikaku, scenario, "--set", "crs=jgd2024")["links"]["tx_lon"][0] == pytest.approx(139, abs=1e-7)


@pytest.mark.parametrize(("line", "dbi"), [("(dBi) 12.0", 12), ("dBd 9.85", 12), ("[dBi] -1", -1), ("12 (dBi)", 12)])
def test_the_unit_of_a_planet_files_gain_may_come_first(tmp_path, line, dbi):
    cut = "".join(f"{deg} {min(deg, 360 - deg) / 10}\n" for deg in range(360))
    (tmp_path / "a.msi").write_text(f"NAME a\nGAIN {line}\nHORIZONTAL 360\n{cut}VERTICAL 360\n{cut}")
    assert rk.antenna_gain(str(tmp_path / "a.msi"), [0])[0] == pytest.approx(dbi)


def place_of(path, dataset):
    """Where the middle of a dataset's bytes lies in the file."""
    with h5py.File(path) as result:
        if result[dataset].dtype == object:
            return path.read_bytes().index(result[dataset][300])
        chunk = result[dataset].id.get_chunk_info(0)
        return chunk.byte_offset + chunk.size // 2


@pytest.mark.parametrize("part", ["links/margin_db", "worst_paths/top_m", "maps/zone/margin_db", "links/id", "summary"])
def test_a_damaged_result_is_refused(rikaku, demo, tmp_path, part):
    sound, damaged = demo / "result.h5", tmp_path / "damaged.h5"
    content = bytearray(sound.read_bytes())
    at = content.index(b'"failing":') if part == "summary" else place_of(sound, part)
    content[at : at + 4] = bytes(4) if part.endswith("db") else b"1234"
    damaged.write_bytes(content)
    for command in (["compare", sound], ["export", "-o", tmp_path / "a.csv"], ["report", "-o", tmp_path / "a.html"]):
        assert "the file is damaged" in rikaku(*command, damaged, status=2).stderr
    with pytest.raises(rk.InputError, match="the file is damaged"):
        rk.Result(damaged)
