"""The public surface of whichever tlsynth is installed, as plain data.

`python tests/support/surface.py > tests/data/surfaces/COMMIT.json` records a release's.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import tempfile
from pathlib import Path

import typer

import tlsynth
from tlsynth.cli import main as program

ARRAY = Path(__file__).parents[1] / "data" / "antennas" / "two_monopoles.s2p"
QUICK = "--f0 1GHz --no-validate --no-report"
JSON_RUNS = [
    "branchline --f0 1GHz --substrate RO4003C --no-report",
    f"decouple array.s2p --method standard {QUICK}",
    f"wilkinson {QUICK}",
    f"balun --load 200 {QUICK}",
    f"lines --widths 1mm,1mm --gaps 0.3mm --substrate FR4 {QUICK}",
    "terminations lines.json",
    "inspect array.s2p --f0 1GHz",
    "validate branchline.json",
    "export branchline.json",
    "yield branchline.json --samples 20",
]


def arguments(function):
    """Name, kind and default, in order."""
    return [
        [p.name, p.kind.name, "required" if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def members(value):
    """Each public member's arguments, or None for one that is not a method."""
    kind = value if isinstance(value, type) else type(value)
    names = set(dir(value))
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    names = {n for n in names - set(dir(tuple)) - set(dir(Exception)) if n[0] != "_" or n == "_repr_html_"}
    methods = {name: getattr(kind, name, None) for name in sorted(names)}
    return {
        name: arguments(method) if inspect.isroutine(method) else None for name, method in methods.items()
    }


def names():
    described = {}
    for name in sorted(tlsynth.__all__):
        value = getattr(tlsynth, name)
        if not isinstance(value, type):
            described[name] = {"()": arguments(value)}
        elif issubclass(value, Exception):
            described[name] = {f"is {base.__name__}": None for base in value.__mro__}
        else:
            described[name] = {"()": arguments(value), **members(value)}
    return described


def results():
    """The objects that the public functions return."""
    board = tlsynth.laminate("FR4")
    design = tlsynth.branchline(f0=1e9).on_board(board)
    pair = tlsynth.coupled_lines(widths=[1e-3, 1e-3], gaps=[3e-4], board=board, f0=1e9)
    lines = pair.circuit.parts[0].element
    verdict = tlsynth.validate(design, points=3)
    estimate = members(tlsynth.estimate_yield(design, samples=20, confirm=0))
    documented = ("pass_rate", "interval", "verdict", "tables", "as_json", "plot")
    return {
        "validate": members(verdict),
        "validate.checks": members(verdict.checks[0]),
        "estimate_yield": {name: estimate[name] for name in documented},
        "terminations": members(tlsynth.terminations(pair)),
        "circuit": members(design.circuit),
        "circuit.parts": members(design.circuit.parts[0]),
        "coupled lines": members(lines),
        "line loss": members(design.circuit.parts[0].element.loss),
        "load": members(tlsynth.decouple(ARRAY, 1e9, method="standard").load),
    }


def commands():
    """Each flag's default, and whether it takes a value."""
    described = {}
    for name in program.COMMANDS:
        application = program._application(name)
        group = typer.main.get_command(application) if isinstance(application, typer.Typer) else application
        flags, places = {}, []
        for parameter in group.commands[name].params:
            if parameter.param_type_name == "argument":
                places.append(parameter)
            else:
                flags |= dict.fromkeys(parameter.opts, f"{parameter.default} flag={parameter.is_flag}")
        described[name] = flags | {"required arguments": sum(place.required for place in places)}
    return described


def key_paths(value, prefix=""):
    if isinstance(value, list):
        return {path for item in value for path in key_paths(item, prefix)}
    if not isinstance(value, dict):
        return set()
    return {
        path for key, item in value.items() for path in {prefix + key, *key_paths(item, f"{prefix}{key}.")}
    }


def json_keys():
    described = {}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("array.s2p").write_bytes(ARRAY.read_bytes())
        for words in JSON_RUNS:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                program.main([*words.split(), "--json"])
            described[words] = dict.fromkeys(sorted(key_paths(json.loads(printed.getvalue()))))
    return described


PARTS = {"names": names, "results": results, "commands": commands, "json_keys": json_keys}

if __name__ == "__main__":
    rows = [
        f" {json.dumps(f'{part}: {name}')}: {json.dumps(content)}"
        for part, describe in PARTS.items()
        for name, content in describe().items()
    ]
    print("{\n" + ",\n".join(rows) + "\n}")
