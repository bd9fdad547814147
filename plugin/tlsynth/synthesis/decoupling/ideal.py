"""The ideal decoupling network of a load, from its singular value decomposition.

Reference: B. Yang, "Synthesis of General Decoupling Networks Using Transmission Lines", equation 7.
"""

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray

__all__ = ["canonical_svd", "decoupling_s"]

_SAME = 1e-12


def canonical_svd(load: ComplexArray) -> tuple[ComplexArray, FloatArray]:
    """U and the singular values of a symmetric `load` = U diag(sigma) W^H, whatever the LAPACK build.

    Singular vectors are free in phase. Here the first sizeable entry in each column of W is real, and its
    sign alternates from column to column, ending negative: with that choice V = I gives the paper's tables,
    from the loads that were recovered from them. Where singular values repeat, W holds the port vectors
    projected on their subspace.
    """
    u, sigma, adjoint = np.linalg.svd(load)
    w = adjoint.conj().T
    for group in np.split(np.arange(len(sigma)), np.flatnonzero(-np.diff(sigma) > _SAME) + 1):
        projector, chosen = w[:, group] @ w[:, group].conj().T, []
        for column in group:
            weights = projector.diagonal().real
            vector = projector[:, np.argmax(weights > 1e-3 * weights.max())]
            vector = vector / np.linalg.norm(vector)
            projector = projector - np.outer(vector, vector.conj())
            chosen.append(vector * (-1) ** int(len(sigma) - column))
        settled = np.column_stack(chosen)
        is_matched = sigma[group[0]] < _SAME  # then nothing ties U to W, except symmetry
        u[:, group] = settled.conj() if is_matched else u[:, group] @ (w[:, group].conj().T @ settled)
    left, _, right = np.linalg.svd(u)
    return left @ right, sigma


def decoupling_s(load: ComplexArray, v: ComplexArray) -> ComplexArray:
    """The lossless 2N-port, radio ports first, that matches and decouples a symmetric `load`.

    Every unitary `v` gives one. For a symmetric load, V_L Lambda U_L^H in the paper is conj(load).
    """
    u, sigma = canonical_svd(load)
    through = v @ (np.sqrt(1 - sigma**2)[:, None] * u.conj().T)
    radio = -v @ u.conj().T @ load @ u.conj() @ v.T
    return np.block([[radio, through], [through.T, load.conj()]])
