"""Touchstone in and out, and CITI, MDIF and CSV in (`named_columns`).

A file is parsed once: `plain_text` gives lines and numbers, `line_scan` decides what each line is, `rows`
finds the lines of each frequency, and `parser` makes a `RawNetwork` of them. From there files and networks
share one path in `reading`, which checks the data and refers them to the wanted impedances.
"""

from tlsynth.formats.touchstone.reading import Reading, read_touchstone
from tlsynth.formats.touchstone.writing import touchstone_text

__all__ = ["Reading", "read_touchstone", "touchstone_text"]
