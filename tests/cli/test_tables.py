"""Link tables as people save them. Each must give the clean table's result."""

import csv
import io
import json
import math
import zipfile

import numpy as np
import openpyxl
import pytest
from flat import FREE_SPACE, run_study
from osgeo import gdal

NAMES = ["東京-1", "横浜 表", "C", "007"]
PLACES = [(35.6895, 139.6917), (35.75, 139.8), (35.6, 139.65), (35.7125, 139.5), (35.5, 139.9)]


def clean_rows(names=NAMES):
    rows = []
    for i, name in enumerate(names):
        row = {
            "id": name,
            "frequency_mhz": 11075 + 40 * (i % 2),
            "polarization": "HV"[i // 2],
            "power_dbm": 20 + 10 * (i % 2),
        }
        row["system"] = "mic-11ghz-36.5-64qam"
        for end, (lat, lon) in {"tx": PLACES[i], "rx": PLACES[(i + 2) % 5]}.items():
            row |= {f"{end}_lat": lat, f"{end}_lon": lon, f"{end}_height_m": 30.48, f"{end}_antenna": "f699"}
            row |= {f"{end}_gain_dbi": 38.5 + i, f"{end}_feeder_db": 1.25}
        rows.append(row)
    return rows


def text_of(rows, **dialect):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), **{"lineterminator": "\n"} | dialect)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def changed(columns, rows=None):
    """`columns` gives each column's new header, or that and a function of the cell and its row."""
    moves = {name: new if isinstance(new, tuple) else (new, lambda cell, row: cell) for name, new in columns.items()}
    return [
        {moves[k][0] if k in moves else k: moves[k][1](v, row) if k in moves else v for k, v in row.items()}
        for row in rows or clean_rows()
    ]


def with_cells(change):
    return [{k: change(v) if isinstance(v, int | float) else v for k, v in row.items()} for row in clean_rows()]


