"""Passive rational models of tabulated S-parameters, which unlike a table mean something in a transient.

`fitting` sets the demands, and `search` finds the fewest poles that meet them. `delays` finds the cables,
`poles` makes least-squares fits, `noise` reads what they leave over, `enforcement` makes one passive, and
`passivity` proves that it is.
"""

from tlsynth.macromodel.fitting import fit_model
from tlsynth.macromodel.model import RationalModel
from tlsynth.macromodel.result import Fit, NoPassiveModel

__all__ = ["Fit", "NoPassiveModel", "RationalModel", "fit_model"]
