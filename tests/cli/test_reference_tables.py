"""The printed tables that lie beside the checkout, through the worksheets."""

import csv
import json
import os
from pathlib import Path

import h5py
import pytest

DATA = Path(__file__).parents[3] / "shared" / "data"
pytestmark = pytest.mark.skipif(
    not DATA.exists() and "RIKAKU_REQUIRE_SHARED" not in os.environ, reason="there are no reference data in ../shared"
)


def rows_of(name):
    with (DATA / name).open() as table:
        return list(csv.DictReader(table))


def is_printed_as(value, text):
    """Within the rounding of the last printed digit, and 2 %."""
    rounding = 0.5 * 10 ** -len(text.partition(".")[2])
    return abs(value - float(text)) <= rounding + 0.02 * float(text)


def test_the_140_link_budgets(calc):
    rows = rows_of("mic/fpu_link_budgets.csv")
    cases = calc("budget", table=DATA / "mic/fpu_link_budgets.csv")
    assert len(cases) == len(rows) == 140
    for row, case in zip(rows, cases, strict=True):
        assert 10**-0.005 < case["required_power_w"] / float(row["printed_power_w"]) < 10**0.005, row


def test_the_68_separations_but_not_their_misprints(calc):
    rows = rows_of("mic/fpu_separations.csv")
    cases = calc("separation", table=DATA / "mic/fpu_separations.csv")
    assert len(cases) == len(rows) == 68
    for row, case in zip(rows, cases, strict=True):
        assert case["coupling_loss_db"] == pytest.approx(float(row["printed_coupling_loss_db"]), abs=0.15), row
        if "erratum: the free-space" in row["note"]:
            assert 0.155 <= case["free_space_km"] <= 0.175, row
        elif (row["table"], row["column"]) == ("16-4", "2"):
            assert round(case["free_space_km"], 3) == 0.128, "the printed 76.8 dB are cut to 0.12 km, not rounded"
        else:
            assert is_printed_as(case["free_space_km"], row["printed_free_space_km"]), row
        if printed := row["printed_plane_earth_km"]:
            assert is_printed_as(case["plane_earth_km"], printed) == ("erratum" not in row["note"]), row


def test_the_irf_table(calc):
    printed = [float(row["printed_irf_db"]) for row in rows_of("mic/irf_11ghz.csv")]
    assert len(printed) == 33
    assert [case["irf_db"] for case in calc("irf", table=DATA / "mic/irf_11ghz.csv")] == pytest.approx(
        printed, abs=0.15
    )


def test_the_loss_worksheet_meets_the_itus_cases_over_the_itus_own_file(calc, tmp_path):
    columns = {"f_ghz": "f (GHz)", "time_percent": "p (%)", "tx_height_m": "htg (m)", "rx_height_m": "hrg (m)"}
    columns |= {"tx_gain_dbi": "Gt (dBi)", "rx_gain_dbi": "Gr (dBi)", "tx_coast_km": "dct (km)", "n0": "N0"}
    columns |= {"rx_coast_km": "dcr (km)", "dry_pressure_hpa": "press (hPa)", "delta_n": "DN"}
    rows = rows_of("itu/p452-18/results/test_result_mixed_109km.csv")
    lines = [[*columns, "polarization"]]
    lines += [[row[name] for name in columns.values()] + ["HV"[int(row["pol (1-h/2-v)"]) - 1]] for row in rows]
    (tmp_path / "cases.csv").write_text("\n".join(map(",".join, lines)))
    profile = DATA / "itu/p452-18/profiles/test_profile_mixed_109km.csv"
    cases = calc("loss", profile, table=tmp_path / "cases.csv", latitude_deg=(51.8 + 50.8197) / 2)
    assert [case["loss_db"] for case in cases] == pytest.approx([float(row["Lb"]) for row in rows], abs=0.001)


def test_the_catalogue_has_every_etsi_corner(rikaku):
    antennas = json.loads(rikaku("catalog", "etsi", "--gain-dbi", 45, "--json").stdout)["antennas"]
    assert len(antennas) == 12
    for row in rows_of("antennas/etsi_en302217-4.csv"):
        entry = antennas[f"etsi-class{row['class']}-{float(row['f_min_ghz']):g}-{float(row['f_max_ghz']):g}ghz"]
        angle = float(row["angle_deg"])
        pieces = entry["pieces" if row["curve"] == "co" else "cross_pieces"]
        # A corner ends one piece and begins the next, and a step has two values.
        beside = [
            next(p for p in pieces if p["to_deg"] >= angle),
            next((p for p in pieces if p["to_deg"] > angle), pieces[-1]),
        ]
        gains = [piece["dbi"] + piece.get("linear", 0) * (angle - piece.get("centre_deg", 0)) for piece in beside]
        assert pytest.approx(float(row["gain_dbi"]), abs=1e-3) in gains, row


def test_the_catalogue_has_the_six_observatories(rikaku):
    sites = json.loads(rikaku("catalog", "--json").stdout)["sites"].values()
    listed = {(float(row["lat"]), float(row["lon"])) for row in rows_of("japan/radio_astronomy_sites.csv")}
    assert {(site["lat"], site["lon"]) for site in sites} == listed
    assert len(listed) == 6


@pytest.mark.parametrize("backend", ["cpu", "emulated"])
def test_central_2k_relaxed_by_10_db_equals_an_independent_calculation(rikaku, tmp_path, backend):
    scenarios = DATA.parent / "scenarios"
    rikaku(
        "whatif", scenarios / "central-2k.toml", "-o", tmp_path / "out.h5", "--relax", "0:15:5", "--backend", backend
    )
    with h5py.File(tmp_path / "out.h5") as result:
        margins = dict(zip(result["links/id"].asstr(), result["variants/relax_10db/margin_db"], strict=True))
    expected = {row["id"]: float(row["margin_relax_10db"]) for row in rows_of("../scenarios/central-2k.expected.csv")}
    errors = [abs(margins[name] - db) for name, db in expected.items() if db < 20]
    assert len(errors) > 100
    assert sum(error <= 0.15 for error in errors) >= 0.99 * len(errors)
    assert all(margins[name] >= 20 for name, db in expected.items() if db > 20.15)


@pytest.mark.parametrize("name", ["central-2k", "japan-10k"])
def test_a_replan_leaves_no_failure_in_an_exhaustive_run_and_moves_fewer_hops_than_had_failed(rikaku, tmp_path, name):
    scenario = DATA.parent / "scenarios" / f"{name}.toml"
    flags = ("-o", tmp_path / "out.h5", "--json", "--backend", "cpu")
    plan = json.loads(rikaku("replan", scenario, "--links-out", tmp_path / "new.csv", *flags).stdout)
    assert 0 < plan["hops_moved"] < plan["hops_failing_before"]
    fresh = json.loads(rikaku("run", scenario, "--exhaustive", "--set", f"links={tmp_path}/new.csv", *flags).stdout)
    assert fresh["failing"] == 0
