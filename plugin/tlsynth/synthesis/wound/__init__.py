"""What transformers, baluns and line dividers share: their lines, cores, turns, heat and balance."""
