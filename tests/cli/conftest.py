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
def ptx_program(program):
    """The command with the stand-in for a GPU. It is built only where nvcc is present."""
    path = Path(program).with_name("rikaku-ptx")
    if os.environ.get("RIKAKU_HAS_CUDA", "ON" if path.exists() else "OFF") != "ON":
        assert "RIKAKU_REQUIRE_NVCC" not in os.environ, "this build has no CUDA"
        pytest.skip("there is no nvcc")
    return path


@pytest.fixture(scope="session")
def rikaku(program):
    def run(*arguments, status=0, **options):
        """A status of None takes either verdict."""
        done = subprocess.run([program, *map(str, arguments)], capture_output=True, text=True, check=False, **options)
        assert done.returncode in ((0, 1) if status is None else (status,)), done.stderr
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


@pytest.fixture(scope="session")
def shared():
    """The reference data beside the checkout."""
    folder = Path(__file__).parents[3] / "shared"
    if not (folder / "scenarios").exists() and "RIKAKU_REQUIRE_SHARED" not in os.environ:
        pytest.skip("there are no reference data in ../shared")
    return folder


def pytest_configure(config):
    config.addinivalue_line("markers", "shared: reads the reference data, so CTest runs it apart and can show a skip")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "shared" in item.fixturenames:
            item.add_marker("shared")
