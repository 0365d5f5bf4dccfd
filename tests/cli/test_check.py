import csv
import json
import math
import random
from pathlib import Path

import pytest
from flat import link, run_study, write_links, write_study
from pytest import approx

EXAMPLES = Path(__file__).parents[2] / "scenarios" / "examples"
# The IRF is 0 dB on one channel and nothing leaks to the next, so that C/I is a ratio of powers and distances.
PLAIN = """
[[system]]
name = "plain"
channel_mhz = 10
spectrum = [[5, 0], [5, -200]]
filter = [[5, 0], [5, -200]]
criterion = "c/i"
single_limit = 35
aggregate_limit = 30
"""


def check(rikaku, scenario, new_links, *flags, passes):
    return json.loads(rikaku("check", scenario, new_links, "--json", *flags, status=0 if passes else 1).stdout)


def plain(name, tx, rx, power_dbm, **more):
    return link(name, tx, rx, 11000, "plain", power_dbm=power_dbm, **more)


@pytest.mark.parametrize(
    ("new_dbm", "old_dbm", "rule", "passes"),
    [
        (-36, -20, "", True),  # The sum is missed already, but the single-entry limit is met.
        (-31, -60, "", True),  # The single-entry limit is missed, but the sum is met.
        (-31, -35, "", False),
        (-36, -20, "one_wave_when_existing = false", False),
        (-36, -35, "one_wave_when_existing = false", True),
    ],
)
def test_an_existing_receiver_needs_one_wave_or_all_waves(rikaku, tmp_path, new_dbm, old_dbm, rule, passes):
    old = [plain("victim", (10, 0), (0, 0), 0), plain("old", (0, 10), (0, 10.002), old_dbm)]
    scenario = write_study(tmp_path, old, f"{PLAIN}conditions = {{ {rule} }}\n")
    new = write_links(tmp_path / "new.csv", [plain("new", (-10, 0), (-10.002, 0), new_dbm)])
    [verdict] = check(rikaku, scenario, new, passes=passes)["links"]
    [caused] = [entry for entry in verdict["caused"] if entry["id"] == "victim"]
    assert verdict["received"]["passes"]
    assert caused["one_wave_margin_db"] == approx(-new_dbm - 35, abs=0.001)
    assert caused["judged"]["margin_db"] == approx(
        -10 * math.log10(10 ** (new_dbm / 10) + 10 ** (old_dbm / 10)) - 30, abs=0.01
    )
    assert ("at victim" in verdict["reason"]) == (not passes)


@pytest.mark.parametrize(
    ("interferers", "rule", "passes"),
    [
        (3, "", True),
        (4, "", False),
        (4, "conditions = { one_wave_when_new = true }", True),
        (1, "rain_differential_db = 10\nrain_limit = 30", False),
    ],
)
def test_a_new_receiver_needs_all_waves(rikaku, tmp_path, interferers, rule, passes):
    places = [(0, 10), (0, -10), (-10, 0), (-6, 8)][:interferers]
    old = [plain(f"old{i}", place, (place[0], place[1] + 0.002), -35.5) for i, place in enumerate(places)]
    scenario = write_study(tmp_path, old, PLAIN + rule)
    [verdict] = check(
        rikaku, scenario, write_links(tmp_path / "new.csv", [plain("new", (10, 0), (0, 0), 0)]), passes=passes
    )["links"]
    assert verdict["received"]["margin_db"] == approx(5.5 - 10 * math.log10(interferers), abs=0.001)
    assert len(verdict["received"]["interferers"]) == interferers
    assert ("in rain by 4.50 dB" in verdict["reason"]) == ("rain" in rule)


def test_an_existing_receiver_is_taken_to_have_the_standard_antenna(rikaku, tmp_path):
    # From behind, class 4 has -30 dBi and the mask -10 dBi.
    scenario = write_study(tmp_path, [link("victim", (10, 0), (0, 0), antenna="etsi-class4-3-14ghz", gain=40)])
    new = write_links(tmp_path / "new.csv", [link("new", (-10, 0), (-10.002, 0), power_dbm=50)])
    [caused] = check(rikaku, scenario, new, passes=False)["links"][0]["caused"]
    assert caused["standard_antenna"]
    assert (caused["judged"]["margin_db"], caused["actual"]["margin_db"]) == approx((-3.7, 16.3), abs=0.1)
    check(rikaku, scenario, new, "--actual-antennas", passes=True)


def test_a_lower_reference_modulation_is_warned_of(rikaku, tmp_path):
    scenario = write_study(tmp_path, [link("old", (0, 10), (0, 10.002), power_dbm=-37)])
    new = write_links(tmp_path / "new.csv", [link("new", (10, 0), (0, 0), system="mic-11ghz-36.5-4psk")])
    findings = check(rikaku, scenario, new, "--actual-antennas", "--set", "pairs.margin_cap_db=10", passes=False)[
        "links"
    ][0]["findings"]
    assert any("mic-11ghz-36.5-64qam, it misses that aggregate limit by 6.6" in entry["message"] for entry in findings)


