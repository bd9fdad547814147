"""The coupler commands. Their ports are input, through, coupled, isolated."""

from typing import Annotated

import typer

from tlsynth.cli.designing import Request, design_command
from tlsynth.cli.options import quantity
from tlsynth.cli.part_options import Power, Series
from tlsynth.design import DesignRecord
from tlsynth.synthesis import couplers

__all__ = ["branchline", "coupled_line", "lumped_coupler", "quadrature", "ratrace"]

Coupling = Annotated[
    float | None, quantity("--coupling", "dB", "Coupling in dB. Default: the equal split, 3.0103 dB.")
]


@design_command
def branchline(
    request: Request,
    coupling_db: Coupling = None,
    sections: Annotated[int, typer.Option(metavar="K", help="1 to 6. More widen match and isolation.")] = 1,
) -> DesignRecord:
    """Branch-line quadrature coupler. Ports: input, through, coupled, isolated."""
    return couplers.branchline(coupling_db=coupling_db, f0=request.f0, z0=request.z0, sections=sections)


@design_command
def ratrace(request: Request, coupling_db: Coupling = None) -> DesignRecord:
    """Rat-race 180-degree coupler. Ports: input (sum), through, coupled, isolated (difference)."""
    return couplers.ratrace(coupling_db=coupling_db, f0=request.f0, z0=request.z0)


@design_command
def coupled_line(
    request: Request,
    coupling_db: Coupling = None,
    sections: Annotated[
        int, typer.Option(metavar="K", help="1, 3, 5, 7 or 9. More flatten the coupling.")
    ] = 1,
    bandwidth: Annotated[
        float | None, quantity("--bandwidth", "%", "Equal ripple over this band. Default: maximally flat.")
    ] = None,
) -> DesignRecord:
    """Coupled-line coupler: ideal TEM lines, or two real strips on a board.

    Ports: input, through, coupled, isolated.
    """
    return couplers.coupled_line(
        coupling_db=coupling_db,
        f0=request.f0,
        z0=request.z0,
        sections=sections,
        bandwidth=bandwidth,
        board=request.board,
    )


@design_command
def lumped_coupler(
    request: Request, coupling_db: Coupling = None, series: Series = None, power: Power = None
) -> DesignRecord:
    """Quadrature coupler of four capacitors and four stubs. Ports: input, through, coupled, isolated."""
    return couplers.lumped_coupler(
        coupling_db=coupling_db, f0=request.f0, z0=request.z0, series=series, power=power
    )


@design_command
def quadrature(request: Request, series: Series = None, power: Power = None) -> DesignRecord:
    """Equal-split 90-degree coupler of inductors and capacitors. Ports: input, through, coupled, isolated."""
    return couplers.quadrature(f0=request.f0, z0=request.z0, series=series, power=power)
