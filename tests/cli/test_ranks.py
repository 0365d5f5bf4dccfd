import json
import os
import signal

import pytest
from jobs import (
    MPIRUN,
    SMALL_MAPS,
    TILED_MAPS,
    bits_of,
    children_of,
    differences,
    finish,
    names_in,
    on_ranks,
    running_until,
    saved_blocks,
    work_of,
)

STUDIES = {
    "run": [],
    "whatif": ["--relax", "0:10:10", "--limit-percent", "2", "--adoption", "50", "--trials", "10"],
    "replan": ["--lower-power", "3", "--pack", "--iterations", "3000"],
}


@pytest.mark.parametrize("backend", ["cpu", "emulated"])
@pytest.mark.parametrize("name", STUDIES)
def test_ranks_give_the_bits_of_a_plain_run(program, demo, tmp_path, name, backend):
    output = tmp_path / "out.h5"
    flags = [*STUDIES[name], "--backend", backend, *(SMALL_MAPS if backend == "emulated" else TILED_MAPS)]
    command = [program, name, demo / "scenario.toml", "-o", output, *flags]
    plain = work_of(on_ranks(0, *command))
    expected = bits_of(output)
    assert len(expected) > 100 and plain["ranks"] == 1
    for ranks in (1, 2, 3):
        output.unlink()
        work = work_of(on_ranks(ranks, *command))
        assert differences(output, expected) == []
        assert (work["ranks"], work["blocks"]) == (ranks, plain["blocks"])
        assert (work["blocks_elsewhere"] > 0) == (ranks > 1)
        assert names_in(tmp_path) == ["out.h5"]


@pytest.mark.parametrize("model", ["p452", "ridge"])
def test_several_devices_and_streamed_terrain_change_no_bit(program, demo, tmp_path, model):
    output = tmp_path / "out.h5"
    flags = ["--backend", "emulated", "--set", f"propagation.model={model}", *SMALL_MAPS]
    command = on_ranks(0, program, "run", demo / "scenario.toml", "-o", output, *flags)
    assert work_of(command)["devices"] == 1
    expected = bits_of(output)
    terrain_gib = json.loads(finish([*command, "--dry-run", "--json"]).stdout)["terrain_bytes"] / 2**30
    for share in (0.5, 0.05):
        assert work_of([*command, "--devices", "3", "--terrain-memory", str(share * terrain_gib)])["devices"] == 3
        assert differences(output, expected) == []


@pytest.mark.parametrize("victim", [0, 2])
def test_a_killed_rank_ends_the_job_and_any_number_resume_it(program, demo, tmp_path, victim):
    output = tmp_path / "out.h5"
    command = [program, "run", demo / "scenario.toml", "-o", output, "--exhaustive", "--backend", "cpu", *TILED_MAPS]
    finish(on_ranks(0, *command))
    expected = bits_of(output)
    output.unlink()
    with running_until(on_ranks(3, *command), lambda: saved_blocks(output) >= 5) as job:
        os.kill(children_of(job)[victim], signal.SIGKILL)
        job.communicate(timeout=60)
    assert job.returncode != 0 and not output.exists()
    saved = saved_blocks(output)
    work = work_of(on_ranks(victim, *command, "--resume"))
    assert 5 <= saved == work["blocks_resumed"] < work["blocks"]
    assert differences(output, expected) == [] and names_in(tmp_path) == ["out.h5"]


def test_bad_input_is_told_once(program, demo, tmp_path):
    command = [program, "whatif", demo / "scenario.toml", "-o", tmp_path / "out.h5", "--by", "colour"]
    assert finish(on_ranks(3, *command), status=2).stderr.count("colour") == 1
    assert names_in(tmp_path) == []


def test_a_failing_rank_ends_the_job_with_its_message(program, demo, tmp_path):
    command = [program, "run", demo / "scenario.toml", "-o", tmp_path / "out.h5"]
    without_gpu = {**os.environ, "CUDA_VISIBLE_DEVICES": ""}
    job = [*on_ranks(1, *command, "--backend", "cpu"), ":", "-n", "1", *map(str, command), "--backend", "cuda"]
    assert "error: rank 1: no CUDA GPU" in finish(job, status=3, env=without_gpu).stderr
    job = [*on_ranks(1, *command), ":", "-n", "1", *map(str, command), "--exhaustive"]
    assert "rank 1: this rank's study is not the first rank's: --exhaustive was false" in finish(job, status=2).stderr
    assert not (tmp_path / "out.h5").exists()


