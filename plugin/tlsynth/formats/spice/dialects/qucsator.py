"""qucsator, the simulator of Qucs. It cannot include a file, so the definition comes with its test bench.

Four-terminal parts list their nodes as input plus, output plus, output minus, input minus.
"""

from collections import defaultdict
from collections.abc import Iterator

from tlsynth.circuit import GROUND, Capacitor, Inductor, Line, Resistor, Sweep
from tlsynth.circuit.coupled import SPEED_OF_LIGHT
from tlsynth.formats.spice.dialects.common import heading, joined, require_no_tables
from tlsynth.formats.spice.flattening import Flat
from tlsynth.formats.spice.primitives import Card, Cccs, Ccvs, Leak, Sense, Vccs, Vcvs
from tlsynth.formats.spice.safe_text import number

__all__ = ["netlist_text"]

_REMARK = (
    "Run with qucsator -i THIS_FILE -o RESULT.dat. Qucs-S calls the program qucsator_rf. "
    "To use the design elsewhere, copy the .Def block."
)


def netlist_text(flat: Flat, sweep: Sweep) -> str:
    require_no_tables(flat, "qucsator")
    name = _word(flat.name)
    return joined(
        [
            *heading(flat, "#", [_REMARK]),
            f".Def:{name} {' '.join(flat.pins)}",
            *_body(flat.cards),
            ".Def:End",
            f'Sub:X1 {" ".join(flat.pins)} Type="{name}"',
            *_bench(flat, sweep),
        ]
    )


def _word(name: str) -> str:
    """qucsator takes a short word such as `Ts` or `mil` for a unit, and `End...` for the end of a block."""
    return f"_{name}" if (len(name) <= 5 and name.isalpha()) or name.startswith("End") else name


def _part(kind: str, name: str, nodes: tuple[str, ...], **values: float) -> str:
    nets = ("gnd" if node == GROUND else node for node in nodes)
    return " ".join([f"{kind}:{_word(name)}", *nets, *(f'{k}="{number(v)}"' for k, v in values.items())])


def _control_terminals(cards: list[Card]) -> dict[str, tuple[str, str]]:
    """A current-controlled source here has its own sensing branch, so those of one sense go in series."""
    followers = defaultdict(list)
    for card in cards:
        if isinstance(card.primitive, Cccs | Ccvs):
            followers[card.primitive.sense].append(card.name)
    terminals: dict[str, tuple[str, str]] = {}
    for sense in (card for card in cards if card.name in followers):
        names = followers[sense.name]
        chain = [sense.nodes[0], *(f"sense_{name}" for name in names[1:]), sense.nodes[1]]
        terminals |= {name: (chain[k], chain[k + 1]) for k, name in enumerate(names)}
    return terminals


def _body(cards: list[Card]) -> Iterator[str]:
    controls = _control_terminals(cards)
    replaced = {card.primitive.sense for card in cards if isinstance(card.primitive, Cccs | Ccvs)}
    for card in cards:
        if card.name not in replaced:
            yield _card(card, (*card.nodes, *controls.get(card.name, ())))


def _card(card: Card, nodes: tuple[str, ...]) -> str:
    match card.primitive, nodes:
        case Line(z0, delay), (near, "0", far, "0"):
            return _part("TLIN", card.name, (near, far), Z=z0, L=SPEED_OF_LIGHT * delay)
        case Line(z0, delay), (near, near_minus, far, far_minus):
            return _part(
                "TLIN4P", card.name, (near, far, far_minus, near_minus), Z=z0, L=SPEED_OF_LIGHT * delay
            )
        case Resistor(ohms), _:
            return _part("R", card.name, nodes, R=ohms)
        case Inductor(henries), _:
            return _part("L", card.name, nodes, L=henries)
        case Capacitor(farads), _:
            return _part("C", card.name, nodes, C=farads)
        case Leak(), _:
            return _part("R", card.name, nodes, R=1e12)
        case Sense(), _:
            return _part("Vdc", card.name, nodes, U=0)
        case Vcvs(gain) | Vccs(gain) | Cccs(_, gain) | Ccvs(_, gain), (
            plus,
            minus,
            control_plus,
            control_minus,
        ):
            kind = type(card.primitive).__name__.upper()
            return _part(kind, card.name, (control_plus, plus, minus, control_minus), G=gain)
    raise TypeError(f"{card.name} has no qucsator component")


def _bench(flat: Flat, sweep: Sweep) -> Iterator[str]:
    for index, port in enumerate(flat.ports, 1):
        yield _part("Pac", f"P{index}", (port.plus, port.minus), Z=port.z0, f=sweep.stop) + f' Num="{index}"'
    for pin in flat.loose_pins:
        yield _part("R", f"Rtie_{pin}", (pin, GROUND), R=1)
    if sweep.points == 1:
        yield f'.SP:SP1 Type="const" Values="[{number(sweep.stop)}]"'
    else:
        ends = f'Start="{number(sweep.start)}" Stop="{number(sweep.stop)}"'
        yield f'.SP:SP1 Type="lin" {ends} Points="{sweep.points}"'
