import csv
import json
import math
import tomllib
import zipfile

import pytest
from flat import free_space_db


def record(kind, licence, **fields):
    """Fields are named by their number in the FCC's data dictionary."""
    cells = {1: kind, 2: licence} | {int(name[1:]): value for name, value in fields.items()}
    return "|".join(str(cells.get(number, "")) for number in range(1, 52)) + "\r\n"


def licence(number, status="A", kind="Fixed Point-to-Point", gain=40.5, eirp=60, frequency_status=""):
    """An invented licence with one path, and one frequency in two modes."""
    place = {"f20": 34, "f22": 36, "f23": "N", "f24": 118, "f25": 15, "f26": 0, "f27": "W"}
    return [
        record("HD", number, f5=f"WAA{number}", f6=status, f7="CF"),
        record("LO", number, f9=1, f12="two\r\nlines", f21=30, **place),
        record("LO", number, f9=2, f21=42, **place),
        record("AN", number, f7=1, f8=1, f12=30.5, f16="H", f18=gain, f34=1.5),
        record("AN", number, f7=1, f8=2, f12=20, f18=38),
        *(
            record("FR", number, f7=1, f8=1, f11="6197.24000000", f21=eirp and eirp - less, f28=frequency_status)
            for less in (0, 3)
        ),
        *(record("EM", number, f6=1, f7=1, f8="6197.24000000", f10=code) for code in ("29M7D7W", "10M0D7W")),
        record("PA", number, f7=1, f8=1, f9=1, f10=2, f11=1, f13=kind, f14="N"),
        record("SG", number, f7=1, f12=1),
    ]


def write_archive(path, records, kinds=("HD", "LO", "AN", "FR", "EM", "PA", "SG")):
    with zipfile.ZipFile(path, "w") as archive:
        for kind in kinds:
            archive.writestr(f"{kind}.dat", "".join(line for line in records if line.startswith(kind)))
    return path


def imported(rikaku, archive, folder):
    summary = json.loads(rikaku("import", "fcc-uls", archive, "-o", folder / "links.csv", "--json").stdout)
    assert summary["paths"] == summary["paths_kept"] + sum(summary["paths_left_out"].values())
    with (folder / "links.csv").open() as table:
        return summary, list(csv.DictReader(table))


def test_a_path_becomes_a_link_and_the_others_are_counted_by_reason(rikaku, tmp_path):
    odd = [{"status": "C"}, {"kind": "Area"}, {"frequency_status": "X"}]
    records = [line for number, fields in enumerate([{}, *odd]) for line in licence(number, **fields)]
    summary, [row] = imported(rikaku, write_archive(tmp_path / "uls.zip", [*records, "PA|9|cut"]), tmp_path)
    assert sorted(summary["paths_left_out"].values()) == [1, 1, 1]
    assert summary["frequencies_left_out"] == {"it is cancelled": 1}
    assert (summary["modes_merged"], summary["damaged_records"]) == (1, 1)
    assert (row["id"], row["polarization"], row["tx_antenna"]) == ("WAA0-1-6197.24", "H", "f699")
    numbers = ["tx_lat", "tx_lon", "rx_lat", "tx_height_m", "rx_gain_dbi", "power_dbm", "tx_feeder_db", "bandwidth_mhz"]
    assert [float(row[name]) for name in numbers] == [34.51, -118.25, 34.71, 30.5, 38, 60 - 40.5 + 1.5, 1.5, 29.7]


def test_an_archive_that_gives_nothing_writes_nothing(rikaku, tmp_path):
    for archive, words in [
        (write_archive(tmp_path / "a.zip", licence(1), ("HD", "LO")), "has no AN.dat"),
        (write_archive(tmp_path / "b.zip", licence(1, status="E")), "the licence is not active"),
    ]:
        assert words in rikaku("import", "fcc-uls", archive, "-o", tmp_path / "links.csv", status=2).stderr
    assert not (tmp_path / "links.csv").exists()


def test_what_the_register_does_give_is_kept(rikaku, tmp_path):
    kinds = [{"status": "L"}, {"gain": 6}, {"gain": ""}, {"eirp": ""}]
    records = [line for number, fields in enumerate(kinds) for line in licence(number, **fields)]
    _, rows = imported(rikaku, write_archive(tmp_path / "uls.zip", records), tmp_path)
    assert [row["tx_antenna"] for row in rows] == ["f699", "omni", "f699", ""]
    assert (rows[2]["tx_gain_dbi"], rows[2]["power_dbm"], rows[3]["rx_azimuth_deg"]) == ("30", "31.5", "180")


