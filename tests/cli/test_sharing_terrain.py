"""Sharing studies over the demo's terrain: the cross-checks, the limits, and every way of running and reading one."""

import csv
import json
import shutil

import h5py
import numpy as np
import pytest
from jobs import bits_of, differences, finish, on_ranks, running_until, saved_keys, work_of
from osgeo import ogr
from rikaku import sharing
from shared_band import datasets, deployment, table
from stand_in import StandIn

PANEL = {
    "rows": 8,
    "columns": 8,
    "spacing_wavelengths": [0.5, 0.7],
    "element_gain_dbi": 6,
    "element_beamwidth_deg": [90, 65],
    "front_to_back_db": 30,
    "downtilt_deg": 6,
    "beam_azimuth_deg": [-60, 60],
    "beam_elevation_deg": [-10, 0],
}
ON_CHANNEL = {"system": None, "bandwidth_mhz": 80, "frequency_mhz": [10995, 11075]}
QUICK = ["--set=map=[]", "--set=pairs.max_distance_km=30", "--set=sharing.cell_arcsec=120", "--quiet"]


@pytest.fixture(scope="module")
def mixed(demo, tmp_path_factory):
    """The demo with two more deployments: scattered arrays, and known dishes indoors."""
    folder = shutil.copytree(demo, tmp_path_factory.mktemp("sharing") / "study")
    with (folder / "links.csv").open() as links:
        places = [f"{float(row['tx_lat']) + 0.01},{row['tx_lon']}\n" for row in csv.DictReader(links)][::40]
    (folder / "known.csv").write_text("lat,lon\n" + "".join(places))
    heights = {"values": [6, 30], "shares": [0.5, 0.5]}
    dishes = {"antenna": "f1245", "gain_dbi": 25, "building": "thermally-efficient", "power_dbm": 40, "activity": 0.4}
    with (folder / "scenario.toml").open("a") as scenario:
        scenario.write(table("[[antenna]]", name="panel", array=PANEL))
        scenario.write(deployment(name="base", density=0.005, antenna="panel", power_dbm=10, **ON_CHANNEL))
        scenario.write(deployment(name="known", stations="known.csv", height_m=heights, **dishes, **ON_CHANNEL))
    return folder / "scenario.toml"


@pytest.fixture(scope="module")
def plain(rikaku, mixed):
    output = mixed.with_name("plain.h5")
    return output, json.loads(rikaku("sharing", mixed, "-o", output, *QUICK, "--limit-percent=20", "--json").stdout)


def test_the_curves_agree_with_snapshots(rikaku, mixed, tmp_path):
    flags = ["--snapshots=3000", "--set=deployment.0.density=0.05", "--set=sharing.tolerance_db=0.5"]
    rikaku("sharing", mixed, "-o", tmp_path / "out.h5", *QUICK, *flags)
    for group in ("", "deployments/hotspots/", "deployments/base/", "deployments/known/"):
        found = datasets(tmp_path / "out.h5", f"sharing/{group}links")
        drawn = found["i_n_db"] > -90
        assert drawn.sum() > 40 and np.isnan(found["i_n_db"][drawn.any(axis=1), 4:]).all()
        gaps_db = found["i_n_db"][drawn] - found["computed_i_n_db"][drawn]
        limits_db = np.hypot(found["i_n_error_db"], found["computed_i_n_error_db"])[drawn]
        assert np.mean(abs(gaps_db) <= limits_db) > 0.9 and abs(np.median(gaps_db / limits_db)) < 0.4, group
        assert np.median(limits_db) < 3 and gaps_db.any()


def test_the_stated_error_covers_the_truth_as_often_as_it_claims(rikaku, demo, tmp_path):
    def curves(*flags):
        rikaku("sharing", demo / "scenario.toml", "-o", tmp_path / "out.h5", *QUICK, *flags)
        return datasets(tmp_path / "out.h5", "sharing/links")

    truth = curves("--set=sharing.tolerance_db=0.2", "--seed=99")
    known = truth["i_n_db"] > -60
    runs = [curves(f"--seed={seed}", "--set=sharing.tolerance_db=2") for seed in range(12)]
    errors_db = np.array([run["i_n_error_db"][known] for run in runs])
    gaps_db = np.array([run["i_n_db"][known] - truth["i_n_db"][known] for run in runs])
    assert 0.92 < np.mean(abs(gaps_db) <= errors_db) < 0.99
    assert np.median(truth["i_n_error_db"][known]) < np.median(errors_db) / 5


