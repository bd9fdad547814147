"""The ready transient deck: a step and a burst into port 1, or for a decoupler a burst with its antennas.

Port 1 is driven by the wave `incident`, whose height is 1 V. Each printed wave is the one that leaves a port,
scaled to the impedance of port 1, so that a settled burst reads as the first column of S. Everything starts
from rest, so each run has `uic`: that is exact here, and much faster on a large network.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import ceil, pi, sqrt

from tlsynth.base.units import format_quantity
from tlsynth.circuit import GROUND
from tlsynth.design import DesignRecord
from tlsynth.formats.spice.ac_bench import CLOSING_LINES, OPENING_COMMANDS, port_voltage
from tlsynth.formats.spice.fitted_models import FittedModels, fit_blocks, fit_load
from tlsynth.formats.spice.flattening import Flat, FlatPort, flatten, flatten_model
from tlsynth.formats.spice.ngspice import continued, library_text
from tlsynth.formats.spice.safe_text import comment_lines, number
from tlsynth.macromodel import NoPassiveModel
from tlsynth.solver.transient import step_timing, transit_time

__all__ = ["bench_models", "bench_text", "driven_ports", "saved_lines"]

_EDGE_PERIODS = 5
_MEASURED_PERIODS = 5
# A matched array rings for far longer than a coupler, and magnifies the integrator's error in frequency.
_NETWORK_PERIODS, _NETWORK_STEPS = 40, 100
_ARRAY_PERIODS, _ARRAY_STEPS = 200, 200
_COSINE_RISE = 0.59  # the part of a raised-cosine edge that lies between 10 and 90 %
_TABLE_ROWS, _TABLE_COLUMNS = 120, 7


@dataclass(frozen=True)
class _Burst:
    """A sine at `f0` that is on for `periods`, edges included. The run is a quarter longer."""

    f0: float
    periods: int
    steps_per_period: int

    @property
    def expression(self) -> str:
        ramp = (
            f"max(0,min(1,min(time*{number(self.f0)},{self.periods}-time*{number(self.f0)})/{_EDGE_PERIODS}))"
        )
        return f"0.5*(1-cos({number(pi)}*{ramp}))*sin({number(2 * pi * self.f0)}*time)"

    def commands(self, waves: dict[str, str]) -> Iterator[str]:
        step = number(1 / (self.steps_per_period * self.f0))
        last = self.periods - _EDGE_PERIODS
        half_step = 0.5 / self.steps_per_period  # so that rounding cannot add a sample to the whole periods
        start, stop = (number((count + half_step) / self.f0) for count in (last - _MEASURED_PERIODS, last))
        yield "echo Burst at f0. NAME_db is the level just before it ends and NAME_peak the peak in volts"
        yield f"tran {step} {number(1.25 * self.periods / self.f0)} 0 {step} uic"
        yield from _defined(waves)
        yield f"let late = (time gt {start}) and (time le {stop})"
        for name in waves:
            yield f"let {name}_db = db(sqrt(2*mean(late*{name}*{name})/mean(late))+1e-15)"
            yield f"let {name}_peak = vecmax(abs({name}))"
            yield f"print {name}_db {name}_peak"


def bench_models(design: DesignRecord) -> tuple[FittedModels | None, list[str]]:
    """The models that a quick search finds, and a note if one is missing. With None there can be no bench."""
    advice = "`tlsynth export --fit` searches for longer"
    try:
        models = fit_blocks(design, quick=True)
    except NoPassiveModel as failure:
        return None, [f"no transient bench was written: {failure}; {advice}"]
    try:
        return fit_load(models, quick=True), []
    except NoPassiveModel as failure:
        return models, [f"the transient bench leaves out {failure}; {advice}"]


def bench_text(models: FittedModels, *, lossy: bool = False) -> str:
    """A deck for `ngspice -b`. It holds its own copy of each subcircuit, so it runs from any folder."""
    flat = flatten(models.design, lossy=lossy, fits=models.blocks)
    transit = transit_time(models.design.circuit) + models.longest_echo
    if models.load is None:
        remarks, circuit, commands = _network_bench(flat, transit, models)
    else:
        antennas = flatten_model(models.load, f"{flat.name}_antennas", flat.f0)
        remarks, circuit, commands = _array_bench(flat, antennas, transit)
    lines = [
        "tlsynth transient bench",
        *comment_lines(f"Run with ngspice -b, or without -b to see plots. {remarks}"),
        library_text(flat).rstrip(),
        *continued(["X1", *flat.pins, flat.name]),
        *circuit,
        ".options noinit",
        *OPENING_COMMANDS,
        *commands,
        *CLOSING_LINES,
    ]
    return "\n".join(lines) + "\n"


def driven_ports(ports: list[FlatPort], drives: dict[int, float], loose_pins: list[str]) -> Iterator[str]:
    """Terminate `ports`, and send into each of `drives` that many times the voltage of node `incident`."""
    for index, port in enumerate(ports):
        yield f"Rport_{index + 1}_{port.plus} {port.plus} {port.minus} {number(port.z0)}"
        if index in drives:
            siemens = number(2 * drives[index] / port.z0)
            yield f"Gdrive_{index + 1}_{port.plus} {port.minus} {port.plus} incident 0 {siemens}"
    for pin in loose_pins:
        yield f"Rtie_{pin} {pin} 0 1"


def saved_lines(ports: list[FlatPort]) -> Iterator[str]:
    pins = dict.fromkeys(pin for port in ports for pin in port.pins)
    return continued([".save", "v(incident)", *(f"v({pin})" for pin in pins)])


def _network_bench(flat: Flat, transit: float, models: FittedModels) -> tuple[str, list[str], list[str]]:
    step, stop = step_timing(transit, flat.f0)
    edge = step.rise / _COSINE_RISE
    ringing = min(
        max((fit.model.settling_time for fit in models.blocks.values()), default=0) * flat.f0, _ARRAY_PERIODS
    )
    burst = _Burst(flat.f0, _NETWORK_PERIODS + ceil(8 * transit * flat.f0 + ringing), _NETWORK_STEPS)
    waves = _leaving("wave", flat.ports)
    remarks = (
        f"A 1 V step that rises in {format_quantity(step.rise, 's', 3)} enters port 1, and then a 1 V burst "
        f"of {burst.periods} periods. wave_K leaves port K, scaled to the impedance of port 1, so wave_1 is "
        "the echo."
    )
    if models.blocks:
        remarks += " A step has frequencies outside the data, where a fitted model is passive but a guess."
    if models.design.load is not None:
        remarks += " The antennas are left out, and their ports are terminated."
    circuit = [
        "Vburst use_burst 0 dc 0",
        f"Bincident incident 0 V=(1-v(use_burst))*0.5*(1-cos({number(pi)}*min(time/{number(edge)},1)))",
        f"+ +v(use_burst)*{burst.expression}",
        *driven_ports(flat.ports, {0: 1.0}, flat.loose_pins),
        *saved_lines(flat.ports),
    ]
    commands = [
        "echo Step response in volts",
        f"tran {number(stop / _TABLE_ROWS)} {number(stop)} 0 {number(edge / 40)} uic",
        *_defined(waves),
        f"print col time {' '.join(list(waves)[:_TABLE_COLUMNS])}",
        "reset",  # or a T line keeps its count of stored points, and ngspice writes past its memory
        "alter Vburst dc=1",
        *burst.commands(waves),
    ]
    return remarks, circuit, commands


def _array_bench(flat: Flat, antennas: Flat, transit: float) -> tuple[str, list[str], list[str]]:
    radios, feeds = flat.ports[: -len(antennas.ports)], flat.ports[-len(antennas.ports) :]
    bare = [replace(port, plus=f"bare{k}", minus=GROUND) for k, port in enumerate(feeds, 1)]
    burst = _Burst(flat.f0, _ARRAY_PERIODS + ceil(8 * transit * flat.f0), _ARRAY_STEPS)
    remarks = (
        f"A 1 V burst of {burst.periods} periods enters radio 1. with_network_K is the wave that then "
        "reaches radio K, and without_network_K the same with the radios straight on the antennas. For K = 1 "
        "it is the echo. A narrow-band network leaks at the edges of the burst, until it has settled."
    )
    circuit = [
        library_text(antennas).rstrip(),
        *continued(["Xfed", *(port.plus for port in feeds), antennas.name]),
        *continued(["Xbare", *(port.plus for port in bare), antennas.name]),
        f"Bincident incident 0 V={burst.expression}",
        *driven_ports(radios, {0: 1.0}, flat.loose_pins),
        *driven_ports(bare, {0: 1.0}, []),
        *saved_lines(radios + bare),
    ]
    waves = _leaving("with_network", radios) | _leaving("without_network", bare)
    return remarks, circuit, list(burst.commands(waves))


def _leaving(stem: str, ports: list[FlatPort]) -> dict[str, str]:
    """The name and the expression of the wave that leaves each port."""
    waves = {f"{stem}_1": f"{port_voltage(ports[0])}-v(incident)"}
    for k, port in enumerate(ports[1:], 2):
        waves[f"{stem}_{k}"] = f"{port_voltage(port)}*{number(sqrt(ports[0].z0 / port.z0))}"
    return waves


def _defined(waves: dict[str, str]) -> Iterator[str]:
    """Put the last run on an even grid, name its waves, and plot them if anyone is looking."""
    yield "linearize"
    yield from (f"let {name} = {expression}" for name, expression in waves.items())
    yield from ("if $?batchmode = 0", f"plot {' '.join(list(waves)[: 2 * _TABLE_COLUMNS + 2])}", "end")
