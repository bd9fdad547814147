"""Strict readers of the dialects whose simulators are not packaged, which restate a netlist for ngspice.

They follow each tool's own conventions, so they check node order, values and wiring, but not the tool.
"""

import re

LIGHT = 299_792_458


def from_spectre(text):
    lines = [line.strip() for line in text.replace("\\\n", " ").splitlines() if not line.startswith("//")]
    assert lines[0] == "simulator lang=spectre"
    name, pins = re.fullmatch(r"subckt (\w+) \((.*)\)", lines[1]).groups()
    assert lines[-1] == f"ends {name}"
    forms = {
        "tline": "T{name} {nodes} Z0={z0} TD={td}",
        "resistor": "R{name} {nodes} {r}",
        "inductor": "L{name} {nodes} {l}",
        "capacitor": "C{name} {nodes} {c}",
        "vsource": "V{name} {nodes} {dc}",
        "vcvs": "E{name} {nodes} {gain}",
        "vccs": "G{name} {nodes} {gm}",
        "cccs": "F{name} {nodes} V{probe} {gain}",
        "ccvs": "H{name} {nodes} V{probe} {rm}",
    }
    cards = []
    for line in lines[2:-1]:
        label, nodes, master, rest = re.fullmatch(r"(\w+) \(([\w ]+)\) (\w+) (.*)", line).groups()
        cards.append(
            forms[master].format(name=label, nodes=nodes, **dict(p.split("=") for p in rest.split()))
        )
    return name, [f".subckt {name} {pins}", *cards, ".ends"]


def from_qucsator(text):
    heading, body = re.search(r"^\.Def:(.*?)\n(.*)^\.Def:End$", text, re.DOTALL | re.MULTILINE).groups()
    forms = {
        "TLIN": "T{name} {0} 0 {1} 0 Z0={Z} TD={delay}",
        "TLIN4P": "T{name} {0} {3} {1} {2} Z0={Z} TD={delay}",
        "R": "R{name} {0} {1} {R}",
        "L": "L{name} {0} {1} {L}",
        "C": "C{name} {0} {1} {C}",
        "Vdc": "V{name} {0} {1} {U}",
        "VCVS": "E{name} {1} {2} {0} {3} {G}",
        "VCCS": "G{name} {1} {2} {0} {3} {G}",
        "CCCS": "V{name} {0} {3} 0\nF{name} {1} {2} V{name} {G}",
        "CCVS": "V{name} {0} {3} 0\nH{name} {1} {2} V{name} {G}",
    }
    cards = []
    for line in body.splitlines():
        kind, name, nodes, rest = re.fullmatch(
            r'(\w+):(\w+)((?: [a-z]\w*)+)((?: \w+="[^"]+")+)', line
        ).groups()
        values = {key: float(value) for key, value in re.findall(r'(\w+)="(.*?)"', rest)}
        cards.append(
            forms[kind].format(*nodes.split(), name=name, delay=values.get("L", 0) / LIGHT, **values)
        )
    return heading.split()[0], [f".subckt {heading}", *cards, ".ends"]
