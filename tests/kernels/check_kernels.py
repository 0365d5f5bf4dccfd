"""Fails if a scan kernel spills registers, keeps an array in local memory, or computes in double precision.

Its arguments are nvcc's command without an output: the compiler, the flags and scan_kernels.cu.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

REPORT = re.compile(
    r"entry function '\w*(ScanP452|ScanRidges)\w*' for '(\w+)'.*?"
    r"(\d+) bytes stack frame, (\d+) bytes spill stores, (\d+) bytes spill loads.*?Used (\d+) registers",
    re.DOTALL,
)
ARCHITECTURES = ("75", "80", "90")

with tempfile.TemporaryDirectory() as folder:
    ptx = Path(folder) / "scan.ptx"
    subprocess.run([*sys.argv[1:], "-O3", "-arch=sm_75", "-ptx", "-o", ptx], check=True)
    commands = (
        [sys.argv[1], ptx, f"-arch=sm_{sm}", "-cubin", "-Xptxas=-v", "-o", f"{ptx}.cubin"] for sm in ARCHITECTURES
    )
    kernels = REPORT.findall(
        "".join(subprocess.run(command, capture_output=True, text=True, check=True).stderr for command in commands)
    )
    doubles = re.findall(r".*\.f64.*", ptx.read_text())

for name, architecture, stack, stores, loads, registers in kernels:
    print(
        f"{name} on {architecture}: {registers} registers, {stack} bytes of stack, {int(stores) + int(loads)} spilled"
    )
print(f"{len(doubles)} instructions in double precision", *doubles[:5], sep="\n")
assert len(kernels) == 2 * len(ARCHITECTURES), "ptxas's report has changed its form"
assert not doubles and all(kernel[2:5] == ("0", "0", "0") for kernel in kernels)
