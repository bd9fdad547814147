"""Reading a SPICE deck that somebody else wrote, so that it can be run without trusting it.

`statements` finds the cards and refuses commands. `cards` admits only linear elements. `hierarchy` sorts them
into subcircuits, and `rewrite` writes them out again for ngspice, with the values as typed and safe names.
"""

from tlsynth.formats.spice.user_deck.rewrite import Deck, parse_deck, read_deck

__all__ = ["Deck", "parse_deck", "read_deck"]
