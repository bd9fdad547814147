"""What follows from S-parameters: figures of merit, bands, power and terminations."""
