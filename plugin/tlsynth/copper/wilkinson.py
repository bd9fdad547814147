"""Two-way Wilkinson dividers, and trees of them.

The arms come in to each resistor at 45 degrees and leave it at 45 degrees. So the resistor sits between two
mitred corners, and the arms are close at no other place.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import inf, sqrt

from tlsynth.circuit import Resistor
from tlsynth.copper.artwork import Artwork
from tlsynth.copper.feeds import port_pitch
from tlsynth.copper.finishing import finish
from tlsynth.copper.folding import LONG, plan_folding
from tlsynth.copper.part_finder import NotItsFamily, PartFinder
from tlsynth.copper.paths import DIAGONAL, EAST, NORTH, SOUTH, WEST, Crowded
from tlsynth.copper.sketch import Sketch

__all__ = ["draw_wilkinson"]

_STEEPEST = 0.24  # the most that an arm's diagonal rises, as a part of the arm's length
_FLATTEST = 0.7  # the least that it rises, as a part of what was planned
_SIGNS = (1, -1)

Step = tuple[str, str]  # a line, and the net that it leaves


@dataclass(frozen=True)
class _Branch:
    """The lines after a stage's last resistor, the net that they end on, and the stage there, if any."""

    steps: list[Step]
    end: str
    stage: _Stage | None

    @property
    def ways(self) -> int:
        return sum(branch.ways for branch in self.stage.branches) if self.stage else 1

    @property
    def centre(self) -> float:
        """Where it enters, in output pitches below its first output."""
        if self.stage is None:
            return 0.0
        upper, lower = self.stage.branches
        return (upper.centre + upper.ways + lower.centre) / 2

    @property
    def parts(self) -> list[str]:
        names = [name for name, _ in self.steps]
        if self.stage:
            names += [name for arms, resistor in self.stage.sections for name in (*dict(arms), resistor)]
            names += [name for branch in self.stage.branches for name in branch.parts]
        return names


@dataclass(frozen=True)
class _Stage:
    """One two-way divider: the two arms and the resistor of each section, and what follows them."""

    sections: list[tuple[list[Step], str]]
    branches: list[_Branch]


def draw_wilkinson(sketch: Sketch) -> Artwork:
    root = _read_stage(sketch.wiring, "common", None)
    first_arm = sketch.wiring.on("common")[0]
    width = sketch.feed_width("common")
    arm_width, arm_length = sketch.size(first_arm)
    # Wide lines come right up to the resistor, since a narrow pad between them would be an inductor.
    face = sketch.package.pitch / 2
    if sketch.choose("pads within the arms", arm_width > sketch.package.across):
        face -= sketch.package.along / 2
    pitch, room = port_pitch(sketch, width), inf
    if any(branch.stage for branch in root.branches):
        lane = width + sketch.clearance
        half_stage = face + _full_rise(sketch, width) + lane / 2
        pitch = max(
            pitch, half_stage, lane + 2 * (width + sketch.fringe)
        )  # the last leaves room for a detour
        if sketch.choose("wide rows", arm_length > LONG):
            pitch = max(pitch, half_stage + 2.5 * lane, 1.5 * sqrt(arm_length * lane))
        room = 0.7 * (pitch - half_stage)
    sketch.feed("common", [0j], WEST)
    _Tree(sketch, width, pitch, room, face).draw(root, 0j, 0.0)
    return finish(sketch, equal=[name for name in sketch.ports if name != "common"])


def _read_stage(wiring: PartFinder, net: str, arriving: str | None) -> _Stage:
    firsts = [name for name in wiring.on(net) if name != arriving]
    if len(firsts) != 2:
        raise NotItsFamily(f"{net!r:.40} does not feed two arms")
    runs = [wiring.run(net, name) for name in firsts]
    sections = []
    for arms in zip(*runs, strict=False):
        if resistors := wiring.joining(wiring.far(*arms[0]), wiring.far(*arms[1]), Resistor):
            sections.append((list(arms), resistors[0]))
    if not sections:
        raise NotItsFamily(f"no resistor joins {firsts[0]} to {firsts[1]}")
    branches = []
    for run in runs:
        end = wiring.far(*run[-1])
        stage = _read_stage(wiring, end, run[-1][0]) if len(wiring.on(end)) > 1 else None
        branches.append(_Branch(run[len(sections) :], end, stage))
    return _Stage(sections, branches)


