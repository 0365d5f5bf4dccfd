"""`terrain fetch`, against a server on loopback that serves invented terrain."""

import gzip
import io
import json
import math
import os
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from ground import from_mercator, heights_at, ramp, write_sites
from osgeo import gdal
from PIL import Image

BOX = "35.4,138.9,35.6,139.1"


def gsi_tile(zoom, x, y):
    """The ramp, with a hollow below sea level and a hole. All east of 139.22 degrees is sea, and has no tiles."""
    pixels = (np.arange(256) + 0.5) / 256
    east, north = np.meshgrid((x + pixels) / 2**zoom - 0.5, 0.5 - (y + pixels) / 2**zoom)
    lat, lon = from_mercator(east * 2 * math.pi * 6378137, north * 2 * math.pi * 6378137)
    metres = np.where(np.hypot(lat - 35.45, lon - 138.95) < 0.01, -3.21, ramp(lat, lon))
    value = np.where(np.hypot(lat - 35.55, lon - 139.05) < 0.003, 2**23, np.round(100 * metres).astype(int) % 2**24)
    picture = io.BytesIO()
    Image.fromarray(np.dstack([value >> 16, value >> 8 & 255, value & 255]).astype("u1")).save(picture, "PNG")
    return None if lon.min() > 139.21 else picture.getvalue()


def skadi_tile(name):
    """Cells of 30 arc seconds, with a sea floor in the east of each tile."""
    south, west = int(name[1:3]) * (1 if name[0] == "N" else -1), int(name[4:7]) * (1 if name[3] == "E" else -1)
    lon, lat = np.meshgrid(west + np.arange(121) / 120, south + 1 - np.arange(121) / 120)
    metres = np.where((lon % 1 > 0.3) & (lon % 1 < 0.5), -4000, 500 + 120 * ((lon + 2) % 10) + 240 * (lat % 5))
    return gzip.compress(np.round(metres).astype(">i2").tobytes())


@pytest.fixture
def server():
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            served.asked.append((self.path, time.monotonic()))
            words = self.path.split(".")[0].split("/")
            status = served.script.pop(0) if served.script else 200
            body = gsi_tile(*map(int, words[-3:])) if self.path.endswith(".png") else skadi_tile(words[-1])
            body = body[:100] if status == "cut" else body
            self.send_response(404 if body is None else 200 if status == "cut" else status)
            self.end_headers()
            self.wfile.write(body or b"")

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as served:
        served.asked, served.script, served.url = [], [], f"http://127.0.0.1:{served.server_port}"
        threading.Thread(target=served.serve_forever, args=(0.01,), daemon=True).start()
        yield served
        served.shutdown()


@pytest.fixture
def fetch(rikaku, server, tmp_path):
    def run(*flags, status=0, url="/{z}/{x}/{y}.png", rate=1000):
        flags = [*flags, "--url", server.url + url, "--rate", rate, "--zoom", 10, "--retry-wait", 0.05]
        environment = {name: value for name, value in os.environ.items() if "proxy" not in name.lower()}
        environment["XDG_CACHE_HOME"] = str(tmp_path / "cache")
        return rikaku("terrain", "fetch", *flags, "-o", tmp_path / "got.tif", status=status, env=environment)

    return run


def test_gsi_tiles_become_terrain_that_a_study_reads(rikaku, fetch, tmp_path):
    done = fetch("--bounds", "35.4,138.9,35.6,139.4")
    assert "Credit: " in done.stdout and "Geospatial Information Authority of Japan" in done.stdout
    places = [(35.5, 139), (35.41, 139.15), (35.55, 139.05), (35.45, 138.95), (35.5, 139.35)]
    found = heights_at(rikaku, tmp_path, "got.tif", places)
    assert found[:2] + found[3:] == pytest.approx([ramp(*places[0]), ramp(*places[1]), -3.21, 0], abs=0.03)
    assert found[2] == pytest.approx(ramp(*places[2]), abs=3)
    assert gdal.Open(str(tmp_path / "got.tif")).ReadAsArray().min() == -9999


