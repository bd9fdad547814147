"""`python -m validation.random_v [SEED]`: the widest band that the published method reaches by its free V.

Every unitary V decouples the array at f0, each with a band of its own. The fair rival of the search is
therefore the best of many, and not the default V alone.
"""

import sys
from importlib.resources import files

import numpy as np
from scipy.stats import unitary_group

import tlsynth
from tlsynth import Design
from tlsynth.analysis.bands import find_band
from tlsynth.circuit import Block, Line

F0 = 1e9
DRAWS = 1200
_MATCHED = 10 ** (-10 / 20)


def band_percent(design: Design) -> float:
    """The band in which the worst excitation reflects at most -10 dB."""
    band = find_band(
        lambda f: np.linalg.norm(design.s(f, loaded=True), 2, axis=(1, 2)),
        _MATCHED,
        F0,
        0.95 * F0,
        1.05 * F0,
        50,
    )
    assert band is not None and not band.is_clipped
    return band.percent


def random_networks(array: Block, draws: int, seed: int) -> list[Design]:
    """The standard networks for `draws` matrices V, uniform over the unitary group."""
    unitaries = unitary_group(array.ports, seed=np.random.default_rng(seed))
    return [tlsynth.decouple(array, F0, method="standard", v=unitaries.rvs()) for _ in range(draws)]


def _described(design: Design) -> str:
    ohms = [part.element.z0 for part in design.circuit.parts if isinstance(part.element, Line)]
    return f"{band_percent(design):.2f} % from {len(ohms)} lines of {min(ohms):,.0f} to {max(ohms):,.0f} ohm"


def main(seed: int = 0) -> None:
    default = tlsynth.decouple(str(files("tlsynth") / "data" / "three_monopoles.s3p"), F0, method="standard")
    assert default.load is not None
    networks = random_networks(default.load, DRAWS, seed)
    bands = [band_percent(network) for network in networks]
    print(f"Three monopoles at 1 GHz, by the standard method; seed {seed}")
    print(f"Default V: {_described(default)}")
    print(f"Median of {DRAWS:,} random V: {np.median(bands):.2f} %")
    print(f"Best of {DRAWS:,} random V: {_described(networks[np.argmax(bands)])}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
