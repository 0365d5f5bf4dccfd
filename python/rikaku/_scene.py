"""A study that stays in memory and takes edits."""

import io
import json
import threading
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Unpack

import numpy as np
import pandas as pd
import tomli_w

from . import _core
from ._call import FilePath, Options, RikakuWarning, Scenario, Table, Workspace, make_call, plain, with_ids
from ._results import Result, findings_table

MARGINS = ["id", "margin_db", "margin_floor_db", "single_margin_db", "interference_dbm", "strongest_interferer_id"]


@dataclass(frozen=True)
class EditOutcome:
    """What an edit, or its undo, has done."""

    changes: pd.DataFrame
    """The margins that have moved, least first: `id`, `before_db` and `after_db`. NaN stands for no such receiver."""
    newly_failing: list[str]
    newly_passing: list[str]
    failing: int
    """Of all receivers."""
    evaluated: int
    """The number of receivers that were evaluated again."""
    findings: pd.DataFrame

    def __repr__(self) -> str:
        verdicts = f"{len(self.newly_failing)} newly fail, {len(self.newly_passing)} newly pass"
        return f"<rikaku.EditOutcome: {len(self.changes)} margins moved, {verdicts}, {self.failing} fail in all>"


def cell(value: object) -> str:
    """As a table would hold it. None and NaN are an empty cell."""
    if value is None or value is pd.NA or (isinstance(value, float | np.floating) and np.isnan(value)):
        return ""
    return str(value)


def cells(row: Mapping[Any, object]) -> dict[str, str]:
    return {str(name): cell(value) for name, value in row.items()}


class Scene:
    """After each edit it equals a fresh run of the edited table, within `tolerance_db` and with the same verdicts.

    An edit that is refused raises InputError, and leaves the scene as it was. Only `result` writes a file.
    """

    def __init__(self, scenario: Scenario, links: Table | None = None, **options: Unpack[Options]) -> None:
        texts = {}
        if isinstance(scenario, Mapping):
            texts["<scenario>"] = tomli_w.dumps(plain(scenario))
        if isinstance(links, pd.DataFrame):
            texts["<links>"] = with_ids(links).to_csv(index=False, lineterminator="\n")
            table: Path | None = Path("<links>")
        else:
            table = None if links is None else Path(links).absolute()
        self._call = make_call(scenario, table, options)
        self._lock = threading.RLock()
        self._table: pd.DataFrame | None = None
        with self._turn():
            self._scene = _core.Scene(
                self._call, Path("<scenario>" if isinstance(scenario, Mapping) else scenario), texts
            )

    def __repr__(self) -> str:
        margins = self.margins["margin_db"]
        return f"<rikaku.Scene: {(margins < 0).sum()} of {margins.count()} receivers fail, {self.edits} edits>"

    @property
    def edits(self) -> int:
        """How many edits can be undone."""
        with self._turn():
            return self._scene.edit_count()

    @property
    def margins(self) -> pd.DataFrame:
        """The margins of the links, and then of the protected stations."""
        with self._turn():
            return pd.DataFrame(self._scene.standings(), columns=MARGINS)

    @property
    def table(self) -> pd.DataFrame:
        """The link table as it now stands. Any study takes it as its `links`."""
        with self._turn():
            if self._table is None:
                self._table = pd.read_csv(
                    io.StringIO(self._scene.table()),
                    dtype=dict.fromkeys(["id", "hop", "group"], str),
                    keep_default_na=False,
                    na_values=[""],
                    float_precision="round_trip",
                )
            return self._table.copy()

    @property
    def links(self) -> pd.DataFrame:
        """The link table, with each row's margins."""
        with self._turn():
            margins = self.margins.iloc[: self._scene.link_count()]
            return self.table.assign(**{name: margins[name] for name in MARGINS[1:]})

    def set(self, id: str, /, **columns: object) -> EditOutcome:
        """Changes some cells of one row, as in the table. None empties a cell."""
        return self.edit(set={id: columns})

    def add(self, table: Table | Iterable[Mapping[str, object]]) -> EditOutcome:
        """Adds the rows of a table, or of a list of dictionaries."""
        if isinstance(table, str) or hasattr(table, "__fspath__"):
            return self.change(add_links=Path(str(table)).absolute())
        return self.edit(add=table)

    def remove(self, ids: str | Iterable[str]) -> EditOutcome:
        return self.edit(remove=ids)

    def change(self, **keys: object) -> EditOutcome:
        """Changes the equipment of a selection. The keys are a [[variant]]'s, such as `select` and `relax_db`."""
        if not keys:
            raise _core.InputError("the edit changes nothing; give the keys of a [[variant]], such as relax_db")
        return self.edit(change=keys)

    def edit(
        self,
        *,
        remove: str | Iterable[str] = (),
        set: Mapping[str, Mapping[str, object]] | None = None,
        add: pd.DataFrame | Iterable[Mapping[str, object]] = (),
        change: Mapping[str, object] | None = None,
    ) -> EditOutcome:
        """Several of those as one edit, in this order."""
        rows: Any = with_ids(add).to_dict("records") if isinstance(add, pd.DataFrame) else add
        with self._turn():
            return self._outcome(
                self._scene.apply(
                    self._call,
                    [str(one) for one in ([remove] if isinstance(remove, str) else remove)],
                    {str(name): cells(row) for name, row in (set or {}).items()},
                    [cells(row) for row in ([rows] if isinstance(rows, Mapping) else rows)],
                    tomli_w.dumps(plain(change or {})),
                )
            )

    def undo(self) -> EditOutcome:
        """Takes the last edit back."""
        with self._turn():
            return self._outcome(self._scene.undo(self._call))

    def result(self, output: FilePath | None = None) -> Result:
        """All that `run` would give for the table as it now stands, with the maps and the findings."""
        space = Workspace()
        path = Path(output or space.path / "result.h5")
        with self._turn():
            self._scene.write(self._call, path)
        return Result(path, space)

    def _outcome(self, given: dict[str, Any]) -> EditOutcome:
        self._table = None
        changes = pd.DataFrame(given.pop("changes"), columns=["id", "before_db", "after_db"])
        return EditOutcome(changes, findings=findings_table(json.loads(given.pop("findings"))), **given)

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """The library's scene is for one thread at a time."""
        with self._lock:
            try:
                yield
            finally:
                told = self._call.warnings()
        for warning in told:
            warnings.warn(warning, RikakuWarning, stacklevel=4)
