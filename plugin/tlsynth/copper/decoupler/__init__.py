"""A decoupler's copper: one rail from each radio to its antenna, and rungs between neighbouring rails.

`ladder` finds the rails and rungs in a circuit. `floorplan` says, as linear conditions on the positions of
the junctions, when the lines have room. `placement` solves those conditions, and `drawing` lays the strips.
The search for a decoupler on a board keeps to the same conditions, which is why whatever it returns can be
drawn.
"""
