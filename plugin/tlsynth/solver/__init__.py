"""S-parameters from a circuit's graph."""
