"""Invents applications for `check`."""

import csv
import tomllib
from pathlib import Path


def write_new_links(scenario: Path, output: Path, with_frequency: bool = True, hops: int = 5) -> None:
    """Hops from all over the table, each copied 500 m to the north. Most are refused, which is the dearer case."""
    with (scenario.parent / tomllib.loads(scenario.read_text())["links"]).open() as table:
        rows = list(csv.DictReader(table))
    chosen = {row["hop"] for row in rows[:: len(rows) // hops]}
    new = [row | {"id": "new-" + row["id"], "hop": "new-" + row["hop"]} for row in rows if row["hop"] in chosen]
    for row in new:
        row.update({name: str(float(row[name]) + 0.0045) for name in ("tx_lat", "rx_lat")})
        row["frequency_mhz"] = row["frequency_mhz"] if with_frequency else ""
    with output.open("w") as table:
        writer = csv.DictWriter(table, list(rows[0]))
        writer.writeheader()
        writer.writerows(new)
