"""Dividers and the 180-degree combiner, of short floating lines. Only their chokes stop them at DC."""

from math import sqrt

from tlsynth.base.errors import require_positive
from tlsynth.circuit import GROUND, Circuit, Port, Resistor
from tlsynth.design import DesignRecord
from tlsynth.synthesis.dividers.divider_spec import CombinerSpec, LineDividerSpec
from tlsynth.synthesis.dividers.outputs import output_names, require_ways
from tlsynth.synthesis.windings import chosen_impedance, chosen_winding, wound_design

__all__ = ["combiner", "divider"]


def divider(
    *,
    f0: float,
    z0: float = 50.0,
    ways: int = 2,
    line_impedance: float | None = None,
    degrees: float | None = None,
    length: float | None = None,
    velocity_factor: float = 1.0,
    choke: float | None = None,
) -> DesignRecord:
    """Design an in-phase divider of short wound lines.

    It shares out the current, so each output has `ways` times the impedance of the common port. Two ways
    take one line. More take a ring of lines, each bridged by a resistor [1]_.

    Parameters
    ----------
    f0 : float
        The frequency at which lengths and figures are stated, in Hz.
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
        The cable's speed over that of light, for `length`.
    choke : float, optional
        Common-mode inductance of each winding, in henries. The default is infinite.

    Returns
    -------
    Design
        Its ports are common, then output1 to outputN.

    Raises
    ------
    InputError
        An argument is out of range, or both `degrees` and `length` are given.

    Examples
    --------
    >>> import tlsynth
    >>> [port.z0 for port in tlsynth.divider(f0=30e6, z0=25, choke=20e-6).ports]
    [25.0, 50.0, 50.0]

    References
    ----------
    .. [1] "Transmission Line Transformers", textbook chapter, section 6.6.
    """
    winding = chosen_winding(f0, degrees, length, velocity_factor, choke)
    z0, ways = require_positive("`z0`", z0), require_ways(ways)
    load, outputs = ways * z0, output_names(ways)
    z = chosen_impedance("`line_impedance`", line_impedance, sqrt(2) * z0 if ways == 2 else load)

    circuit = Circuit([Port("common", "common", z0=z0), *outputs], load)
    if ways == 2:
        winding.add_line(circuit, z, ("common", "output2"), ("output1", "common"))
        circuit.add(Resistor(2 * load), *outputs)
    else:
        ring = [circuit.new_net("ring") for _ in outputs]
        for k, output in enumerate(outputs):
            winding.add_line(circuit, z, (ring[k], ring[k - 1]), (output, "common"))
            circuit.add(Resistor(load), ring[k], ring[k - 1])
    spec = LineDividerSpec(**winding.plain(), z0=z0, ways=ways, line_ohm=z)
    return wound_design(circuit, "divider", spec, "wilkinson")


def combiner(
    *,
    f0: float,
    z0: float = 50.0,
    balun_impedance: float | None = None,
    hybrid_impedance: float | None = None,
    degrees: float | None = None,
    length: float | None = None,
    velocity_factor: float = 1.0,
    choke: float | None = None,
) -> DesignRecord:
    """Design a 180-degree combiner of two short wound lines.

    It adds two opposed inputs. What they have in common heats a resistor [1]_.

    Parameters
    ----------
    f0 : float
        The frequency at which lengths and figures are stated, in Hz.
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
        The cable's speed over that of light, for `length`.
    choke : float, optional
        Common-mode inductance of each winding, in henries. The default is infinite.

    Returns
    -------
    Design
        Its ports are common, input1 and input2.

    Raises
    ------
    InputError
        An argument is out of range, or both `degrees` and `length` are given.

    Examples
    --------
    >>> import tlsynth
    >>> tlsynth.combiner(f0=30e6).s(0)[0, 0].real[1:].round(3).tolist()
    [0.707, -0.707]

    References
    ----------
    .. [1] "Transmission Line Transformers", textbook chapter, section 6.6.
    """
    winding = chosen_winding(f0, degrees, length, velocity_factor, choke)
    z0 = require_positive("`z0`", z0)
    balun = chosen_impedance("`balun_impedance`", balun_impedance, z0 * sqrt(2))
    hybrid = chosen_impedance("`hybrid_impedance`", hybrid_impedance, z0 / sqrt(2))

    circuit = Circuit([Port("common", "common", z0=2 * z0), "input1", "input2"], z0)
    winding.add_line(circuit, balun, ("input1", "input2"), ("common", GROUND))
    winding.add_line(circuit, hybrid, ("input1", "centre"), ("centre", "input2"))
    circuit.add(Resistor(z0 / 2), "centre", GROUND)
    spec = CombinerSpec(**winding.plain(), z0=z0, balun_ohm=balun, hybrid_ohm=hybrid)
    return wound_design(circuit, "combiner", spec, "ratrace")
