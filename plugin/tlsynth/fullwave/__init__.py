"""Copper as a field problem: the planar method-of-moments solver, and the bridge to openEMS."""
