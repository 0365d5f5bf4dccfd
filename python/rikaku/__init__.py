"""Who interferes with whom among a country's microwave links. The manual's page is docs/python.md."""

from . import _core
from ._call import Options, RikakuWarning
from ._compare import Comparison, compare
from ._core import InputError, MachineError
from ._figures import antenna_gain, irf, path_loss
from ._results import CheckResult, ReplanResult, Result, SharingResult, WhatIfResult
from ._scene import EditOutcome, Scene
from ._studies import check, demo, replan, run, sharing, whatif

__version__ = _core.version()
__all__ = [
    "CheckResult",
    "Comparison",
    "EditOutcome",
    "InputError",
    "MachineError",
    "Options",
    "ReplanResult",
    "Result",
    "RikakuWarning",
    "Scene",
    "SharingResult",
    "WhatIfResult",
    "antenna_gain",
    "check",
    "compare",
    "demo",
    "irf",
    "path_loss",
    "replan",
    "run",
    "sharing",
    "whatif",
]
