"""The files that every design command writes."""

import re
from collections.abc import Iterator
from dataclasses import replace

from tlsynth.base import limits
from tlsynth.base.files import Content
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Circuit
from tlsynth.design import DesignRecord
from tlsynth.formats.design_file import design_text
from tlsynth.formats.spice import ac_bench, transient_bench
from tlsynth.formats.spice.flattening import flatten
from tlsynth.formats.spice.ngspice import library_text
from tlsynth.formats.touchstone import touchstone_text

__all__ = [
    "design_files",
    "file_stem",
    "output_notes",
    "require_writable_size",
    "touchstone_files",
    "version_notes",
]

_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def file_stem(name: str) -> str:
    """A design's name as a file name that stays in its folder and needs no quoting in a shell or a deck."""
    stem = re.sub(r"^[.+-]|[^\w.+-]", "_", name).encode()[:120].decode(errors="ignore")
    return f"_{stem}" if not stem or _WINDOWS_DEVICES.match(stem) else stem


def require_writable_size(design: DesignRecord) -> None:
    """Refuse a sweep that is too large before any time is spent on it."""
    limits.require_matrices(design.sweep.points, len(design.ports))


def design_files(design: DesignRecord, *, lossy: bool = False) -> dict[str, Content]:
    """The design file, the subcircuit, its test benches and the Touchstone files, by file name."""
    stem, flat = file_stem(design.name), flatten(design, lossy=lossy)
    files: dict[str, Content] = {
        f"{stem}.json": design_text(design),
        f"{stem}.lib": library_text(flat),
        f"{stem}.cir": ac_bench.bench_text(design, flat),
    }
    if models := transient_bench.bench_models(design)[0]:
        files[f"{stem}_transient.cir"] = transient_bench.bench_text(models, lossy=lossy)
    return files | touchstone_files(design)


def output_notes(design: DesignRecord) -> list[str]:
    """What a user should know about the `design_files`."""
    return [*version_notes(design), *transient_bench.bench_models(design)[1]]


def version_notes(design: DesignRecord) -> list[str]:
    if len({port.z0 for port in design.ports}) == 1:
        return []
    return [
        "the ports' impedances differ, so the Touchstone file is version 2, which some tools cannot read; "
        'exporting with `format="touchstone1"` writes version 1'
    ]


def touchstone_files(design: DesignRecord, *, version_1: bool = False) -> dict[str, Content]:
    """The network; the same without the board's loss; and the decoupled array. Each is computed as read.

    For `version_1`, every port is referred to the impedance of port 1.
    """
    stem, ports = file_stem(design.name), len(design.ports)
    alone = fed = design
    if version_1:
        stem += "_v1"
        alone = replace(design, load=None, circuit=_with_one_reference(design.circuit, ports))
        if design.load is not None:
            fed = replace(design, circuit=_with_one_reference(design.circuit, ports - design.load.ports))
    files: dict[str, Content] = {f"{stem}.s{ports}p": _touchstone(alone, loaded=False)}
    if design.circuit.is_lossy:
        files[f"{stem}_lossless.s{ports}p"] = _touchstone(alone.lossless(), loaded=False)
    if design.load is not None:
        files[f"{stem}_decoupled.s{ports - design.load.ports}p"] = _touchstone(fed, loaded=True)
    return files


def _with_one_reference(circuit: Circuit, count: int) -> Circuit:
    """The same circuit with its first `count` ports referred to the impedance of port 1."""
    ports = circuit.ports
    changed = Circuit([*(replace(port, z0=ports[0].z0) for port in ports[:count]), *ports[count:]])
    for name, element, nets in circuit.parts:
        changed.add(element, *nets, name=name)
    return changed


def _touchstone(design: DesignRecord, *, loaded: bool) -> Iterator[str]:
    s = design.s(loaded=loaded)
    ports = design.ports[: s.shape[1]]
    whose = "the parts'" if design.board is None else "the board's"
    comments = [
        f"tlsynth design '{design.name}' ({design.family}), f0 = {format_quantity(design.f0, 'Hz', 9)}",
        ("The network with its antenna array" if loaded else "The network alone")
        + (f", with {whose} loss" if design.circuit.is_lossy else ", with lossless lines"),
        *(f"port {index} is {port.name}" for index, port in enumerate(ports, 1)),
    ]
    yield from touchstone_text(design.frequencies(loaded=loaded), s, [port.z0 for port in ports], comments)
