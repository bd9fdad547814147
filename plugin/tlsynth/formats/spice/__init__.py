"""Netlists: one walk of the graph, the dialects that spell it, test benches, and users' own decks."""
