"""Usage: python -m translator OBJECT OWN.cpp LIBRARY.cpp

CUB's and Thrust's kernels seldom change, so they go into a file of their own, which is then seldom compiled.
"""

import sys
from pathlib import Path

from .parser import UnsupportedError, parse, ptx_in
from .writer import source_of


def main(compiled: Path, own: Path, library: Path) -> None:
    try:
        kernels = parse(ptx_in(compiled.read_bytes(), "sm_80"))
        sources = {
            own: source_of([kernel for kernel in kernels if not kernel.is_from_library]),
            library: source_of([kernel for kernel in kernels if kernel.is_from_library]),
        }
    except UnsupportedError as error:
        sys.exit(f"error: the stand-in cannot run {compiled}: {error}; add a rule to {Path(__file__).parent}")
    for path, source in sources.items():
        if not path.exists() or path.read_text() != source:
            path.write_text(source)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
