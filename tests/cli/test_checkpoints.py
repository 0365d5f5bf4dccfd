import json
import random
import resource
import shutil
import signal
from pathlib import Path

import h5py
import pytest
from flat import free_space_db
from jobs import (
    SMALL_MAPS,
    TILED_MAPS,
    bits_of,
    checkpoint_of,
    differences,
    finish,
    names_in,
    on_ranks,
    running_until,
    saved_blocks,
    saved_keys,
    size_of,
    work_of,
)


class Study:
    """A command, and what it gives when nothing disturbs it."""

    def __init__(self, program, scenario, folder, name, *flags):
        self.folder = folder
        self.output = folder / "out.h5"
        self.checkpoint = checkpoint_of(self.output)
        self.command = on_ranks(0, program, name, scenario, "-o", self.output, "--backend", "cpu", *flags)
        self.work = work_of(self.command)
        self.expected = bits_of(self.output)
        self.result_bytes = size_of(self.output)
        self.output.unlink()

    def stop(self, how, condition):
        with running_until(self.command, condition) as process:
            process.send_signal(how)
            message = process.communicate(timeout=20)[1]
        return process.returncode, message

    def stop_early(self):
        assert self.stop(signal.SIGKILL, lambda: saved_blocks(self.output) >= 8)[0] == -signal.SIGKILL

    def resume(self, ranks=0):
        work = work_of(on_ranks(ranks, *self.command, "--resume"))
        assert differences(self.output, self.expected) == []
        assert names_in(self.folder) == ["out.h5"]
        self.output.unlink()
        return work["blocks_resumed"]


@pytest.fixture
def run(program, study, tmp_path):
    (tmp_path / "out").mkdir()
    return Study(program, study / "scenario.toml", tmp_path / "out", "run", *TILED_MAPS, "--exhaustive")


def test_a_run_that_is_killed_anywhere_resumes_with_the_same_bits(run):
    draw = random.Random(7)
    resumed = []
    for point in range(20):
        blocks, written = draw.randrange(run.work["blocks"]), draw.uniform(0.3, 0.95) * run.result_bytes

        def is_due(point=point, blocks=blocks, written=written):
            if point % 4 == 0:
                return any(size_of(part) > written for part in run.folder.glob(".*.part"))
            return run.checkpoint.exists() and saved_blocks(run.output) >= blocks

        run.stop(signal.SIGKILL, is_due)
        # A kill that came too late finds a whole result.
        assert not run.output.exists() or differences(run.output, run.expected) == []
        saved = saved_blocks(run.output)
        resumed.append(run.resume())
        assert resumed[-1] == saved
    assert run.work["blocks"] in resumed and sum(0 < saved < run.work["blocks"] for saved in resumed) >= 8


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_saves_and_exits(run, how):
    status, message = run.stop(how, lambda: saved_blocks(run.output) >= 3)
    assert status == -how and "add --resume" in message
    assert names_in(run.folder) == ["out.h5.checkpoint"]
    assert run.resume(ranks=2) >= 3


def test_a_damaged_checkpoint_costs_only_the_blocks_from_there_on(run):
    run.stop_early()
    whole = run.checkpoint.read_bytes()
    middle = len(whole) // 2
    flipped = whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :]
    resumed = []
    for damaged in (whole, whole[:-1], whole[:middle], flipped, whole[:30], whole[:7], b"", whole + bytes(100)):
        for part in run.folder.glob(".*.part"):
            part.unlink()
        run.checkpoint.write_bytes(damaged)
        saved = saved_blocks(run.output)
        resumed.append(run.resume())
        assert resumed[-1] == saved
    assert resumed[0] > resumed[3] > resumed[4] == 0


