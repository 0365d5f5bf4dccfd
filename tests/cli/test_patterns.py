"""Pattern files, seen through a study: a station at the origin, and a transmitter in each of some directions."""

import math

import numpy as np
import pytest
from flat import link, run_study, write_study

CORNERS = [(0, 0), (2, -20), (10, -30), (60, -45), (180, -60)]
AZIMUTHS = [0, 1, 30, 100, 170, 200, 300, 355]


def side(angle):
    return float(np.interp(abs((angle + 180) % 360 - 180), *zip(*CORNERS, strict=True)))


def lopsided(angle):
    """On the left it falls half as fast."""
    return side(angle) * (1 if angle % 360 <= 180 else 0.5)


def nsma(cuts, units="DBI/DBR", gain=38):
    lines = ["REVNUM:,NSMA WG16.99.050", f"GUNITS:,{units}", f"MDGAIN:,{gain}", f"NUMCUT:,{len(cuts)}"]
    for plane, polarization, shape in cuts:
        lines += [f"PATCUT:,{plane}", f"POLARI:,{polarization}", "NUPOIN:,361", "FSTLST:,-180,180"]
        lines += [f"{angle},{shape(angle):.10g}," for angle in range(-180, 181)]
    return "\r\n".join([*lines, "ENDFIL:,EOF"])


def planet(horizontal, vertical, gain="38 dBi"):
    """`vertical` is by elevation."""
    lines = ["NAME test", f"GAIN {gain}", "HORIZONTAL 360", *(f"{a}\t{-horizontal(a):.10g}" for a in range(360))]
    return "\n".join([*lines, "VERTICAL 360", *(f"{a} {-vertical(-a):.10g}" for a in range(360))])


def table(header, shape, angles=range(181)):
    return "\n".join([f"angle_deg,{header}", *(f"{angle},{shape(angle):.10g}" for angle in angles)])


def write_scene(folder, antenna, directions, polarization="V", settings=""):
    rows = []
    for i, (azimuth, elevation) in enumerate(directions):
        east, north = 0.5 * math.sin(math.radians(azimuth)), 0.5 * math.cos(math.radians(azimuth))
        height = 1000 + 500 * math.tan(math.radians(elevation))
        rows.append(link(f"t{i}", (east, north), (east + 20, north), tx_height_m=height, polarization=polarization))
    station = f"lat = 0\nlon = 0\nheight_m = 1000\nfrequency_mhz = 11075\nbandwidth_mhz = 40\nantenna = '{antenna}'\n"
    station += f"id = 'p'\nazimuth_deg = 0\npolarization = 'V'\n{settings}"
    return write_study(folder, rows, f"[pairs]\nxpd_db = 0\nmargin_cap_db = 900\n[[protected]]\n{station}")


@pytest.fixture
def gains(rikaku, tmp_path):
    def seen(name, text, directions=None, **options):
        directions = directions or [(azimuth, 0) for azimuth in AZIMUTHS]
        if text is not None:
            (tmp_path / name).write_text(text)
        pairs = run_study(rikaku, write_scene(tmp_path, name, directions, **options))["pairs"]
        own = pairs["victim"] == len(directions)
        return pairs["rx_gain_dbi"][own][np.argsort(pairs["interferer"][own])]

    return seen


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("clean.csv", table("gain_dbi", lambda a: 38 + side(a))),
        ("dbd.csv", table("gain_dbd", lambda a: 35.85 + side(a))),
        ("relative.csv", table("relative_db", side, range(360))),
        ("loss.txt", table("attenuation_db", lambda a: -side(a), range(-180, 181))),
        ("a.adf", nsma([("AZ", "V/V", side), ("EL", "V/V", side)])),
        ("dbd.adf", nsma([("H", "V/V", side)], "DBD/DBR", 35.85)),
        ("absolute.adf", nsma([("H", "V/V", lambda a: 35.85 + side(a))], "DBI/DBD")),
        ("field.adf", nsma([("H", "V/V", lambda a: 10 ** (side(a) / 20))], "DBI/LIN")),
        ("a.msi", planet(side, side)),
        ("dbd.pln", planet(side, side, "35,85 dBd")),
        ("bare.pln", planet(side, side, "35.85")),
    ],
)
def test_each_form_gives_the_same_gains(gains, name, text):
    settings = "gain_dbi = 38" if name in ("relative.csv", "loss.txt") else ""
    assert gains(name, text, settings=settings) == pytest.approx([38 + side(a) for a in AZIMUTHS], abs=0.03)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", table("gain_dbi", lambda a: 38 + lopsided(a), range(360))),
        ("a.adf", nsma([("AZ", "V/V", lopsided)])),
        ("a.msi", planet(lopsided, side)),
    ],
)
def test_angles_run_clockwise(gains, name, text):
    assert gains(name, text) == pytest.approx([38 + lopsided(a) for a in AZIMUTHS], abs=0.03)


