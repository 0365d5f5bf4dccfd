"""Rules for the instructions that work on one thread's registers. runtime/arithmetic.hpp has their functions."""

from .opcodes import INTEGER, NUMBER, REAL, Call, rule
from .operands import CPP_TYPES, bits_of, elements_of, unsigned

OPERATORS = {"add": "+", "sub": "-", "mul": "*", "div": "/", "and": "&", "or": "|", "xor": "^"}
COMPARISONS = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
WHOLE_ROUNDINGS = {"rmi": "floor", "rpi": "ceil", "rzi": "trunc", "rni": "nearbyint"}
DIRECTIONS = {"rm": "Rounding::down", "rp": "Rounding::up", "rz": "Rounding::to_zero"}


@rule(rf"mov\.(?P<type>pred|{NUMBER})")
def move(call: Call) -> str:
    targets, sources = elements_of(call.arguments[0]), elements_of(call.arguments[1])
    if len(targets) == len(sources) == 1:
        return call.result(call.read(1))
    bits = bits_of(call["type"]) // max(len(targets), len(sources))
    if len(sources) > 1:
        parts = (
            f"std::uint64_t({call.operands.read(part, f'b{bits}')}) << {i * bits}" for i, part in enumerate(sources)
        )
        return call.result(" | ".join(parts))
    return " ".join(
        call.operands.write(part, f"b{bits}", f"{call.read(1)} >> {i * bits}") for i, part in enumerate(targets)
    )


@rule(rf"(?P<name>add|sub|and|or|xor|mul(?=\.lo))(?:\.lo)?\.(?P<type>pred|{INTEGER})")
@rule(rf"(?P<name>add|sub|mul|div(?=\.rn))(?:\.rn)?(?P<ftz>\.ftz)?\.(?P<type>{REAL})")
def binary(call: Call) -> str:
    ptx_type = unsigned(call["type"])
    return call.result(f"{call.read(1, ptx_type)} {OPERATORS[call['name']]} {call.read(2, ptx_type)}")


@rule(rf"mad\.lo\.(?P<type>{INTEGER})")
def multiply_add(call: Call) -> str:
    a, b, c = (call.read(index, unsigned(call["type"])) for index in (1, 2, 3))
    return call.result(f"{a} * {b} + {c}")


@rule(r"(?P<name>mul|mad)\.wide\.(?P<type>[us](?:16|32))")
def multiply_wide(call: Call) -> str:
    wide = call["type"][0] + str(2 * bits_of(call["type"]))
    product = f"{CPP_TYPES[wide]}({call.read(1)}) * {CPP_TYPES[wide]}({call.read(2)})"
    return call.result(product + (f" + {call.read(3, wide)}" if call["name"] == "mad" else ""), wide)


@rule(rf"(?P<name>mul\.hi|div|rem|min|max)\.(?P<type>{INTEGER})")
@rule(rf"(?P<name>min|max|copysign)(?P<ftz>\.ftz)?\.(?P<type>{REAL})")
def function_of_two(call: Call) -> str:
    return call.result(f"ptx_{call['name'].replace('.', '_')}({call.read(1)}, {call.read(2)})")


@rule(rf"(?P<name>abs|neg)(?P<ftz>\.ftz)?\.(?P<type>{NUMBER})")
@rule(rf"(?P<name>not|brev)\.(?P<type>pred|{INTEGER})")
@rule(rf"(?P<name>sqrt|rcp)\.rn\.(?P<type>{REAL})")
@rule(r"(?P<name>sqrt|rsqrt|rcp|ex2|lg2)\.approx(?P<ftz>\.ftz)?\.(?P<type>f32)")
def function_of_one(call: Call) -> str:
    return call.result(f"ptx_{call['name']}({call.read(1)})")


@rule(r"(?P<name>rcp|rsqrt)\.approx\.ftz\.(?P<type>f64)")
def coarse_double(call: Call) -> str:
    return call.result(f"upper_word(ptx_{call['name']}(flushed(upper_word({call.read(1)}))))")


