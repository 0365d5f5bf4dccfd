"""`rikaku compare`."""

import json

import openpyxl
import pytest
import rikaku as rk
from flat import link, write_study
from pytest import approx

MAP = """
[[map]]
name = "site"
kind = "siting"
bounds = [-0.1, -0.1, 0.1, 0.1]
cell_arcsec = 36
probe = { system = "mic-11ghz-36.5-64qam", frequency_mhz = 11075, power_dbm = -40, height_m = 30, antenna = "omni" }
"""


def result_of(rikaku, folder, rows, more=""):
    folder.mkdir()
    rikaku("run", write_study(folder, rows, more + MAP), "-o", folder / "out.h5")
    return folder / "out.h5"


@pytest.fixture
def results(rikaku, tmp_path):
    """A new link harms "hurt", the link that harmed "freed" goes, and "weak" loses 3 dB of its own power."""
    kept = [
        link("hurt", (0, 1), (0, 0)),
        link("freed", (0, 51), (0, 50), 11475),
        link("steady", (50, 0), (50, 1), 10755),
    ]
    before = [link("<gone>", (3, 50), (4, 50), 11475), *kept, link("weak", (0, 1), (0, 0), 10755)]
    after = [*reversed(kept), link("weak", (0, 1), (0, 0), 10755, power_dbm=-3), link("new", (5, 0), (5, 1))]
    return result_of(rikaku, tmp_path / "a", before), result_of(rikaku, tmp_path / "b", after, "[pairs]\nxpd_db = 25\n")


def compare(rikaku, *arguments):
    return json.loads(rikaku("compare", *arguments, "--json").stdout)


def test_it_finds_who_changed_and_why(rikaku, results):
    found = compare(rikaku, *results)
    assert [found[key] for key in ("newly_failing", "newly_passing", "added", "removed")] == [
        ["hurt"],
        ["freed"],
        ["new"],
        ["<gone>"],
    ]
    moved = {entry["id"]: entry for entry in found["moved"]}
    assert {name: entry["cause"] for name, entry in moved.items()} == {
        "hurt": "new",
        "freed": "<gone>",
        "weak": "its own limit",
        "steady": "weak",
    }
    assert (moved["weak"]["change_db"], moved["steady"]["change_db"]) == approx((-3, 3), abs=0.01)
    assert [(entry["id"], entry["key"]) for entry in found["changed"]] == [("weak", "wanted_dbm")]
    assert {"key": "pairs.xpd_db", "a": "30", "b": "25"} in found["settings"]
    assert {entry["role"]: entry["difference"] for entry in found["inputs"]} == {
        "links": "changed",
        "scenario": "changed",
    }
    [site] = found["maps"]
    assert site["cells"] == 400 and site["cells_differing"] >= site["newly_failing"] > 0
    back = compare(rikaku, *reversed(results))
    assert (back["newly_passing"], back["maps"][0]["newly_passing"]) == (["hurt"], site["newly_failing"])


def test_a_result_does_not_differ_from_itself(rikaku, demo):
    found = compare(rikaku, demo / "result.h5", demo / "result.h5")
    assert not found["differs"] and not any(value for value in found.values() if isinstance(value, list))
    assert "do not differ" in rikaku("compare", demo / "result.h5", demo / "result.h5").stdout


def test_every_format_and_python(rikaku, results, tmp_path):
    rikaku("compare", *results, "-o", tmp_path / "d.xlsx")
    assert [row[0] for row in openpyxl.load_workbook(tmp_path / "d.xlsx")["newly_failing"].values] == ["id", "hurt"]
    found = rk.compare(rk.Result(results[0]), results[1], output=tmp_path / "d.html", lang="ja")
    assert found.newly_failing == ["hurt"] and found.moved.set_index("id").cause["hurt"] == "new"
    page = (tmp_path / "d.html").read_text()
    assert "自局の許容値" in page and "<gone>" not in page and "gone" in page
    assert "names no format" in rikaku("compare", *results, "-o", tmp_path / "d.png", status=2).stderr
    assert "not a result" in rikaku("compare", results[0], results[0].with_name("s.toml"), status=2).stderr


def test_results_of_the_first_release_compare(rikaku, shared):
    folder = shared / "releases/2beb492"
    found, plan = (
        compare(rikaku, folder / "run.h5", folder / "replan.h5"),
        json.loads((folder / "replan.json").read_text()),
    )
    assert (
        len(found["newly_passing"]) - len(found["newly_failing"]) == plan["failing_before"] - plan["failing_after"] > 0
    )
