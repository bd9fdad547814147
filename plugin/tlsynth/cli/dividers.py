"""The divider and combiner commands. The common port is first."""

from typing import Annotated

import typer

from tlsynth.cli.designing import Request, design_command
from tlsynth.cli.option_groups import with_options
from tlsynth.cli.options import quantity
from tlsynth.cli.part_options import Power, Series
from tlsynth.cli.windings import LineImpedance, WindingOptions, winding_options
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
    series: Series = None,
    power: Power = None,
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
        series=series,
        power=power,
    )


@design_command
def gysel(
    request: Request, ways: Ways = 2, split_db: Split = 0.0, series: Series = None, power: Power = None
) -> DesignRecord:
    """Gysel divider, whose isolation loads are grounded. Ports: common, then the outputs."""
    return dividers.gysel(
        f0=request.f0, z0=request.z0, ways=ways, split_db=split_db, series=series, power=power
    )


@with_options(winding=winding_options)
@design_command
def divider(
    request: Request,
    winding: WindingOptions,
    ways: Ways = 2,
    line_impedance: LineImpedance = None,
    series: Series = None,
) -> DesignRecord:
    """Divider of short wound lines. Ports: common (z0), then N outputs of N times z0."""
    return dividers.divider(
        ways=ways,
        line_impedance=line_impedance,
        series=series,
        **winding.arguments(request),
    )


@with_options(winding=winding_options)
@design_command
def combiner(
    request: Request,
    winding: WindingOptions,
    balun_impedance: Annotated[
        float | None, quantity("--balun-impedance", "ohm", "The output line. Default: 1.414 z0.")
    ] = None,
    hybrid_impedance: Annotated[
        float | None, quantity("--hybrid-impedance", "ohm", "The line to the resistor. Default: 0.707 z0.")
    ] = None,
    series: Series = None,
) -> DesignRecord:
    """180-degree combiner of short wound lines. Ports: common (2 z0), then two opposed inputs (z0)."""
    return dividers.combiner(
        balun_impedance=balun_impedance,
        hybrid_impedance=hybrid_impedance,
        series=series,
        **winding.arguments(request),
    )
