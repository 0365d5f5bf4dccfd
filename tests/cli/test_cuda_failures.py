"""What real GPUs do to a study: they fault, they are busy, and they run out of memory."""

import pytest
from jobs import bits_of, differences, names_in, saved_blocks
from stand_in import StandIn


@pytest.fixture(scope="module")
def gpu(ptx_program, demo, tmp_path_factory):
    return StandIn(ptx_program, demo, tmp_path_factory.mktemp("cuda"))


@pytest.fixture(scope="module")
def launches(gpu):
    """Of an undisturbed run, whose result is whole.h5."""
    return gpu.study("run", gpu.folder / "whole.h5").counts[0]["launches"]


def test_a_kernel_fault_ends_with_its_cause_and_keeps_the_checkpoint(gpu, launches, tmp_path):
    output = tmp_path / "out.h5"
    for launch in [*range(1, 13), launches // 2, launches]:
        message = gpu.study("run", output, status=3, fault_at=launch).warnings
        assert "error: the GPU failed" in message and "illegal memory access" in message
        assert names_in(tmp_path) == ["out.h5.checkpoint"]
    saved = saved_blocks(output)
    assert gpu.study("run", output, "--resume").summary["work"]["blocks_resumed"] == saved > 0
    assert differences(output, bits_of(gpu.folder / "whole.h5")) == [] and names_in(tmp_path) == ["out.h5"]


@pytest.mark.parametrize("study", [["whatif", "--relax", "5"], ["replan"], ["run", "--terrain-memory", "0.003"]])
@pytest.mark.parametrize("devices", [1, 2])
def test_a_kernel_fault_ends_every_study_in_order(gpu, tmp_path, study, devices):
    failed = gpu.study(study[0], tmp_path / "out.h5", *study[1:], status=3, fault_at=20, devices=devices)
    assert "illegal memory access" in failed.warnings and names_in(tmp_path) == ["out.h5.checkpoint"]


def test_the_selftest_reports_a_kernel_fault(gpu):
    report = gpu.run("selftest", "--backend", "cuda", status=3, fault_at=5).summary
    assert not report["passed"] and "illegal memory access" in report["backends"][0]["failure"]


@pytest.mark.parametrize("backend", ["auto", "cuda"])
def test_a_busy_gpu_is_left_out_with_a_warning(gpu, tmp_path, backend):
    outcome = gpu.study("run", tmp_path / "out.h5", backend=backend, devices=3, busy_device=0)
    assert (outcome.summary["backend"], outcome.summary["work"]["devices"]) == ("cuda", 2)
    assert "warning: GPU 0 does not answer" in outcome.warnings and "busy" in outcome.warnings


def test_a_rank_whose_gpu_is_busy_shares_another(gpu, tmp_path):
    outcome = gpu.study("run", tmp_path / "out.h5", backend="auto", ranks=2, devices=2, busy_device=1)
    assert outcome.summary["backend"] == "cuda" and "warning: rank 1: GPU 1 does not answer" in outcome.warnings


@pytest.mark.parametrize(
    ("machine", "reason"),
    [({"devices": 2, "busy_device": "0,1"}, "GPU 1 does not answer"), ({"driver": 11040}, "driver is for CUDA 11.4")],
)
def test_gpus_that_cannot_be_used_are_explained(gpu, tmp_path, machine, reason):
    outcome = gpu.study("run", tmp_path / "out.h5", backend="auto", **machine)
    assert outcome.summary["backend"] == "cpu"
    assert reason in outcome.warnings and "runs on the CPU" in outcome.warnings
    assert reason in gpu.study("run", tmp_path / "out.h5", status=3, **machine).warnings


def test_a_gpu_that_another_program_has_filled_is_left_out(gpu, tmp_path):
    (tmp_path / "ledger").write_bytes((1000 * 2**20).to_bytes(8, "little") + bytes(8))
    outcome = gpu.study("run", tmp_path / "out.h5", backend="auto", devices=2, mib=1024, ledger=tmp_path / "ledger")
    assert "GPU 0 is full" in outcome.warnings and outcome.counts[0]["launches_by_device"][1] > 0


@pytest.mark.parametrize("machine", [{"devices": 0}, {"driver": 0}])
def test_a_machine_without_a_gpu_draws_no_warning(gpu, tmp_path, machine):
    outcome = gpu.study("run", tmp_path / "out.h5", backend="auto", **machine)
    assert outcome.summary["backend"] == "cpu" and "GPU" not in outcome.warnings


def test_too_little_memory_is_a_clear_error(gpu, tmp_path):
    message = gpu.study("run", tmp_path / "out.h5", status=3, mib=1).warnings
    assert "the GPU is out of memory" in message and "--backend cpu" in message
    assert names_in(tmp_path) in ([], ["out.h5.checkpoint"])


def test_ranks_that_share_a_gpu_keep_to_their_shares(gpu, launches, tmp_path):
    outcome = gpu.study("run", tmp_path / "out.h5", ranks=3, mib=45, ledger=tmp_path / "ledger")
    assert [0 < counts["peak_bytes"] <= 15 * 2**20 for counts in outcome.counts] == [True] * 3
    assert differences(tmp_path / "out.h5", bits_of(gpu.folder / "whole.h5")) == []
