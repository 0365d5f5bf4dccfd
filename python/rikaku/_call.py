"""Turns dictionaries and tables into the files that the library reads, and its messages into Python's."""

import os
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias, TypedDict

import numpy as np
import pandas as pd
import tomli_w

from . import _core

FilePath: TypeAlias = str | os.PathLike[str]
Scenario: TypeAlias = FilePath | Mapping[str, Any]
Table: TypeAlias = FilePath | pd.DataFrame


class RikakuWarning(UserWarning):
    """What the command would print as a warning."""


class Options(TypedDict, total=False):
    """The command's flags of these names. `settings` is its --set, as in {"propagation.time_percent": 1}."""

    settings: Mapping[str, Any]
    backend: str
    threads: int
    exhaustive: bool
    resume: bool
    terrain_cache: FilePath


def plain(value: object) -> Any:  # noqa: ANN401
    """With paths, tuples and NumPy's types as those that TOML has. A key whose value is None is left out."""
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def inline(value: object) -> str:
    """As TOML on one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{inline(key)} = {inline(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(inline, value)) + "]"
    return str(tomli_w.dumps({"value": value}).removeprefix("value = ").strip())


def with_ids(table: pd.DataFrame) -> pd.DataFrame:
    """With its ids as a column, if they are its index."""
    return table.reset_index() if table.index.name == "id" and "id" not in table.columns else table


def make_call(scenario: Scenario, links: Path | None, options: Options, checkpoints: bool = False) -> _core.Call:
    if unknown := sorted(set(options) - set(Options.__annotations__)):
        raise TypeError(f"unknown option {unknown[0]!r}; the choices are {', '.join(Options.__annotations__)}")
    settings = dict(options.get("settings", {})) | ({} if links is None else {"links": links})
    return _core.Call(
        {
            **options,
            "folder": Path.cwd() if isinstance(scenario, Mapping) else None,
            "overrides": [f"{key}={inline(plain(value))}" for key, value in settings.items()],
            "checkpoints": checkpoints,
        }
    )


class Workspace:
    """A folder for one call's files. It goes when nothing refers to it any more."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="rikaku-")
        self.path = Path(self._folder.name)

    def __del__(self) -> None:
        self._folder.cleanup()

    def table(self, table: Table, name: str) -> Path:
        if not isinstance(table, pd.DataFrame):
            return Path(table).absolute()
        with_ids(table).to_csv(self.path / name, index=False)
        return self.path / name

    @contextmanager
    def call(
        self, scenario: Scenario, links: Table | None, options: Options, checkpoints: bool = False
    ) -> Iterator[tuple[_core.Call, Path]]:
        if isinstance(scenario, Mapping):
            file = self.path / "scenario"
            file.write_text(tomli_w.dumps(plain(scenario)), encoding="utf-8")
        else:
            file = Path(scenario)
        call = make_call(scenario, None if links is None else self.table(links, "links"), options, checkpoints)
        try:
            yield call, file
        except (_core.InputError, _core.MachineError) as error:
            raise type(error)(self._without_folder(str(error))) from None
        for warning in call.warnings():
            warnings.warn(self._without_folder(warning), RikakuWarning, stacklevel=4)

    def _without_folder(self, message: str) -> str:
        return message.replace(f"{self.path}{os.sep}", "")
