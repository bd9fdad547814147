"""Tabulated networks for the tests of fitted models."""

import numpy as np

from support.paths import DATA
from tlsynth.circuit import Block
from tlsynth.formats.touchstone import read_touchstone


def array(name):
    return read_touchstone(DATA / "antennas" / name).block


def behind_cables(data, metres, db_per_metre=0.0):
    """Matched cables of 5 ns a metre, whose loss grows as the root of frequency."""
    f = data.frequencies[:, None]
    one_way = np.exp(-np.array(metres) * (2j * np.pi * f * 5e-9 + db_per_metre / 8.686 * np.sqrt(f / 1e9)))
    return Block(data.frequencies, data.s * one_way[:, :, None] * one_way[:, None, :], data.z0)
