"""Write the library of ready decks and its index: `make netlists`, or this script with another folder."""

import contextlib
import io
import json
import shlex
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import tlsynth
from tlsynth.base.files import write_files
from tlsynth.cli.main import main

ROOT = Path(__file__).resolve().parents[1]
ALUMINA = "--er 9.8 --height 0.635mm"

# Each deck's name, what it is, and its command. The search for a buildable decoupler can end differently
# from one numerical library to the next, so the array uses the standard method.
DECKS = {
    "decouple": (
        "Decoupling network, with its two antennas",
        "decouple tests/data/antennas/two_monopoles.s2p --method standard --sweep 0.97GHz:1.03GHz:61",
    ),
    "branchline": ("3 dB branch-line coupler", "branchline"),
    "branchline_fr4": ("The same on FR-4, with its loss", "branchline --substrate FR4 --lossy"),
    "ratrace": ("3 dB rat-race coupler", "ratrace"),
    "coupled_line": ("10 dB TEM coupled-line coupler", "coupled-line --coupling 10"),
    "coupled_strips": (
        "The same in microstrip, with finite directivity",
        f"coupled-line --coupling 10 {ALUMINA}",
    ),
    "lumped_coupler": ("10 dB coupler of capacitors and stubs", "lumped-coupler --coupling 10"),
    "quadrature": ("Lumped 90-degree coupler", "quadrature"),
    "interdigital": ("3 dB Lange coupler on alumina", f"interdigital --fingers 4 --coupling 3 {ALUMINA}"),
    "wilkinson": ("Two-way Wilkinson divider", "wilkinson"),
    "gysel": ("Two-way Gysel divider", "gysel"),
    "divider": ("Two-way line divider", "divider"),
    "combiner": ("180-degree line combiner", "combiner"),
    "transformer": ("1:4 Guanella transformer", "transformer --source 50 --load 200"),
    "balun": ("1:1 balun with a 1 uH choke", "balun --choke 1uH"),
    "balun_ferrite": (
        "1:1 balun of coaxial cable on a ferrite core, with their loss",
        "balun --core FT240-43 --turns 10 --cable RG-316 --lossy --f0 14MHz",
    ),
    "gysel_e24": ("Gysel divider with standard resistors", "gysel --series E24"),
    "quarter_wave": (
        "Three-section quarter-wave transformer",
        "quarter-wave --source 50 --load 100 --sections 3",
    ),
    "dc_block": ("Two-finger DC block on alumina", f"dc-block --fingers 2 --bandwidth 80 {ALUMINA}"),
    "lines": (
        "Three unequal coupled microstrips",
        f"lines --widths 0.3mm,0.6mm,0.4mm --gaps 0.2mm,0.3mm {ALUMINA}",
    ),
}

# These are searched for, so what each command once gave is kept in searched/, under the deck's name.
LOOPS = "decouple tests/data/antennas/two_loops.s2p --f0 128MHz --sweep 124MHz:132MHz:41 --effort 0.3 --lossy"
SEARCHED = {
    "decouple_lumped": ("Two MRI loops decoupled by E24 parts", f"{LOOPS} --parts lumped --series E24"),
    "decouple_coax": ("The same loops decoupled by cable", f"{LOOPS} --parts coax --cable RG-316"),
}

INTRODUCTION = """\
# Ready decks

Two ngspice decks for each family, at 1 GHz unless its command says otherwise. Each holds its subcircuit and a
test bench. The AC deck prints return loss and coupling in dB, at f0 and over a sweep. The transient deck
prints the response to a step and to a burst; a decoupler's sends a burst into its antennas, with and without
the network.

    ngspice -b netlists/branchline.cir
    ngspice -b netlists/branchline_transient.cir

To use one in your own circuit, copy its `.subckt` block; the comments above it name the pins. For other
values, change the command in the table. `make netlists` writes this folder, so do not edit it.

| AC | Transient | Circuit | Ports | Command |
|---|---|---|---|---|
"""


def designed(name: str, command: str, folder: Path) -> tlsynth.Design:
    words = [
        *shlex.split(command),
        "--name",
        name,
        "-o",
        str(folder),
        "--no-validate",
        "--no-report",
        "--json",
    ]
    with contextlib.chdir(ROOT), contextlib.redirect_stdout(io.StringIO()) as printed:
        status = main(words)
    if status:
        raise SystemExit(f"tlsynth {command} ended with status {status}")
    return tlsynth.load(json.loads(printed.getvalue())["files"][0])


def reflectometer() -> tlsynth.Design:
    return tlsynth.connect(
        {"coupler": tlsynth.coupled_line(coupling_db=20, f0=1e9), "load": tlsynth.Resistor(150)},
        [("coupler.through", "load.1")],
        {"source": "coupler.input", "forward": "coupler.coupled", "reverse": "coupler.isolated"},
        name="reflectometer",
    )


def library() -> dict[str, str]:
    """Every file of the library, by name."""
    files: dict[str, str] = {}
    index = INTRODUCTION
    with TemporaryDirectory() as scratch:
        entries = []
        for name, (what, words) in DECKS.items():
            command = words if "--f0" in words else f"{words} --f0 1GHz"
            entries.append((designed(name, command, Path(scratch)), what, f"`tlsynth {command}`"))
        for name, (what, command) in SEARCHED.items():
            kept = tlsynth.load(ROOT / "scripts" / "searched" / f"{name}.json")
            entries.append((kept, what, f"`tlsynth {command}`"))
        entries.append(
            (reflectometer(), "Reflectometer on 150 ohm", "[`tlsynth.connect`](../docs/compose.md)")
        )
        for design, what, source in entries:
            lossy = "--lossy" in source
            decks = [tlsynth.export(design, form, scratch, lossy)[-1] for form in ("ngspice", "transient")]
            files |= {deck.name: deck.read_text() for deck in decks}
            links = " | ".join(f"[{deck.name}]({deck.name})" for deck in decks)
            ports = ", ".join(port.name for port in design.ports)
            index += f"| {links} | {what} | {ports} | {source} |\n"
    return files | {"README.md": index}


if __name__ == "__main__":
    target = Path(sys.argv[1]) if sys.argv[1:] else ROOT / "netlists"
    written = write_files({target / name: text for name, text in library().items()})
    print(f"Wrote {len(written)} files to {target}")
