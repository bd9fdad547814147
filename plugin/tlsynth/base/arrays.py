"""Array types and their adjoint. S-parameters are always indexed [frequency, out, in]."""

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
ComplexArray = NDArray[np.complex128]


def adjoint(matrices: np.ndarray) -> ComplexArray:
    return matrices.conj().swapaxes(-1, -2)