@pytest.mark.parametrize("change", ["power", "density"])
def test_the_limits_are_the_greatest_that_keep_the_share(rikaku, demo, tmp_path, change):
    def figures(*flags):
        done = rikaku("sharing", demo / "scenario.toml", "-o", tmp_path / "out.h5", *QUICK, "--json", *flags)
        return json.loads(done.stdout)["sharing"]

    found = figures("--limit-percent=20")
    assert found["failing_percent"] > 20
    for more_db, passes in ((-0.5, True), (0.5, False)):
        setting = f"other_loss_db={-found['limit_power_change_db'] - more_db}"
        if change == "density":
            setting = f"density_factor={found['limit_density_factor'] * 10 ** (more_db / 10)}"
        assert (figures(f"--set=deployment.0.{setting}")["failing_percent"] <= 20) == passes


def test_the_exclusion_radius_cures_its_receiver(rikaku, mixed, plain, tmp_path):
    """A scenario leaves out all that is nearer than same_site_m."""
    found = datasets(plain[0], "sharing/links")
    row = np.argmin(np.where(found["fails"], abs(found["exclusion_km"] - 2), np.inf))
    for factor, fails in ((1.15, False), (0.85, True)):
        nearest = f"--set=pairs.same_site_m={1000 * factor * found['exclusion_km'][row]}"
        rikaku("sharing", mixed, "-o", tmp_path / "out.h5", *QUICK, nearest)
        assert datasets(tmp_path / "out.h5", "sharing/links")["fails"][row] == fails


def test_a_seed_gives_the_same_bits_on_any_threads_and_ranks_and_after_a_stop(program, mixed, plain, tmp_path):
    output = tmp_path / "out.h5"
    command = [program, "sharing", mixed, "-o", output, *QUICK, "--limit-percent=20"]
    expected = bits_of(plain[0])
    assert work_of(on_ranks(2, *command, "--threads=1"))["blocks_elsewhere"] > 0
    assert differences(output, expected) == []
    with running_until(on_ranks(0, *command, "--threads=1"), lambda: any(key[0] > 2 for key in saved_keys(output))):
        pass
    assert any(stage > 2 for stage, _ in saved_keys(output))
    assert work_of(on_ranks(0, *command, "--resume"))["blocks_resumed"] > 0
    assert differences(output, expected) == []
    finish(on_ranks(0, *command, "--seed=2"))
    assert "sharing/links/i_n_db" in differences(output, expected)


def test_the_emulated_device_agrees_with_the_cpu_whatever_its_memory(rikaku, mixed, plain, tmp_path):
    flags = [*QUICK, "--limit-percent=20", "--backend=emulated"]
    rikaku("sharing", mixed, "-o", tmp_path / "roomy.h5", *flags)
    rikaku("sharing", mixed, "-o", tmp_path / "tight.h5", *flags, "--memory=0.02", "--terrain-memory=0.002")
    assert differences(tmp_path / "tight.h5", bits_of(tmp_path / "roomy.h5")) == []
    found, expected = (datasets(path, "sharing/links") for path in (tmp_path / "roomy.h5", plain[0]))
    np.testing.assert_allclose(found["i_n_db"], expected["i_n_db"], atol=0.05)


def test_cuda_agrees_with_the_cpu(ptx_program, mixed, tmp_path):
    gpu = StandIn(ptx_program, mixed.parent, tmp_path)
    rows = (gpu.folder / "links.csv").read_text().splitlines(keepends=True)
    (gpu.folder / "links.csv").write_text(rows[0] + "".join([row for row in rows if ",11075," in row][:2]))
    flags = [*QUICK, "--set=sharing.stations=[]", "--set=sharing.tolerance_db=2", "--snapshots=20"]
    outcomes = [
        gpu.run("sharing", gpu.scenario, "-o", tmp_path / f"{name}.h5", f"--backend={name}", *flags)
        for name in ("cuda", "cpu")
    ]
    assert any("FillHistograms" in kernel for kernel in outcomes[0].counts[0]["kernels"])
    found, expected = (datasets(tmp_path / f"{name}.h5", "sharing/links") for name in ("cuda", "cpu"))
    assert (
        abs(found["computed_i_n_db"] - expected["computed_i_n_db"]) <= 0.05 + expected["computed_i_n_error_db"]
    ).all()
    np.testing.assert_allclose(found["i_n_db"], expected["i_n_db"], atol=0.05)


def test_a_dry_run_counts_the_receivers_and_writes_nothing(rikaku, mixed, plain):
    before = sorted(mixed.parent.iterdir())
    estimate = json.loads(rikaku("sharing", mixed, "--dry-run", "--json", *QUICK).stdout)["sharing"]
    assert estimate["receivers_in_scope"] == plain[1]["sharing"]["receivers_in_scope"] > 10
    assert sorted(mixed.parent.iterdir()) == before