def sexagesimal(form):
    def write(end, axis):
        def cell(degrees, row):
            minutes, seconds = divmod(round(degrees * 3600, 4), 60)
            side = {"lat": ("N", "北緯"), "lon": ("E", "東経")}[axis]
            return form.format(int(minutes // 60), int(minutes % 60), round(seconds, 4), *side)

        return f"{end}_{axis}", cell

    return changed({f"{end}_{axis}": write(end, axis) for end in ("tx", "rx") for axis in ("lat", "lon")})


def both_ends(name, new, change):
    return changed({f"{end}_{name}": (f"{end}_{new}", lambda cell, row: change(cell)) for end in ("tx", "rx")})


def in_columns():
    rows = sexagesimal("{} {} {}")
    for row in rows:
        for name in ("tx_lat", "tx_lon", "rx_lat", "rx_lon"):
            row.update(zip((f"{name}_deg", f"{name}_min", f"{name}_sec"), row.pop(name).split(), strict=True))
    return rows


JAPANESE = {"id": "回線名", "frequency_mhz": "周波数（ＭＨｚ）", "power_dbm": "送信電力[dBm]", "system": "方式"}  # noqa: RUF001
JAPANESE["polarization"] = ("偏波", lambda cell, row: {"H": "水平", "V": "垂直"}[cell])
for end, word in {"tx": "送信", "rx": "受信"}.items():
    JAPANESE |= {f"{end}_lat": f"{word}点緯度", f"{end}_lon": f"経度({word})", f"{end}_height_m": f"{word}地上高(m)"}
    JAPANESE |= {f"{end}_antenna": f"{word}アンテナ", f"{end}_gain_dbi": f"{word}空中線利得\n(dBi)"}
    JAPANESE[f"{end}_feeder_db"] = f"{word}給電線損失"
WIDE = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}
CLEAN = text_of(clean_rows())
GERMAN = with_cells(lambda number: f"{number:,}".translate({44: ".", 46: ","}))
FORMS = {
    "UTF-8 with a mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": text_of(clean_rows(), delimiter="\t", lineterminator="\r\n").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Shift_JIS": CLEAN.encode("cp932"),
    "carriage returns": CLEAN.replace("\n", "\r"),
    "a title and empty rows": "sep=,\nID,回線一覧\n\n" + CLEAN.replace("\n", "\n,,\n\n"),
    "headers in any case": CLEAN.replace("tx_lat", " TxLat").replace("frequency_mhz", "Frequency (MHz)"),
    "decimal commas and grouped thousands": text_of(GERMAN, delimiter=";"),
    "decimal commas in quotes": text_of(GERMAN),
    "English thousands": text_of(with_cells(lambda number: f"{number:,}")),
    "full-width digits": text_of(with_cells(lambda number: str(number).translate(WIDE))),
    "degrees, minutes, seconds": text_of(sexagesimal("{}°{}'{}\"{}")),
    "those without quotes": text_of(sexagesimal("{}°{}'{}\"{}"), quoting=csv.QUOTE_NONE, quotechar=None),
    "those in Japanese": text_of(sexagesimal("{4}{0}度{1}分{2}秒")).encode("cp932"),
    "those with colons": text_of(sexagesimal("{3} {0}:{1:02}:{2}")),
    "those in three columns": text_of(in_columns()),
    "watts": text_of(changed({"power_dbm": ("power_w", lambda dbm, row: 10 ** (dbm / 10 - 3))})),
    "dBW": text_of(changed({"power_dbm": ("power_dbw", lambda dbm, row: dbm - 30)})),
    "EIRP": text_of(changed({"power_dbm": ("eirp_dbm", lambda dbm, row: dbm + row["tx_gain_dbi"] - 1.25)})),
    "GHz": text_of(changed({"frequency_mhz": ("frequency_ghz", lambda mhz, row: mhz / 1000)})),
    "dBd": text_of(both_ends("gain_dbi", "gain_dbd", lambda dbi: round(dbi - 2.15, 2))),
    "feet": text_of(both_ends("height_m", "height_ft", lambda metres: 100)),
    "Japanese headers": text_of(changed(JAPANESE), lineterminator="\r\n").encode("cp932"),
}


def scenario_for(folder, table, settings="", name="links.csv", rest=FREE_SPACE):
    if table is not None:
        (folder / name).write_bytes(table if isinstance(table, bytes) else table.encode())
    (folder / "s.toml").write_text(f'links = "{name}"\n{settings}\n{rest}')
    return folder / "s.toml"


@pytest.fixture(scope="module")
def clean(rikaku, tmp_path_factory):
    result = run_study(rikaku, scenario_for(tmp_path_factory.mktemp("clean"), CLEAN), "--exhaustive")["links"]
    assert np.isfinite(result["margin_db"]).all() and [name.decode() for name in result["id"]] == NAMES
    return result


@pytest.fixture
def same(rikaku, clean):
    def check(scenario, names=NAMES, tolerance=1e-9):
        found = run_study(rikaku, scenario, "--exhaustive")["links"]
        assert [name.decode() for name in found.pop("id")] == names
        for name in (name for name, values in found.items() if values.dtype != object):
            np.testing.assert_allclose(found[name], clean[name], rtol=0, atol=tolerance, err_msg=name)

    return check


@pytest.mark.parametrize("form", FORMS)
def test_a_form_gives_the_clean_result(same, tmp_path, form):
    same(scenario_for(tmp_path, FORMS[form]))


def test_a_guessed_code_page_is_told_and_can_be_named(rikaku, same, tmp_path):
    names = ["Orléans", "Müller", "O’Brien", "São João"]  # noqa: RUF001
    scenario = scenario_for(tmp_path, text_of(clean_rows(names)).encode("cp1252"))
    same(scenario, names)
    assert (
        'links.csv:2: the file is not Unicode, and is read as Windows-1252, which gives "Orléans"'
        in rikaku("validate", scenario, status=None).stderr
    )
    same(scenario_for(tmp_path, CLEAN.encode("euc-jp"), 'encoding = "euc-jp"'))


def save_workbook(path, rows):
    book = openpyxl.Workbook()
    book.active["A1"] = "Notes"
    sheet = book.create_sheet("回線")
    for row in [["Links"], [], [None, *rows[0]], *([None, *row.values()] for row in rows)]:
        sheet.append(row)
    book.save(path)
    return book, sheet


def test_a_workbook_with_reading_aids_and_degrees_shown_as_hours(same, tmp_path):
    book, sheet = save_workbook(tmp_path / "plain.xlsx", changed(JAPANESE))
    for (cell,) in sheet["G4:G7"]:
        cell.value, cell.number_format = cell.value / 24, '[h]"°"mm\\\'ss.0'
    book.save(tmp_path / "plain.xlsx")
    with zipfile.ZipFile(tmp_path / "plain.xlsx") as plain, zipfile.ZipFile(tmp_path / "links.xlsx", "w") as aided:
        for name in plain.namelist():
            aided.writestr(name, plain.read(name).replace(b"</t>", '</t><rPh sb="0" eb="1"><t>ヨミ</t></rPh>'.encode()))
    same(scenario_for(tmp_path, None, name="links.xlsx"))


def test_a_workbooks_faults_name_their_rows_and_a_second_sheet_is_told(rikaku, same, tmp_path):
    book, sheet = save_workbook(tmp_path / "links.xlsx", clean_rows())
    book.copy_worksheet(sheet).title = "new"
    sheet["E5"], sheet["E6"] = "=10+10", 0.2
    sheet["E6"].number_format = "0%"
    book.save(tmp_path / "links.xlsx")
    message = rikaku("validate", scenario_for(tmp_path, None, name="links.xlsx"), status=2).stderr
    assert 'links.xlsx:5: power_dbm "(a formula that was never' in message and ':6: power_dbm "20%"' in message
    same(scenario_for(tmp_path, None, 'sheet = "new"', name="links.xlsx"))
    sheet["E5"], sheet["E6"].number_format = 30, "0"
    book.save(tmp_path / "links.xlsx")
    assert (
        'it comes before "new"'
        in rikaku("validate", scenario_for(tmp_path, None, name="links.xlsx"), status=None).stderr
    )


def test_own_headers_are_mapped_and_a_scenario_may_come_from_windows(rikaku, same, tmp_path):
    table = text_of(changed({"id": "免許番号", "power_dbm": ("Pout", lambda dbm, row: dbm - 30)}))
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "表.csv").write_text(table)
    text = "links = 'data\\表.csv' # 回線の一覧\n[columns]\nid = '免許番号'\npout = 'power_dbw'\n" + FREE_SPACE
    for encoding in ("utf-8-sig", "utf-16", "cp932"):
        (tmp_path / "s.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
        same(tmp_path / "s.toml")
    assert 'did you mean "pout"' in rikaku("validate", tmp_path / "s.toml", "--set", "columns.hop=Pou", status=2).stderr
    (tmp_path / "s.toml").write_text(text.replace("'", '"'))
    assert "write a path with /" in rikaku("validate", tmp_path / "s.toml", status=2).stderr


def test_the_tokyo_datum_is_shifted(rikaku, tmp_path):
    found = run_study(rikaku, scenario_for(tmp_path, CLEAN, 'crs = "tokyo"'))["links"]
    for (lat, lon), new_lat, new_lon in zip(PLACES, found["tx_lat"], found["tx_lon"], strict=False):
        # The customary linear formula, good to a few metres around Tokyo. The shift is some 450 m.
        assert new_lat == pytest.approx(lat - 0.00010695 * lat + 0.000017464 * lon + 0.0046017, abs=5e-5)
        assert new_lon == pytest.approx(lon - 0.000046038 * lat - 0.000083043 * lon + 0.010040, abs=5e-5)


def test_a_projected_system_takes_northings_and_eastings(rikaku, same, tmp_path):
    north = {
        f"{end}_lat": (f"{end}_northing", lambda lat, row: 6378137 * math.asinh(math.tan(math.radians(lat))))
        for end in ("tx", "rx")
    }
    east = {f"{end}_lon": (f"{end}_easting", lambda lon, row: 6378137 * math.radians(lon)) for end in ("tx", "rx")}
    table = text_of(changed(north | east))
    same(scenario_for(tmp_path, table, 'crs = "EPSG:3857"'), tolerance=1e-4)
    assert (
        "outside the area of the scenario's crs"
        in rikaku("validate", scenario_for(tmp_path, table, "crs = 6677"), status=2).stderr
    )


def test_heights_above_sea_level_take_the_ground_off(rikaku, tmp_path):
    ground = gdal.GetDriverByName("GTiff").Create(str(tmp_path / "ground.tif"), 100, 100)
    ground.SetGeoTransform([139, 0.01, 0, 36, 0, -0.01])
    ground.SetProjection("EPSG:4326")
    ground.GetRasterBand(1).Fill(200)
    del ground
    rest = '[terrain]\npath = "ground.tif"\n'
    expected = run_study(rikaku, scenario_for(tmp_path, CLEAN, rest=rest))["links"]
    table = text_of(both_ends("height_m", "height_asl_m", lambda metres: metres + 200))
    found = run_study(rikaku, scenario_for(tmp_path, table, rest=rest))["links"]
    for name in ("tx_height_m", "wanted_dbm", "margin_db"):
        np.testing.assert_allclose(found[name], expected[name], atol=1e-4)
    message = rikaku("validate", scenario_for(tmp_path, table.replace("230.48", "190", 1), rest=rest), status=2).stderr
    assert "links.csv:2: the transmitter is 190 m above sea level, but the terrain there is 200.0 m" in message


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (text_of(GERMAN, delimiter=";").replace("38,5", "38.5", 1), 'frequency_mhz "11.075" could be 11.075 or 11075'),
        (CLEAN.replace("power_dbm", "空中線電力"), '"空中線電力" does not say which unit'),
        (CLEAN.replace("rx_gain_dbi", "受信利得(dB)"), "does not say which unit"),
        (CLEAN.replace("power_dbm", "受信電力(dBm)"), '"power_dbm" is missing'),
        (b"\xd0\xcf\x11\xe0 and so on", "old .xls"),
    ],
)
def test_what_is_ambiguous_is_named(rikaku, tmp_path, table, words):
    assert words in rikaku("validate", scenario_for(tmp_path, table), status=2).stderr