@pytest.mark.parametrize("share", [0.02, 0.6])
def test_a_full_disk_keeps_the_finished_blocks(run, share):
    limit = int(share * run.work["block_bytes"])
    done = finish(run.command, status=3, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    assert "File too large" in done.stderr and names_in(run.folder) == ["out.h5.checkpoint"]
    saved = saved_blocks(run.output)
    assert run.resume() == saved > 0


def test_a_change_is_refused_with_its_reason_and_loses_nothing(run, study):
    run.stop_early()
    saved = saved_blocks(run.output)

    def refusal(command):
        return finish([*command, "--resume"], status=2).stderr

    assert "--exhaustive was true, and is now false" in refusal(run.command[:-1])
    assert "propagation.time_percent=1" in refusal([*run.command, "--set", "propagation.time_percent=1"])
    assert "the back end was cpu" in refusal(["emulated" if word == "cpu" else word for word in run.command])
    assert "made by rikaku run" in refusal([run.command[0], "whatif", *run.command[2:]])
    for name, role in [("links.csv", "links"), ("scenario.toml", "scenario"), ("terrain.tif", "terrain")]:
        before = (study / name).read_bytes()
        (study / name).write_bytes(before + b"\n")
        assert f'the input "{role}" has changed ({study / name})' in refusal(run.command)
        (study / name).write_bytes(before)
    assert run.resume() == saved


def test_without_the_flag_or_a_checkpoint_it_starts_afresh(run):
    assert run.resume() == 0
    run.stop_early()
    done = finish([*run.command, "--json"])
    assert "blocks are dropped" in done.stderr and json.loads(done.stdout)["work"]["blocks_resumed"] == 0
    assert names_in(run.folder) == ["out.h5"]


def test_another_file_of_that_name_is_left_alone(run):
    run.checkpoint.write_text("my notes")
    assert "is not a checkpoint" in finish([*run.command, "--resume"], status=2).stderr
    assert "saves no checkpoint" in finish(run.command).stderr
    assert run.checkpoint.read_text() == "my notes"


def test_two_runs_at_one_output_do_not_corrupt_each_other(run):
    with running_until(run.command, lambda: saved_blocks(run.output) >= 3) as first:
        first.send_signal(signal.SIGSTOP)
        assert "another run with the same output" in finish([*run.command, "--resume"], status=2).stderr
        assert "saves no checkpoint" in finish([*run.command, "--set", "propagation.time_percent=1"]).stderr
        assert "links/margin_db" in differences(run.output, run.expected)
        first.send_signal(signal.SIGCONT)
        first.communicate(timeout=60)
    assert first.returncode == 0 and differences(run.output, run.expected) == []
    assert names_in(run.folder) == ["out.h5"]


def test_a_what_if_study_resumes(program, demo, tmp_path):
    flags = ["--relax", "5:10:5", "--limit-percent", "2", "--adoption", "50", "--trials", "10"]
    whatif = Study(program, demo / "scenario.toml", tmp_path, "whatif", *SMALL_MAPS, *flags)
    whatif.stop_early()
    assert (
        "--relax was [5, 10]"
        in finish([*whatif.command[: -len(flags)], "--relax", "5", *flags[2:], "--resume"], status=2).stderr
    )
    assert whatif.resume() >= 8


def test_a_flag_that_is_added_or_dropped_is_refused(program, demo, tmp_path):
    replan = Study(program, demo / "scenario.toml", tmp_path, "replan", *SMALL_MAPS, "--iterations", "20000", "--pack")
    replan.stop_early()
    for flags in (["--keep-polarization"], ["--outage-percent", "0.01"], ["--by", "hop"], ["--lower-power", "1"]):
        assert f"{flags[0]} was" in finish([*replan.command, *flags, "--resume"], status=2).stderr
    assert "--pack was true" in finish([*replan.command[:-1], "--resume"], status=2).stderr


def test_tables_that_change_during_a_study_are_used_as_they_were_hashed(program, study, tmp_path):
    table = (study / "links.csv").read_text().splitlines(keepends=True)
    (study / "more.csv").write_text("".join(table[:41]).replace("D0", "N0"))
    select = "{ columns = { polarization = ['V'] } }"
    variants = f"variant=[{{ name = 'more', add_links = 'more.csv', gain_change_db = -1, select = {select} }}]"
    (folder := tmp_path / "out").mkdir()
    whatif = Study(program, study / "scenario.toml", folder, "whatif", *SMALL_MAPS, "--set", variants, "--exhaustive")
    with running_until(whatif.command, lambda: saved_blocks(whatif.output) >= 2) as process:
        process.send_signal(signal.SIGSTOP)
        assert not whatif.output.exists()
        for name in ("more.csv", "links.csv"):
            (study / name).write_text("".join(table[:3]).replace("D0", "X0"))
        process.send_signal(signal.SIGCONT)
        assert process.wait(timeout=60) == 0
    assert differences(whatif.output, whatif.expected) == []


def test_a_search_resumes_where_it_was(program, demo, tmp_path):
    replan = Study(program, demo / "scenario.toml", tmp_path, "replan", *SMALL_MAPS, "--pack", "--iterations", "20000")
    for how, ranks in [(signal.SIGKILL, 2), (signal.SIGINT, 0)]:
        # The first four stages are the run before the search, and the coupling.
        status, _ = replan.stop(how, lambda: any(stage > 12 for stage, _ in saved_keys(replan.output)))
        assert (status, replan.output.exists()) == ((0, True) if how == signal.SIGINT else (-how, False))
        before_search = sum(stage in (2, 4) for stage, _ in saved_keys(replan.output))
        assert before_search < replan.resume(ranks) < replan.work["blocks"]


def test_a_stored_checkpoint_of_format_1_resumes(program, tmp_path):
    """It has the first of two blocks of a row of links, each 1 km long and 5 km from the next, on one channel."""
    folder = shutil.copytree(Path(__file__).with_name("checkpoint-1"), tmp_path / "study")
    command = on_ranks(
        0, program, "run", folder / "s.toml", "-o", folder / "out.h5", "--backend", "cpu", "--exhaustive"
    )
    assert work_of([*command, "--resume"])["blocks_resumed"] == 1
    with h5py.File(folder / "out.h5") as result:
        found_mw = 10 ** (result["links/interference_dbm"][()] / 10)
    for row, mw in enumerate(found_mw):
        distances = [((5 * (row - other)) ** 2 + 1) ** 0.5 for other in range(len(found_mw)) if other != row]
        assert mw == pytest.approx(sum(10 ** (-free_space_db(11075, km) / 10) for km in distances), rel=0.01)
