"""An array's S-matrix from two-port measurements of its pairs."""

from tlsynth.formats.merging.array import MergedArray, merge

__all__ = ["MergedArray", "merge"]
