"""S-parameters from real simulators, through benches that share no code with the product."""

import os
import re
import subprocess

import numpy as np

FREQUENCIES = np.array([0.93e9, 1.0e9, 1.07e9])


def execute(words, folder):
    """Run a program with `folder` as its home too, so that no user's settings take part."""
    done = subprocess.run(
        [str(word) for word in words],
        cwd=folder,
        env=os.environ | {"HOME": str(folder)},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        timeout=120,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def terminals(design, prefix="t"):
    """The test bench's plus and minus node of each port."""
    return [
        (f"{prefix}{k}", f"{prefix}{k}m" if port.is_floating else "0")
        for k, port in enumerate(design.ports, 1)
    ]


def pins(design, prefix="t"):
    return [node for pair in terminals(design, prefix) for node in pair if node != "0"]


def instance(design, name, prefix="t"):
    return f"X{prefix} {' '.join(pins(design, prefix))} {name}"


def terminations(design, driven=None, prefix="t"):
    lines = []
    for k, (port, (plus, minus)) in enumerate(zip(design.ports, terminals(design, prefix), strict=True)):
        lines.append(f"R{prefix}{k} {plus} {minus} {port.z0!r}")
        lines.append(f"I{prefix}{k} {minus} {plus} dc 0 ac {int(k == driven)}")
    return lines


def from_voltages(design, voltages):
    """`voltages[frequency, port, driven]` for 1 A into the driven port."""
    roots = np.sqrt([port.z0 for port in design.ports])
    return 2 * voltages / np.outer(roots, roots) - np.eye(len(roots))


def ngspice_s(ngspice, folder, design, lines, frequencies=FREQUENCIES):
    """`lines` define and place the subcircuit on the nodes of `pins`."""
    count = len(design.ports)
    probes = " ".join(f"v({p})" if m == "0" else f"v({p},{m})" for p, m in terminals(design))
    deck = ["bench", *lines, *terminations(design), ".control", "set numdgt=16", "set appendwrite"]
    for frequency in frequencies:
        for k in range(count):
            deck += [
                f"alter It{k} acmag=1",
                f"ac lin 1 {frequency} {frequency}",
                f"wrdata volts.txt {probes}",
            ]
            deck += [f"alter It{k} acmag=0", "destroy all"]
    (folder / "volts.txt").unlink(missing_ok=True)
    (folder / "bench.deck").write_text("\n".join([*deck, "quit 0", ".endc", ".end", ""]))
    log = execute([ngspice, "-b", "bench.deck"], folder)
    assert not re.search(r"error|singular", log, re.IGNORECASE), log
    table = np.loadtxt(folder / "volts.txt").reshape(len(frequencies), count, count, 3)
    return from_voltages(design, (table[..., 1] + 1j * table[..., 2]).transpose(0, 2, 1))


def ngspice_waves(ngspice, folder, design, lines, source, analysis, load=None):
    """Times, and the voltages [time, port] with `source` behind the impedance of port 1.

    The other ports have their own impedance, or `load` ohms.
    """
    nodes = terminals(design)
    deck = [
        "bench",
        *lines,
        f"V1 source {nodes[0][1]} {source}",
        f"R0 source {nodes[0][0]} {design.ports[0].z0}",
    ]
    for k, (plus, minus) in enumerate(nodes[1:], 1):
        deck.append(f"R{k} {plus} {minus} {load or design.ports[k].z0}")
    probes = " ".join(f"v({p})" if m == "0" else f"v({p},{m})" for p, m in nodes)
    deck += [
        ".control",
        analysis,
        "set wr_singlescale",
        f"wrdata waves.txt {probes}",
        "quit 0",
        ".endc",
        ".end",
    ]
    (folder / "bench.deck").write_text("\n".join(deck) + "\n")
    log = execute([ngspice, "-b", "bench.deck"], folder)
    assert not re.search(r"error|singular|too small", log, re.IGNORECASE), log
    table = np.loadtxt(folder / "waves.txt")
    return table[:, 0], table[:, 1:]


def gnucap_rows(log):
    scales = {"": 1, "K": 1e3, "Meg": 1e6, "G": 1e9, "T": 1e12, "u": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15}
    rows = [line.split() for line in log.partition("#Freq")[2].splitlines()[1:] if re.match(r"\s*\d", line)]
    parts = [[re.fullmatch(r"(.*?)([A-Za-z]*)", word).groups() for word in row] for row in rows]
    return np.array([[float(digits) * scales[suffix] for digits, suffix in row] for row in parts])


def gnucap_s(gnucap, folder, design, library, name):
    """One copy of the subcircuit for each driven port, in a single sweep."""
    count = len(design.ports)
    deck, probes = ["bench", f".include {library}", ".options numdgt=12"], []
    for k in range(count):
        deck += [instance(design, name, f"d{k}t"), *terminations(design, k, f"d{k}t")]
        probes.append("+ " + " ".join(f"vr(Rd{k}t{port}) vi(Rd{k}t{port})" for port in range(count)))
    step = FREQUENCIES[1] - FREQUENCIES[0]
    deck += [".print ac", *probes, ".op", f".ac {FREQUENCIES[0]} {FREQUENCIES[-1]} {step}", ".end"]
    (folder / "bench.deck").write_text("\n".join(deck) + "\n")
    table = gnucap_rows(execute([gnucap, "-b", "bench.deck"], folder))
    np.testing.assert_allclose(table[:, 0], FREQUENCIES)
    voltages = (table[:, 1::2] + 1j * table[:, 2::2]).reshape(-1, count, count)
    return from_voltages(design, voltages.transpose(0, 2, 1))


def gnucap_dc(gnucap, folder, design, library, name):
    """The port voltages at the operating point, with 1 A into port 1."""
    deck = [
        "bench",
        f".include {library}",
        ".options numdgt=12",
        instance(design, name),
        *terminations(design),
    ]
    plus, minus = terminals(design)[0]
    probes = " ".join(f"v(Rt{k})" for k in range(len(design.ports)))
    deck += [f"Ibias {minus} {plus} dc 1", f".print op {probes}", ".op", ".end"]
    (folder / "bench.deck").write_text("\n".join(deck) + "\n")
    log = execute([gnucap, "-b", "bench.deck"], folder)
    return gnucap_rows(re.sub(r"(?m)^# ", "#Freq", log))[0, 1:]


def qucsator_s(qucsator, folder, netlist, count):
    """Run the exported file as it is."""
    execute([qucsator, "-i", netlist, "-o", "result.dat"], folder)
    text = (folder / "result.dat").read_text()
    columns = {
        (int(out), int(into)): [complex(re.sub(r"j(.*)", r"\1j", word)) for word in values.split()]
        for out, into, values in re.findall(r"<dep S\[(\d+),(\d+)\] frequency>(.*?)</dep>", text, re.DOTALL)
    }
    ports = range(1, count + 1)
    return np.array([[columns[out, into] for into in ports] for out in ports]).transpose(2, 0, 1)
