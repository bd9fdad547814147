"""Yield: how many boards will meet a specification, by seeded Monte Carlo."""

from tlsynth.tolerance.monte_carlo import estimate_yield
from tlsynth.tolerance.yield_estimate import YieldEstimate

__all__ = ["YieldEstimate", "estimate_yield"]
