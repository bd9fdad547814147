"""Size limits. They stand well above real use and turn a runaway input into a quick refusal."""

from tlsynth.base.errors import InputError

MEBIBYTE = 2**20

TOUCHSTONE_BYTES = 256 * MEBIBYTE
DESIGN_BYTES = 256 * MEBIBYTE
NETLIST_BYTES = 32 * MEBIBYTE
NETLIST_LINES = 2_000_000
PORTS = 256
ANTENNAS = 96
SWEEP_POINTS = 1_000_000
MATRIX_ENTRIES = 100_000_000  # points x ports x ports held at once: 1.6 GB
ELEMENTS = 200_000
NETS = 4_000
CONDUCTORS = 64
SUBCIRCUIT_DEPTH = 32

# Working memory for one block of frequencies.
BLOCK_BYTES = 16 * MEBIBYTE


def require_within(what: str, count: int, limit: int) -> None:
    """Refuse `count` of `what` when it is past `limit`."""
    if count > limit:
        raise InputError(f"too many {what}: {count:,}, and the limit is {limit:,}")


def require_matrices(points: int, ports: int) -> None:
    """Refuse S-parameters that are too many to hold at once."""
    require_within("S-parameters (points x ports x ports)", points * ports**2, MATRIX_ENTRIES)
