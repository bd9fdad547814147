"""The planar field solver against what it did not compute."""
