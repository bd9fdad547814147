"""Touchstone text, written by scikit-rf one block of frequencies at a time."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError
from tlsynth.formats.touchstone.raw_network import frequency_blocks

__all__ = ["touchstone_text"]

# Openings that some reader acts on even in a comment. Quotation marks disarm them.
_ACTIVE = re.compile(r"[^a-z]|gamma|port\W*impedance|port\s*\[|(terminal|modal) data", re.IGNORECASE)


def touchstone_text(
    frequencies: ArrayLike, s: ArrayLike, z0_per_port: ArrayLike, comments: Sequence[str] = ()
) -> Iterator[str]:
    """The pieces of a Touchstone file that reads back to the last bit: Hz, real and imaginary parts.

    It is version 1 where all ports share one reference, and version 2 where they differ.
    """
    try:
        if np.asarray(z0_per_port).imag.any():
            raise ValueError
        f, matrices = np.array(frequencies, dtype=float, ndmin=1), np.asarray(s, dtype=complex)
        z0 = np.broadcast_to(np.asarray(z0_per_port).real.astype(float), matrices.shape[-1:])
    except (TypeError, ValueError):
        raise InputError("Touchstone needs frequencies, S-matrices and one real z0 per port") from None
    if f.ndim != 1 or not matrices.size or matrices.shape != (len(f), z0.size, z0.size):
        raise InputError("Touchstone needs one square S-matrix per frequency")
    if not (np.isfinite(f).all() and np.isfinite(matrices).all() and np.isfinite(z0).all()):
        raise InputError("cannot write Touchstone: a value is not a finite number")
    if f[0] < 0 or (np.diff(f) <= 0).any():
        raise InputError("cannot write Touchstone: the frequencies must rise from zero or above")
    if (z0 <= 0).any():
        raise InputError("cannot write Touchstone: a reference impedance must be above zero")
    return _pieces(f, matrices, z0, [comments] if isinstance(comments, str) else comments)


def _pieces(f: FloatArray, s: ComplexArray, z0: FloatArray, comments: Sequence[str]) -> Iterator[str]:
    import skrf

    yield "".join(_comment(line) for comment in comments for line in comment.splitlines())
    version = "1.0" if (z0 == z0[0]).all() else "2.0"
    for block in frequency_blocks(len(f), len(z0)):
        network = skrf.Network(
            frequency=skrf.Frequency.from_f(f[block], unit="Hz"),
            s=s[block],
            z0=np.tile(z0, (len(f[block]), 1)),  # a bare list could be taken for one value per frequency
        )
        text = network.write_touchstone("block", return_string=True, skrf_comment=False, version=version)
        lines = text.splitlines()
        if block.start == 0:
            for line in lines:
                if line.startswith("[Number of Frequencies]"):
                    yield f"[Number of Frequencies] {len(f)}\n"
                elif line.startswith(("#", "[")) and line != "[End]":
                    yield line.rstrip() + "\n"
        yield "".join(f"{line}\n" for line in lines if not line.startswith(("!", "#", "[")))
    if version != "1.0":
        yield "[End]\n"


def _comment(text: str) -> str:
    text = " ".join(text.split())
    # A second ! would open a comment of its own for readers that search the line.
    text = re.sub(r"[^ -~]", lambda match: ascii(match[0])[1:-1], text).replace("!", r"\x21")
    return f'! "{text}"\n' if _ACTIVE.match(text) else f"! {text}".rstrip() + "\n"
