"""Copper: a design drawn as polygons, and the rules that they must keep."""
