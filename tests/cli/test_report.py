"""The report, in headless Chromium. It is opened as a file, and the browser can reach only loopback."""

import json
import re
import shutil
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import h5py
import numpy as np
import pytest
from jobs import SMALL_MAPS
from PIL import Image
from rikaku import Result
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select

MARKUP = "</script><img src=x onerror=window.broken=1><!--"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    options = webdriver.ChromeOptions()
    flags = [
        "headless=new",
        "no-sandbox",
        "disable-gpu",
        "disable-dev-shm-usage",
        "window-size=1280,1000",
        "no-proxy-server",
    ]
    flags += ["disable-background-networking", "disable-component-update"]
    flags += ["host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    for flag in [*flags, f"user-data-dir={tmp_path_factory.mktemp('browser')}"]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


@pytest.fixture
def page(rikaku, browser, tmp_path):
    """Opens a result's report, and gives a function that finds elements. The console must show no error."""

    def show(result, *flags):
        rikaku("report", result, "-o", tmp_path / "report.html", *flags)
        browser.get((tmp_path / "report.html").as_uri())
        return lambda selector: browser.find_elements(By.CSS_SELECTOR, selector)

    yield show
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []
    assert browser.execute_script("return [window.broken, performance.getEntriesByType('resource')]") == [None, []]


def texts(elements):
    return [element.text for element in elements]


def test_it_opens_with_the_answer_and_its_table_sorts_searches_and_shows_a_path(page, browser, demo):
    with h5py.File(demo / "result.h5") as result:
        ids, margins, frequencies = (
            np.concatenate([result[f"{group}/{name}"] for group in ("links", "protected")])
            for name in ("id", "margin_db", "frequency_mhz")
        )
        third = np.argsort(margins)[2]
        interferers = [ids[row].decode() for row in result["pairs/interferer"][result["pairs/victim"][()] == third]]
        digest = re.search(r'"sha256": "(\w+)"', result.attrs["input_hashes"])[1]
    find = page(demo / "result.h5")
    assert find("#answer")[0].text.startswith(f"{(margins < 0).sum()} of {len(margins)} receivers fail")
    assert texts(find("#receivers td:first-child"))[:5] == [name.decode() for name in ids[np.argsort(margins)[:5]]]
    find("#receivers tbody tr")[2].click()
    assert texts(find("#detail td:first-child")) == interferers[:5]
    assert f"Path from {interferers[0]}" in texts(find("#detail h3")) and find("#detail svg")
    for _ in range(2):
        find("#receivers th button")[2].click()
    assert float(find("#receivers td:nth-child(3)")[0].text) == frequencies.max()
    find("#receivers input")[0].send_keys("d0007")
    assert sorted(texts(find("#receivers td:first-child"))) == ["D0007a", "D0007b"]
    bars = [int(bar.get_attribute("textContent").split(": ")[1]) for bar in find("#spread rect[fill='#dc5a12']")]
    assert sum(bars) == (margins < 0).sum()
    assert find("#roses svg") and digest in find("#inputs")[0].text and "time_percent" in find("#scenario")[0].text


def test_the_map_draws_links_zooms_and_changes_its_layer(page, browser, demo):
    find = page(demo / "result.h5")
    painted = "return document.querySelector('#map canvas').getContext('2d').getImageData(0, 0, 2200, 1200).data"
    count = f"{painted}.filter(Boolean).length"
    before = browser.execute_script(count)
    find(".leaflet-control-zoom-in")[0].click()
    assert 0 < before != browser.execute_script(count)
    find("#show-links")[0].click()
    assert browser.execute_script(count) == 0
    siting = [title for title in texts(find("#layer option")) if title.startswith("new-transmitter: ")]
    assert [title.split(": ")[1] for title in siting] == ["Margin, dB", "Free channels", "Best channel, MHz"]
    Select(find("#layer")[0]).select_by_visible_text("zone: Line of sight")
    assert [image.get_property("naturalWidth") > 10 for image in find("#map img")] == [True] * 3
    assert "Line of sight" in find("#legends")[0].text


def test_japanese_and_markup_in_names_stay_text(rikaku, page, browser, study):
    with h5py.File(study / "result.h5") as result:
        victim, interferer = (
            result["links/id"].asstr()[result[f"worst_paths/{name}"][0]] for name in ("victim", "interferer")
        )
    table = (study / "links.csv").read_text()
    (study / "links.csv").write_text(
        table.replace(f"{victim},", f"{MARKUP},").replace(f"{interferer},", "東京タワー{{data}},")
    )
    rikaku("run", study / "scenario.toml", "-o", study / "out.h5", *SMALL_MAPS, "--set", f"name=関東{MARKUP}")
    find = page(study / "out.h5", "--lang", "ja")
    assert browser.title == f"関東{MARKUP}" and find("html")[0].get_attribute("lang") == "ja"
    assert f"最悪は {MARKUP} で" in find("#answer")[0].text
    assert find("#detail td")[0].text == "東京タワー{{data}}"
    assert not [text for text in texts(find("h2, dt, .legend, #receivers th, button")) if re.search("[a-z]{4}", text)]


@pytest.mark.parametrize("failing", [101, 125])
def test_percentages_are_rounded_as_in_the_terminal(page, browser, demo, failing):
    """5.05 lies just below the half in binary, and 6.25 is a true half."""
    page(demo / "result.h5")
    assert browser.execute_script(f"return figure(100 * {failing} / 2000, 1)") == f"{100 * failing / 2000:.1f}"


@pytest.mark.parametrize("command", ["run", "whatif", "replan"])
def test_terminal_json_report_and_python_show_one_summary(rikaku, page, demo, tmp_path, command):
    output = tmp_path / "out.h5"
    flags = {"run": [], "whatif": ["--relax", "10"], "replan": ["--iterations", "2000"]}[command]
    arguments = [command, demo / "scenario.toml", "-o", output, *SMALL_MAPS, *flags]
    printed = rikaku(*arguments).stdout
    shown = json.loads(rikaku(*arguments, "--json").stdout)
    for each_map in shown["maps"]:
        del each_map["seconds"]
    stored = Result(output)
    assert stored.summary_text.count("\n") > 3 and printed.startswith(stored.summary_text)
    assert len(stored.summary) > 10 and stored.summary.items() <= shown.items()
    answer = page(output)("#answer")[0].text.replace("\N{MINUS SIGN}", "-")
    for figure in shown["headline"]["figures"]:
        assert figure in answer and figure in printed


def test_a_result_without_a_summary_gives_the_same_answer(page, study):
    answer = page(study / "result.h5")("#answer")[0].text
    with h5py.File(study / "result.h5", "r+") as result:
        del result.attrs["summary"]
    assert page(study / "result.h5")("#answer")[0].text == answer
    assert Result(study / "result.h5").summary == {}


def test_a_what_if_study_has_its_curve(rikaku, page, demo, tmp_path):
    rikaku(
        "whatif",
        demo / "scenario.toml",
        "-o",
        tmp_path / "w.h5",
        *SMALL_MAPS,
        "--relax",
        "0:10:5",
        "--set",
        "variant=[]",
    )
    find = page(tmp_path / "w.h5")
    with h5py.File(tmp_path / "w.h5") as result:
        newly_failing = result["whatif/newly_failing"][()]
    assert f"relax_10db, the hardest variant, {newly_failing[-1]} of" in find("#answer")[0].text
    assert texts(find("#whatif-table td:nth-child(3)")) == list(map(str, newly_failing))
    heights = [float(point.get_attribute("cy")) for point in find("#whatif-curve circle")]
    assert (heights[0] - heights[1]) / (heights[0] - heights[2]) == pytest.approx(
        newly_failing[1] / newly_failing[2], abs=0.01
    )


def test_a_what_if_report_shows_the_variant_that_is_picked(rikaku, page, demo, tmp_path):
    flags = ["--relax", "10", "--limit-percent", "3", "--adoption", "50", "--trials", "10", *SMALL_MAPS]
    rikaku("whatif", demo / "scenario.toml", "-o", tmp_path / "w.h5", *flags)
    find = page(tmp_path / "w.h5")
    with h5py.File(tmp_path / "w.h5") as result:
        margins = np.where(result["links/margin_db"][()] >= 0, result["variants/relax_10db/margin_db"][()], np.inf)
        worst = result["links/id"].asstr()[np.argmin(margins)]
    assert find("#map-title")[0].text == "Map: relax_10db" and "baseline" in find("#worst-title")[0].text
    assert find("#variant-failing td")[0].text == worst and "Newly fails" in find("#legends")[0].text
    assert len(find("#variant-tables table")) == 6 and find("#whatif-curve .limit")
    find("#variant option")[0].click()
    assert find("#map-title")[0].text == "Map: the baseline" and not find("#variant-tables table")


def test_a_report_says_what_was_asked_and_what_blocks_it(rikaku, page, demo, tmp_path):
    flags = ["--vacate", "10700:11130", "--keep-polarization", "--iterations", "2000", "--json", *SMALL_MAPS]
    summary = json.loads(rikaku("replan", demo / "scenario.toml", "-o", tmp_path / "p.h5", *flags).stdout)
    find = page(tmp_path / "p.h5")
    assert "vacate 10700 to 11130 MHz; no change of polarisation" in find("#replan-asked")[0].text
    assert summary["blocked"][0]["reason"] in find("#replan-more")[0].text
    assert "明け渡し" in page(tmp_path / "p.h5", "--lang", "ja")("#replan-asked")[0].text


def test_a_new_plan_is_shown_before_and_after(rikaku, page, demo, tmp_path):
    rikaku("replan", demo / "scenario.toml", "-o", tmp_path / "p.h5", "--links-out", tmp_path / "new.csv", *SMALL_MAPS)
    find = page(tmp_path / "p.h5")
    with h5py.File(tmp_path / "p.h5") as result:
        plan, first = dict(result["replan"].attrs), result["replan/changes/id"].asstr()[0]
    assert (
        f"from {plan['failing_before']} to {plan['failing_after']}, by moving {plan['hops_moved']}"
        in find("#answer")[0].text
    )
    assert find("#replan-changes td")[0].text == first and find("#replan-spread path[fill='none']")


def test_a_result_without_links_or_stored_paths_has_a_report_too(rikaku, page, study):
    scenario = study / "scenario.toml"
    scenario.write_text(re.sub(r"(?m)^links = .*", "", scenario.read_text()).split("# What if")[0])
    rikaku("run", scenario, "-o", study / "out.h5", *SMALL_MAPS)
    with h5py.File(study / "out.h5") as result:
        assert "worst_paths" not in result
        farthest = result["maps/zone/separation_km"][()].max()
    find = page(study / "out.h5")
    assert f"{farthest:.1f} km away" in find("#answer")[0].text and "no profile" in find("#detail")[0].text


def test_what_is_no_result_is_refused(rikaku, study):
    assert "links.csv" in rikaku("report", study / "links.csv", "-o", study / "r.html", status=2).stderr
    assert (
        "would replace the result" in rikaku("report", study / "result.h5", "-o", study / "result.h5", status=2).stderr
    )
    assert not (study / "r.html").exists()


@pytest.mark.parametrize("language", ["en", "ja"])
def test_a_sharing_study_shows_the_margins_against_the_deployments(page, rikaku, demo, tmp_path, language):
    flags = [*SMALL_MAPS, "--set=pairs.max_distance_km=30", "--limit-percent=10", "--snapshots=50", "--json"]
    found = json.loads(rikaku("sharing", demo / "scenario.toml", "-o", tmp_path / "out.h5", *flags).stdout)["sharing"]
    find = page(tmp_path / "out.h5", "--lang", language)
    assert all(str(found[key]) in find("#answer")[0].text for key in ("failing", "base_count"))
    assert texts(find("#receivers td:first-child"))[:3] == [entry["id"] for entry in found["worst"][:3]]
    limit = f"{np.floor(10 * found['limit_power_change_db']) / 10:.1f}"
    assert limit.replace("-", "\N{MINUS SIGN}") in texts(find("#sharing td"))
    find("#receivers tbody tr")[1].click()
    assert found["worst"][1]["id"] in find("#detail h3")[0].text and len(find("#detail svg circle")) == 2
    assert sum("sources-earth-station" in text for text in texts(find("#layer option"))) == 2


def test_the_opening_has_the_protected_stations_and_the_map_has_the_places(page, browser, demo, tmp_path):
    with h5py.File(demo / "result.h5") as result:
        lat, lon = (result[f"links/rx_{name}"][0] for name in ("lat", "lon"))
    (tmp_path / "places.csv").write_text(f"name,lat,lon\n{MARKUP},{lat},{lon}\n")
    painted = "return document.querySelectorAll('#map canvas')[1].toDataURL()"
    assert page(demo / "result.h5")("#protected td")[0].text == "earth-station"
    without = browser.execute_script(painted)
    page(demo / "result.h5", "--places", tmp_path / "places.csv")
    assert browser.execute_script(painted) != without


def test_a_base_map_asks_its_server_for_the_tiles_under_the_network(rikaku, browser, demo, tmp_path):
    asked = []
    Image.new("RGB", (256, 256), "green").save(tmp_path / "tile.png")

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(tuple(map(int, re.findall(r"\d+", self.path))))
            self.send_response(200)
            self.end_headers()
            self.wfile.write((tmp_path / "tile.png").read_bytes())

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/{{z}}/{{x}}/{{y}}.png"
        rikaku("report", demo / "result.h5", "-o", tmp_path / "report.html", "--base-map", address)
        browser.get((tmp_path / "report.html").as_uri())
        server.shutdown()
    with h5py.File(demo / "result.h5") as result:
        lat, lon = (result[f"links/rx_{name}"][0] for name in ("lat", "lon"))
    zoom = asked[0][0]
    north = np.log(np.tan(np.pi / 4 + np.radians(lat) / 2))
    assert (zoom, int(2**zoom * (lon + 180) / 360), int(2**zoom * (1 - north / np.pi) / 2)) in asked
    assert browser.find_elements(By.CSS_SELECTOR, "#map .tile")
    browser.find_element(By.ID, "show-base").click()
    assert not browser.find_elements(By.CSS_SELECTOR, "#map .tile")
    refused = rikaku("report", demo / "result.h5", "-o", tmp_path / "r.html", "--base-map", "osm", status=2)
    assert "{z}/{x}/{y}" in refused.stderr