def test_tasks_can_each_have_a_study_of_their_own(program, demo, tmp_path):
    first, second = (["-n", "1", program, "run", demo / "scenario.toml", "-o", tmp_path / name] for name in "ab")
    finish([*MPIRUN, *first, ":", *second], env={**os.environ, "RIKAKU_ALONE": "1"})
    assert names_in(tmp_path) == ["a", "b"]


def test_a_plain_start_leaves_mpi_alone(program, demo, tmp_path):
    # With this, Open MPI cannot be initialised. The other variable is set in a batch script, outside any step.
    environment = {**os.environ, "OMPI_MCA_pml": "absent", "SLURM_NTASKS": "8"}
    finish([program, "run", demo / "scenario.toml", "-o", tmp_path / "out.h5", *SMALL_MAPS], env=environment)
    assert names_in(tmp_path) == ["out.h5"]


def test_the_default_binding_of_mpirun_leaves_no_core_idle(program, demo, tmp_path):
    cores = len(os.sched_getaffinity(0))
    command = [program, "run", demo / "scenario.toml", "-o", tmp_path / "out.h5", "--json", *SMALL_MAPS]
    for ranks in (1, 2):
        done = finish(on_ranks(ranks, *command))
        assert json.loads(done.stdout)["threads"] == max(1, cores // ranks) and "idle" not in done.stderr


def test_a_binding_that_the_user_chose_stays_and_draws_a_warning(program, demo, tmp_path):
    command = [program, "run", demo / "scenario.toml", "-o", tmp_path / "out.h5", "--json", *SMALL_MAPS]
    assert json.loads(finish(on_ranks(1, "--bind-to", "hwthread", *command)).stdout)["threads"] == 1
    cores = os.sched_getaffinity(0)
    warnings = finish(on_ranks(2, "--bind-to", "none", "taskset", "-c", min(cores), *command)).stderr
    assert warnings.count("are bound to 1 of its") == (len(cores) > 1)


@pytest.mark.parametrize("also", [[], ["PALS_LOCAL_SIZE=2", "PALS_RANKID=0"], ["SLURM_STEP_NUM_TASKS=1"]])
def test_tasks_that_are_not_told_their_number_still_share_one_study(program, demo, tmp_path, also):
    """Without Open MPI's own variable, a task sees only those of PMIx."""
    command = [program, "run", demo / "scenario.toml", "-o", tmp_path / "out.h5", *SMALL_MAPS]
    assert work_of(on_ranks(2, "env", "-u", "OMPI_COMM_WORLD_SIZE", *also, *command))["ranks"] == 2


@pytest.mark.parametrize(
    "task", [{"PALS_RANKID": "1"}, {"PALS_RANKID": "0", "PALS_LOCAL_SIZE": "4"}, {"PMIX_RANK": "3"}]
)
def test_a_task_that_mpi_cannot_join_does_not_run_the_whole_study(program, demo, tmp_path, task):
    alone = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_btl": "self", "OMPI_MCA_pml": "ob1"}
    command = [program, "run", demo / "scenario.toml", "-o", tmp_path / "out.h5"]
    assert "RIKAKU_ALONE=1" in finish(command, status=3, env=os.environ | alone | task).stderr
    assert names_in(tmp_path) == []


@pytest.mark.parametrize("name", STUDIES)
def test_a_dry_run_foretells_the_study_and_writes_nothing(program, demo, tmp_path, name):
    command = on_ranks(0, program, name, demo / "scenario.toml", "-o", tmp_path / "out.h5", *STUDIES[name], "--json")
    estimate = json.loads(finish([*command, "--dry-run"]).stdout)
    assert names_in(tmp_path) == []
    real = json.loads(finish(on_ranks(0, program, "run", *command[2:5], "--json")).stdout)
    assert estimate["pairs_in_scope"] == real["pairs_in_scope"]
    for foretold, found in zip(estimate["maps"], real["maps"], strict=True):
        assert foretold["cells"] == pytest.approx(found["cells"], rel=0.05)
        assert foretold["pairs_in_scope"] == pytest.approx(found["pairs_in_scope"], rel=0.05)
    assert estimate["result_bytes"] >= (tmp_path / "out.h5").stat().st_size
    assert estimate["memory_bytes"] > estimate["terrain_bytes"] > 0
    assert "Pairs in scope: " in finish([*command[:-1], "--dry-run"]).stdout