def path(number, ends, frequency_mhz, upper_mhz="", **receiver):
    """A licence along a meridian. `ends` are minutes of latitude."""
    place = {"f19": 0, "f20": 34, "f22": 0, "f23": "N", "f24": 118, "f25": 0, "f26": 0, "f27": "W"}
    return [
        record("HD", number, f5=f"W{number}", f6="A", f7="CF"),
        *(record("LO", number, f9=i, f21=minutes, **place) for i, minutes in enumerate(ends, 1)),
        record("AN", number, f7=1, f8=1, f12=30, f16="H", f18=40),
        record("AN", number, f7=1, f8=2, f12=30, f18=40, **receiver),
        record("FR", number, f7=1, f8=1, f11=frequency_mhz, f12=upper_mhz, f21=60),
        record("EM", number, f6=1, f7=1, f8=frequency_mhz, f10="25M0D7W"),
        record("PA", number, f7=1, f8=1, f9=1, f10=2, f11=1, f13="Fixed Point-to-Point", f14="N"),
    ]


def test_directions_pair_into_hops_that_imply_a_plan(rikaku, tmp_path):
    out, back = (10, 20), (20, 10)
    paths = [(out, 6000), (out, 6030), (back, 6280), (back, 6250), ((30, 40), 6340), ((40, 30), 6090)]
    records = [line for number, (ends, mhz) in enumerate(paths) for line in path(number, ends, mhz)]
    (tmp_path / "links.toml").write_text("mine")
    summary, rows = imported(rikaku, write_archive(tmp_path / "uls.zip", records), tmp_path)
    hops, groups = ([row[name] for row in rows] for name in ("hop", "group"))
    assert [hops.index(hop) for hop in hops] == [0, 1, 1, 0, 4, 4]
    assert [groups.index(group) for group in groups] == [0, 0, 0, 0, 4, 4]
    assert (tmp_path / "links.toml").read_text() == "mine"
    plans = tomllib.loads((tmp_path / "links-2.toml").read_text())["channel_plan"]
    assert plans == [{"first_mhz": 6000, "spacing_mhz": 30, "count": 4, "duplex_mhz": 250}]
    assert "on one channel" not in rikaku("replan", summary["scenario"], "-o", tmp_path / "o.h5", status=None).stderr


def test_band_edges_diversity_and_a_repeater(rikaku, tmp_path):
    repeater = [
        record("LO", 3, f9=3, f19=0, f20=34, f21=46, f22=0, f23="N", f24=118, f25=0, f26=0, f27="W"),
        record("AN", 3, f7=1, f8=3, f10="P", f12=30, f24=3, f25=4),
        record("SG", 3, f7=1, f8=1, f9=1, f10=3, f11=1, f12=1),
        record("SG", 3, f7=1, f8=3, f9=1, f10=2, f11=1, f12=2),
    ]
    records = [
        *path(1, (10, 20), 7000, 7025),
        *path(2, (20, 30), 6000, f21=18, f22=37),
        *path(3, (40, 43), 6000),
        *repeater,
    ]
    archive = write_archive(tmp_path / "uls.zip", records)
    _, [tv, main, second, bent] = imported(rikaku, archive, tmp_path)
    assert (tv["frequency_mhz"], tv["bandwidth_mhz"]) == ("7012.5", "25")
    assert (second["tx_lat"], second["rx_height_m"], second["rx_gain_dbi"], second["hop"]) == (
        "",
        "18",
        "37",
        main["hop"],
    )
    # Both ends look north at a reflector of 12 m2, which faces them. A minute of latitude is 1.849 km there.
    reflector_db = 20 * math.log10(4 * math.pi * 12 / (299.792458 / 6000) ** 2)
    level_dbm = 60 - free_space_db(6000, 6 * 1.849) + reflector_db - free_space_db(6000, 3 * 1.849) + 40
    assert float(bent["wanted_dbm"]) == pytest.approx(level_dbm, abs=0.02)
    assert [float(bent[f"{end}_azimuth_deg"]) % 360 for end in ("tx", "rx")] == [0, 0]
    assert "repeater itself is not modelled" in rikaku("import", "fcc-uls", archive, "-o", tmp_path / "l.csv").stderr


