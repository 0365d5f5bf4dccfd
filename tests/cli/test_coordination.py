"""`check` as a coordinator uses it: the search for a channel, strict verdicts, the report, and `explain`."""

import hashlib
import itertools
import json
import random

import pytest
from criteria import criterion_tables, read
from flat import link, write_links, write_study
from ground import write_raster
from pytest import approx

PLAN = """
[pairs]
margin_cap_db = 150
[[channel_plan]]
first_mhz = 10715
spacing_mhz = 40
count = 4
duplex_mhz = 530
"""
LOW_MHZ = [10755, 10795, 10835]  # The plan's first channel reaches over the edge of the band.


def hop(name, a, b, low_mhz, is_reversed=False, **more):
    """Two rows with dishes. Without a frequency, both leave it empty."""
    frequencies = [low_mhz, low_mhz + 530][:: -1 if is_reversed else 1] if low_mhz else ["", ""]
    return [
        link(name + letter, *ends, mhz, antenna="mic-11ghz", gain=40, hop=name, power_dbm=10, **more)
        for letter, ends, mhz in zip("ab", [(a, b), (b, a)], frequencies, strict=True)
    ]


def check(rikaku, scenario, rows, *flags, status=None):
    new = write_links(scenario.with_name("new.csv"), rows)
    return json.loads(rikaku("check", scenario, new, "--json", *flags, status=status).stdout)["links"]


@pytest.mark.parametrize(
    ("seed", "backend", "more"),
    [
        (1, "cpu", ""),
        (2, "emulated", ""),
        (3, "cpu", criterion_tables({"a": (20, 0, "nominal"), "b": (1, 3, "maximum")})),
    ],
)
def test_the_ranking_is_that_of_plain_runs(rikaku, tmp_path, seed, backend, more):
    draw = random.Random(seed)
    old = []
    for number in range(25):
        ends = [(draw.uniform(-30, 30), draw.uniform(-30, 30)) for _ in "ab"]
        own = {"polarization": draw.choice("HV"), "atpc_range_db": draw.choice([0, 10])}
        old += hop(f"h{number}", *ends, draw.choice(LOW_MHZ), **own)
    ends = [(1, 2), (8, 5)]
    first, second = check(
        rikaku, write_study(tmp_path, old, PLAN + more), hop("new", *ends, None), "--backend", backend
    )
    margins = {}
    for low_mhz, is_reversed, polarization in itertools.product(LOW_MHZ, [False, True], "HV"):
        new = hop("new", *ends, low_mhz, is_reversed, polarization=polarization)
        out = tmp_path / "out.h5"
        rikaku("run", write_study(tmp_path, old + new, PLAN + more), "-o", out, "--exhaustive")
        caused = (read(out, "pairs/interferer") >= len(old)) & (read(out, "pairs/victim") < len(old))
        worst_db = min(read(out, "links/margin_db")[-2:].min(), read(out, "pairs/margin_db")[caused].min())
        margins[new[0]["frequency_mhz"], polarization] = worst_db
    ranked = first["ranked_channels"]
    assert {(one["frequency_mhz"], one["polarization"]): one["margin_db"] for one in ranked} == approx(
        margins, abs=0.051
    )
    assert margins[first["frequency_mhz"], first["polarization"]] == approx(max(margins.values()), abs=0.051)
    assert abs(first["frequency_mhz"] - second["frequency_mhz"]) == 530
    assert ranked[0]["passes"] == (first["verdict"] == second["verdict"] == "pass")


def test_two_hops_side_by_side_get_channels_that_pass_together(rikaku, tmp_path):
    scenario = write_study(tmp_path, hop("far", (90, 90), (95, 90), 10755), PLAN)
    rows = hop("one", (0, 0), (10, 0), None) + hop("fixed", (0, 0.6), (10, 0.6), 10755)
    rows += hop("two", (0, 0.3), (10, 0.3), None, polarization="")
    verdicts = check(rikaku, scenario, rows, status=0)
    assert [verdict["id"] for verdict in verdicts] == [row["id"] for row in rows]
    assert len({verdict["frequency_mhz"] for verdict in verdicts[::2]}) == 3


def test_no_channel_with_a_breach_is_offered(rikaku, tmp_path):
    """The shared site sends low, so the new hop must send low there too."""
    scenario = write_study(tmp_path, hop("old", (0, 0), (0, 10), 10835), PLAN)
    first, _ = check(rikaku, scenario, hop("new", (0, 0), (10, 0), None))
    assert {one["frequency_mhz"] for one in first["ranked_channels"]} == {10755, 10795, 10835}
    scenario = write_study(tmp_path, hop("old", (0, 0), (0, 10), 10835) + hop("other", (10, 0), (10, 9), 10835), PLAN)
    first, _ = check(rikaku, scenario, hop("new", (0, 0), (10, 0), None), "-o", tmp_path / "none.html", status=1)
    assert (first["ranked_channels"], first["frequency_mhz"], first["verdict"]) == ([], None, "refuse")


