import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def program():
    return os.environ.get("RIKAKU", str(Path(__file__).parents[2] / "build" / "rikaku"))


@pytest.fixture(scope="session")
def rikaku(program):
    def run(*arguments, status=0, **options):
        done = subprocess.run([program, *map(str, arguments)], capture_output=True, text=True, check=False, **options)
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def calc(rikaku):
    """A worksheet's JSON, with its flags as keywords."""

    def run(*words, **flags):
        pairs = [f"--{name.replace('_', '-')}={value}" for name, value in flags.items()]
        return json.loads(rikaku("calc", *words, *pairs, "--json").stdout)

    return run


@pytest.fixture(scope="session")
def demo(rikaku, tmp_path_factory):
    """A demo folder that no test changes."""
    folder = tmp_path_factory.mktemp("demo")
    rikaku("demo", "-o", folder, "--links", 600, "--backend", "cpu")
    return folder


@pytest.fixture
def study(demo, tmp_path):
    """A copy of the demo folder to edit."""
    return shutil.copytree(demo, tmp_path / "study")
