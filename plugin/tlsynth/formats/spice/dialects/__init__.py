"""Netlists for other simulators, one module each. They all spell the cards of `flattening`."""