def split_demo(study, seed, hops):
    """Takes some hops out of the demo's table, and gives the old rows and the new."""
    with (study / "links.csv").open() as table:
        rows = list(csv.DictReader(table))
    chosen = random.Random(seed).sample(sorted({row["hop"] for row in rows}), hops)
    old, new = ([row for row in rows if (row["hop"] in chosen) == is_new] for is_new in (False, True))
    write_links(study / "links.csv", old)
    return old, new


@pytest.mark.parametrize(("seed", "backend"), [(1, "cpu"), (2, "emulated")])
def test_the_margins_are_those_of_a_full_run(rikaku, study, seed, backend):
    old, new = split_demo(study, seed, 60)
    flags = ("--backend", backend, "--set", "map=[]")
    report = check(rikaku, study / "scenario.toml", write_links(study / "new.csv", new), *flags, passes=False)
    write_links(study / "links.csv", old + new)
    full = run_study(rikaku, study / "scenario.toml", *flags)
    ids = [name.decode() for group in ("links", "protected") for name in full[group]["id"]]
    margins = dict(zip(ids, [*full["links"]["margin_db"], *full["protected"]["margin_db"]], strict=True))
    pairs = {
        (ids[v], ids[u]): db
        for v, u, db in zip(*(full["pairs"][k] for k in ("victim", "interferer", "margin_db")), strict=True)
    }
    new_ids = [row["id"] for row in new]
    assert [entry["id"] for entry in report["links"]] == new_ids

    found = {}
    for entry in report["links"]:
        assert (entry["received"]["margin_db"] or math.inf) == margins[entry["id"]]
        found |= {(entry["id"], wave["id"]): wave["one_wave_margin_db"] for wave in entry["received"]["interferers"]}
        found |= {(wave["id"], entry["id"]): wave["one_wave_margin_db"] for wave in entry["caused"]}
        assert all(wave["actual"]["margin_db"] == margins[wave["id"]] for wave in entry["caused"])
        harms = any(u == entry["id"] and v not in new_ids and db < 0 and margins[v] < 0 for (v, u), db in pairs.items())
        assert (entry["verdict"] == "refuse") == (harms or margins[entry["id"]] < 0)
    assert len(found) > 20
    assert found == approx({pair: db for pair, db in pairs.items() if set(pair) & set(new_ids)}, abs=1e-4)


def test_the_other_channels_are_exactly_those_on_which_the_hop_passes(rikaku, tmp_path):
    generator = random.Random(7)

    def hop(name, channel, a, b):
        dish = {"hop": name, "antenna": "mic-11ghz", "gain": 36, "power_dbm": 10}
        return [
            link(name + "a", a, b, 10755 + 40 * channel, **dish),
            link(name + "b", b, a, 11285 + 40 * channel, **dish),
        ]

    def anywhere():
        return generator.uniform(0, 25), generator.uniform(0, 25)

    old = [row for i in range(40) for row in hop(f"old{i}", generator.randrange(6), anywhere(), anywhere())]
    plan = "[[channel_plan]]\nfirst_mhz = 10755\nspacing_mhz = 40\ncount = 8\nduplex_mhz = 530\n"
    scenario = write_study(tmp_path, old, plan)
    ends = {f"new{i}": (anywhere(), anywhere()) for i in range(8)}

    def verdicts(channels):
        rows = [row for name, (a, b) in ends.items() for row in hop(name, channels.get(name, 2), a, b)]
        return check(rikaku, scenario, write_links(tmp_path / "new.csv", rows[::2] + rows[1::2]), passes=False)["links"]

    refused = [entry for entry in verdicts({}) if entry["verdict"] == "refuse"]
    assert len({entry["hop"] for entry in refused}) > 1
    passing = {
        name: [
            k
            for k in range(8)
            if all(entry["verdict"] == "pass" for entry in verdicts({name: k}) if entry["hop"] == name)
        ]
        for name in {entry["hop"] for entry in refused}
    }
    assert any(0 < len(channels) < 7 for channels in passing.values())
    for entry in refused:
        expected = [entry["frequency_mhz"] + 40 * (k - 2) for k in passing[entry["hop"]]]
        assert [channel["frequency_mhz"] for channel in entry["other_channels"]] == expected


def test_the_example_refuses_one_hop_and_names_other_channels(rikaku):
    text = rikaku("check", EXAMPLES / "fixed.toml", EXAMPLES / "fixed-new.csv", status=1).stdout
    assert "clear-out at 11035 MHz PASSES" in text
    assert "parallel-out at 10755 MHz is REFUSED" in text
    assert "Channels that would pass, in MHz: 10795, " in text


def test_faults_of_the_new_table_name_it(rikaku, tmp_path):
    scenario = write_study(tmp_path, [link("a", (0, 0), (5, 0))])
    new = write_links(tmp_path / "new.csv", [link("a", (0, 1), (5, 1)), link("b", (0, 2), (5, 2), system="x")])
    errors = rikaku("check", scenario, new, status=2).stderr
    assert 'new.csv:2: id "a" is that of line 2 of' in errors
    assert 'new.csv:3: system "x" is not a known system' in errors
    new.write_text(new.read_text().splitlines()[0])
    assert "no new links to check" in rikaku("check", scenario, new, status=2).stderr
    assert "absent.csv" in rikaku("check", scenario, tmp_path / "absent.csv", status=2).stderr
