"""Rules for the instructions that touch memory. runtime/access.hpp has their functions."""

from .opcodes import INTEGER, NUMBER, Call, rule
from .operands import CPP_TYPES, elements_of

ORDER = r"(?P<order>\.volatile|\.(?:relaxed|acquire|release)\.(?:cta|gpu|sys))?"
SPACE = r"(?:\.(?P<space>global|shared|local|param))?"
VECTOR = r"(?:\.v[24])?"


def access(call: Call, count: int) -> str:
    """The template arguments of a load or store. An address without a space is found as a global one is."""
    order = "Order::atomic" if call["order"] else "Order::plain"
    return f"<Space::{call['space'] or 'global'}, {order}, {CPP_TYPES[call['type']]}, {count}>"


@rule(rf"ld{ORDER}{SPACE}(?:\.nc)?{VECTOR}\.(?P<type>{NUMBER})")
def load(call: Call) -> str:
    targets = elements_of(call.arguments[0])
    values = f"load{access(call, len(targets))}(thread, {call.operands.address(call.arguments[1])})"
    writes = (call.operands.write(target, call["type"], f"loaded.items[{i}]") for i, target in enumerate(targets))
    return f"{{ const auto loaded = {values}; {' '.join(writes)} }}"


@rule(rf"st{ORDER}{SPACE}{VECTOR}\.(?P<type>{NUMBER})")
def store(call: Call) -> str:
    values = [call.operands.read(source, call["type"]) for source in elements_of(call.arguments[1])]
    address = call.operands.address(call.arguments[0])
    return f"store{access(call, len(values))}(thread, {address}, {{{{{', '.join(values)}}}}});"


@rule(rf"atom{SPACE}\.(?P<name>add|exch|min|max|or|and)\.(?P<type>{INTEGER})")
def update(call: Call) -> str:
    change = {"add": "old + value", "exch": "value", "or": "old | value", "and": "old & value"}.get(
        call["name"], f"ptx_{call['name']}(old, value)"
    )
    function = f"[value = {call.read(2)}](auto old) {{ return {change}; }}"
    where = f"Space::{call['space'] or 'global'}, {CPP_TYPES[call['type']]}"
    return call.result(f"update<{where}>(thread, {call.operands.address(call.arguments[1])}, {function})")


@rule(r"cvta(?P<back>\.to)?\.(?P<space>global|shared|local|param)\.(?P<type>u64)")
def convert_address(call: Call) -> str:
    return call.result(f"{call.read(1)} {'-' if call['back'] else '+'} window_of(Space::{call['space']})")


@rule(r"membar\.(?:cta|gl|sys)|fence\.(?:sc|acq_rel)\.(?:cta|gpu|sys)")
def fence(_: Call) -> str:
    return "std::atomic_thread_fence(std::memory_order_seq_cst);"
