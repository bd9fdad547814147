"""An xschem `.sym` symbol.

It carries the subcircuit in its `format`, because xschem writes netlists to a folder of its own, where a
relative `.include` would find nothing.
"""

from tlsynth.formats.spice.flattening import Flat
from tlsynth.formats.spice.ngspice import body_lines, continued
from tlsynth.formats.symbols.outline import Outline

__all__ = ["symbol_text"]

_STEP = 20
_PAD = 2.5


def symbol_text(box: Outline, flat: Flat) -> str:
    right, bottom = _STEP * box.half_width, _STEP * box.half_height
    lines = [
        "G {type=primitive",
        f'format="@name @pinlist {flat.name}',
        # No comments: they hold the user's text, and xschem substitutes inside this string.
        *continued([".subckt", flat.name, *flat.pins]),
        *body_lines(flat),
        f'.ends {flat.name}"',
        'template="name=x1"}',
        "V {}",
        "S {}",
        "E {}",
        *(f"L 4 {-right} {y} {right} {y} {{}}" for y in (-bottom, bottom)),
        *(f"L 4 {x} {-bottom} {x} {bottom} {{}}" for x in (-right, right)),
        f"T {{@name}} {-right} {-bottom - _STEP} 0 0 0.25 0.25 {{}}",
        f"T {{{box.name}}} {-right} {bottom + 5} 0 0 0.25 0.25 {{}}",
    ]
    for pin in box.pins:  # old versions netlist pins in this order, and new ones by sim_pinnumber
        x, y = pin.side * (right + _STEP), _STEP * pin.y
        attributes = f"name={pin.label} dir=inout sim_pinnumber={pin.number}"
        lines += [
            f"B 5 {x - _PAD} {y - _PAD} {x + _PAD} {y + _PAD} {{{attributes}}}",
            f"L 4 {min(x, pin.side * right)} {y} {max(x, pin.side * right)} {y} {{}}",
            f"T {{{pin.label}}} {pin.side * (right - 5)} {y - 6} 0 {int(pin.side > 0)} 0.2 0.2 {{}}",
        ]
    return "\n".join(lines) + "\n"