def test_a_snapshot_is_a_link_table_that_gives_the_same_sum(rikaku, demo, tmp_path):
    flags = ["--snapshots=1", "--write-snapshot", tmp_path / "snapshot.csv"]
    rikaku("sharing", demo / "scenario.toml", "-o", tmp_path / "drawn.h5", *QUICK, *flags)
    links = f"--set=links={tmp_path / 'snapshot.csv'}"
    rikaku("run", demo / "scenario.toml", "-o", tmp_path / "run.h5", *QUICK, links, "--exhaustive")
    drawn = datasets(tmp_path / "drawn.h5", "sharing/protected")
    with h5py.File(tmp_path / "run.h5") as result:
        assert len(result["links/id"]) > 50
        assert result["protected/interference_dbm"] == pytest.approx(
            drawn["mean_i_n_db"] + drawn["noise_dbm"], abs=0.02
        )


def test_exports_hold_the_curves_the_zone_and_the_chart(rikaku, mixed, plain, tmp_path):
    rikaku("export", plain[0], "-o", tmp_path / "links.csv")
    found = datasets(plain[0], "sharing/links")
    with (tmp_path / "links.csv").open(encoding="utf-8-sig") as exported:
        worst = list(csv.DictReader(exported))[row := np.argmin(found["margin_db"])]
    assert float(worst["sharing_i_n_db_at_0.01"]) == pytest.approx(found["i_n_db"][row, 5])
    assert float(worst["sharing_exclusion_km"]) == pytest.approx(found["exclusion_km"][row])
    assert sum(
        float(worst[f"sharing_share_percent_{name}"]) for name in ("hotspots", "base", "known")
    ) == pytest.approx(100, abs=0.01)

    done = rikaku(
        "sharing", mixed, "-o", tmp_path / "zone.h5", *QUICK, f"--set=sharing.stations={worst['id']}", "--json"
    )
    rikaku("export", tmp_path / "zone.h5", "--map", f"sources-{worst['id']}", "-o", tmp_path / "zone.geojson")
    polygons = ogr.Open(str(tmp_path / "zone.geojson"))
    area_km2 = sum(polygon["area_km2"] for polygon in polygons.GetLayer())
    assert area_km2 == pytest.approx(json.loads(done.stdout)["sharing"]["zones"][0]["area_km2"], rel=0.001)
    assert 0 < area_km2 < np.pi * (found["exclusion_km"][row] + 4) ** 2
    for flags in ([], ["--chart"]):
        rikaku("export", tmp_path / "zone.h5", "-o", tmp_path / "picture.png", *flags)
        assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.filterwarnings("ignore::rikaku.RikakuWarning")
def test_python_gives_the_commands_figures_by_id(mixed, plain):
    settings = {"map": [], "pairs.max_distance_km": 30, "sharing.cell_arcsec": 120}
    result = sharing(mixed, limit_percent=20, settings=settings)
    assert result.summary["sharing"] == plain[1]["sharing"] and "in-band links fail" in repr(result)
    worst = plain[1]["sharing"]["worst"][0]
    assert result.verdicts.loc[worst["id"], "margin_db"] == pytest.approx(worst["margin_db"])
    levels_db = result.curves["i_n_db"].sel(id=worst["id"], percent=[20, 0.01])
    assert min(np.array([-10, 20]) - levels_db) == pytest.approx(worst["margin_db"], abs=1e-4)
    assert result.deployments["margin_db"].sel(id=worst["id"]).idxmin() == worst["chief_cause"]


def test_japan_meets_the_independent_calculation(shared, tmp_path):
    with (shared / "scenarios/japan-15ghz-sharing.expected.csv").open() as expected:
        rows = [row for row in csv.DictReader(expected) if float(row["i_n_db"]) > -40]
    lines = (shared / "data/networks/japan-10k.csv").read_text().splitlines(keepends=True)
    lines[1:] = [line for line in lines if line.partition(",")[0] in {row["id"] for row in rows}]
    (tmp_path / "links.csv").write_text("".join(lines))
    result = sharing(shared / "scenarios/japan-15ghz-sharing.toml", tmp_path / "links.csv")
    gaps_db, outside_db = [], []
    for row in rows:
        curves = result.curves if row["deployment"] == "all" else result.deployments.sel(deployment=row["deployment"])
        db = float(curves["i_n_db"].sel(id=row["id"], percent=float(row["percent"])))
        gaps_db.append(abs(db - float(row["i_n_db"])))
        outside_db.append(max(float(row["low_db"]) - db, db - float(row["high_db"])))
    assert np.median(gaps_db) < 0.3 and np.percentile(outside_db, 95) < 0.5 and max(outside_db) < 3
