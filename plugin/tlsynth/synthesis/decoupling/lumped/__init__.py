"""Decoupling networks of capacitors and inductors.

- `stock` says which parts can be bought, and `lumps` holds a network of them as normalised arrays.
- `lumped_response` is that network's S and its derivatives, for the objective that all searches share.
- `pi_starts` are exact networks to start from. `sizing` takes one to a local optimum with few parts, and
  `rounding` then to standard values. `lumped_strategy` does both in each task of the search's rounds.
- `lumped_design` makes the design. `lumped_theory` and `trimming` give its figures and tables.
"""
