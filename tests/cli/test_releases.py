"""The files that a release wrote must open, and its checkpoints must resume, in every later one."""

import itertools
import json
import os
import resource
import shutil
import stat

import h5py
import numpy as np
import pytest
import rikaku as module

WHATIF = ["--relax", "5:10:5", "--limit-percent", "5", "--adoption", "50", "--trials", "10"]
COMMANDS = {
    "run": ["-o", "out.h5"],
    "whatif": ["-o", "out.h5", *WHATIF],
    "replan": ["-o", "out.h5", "--iterations", "2000", "--links-out", "out.csv"],
    "sharing": ["-o", "out.h5", "--limit-percent", "5"],
    "check": ["new.csv"],
    "validate": [],
    "explain": ["D0072b", "D0081b"],
}
BLOCKS_SAVED = {
    "2beb492": {"run": 5, "whatif": 4, "replan": 101},
    "2729f2a": {"run": 10, "whatif": 10, "replan": 304, "sharing": 6},
}
STORED = [(commit, name) for commit, names in BLOCKS_SAVED.items() for name in names]
CAP_DB = 20
TOLERANCE_DB = 0.05


@pytest.fixture
def release(shared, tmp_path, commit):
    folder = shutil.copytree(shared / "releases" / commit, tmp_path / "release", copy_function=shutil.copyfile)
    folder.chmod(stat.S_IRWXU)
    return folder


def summary_of(rikaku, release, name, *flags):
    """The first release ran on AVX2."""
    arguments = [name, "scenario.toml", *flags, "--backend", "cpu", "--json"]
    return json.loads(rikaku(*arguments, status=None, cwd=release, env=os.environ | {"RIKAKU_SIMD": "avx2"}).stdout)


def keys_of(value, path=""):
    """The path of every key, with the kind of its value."""
    if isinstance(value, dict):
        return set().union({(path, "object")}, *(keys_of(inner, f"{path}.{key}") for key, inner in value.items()))
    if isinstance(value, list):
        return set().union({(path, "list")}, *(keys_of(inner, f"{path}[]") for inner in value))
    return {(path, "number" if type(value) in (int, float) else type(value).__name__)}


def contents_of(path):
    """The datasets, and the names of the attributes."""
    datasets, attributes = {}, set()

    def visit(name, item):
        attributes.update(f"{name}@{key}" for key in item.attrs)
        if isinstance(item, h5py.Dataset):
            datasets[name] = item[()]

    with h5py.File(path) as result:
        visit("", result)
        result.visititems(visit)
    return datasets, attributes


@pytest.mark.parametrize(("commit", "name"), [*STORED, *itertools.product(BLOCKS_SAVED, list(COMMANDS)[4:])])
def test_every_json_key_is_still_there(rikaku, release, name):
    stored = keys_of(json.loads((release / f"{name}.json").read_text()))
    assert len(stored) > 8 and stored - keys_of(summary_of(rikaku, release, name, *COMMANDS[name])) == set()


@pytest.mark.parametrize(("commit", "name"), STORED)
def test_a_stored_checkpoint_resumes_to_the_stored_result(rikaku, release, commit, name):
    (release / f"stopped-{name}.h5.checkpoint").rename(release / "out.h5.checkpoint")
    summary = summary_of(rikaku, release, name, *COMMANDS[name], "--resume")
    assert summary["work"]["blocks_resumed"] == BLOCKS_SAVED[commit][name]
    (found, attributes), (stored, stored_attributes) = (contents_of(release / f"{it}.h5") for it in ("out", name))
    assert stored.keys() <= found.keys() and stored_attributes <= attributes
    assert "earlier release" in " ".join(one["text"] for one in summary["findings"])
    for dataset, values in stored.items():
        if dataset.endswith("margin_db") and values.dtype.kind == "f":
            found_db, stored_db = np.minimum(found[dataset], CAP_DB), np.minimum(values, CAP_DB)
            np.testing.assert_allclose(found_db, stored_db, atol=TOLERANCE_DB, err_msg=dataset)
        elif dataset.startswith(("pairs/", "replan/changes/", "whatif/")) and values.dtype.kind == "i":
            np.testing.assert_array_equal(found[dataset], values, err_msg=dataset)


@pytest.mark.parametrize("commit", ["2beb492"])
def test_a_stored_checkpoint_can_be_resumed_twice(rikaku, release):
    """The second time it holds blocks of both formats. A full disk stops the first try."""
    stored = (release / "stopped-run.h5.checkpoint").rename(release / "out.h5.checkpoint").stat().st_size
    arguments = ["run", "scenario.toml", "-o", "out.h5", "--backend", "cpu", "--resume"]
    limit = (stored + 30_000,) * 2
    options = {"cwd": release, "env": os.environ | {"RIKAKU_SIMD": "avx2"}}
    rikaku(*arguments, status=3, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, limit), **options)
    assert (release / "out.h5.checkpoint").read_bytes().startswith(b"rikaku checkpoint 2\n")
    assert (
        summary_of(rikaku, release, "run", "-o", "out.h5", "--resume")["work"]["blocks_resumed"]
        > BLOCKS_SAVED["2beb492"]["run"]
    )
    found_db, stored_db = (contents_of(release / f"{it}.h5")[0]["links/margin_db"] for it in ("out", "run"))
    np.testing.assert_allclose(np.minimum(found_db, CAP_DB), np.minimum(stored_db, CAP_DB), atol=TOLERANCE_DB)


@pytest.mark.parametrize(("commit", "name"), STORED)
def test_a_stored_result_opens_in_report_export_and_python(rikaku, release, name):
    result = release / f"{name}.h5"
    stored = json.loads((release / f"{name}.json").read_text())
    worst = stored["worst"][0]["id"] if stored["worst"] else "D0072b"
    rikaku("report", result, "-o", release / "report.html")
    assert stored["name"] in (release / "report.html").read_text()
    for output, flags in {"a.xlsx": [], "a.gpkg": [], "a.png": ["--map", "zone"], "a.tif": ["--map", "zone"]}.items():
        rikaku("export", result, "-o", release / output, *flags)
        assert (release / output).stat().st_size > 500
    rikaku("export", result, "-o", release / "a.csv", "--table", "links")
    assert worst in (release / "a.csv").read_text()
    opened = module.Result(result)
    assert (opened.links.margin_db < 0).sum() + (opened.protected.margin_db < 0).sum() == stored["failing"]
    assert set(opened.maps) >= {each["name"] for each in stored["maps"]}


@pytest.mark.parametrize("commit", BLOCKS_SAVED)
def test_a_stored_checkpoint_refuses_a_flag_that_its_release_did_not_record(rikaku, release):
    (release / "stopped-replan.h5.checkpoint").rename(release / "out.h5.checkpoint")
    flags = [*COMMANDS["replan"], "--backend", "cpu", "--resume", "--keep-polarization"]
    done = rikaku("replan", "scenario.toml", *flags, status=2, cwd=release)
    assert "--keep-polarization was false, and is now true" in done.stderr
