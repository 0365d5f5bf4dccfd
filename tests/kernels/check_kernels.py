"""Fails if a kernel spills registers or keeps an array in local memory, or if a hot loop computes in double precision.

Arguments: the object file of the CUDA back end, and then nvcc's command for case_bounds_kernel.cu without an output.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "ptx_on_cpu"))
from translator.parser import ptx_in

ARCHITECTURES = ("sm_75", "sm_80", "sm_90")
REPORT = re.compile(
    r"entry function '(\w+)'.*?(\d+) bytes stack frame, (\d+) bytes spill stores, (\d+) bytes spill loads"
    r".*?Used (\d+) registers",
    re.DOTALL,
)
# The kernels that loop over candidates or terrain samples, and what they may do with doubles. `Rank` adds up the
# bounds of the pairs that may be skipped, and that sum must not lose the small ones.
DOUBLES_ALLOWED = {
    "Screen": set(),
    "Scan": set(),
    "ScanWithFan": {"ld", "cvt"},
    "BoundEachCase": set(),
    "Rank": {"ld", "st", "cvt", "add", "setp"},
}


def output_of(*command):
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return done.stdout + done.stderr


def name_of(symbol):
    """The struct that the kernel runs, such as Scan<P452>."""
    whole = re.search(r"run_\w+<(.*?) ?>\(", output_of("c++filt", symbol))[1]
    return re.sub(r"\w+::", "", whole)


def spills_in(ptx, nvcc, folder):
    for architecture in ARCHITECTURES:
        source = folder / "kernels.ptx"
        source.write_text(ptx.replace(".target sm_80", f".target {architecture}"))
        report = output_of(
            nvcc, source, f"-arch={architecture}", "-cubin", "-Xptxas=-v", "-o", folder / "kernels.cubin"
        )
        kernels = REPORT.findall(report)
        assert len(kernels) == ptx.count(".entry "), "ptxas's report has changed its form"
        for symbol, *local_bytes, registers in kernels:
            print(f"{name_of(symbol)} on {architecture}: {registers} registers")
            if any(map(int, local_bytes)):
                yield f"{name_of(symbol)} on {architecture} has {local_bytes} bytes of stack, spill stores and loads"


def doubles_in(ptx):
    seen = set()
    for entry in ptx.split(".entry ")[1:]:
        name = name_of(entry.partition("(")[0])
        if (kind := name.partition("<")[0]) in DOUBLES_ALLOWED:
            seen.add(kind)
            if found := set(re.findall(r"(\w+)[\w.]*\.f64", entry)) - DOUBLES_ALLOWED[kind]:
                yield f"{name} has {sorted(found)} in double precision"
    assert seen == set(DOUBLES_ALLOWED), "a kernel has changed its name"


compiled, *nvcc_command = sys.argv[1:]
product = ptx_in(Path(compiled).read_bytes(), "sm_80")
with tempfile.TemporaryDirectory() as scratch:
    case_bounds = Path(scratch) / "case_bounds.ptx"
    output_of(*nvcc_command, "-O3", "-arch=sm_80", "-ptx", "-o", case_bounds)
    faults = [*spills_in(product, nvcc_command[0], Path(scratch)), *doubles_in(product + case_bounds.read_text())]
assert not faults, "\n".join(faults)
