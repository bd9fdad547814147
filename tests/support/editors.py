"""Placing a symbol as its editor would. Wires go to pins by the labels that the user sees."""

import re

from kiutils.symbol import SymbolLib
from spicelib.editor.asy_reader import AsyReader

from support.simulators import execute, terminals


def nodes_by_label(design):
    wanted = {}
    for port, (plus, minus) in zip(design.ports, terminals(design), strict=True):
        label = port.name.replace(".", "_")
        wanted |= {f"{label}_p": plus, f"{label}_n": minus} if port.is_floating else {label: plus}
    return wanted


def read_kicad(path):
    (symbol,) = SymbolLib.from_file(str(path)).symbols
    return {field.key: field.value for field in symbol.properties}, [p for u in symbol.units for p in u.pins]


def place_in_kicad(path, wanted):
    fields, pins = read_kicad(path)
    nodes = {pin.number: wanted[pin.name] for pin in pins if pin.name != "GND"}
    if "Sim.Device" not in fields:
        assert (fields["Spice_Primitive"], fields["Spice_Netlist_Enabled"]) == ("X", "Y")
        file, name, order = (
            fields["Spice_Lib_File"],
            fields["Spice_Model"],
            fields["Spice_Node_Sequence"].split(),
        )
    else:
        assert fields["Sim.Device"] == "SUBCKT"
        file, name = fields["Sim.Library"], fields["Sim.Name"]
        numbers = dict(reversed(pair.split("=")) for pair in fields["Sim.Pins"].split())
        model = (path.parent / file).read_text().replace("\n+", " ")
        order = [numbers[pin] for pin in re.search(rf"^\.subckt {name} (.*)", model, re.MULTILINE)[1].split()]
    return [f".include {file}", f"XU1 {' '.join(nodes[number] for number in order)} {name}"]


def read_ltspice(path):
    symbol = AsyReader(path)
    return symbol, [dict(pair.split("=") for pair in pin.text.rstrip(";").split(";")) for pin in symbol.pins]


def place_in_ltspice(path, wanted):
    symbol, pins = read_ltspice(path)
    assert symbol.symbol_type == "CELL"
    assert symbol.attributes["Prefix"] == "X"
    nodes = [wanted[pin["PinName"]] for pin in sorted(pins, key=lambda pin: int(pin["SpiceOrder"]))]
    # ngspice's inductors have no series resistance to set.
    model = (path.parent / symbol.get_library()).read_text().replace(" Rser=0\n", "\n")
    return [model, f"XU1 {' '.join(nodes)} {symbol.attributes['Value']}"]


def xschem_pins(path):
    boxes = re.findall(r"^B 5 (\S+) (\S+) (\S+) (\S+) \{name=(\w+)", path.read_text(), re.MULTILINE)
    return {name: ((float(a) + float(c)) / 2, (float(b) + float(d)) / 2) for a, b, c, d, name in boxes}


def netlist_in_xschem(xschem, path, *placements):
    """Have xschem netlist, to another folder, a schematic with a label on each pin of each copy."""
    work = path.parent / "xschem"
    work.mkdir()
    lines = ["G {}", "V {}", "S {}", "E {}"]
    for copy, wanted in enumerate(placements):
        lines.append(f"C {{{path.name}}} {1000 * copy} 0 0 0 {{name=x{copy}}}")
        for label, (x, y) in xschem_pins(path).items():
            settings = f"name=l{len(lines)} lab={wanted[label]}"
            lines.append(f"C {{devices/lab_pin.sym}} {x + 1000 * copy} {y} 0 0 {{{settings}}}")
    (work / "top.sch").write_text("\n".join(lines) + "\n")
    libraries = f"{path.parent}:${{XSCHEM_SHAREDIR}}/xschem_library"
    # Old and new versions name the library path differently.
    paths = [f"set {name} {libraries}" for name in ("XSCHEM_DESIGN_PATH", "XSCHEM_LIBRARY_PATH")]
    (work / "rc").write_text("\n".join([f"set netlist_dir {work}", *paths, ""]))
    execute([xschem, "--rcfile", "rc", "-x", "-r", "-q", "-n", "-s", work / "top.sch"], work)
    return [line for line in (work / "top.spice").read_text().splitlines() if line.strip() != ".end"]
