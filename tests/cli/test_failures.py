import json
import os
import resource
import signal
import subprocess
import time

import pytest


def edit_cell(table, line, column, value):
    rows = [row.split(",") for row in table.read_text().splitlines()]
    rows[line - 1][rows[0].index(column)] = value
    table.write_text("".join(",".join(row) + "\n" for row in rows))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.suffix != ".checkpoint"}


@pytest.fixture
def refused(rikaku, study):
    """Runs the study onto its earlier result, and checks that the failure leaves the folder as it was."""

    def run(*flags, status=2, output="result.h5", **options):
        before = contents(study)
        done = rikaku("run", study / "scenario.toml", "-o", study / output, *flags, status=status, **options)
        assert contents(study) == before
        assert done.stdout == ""
        assert status == 3 or not list(study.glob("*.checkpoint"))
        if status == 2:
            assert "Reading terrain" not in done.stderr
        return done.stderr

    return run


def test_every_fault_of_the_table_is_listed_by_line(refused, study):
    links = study / "links.csv"
    row = links.read_text().splitlines()[6].split(",")
    faults = {
        3: ({"id": "D0001a"}, "duplicate of line 2"),
        4: ({"system": "mic-99ghz"}, "not a known system"),
        5: ({"rx_antenna": "horn"}, "neither a known antenna"),
        6: ({"tx_lat": "152", "tx_lon": "32"}, "swapped"),
        7: ({"rx_lat": row[2], "rx_lon": row[3]}, "zero length"),
        8: ({"rx_lat": "33"}, "outside the terrain"),
        601: ({"power_dbm": "high"}, "not a number"),
    }
    for line, (cells, _) in faults.items():
        for column, value in cells.items():
            edit_cell(links, line, column, value)
    reported = refused("--set", "pairs.xpd=3").splitlines()
    assert "8 faults" in reported[0]
    assert "unknown key" in reported[1]
    for text, (line, (_, words)) in zip(reported[2:], faults.items(), strict=True):
        assert text.startswith(f"{links}:{line}: ") and words in text


@pytest.mark.parametrize("name", ["scenario.toml", "links.csv", "terrain.tif", "clutter.tif"])
def test_a_missing_file_is_named(refused, study, name):
    (study / name).unlink()
    assert name in refused()


def test_a_swap_that_leaves_a_possible_latitude_is_found_by_the_terrain(refused, study):
    corners = ["-a_ullr", "8", "48", "9", "47"]
    subprocess.run(["gdal_translate", "-q", *corners, study / "terrain.tif", study / "alps.tif"], check=True)
    header, first = (study / "links.csv").read_text().splitlines()[:2]
    (study / "links.csv").write_text(f"{header}\n{first}\n")
    for column, value in {"tx_lat": "8.5", "tx_lon": "47.5", "rx_lat": "8.6", "rx_lon": "47.5"}.items():
        edit_cell(study / "links.csv", 2, column, value)
    assert 'links.csv:2: the transmitter of "D0001a" at 8.5, 47.5 is outside the terrain; its latitude and' in refused(
        "--set", "terrain.path=alps.tif"
    )


@pytest.mark.parametrize(
    ("output", "words"),
    [
        ("nowhere/out.h5", "folder does not exist"),
        (".", "it is a folder"),
        ("links.csv", "would replace the links file"),
    ],
)
def test_an_unwritable_output_is_refused_before_the_work(refused, output, words):
    assert words in refused(output=output)


def test_a_pipe_is_not_replaced_by_the_result(rikaku, demo, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert "not an ordinary file" in rikaku("run", demo / "scenario.toml", "-o", tmp_path / "pipe", status=2).stderr
    assert (tmp_path / "pipe").is_fifo()


@pytest.mark.parametrize("flags", [("--threads", "0"), ("--memory", "nan"), ("--backend", "gpu"), ("--fast",)])
def test_a_wrong_flag_is_bad_usage(refused, flags):
    assert flags[0] in refused(*flags)


def test_cuda_without_a_gpu_says_so(refused):
    assert "no CUDA GPU" in refused("--backend", "cuda", status=3, env={**os.environ, "CUDA_VISIBLE_DEVICES": ""})


@pytest.mark.parametrize("share", [0.001, 0.1, 0.5, 0.9, 0.995])
def test_a_full_disk_keeps_the_earlier_result(refused, study, share):
    limit = int(share * (study / "result.h5").stat().st_size)
    message = refused(
        "--no-checkpoint", status=3, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
    )
    assert "result.h5: cannot write the result: File too large" in message and "HDF5-DIAG" not in message


@pytest.mark.parametrize("interrupt", [signal.SIGTERM, signal.SIGKILL])
def test_an_interrupt_while_writing_keeps_the_earlier_result(program, rikaku, tmp_path, interrupt):
    # Listing every pair makes the write long enough to be caught in the act.
    summary = json.loads(rikaku("demo", "-o", tmp_path, "--links", 3000, "--json").stdout)
    before = contents(tmp_path)
    flags = ["--set", "pairs.margin_cap_db=1000", "--set", "propagation.model=free-space", "--quiet"]
    with subprocess.Popen([program, "run", summary["scenario"], "-o", summary["output"], *flags]) as process:
        while process.poll() is None and not any(has_bytes(part) for part in tmp_path.glob(".*.part")):
            time.sleep(0.0005)
        process.send_signal(interrupt)
    assert process.returncode == -interrupt
    assert (tmp_path / "result.h5").read_bytes() == before["result.h5"]
    if interrupt == signal.SIGTERM:
        assert contents(tmp_path) == before


def has_bytes(path):
    try:
        return path.stat().st_size > 0
    except FileNotFoundError:
        return False
