"""Junctions and resonators against stored and published results, and random copper against physical law."""

from collections.abc import Iterator

import numpy as np

from tlsynth.fullwave.endless_ports import respond
from tlsynth.fullwave.field_problem import FieldModel
from tlsynth.fullwave.solution import solve
from validation.copper.figure import Figure
from validation.copper.shapes import random_layout, reference, sheen_filter

TRUST = {"branchline": 0.02, "decoupler": 0.05}  # in the stored openEMS results
# The filter's transmission zeros by finite elements (Palace), as published by the rfx project. That model has
# absorbing walls 3 mm from the copper. The same project's FDTD runs put the second at 7.99 to 8.24 GHz.
_SHEEN_ZEROS = (7.032e9, 8.048e9)


def against_reference(name: str) -> Iterator[Figure]:
    stored = reference(name)
    s = solve(stored.artwork, stored.frequencies, mesh_frequency=stored.f0).s
    yield Figure(f"stored openEMS result: {name}", "S", np.abs(s - stored.s).max(), TRUST[name])


def sheen_zeros() -> Iterator[Figure]:
    frequencies = np.linspace(6e9, 9e9, 601)
    through = np.abs(solve(sheen_filter(), frequencies, mesh_frequency=7.5e9).s[:, 1, 0])
    zeros = frequencies[1:-1][(through[1:-1] < through[2:]) & (through[1:-1] < through[:-2])]
    for order, found, published in zip(("first", "second"), zeros, _SHEEN_ZEROS, strict=True):
        yield Figure(
            f"Sheen's low-pass filter: {order} zero", "frequency, %", 100 * (found / published - 1), 1.5
        )


def physical_laws(seeds: range) -> Iterator[Figure]:
    """Of the raw solution, before `solve` makes it symmetric and takes any gain out."""
    found = []
    for seed in seeds:
        model = FieldModel.of(*(layout := random_layout(seed)))
        found.append(respond(model.structure, model.z0, layout[1])[0])
    s, case = np.array(found), f"{len(seeds)} random layouts"
    yield Figure(case, "S less its transpose", np.abs(s - s.transpose(0, 2, 1)).max(), 0.01)
    yield Figure(case, "gain", max(0, np.linalg.norm(s, 2, axis=(1, 2)).max() - 1), 0.01)


def figures() -> Iterator[Figure]:
    for name in TRUST:
        yield from against_reference(name)
    yield from sheen_zeros()
    yield from physical_laws(range(100))
