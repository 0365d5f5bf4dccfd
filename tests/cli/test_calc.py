"""The worksheets, against the results that the reports print."""

import csv
import math

import pytest
from pytest import approx


def test_80ghz_link_budget_is_not_the_misprinted_9_9_db(calc):
    sheet = calc(
        "budget",
        power_dbm=23.7,
        bandwidth_mhz=5000,
        tx_gain_dbi=55,
        rx_gain_dbi=55,
        path_loss_db=137.4,
        rain_db=38,
        sensitivity_dbm_mhz=-88.5,
    )
    assert round(sheet["margin_db"], 1) == 9.8
    from_catalogue = calc("budget", system="mic-80ghz", bandwidth_mhz=5000, path_loss_db=0)
    assert from_catalogue["sensitivity_dbm"] == approx(sheet["sensitivity_dbm"])


def test_80ghz_overreach_and_star(calc):
    sheet = calc(
        "separation", f_ghz=83.5, wanted_km=1, required_du_db=23, gas_db_km=0.25, rx_antenna="f699", rx_gain_dbi=44
    )
    assert round(sheet["separation_km"], 1) == 10.7
    assert round(sheet["star_angle_deg"]) == 3


def test_80ghz_observatory_distances(calc):
    report = {"f_ghz": 83.5, "power_dbm": 31, "tx_bandwidth_mhz": 1000, "tx_gain_dbi": 55, "tx_discrimination_db": 50}
    report |= {"limit_dbm_mhz": -197.4, "gas_db_km": 0.119}
    clear = calc("separation", **report)
    assert clear["coupling_loss_db"] == approx(203.4)
    assert clear["separation_km"] == approx(216.7, abs=0.15)
    shielded = calc("separation", **report, diffraction_db=33.9)
    assert shielded["ridge_free_space_db"] == approx(164.0, abs=0.1)
    # The printed terms sum to 203.3 dB, not 203.4, and 0.1 dB is 0.4 km here.
    assert shielded["separation_km"] == approx(45.3, abs=0.4)
    assert calc("separation", f_ghz=83.5, coupling_loss_db=164)["separation_km"] == approx(45.3, abs=0.05)


def test_the_models_do_not_imitate_the_80ghz_reports_knife_edge_and_gas(calc):
    ridge = calc("separation", f_ghz=83.5, coupling_loss_db=164 + 39.8, ridge_height_m=100)
    assert (ridge["separation_km"], ridge["diffraction_db"]) == approx((45.3, 39.8), abs=0.2)
    assert calc("separation", f_ghz=83.5, coupling_loss_db=200, water_vapour_g_m3=2.9)["gas_db_km"] == approx(
        0.156, abs=0.002
    )


def test_exposure_distances(calc):
    sheet = calc("exposure", f_ghz=83.5, power_w=0.25, gain_dbi=50)
    assert [round(sheet[f"{kind}distance_m"], 1) for kind in ("", "ground_", "water_")] == [14.1, 22.6, 28.2]
    for ghz, watts, gain, printed in [(1.24, 25, 12, (1.953, 3.126)), (2.3, 40, 18.1, (4.535, 7.255))]:
        sheet = calc("exposure", f_ghz=ghz, power_w=watts, gain_dbi=gain)
        assert (sheet["distance_m"], sheet["ground_distance_m"]) == approx(printed, abs=0.002)
        assert round(sheet["ground_distance_m"] * math.sqrt(math.pi / 3.14), 3) == printed[1], "it takes pi as 3.14"
    controlled = calc("exposure", f_ghz=2.3, power_w=40, gain_dbi=18.1, area="controlled", at_m=4.53456)
    assert (controlled["distance_m"], controlled["density_mw_cm2"]) == approx((2.027917, 1), rel=6e-4)


@pytest.mark.parametrize(
    ("mode", "ratios", "distances"),
    [
        ("16qam-2-3", (13.9, -26.6, -37.5), (55.74, 0.53, 0.15)),
        ("16qam-1-2", (12.0, -29.1, -37.9), (44.79, 0.40, 0.14)),
        ("qpsk-2-3", (7.8, -30.9, -39.7), (27.62, 0.32, 0.12)),
        ("qpsk-1-2", (6.4, -32.7, -40.5), (23.51, 0.26, 0.11)),
    ],
)
def test_distances_between_fpus_follow_from_the_catalogue(calc, mode, ratios, distances):
    for band in ("1.2", "2.3"):
        cases = calc("irf", f"mic-fpu-{band}ghz-full-{mode}", f"mic-fpu-{band}ghz-full", offset_mhz="0:36:18")
        assert [case["required_du_db"] for case in cases] == approx(ratios)
    found = [calc("separation", f_ghz=2.35, wanted_km=11.25, required_du_db=du)["separation_km"] for du in ratios]
    assert found == approx(distances, abs=0.006)


def test_noise_shares(calc):
    sheet = calc("budget", required_cn_db=19.5)
    assert [round(sheet[f"{share}_cn_db"], 1) for share in ("thermal", "distortion", "interference")] == [
        22.7,
        36.5,
        22.5,
    ]


def test_fade_margins(calc):
    def fade(kind, km, **more):
        return calc("budget", fading=kind, distance_km=km, **{"f_ghz": 6.5, **more})["fade_margin_db"]

    printed = [fade("plain", km, path_height_m=100, outage_share=5e-3) for km in (10, 40, 50, 60)]
    assert [round(db, 1) for db in printed] == [5, 5, 5.1, 7.9]
    assert fade("plain", 50, path_height_m=100, f_ghz=1.27) == approx(16.6, abs=0.05), "with the stated inputs"
    for kind, height, q in [
        ("mountain", 50, 2.1e-9),
        ("plain", 27, 2.35e-8 / 3),
        ("sea", 400, 3.7e-7 / 20),
        ("sea", 37, 1e-7),
    ]:
        assert fade(kind, 100, f_ghz=4, path_height_m=height) == approx(10 * math.log10(2 * 1e7 * q / 5e-5))
    assert [fade(kind, 30) for kind in ("mobile", "studio", "studio-analogue")] == approx([10, 3, 9])


