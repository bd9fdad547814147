"""The design file: versioned JSON that reads back exactly, and is checked as it is read."""

from tlsynth.formats.design_file.reading import is_design_file, load, parse_design
from tlsynth.formats.design_file.schema import VERSION
from tlsynth.formats.design_file.writing import design_text, save

__all__ = ["VERSION", "design_text", "is_design_file", "load", "parse_design", "save"]
