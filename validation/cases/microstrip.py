"""The field solver against converged solutions of coupled microstrip, which no source prints."""

from collections.abc import Iterator

from validation.chin import from_geometry
from validation.row import Row, published

_TOLERANCE = 2e-5  # relative
_NOTE = "tlsynth's field solver uses the same method, so this checks its code and convergence only."


def rows() -> Iterator[Row]:
    for case in published("microstrip_converged"):
        solved = from_geometry(case["er"], case["widths_h"], case["gaps_h"])
        strips = f"er {case['er']:g}, w/h {' '.join(map(str, case['widths_h']))}"
        capacitances = zip(case["c_pf_per_m"][0], 1e12 * solved.matrices()[1][0], strict=True)
        permittivities = zip(case["eps_eff"], solved.eps_eff, strict=True)
        for name, unit, pairs in (
            ("C1", "pF/m", capacitances),
            ("permittivity of mode ", "", permittivities),
        ):
            for number, (value, ours) in enumerate(pairs, 1):
                numbers = (value, ours, None, _TOLERANCE * abs(value))
                yield Row(
                    "Converged microstrip", f"{strips}: {name}{number}", *numbers, unit, _NOTE, case["method"]
                )
