"""Capacitance of parallel strips, by Galerkin's method with edge-weighted Chebyshev terms.

A flat strip is one face and a thick one is four. The charge on a face is a sum of T_n(t) / sqrt(1 - t^2),
whose potential is known in closed form everywhere. The substrate and the ground planes are rows of images.
Lengths are in units of the board's height, and capacitances in units of the permittivity of free space.
"""

from dataclasses import dataclass
from functools import cache
from math import ceil, comb, sqrt

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError

__all__ = ["CrossSection", "Solution", "capacitances", "converge"]

_IMAGES = 11  # leaves a relative error below 2 / 5.8^11, or 1e-8, in the Green's function
_MOST_TERMS = 900  # on one face
_MOST_UNKNOWNS = 4500
# Dropping the last third of the terms may change no capacitance by more than this part of the strips' own.
# Flat strips converge geometrically. The corners of thick ones converge as a power of the number of terms.
_FLAT_TOLERANCE, _THICK_TOLERANCE = 2e-5, 1e-3


@dataclass(frozen=True)
class CrossSection:
    """Strips on a substrate of height 1, or midway between two ground planes that are 1 apart."""

    widths: FloatArray
    gaps: FloatArray
    thickness: float
    is_stripline: bool

    def receded(self, depth: float) -> "CrossSection":
        """The section with every metal surface, ground included, moved `depth` into the metal."""
        height = 1 + 2 * depth
        return CrossSection(
            (self.widths - 2 * depth) / height,
            (self.gaps + 2 * depth) / height,
            (self.thickness - 2 * depth) / height,
            self.is_stripline,
        )

    def faces(self) -> list[tuple[int, complex, complex]]:
        """Each face's strip, its centre, and the step from its centre to its end, as x + jy."""
        lefts = np.concatenate([[0], np.cumsum(self.widths[:-1] + self.gaps)])
        faces = []
        for strip, (left, width) in enumerate(zip(lefts.tolist(), self.widths.tolist(), strict=True)):
            across, up = complex(width / 2), 0.5j * self.thickness
            faces.append((strip, left + across, across))
            if self.thickness:
                faces.append((strip, left + across + 2 * up, across))
                faces += [(strip, left + up, up), (strip, left + width + up, up)]
        return faces


@dataclass(frozen=True)
class Solution:
    """One Maxwell matrix per permittivity, the terms on each face, and the convergence check's result."""

    capacitances: FloatArray
    terms: tuple[int, ...]
    change: float


def converge(section: CrossSection, permittivities: list[float]) -> Solution:
    """Solve with as many terms as the section needs, or refuse it."""
    terms = _first_terms(section)
    while max(terms) <= _MOST_TERMS and sum(terms) <= _MOST_UNKNOWNS:
        potentials, charges = _equations(section, permittivities, terms)
        fine = _solve(potentials, charges)
        kept = np.flatnonzero(np.concatenate([np.arange(count) < 2 * count / 3 for count in terms]))
        coarse = _solve(potentials[:, kept[:, None], kept], charges[kept])
        own = np.sqrt(np.abs(np.diagonal(fine, axis1=1, axis2=2)))
        change = float((np.abs(fine - coarse) / (own[:, :, None] * own[:, None, :])).max())
        if change < (_THICK_TOLERANCE if section.thickness else _FLAT_TOLERANCE):
            return Solution(fine, terms, change)
        terms = tuple(ceil(1.5 * count) for count in terms)
    finest = min(1.0, float(section.gaps.min(initial=1.0)))
    raise InputError(
        f"the field solver cannot converge on {len(section.widths)} strips when the widest is "
        f"{section.widths.max() / finest:.3g} times the {'finest gap' if finest < 1 else 'board height'}"
    )


def capacitances(section: CrossSection, permittivities: list[float], terms: tuple[int, ...]) -> FloatArray:
    """Solve with given terms, so that the difference between two close sections is smooth."""
    return _solve(*_equations(section, permittivities, terms))


def _first_terms(section: CrossSection) -> tuple[int, ...]:
    """N terms resolve about 1 / N^2 of a face at its ends, which must reach the nearest detail."""
    gaps = np.concatenate([[np.inf], section.gaps, [np.inf]])
    nearest = np.minimum(np.minimum(gaps[:-1], gaps[1:]), 0.25 if section.is_stripline else 1.0)
    terms = []
    for strip, _, step in section.faces():
        size = 2 * abs(step)
        ratio = size / nearest[strip]
        if section.thickness:
            ratio = max(ratio / 2, min(size / min(section.thickness, section.widths[strip]), 1000))
        terms.append(3 * ceil(min(1.3 + (0.5 if section.thickness else 0.8) * sqrt(ratio), _MOST_TERMS)))
    return tuple(terms)


