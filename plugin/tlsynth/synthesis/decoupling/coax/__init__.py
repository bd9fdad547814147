"""Decoupling networks cut from coaxial cable.

`cable_search` is the search for lines, held to the cables' impedances. `coax_design` makes the design, and
`coax_theory` gives its cut list and figures.
"""
