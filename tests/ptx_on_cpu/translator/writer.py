"""Writes each kernel as a C++ function that runs one thread up to its next wait, and goes on at the next call."""

from . import arithmetic, memory, teamwork  # noqa: F401  (They fill the table of opcodes.)
from .liveness import Statement, registers_kept_over_waits
from .opcodes import Wait, translate
from .operands import CPP_TYPES, Operands, cpp_name
from .parser import Instruction, Kernel, Label, UnsupportedError

JUMPS = ("bra", "bra.uni")
ENDS = ("ret", "exit")
# ptxas makes no instruction of most of these, so they are not counted.
FREE = ("mov", "cvta", "ld.param")
MOVES_ONLY = ("mov", "ld", "st", "selp")


class KernelWriter:
    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.statements: list[Statement] = []
        self.waits = 0
        self.uncounted = 0
        self.uncounted_doubles = 0
        for item in kernel.body:
            if isinstance(item, Label):
                self.count()
                self.statements.append(Statement(f"{cpp_name(item.name)}:;", label=item.name))
            else:
                self.add(item)

    def count(self) -> None:
        """Adds up the instructions since the last jump, label or wait."""
        if self.uncounted:
            self.statements.append(Statement(f"work.add({self.uncounted}, {self.uncounted_doubles});"))
        self.uncounted = self.uncounted_doubles = 0

    def add(self, instruction: Instruction) -> None:
        opcode = instruction.opcode
        self.uncounted += not opcode.startswith(FREE)
        self.uncounted_doubles += "f64" in opcode and not opcode.startswith(MOVES_ONLY)
        operands = Operands(self.kernel)
        guard = f"if ({operands.read(instruction.guard, 'pred')}) " if instruction.guard else ""
        reads, writes = operands.read_registers, operands.written_registers
        if opcode in JUMPS + ENDS:
            self.count()
            target = instruction.operands[0] if opcode in JUMPS else None
            jump = f"{guard}goto {cpp_name(target) if target else 'finish'};"
            self.statements.append(Statement(jump, reads, jumps_to=target, goes_on=bool(guard)))
        elif opcode == "trap":
            self.statements.append(Statement(f"{guard}trap(thread);", reads))
        elif isinstance(code := translate(instruction, operands), Wait):
            self.count()
            self.waits += 1
            leave = f"{guard}{{ {code.before} thread.resume_at = {self.waits}; goto leave;"
            come_back = f"resume_{self.waits}:; {code.after} }}"
            self.statements.append(Statement(leave, reads))
            self.statements.append(Statement(come_back, set(), writes, bool(guard), follows_wait=True))
        else:
            self.statements.append(Statement(f"{guard}{{ {code} }}", reads, writes, bool(guard)))

    def lines(self, number: int) -> list[str]:
        kept = sorted(registers_kept_over_waits(self.statements))
        used = {name for statement in self.statements for name in statement.reads | statement.writes}
        types = {name: CPP_TYPES[self.kernel.register_types[name]] for name in used}
        return [
            f"struct Kept{number} {{",
            *(f"{types[name]} {cpp_name(name)};" for name in kept),
            "};",
            f"void run_{number}(Thread& thread) {{",
            "const Block& block = *thread.block;",
            f"Kept{number}* const __restrict kept = static_cast<Kept{number}*>(thread.kept_registers);",
            *(f"#define {cpp_name(name)} kept->{cpp_name(name)}" for name in kept),
            *(f"{types[name]} {cpp_name(name)};" for name in sorted(used.difference(kept))),
            "Work work;",
            "switch (thread.resume_at) {",
            *(f"case {wait}: goto resume_{wait};" for wait in range(1, self.waits + 1)),
            "}",
            *(statement.code for statement in self.statements),
            "finish: thread.request = {Request::finished};",
            "leave: thread.work.add(work.instructions, work.double_instructions);",
            *(f"#undef {cpp_name(name)}" for name in kept),
            "}",
            self.registration(number),
        ]

    def registration(self, number: int) -> str:
        kernel = self.kernel
        parameters = (f"{{{each.offset}, {each.size}}}" for each in kernel.variables.values() if each.space == "param")
        fields = {
            "symbol": f'"{kernel.name}"',
            "run": f"run_{number}",
            "is_from_library": str(kernel.is_from_library).lower(),
            "most_threads": kernel.most_threads,
            "kept_bytes": f"sizeof(Kept{number})",
            "shared_bytes": kernel.bytes_in("shared"),
            "local_bytes": kernel.bytes_in("local"),
            "parameters": f"{{{', '.join(parameters)}}}",
        }
        values = ", ".join(f".{name} = {value}" for name, value in fields.items())
        return f"const bool is_known_{number} = add_kernel({{{values}}});"


def source_of(kernels: list[Kernel]) -> str:
    lines = ['#include "access.hpp"', '#include "arithmetic.hpp"', "namespace ptx {", "namespace {"]
    for number, kernel in enumerate(kernels):
        try:
            lines += KernelWriter(kernel).lines(number)
        except UnsupportedError as error:
            raise UnsupportedError(f"{error} in the kernel {kernel.name}") from None
    return "\n".join([*lines, "}", "}", ""])
