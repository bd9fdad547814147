"""Wilkinson and Gysel dividers of quarter-wave lines.

Every arm is one prototype, with its impedances divided by the arm's share of the power. All arms then
carry the same voltages, so the resistors take nothing. The prototype ends in `level` ohms. An unequal
split leaves the arms' ends away from z0, and further quarter-wave steps bring each back to it.
"""

from collections.abc import Callable
from dataclasses import replace
from math import sqrt

from tlsynth.base.errors import InputError, require_positive
from tlsynth.circuit import GROUND, Circuit, Line, Resistor
from tlsynth.design import DesignRecord
from tlsynth.synthesis.bought_parts import PartsSpec, parts_spec
from tlsynth.synthesis.dividers.divider_spec import ArmsSpec, GyselSpec, WilkinsonSpec
from tlsynth.synthesis.dividers.isolation import isolation_resistances
from tlsynth.synthesis.dividers.outputs import output_names, require_ways
from tlsynth.synthesis.dividers.tree import wilkinson_tree
from tlsynth.synthesis.request_checks import (
    hard_to_build,
    require_bandwidth,
    require_between,
    require_choice,
    require_count,
)
from tlsynth.synthesis.stepped import add_steps, band_edge, step_impedances, wide_sweep

__all__ = ["gysel", "wilkinson"]

_MOST_SECTIONS = 8
_MOST_LINES = 128
_WOUND = "divider, whose lines are wound from cable"


def wilkinson(
    *,
    f0: float,
    z0: float = 50.0,
    ways: int = 2,
    split_db: float = 0.0,
    sections: int = 1,
    bandwidth: float | None = None,
    form: str = "star",
    series: str | None = None,
    power: float | None = None,
) -> DesignRecord:
    """Design a Wilkinson divider: outputs in phase, with every port matched and the outputs isolated.

    An equal split has arms of z0 sqrt(ways), and resistors between their ends [1]_.

    Parameters
    ----------
    f0 : float
        Centre frequency, in Hz.
    z0 : float
        Impedance of every port, in ohms.
    ways : int
        Number of outputs, from 2 to 64.
    split_db : float
        How much more the first output gets than the second, within 40 dB either way. Two ways only.
    sections : int
        Quarter waves in each arm, from 1 to 8. Ways times sections may be up to 128.
    bandwidth : float, optional
        In percent of f0, from 2 to 190. Several sections ripple equally over this band. Without it they are
        maximally flat.
    form : {"star", "tree"}
        For more than two ways. A star has one stage, whose resistors cross its arms, so it cannot be
        etched on one layer. A tree of two-way dividers can, and has equal paths to all its outputs.
    series : {"E12", "E24", "E96"}, optional
        Give the resistors standard values.
    power : float, optional
        In watts. Each resistor's dissipation is then listed, in normal use and with one port failed.

    Returns
    -------
    Design
        Its ports are common, then output1 to outputN.

    Raises
    ------
    InputError
        An argument is out of range, an unequal split has more than two ways, or one section is given a
        bandwidth.

    Examples
    --------
    >>> import tlsynth
    >>> [round(z, 2) for z in tlsynth.wilkinson(f0=1e9, sections=2).spec["arm_ohm"]]
    [42.04, 29.73]

    References
    ----------
    .. [1] "Directional Coupler", course notes, "A 3-port divider: the Wilkinson network".
    """
    form = require_choice("`form`", form, ("star", "tree"))
    sections = require_count("`sections`", sections, 1, _MOST_SECTIONS)
    if bandwidth is not None:
        bandwidth = require_bandwidth(bandwidth)
        if sections == 1:
            raise InputError("one section has a fixed `bandwidth`; give `sections=2` or more to choose it")
    edge = band_edge(bandwidth)
    spec = _arms(f0, z0, ways, split_db, sections, edge, parts_spec(series, power))
    if spec.ways * sections > _MOST_LINES:
        raise InputError(
            f"`ways` times `sections` is {ways * sections}, which is over {_MOST_LINES} lines; "
            "connect smaller dividers"
        )
    if form == "tree" and spec.ways > 2:
        return _tree(
            spec,
            lambda split: wilkinson(
                f0=f0, z0=z0, split_db=split, sections=sections, bandwidth=bandwidth, series=series
            ),
        )
    level = spec.level_ohm
    resistances = [level * r for r in isolation_resistances([z / level for z in spec.arm_ohm], edge)]
    if spec.series is not None:  # two ways have one resistor for both arms, and more have one for each
        scale = sum(1 / share for share in spec.shares) if spec.ways == 2 else spec.ways
        resistances = [spec.bought(scale * resistance) / scale for resistance in resistances]

    circuit, arms = _arm_circuit(spec)
    for resistance, nets in zip(resistances, zip(*arms, strict=True), strict=True):
        if len(nets) == 2:
            circuit.add(Resistor(spec.bought(sum(resistance / share for share in spec.shares))), *nets)
        else:
            star = circuit.new_net("star")
            for net, share in zip(nets, spec.shares, strict=True):
                circuit.add(Resistor(spec.bought(resistance / share)), net, star)
    spec = WilkinsonSpec(**spec.plain(), bandwidth=bandwidth, isolation_ohm=resistances)
    return _finish(circuit, "wilkinson", spec)


