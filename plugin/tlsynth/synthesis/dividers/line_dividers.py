"""Dividers and the 180-degree combiner, of short floating lines. Only their chokes stop them at DC."""

from collections.abc import Sequence
from math import sqrt
from os import PathLike

from tlsynth.base.errors import require_positive
from tlsynth.circuit import GROUND, Circuit, Port, Resistor
from tlsynth.design import DesignRecord
from tlsynth.synthesis.dividers.divider_spec import CombinerSpec, LineDividerSpec
from tlsynth.synthesis.dividers.divider_theory import wound_requirements
from tlsynth.synthesis.dividers.outputs import output_names, require_ways
from tlsynth.synthesis.wound.choosing_turns import Wound, wound_design
from tlsynth.synthesis.wound.request import WindingRequest
from tlsynth.synthesis.wound.winding import Winder

__all__ = ["combiner", "divider"]


def divider(
    *,
    f0: float | None = None,
    z0: float = 50.0,
    ways: int = 2,
    line_impedance: float | None = None,
    degrees: float | None = None,
    length: float | None = None,
    velocity_factor: float = 1.0,
    choke: float | str | PathLike[str] | None = None,
    core: str | None = None,
    turns: int | None = None,
    cable: str | None = None,
    wire: float | None = None,
    spacing: float | None = None,
    band: Sequence[float] | None = None,
    power: float | None = None,
    series: str | None = None,
) -> DesignRecord:
    """Design an in-phase divider of short wound lines.

    It shares out the current, so each output has `ways` times the impedance of the common port. Two ways
    take one line. More take a ring of lines, each bridged by a resistor [1]_.

    Parameters
    ----------
    f0 : float
        The frequency at which lengths and figures are stated, in Hz. It may be left to the middle of `band`.
    z0 : float
        Impedance of the common port, in ohms.
    ways : int
        Number of outputs, from 2 to 64.
    line_impedance : float, optional
        The cable's impedance, in ohms. The default is sqrt(2) z0 for two ways, and that of the outputs for
        more.
    degrees : float, optional
        Each line's electrical length at f0. The default is 5.
    length : float, optional
        Each line's length in metres, in place of `degrees`.
    velocity_factor : float
        The cable's speed over that of light, for `length`, `core` or `wire`.
    choke : float or path, optional
        Common-mode inductance of each winding, in henries, or a Touchstone file of one winding as it was
        measured. The default is infinite.
    core : str, optional
        The toroid that each line is wound on, like "FT240-43". It sets the choke and the lines' length.
    turns : int, optional
        Of each line on its core. The default is the fewest that serve over `band`.
    cable : str, optional
        What the lines are cut from: a name like "RG-316", or "OHMS:VELOCITY:LOSS:DIAMETER".
    wire, spacing : float, optional
        In place of `cable`, a pair of wires: their diameter and the distance between centres, in metres.
    band : (float, float), optional
        The edges, in Hz, between which the design is judged. The default is f0 alone.
    power : float, optional
        The continuous power, in watts, for which heat and flux density are worked out.
    series : {"E12", "E24", "E96"}, optional
        Give the resistors standard values.

    Returns
    -------
    Design
        Its ports are common, then output1 to outputN.

    Raises
    ------
    InputError
        An argument is out of range, two of them set the same thing, or the winding does not fit.

    Examples
    --------
    >>> import tlsynth
    >>> [port.z0 for port in tlsynth.divider(f0=30e6, z0=25, choke=20e-6).ports]
    [25.0, 50.0, 50.0]

    References
    ----------
    .. [1] "Transmission Line Transformers", textbook chapter, section 6.6.
    """
    z0, ways = require_positive("`z0`", z0), require_ways(ways)
    load, outputs = ways * z0, output_names(ways)
    usual = sqrt(2) * z0 if ways == 2 else load

    def wind(winder: Winder) -> Wound:
        z = winder.impedance("`line_impedance`", line_impedance, usual)
        circuit = Circuit([Port("common", "common", z0=z0), *outputs], load)
        if ways == 2:
            winder.add_line(circuit, z, ("common", "output2"), ("output1", "common"))
            circuit.add(Resistor(winder.spec.bought(2 * load)), *outputs)
        else:
            ring = [circuit.new_net("ring") for _ in outputs]
            for k, output in enumerate(outputs):
                winder.add_line(circuit, z, (ring[k], ring[k - 1]), (output, "common"))
                circuit.add(Resistor(winder.spec.bought(load)), ring[k], ring[k - 1])
        return Wound(circuit, LineDividerSpec(**winder.spec.plain(), z0=z0, ways=ways, line_ohm=z), [usual])

    request = WindingRequest(
        f0, degrees, length, velocity_factor, choke, core, turns, cable, wire, spacing, band, power, series
    )
    return wound_design(request, wind, wound_requirements, "divider", "wilkinson")


