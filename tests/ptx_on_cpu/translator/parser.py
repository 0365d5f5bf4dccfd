"""Reads PTX text into kernels, each with its registers, variables and instructions."""

import re
from dataclasses import dataclass, field


class UnsupportedError(Exception):
    """The PTX holds something that the stand-in cannot execute. The message names it."""


@dataclass(frozen=True)
class Instruction:
    opcode: str
    operands: list[str]
    guard: str | None


@dataclass(frozen=True)
class Label:
    name: str


@dataclass(frozen=True)
class Variable:
    """A named piece of parameter, shared or local memory."""

    space: str
    offset: int
    size: int


@dataclass
class Kernel:
    name: str
    most_threads: int
    register_types: dict[str, str] = field(default_factory=dict)
    variables: dict[str, Variable] = field(default_factory=dict)
    body: list[Instruction | Label] = field(default_factory=list)

    @property
    def is_from_library(self) -> bool:
        """Whether the kernel is CUB's or Thrust's. Their blocks wait for one another, so they must run in order."""
        return self.name.startswith(("_ZN3cub", "_ZN6thrust"))

    def bytes_in(self, space: str) -> int:
        return max((each.offset + each.size for each in self.variables.values() if each.space == space), default=0)


ENTRY = re.compile(r"\.entry\s+([\w$]+)\s*\(([^)]*)\)([^{]*)\{")
VARIABLE = re.compile(
    r"\.(param|shared|local)\s+(?:\.align (\d+)\s+)?\.[a-z](\d+)\s+(?:\.\w+ (?:\d+ )?)*([\w$]+)(?:\[(\d+)\])?"
)
REGISTERS = re.compile(r"\.reg\s*\.(\w+)\s+(.+)", re.DOTALL)
STATEMENT = re.compile(r"\s*([{}]|[\w$]+:(?!:)|[^;]+;)")
INSTRUCTION = re.compile(r"(?:@(!?[%\w]+)\s+)?([a-z][\w.:]*)\s*(.*)", re.DOTALL)
OPERAND = re.compile(r"\s*(\{[^}]*\}|[^,]+)")
NAME = re.compile(r"[%\w$]+")


def ptx_in(binary: bytes, target: str) -> str:
    """Finds the uncompressed PTX for one architecture, such as sm_80, in an object file."""
    found = re.search(rb"\.version \d+\.\d+\s+\.target " + target.encode() + rb"\s[^\0]*", binary)
    if found is None:
        raise UnsupportedError(f"it holds no uncompressed PTX for {target}")
    return found[0].decode()


def parse(ptx: str) -> list[Kernel]:
    text = re.sub(r"//.*", "", ptx)
    module_shared = re.findall(r"^(?:\.weak |\.visible )?(\.shared [^;]+);", text, re.MULTILINE)
    kernels = []
    for entry in ENTRY.finditer(text):
        bound = re.search(r"\.maxntid (\d+)", entry[3])
        kernel = Kernel(entry[1], int(bound[1]) if bound else 1024)
        for parameter in filter(str.strip, entry[2].split(",")):
            declare_variable(kernel, parameter.strip())
        end = BodyReader(kernel).read(text, entry.end())
        for declaration in module_shared:
            if declaration.split()[-1].partition("[")[0] in text[entry.end() : end]:
                declare_variable(kernel, declaration)
        kernels.append(kernel)
    return kernels


def declare_variable(kernel: Kernel, declaration: str) -> None:
    parts = VARIABLE.fullmatch(declaration)
    if parts is None:
        raise UnsupportedError(f'unknown declaration "{declaration}" in the kernel {kernel.name}')
    space, alignment, bits, name, count = parts.groups()
    item_bytes = int(bits) // 8
    used = kernel.bytes_in(space)
    kernel.variables[name] = Variable(space, used + -used % int(alignment or item_bytes), item_bytes * int(count or 1))


class BodyReader:
    """Reads one kernel's body. A register that is declared inside nested braces gets a name of its own."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.scopes: list[dict[str, str]] = [{}]

    def read(self, text: str, start: int) -> int:
        """Reads from just after the opening brace, and returns the place after the closing one."""
        for match in STATEMENT.finditer(text, start):
            statement = match[1]
            if statement == "{":
                self.scopes.append(dict(self.scopes[-1]))
            elif statement == "}":
                self.scopes.pop()
                if not self.scopes:
                    return match.end()
            elif statement.endswith(":"):
                self.kernel.body.append(Label(statement[:-1]))
            else:
                self.add(statement[:-1].strip())
        raise UnsupportedError(f"the kernel {self.kernel.name} has no end")

    def add(self, statement: str) -> None:
        if registers := REGISTERS.fullmatch(statement):
            for names in registers[2].split(","):
                self.declare_registers(registers[1], names.strip())
        elif parts := INSTRUCTION.fullmatch(statement):
            operands = [self.renamed(operand.strip()) for operand in OPERAND.findall(parts[3])]
            self.kernel.body.append(Instruction(parts[2], operands, self.renamed(parts[1]) if parts[1] else None))
        elif not statement.startswith(".pragma"):
            declare_variable(self.kernel, statement)

    def declare_registers(self, ptx_type: str, names: str) -> None:
        """`names` is one name, or a numbered set such as %r<20>."""
        stem, _, count = names.rstrip(">").partition("<")
        for name in [f"{stem}{number}" for number in range(int(count))] if count else [stem]:
            if len(self.scopes) > 1:
                self.scopes[-1][name] = f"{name}_{len(self.kernel.register_types)}"
            self.kernel.register_types[self.scopes[-1].get(name, name)] = ptx_type

    def renamed(self, operand: str) -> str:
        scope = self.scopes[-1]
        return NAME.sub(lambda name: scope.get(name[0], name[0]), operand) if scope else operand
