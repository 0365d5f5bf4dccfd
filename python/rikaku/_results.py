"""Results, as pandas tables and xarray datasets."""

import json
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd
import xarray as xr

from . import _core
from ._call import FilePath, Workspace

BOOKKEEPING = {"CLASS", "NAME", "DIMENSION_LIST", "REFERENCE_LIST", "_FillValue", "crc32"}


def attributes(item: h5py.HLObject) -> dict[str, Any]:
    return {name: item.attrs[name] for name in item.attrs if name not in BOOKKEEPING}


def variable(data: h5py.Dataset) -> xr.Variable:
    values = data.asstr()[()] if data.dtype == object else data[()]
    if "_FillValue" in data.attrs and data.dtype.kind == "i":
        values = np.where(values == data.attrs["_FillValue"], np.nan, values)
    axes = [data.name] if h5py.h5ds.is_scale(data.id) else [axis[0].name for axis in data.dims]
    return xr.Variable([name.rsplit("/", 1)[1] for name in axes], values, attributes(data))


def findings_table(findings: list[dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame(findings, columns=["kind", "severity", "text", "rows"])


class Result:
    """A result file, which is read as its parts are asked for. The manual's docs/results.md describes them."""

    def __init__(self, path: FilePath, workspace: Workspace | None = None) -> None:
        self.path = Path(path).absolute()
        self._workspace = workspace
        if workspace is None and self.path.is_file():
            _core.verify(self.path)
        with h5py.File(self.path, "r") as file:
            self.attrs = attributes(file)
            self.stats = attributes(file["stats"])
            self._map_names = list(file["maps"])
            self._criterion_names = list(file.get("criteria", []))
            self._has_modulations = "modulations" in file

    def __repr__(self) -> str:
        margins = pd.concat([self.links, self.protected])["margin_db"]
        failing = f"{(margins < 0).sum()} of {margins.count()} receivers fail"
        return f"<rikaku.{type(self).__name__} {self.attrs['title']!r}: {failing}>"

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The study's figures, with the keys of the command's `--json`. It is empty if the file holds no summary."""
        return dict(json.loads(self.attrs.get("summary", "{}")))

    @cached_property
    def findings(self) -> pd.DataFrame:
        """Each warning, assumption and omission, with the ids of the rows that it concerns."""
        return findings_table(self.summary.get("findings", []))

    @property
    def summary_text(self) -> str:
        """The same figures, as the command prints them."""
        return str(self.attrs.get("summary_text", ""))

    def group(self, name: str) -> xr.Dataset:
        """Any group of the file, such as "variants/relax_3db/groups"."""
        with h5py.File(self.path, "r") as file:
            members = {key: variable(data) for key, data in file[name].items() if isinstance(data, h5py.Dataset)}
            return xr.Dataset(members, attrs=attributes(file[name]))

    @cached_property
    def links(self) -> pd.DataFrame:
        """By row of the link table."""
        return self.group("links").to_dataframe()

    @cached_property
    def protected(self) -> pd.DataFrame:
        return self.group("protected").to_dataframe()

    @cached_property
    def pairs(self) -> pd.DataFrame:
        """With the ids of both rows added."""
        pairs = self.group("pairs").to_dataframe()
        ids = np.concatenate([self.links["id"], self.protected["id"]])
        return pairs.assign(victim_id=ids[pairs["victim"]], interferer_id=ids[pairs["interferer"]])

    @cached_property
    def criteria(self) -> pd.DataFrame:
        """The margin under each criterion, with a column for each, by row of the links and the protected stations."""
        parts = ("", "/protected")
        return pd.DataFrame(
            {
                name: pd.concat([self.group(f"criteria/{name}{part}")["margin_db"].to_series() for part in parts])
                for name in self._criterion_names
            }
        )

    @cached_property
    def modulations(self) -> pd.DataFrame:
        """The fade margins and outages of each link on each modulation that its system lists."""
        return self.group("modulations").to_dataframe() if self._has_modulations else pd.DataFrame()

    @cached_property
    def maps(self) -> dict[str, xr.Dataset]:
        return {name: self.group(f"maps/{name}") for name in self._map_names}

    def report(
        self, output: FilePath, lang: str = "en", credit: str = "", places: FilePath = "", base_map: str = ""
    ) -> Path:
        """Writes the HTML report. `places` is a table of names for the map, and `base_map` is a source of tiles."""
        _core.report(self.path, Path(output), lang, credit, str(places), base_map)
        return Path(output)


class WhatIfResult(Result):
    """The parts that it has from `Result` are the baseline's."""

    @cached_property
    def variants(self) -> pd.DataFrame:
        """The counts of routes, by the variant's name."""
        return self.group("whatif").to_dataframe().set_index("name")

    @cached_property
    def margins(self) -> xr.Dataset:
        """Each link's margins, by variant and row."""
        names = pd.Index(self.variants.index, name="variant")
        return xr.concat([self.group(f"variants/{name}") for name in names], names).assign_coords(
            id=("row", self.links["id"].to_numpy(object))
        )


class ReplanResult(Result):
    """The parts that it has from `Result` are those under the new plan."""

    new_links: pd.DataFrame
    """The link table that was handed in, with the new channels."""

    @cached_property
    def summary(self) -> dict[str, Any]:
        """It also has the attributes of the group `/replan`."""
        return {**super().summary, **self.group("replan").attrs}

    @cached_property
    def changes(self) -> pd.DataFrame:
        return self.group("replan/changes").to_dataframe()


class SharingResult(Result):
    """The parts that it has from `Result` are about the links among themselves, without the deployments."""

    def __repr__(self) -> str:
        figures = self.summary["sharing"]
        failing = f"{figures['failing']} of {figures['base_count']} {figures['base']} fail"
        return f"<rikaku.SharingResult {self.attrs['title']!r}: {failing}>"

    def _by_receiver(self, group: str) -> xr.Dataset:
        both = xr.concat([self.group(f"{group}/{part}") for part in ("links", "protected")], "row")
        ids = np.concatenate([self.links["id"], self.protected["id"]])
        return both.assign_coords(id=("row", ids), percent=self.group("sharing")["percent"]).swap_dims(row="id")

    @cached_property
    def curves(self) -> xr.Dataset:
        """I/N with its error, the margin and the exclusion radius, by the receiver's id and the share of the time."""
        return self._by_receiver("sharing")

    @cached_property
    def deployments(self) -> xr.Dataset:
        """The curves of each deployment alone, and its share of the mean."""
        names = pd.Index([entry["name"] for entry in self.summary["sharing"]["deployments"]], name="deployment")
        return xr.concat([self._by_receiver(f"sharing/deployments/{name}") for name in names], names)

    @cached_property
    def verdicts(self) -> pd.DataFrame:
        """The figures of `curves` that have one value for each receiver."""
        return self.curves.drop_dims("percent").to_dataframe()


@dataclass(frozen=True)
class CheckResult:
    links: pd.DataFrame
    """Each new link's verdict, its reason and what it receives."""
    interferers: pd.DataFrame
    """The waves into each new link."""
    caused: pd.DataFrame
    """What each new link does to existing receivers."""
    channels: pd.DataFrame = field(default_factory=pd.DataFrame)
    """For each link that left its frequency empty, the channels and polarisations on offer, best first."""
    findings: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Each breach, caution, warning and note."""

    @property
    def passes(self) -> bool:
        return bool((self.links["verdict"] == "pass").all())
