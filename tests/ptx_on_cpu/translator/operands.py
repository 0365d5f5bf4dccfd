"""Writes PTX operands as C++ expressions, and notes which registers they touch."""

import re

from .parser import Kernel, UnsupportedError

CPP_TYPES = {"pred": "bool", "f32": "float", "f64": "double"} | {
    f"{kind}{bits}": f"std::{sign}int{bits}_t"
    for kind, sign in (("b", "u"), ("u", "u"), ("s", ""))
    for bits in (8, 16, 32, 64)
}

# Blocks have one dimension and grids two. The runtime refuses any other launch.
SPECIAL_REGISTERS = {
    "%tid.x": "thread.index",
    "%ntid.x": "block.thread_count",
    "%ctaid.x": "block.index.x",
    "%ctaid.y": "block.index.y",
    "%nctaid.x": "block.grid.x",
    "%nctaid.y": "block.grid.y",
    "%laneid": "thread.lane()",
    "%lanemask_lt": "((1U << thread.lane()) - 1)",
    "%lanemask_le": "(~0U >> (31 - thread.lane()))",
    "%lanemask_ge": "(~0U << thread.lane())",
    "WARP_SZ": "warp_size",
}


def bits_of(ptx_type: str) -> int:
    return int(ptx_type[1:])


def is_real(ptx_type: str) -> bool:
    return ptx_type.startswith("f")


def unsigned(ptx_type: str) -> str:
    """The type in which an integer operation wraps round. Other types stay as they are."""
    return "u" + ptx_type[1:] if ptx_type[0] in "sb" else ptx_type


def cpp_name(name: str) -> str:
    return "v" + re.sub(r"\W", "_", name)


def elements_of(operand: str) -> list[str]:
    """The registers of a vector such as {%r1, %r2}, or the one operand."""
    return [element.strip() for element in operand.strip("{}").split(",")]


class Operands:
    """Translates the operands of one statement. `read_registers` and `written_registers` collect what it uses."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.read_registers: set[str] = set()
        self.written_registers: set[str] = set()

    def read(self, operand: str, ptx_type: str) -> str:
        cpp_type = CPP_TYPES[ptx_type]
        if operand.startswith("!"):
            return "!" + self.read(operand[1:], ptx_type)
        if register_type := self.kernel.register_types.get(operand):
            self.read_registers.add(operand)
            return converted(cpp_name(operand), register_type, ptx_type)
        if operand in SPECIAL_REGISTERS:
            return f"{cpp_type}({SPECIAL_REGISTERS[operand]})"
        if variable := self.kernel.variables.get(operand):
            return f"{cpp_type}({variable.offset})"
        if re.fullmatch(r"0[fF][0-9A-Fa-f]{8}|0[dD][0-9A-Fa-f]{16}", operand):
            return converted(
                f"0x{operand[2:]}{'U' if len(operand) == 10 else 'ULL'}", f"b{4 * (len(operand) - 2)}", ptx_type
            )
        if re.fullmatch(r"-?(0x[0-9A-Fa-f]+|0|[1-9]\d*)U?", operand) and not is_real(ptx_type):
            return f"{cpp_type}({int(operand.rstrip('U'), 0) % 2**64}ULL)"
        raise UnsupportedError(f'unknown operand "{operand}"')

    def write(self, operand: str, ptx_type: str, value: str) -> str:
        if operand == "_":
            return ""
        if operand not in self.kernel.register_types:
            raise UnsupportedError(f'unknown register "{operand}"')
        self.written_registers.add(operand)
        typed = f"{CPP_TYPES[ptx_type]}({value})"
        return f"{cpp_name(operand)} = {converted(typed, ptx_type, self.kernel.register_types[operand])};"

    def address(self, operand: str) -> str:
        """For an operand such as [%rd4+8]. A 32-bit address wraps round, as it does on a GPU."""
        base, _, offset = (part.strip() for part in operand.strip("[]").partition("+"))
        ptx_type = unsigned(self.kernel.register_types.get(base, "u64"))
        return f"{self.read(base, ptx_type)} + {self.read(offset or '0', ptx_type)}"


def converted(value: str, from_type: str, to_type: str) -> str:
    """Integers are cut or extended. Between integers and reals the bits stay."""
    if CPP_TYPES[from_type] == CPP_TYPES[to_type]:
        return value
    if is_real(from_type) == is_real(to_type):
        return f"{CPP_TYPES[to_type]}({value})"
    return f"__builtin_bit_cast({CPP_TYPES[to_type]}, {value})"