def _solve(potentials: FloatArray, charges: FloatArray) -> FloatArray:
    matrices = charges.T @ np.linalg.solve(potentials, charges[None])
    return (matrices + matrices.transpose(0, 2, 1)) / 2


def _equations(
    section: CrossSection, permittivities: list[float], terms: tuple[int, ...]
) -> tuple[FloatArray, FloatArray]:
    """The mean potential of each term under each other, and the charge that each puts on each strip."""
    faces = section.faces()
    rules = [_quadrature(count) for count in terms]
    points = np.concatenate([c + step * t for (_, c, step), (t, _) in zip(faces, rules, strict=True)])
    if section.is_stripline:
        seen_from, weights = _stripline_images(points, section.thickness > 0)
        weights = weights / np.array(permittivities)[:, None]
    else:
        seen_from, weights = _microstrip_images(points, section.thickness > 0, permittivities)

    starts = np.concatenate([[0], np.cumsum(terms)])
    at_points = np.empty((len(weights), starts[-1], len(points)))
    charges = np.zeros((starts[-1], len(section.widths)))
    for (strip, centre, step), start, count in zip(faces, starts, terms, strict=False):
        # With z = (w + 1/w) / 2, term n has the potential Re(w^-n) / n, and term 0 has -ln|w|. The images'
        # weights sum to zero, so no constant is needed.
        z = (seen_from - centre) / step
        root = np.sqrt(z * z - 1)
        inverse = 1 / np.where(z.real * root.real + z.imag * root.imag < 0, z - root, z + root)
        at_points[:, start] = weights @ np.log(np.abs(inverse))
        power = inverse
        for order in range(1, count):
            at_points[:, start + order] = (weights @ power.view(float))[:, ::2] / order
            power = power * inverse
        charges[start, strip] = 1

    potentials = np.empty((len(weights), starts[-1], starts[-1]))
    first = 0
    for (nodes, test), start, count in zip(rules, starts, terms, strict=False):
        potentials[:, :, start : start + count] = at_points[:, :, first : first + len(nodes)] @ test
        first += len(nodes)
    return (potentials + potentials.transpose(0, 2, 1)) / (4 * np.pi), charges


@cache
def _quadrature(terms: int) -> tuple[FloatArray, FloatArray]:
    """Nodes t, and the weights that average a potential under each term. Gauss's rule in arccos(t)
    stays accurate where two faces meet."""
    nodes, weights = np.polynomial.legendre.leggauss(ceil(1.6 * terms) + 8)
    angles = np.pi * (nodes + 1) / 2
    return np.cos(angles), np.cos(np.outer(angles, np.arange(terms))) * weights[:, None] / 2


def _image_weights(contrast: float) -> FloatArray:
    """Coefficients of a polynomial in u that is (1 - u) / (1 + contrast u) on 0..1, to a tiny relative error.

    The plain series needs hundreds of images. This is its Chebyshev acceleration (Cohen, Villegas, Zagier).
    """
    n = _IMAGES
    chebyshev = np.array([n / (n + j) * comb(n + j, 2 * j) * 4**j for j in range(n + 1)])
    tails = np.cumsum((chebyshev * contrast ** np.arange(n, -1, -1))[::-1])[::-1]
    return np.convolve((-contrast) ** np.arange(n) * tails[1:] / tails[0], [1, -1])


def _microstrip_images(
    points: ComplexArray, is_thick: bool, permittivities: list[float]
) -> tuple[ComplexArray, FloatArray]:
    """Where the points lie as each image sees them, and each image's weight per permittivity."""
    contrasts = [(er - 1) / (er + 1) for er in permittivities]
    weights = np.array([(1 - contrast) * _image_weights(contrast) for contrast in contrasts])
    weights = weights if any(contrasts) else weights[:, :2]
    mirrored = points.conj() - 2j * np.arange(weights.shape[1])[:, None]
    if not is_thick:  # a flat strip coincides with its image in the substrate's surface
        return mirrored, weights
    weights[:, 0] -= 1
    return np.vstack([points, mirrored]), np.hstack([np.ones((len(weights), 1)), weights])


def _stripline_images(points: ComplexArray, is_thick: bool) -> tuple[ComplexArray, FloatArray]:
    """The charge is symmetric about the midplane, so its images are plain copies of alternating sign."""
    weights, rows = _image_weights(1.0), np.arange(_IMAGES + 1)
    if is_thick:
        weights = np.concatenate([weights[:1], weights[1:] / 2, weights[1:] / 2])
        rows = np.concatenate([rows, -rows[1:]])
    return points + 1j * rows[:, None], weights[None]
