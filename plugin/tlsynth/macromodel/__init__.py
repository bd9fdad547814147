"""Passive rational models of tabulated S-parameters, which unlike a table mean something in a transient.

`fitting` is the way in. `search` finds the fewest poles that meet the `demands`. `delays` finds the cables,
`poles` makes least-squares fits, `noise` reads what they leave over, `enforcement` makes one passive, and
`passivity` proves that it is.
"""

from tlsynth.macromodel.fitting import fit_model
from tlsynth.macromodel.rational_model import RationalModel
from tlsynth.macromodel.result import Fit, NoPassiveModel

__all__ = ["Fit", "NoPassiveModel", "RationalModel", "fit_model"]
