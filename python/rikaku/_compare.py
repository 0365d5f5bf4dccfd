"""The differences between two results."""

import json
import os
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from . import _core
from ._call import FilePath
from ._results import Result

COLUMNS = {
    "moved": ["id", "margin_a_db", "margin_b_db", "change_db", "cause"],
    "changed": ["id", "key", "a", "b"],
    "maps": ["map", "difference", "cells", "cells_differing", "newly_failing", "newly_passing", "greatest_change_db"],
    "inputs": ["role", "file", "difference"],
    "settings": ["key", "a", "b"],
}


@dataclass(frozen=True, repr=False)
class Comparison:
    """The first four are lists of ids. The manual's docs/compare.md describes the tables."""

    newly_failing: list[str]
    newly_passing: list[str]
    added: list[str]
    removed: list[str]
    moved: pd.DataFrame
    changed: pd.DataFrame
    maps: pd.DataFrame
    inputs: pd.DataFrame
    settings: pd.DataFrame
    differs: bool
    summary_text: str

    def __repr__(self) -> str:
        return self.summary_text


def compare(
    a: Result | FilePath,
    b: Result | FilePath,
    *,
    threshold_db: float = 0.1,
    output: FilePath | None = None,
    lang: str = "en",
) -> Comparison:
    """What changed from `a` to `b`. The ending of `output` chooses a format: .xlsx, .csv, .html, .json or .txt."""
    first, second = (one.path if isinstance(one, Result) else Path(one) for one in (a, b))
    figures, text = _core.compare(first, second, threshold_db, os.fspath(output or ""), lang)
    found = json.loads(figures)
    tables = {name: pd.DataFrame(found[name], columns=columns) for name, columns in COLUMNS.items()}
    plain = {name: found[name] for name in ("newly_failing", "newly_passing", "added", "removed", "differs")}
    return Comparison(**plain, **tables, summary_text=text)