def ised_line(status=1, azimuth=212.8, letter="A"):
    station = f'{status},2,200,"1-2","Owner","BC","VAA1","Site, BC","FX",49.5,-124,440,36,25,{azimuth},-.4'
    return f'{station},"D","30M0D7W",30000,6226.89,42.7,5.2,"{letter}","a","b","2017-03-16","0","\n'


def test_canadas_receivers_become_rows_without_a_transmitter(rikaku, tmp_path):
    lines = [
        ised_line(),
        ised_line(letter="H"),
        ised_line(),
        ised_line(status=-2),
        ised_line(azimuth="######"),
        "1,2\n",
    ]
    (tmp_path / "in.csv").write_text("".join(lines))
    summary = json.loads(rikaku("import", "ised", tmp_path / "in.csv", "-o", tmp_path / "links.csv", "--json").stdout)
    assert (summary["rows"], summary["links"], list(summary["rows_left_out"].values())) == (6, 2, [1, 1, 1, 1])
    with (tmp_path / "links.csv").open() as table:
        first, second = csv.DictReader(table)
    names = ["rx_height_m", "rx_azimuth_deg", "rx_elevation_deg", "bandwidth_mhz", "rx_gain_dbi", "rx_feeder_db"]
    assert [float(first[name]) for name in names] == [25, 212.8, -0.4, 30, 42.7, 5.2]
    assert (first["polarization"], second["polarization"], first["tx_lat"]) == ("H", "unknown", "")
    assert "not ISED's" in rikaku("import", "ised", tmp_path / "links.toml", "-o", tmp_path / "x.csv", status=2).stderr


def test_the_real_canadian_rows_run_on_their_terrain(rikaku, shared, tmp_path):
    rikaku("import", "ised", shared / "data" / "ised" / "stations_west.csv", "-o", tmp_path / "links.csv")
    terrain = f"terrain.path={shared / 'data' / 'terrain' / 'western_canada_6s.tif'}"
    done = rikaku("run", tmp_path / "links.toml", "--set", terrain, "-o", tmp_path / "o.h5", "--json")
    assert json.loads(done.stdout)["receivers"] >= 1680


@pytest.mark.parametrize(("day", "counts"), [("tue", [1756 - 4, 0, 276, 6]), ("fri", [496 - 1, 2, 110, 14 - 1])])
def test_the_real_daily_files_are_imported_and_run(rikaku, shared, tmp_path, day, counts):
    """The counts were made from the records, without rikaku. Four paths have no gain and no EIRP, and one no length."""
    archive = shared / "data" / "fcc-uls" / f"l_mw_{day}.zip"
    summary, rows = imported(rikaku, archive, tmp_path)
    kinds = [summary[f"{kind}_paths"] for kind in ("passive_repeater", "diversity", "band_edge")]
    assert [summary["links"] - summary["diversity_rows"], *kinds] == counts
    with zipfile.ZipFile(archive) as opened:
        segments = [line.split("|") for line in opened.read("SG.dat").decode().splitlines()]
    run = json.loads(rikaku("run", summary["scenario"], "-o", tmp_path / "out.h5", "--json").stdout)
    assert run["failing_by_own_hop"] == 0 and run["links"] == len(rows)
    rows = [row for row in rows if row["tx_lat"] and row["rx_lat"] and not row["wanted_dbm"]]

    # The register states each path's length too.
    stated_km = {f"{cells[4]}-{cells[6]}": float(cells[12]) for cells in segments if cells[12]}
    assert len(stated_km) > 0.9 * summary["paths"]
    for row in rows:
        (lat, lon), (far_lat, far_lon) = (
            [float(row[f"{end}_{axis}"]) for axis in ("lat", "lon")] for end in ("tx", "rx")
        )
        km = 111.1 * math.hypot(far_lat - lat, (far_lon - lon) * math.cos(math.radians(lat + far_lat) / 2))
        assert km == pytest.approx(stated_km.get(row["id"].rsplit("-", 1)[0], km), rel=0.01, abs=0.02)
