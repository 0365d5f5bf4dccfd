"""The stand-in itself: it must compute what PTX says, and it must be able to fail."""

import os
import signal
import struct
import subprocess
import sys
from pathlib import Path

import pytest
from jobs import finish

SOURCE = Path(__file__).parents[1] / "ptx_on_cpu"
KERNEL = """.version 8.0
.target sm_80
.visible .entry probe()
{{
.reg .b32 %r<3>;
{instruction};
ret;
}}
"""


@pytest.fixture
def planted(ptx_program):
    def run(case, status=0, **variables):
        settings = {f"PTX_{name.upper()}": str(value) for name, value in variables.items()}
        program = ptx_program.parent / "tests/ptx_on_cpu/planted_faults"
        done = finish([program, case], status, env=os.environ | settings)
        return done.stderr if status else [int(line) for line in done.stdout.split()]

    return run


@pytest.mark.parametrize("variables", [{}, {"reverse": 1}, {"races": 1}])
def test_sound_kernels_give_their_results(planted, variables):
    assert planted("rotate", **variables) == [*range(1, 64), 0]
    assert planted("add-up", **variables)[0] == 63 * 64 / 2
    votes = [sum(value % 3 == 0 for value in range(first, first + 32)) for first in (0, 32)]
    assert planted("share-in-warp", **variables) == [
        (i - 3 if i % 32 >= 3 else i) + 100 * (i + 2 if i % 8 < 6 else i) + 10**4 * (i ^ 5) + 10**6 * votes[i // 32]
        for i in range(64)
    ]


def test_the_corners_of_ptx_are_as_its_manual_says(planted):
    (one,) = struct.unpack("<i", struct.pack("<f", 1))
    conversions, nan, rounding = [0, 2**31 - 1, 2], [7, 1], [one - 1, one + 1]
    integers, bits = [-1, -3, -3], [-(2**31), 32, 0x11770055, 3]
    assert planted("corners")[:15] == [*conversions, *nan, *rounding, *integers, *bits, 3]


def test_a_race_is_caught(planted):
    assert "is in a race" in planted("race-in-block", status=3, races=1)
    assert "of another block wrote" in planted("race-between-blocks", status=3, races=1)
    assert planted("race-in-block") != planted("race-in-block", reverse=1)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("out-of-bounds", "thread 63 of block 0 reads 4 bytes out of bounds, at byte 256 of an array of 256 bytes"),
        ("beyond-a-span", "thread 8 of block 0 writes 4 bytes out of bounds"),
        ("host-pointer", "at the host address"),
        ("freed-pointer", "not allocated"),
        ("split-warp", "other lanes never reach"),
    ],
)
def test_a_planted_fault_is_caught(planted, case, words):
    assert words in planted(case, status=3)


def test_the_host_cannot_read_device_memory_and_fresh_memory_is_rubbish(planted):
    planted("device-pointer-on-host", status=-signal.SIGSEGV)
    assert 0 not in planted("never-written")


def test_a_wrong_variable_is_refused(planted):
    assert 'PTX_MIB holds "8G"' in planted("rotate", status=2, mib="8G")


@pytest.mark.parametrize(
    ("instruction", "named"),
    [
        ("sad.u32 %r0, %r1, %r2, %r2", 'opcode "sad.u32"'),
        ("add.sat.s32 %r0, %r1, %r2", 'opcode "add.sat.s32"'),
        ("mov.u32 %r0, %clock", 'operand "%clock"'),
    ],
)
def test_what_the_translator_does_not_know_stops_the_build_by_name(ptx_program, tmp_path, instruction, named):
    (tmp_path / "probe.o").write_text(KERNEL.format(instruction=instruction))
    command = [sys.executable, "-B", "-m", "translator", tmp_path / "probe.o", tmp_path / "a.cpp"]
    assert f"unknown {named} in the kernel probe" in finish(command, status=1, cwd=SOURCE).stderr
    assert not (tmp_path / "a.cpp").exists()


def test_no_call_can_fall_through_to_the_real_runtime(ptx_program):
    """So the linker stops at a call that the stand-in lacks, and names it."""
    commands = subprocess.check_output(["ninja", "-t", "commands", "rikaku-ptx"], cwd=ptx_program.parent, text=True)
    assert "-o rikaku-ptx" in commands.splitlines()[-1] and "cudart" not in commands.splitlines()[-1]


def test_it_is_never_installed(ptx_program):
    rules = "".join(path.read_text() for path in ptx_program.parent.rglob("cmake_install.cmake"))
    assert "/bin/rikaku" in rules and "rikaku-ptx" not in rules
