"""The closed form and the figures of a decoupling network."""

from collections.abc import Callable
from functools import partial

import numpy as np

from tlsynth.analysis.bands import Band, band_figure
from tlsynth.analysis.figures import Column, Figure, Table, Value, db
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import Block, Line
from tlsynth.circuit.topology import is_planar
from tlsynth.copper.decoupler.routing import OWN_FEED
from tlsynth.design import DesignRecord
from tlsynth.synthesis.decoupling.bandwidth import DecoupledArray
from tlsynth.synthesis.decoupling.coax.coax_theory import coax_buildable, coax_figures, coax_tables
from tlsynth.synthesis.decoupling.compliance import decoupler_compliance
from tlsynth.synthesis.decoupling.delivered_power import typical_loss_figures
from tlsynth.synthesis.decoupling.eigenmodes import eigenmode_figures, eigenmode_table, eigenmodes
from tlsynth.synthesis.decoupling.ideal import decoupling_s
from tlsynth.synthesis.decoupling.lumped.lumped_theory import lumped_buildable, lumped_figures, lumped_tables
from tlsynth.synthesis.decoupling.options import frequency_span
from tlsynth.synthesis.decoupling.specification import (
    LumpedSpec,
    StandardSpec,
    band_asked_of,
    specification_of,
)
from tlsynth.synthesis.family import ClosedForm, Family

__all__ = ["FAMILIES"]

# Past this many antennas or nets, only the bands that all ports share are sought.
_MOST_PORT_BANDS, _MOST_NETS = 16, 128


def _closed_form(design: DesignRecord, frequencies: FloatArray) -> ClosedForm | None:
    """The ideal network that the standard method's parts were made to equal at f0."""
    spec = specification_of(design)
    if design.load is None or not isinstance(spec, StandardSpec | LumpedSpec) or spec.v is None:
        return None
    if isinstance(spec, StandardSpec) and spec.dropped:
        return None
    v = np.array(spec.v) @ [1, 1j]
    return ClosedForm(np.array([design.f0]), decoupling_s(design.load.at(design.f0)[0], v)[None])


def _return_loss(s: ComplexArray) -> FloatArray:
    return -db(s.diagonal())


def _strongest_coupling(s: ComplexArray) -> FloatArray:
    return db(s - np.diag(s.diagonal())).max(axis=0)


def _before_and_after(design: DesignRecord, load: Block) -> dict[str, ComplexArray]:
    return {"before": load.at(design.f0)[0], "after": design.s(design.f0, loaded=True)[0]}


def _figures(own: Callable[[DesignRecord, Block], list[Figure]], design: DesignRecord) -> list[Figure]:
    if (load := design.load) is None:
        return []
    figures = []
    for when, s in _before_and_after(design, load).items():
        figures.append(
            Figure(f"return_loss_{when}_db", f"Worst return loss {when}", _return_loss(s).min(), "dB")
        )
        if len(s) > 1:
            strongest = _strongest_coupling(s).max()
            figures.append(Figure(f"coupling_{when}_db", f"Strongest coupling {when}", strongest, "dB"))
    limits = eigenmode_figures(eigenmodes(load, design.f0))
    return [
        *figures,
        *_band_figures(design, load),
        *limits,
        *typical_loss_figures(design, load),
        *own(design, load),
    ]


def _band_figures(design: DesignRecord, load: Block) -> list[Figure]:
    label = "Band of the worst excitation, -10 dB"
    if len(load.frequencies) == 1:
        return [Figure("band_percent", label, None, "%", "the data hold one frequency")]
    array = DecoupledArray(design, load)
    figures = [
        band_figure("band_percent", label, array.band()),
        band_figure("return_loss_band_percent", "Band of every return loss, 10 dB", array.return_loss_band()),
    ]
    if load.ports > 1:
        figures.append(
            band_figure("coupling_band_percent", "Band of every coupling, -20 dB", array.coupling_band())
        )
    if band := band_asked_of(design):
        worst, edges = float(db(array.worst_between(*band))), frequency_span(*band)
        figures.insert(
            0, Figure("worst_in_band_db", "Worst reflection in the band asked for", worst, "dB", edges)
        )
    return figures


def _size_figures(design: DesignRecord, load: Block) -> list[Figure]:
    lines = [
        p.element
        for p in design.circuit.parts
        if isinstance(p.element, Line) and not p.name.startswith(OWN_FEED)
    ]
    degrees, impedances = sum(line.degrees(design.f0) for line in lines), [line.z0 for line in lines]
    return [
        Figure(
            "line_count",
            "Lines and stubs",
            len(lines),
            "",
            f"{min(impedances):.5g} to {max(impedances):.5g} ohm",
        ),
        Figure("total_length_deg", "Total length", degrees, "deg", f"{degrees / 360:.3g} wavelengths"),
        Figure("planar", "Fits in one layer", is_planar(design.circuit), "", "with every port at the edge"),
    ]


def _tables(own: Callable[[DesignRecord, Block], list[Table]], design: DesignRecord) -> list[Table]:
    if (load := design.load) is None:
        return []
    return [*own(design, load), _port_table(design, load), eigenmode_table(eigenmodes(load, design.f0))]


def _port_table(design: DesignRecord, load: Block) -> Table:
    states, array, ports = _before_and_after(design, load), DecoupledArray(design, load), range(load.ports)
    has_bands = (
        len(load.frequencies) > 1
        and load.ports <= _MOST_PORT_BANDS
        and len(design.circuit.nets) <= _MOST_NETS
    )
    values: dict[Column, list[Value]] = {Column("port", "Port"): [port + 1 for port in ports]}
    for key, label, measure, band in (
        ("return_loss", "Return loss", _return_loss, array.return_loss_band),
        ("coupling", "Coupling", _strongest_coupling, array.coupling_band),
    )[: load.ports]:
        for when, s in states.items():
            values[Column(f"{key}_{when}_db", f"{label} {when}", "dB")] = measure(s).tolist()
        if has_bands:
            values[Column(f"{key}_band_percent", "Band", "%")] = [_percent(band(port)) for port in ports]
    note = ""
    if has_bands:
        note = "Bands are for 10 dB of return loss and -20 dB of coupling, as far as the data go."
    rows = list(zip(*values.values(), strict=True))
    return Table("antennas", "At f0, before and after decoupling", list(values), rows, note)


def _percent(band: Band | None) -> float:
    return 0.0 if band is None else band.percent


_family = partial(Family, port_roles="decoupler", closed_form=_closed_form, compliance=decoupler_compliance)

FAMILIES = {
    "decouple": _family(
        "Decoupling network",
        figures=partial(_figures, _size_figures),
        tables=partial(_tables, lambda design, load: []),
    ),
    "decouple-lumped": _family(
        "Lumped decoupling network",
        figures=partial(_figures, lumped_figures),
        tables=partial(_tables, lumped_tables),
        buildable=lumped_buildable,
    ),
    "decouple-coax": _family(
        "Coaxial decoupling network",
        figures=partial(_figures, coax_figures),
        tables=partial(_tables, coax_tables),
        buildable=coax_buildable,
    ),
}
