"""A tree of two-way Wilkinson dividers, which can be etched on one layer for any number of outputs.

Each stage splits its outputs as evenly as it can, and its power in the same ratio. Lines of z0 join the
stages. They are long enough to reach sideways to the next stage, and make every path equally long.
"""

from collections.abc import Callable
from functools import cache
from math import ceil, log10

from tlsynth.circuit import Circuit, Line
from tlsynth.design import DesignRecord
from tlsynth.synthesis.dividers.divider_spec import TreeSpec, TreeStage, WilkinsonSpec
from tlsynth.synthesis.dividers.outputs import output_names

__all__ = ["wilkinson_tree"]

# The room that a join leaves, in degrees: across the board for each output, and forward to clear its stage.
_OUTPUT_PITCH, _RUN = 60, 30


def wilkinson_tree(ways: int, two_way: Callable[[float], DesignRecord]) -> tuple[Circuit, TreeSpec]:
    """`two_way(split_db)` designs one stage."""
    two_way = cache(two_way)
    equal = WilkinsonSpec.of(two_way(0.0))
    circuit = Circuit(["common", *output_names(ways)], equal.z0)

    def grow(start: str, ports: list[str]) -> list[TreeStage]:
        """The stages from the net `start` to `ports`."""
        first, second = _halves(len(ports))
        branches = [ports[:first], ports[first:]]
        lengths = _join_degrees(len(ports), equal.sections)
        ends = [branch[0] if len(branch) == 1 else circuit.new_net("stage") for branch in branches]
        outputs = [circuit.new_net("join") if n else end for n, end in zip(lengths, ends, strict=True)]
        divider = two_way(10 * log10(first / second))
        parts = _copy_into(circuit, divider.circuit, [start, *outputs])
        joins = [
            circuit.add(Line.of_degrees(equal.z0, degrees, equal.f0), output, end) if degrees else None
            for degrees, output, end in zip(lengths, outputs, ends, strict=True)
        ]
        stages = [
            TreeStage(
                ways=[first, second],
                input=start,
                outputs=outputs,
                parts=parts,
                joins=joins,
                join_degrees=lengths,
                divider=WilkinsonSpec.of(divider),
            )
        ]
        for end, branch in zip(ends, branches, strict=True):
            if len(branch) > 1:
                stages += grow(end, branch)
        return stages

    spec = TreeSpec(
        f0=equal.f0,
        z0=equal.z0,
        ways=ways,
        sections=equal.sections,
        bandwidth=equal.bandwidth,
        path_degrees=_path_degrees(ways, equal.sections),
        stages=grow("common", output_names(ways)),
    )
    return circuit, spec


def _halves(ways: int) -> tuple[int, int]:
    return ways - ways // 2, ways // 2


def _path_degrees(ways: int, sections: int) -> float:
    """From the input of a tree to any of its outputs."""
    if ways == 1:
        return 0.0
    arm = 90.0 * sections
    stage = 2 * arm if ways % 2 else arm  # an unequal split has as many steps again, back to z0
    return stage + _join_degrees(ways, sections)[0] + _path_degrees(_halves(ways)[0], sections)


@cache
def _join_degrees(ways: int, sections: int) -> list[float]:
    """The two joins after a stage, in whole quarter waves."""
    if ways == 2:
        return [0.0, 0.0]
    first, second = _halves(ways)
    # A branch's middle lies half of the other branch's width away from the stage's.
    least = [90.0 * ceil((other * _OUTPUT_PITCH / 2 + _RUN) / 90) for other in (second, first)]
    beyond = [_path_degrees(branch, sections) for branch in (first, second)]
    longest = max(join + rest for join, rest in zip(least, beyond, strict=True))
    return [longest - rest for rest in beyond]


def _copy_into(circuit: Circuit, stage: Circuit, port_nets: list[str]) -> list[str]:
    nets = {port.plus: net for port, net in zip(stage.ports, port_nets, strict=True)}
    nets |= {net: circuit.new_net() for net in stage.nets[1:] if net not in nets}
    return [circuit.add(part.element, *(nets.get(net, net) for net in part.nets)) for part in stage.parts]