@pytest.mark.parametrize(
    ("rows", "plan", "message"),
    [
        (
            hop("n", (0, 0), (9, 0), None),
            "",
            "new.csv:2: frequency_mhz is empty, and no [[channel_plan]] has a channel",
        ),
        ([hop("n", (0, 0), (9, 0), None)[0], hop("n", (0, 0), (9, 0), 10755)[1]], PLAN, "new.csv:3: only some rows"),
        (
            [link("n", (0, 0), (9, 0), "", "generic", bandwidth_mhz=40)],
            PLAN + "[[channel_plan]]\nfirst_mhz = 18230\nspacing_mhz = 40\ncount = 4\nduplex_mhz = 1010\n",
            "could be in the band of 10715 or of 18230 MHz",
        ),
    ],
)
def test_a_search_that_is_not_well_put_is_refused(rikaku, tmp_path, rows, plan, message):
    scenario = write_study(tmp_path, hop("old", (50, 0), (50, 10), 10835), plan)
    assert message in rikaku("check", scenario, write_links(tmp_path / "new.csv", rows), status=2).stderr


@pytest.fixture
def mountain(tmp_path):
    """A scenario, and a new hop through its ridge."""
    write_raster(tmp_path / "ridge.tif", -0.1, 0.2, 0.001, 400, lambda lat, lon: 1 + 400 * (abs(lon - 0.045) < 0.003))
    scenario = write_study(tmp_path, hop("old", (0, 9), (0, 15), 10835), "rain_rate_mm_h = 60\n" + PLAN)
    scenario.write_text(scenario.read_text().replace('"flat"', '"ridge.tif"'))
    return scenario, write_links(tmp_path / "new.csv", hop("<new>", (0, 0), (10, 0), 10795))


def test_only_a_strict_check_refuses_a_breach(rikaku, mountain):
    assert "is IN DOUBT (obstructed path): " in rikaku("check", *mountain).stdout
    assert "Refused, and with a breach (obstructed path): 2" in rikaku("check", *mountain, "--strict", status=1).stdout
    first, _ = json.loads(rikaku("check", *mountain, "--strict", "--json", status=1).stdout)["links"]
    assert (first["verdict"], first["other_channels"]) == ("refuse", []) and "obstructed path" in first["reason"]


@pytest.mark.parametrize(("language", "words"), [("en", "IN DOUBT, with a breach"), ("ja", "要確認")])
def test_the_report_holds_the_whole_examination(rikaku, mountain, tmp_path, language, words):
    rikaku("check", *mountain, "-o", tmp_path / "report.html", "--lang", language)
    page = (tmp_path / "report.html").read_text()
    first, _ = json.loads(rikaku("check", *mountain, "--json").stdout)["links"]
    assert words in page and "<new>" not in page and page.count("<svg") == 2
    assert f"{-first['received']['wanted_dbm']:.2f}" in page and first["caused"][0]["id"] in page
    assert all(hashlib.sha256(path.read_bytes()).hexdigest() in page for path in (*mountain, tmp_path / "ridge.tif"))
    assert "end the name in .html" in rikaku("check", *mountain, "-o", tmp_path / "out.h5", status=2).stderr


def test_explain_takes_a_new_link_and_a_result(rikaku, mountain, tmp_path):
    scenario, new = mountain
    caused = json.loads(rikaku("check", *mountain, "--json", "--actual-antennas").stdout)["links"][0]["caused"][0]
    rikaku("run", scenario, "-o", tmp_path / "out.h5")
    scenario.unlink()
    pair = [tmp_path / "out.h5", caused["id"], "<new>a", "--new", new]
    assert json.loads(rikaku("explain", *pair, "--json").stdout)["margin_db"] == approx(
        caused["one_wave_margin_db"], abs=1e-3
    )
    write_links(tmp_path / "links.csv", hop("old", (0, 9), (0, 16), 10835))
    assert "links.csv has changed since the result was written" in rikaku("explain", *pair, status=2).stderr


def test_a_pair_on_one_route_has_no_required_separation(rikaku, tmp_path):
    scenario = write_study(tmp_path, [link("a", (0, 0), (9, 0)), link("b", (0, 0), (9, 3), 11115)])
    assert "Required separation" not in rikaku("explain", scenario, "a", "b").stdout
    assert json.loads(rikaku("explain", scenario, "a", "b", "--json").stdout)["limit"]["separation_km"] is None
