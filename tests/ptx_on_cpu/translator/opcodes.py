"""The table of known opcodes. A pattern must match an opcode with all of its modifiers, so none is ever ignored."""

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass

from .operands import Operands
from .parser import Instruction, UnsupportedError

INTEGER = r"[bus](?:8|16|32|64)"
REAL = r"f(?:32|64)"
NUMBER = f"{INTEGER}|{REAL}"


@dataclass(frozen=True)
class Wait:
    """An instruction at which a thread waits for others: the C++ that announces it, and the C++ that follows it."""

    before: str
    after: str = ""


@dataclass(frozen=True)
class Call:
    """One instruction, as its rule sees it. `call["name"]` is a named group of the rule's pattern, or ""."""

    match: re.Match[str]
    arguments: list[str]
    operands: Operands

    def __getitem__(self, group: str) -> str:
        return self.match.groupdict().get(group) or ""

    def read(self, index: int, ptx_type: str = "") -> str:
        value = self.operands.read(self.arguments[index], ptx_type or self["type"])
        return f"flushed({value})" if self["ftz"] else value

    def result(self, value: str, ptx_type: str = "") -> str:
        """Writes the first operand."""
        ptx_type = ptx_type or self["type"]
        if self["ftz"] and ptx_type == self["type"]:
            value = f"flushed({value})"
        return self.operands.write(self.arguments[0], ptx_type, value)


Rule = Callable[[Call], str | Wait]
RULES: list[tuple[re.Pattern[str], Rule]] = []


def rule(pattern: str) -> Callable[[Rule], Rule]:
    """Adds a function to the table."""

    def add(function: Rule) -> Rule:
        RULES.append((re.compile(pattern), function))
        return function

    return add


@functools.cache
def rule_for(opcode: str) -> tuple[re.Match[str], Rule]:
    for pattern, function in RULES:
        if match := pattern.fullmatch(opcode):
            return match, function
    raise UnsupportedError(f'unknown opcode "{opcode}"')


def translate(instruction: Instruction, operands: Operands) -> str | Wait:
    match, function = rule_for(instruction.opcode)
    return function(Call(match, instruction.operands, operands))
