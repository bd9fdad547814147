"""Adjusting copper until its field solution meets the design's specification.

`goals` turns a specification into `targets`, and `knobs` says what may move. `search` draws and solves
`trials`, and between them steps on a `surrogate` circuit that is fitted to the field solution. `study` then
sweeps the best copper, and `drift` solves it again at the ends of the tolerances.
"""
