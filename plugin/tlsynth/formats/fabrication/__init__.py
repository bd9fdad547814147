"""A layout's artwork as files: KiCad, Gerber and Excellon, DXF, SVG and the bill of materials."""
