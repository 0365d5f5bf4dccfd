"""The folders of the source include each other in one direction only."""

import graphlib
import re
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
LAYERS = ("kernels", "findings", "gis", "terrain", "scenarios", "results", "host")


def folders_included(root):
    """For each folder, the other folders whose headers it includes."""
    included = defaultdict(set)
    for layer in LAYERS:
        for file in (root / layer).rglob("*"):
            if file.suffix in {".hpp", ".cpp", ".cuh", ".cu"}:
                own = file.parent.relative_to(root).as_posix()
                included[own] |= set(re.findall(r'^#include "rikaku/(.+)/', file.read_text(), re.MULTILINE)) - {own}
    return included


def check_order(included):
    graphlib.TopologicalSorter(included).prepare()


def test_no_folders_include_each_other_even_through_others():
    included = folders_included(ROOT)
    assert "kernels/engine" in included["kernels/backends/device"]
    check_order(included)


def test_two_folders_that_include_each_other_are_found(tmp_path):
    for own, other in [("a", "b"), ("b", "a")]:
        (tmp_path / "host" / own).mkdir(parents=True)
        (tmp_path / "host" / own / "x.hpp").write_text(f'#include "rikaku/host/{other}/x.hpp"\n')
    with pytest.raises(graphlib.CycleError):
        check_order(folders_included(tmp_path))


def test_the_runtime_knows_no_study():
    assert not [folder for folder in folders_included(ROOT)["host/runtime"] if folder.startswith("host/")]
