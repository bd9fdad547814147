"""CITI, MDIF and CSV: the formats that name each column, where Touchstone fixes their order.

Each reader finds the headings and the numbers, and `assembly` makes a network of them. scikit-rf's readers
are not used, since they take some files wrongly without a word: see docs/touchstone.md.
"""

from tlsynth.formats.touchstone.named_columns.detection import parse_named_columns

__all__ = ["parse_named_columns"]
