"""Finds the registers whose values must outlast a wait."""

from dataclasses import dataclass, field


@dataclass
class Statement:
    """A line of C++, with what the flow of values needs to know of it."""

    code: str
    reads: set[str] = field(default_factory=set)
    writes: set[str] = field(default_factory=set)
    is_guarded: bool = False
    """It may not run, so it hides no earlier value of what it writes."""
    label: str | None = None
    jumps_to: str | None = None
    goes_on: bool = True
    follows_wait: bool = False


def registers_kept_over_waits(statements: list[Statement]) -> set[str]:
    """Walks backwards until nothing changes. A set of registers is held as the bits of an integer."""
    names = sorted({name for statement in statements for name in statement.reads | statement.writes})
    bit_of = {name: 1 << number for number, name in enumerate(names)}
    place_of = {statement.label: place for place, statement in enumerate(statements) if statement.label}
    reads = [sum(bit_of[name] for name in each.reads) for each in statements]
    hides = [0 if each.is_guarded else sum(bit_of[name] for name in each.writes) for each in statements]
    needed = [0] * (len(statements) + 1)
    has_changed = True
    while has_changed:
        before = list(needed)
        for place in reversed(range(len(statements))):
            statement = statements[place]
            later = needed[place + 1] if statement.goes_on else 0
            later |= needed[place_of[statement.jumps_to]] if statement.jumps_to else 0
            needed[place] = reads[place] | (later & ~hides[place])
        has_changed = needed != before
    kept = 0
    for place, statement in enumerate(statements):
        kept |= needed[place] if statement.follows_wait else 0
    return {name for name in names if kept & bit_of[name]}
