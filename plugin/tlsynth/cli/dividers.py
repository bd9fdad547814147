"""The divider and combiner commands. The common port is first."""

from typing import Annotated

import typer

from tlsynth.cli.designing import Request, design_command
from tlsynth.cli.options import quantity
from tlsynth.cli.windings import Choke, Degrees, Length, LineImpedance, VelocityFactor
from tlsynth.design import DesignRecord
from tlsynth.synthesis import dividers

__all__ = ["combiner", "divider", "gysel", "wilkinson"]

Ways = Annotated[int, typer.Option("--ways", metavar="N", help="Number of outputs.")]
Split = Annotated[float, quantity("--split", "dB", "How much more the first output gets than the second.")]


@design_command
def wilkinson(
    request: Request,
    ways: Ways = 2,
    split_db: Split = 0.0,
    sections: Annotated[int, typer.Option(metavar="K", help="1 to 8 quarter waves in each arm.")] = 1,
    bandwidth: Annotated[
        float | None, quantity("--bandwidth", "%", "Equal ripple over this band. Default: maximally flat.")
    ] = None,
    form: Annotated[
        str,
        typer.Option("--form", metavar="NAME", help="star, or tree: two-way stages that fit on one layer."),
    ] = "star",
) -> DesignRecord:
    """Wilkinson divider, with every port matched to z0. Ports: common, then the outputs."""
    return dividers.wilkinson(
        f0=request.f0,
        z0=request.z0,
        ways=ways,
        split_db=split_db,
        sections=sections,
        bandwidth=bandwidth,
        form=form,
    )


@design_command
def gysel(request: Request, ways: Ways = 2, split_db: Split = 0.0) -> DesignRecord:
    """Gysel divider, whose isolation loads are grounded. Ports: common, then the outputs."""
    return dividers.gysel(f0=request.f0, z0=request.z0, ways=ways, split_db=split_db)


@design_command
def divider(
    request: Request,
    ways: Ways = 2,
    line_impedance: LineImpedance = None,
    degrees: Degrees = None,
    length: Length = None,
    velocity_factor: VelocityFactor = 1.0,
    choke: Choke = None,
) -> DesignRecord:
    """Divider of short wound lines. Ports: common (z0), then N outputs of N times z0."""
    return dividers.divider(
        f0=request.f0,
        z0=request.z0,
        ways=ways,
        line_impedance=line_impedance,
        degrees=degrees,
        length=length,
        velocity_factor=velocity_factor,
        choke=choke,
    )


@design_command
def combiner(
    request: Request,
    balun_impedance: Annotated[
        float | None, quantity("--balun-impedance", "ohm", "The output line. Default: 1.414 z0.")
    ] = None,
    hybrid_impedance: Annotated[
        float | None, quantity("--hybrid-impedance", "ohm", "The line to the resistor. Default: 0.707 z0.")
    ] = None,
    degrees: Degrees = None,
    length: Length = None,
    velocity_factor: VelocityFactor = 1.0,
    choke: Choke = None,
) -> DesignRecord:
    """180-degree combiner of short wound lines. Ports: common (2 z0), then two opposed inputs (z0)."""
    return dividers.combiner(
        f0=request.f0,
        z0=request.z0,
        balun_impedance=balun_impedance,
        hybrid_impedance=hybrid_impedance,
        degrees=degrees,
        length=length,
        velocity_factor=velocity_factor,
        choke=choke,
    )
