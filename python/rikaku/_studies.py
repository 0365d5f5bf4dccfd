"""The studies. Each takes a scenario's path or a dictionary of the same form, and perhaps a link table for it."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, Literal, Unpack

import pandas as pd

from . import _core
from ._call import FilePath, Options, Scenario, Table, Workspace
from ._results import CheckResult, ReplanResult, Result, SharingResult, WhatIfResult, findings_table


def demo(folder: FilePath, links: int = 2000, seed: int = 1) -> Path:
    """Invents an island and a network, writes them into the folder, and gives the scenario's path."""
    if not 2 <= links <= 2_000_000:
        raise _core.InputError(f"links {links} is not a number from 2 to 2000000")
    return _core.demo(Path(folder), links, seed)


def run(
    scenario: Scenario, links: Table | None = None, *, output: FilePath | None = None, **options: Unpack[Options]
) -> Result:
    """Every receiver's margin, and the scenario's maps. Without an output, the file goes with the result."""
    space = Workspace()
    path = Path(output or space.path / "result.h5")
    with space.call(scenario, links, options, output is not None) as (call, file):
        call.run(file, path)
    return Result(path, space)


def whatif(
    scenario: Scenario,
    links: Table | None = None,
    *,
    relax_db: Iterable[float] = (),
    from_deg: float = 2.5,
    to_deg: float = 180,
    side: Literal["both", "tx", "rx"] = "both",
    cross_polar: bool = False,
    by: Sequence[str] = (),
    limit_percent: float | None = None,
    adoption_percents: Iterable[float] = (),
    trials: int = 200,
    seed: int = 1,
    output: FilePath | None = None,
    **options: Unpack[Options],
) -> WhatIfResult:
    """The scenario's variants against its baseline, and one more for each relaxation of all antennas."""
    space = Workspace()
    path = Path(output or space.path / "result.h5")
    given: dict[str, Any] = {
        "--relax": list(relax_db),
        "--relax-deg from": from_deg,
        "--relax-deg to": to_deg,
        "--side": side,
        "--relax-cross-polar": cross_polar,
        "--by": [by] if isinstance(by, str) else by,
        "--limit-percent": limit_percent,
        "--adoption": list(adoption_percents),
        "--trials": trials,
        "--seed": seed,
    }
    with space.call(scenario, links, options, output is not None) as (call, file):
        call.whatif(file, path, given)
    return WhatIfResult(path, space)


def replan(
    scenario: Scenario,
    links: Table | None = None,
    *,
    target_margin_db: float = 0,
    lower_power_db: float = 0,
    cost_column: str | None = None,
    vacate_mhz: Sequence[tuple[float, float]] = (),
    pack: bool = False,
    keep_polarization: bool = False,
    outage_percent: float | None = None,
    by: Sequence[str] = (),
    time_limit_seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    output: FilePath | None = None,
    **options: Unpack[Options],
) -> ReplanResult:
    """A channel plan with the fewest failures, that moves the fewest hops."""
    space = Workspace()
    path, table = Path(output or space.path / "result.h5"), space.path / "new-links.csv"
    given: dict[str, Any] = {
        "--target-margin": target_margin_db,
        "--lower-power": lower_power_db,
        "--cost-column": cost_column,
        "--vacate": vacate_mhz,
        "--pack": pack,
        "--keep-polarization": keep_polarization,
        "--outage-percent": outage_percent,
        "--by": [by] if isinstance(by, str) else by,
        "--time-limit": time_limit_seconds,
        "--iterations": iterations,
        "--seed": seed,
    }
    with space.call(scenario, links, options, output is not None) as (call, file):
        call.replan(file, path, table, given)
    result = ReplanResult(path, space)
    result.new_links = read_plain_table(table, links)
    return result


def sharing(
    scenario: Scenario,
    links: Table | None = None,
    *,
    limit_percent: float | None = None,
    snapshots: int = 0,
    snapshot_table: FilePath | None = None,
    seed: int | None = None,
    output: FilePath | None = None,
    **options: Unpack[Options],
) -> SharingResult:
    """How often the scenario's deployments would harm each receiver."""
    space = Workspace()
    path = Path(output or space.path / "result.h5")
    given = {
        "--limit-percent": limit_percent,
        "--snapshots": snapshots,
        "--snapshot-table": snapshot_table,
        "--seed": seed,
    }
    with space.call(scenario, links, options, output is not None) as (call, file):
        call.sharing(file, path, given)
    return SharingResult(path, space)


def read_plain_table(path: Path, like: Table | None) -> pd.DataFrame:
    """Labels such as 007 or NA stay as they are written."""
    texts = (
        [name for name in like.columns if not pd.api.types.is_numeric_dtype(like[name])]
        if isinstance(like, pd.DataFrame)
        else []
    )
    return pd.read_csv(
        path,
        dtype=dict.fromkeys(["id", "hop", *texts], str),
        keep_default_na=False,
        na_values=[""],
        float_precision="round_trip",
    )


def check(
    scenario: Scenario,
    new_links: Table,
    links: Table | None = None,
    *,
    actual_antennas: bool = False,
    strict: bool = False,
    replace: bool = False,
    outage_percent: float | None = None,
    report: FilePath | None = None,
    lang: str = "en",
    **options: Unpack[Options],
) -> CheckResult:
    """Examines new links for a licence, against the scenario's stations. A link without a frequency is given one."""
    space = Workspace()
    given: dict[str, Any] = {"actual_antennas": actual_antennas, "strict": strict, "outage_percent": outage_percent}
    given |= {"replace": replace, "report": report, "lang": lang}
    with space.call(scenario, links, options) as (call, file):
        answer = json.loads(call.check(file, space.table(new_links, "new_links"), given))
    verdicts = answer["links"]
    interferers = [{"new_id": link["id"], **wave} for link in verdicts for wave in link["received"].pop("interferers")]
    caused = [{"new_id": link["id"], **wave} for link in verdicts for wave in link.pop("caused")]
    channels = [{"new_id": link["id"], **entry} for link in verdicts for entry in link.pop("ranked_channels") or []]
    waves = ["new_id", "id", "distance_km", "interference_dbm", "one_wave_margin_db"]
    into, out_of = (
        pd.json_normalize(rows, sep="_") if rows else pd.DataFrame(columns=waves) for rows in (interferers, caused)
    )
    findings = findings_table(answer["findings"])
    return CheckResult(pd.json_normalize(verdicts, sep="_"), into, out_of, pd.DataFrame(channels), findings)
