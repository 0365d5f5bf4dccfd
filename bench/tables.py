"""Times the reading of link tables of 100,000 and a million rows."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import report

HEADER = (
    "id,hop,tx_lat,tx_lon,tx_height_m,rx_lat,rx_lon,rx_height_m,frequency_mhz,polarization,power_dbm,system,"
    "tx_antenna,tx_gain_dbi,tx_feeder_db,rx_antenna,rx_gain_dbi,rx_feeder_db\n"
)


def load_seconds(program: Path, folder: Path, rows: int, repeats: int) -> float:
    """The last row has a fault, so the command reads and checks the whole table and does nothing else."""
    with (folder / "links.csv").open("w") as table:
        table.write(HEADER)
        for row in range(rows):
            lat, lon = 30 + row % 997 / 100, 130 + row % 1009 / 100
            power = "x" if row == rows - 1 else 20
            table.write(
                f"L{row},H{row // 2},{lat:.5f},{lon:.5f},30,{lat + 0.1:.5f},{lon:.5f},40,{10735 + row % 10 * 40},"
                f"V,{power},mic-11ghz-36.5-64qam,mic-11ghz,{35 + row % 100 / 10},1.5,f699,38,2\n"
            )
    (folder / "s.toml").write_text('links = "links.csv"\n[terrain]\npath = "flat"\n')
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        done = subprocess.run([program, "validate", folder / "s.toml"], capture_output=True, text=True, check=False)
        seconds.append(time.perf_counter() - start)
        if f"links.csv:{rows + 1}: power_dbm" not in done.stderr:
            sys.exit(done.stderr)
    return min(seconds)


def compare(program: Path, cores: list[int], repeats: int) -> bool:
    print("Reading invented link tables, one core", flush=True)
    os.sched_setaffinity(0, cores[:1])
    with tempfile.TemporaryDirectory() as folder:
        start, small, large = (load_seconds(program, Path(folder), rows, repeats) for rows in (1, 100_000, 1_000_000))
    print(
        f"  100,000 rows take {small - start:.2f} s and a million {large - start:.2f} s, after {start:.2f} s to start"
    )
    ratio = (large - start) / (small - start)
    return report("times as long", ratio, "at most 12", ratio <= 12)