@pytest.mark.parametrize(
    ("box", "lons"), [("-1,-1,0.2,0.6", (-0.2, 0, 0.1)), ("-0.5,179.5,0.2,-179.4", (179.8, 180, 180.1))]
)
def test_skadi_tiles_join_and_lose_their_sea_floor(rikaku, fetch, server, tmp_path, box, lons):
    fetch(f"--bounds={box}", "--source", "skadi", url="/skadi")
    assert len(server.asked) == 4 and server.asked[-1][0] in ("/skadi/S01/S01E000.hgt.gz", "/skadi/S01/S01W180.hgt.gz")
    found = heights_at(rikaku, tmp_path, "got.tif", [(0.1, lon) for lon in (*lons, lons[1] + 0.4)])
    assert found == pytest.approx([500 + 120 * ((lon + 2) % 10) + 24 for lon in lons] + [0], abs=0.01)


def test_a_scenarios_extent_is_fetched_before_its_terrain_exists(rikaku, fetch, tmp_path):
    scenario = write_sites(tmp_path, "got.tif", [(35.5, 138.9), (35.6, 139)])
    south, west, north, east = json.loads(fetch(scenario, "--json").stdout)["bounds"]
    assert 34.9 < south < 35.06 and 138.2 < west < 138.36 and 36.04 < north < 36.2 and 139.54 < east < 139.7
    rikaku("run", scenario, "-o", tmp_path / "out.h5")


def test_it_retries_with_growing_waits_and_limits_its_rate(fetch, server):
    server.script = [503, "cut", 429]
    assert "trying again" in fetch("--bounds", BOX, rate=25).stderr
    paths, times = zip(*server.asked, strict=True)
    assert len(set(paths[:4])) == 1 and len(set(paths)) == len(paths) - 3 > 1
    assert np.all(np.diff(times)[:3] >= [0.05, 0.1, 0.2])
    server.asked.clear()
    started = time.monotonic()
    fetch("--bounds", "36,138,36.5,138.9", rate=10)
    assert server.asked[-1][1] - started >= (len(server.asked) - 1) / 10 > 0.5


def test_it_resumes_after_a_failure_and_mends_its_cache(fetch, server, tmp_path):
    server.script = [200, 500, 500]
    assert "tried 2 times" in fetch("--bounds", BOX, "--retries", 1, status=3).stderr
    assert os.listdir(tmp_path) == ["cache"]
    summary = json.loads(fetch("--bounds", BOX, "--json").stdout)
    assert summary["tiles_cached"] == 1 and len(server.asked) == 2 + summary["tiles"]
    whole = (tmp_path / "got.tif").read_bytes()
    next(tmp_path.glob("cache/rikaku/terrain/*/*")).write_text("damaged")
    assert json.loads(fetch("--bounds", BOX, "--json").stdout)["tiles_cached"] == summary["tiles"] - 1
    assert (tmp_path / "got.tif").read_bytes() == whole


def test_what_cannot_give_terrain_is_refused(fetch, server, tmp_path):
    assert "has no tile in the box" in fetch("--bounds", "35,141,35.1,141.1", status=2).stderr
    assert "must be south,west,north,east" in fetch("--bounds", "139,35,140,36", status=2).stderr
    assert "the limit is" in fetch("--bounds", "-80,-170,80,170", status=2).stderr
    server.script = [403]
    assert "tried 1 times" in fetch("--bounds", BOX, status=3).stderr
    server.script = [404]
    assert "no such tile" in fetch("--bounds", BOX, url="/{lat}/{tile}.hgt.gz", status=3).stderr
    assert os.listdir(tmp_path) == ["cache"]


def test_foreign_land_is_not_left_to_gsi_unannounced(fetch):
    strait = "34.2,128.9,35.2,129.9"  # It holds Tsushima and Busan.
    assert json.loads(fetch("--bounds", strait, "--json", url="/tiles").stdout)["source"] == "skadi"
    assert json.loads(fetch("--bounds", BOX, "--json", url="/tiles").stdout)["source"] == "gsi"
    assert "foreign land (Korea)" in fetch("--bounds", "35.1,129,35.2,129.1", "--source", "gsi").stderr