def test_the_longest_path_leaves_no_margin(calc):
    link = {
        "system": "mic-18ghz-36.5-64qam",
        "frequency_mhz": 18270,
        "power_dbm": 20,
        "tx_gain_dbi": 40,
        "rx_gain_dbi": 40,
    }
    link |= {"gas_db_km": 0.06, "rain_rate_mm_h": 60, "polarization": "V", "fading": "mountain"}
    longest_km = calc("budget", **link)["longest_path_km"]
    assert 2 < longest_km < 20
    assert calc("budget", **link, distance_km=longest_km)["margin_db"] == approx(0, abs=1e-6)


def test_the_ridge_worksheet_over_a_profile_file(calc, tmp_path):
    (tmp_path / "p.csv").write_text("distance_km,height_m\n0,0\n4,0\n9,345\n40,0\n71.5,490\n80,0\n84,0\n")
    flags = {"f_ghz": 23.6, "tx_height_m": 49, "rx_height_m": 95.1, "gas": "false"}
    assert calc("loss", tmp_path / "p.csv", model="ridge", **flags)["loss_db"] == approx(250.02, abs=0.2)
    assert calc("loss", tmp_path / "p.csv", model="free-space", **flags)["loss_db"] == approx(158.39, abs=0.01)


def test_a_whole_irf_table_and_a_single_value(rikaku, calc):
    one = calc("irf", "mic-11ghz-36.5-64qam", "mic-11ghz-36.5-4psk", offset_mhz=40)
    assert one["irf_db"] == approx(42.1, abs=0.15)
    lines = rikaku("calc", "irf", "mic-11ghz-36.5-64qam").stdout.splitlines()
    offsets = lines[1].split()[3:]
    rows = {line.split()[0]: line.split()[1:] for line in lines[2:]}
    assert len(rows) == 8
    assert rows["mic-11ghz-36.5-4psk"][offsets.index("40")] == f"{one['irf_db']:.1f}"


def test_a_table_takes_flags_for_its_gaps_and_is_written_back_with_its_results(rikaku, tmp_path):
    (tmp_path / "in.csv").write_text('Site,Power W,gain_dbi\n"Roof, north",25,12\nMast,100,\n')
    command = ("calc", "exposure", "--table", tmp_path / "in.csv", "--f-ghz", 1.24, "--gain-dbi", 12)
    done = rikaku(*command, "-o", tmp_path / "out.csv")
    assert "not inputs, and are only carried along: site" in done.stderr
    with (tmp_path / "out.csv").open() as table:
        rows = list(csv.DictReader(table))
    assert [row["site"] for row in rows] == ["Roof, north", "Mast"]
    assert [float(row["distance_m"]) for row in rows] == approx([1.953, 2 * 1.953], abs=0.001)
    assert next(x for x in rikaku(*command).stdout.splitlines() if "Without" in x).split()[2:] == [
        "1.953",
        "3.906",
        "m",
    ]
    assert "not be the table itself" in rikaku(*command, "-o", tmp_path / "in.csv", status=2).stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("exposure --f-ghz 1 --power-w 1", "--gain-dbi is missing"),
        ("exposure --f-ghz nan --power-w 1 --gain-dbi 1", '--f-ghz "nan" must be a number from 0.03 to 350 GHz'),
        ("exposure --f-ghz 1 --power-w 1 --power-dbm 1 --gain-dbi 1", "cannot be given together with --power-dbm"),
        ("exposure --f-ghz 2:1:1 --power-w 1 --gain-dbi 1", "FROM:TO:STEP, rising"),
        ("irf mic-11ghz-36.5-64qa", 'did you mean "mic-11ghz-36.5-64qam"'),
        ("irf generic generic --offset-mhz 0", "--wanted-bandwidth-mhz is missing"),
        ("budget", "--distance-km is missing"),
        ("budget --required-cn-db 20 --bandwidth-mhz 1", "--noise-figure-db is missing"),
        ("separation --f-ghz 1 --power-w 1", "--wanted-dbm is missing"),
        ("loss nowhere.csv --f-ghz 1", "nowhere.csv"),
    ],
)
def test_wrong_flags_are_named(rikaku, words, message):
    assert message in rikaku("calc", *words.split(), status=2).stderr


def test_every_wrong_row_is_named_and_an_idle_input_is_pointed_out(rikaku, tmp_path):
    (tmp_path / "in.csv").write_text("f_ghz,power_w,gain_dbi\n1,1,1\n1,x,1\n1,1,\n")
    errors = rikaku("calc", "exposure", "--table", tmp_path / "in.csv", status=2).stderr
    assert 'in.csv:3: power_w "x" is not a number' in errors
    assert "in.csv:4: gain_dbi is missing" in errors
    (tmp_path / "p.csv").write_text("distance_km,height_m,zone\n0,0,sea\n2,0,lake\n1,0,sea\n")
    errors = rikaku("calc", "loss", tmp_path / "p.csv", status=2).stderr
    assert 'p.csv:3: zone "lake"' in errors
    assert 'p.csv:4: distance_km "1" is out of order' in errors
    assert (
        "--ridge-share has no effect"
        in rikaku(*["calc", "separation", "--f-ghz", "1", "--coupling-loss-db", "90", "--ridge-share", "0.2"]).stderr
    )
