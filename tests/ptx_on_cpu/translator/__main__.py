"""Usage: python -m translator OBJECT OUTPUT.cpp"""

import sys
from pathlib import Path

from .parser import UnsupportedError, parse, ptx_in
from .writer import source_of


def main(compiled: Path, output: Path) -> None:
    try:
        source = source_of(parse(ptx_in(compiled.read_bytes(), "sm_80")))
    except UnsupportedError as error:
        sys.exit(f"error: the stand-in cannot run {compiled}: {error}; add a rule to {Path(__file__).parent}")
    # An unchanged file keeps its date, so it is not compiled again.
    if not output.exists() or output.read_text() != source:
        output.write_text(source)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