def tilted(elevation):
    return -min(abs((elevation + 180) % 360 - 180 + 6), 30)


@pytest.mark.parametrize(
    ("name", "text"),
    [("a.adf", nsma([("H", "V/V", lambda a: 0), ("V", "V/V", tilted)])), ("a.msi", planet(lambda a: 0, tilted))],
)
def test_a_beam_that_is_tilted_down_is_so_all_round_and_weakens_its_own_link(rikaku, gains, tmp_path, name, text):
    directions = [(0, -6), (0, 0), (0, 6), (90, -6), (200, 10), (290, -20)]
    assert gains(name, text, directions) == pytest.approx([38, 32, 26, 38, 22, 24], abs=0.03)
    rows = [link("tilted", (0, 0), (1, 0), antenna=name, gain=""), link("level", (0, 9), (1, 9), gain=38)]
    wanted = run_study(rikaku, write_study(tmp_path, rows))["links"]["wanted_dbm"]
    assert wanted[1] - wanted[0] == pytest.approx(12, abs=0.01)


def test_cross_polar_cuts_count_and_two_polarisations_give_the_greater(gains):
    cuts = [("AZ", "V/V", side), ("AZ", "H/H", lopsided), ("AZ", "V/H", lambda a: lopsided(a) / 2 - 35)]
    assert gains("a.adf", nsma(cuts)) == pytest.approx([38 + lopsided(a) for a in AZIMUTHS], abs=0.03)
    # The transmitters leak nothing.
    sealed = "[[antenna]]\nname = 'omni'\npoints = [[0, 0]]\ncross_points = [[0, -150]]\n"
    assert gains("a.adf", None, polarization="H", settings=sealed) == pytest.approx(
        [3 + lopsided(a) / 2 for a in AZIMUTHS], abs=0.03
    )


@pytest.mark.parametrize(
    ("name", "text", "status", "words"),
    [
        ("a.adf", nsma([("H", "V/V", lambda a: 38 + side(a))]), 0, "a.adf:2: GUNITS declares relative values"),
        ("a.adf", nsma([("H", "V/V", side)], "DBI/DBI"), 0, "a.adf:2: GUNITS declares absolute gains"),
        ("a.adf", nsma([("H", "V/V", lambda a: 20 + side(a))]), 2, "peaks 20 dB above"),
        ("a.adf", nsma([("H", "V/V", side)])[:-300], 2, "a.adf:5: the cut has"),
        ("a.msi", planet(side, side, "38"), 0, "a.msi:2: GAIN says neither"),
        ("a.msi", planet(lambda a: -side(a), lambda a: -side(a)), 0, "read as gains from the peak"),
        ("a.msi", planet(side, side).replace("\n7\t", "\n7\tx"), 2, "a.msi:11: "),
        ("a.csv", table("gain_db", lambda a: 38 + side(a)), 2, "call it gain_dbi"),
        ("a.csv", table("gain_dbi", side), 0, "its peak gain is 0 dBi, but a station gives 38"),
        ("a.csv", table("gain_dbi", side, range(250)), 2, "add the missing rows"),
    ],
)
def test_a_contradiction_is_named(rikaku, tmp_path, name, text, status, words):
    (tmp_path / name).write_text(text)
    scenario = write_scene(tmp_path, name, [(0, 0)], settings="gain_dbi = 38")
    assert words in rikaku("validate", scenario, status=status or None).stderr


def test_the_two_files_of_the_real_panel_agree(rikaku, gains, shared, tmp_path):
    files = shared / "data" / "antennas"
    losses = np.loadtxt(files / "panel_791mhz.msi", skiprows=6, max_rows=360)[:, 1]
    level = [(azimuth, 0) for azimuth in range(0, 360, 5)]
    assert gains(files / "panel_791mhz.msi", None, level) == pytest.approx(10 - losses[::5], abs=0.02)
    assert "it seems turned" in rikaku("validate", tmp_path / "s.toml", status=None).stderr
    # The conversion is one degree late, and its vertical cut is 0.12 dB below the peak at the horizon.
    late = [(azimuth + 1, 0) for azimuth, _ in level]
    assert gains(files / "panel_791mhz.adf", None, late) == pytest.approx(10 - losses[::5], abs=0.14)
    assert (
        "panel_791mhz.adf:11: GUNITS declares relative" in rikaku("validate", tmp_path / "s.toml", status=None).stderr
    )
    assert gains(files / "gain_in_dbd.msi", None, [(0, 0)]) == pytest.approx([7.69 + 2.15 - 0.27], abs=0.02)
