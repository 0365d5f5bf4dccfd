"""Tables as people keep them."""

import zipfile

import pytest
from flat import link, run_study, write_links, write_study

ROWS = [link("a", (0, 0), (10, 0)), link("b", (0, 5), (10, 5))]


def edited(tmp_path, edit):
    scenario = write_study(tmp_path, ROWS)
    table = tmp_path / "links.csv"
    table.write_text("\n".join(edit(table.read_text().splitlines())) + "\n")
    return scenario


def run(rikaku, scenario, *flags, status=0):
    return rikaku("run", scenario, "-o", scenario.with_suffix(".h5"), *flags, status=status).stderr


def units_for(header, units):
    return ",".join(units.get(name, "") for name in header.split(","))


def test_rows_of_units_and_totals_are_passed_over_and_named(rikaku, tmp_path):
    def edit(lines):
        header = lines[0].replace("tx_height_m", "tx_height")
        return [
            header,
            units_for(header, {"tx_height": "(ft)", "tx_lat": "deg", "frequency_mhz": "MHz"}),
            *lines[1:],
            "合計,,22150",
        ]

    scenario = edited(tmp_path, edit)
    assert run_study(rikaku, scenario)["links"]["tx_height_m"] == pytest.approx([30.48, 30.48])
    warnings = run(rikaku, scenario)
    assert "links.csv:2: this row holds units" in warnings and "links.csv:5: this row holds totals" in warnings


def test_a_row_of_units_that_contradicts_the_header_is_a_fault(rikaku, tmp_path):
    scenario = edited(tmp_path, lambda lines: [lines[0], units_for(lines[0], {"power_dbm": "W"}), *lines[1:]])
    assert 'links.csv:2: the row of units gives w for the column "power_dbm"' in run(rikaku, scenario, status=2)


def test_a_cells_own_unit_counts(rikaku, tmp_path):
    row = ROWS[0] | {
        "tx_height_m": "100 ft",
        "rx_height_m": "15m",
        "frequency_mhz": "11.075 GHz",
        "tx_feeder_db": "0 dB",
    }
    links = run_study(rikaku, write_study(tmp_path, [row]))["links"]
    assert [links[name][0] for name in ("tx_height_m", "rx_height_m", "frequency_mhz")] == [30.48, 15, 11075]
    assert "is not a number" in run(rikaku, write_study(tmp_path, [row | {"power_dbm": "3 m"}]), status=2)


@pytest.mark.parametrize(
    "cells",
    [
        {"tx_lat": "0S30 36", "tx_lon": "0E30 36"},
        {"tx_lat": "0°S 30.6'", "tx_lon": "E0d30m36s"},
        {"tx_lat": "003036S", "tx_lon": "000E3036"},
        {"tx_lat": "s 0,51", "tx_lon": "0d30m36sE"},
        {"tx_lat": "0.51", "tx_lat_dir": "S", "tx_lon": "0.51", "tx_lon_dir": "E"},
        {"tx_lat": 0, "tx_lat_min": 30, "tx_lat_sec": "36 S", "tx_lon": 0, "tx_lon_min": 30, "tx_lon_sec": '36"E'},
    ],
)
def test_the_hemisphere_may_stand_anywhere(rikaku, tmp_path, cells):
    links = run_study(rikaku, write_study(tmp_path, [ROWS[0] | cells]))["links"]
    assert (links["tx_lat"][0], links["tx_lon"][0]) == pytest.approx((-0.51, 0.51))


def test_unused_columns_share_one_warning_and_empty_ones_are_absent(rikaku, tmp_path):
    rows = [row | {"lock": "true", "owner": "x", "rx_feeder_db": "", "bandwidth_mhz": ""} for row in ROWS]
    [unused] = [line for line in run(rikaku, write_study(tmp_path, rows)).splitlines() if "not used" in line]
    assert unused.endswith('"lock" (did you mean "locked"?), "owner"')


def test_a_table_without_rows_is_refused_even_beside_a_protected_station(rikaku, tmp_path):
    station = '[[protected]]\nid = "p"\nlat = 0\nlon = 0\nheight_m = 9\nfrequency_mhz = 11075\nbandwidth_mhz = 28\n'
    scenario = edited(tmp_path, lambda lines: lines[:1])
    scenario.write_text(scenario.read_text() + station)
    new = write_links(tmp_path / "new.csv", ROWS)
    for command in (["validate", scenario], ["check", scenario, new]):
        assert "links.csv: there are no stations" in rikaku(*command, status=2).stderr


def test_thousands_of_like_faults_are_one_line(rikaku, tmp_path):
    rows = [link(f"r{i}", (0, 0), (10, 0), power_dbm=500 + i) for i in range(4000)]
    lines = run(
        rikaku, write_study(tmp_path, [*rows, link("odd", (0, 0), (1, 0), polarization="X")]), status=2
    ).splitlines()
    assert len(lines) == 3 and lines[1].endswith("(4000 lines are like this: 2, 3, 4, 5, 6, ...)")


@pytest.mark.parametrize(("settings", "status"), [('<calcPr fullCalcOnLoad="1"/>', 2), ("", 0)])
def test_a_stored_zero_is_no_value_if_the_workbook_awaits_calculation(rikaku, tmp_path, settings, status):
    def cells(values):
        return "".join(
            "<c><f>LOG10(1)</f><v>0</v></c>" if value is None else f'<c t="inlineStr"><is><t>{value}</t></is></c>'
            for value in values
        )

    row = ROWS[0] | {"power_dbm": None}
    with zipfile.ZipFile(tmp_path / "links.xlsx", "w") as book:
        book.writestr("xl/_rels/workbook.xml.rels", '<r><Relationship Id="a" Type="/worksheet" Target="1.xml"/></r>')
        book.writestr("xl/workbook.xml", f'<workbook><sheet name="n" id="a"/>{settings}</workbook>')
        book.writestr("xl/1.xml", f"<worksheet><row>{cells(row)}</row><row>{cells(row.values())}</row></worksheet>")
    said = run(rikaku, write_study(tmp_path, ROWS), "--set", "links=links.xlsx", status=status)
    assert ('links.xlsx:2: power_dbm "(a formula that was never' in said) == (status == 2)