def gysel(
    *,
    f0: float,
    z0: float = 50.0,
    ways: int = 2,
    split_db: float = 0.0,
    series: str | None = None,
    power: float | None = None,
) -> DesignRecord:
    """Design a Gysel divider, whose isolation loads are grounded, so that they can sit on a heat sink.

    Its arms are those of the Wilkinson divider [1]_. In an equal split, a quarter wave of z0 leads from
    each output to a load of z0, and one of z0 / sqrt(2) from each load to a common star point.

    Parameters
    ----------
    f0 : float
        Centre frequency, in Hz.
    z0 : float
        Impedance of every port, in ohms.
    ways : int
        Number of outputs, from 2 to 64.
    split_db : float
        How much more the first output gets than the second, within 40 dB either way. Two ways only.
    series : {"E12", "E24", "E96"}, optional
        Give the resistors standard values.
    power : float, optional
        In watts. Each resistor's dissipation is then listed, in normal use and with one port failed.

    Returns
    -------
    Design
        Its ports are common, then output1 to outputN.

    Raises
    ------
    InputError
        An argument is out of range, or an unequal split has more than two ways.

    Examples
    --------
    >>> import tlsynth
    >>> abs(tlsynth.gysel(f0=1e9).s(1e9)[0, :, 1]).round(3).tolist()
    [0.707, 0.0, 0.0]

    References
    ----------
    .. [1] "Directional Coupler", course notes, "A 3-port divider: the Wilkinson network".
    """
    spec = _arms(f0, z0, ways, split_db, 1, 0.0, parts_spec(series, power))
    level = spec.level_ohm
    # The star's impedance is free at f0. A lower value widens the match and narrows the isolation.
    spec = GyselSpec(**spec.plain(), star_ohm=level / sqrt(2))

    circuit, arms = _arm_circuit(spec)
    for (end,), share in zip(arms, spec.shares, strict=True):
        load = circuit.new_net("load")
        circuit.add(Line.quarter_wave(level / share, f0), end, load)
        circuit.add(Resistor(spec.bought(level / share)), load, GROUND)
        circuit.add(Line.quarter_wave(spec.star_ohm / share, f0), load, "star")
    return _finish(circuit, "gysel", spec)


def _tree(asked: ArmsSpec, two_way: Callable[[float], DesignRecord]) -> DesignRecord:
    circuit, spec = wilkinson_tree(asked.ways, two_way)
    spec = replace(spec, series=asked.series, power=asked.power)
    return DesignRecord(
        circuit,
        spec.f0,
        "wilkinson-tree",
        spec.plain(),
        name="wilkinson",
        sweep=wide_sweep(spec.f0, spec.sections),
        notes=spec.series_notes("resistors"),
        warnings=hard_to_build(_impedances(circuit), f"use {_WOUND}", f"use {_WOUND}"),
    )


def _impedances(circuit: Circuit) -> list[float]:
    return [part.element.z0 for part in circuit.parts if isinstance(part.element, Line)]


def _arms(
    f0: float, z0: float, ways: int, split_db: float, sections: int, edge: float, parts: PartsSpec
) -> ArmsSpec:
    f0, z0, ways = require_positive("`f0`", f0), require_positive("`z0`", z0), require_ways(ways)
    split_db = require_between("`split_db`", split_db, -40, 40, "dB")
    shares, level = [1 / ways] * ways, z0 / ways
    outputs: list[list[float]] = []
    if split_db:
        if ways > 2:
            raise InputError(f"an unequal split has two ways: `split_db` needs `ways=2`, not {ways}")
        shares = [1 / (1 + 10 ** (sign * split_db / 10)) for sign in (-1, 1)]
        level = z0 * sqrt(shares[0] * shares[1])
        outputs = [step_impedances(level / share, z0, sections, edge) for share in shares]
    return ArmsSpec(
        **parts.plain(),
        f0=f0,
        z0=z0,
        ways=ways,
        split_db=split_db,
        sections=sections,
        shares=shares,
        level_ohm=level,
        arm_ohm=step_impedances(z0, level, sections, edge),
        output_ohm=outputs,
    )


def _arm_circuit(spec: ArmsSpec) -> tuple[Circuit, list[list[str]]]:
    """The lines from the common port to the outputs, and each arm's net after each of its sections."""
    outputs = output_names(spec.ways)
    circuit, arms = Circuit(["common", *outputs], spec.z0), []
    for k, (output, share) in enumerate(zip(outputs, spec.shares, strict=True)):
        end = circuit.new_net("arm") if spec.output_ohm else output
        arms.append(add_steps(circuit, [z / share for z in spec.arm_ohm], spec.f0, "common", end))
        if spec.output_ohm:
            add_steps(circuit, spec.output_ohm[k], spec.f0, end, output)
    return circuit, arms


def _finish(circuit: Circuit, family: str, spec: ArmsSpec) -> DesignRecord:
    if abs(spec.split_db) > 2:
        coupler = "coupled-line" if abs(spec.split_db) >= 9 else "branchline or ratrace"
        too_low = too_high = f"for so unequal a split use {coupler}"
    else:
        tree = 'use wilkinson with `form="tree"`, or ' if spec.ways > 2 else ""
        too_low, too_high = f"use {_WOUND}", f"{tree}use {_WOUND}"
    crossing = "With more than two ways the isolation network crosses the arms: it needs a second layer."
    return DesignRecord(
        circuit,
        spec.f0,
        family,
        spec.plain(),
        sweep=wide_sweep(spec.f0, spec.sections),
        notes=((crossing,) if spec.ways > 2 else ()) + spec.series_notes("resistors"),
        warnings=hard_to_build(_impedances(circuit), too_low, too_high),
    )
