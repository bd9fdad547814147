"""A KiCad symbol library. Version 7 renamed the fields that tie a symbol to its model, hence two forms."""

from collections.abc import Iterator

from tlsynth.formats.symbols.outline import Outline, Pin

__all__ = ["library_text"]

_STEP_MM = 2.54
_FONT = "(font (size 1.27 1.27))"
_FILE_VERSIONS = {6: 20211014, 7: 20220914}


def library_text(
    box: Outline, model_file: str, version: int, footprint: str = "", has_ground_pad: bool = False
) -> str:
    """For KiCad `version` 6, or 7 for that and all later ones.

    A footprint's ground pad needs a pin to get its net. The model ignores it: its ground is node 0.
    """
    pins = [_port_pin(box, pin) for pin in box.pins]
    if has_ground_pad:
        pins.append(_pin(f"0 {_mm(-box.half_height - 1)} 90", "GND", len(pins) + 1))
    below = box.half_height + (2 if has_ground_pad else 1)
    heights = {"Reference": box.half_height + 1, "Value": -below}
    # The first four fields are mandatory, and version 6 knows them by their place.
    fields = {"Reference": "U", "Value": box.name, "Footprint": footprint, "Datasheet": ""}
    fields |= _model_fields(box, model_file, version) | {"ki_description": box.description}
    right, top = _mm(box.half_width), _mm(box.half_height)
    lines = [
        f"(kicad_symbol_lib (version {_FILE_VERSIONS[version]}) (generator tlsynth)",
        f'  (symbol "{box.name}" (pin_names (offset 1.016)) (in_bom no) (on_board yes)',
        *_properties(fields, heights, version),
        f'    (symbol "{box.name}_0_1"',
        f"      (rectangle (start -{right} {top}) (end {right} -{top})",
        "        (stroke (width 0.254) (type default) (color 0 0 0 0)) (fill (type background))))",
        f'    (symbol "{box.name}_1_1"',
        *pins,
        "    )",
        "  )",
        ")",
    ]
    return "\n".join(lines) + "\n"


def _mm(steps: int) -> str:
    return f"{steps * _STEP_MM:.2f}"


def _model_fields(box: Outline, model_file: str, version: int) -> dict[str, str]:
    if version == 6:
        return {
            "Spice_Primitive": "X",
            "Spice_Model": box.name,
            "Spice_Lib_File": model_file,
            "Spice_Netlist_Enabled": "Y",
            "Spice_Node_Sequence": " ".join(str(pin.number) for pin in box.pins),
        }
    return {
        "Sim.Device": "SUBCKT",
        "Sim.Library": model_file,
        "Sim.Name": box.name,
        "Sim.Pins": " ".join(f"{pin.number}={pin.node}" for pin in box.pins),
    }


def _properties(fields: dict[str, str], heights: dict[str, int], version: int) -> Iterator[str]:
    """The fields that have a height are shown there."""
    for index, (key, value) in enumerate(fields.items()):
        identity = f" (id {index})" if version == 6 else ""
        effects = f"(effects {_FONT}{'' if key in heights else ' hide'})"
        yield f'    (property "{key}" "{value}"{identity} (at 0 {_mm(heights.get(key, 0))} 0) {effects})'


def _port_pin(box: Outline, pin: Pin) -> str:
    place = f"{_mm(pin.side * (box.half_width + 1))} {_mm(-pin.y)} {0 if pin.side < 0 else 180}"
    return _pin(place, pin.label, pin.number)


def _pin(place: str, label: str, number: int) -> str:
    return (
        f"      (pin passive line (at {place}) (length {_STEP_MM})\n"
        f'        (name "{label}" (effects {_FONT})) (number "{number}" (effects {_FONT})))'
    )
