"""Rules for the instructions at which a thread waits for its warp or its block. runtime/block.cpp answers them."""

from .opcodes import Call, Wait, rule
from .parser import UnsupportedError

SHUFFLES = {"up": "shuffle_up", "down": "shuffle_down", "bfly": "shuffle_butterfly", "idx": "shuffle_index"}


def request(kind: str, *values: str) -> str:
    """The values are the fields of `Request` in their order: the mask, the value, the source lane and its limits."""
    return f"thread.request = {{{', '.join([f'Request::{kind}', *values])}}};"


@rule(r"bar\.warp\.sync")
def warp_barrier(call: Call) -> Wait:
    return Wait(request("warp_barrier", call.read(0, "u32")))


@rule(r"(?:bar|barrier)\.sync")
def block_barrier(call: Call) -> Wait:
    if call.arguments != ["0"]:
        raise UnsupportedError('unknown form of "bar.sync": only barrier 0 of the whole block is known')
    return Wait(request("block_barrier"))


@rule(r"bar\.red\.or\.(?P<type>pred)")
def block_vote(call: Call) -> Wait:
    return Wait(request("block_barrier", "0", call.read(2)), call.result("thread.answer"))


@rule(r"shfl\.sync\.(?P<mode>up|down|bfly|idx)\.(?P<type>b32)")
def shuffle(call: Call) -> Wait:
    target, _, in_range = call.arguments[0].partition("|")
    after = call.operands.write(target, "b32", "thread.answer")
    after += call.operands.write(in_range or "_", "pred", "thread.source_is_in_range")
    return Wait(request(SHUFFLES[call["mode"]], call.read(4), call.read(1), call.read(2), call.read(3)), after)


@rule(r"vote\.(?:sync\.(?P<mode>ballot|any|all)|ballot\.sync)\.(?P<type>b32|pred)")
def vote(call: Call) -> Wait:
    # All lanes agree if none of them votes against.
    negation = "!" if call["mode"] == "all" else ""
    before = request("ballot", call.read(2, "u32"), negation + call.read(1, "pred"))
    return Wait(before, call.result(negation + "thread.answer"))


@rule(r"nanosleep\.u32")
def sleep(_: Call) -> str:
    return "pause_thread();"