def combiner(
    *,
    f0: float | None = None,
    z0: float = 50.0,
    balun_impedance: float | None = None,
    hybrid_impedance: float | None = None,
    degrees: float | None = None,
    length: float | None = None,
    velocity_factor: float = 1.0,
    choke: float | str | PathLike[str] | None = None,
    core: str | None = None,
    turns: int | None = None,
    cable: str | None = None,
    wire: float | None = None,
    spacing: float | None = None,
    band: Sequence[float] | None = None,
    power: float | None = None,
    series: str | None = None,
) -> DesignRecord:
    """Design a 180-degree combiner of two short wound lines.

    It adds two opposed inputs. What they have in common heats a resistor [1]_.

    Parameters
    ----------
    f0 : float
        The frequency at which lengths and figures are stated, in Hz. It may be left to the middle of `band`.
    z0 : float
        Impedance of each input, in ohms. The common port has twice this.
    balun_impedance : float, optional
        Of the line to the common port, in ohms. The default is z0 sqrt(2).
    hybrid_impedance : float, optional
        Of the line to the resistor, in ohms. The default is z0 / sqrt(2).
    degrees : float, optional
        Each line's electrical length at f0. The default is 5.
    length : float, optional
        Each line's length in metres, in place of `degrees`.
    velocity_factor : float
        The cable's speed over that of light, for `length`, `core` or `wire`.
    choke : float or path, optional
        Common-mode inductance of each winding, in henries, or a Touchstone file of one winding as it was
        measured. The default is infinite.
    core : str, optional
        The toroid that each line is wound on, like "FT240-43". It sets the choke and the lines' length.
    turns : int, optional
        Of each line on its core. The default is the fewest that serve over `band`.
    cable : str, optional
        What the lines are cut from: a name like "RG-316", or "OHMS:VELOCITY:LOSS:DIAMETER".
    wire, spacing : float, optional
        In place of `cable`, a pair of wires: their diameter and the distance between centres, in metres.
    band : (float, float), optional
        The edges, in Hz, between which the design is judged. The default is f0 alone.
    power : float, optional
        The continuous power, in watts, for which heat and flux density are worked out.
    series : {"E12", "E24", "E96"}, optional
        Give the resistors standard values.

    Returns
    -------
    Design
        Its ports are common, input1 and input2.

    Raises
    ------
    InputError
        An argument is out of range, two of them set the same thing, or the winding does not fit.

    Examples
    --------
    >>> import tlsynth
    >>> tlsynth.combiner(f0=30e6).s(0)[0, 0].real[1:].round(3).tolist()
    [0.707, -0.707]

    References
    ----------
    .. [1] "Transmission Line Transformers", textbook chapter, section 6.6.
    """
    z0 = require_positive("`z0`", z0)
    usual = [z0 * sqrt(2), z0 / sqrt(2)]

    def wind(winder: Winder) -> Wound:
        balun = winder.impedance("`balun_impedance`", balun_impedance, usual[0])
        hybrid = winder.impedance("`hybrid_impedance`", hybrid_impedance, usual[1])
        circuit = Circuit([Port("common", "common", z0=2 * z0), "input1", "input2"], z0)
        winder.add_line(circuit, balun, ("input1", "input2"), ("common", GROUND))
        winder.add_line(circuit, hybrid, ("input1", "centre"), ("centre", "input2"))
        circuit.add(Resistor(winder.spec.bought(z0 / 2)), "centre", GROUND)
        return Wound(
            circuit, CombinerSpec(**winder.spec.plain(), z0=z0, balun_ohm=balun, hybrid_ohm=hybrid), usual
        )

    request = WindingRequest(
        f0, degrees, length, velocity_factor, choke, core, turns, cable, wire, spacing, band, power, series
    )
    return wound_design(request, wind, wound_requirements, "combiner", "ratrace")
