import csv
import json
import math
import zipfile

import h5py
import pytest


def record(kind, licence, **fields):
    """Fields are named by their number in the FCC's data dictionary."""
    cells = {1: kind, 2: licence} | {int(name[1:]): value for name, value in fields.items()}
    return "|".join(str(cells.get(number, "")) for number in range(1, 52)) + "\r\n"


def licence(number, status="A", kind="Fixed Point-to-Point", gain=40.5, eirp=60, segments=1, frequency_status=""):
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
        record("SG", number, f7=1, f12=segments),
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
    odd = [
        {"status": "C"},
        {"kind": "Area"},
        {"gain": ""},
        {"gain": 6},
        {"eirp": ""},
        {"segments": 2},
        {"frequency_status": "X"},
    ]
    records = [line for number, fields in enumerate([{}, *odd]) for line in licence(number, **fields)]
    summary, [row] = imported(rikaku, write_archive(tmp_path / "uls.zip", [*records, "PA|9|cut"]), tmp_path)
    assert sorted(summary["paths_left_out"].values()) == [1, 1, 1, 1, 1, 2]
    assert summary["frequencies_left_out"] == {"it has no EIRP": 1, "it is cancelled": 1}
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


def test_the_real_daily_file_is_imported_and_runs(rikaku, shared, tmp_path):
    archive = shared / "data" / "fcc-uls" / "l_mw_tue.zip"
    summary, rows = imported(rikaku, archive, tmp_path)
    with zipfile.ZipFile(archive) as opened:
        paths, segments = (
            [line.split("|") for line in opened.read(name).decode().splitlines()] for name in ("PA.dat", "SG.dat")
        )
    assert summary["paths"] == len(paths) and summary["paths_kept"] > 0.9 * len(paths)
    (tmp_path / "s.toml").write_text('links = "links.csv"\n[terrain]\npath = "flat"\n')
    rikaku("run", tmp_path / "s.toml", "-o", tmp_path / "out.h5")
    # The register states each path's length too.
    stated_km = {f"{cells[4]}-{cells[6]}": float(cells[12]) for cells in segments if cells[12]}
    assert len(stated_km) > 0.9 * len(paths)
    with h5py.File(tmp_path / "out.h5") as result:
        assert len(result["links/id"]) == len(rows) == summary["links"]
    for row in rows:
        (lat, lon), (far_lat, far_lon) = (
            [float(row[f"{end}_{axis}"]) for axis in ("lat", "lon")] for end in ("tx", "rx")
        )
        km = 111.1 * math.hypot(far_lat - lat, (far_lon - lon) * math.cos(math.radians(lat + far_lat) / 2))
        assert km == pytest.approx(stated_km.get(row["id"].rsplit("-", 1)[0], km), rel=0.01, abs=0.02)