BUDGET = {"tx_gain_dbi": 40, "rx_gain_dbi": 40, "bandwidth_mhz": 28, "noise_figure_db": 5, "required_cn_db": 20}


def test_new_links_and_worksheets_go_through_the_same_reader(rikaku, calc, tmp_path):
    scenario = scenario_for(tmp_path, text_of(clean_rows()[:2]))
    (tmp_path / "new.csv").write_text(text_of(clean_rows()[2:]))
    save_workbook(tmp_path / "new.xlsx", changed(JAPANESE)[2:])
    clean, other = (
        json.loads(rikaku("check", scenario, tmp_path / name, "--json", status=None).stdout)
        for name in ("new.csv", "new.xlsx")
    )
    links = [[link | {"line": 0, "findings": []} for link in summary["links"]] for summary in (clean, other)]
    assert links[0] == links[1] and len(links[0]) == 2
    (tmp_path / "cases.csv").write_bytes("周波数(GHz);距離(m);Power (dBW)\n11,5;２５００;0\n".encode("cp932"))  # noqa: RUF001
    [case] = calc("budget", table=tmp_path / "cases.csv", **BUDGET)
    assert case == {"line": 2} | calc("budget", frequency_mhz=11500, distance_km=2.5, power_dbm=30, **BUDGET)