@dataclass(frozen=True)
class _Tree:
    """`width` is that of a matched line, `pitch` that of the outputs, and `room` what a meander may take.

    `face` is how far the mitred corners at a resistor are from the axis.
    """

    sketch: Sketch
    width: float
    pitch: float
    room: float
    face: float

    def draw(self, stage: _Stage, origin: complex, added: float) -> None:
        """`added` is the matched line that the way here holds beyond the circuit's own."""
        at = origin
        for index, (arms, resistor) in enumerate(stage.sections):
            at = self._section(arms, at, is_first=not index)
            pad = at + NORTH * self.sketch.package.pitch / 2
            upper_net = self.sketch.wiring.far(*arms[0])
            self.sketch.chip(resistor, pad, SOUTH, upper_net)
        upper, lower = stage.branches
        if upper.ways == lower.ways:
            for pair in zip(upper.parts, lower.parts, strict=False):
                self.sketch.mirror(*pair)
        offset = self.pitch * (upper.ways + lower.centre - upper.centre) / 2
        self._branch(upper, lower, at, offset, 1, added)
        self._branch(lower, upper, at, offset, -1, added)

    def _section(self, arms: list[Step], origin: complex, *, is_first: bool) -> complex:
        """Two arms from `origin`, on the axis, to the next resistor. Returns that resistor's centre."""
        sketch, names = self.sketch, [name for name, _ in arms]
        sketch.mirror(*names)
        pad = self.face
        widths, lengths = zip(*map(sketch.size, names), strict=True)
        rise = min(_STEEPEST * min(lengths), _full_rise(sketch, max(widths)))
        # An arm is `fixed` + `slope` * rise longer than it spans. Its diagonals span `diagonals` * rise.
        slope, diagonals = (sqrt(2), 1) if is_first else (2 * (sqrt(2) - 1), 2)
        fixed = [pad - sketch.mitre_saving(width) if is_first else 0.0 for width in widths]
        used = max(fixed) + (slope + diagonals) * rise
        folding = plan_folding(sketch, names, used=used, beyond=LONG / 3, room=self.room)
        # The longer of two unequal arms rises further, and the shorter less.
        free = [length - part for length, part in zip(lengths, fixed, strict=True)]
        span = min(sum(free) / 2 - slope * rise, min(free) - slope * rise * _FLATTEST)
        if folding.turns:
            span = folding.span + diagonals * rise
        for (name, net), width, length, part, sign in zip(arms, widths, lengths, fixed, _SIGNS, strict=True):
            own_rise = rise if folding.turns else (length - part - span) / slope
            run = length - part - (slope + diagonals) * own_rise
            if run <= 0:
                raise Crowded(f"{name} is too short to reach its resistor")
            corner = complex((diagonals - 1) * own_rise, pad + own_rise)
            path = [
                0j if is_first else 1j * pad,
                *folding.path(corner, EAST, run, width, 1),
                complex(span, pad),
            ]
            sketch.line(name, _placed(path, origin, sign), net)
        return origin + span

    def _branch(
        self, branch: _Branch, twin: _Branch, origin: complex, offset: float, sign: int, added: float
    ) -> None:
        """From a resistor out along the diagonal until `offset` from the axis, then east."""
        sketch = self.sketch
        at = NORTH * self.face
        diagonal = max(sqrt(2) * (offset - at.imag), self.width)
        for index, (name, net) in enumerate(branch.steps):
            width, length = sketch.size(name)
            slant = min(diagonal, length)
            path, diagonal = [at, at + DIAGONAL * slant], diagonal - slant
            if self.room < inf:  # between the rows of a tree
                folding = plan_folding(sketch, [name], used=slant, room=self.room / 2, is_one_sided=False)
            else:
                pair = sorted({name, *dict(twin.steps[index : index + 1])})
                folding = plan_folding(sketch, pair, used=slant, beyond=LONG / 2)
            path += folding.path(path[-1], EAST, length - slant, width, 1)
            sketch.line(name, _placed(path, origin, sign), net)
            at = path[-1]
        corner = at + DIAGONAL * diagonal
        if branch.stage is None:
            sketch.feed(branch.end, _placed([at, corner], origin, sign), EAST, added)
            return
        # The next stage stands clear of the diagonal, on more matched line if the circuit's is too short.
        end = complex(max(corner.real, corner.imag + self.width + sketch.clearance / 2), corner.imag)
        link = _placed([at, corner, end], origin, sign)
        sketch.strip(f"the link to {branch.end}", link, self.width, (branch.end, branch.end))
        self.draw(branch.stage, link[-1], added + diagonal + abs(end - corner))


def _full_rise(sketch: Sketch, width: float) -> float:
    """How far an arm goes out from its resistor, to be clear of the other arm and of the pad."""
    return width + max(sketch.clearance, sketch.package.along + sketch.rules.gap)


def _placed(path: list[complex], origin: complex, sign: int) -> list[complex]:
    return [origin + complex(point.real, sign * point.imag) for point in path]
