"""Reading a SPICE deck that somebody else wrote, so that it can be run without trusting it.

`statements` finds the cards and refuses commands. `cards` admits only linear elements, and `directives` only
the dot cards that give them values; `expressions` checks the text of both. `hierarchy` sorts them into
subcircuits, and `rewrite` writes them out again for ngspice, with the values as typed and safe names. `traps`
names what ngspice reads otherwise than its author meant.
"""

from tlsynth.formats.spice.user_deck.rewrite import Deck, parse_deck, read_deck

__all__ = ["Deck", "parse_deck", "read_deck"]