@pytest.mark.parametrize("output", ["new.csv", "new.xlsx"])
@pytest.mark.parametrize("source", ["links.csv", "links.xlsx"])
def test_a_new_plan_is_written_in_the_tables_own_units(rikaku, tmp_path, source, output):
    rows = changed(JAPANESE | {"frequency_mhz": ("周波数(GHz)", lambda mhz, row: mhz / 1000)})
    save_workbook(tmp_path / "links.xlsx", rows)
    (tmp_path / "links.csv").write_bytes(
        text_of(rows, delimiter="\t").replace(".", ",").replace("36,5-", "36.5-").encode("cp932")
    )
    plan = "[[channel_plan]]\nfirst_mhz = 10995\nspacing_mhz = 40\ncount = 4\nduplex_mhz = 530\n"
    scenario = scenario_for(tmp_path, None, name=source, rest=FREE_SPACE + plan)
    rikaku("replan", scenario, "-o", tmp_path / "plan.h5", "--links-out", tmp_path / output, "--vacate", "11060:11140")
    found = run_study(rikaku, scenario_for(tmp_path, None, name=output))["links"]
    assert set(found["frequency_mhz"]) <= {10995, 11035} and [name.decode() for name in found["id"]] == NAMES
    if output == "new.xlsx":
        assert "007" in [cell for row in openpyxl.load_workbook(tmp_path / output).active.values for cell in row]
