import csv
import hashlib
import json
import subprocess
import tomllib

import h5py
import numpy as np
import pytest
import xarray as xr


def datasets(path):
    found = {}
    with h5py.File(path) as result:
        result.visititems(lambda name, item: found.update({name: item[()]}) if isinstance(item, h5py.Dataset) else None)
    return found


def output_of(*command):
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True).stdout


def test_the_file_describes_itself_and_its_inputs(demo):
    with h5py.File(demo / "result.h5") as result:
        assert result.attrs["format_version"] == 1
        assert result.attrs["backend"] == "cpu"
        assert result.attrs["rikaku_version"].count(".") == 2
        assert tomllib.loads(result.attrs["scenario"])["pairs"]["xpd_db"] == 30
        hashes = {entry["path"]: entry["sha256"] for entry in json.loads(result.attrs["input_hashes"])}
        inputs = [demo / name for name in ("scenario.toml", "links.csv", "terrain.tif", "clutter.tif")]
        assert hashes == {str(path): hashlib.sha256(path.read_bytes()).hexdigest() for path in inputs}
        stats = result["stats"].attrs
        assert stats["terrain_samples"] > stats["pairs_evaluated"] > 0
        assert stats["pairs_in_scope"] > stats["pairs_evaluated"]
        assert stats["seconds_pairs"] > 0
        for name in datasets(demo / "result.h5"):
            assert result[name].attrs["units"] and result[name].attrs["long_name"], name


def test_links_are_in_the_tables_order_and_budgets_add_up(demo):
    with (demo / "links.csv").open() as table:
        rows = list(csv.DictReader(table))
    data = datasets(demo / "result.h5")
    assert [name.decode() for name in data["links/id"]] == [row["id"] for row in rows]
    for column in ("tx_lat", "rx_lon", "rx_height_m", "frequency_mhz"):
        assert list(data[f"links/{column}"]) == [float(row[column]) for row in rows]
    assert list(data["protected/id"]) == [b"earth-station"]
    assert not np.any(data["links/flags"] & 1), "the demo's links are all line of sight"

    all_waves_db = np.array([44 if "64qam" in row["system"] else 30 for row in rows])
    np.testing.assert_allclose(data["links/margin_db"], data["links/ci_db"] - all_waves_db, atol=1e-9)
    assert np.all(data["links/margin_floor_db"] <= data["links/margin_db"])

    at_links = data["pairs/victim"] < len(rows)
    pairs = {name[6:]: values[at_links] for name, values in data.items() if name.startswith("pairs/")}
    assert len(pairs["victim"]) > 50
    power_dbm = np.array([float(row["power_dbm"]) for row in rows])[pairs["interferer"]]
    level_dbm = power_dbm - 2 + pairs["tx_gain_dbi"] + pairs["rx_gain_dbi"] - pairs["loss_db"] - pairs["irf_db"]
    np.testing.assert_allclose(pairs["interference_dbm"], level_dbm, atol=1e-3)
    one_wave_dbm = (data["links/wanted_dbm"] - all_waves_db - 5)[pairs["victim"]]
    np.testing.assert_allclose(pairs["margin_db"], one_wave_dbm - level_dbm, atol=1e-3)
    assert pairs["margin_db"].max() <= 20
    assert np.array_equal(
        pairs["separation_km"] > pairs["distance_km"], (pairs["margin_db"] < 0) & (pairs["same_route"] == 0)
    )
    assert set(data["co_sited/victim"]) == set(np.flatnonzero(data["links/flags"] & 2))


def test_xarray_and_ncdump_open_every_group(demo):
    for group, dimensions in {"links": {"row": 600}, "protected": {"row": 1}}.items():
        with xr.open_dataset(demo / "result.h5", group=group) as data:
            assert dict(data.load().sizes) == dimensions
    with xr.open_dataset(demo / "result.h5", group="pairs") as pairs:
        assert pairs.load().separation_km.attrs["units"] == "km"
    with xr.open_dataset(demo / "result.h5", group="maps/overview") as overview:
        assert overview.margin_db.dims == ("lat", "lon")
        assert np.isnan(overview.margin_db).any()
    assert "float margin_db(lat, lon)" in output_of("ncdump", "-h", demo / "result.h5")


def test_gdal_puts_the_overview_in_the_right_place(demo):
    assert "maps/overview/margin_db" in output_of("gdalinfo", demo / "result.h5")
    data = datasets(demo / "result.h5")
    worst = np.argmin(data["links/margin_db"])
    widest = np.nanargmax(np.where(data["pairs/victim"] < 600, data["pairs/separation_km"], 0))
    expected = {
        "margin_db": (worst, data["links/margin_db"][worst]),
        "separation_km": (data["pairs/victim"][widest], data["pairs/separation_km"][widest]),
    }
    for layer, (row, value) in expected.items():
        name = f'NETCDF:"{demo / "result.h5"}":/maps/overview/{layer}'
        info = json.loads(output_of("gdalinfo", "-json", name))
        assert "4326" in info["coordinateSystem"]["wkt"]
        found = output_of(
            "gdallocationinfo", "-valonly", "-wgs84", name, data["links/rx_lon"][row], data["links/rx_lat"][row]
        )
        assert float(found) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize("backend", ["cpu", "emulated"])
def test_threads_and_memory_change_no_bit_of_the_file(rikaku, demo, tmp_path, backend):
    results = []
    for threads, memory_gib in ((1, 4), (3, 0.0002)):
        flags = ("--backend", backend, "--threads", threads, "--memory", memory_gib)
        rikaku("run", demo / "scenario.toml", "-o", tmp_path / "out.h5", *flags)
        results.append(datasets(tmp_path / "out.h5"))
    np.testing.assert_equal(*results)


@pytest.mark.parametrize("backend", ["cpu", "emulated"])
def test_a_lone_protected_station_gives_a_whole_file(rikaku, tmp_path, backend):
    (tmp_path / "s.toml").write_text(
        '[terrain]\npath = "flat"\n[[protected]]\nid = "野辺山"\nlat = 35.9\nlon = 138.5\nheight_m = 20\n'
        "frequency_mhz = 11075\nbandwidth_mhz = 10\n",
        encoding="utf-8",
    )
    rikaku("run", tmp_path / "s.toml", "-o", tmp_path / "out.h5", "--backend", backend)
    with xr.open_dataset(tmp_path / "out.h5", group="protected") as station:
        assert station.id.item() == "野辺山"
        assert station.interference_dbm.item() == -np.inf
        assert station.margin_db.item() == np.inf
    for group in ("links", "pairs"):
        with xr.open_dataset(tmp_path / "out.h5", group=group) as empty:
            assert empty.load().margin_db.size == 0


def test_udunits_knows_every_unit_but_those_that_the_file_declares(demo):
    units = set()
    with h5py.File(demo / "result.h5") as result:
        result.visititems(lambda _, item: units.add(item.attrs.get("units", "1")))
        comment = result.attrs["comment"]
    asked = {unit: ["udunits2", "-H", unit, "-W", ""] for unit in units - {""}}
    unknown = {unit for unit, command in asked.items() if subprocess.run(command, capture_output=True).returncode}
    assert len(units) > 8 and unknown == {"dB", "dBi"} and "dB and dBi" in comment
