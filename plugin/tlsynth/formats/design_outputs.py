"""The files that every design command writes."""

import re
from collections.abc import Iterator

from tlsynth.base import limits
from tlsynth.base.files import Content
from tlsynth.base.units import format_quantity
from tlsynth.design import DesignRecord
from tlsynth.formats.design_file import design_text
from tlsynth.formats.spice.ac_bench import bench_text
from tlsynth.formats.spice.flattening import flatten
from tlsynth.formats.spice.ngspice import library_text
from tlsynth.formats.touchstone import touchstone_text

__all__ = ["design_files", "file_stem", "require_writable_size", "touchstone_files"]

_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def file_stem(name: str) -> str:
    """A design's name as a file name that stays in its folder and needs no quoting in a shell or a deck."""
    stem = re.sub(r"^[.+-]|[^\w.+-]", "_", name).encode()[:120].decode(errors="ignore")
    return f"_{stem}" if not stem or _WINDOWS_DEVICES.match(stem) else stem


def require_writable_size(design: DesignRecord) -> None:
    """Refuse a sweep that is too large before any time is spent on it."""
    limits.require_matrices(design.sweep.points, len(design.ports))


def design_files(design: DesignRecord, *, lossy: bool = False) -> dict[str, Content]:
    """The design file, the subcircuit, its test bench and the Touchstone files, by file name."""
    stem, flat = file_stem(design.name), flatten(design, lossy=lossy)
    return {
        f"{stem}.json": design_text(design),
        f"{stem}.lib": library_text(flat),
        f"{stem}.cir": bench_text(design, flat),
        **touchstone_files(design),
    }


def touchstone_files(design: DesignRecord) -> dict[str, Content]:
    """The network; the same without the board's loss; and the decoupled array. Each is computed as read."""
    stem, ports = file_stem(design.name), len(design.ports)
    is_lossy = design.circuit.is_lossy
    files: dict[str, Content] = {f"{stem}.s{ports}p": _touchstone(design, loaded=False)}
    if is_lossy:
        files[f"{stem}_lossless.s{ports}p"] = _touchstone(design.lossless(), loaded=False)
    if design.load is not None:
        files[f"{stem}_decoupled.s{ports - design.load.ports}p"] = _touchstone(design, loaded=True)
    return files


def _touchstone(design: DesignRecord, *, loaded: bool) -> Iterator[str]:
    s = design.s(loaded=loaded)
    ports = design.ports[: s.shape[1]]
    comments = [
        f"tlsynth design '{design.name}' ({design.family}), f0 = {format_quantity(design.f0, 'Hz', 9)}",
        ("The network with its antenna array" if loaded else "The network alone")
        + (", with the board's loss" if design.circuit.is_lossy else ", with lossless lines"),
        *(f"port {index} is {port.name}" for index, port in enumerate(ports, 1)),
    ]
    yield from touchstone_text(design.frequencies(loaded=loaded), s, [port.z0 for port in ports], comments)
