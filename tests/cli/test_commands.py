import json
import os
import pty
import re
import subprocess

import h5py
import numpy as np

INPUTS = ("scenario.toml", "links.csv", "terrain.tif", "clutter.tif")


def test_the_summary_names_the_worst_receiver_and_its_cause(rikaku, demo, tmp_path):
    command = ("run", demo / "scenario.toml", "-o", tmp_path / "out.h5")
    text = rikaku(*command).stdout
    summary = json.loads(rikaku(*command, "--json").stdout)
    with h5py.File(tmp_path / "out.h5") as result:
        ids = [*result["links/id"].asstr(), *result["protected/id"].asstr()]
        margins = np.concatenate([result["links/margin_db"], result["protected/margin_db"]])
        worst = np.argmin(margins)
        its_levels = np.where(result["pairs/victim"][:] == worst, result["pairs/interference_dbm"], -np.inf)
        cause = ids[result["pairs/interferer"][np.argmax(its_levels)]]
    assert summary["failing"] == np.sum(margins < 0) > 0
    assert (summary["worst"][0]["id"], summary["worst"][0]["interferer"]) == (ids[worst], cause)
    assert f"Receivers failing: {summary['failing']} of 601" in text
    assert text.split("\n\n")[1].splitlines()[1].split()[0:4:3] == [ids[worst], cause]
    assert f"on {summary['backend']} (" in text


def test_a_terminal_gets_a_bar_and_a_log_gets_plain_lines(program, rikaku, demo, tmp_path):
    command = ["run", demo / "scenario.toml", "-o", tmp_path / "out.h5"]
    screen, terminal = pty.openpty()
    subprocess.run([program, *command], stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    assert "[--------------------]" in os.read(screen, 65536).decode()
    log = rikaku(*command).stderr
    assert "Receivers on" in log and "\x1b" not in log
    assert all(line.startswith("warning: ") for line in rikaku(*command, "--quiet").stderr.splitlines())


def test_the_demo_follows_its_seed(rikaku, demo, tmp_path):
    rikaku("demo", "-o", tmp_path / "same", "--links", 600, "--threads", 1)
    rikaku("demo", "-o", tmp_path / "other", "--links", 600, "--seed", 2)
    for name in INPUTS:
        assert (tmp_path / "same" / name).read_bytes() == (demo / name).read_bytes()
        assert (tmp_path / "other" / name).read_bytes() != (demo / name).read_bytes()


def test_the_demo_keeps_a_users_edits_unless_forced(rikaku, study):
    rikaku("demo", "-o", study, "--links", 600)
    (study / "links.csv").write_text("mine")
    assert "--force" in rikaku("demo", "-o", study, "--links", 600, status=2).stderr
    assert (study / "links.csv").read_text() == "mine"
    rikaku("demo", "-o", study, "--links", 600, "--force")
    assert (study / "links.csv").read_text().startswith("id,")


def test_the_selftest_passes_on_every_available_back_end(rikaku):
    report = json.loads(rikaku("selftest", "--json").stdout)
    tested = {entry["backend"]: entry["cases"] for entry in report["backends"] if entry["available"]}
    assert report["passed"]
    assert {"cpu", "emulated"} <= set(tested)
    assert all(len(cases) == 4 and all(case["pairs"] > 5000 for case in cases) for cases in tested.values())


def test_help_and_version(rikaku):
    def commands_under(*words):
        text = rikaku(*words, "--help").stdout
        assert not words or f"Example: rikaku {' '.join(words)} " in text
        names = re.findall(r"^  ([a-z][\w-]*) ", text.partition("Subcommands:")[2], re.MULTILINE)
        return [*names, *(inner for name in names for inner in commands_under(*words, name))]

    assert {"run", "report", "selftest", "fetch", "fcc-uls", "exposure"} <= set(commands_under())
    assert rikaku("--version").stdout.startswith("rikaku 0.")
    assert "Subcommands" in rikaku(status=2).stderr