@rule(r"(?P<name>clz|popc)\.(?P<type>b32|b64)")
@rule(r"(?P<name>bfind)\.(?P<type>u32|u64)")
def count_bits(call: Call) -> str:
    return call.result(f"ptx_{call['name']}({call.read(1)})", "u32")


@rule(rf"(?P<name>shl|shr)\.(?P<type>{INTEGER})")
@rule(r"(?P<name>bfe)\.(?P<type>u32|u64)")
def shift(call: Call) -> str:
    places = (call.read(index, "u32") for index in range(2, len(call.arguments)))
    return call.result(f"ptx_{call['name']}({call.read(1)}, {', '.join(places)})")


@rule(r"bfi\.(?P<type>b32|b64)")
def insert_bits(call: Call) -> str:
    return call.result(f"ptx_bfi({call.read(1)}, {call.read(2)}, {call.read(3, 'u32')}, {call.read(4, 'u32')})")


@rule(r"(?P<name>prmt|shf\.[lr]\.wrap)\.(?P<type>b32)")
@rule(rf"(?P<name>fma)\.rn(?P<ftz>\.ftz)?\.(?P<type>{REAL})")
def function_of_three(call: Call) -> str:
    return call.result(f"ptx_{call['name'].replace('.', '_')}({call.read(1)}, {call.read(2)}, {call.read(3)})")


@rule(r"(?P<name>fma|add)\.(?P<direction>rm|rp|rz)\.(?P<type>f32)")
def directed(call: Call) -> str:
    rest = f"{call.read(2)}, {call.read(3)}" if call["name"] == "fma" else f"1, {call.read(2)}"
    return call.result(f"directed_fma({DIRECTIONS[call['direction']]}, {call.read(1)}, {rest})")


@rule(rf"setp\.(?P<test>eq|ne|lt|le|gt|ge)(?P<unordered>u)?\.(?P<type>{NUMBER})")
def compare(call: Call) -> str:
    a, b = call.read(1), call.read(2)
    # In PTX every plain comparison with NaN is false, and every "unordered" one is true.
    test = f"{a} < {b} || {a} > {b}" if call["test"] == "ne" else f"{a} {COMPARISONS[call['test']]} {b}"
    return call.result(f"{test} || __builtin_isunordered({a}, {b})" if call["unordered"] else test, "pred")


@rule(rf"setp\.(?P<test>nan|num)\.(?P<type>{REAL})")
def compare_with_nan(call: Call) -> str:
    negation = "!" if call["test"] == "num" else ""
    return call.result(f"{negation}__builtin_isunordered({call.read(1)}, {call.read(2)})", "pred")


@rule(rf"selp\.(?P<type>{NUMBER})")
def select(call: Call) -> str:
    return call.result(f"{call.read(3, 'pred')} ? {call.read(1)} : {call.read(2)}")


@rule(rf"cvt\.(?P<type>{INTEGER})\.(?P<source>{INTEGER})")
@rule(rf"cvt\.rn\.(?P<type>{REAL})\.(?P<source>{NUMBER})")
@rule(r"cvt\.(?P<type>f64)\.(?P<source>f32)")
def convert(call: Call) -> str:
    return call.result(call.read(1, call["source"]))


@rule(rf"cvt\.(?P<rounding>r[mpzn]i)\.(?P<type>{NUMBER})\.(?P<source>{REAL})")
def round_to_whole(call: Call) -> str:
    whole = f"std::{WHOLE_ROUNDINGS[call['rounding']]}({call.read(1, call['source'])})"
    return call.result(whole if call["type"] == call["source"] else f"saturated<{CPP_TYPES[call['type']]}>({whole})")


@rule(r"cvt\.sat\.(?P<type>f32)\.f32")
def saturate(call: Call) -> str:
    return call.result(f"ptx_min(ptx_max({call.read(1)}, 0.0F), 1.0F)")
