"""The transformer and balun commands. Their ports are source, load."""

from collections.abc import Callable
from typing import Annotated

import typer

from tlsynth.cli.designing import Request, design_command
from tlsynth.cli.option_groups import with_options
from tlsynth.cli.options import quantity
from tlsynth.cli.windings import LineImpedance, WindingOptions, winding_options
from tlsynth.design import DesignRecord
from tlsynth.synthesis import transformers

__all__ = ["balun", "quarter_wave", "transformer"]

Source = Annotated[float | None, quantity("--source", "ohm", "Source resistance. Default: z0.")]
Load = Annotated[float | None, quantity("--load", "ohm", "Load resistance.")]


def _wound_command(synthesise: Callable[..., DesignRecord], help_text: str) -> Callable[..., None]:
    def command(
        request: Request,
        winding: WindingOptions,
        source: Source = None,
        load: Load = None,
        form: Annotated[str, typer.Option(metavar="NAME", help="One of the forms above.")] = "guanella",
        max_lines: Annotated[
            int | None,
            typer.Option(
                metavar="N", help="Most lines to use. Default: all that an exact ratio needs, else 5."
            ),
        ] = None,
        line_impedance: LineImpedance = None,
    ) -> DesignRecord:
        return synthesise(
            source=source,
            load=load,
            form=form,
            max_lines=max_lines,
            line_impedance=line_impedance,
            **winding.arguments(request),
        )

    command.__name__, command.__doc__ = synthesise.__name__, help_text
    return with_options(winding=winding_options)(design_command(command))


transformer = _wound_command(
    transformers.transformer,
    """Line transformer; by default the load is 4 times the source. Ports: source, load.

    Forms: guanella is matched at every frequency; ruthroff takes one line fewer, and needs them short.
    """,
)

balun = _wound_command(
    transformers.balun,
    """Balun from a grounded source to a floating load. Ports: source, load (plus and minus).

    Forms: guanella takes any ratio, by default 1:1; ruthroff and half-wave are 1:4.
    """,
)


@design_command
def quarter_wave(
    request: Request,
    source: Source = None,
    load: Load = None,
    sections: Annotated[
        int | None, typer.Option(metavar="K", help="1 to 16. Default: 1, or as many as --bandwidth needs.")
    ] = None,
    response: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="binomial, or chebyshev (the default with --bandwidth or --ripple)."
        ),
    ] = None,
    bandwidth: Annotated[float | None, quantity("--bandwidth", "%", "The band, in percent of f0.")] = None,
    ripple: Annotated[
        float | None, quantity("--ripple", "", "Largest reflection in the band, like 0.05.", metavar="GAMMA")
    ] = None,
) -> DesignRecord:
    """Quarter-wave transformer; by default the load is twice the source. Ports: source, load."""
    return transformers.quarter_wave(
        source=source,
        load=load,
        f0=request.f0,
        z0=request.z0,
        sections=sections,
        response=response,
        bandwidth=bandwidth,
        ripple=ripple,
    )
