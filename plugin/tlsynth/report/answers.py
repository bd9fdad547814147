"""The verdict's three questions, each answered on its own. A yes to one says nothing of the others."""

from dataclasses import dataclass
from typing import Any, Literal

from tlsynth.base.errors import InputError
from tlsynth.design import DesignRecord
from tlsynth.lines.buildability import build_obstacles
from tlsynth.synthesis.catalogue import check_parts, check_specification
from tlsynth.verification.verdict import Verdict

__all__ = ["Answer", "answers_of"]

Reply = Literal["yes", "no", "not checked"]


@dataclass(frozen=True)
class Answer:
    """`scope` says what the reply proves, or why there is none. `details` are the evidence."""

    key: str
    question: str
    reply: Reply
    scope: str = ""
    details: tuple[str, ...] = ()

    @property
    def headline(self) -> str:
        return f"{self.question} {self.reply.capitalize()}. {self.scope}".rstrip()

    def as_json(self) -> dict[str, Any]:
        remarks = [self.scope, *self.details] if self.scope else list(self.details)
        return {"question": self.question, "answer": self.reply, "notes": remarks}


def answers_of(design: DesignRecord, verdict: Verdict) -> list[Answer]:
    return [_netlist(verdict), _specification(design), _buildable(design)]


def _netlist(verdict: Verdict) -> Answer:
    replies: dict[str, Reply] = {"passed": "yes", "failed": "no", "not validated": "not checked"}
    scope = "This proves the export, not the design." if verdict.passed else ""
    details = (verdict.headline, *map(str, verdict.checks), *verdict.notes)
    return Answer(
        "netlist", "Does the netlist agree with the theory?", replies[verdict.status], scope, details
    )


def _specification(design: DesignRecord) -> Answer:
    key, question = "specification", "Is the specification met?"
    if design.shortfall:
        return Answer(key, question, "no", details=(f"Specification not met: {design.shortfall}",))
    met, sentence = check_specification(design)
    if met is None:
        return Answer(key, question, "not checked", details=(sentence,))
    if not met:
        return Answer(key, question, "no", details=(sentence,))
    return Answer(key, question, "yes", "That holds for the circuit model.", (sentence,))


def _buildable(design: DesignRecord) -> Answer:
    key, question = "buildable", "Can it be built?"
    if (parts := check_parts(design)) is not None:
        replies: dict[bool | None, Reply] = {True: "yes", False: "no", None: "not checked"}
        return Answer(key, question, replies[parts.met], details=(parts.sentence,))
    if design.board is None:
        return Answer(key, question, "not checked", "The design has no board.")
    if obstacles := build_obstacles(design):
        return Answer(key, question, "no", details=tuple(obstacles))

    from tlsynth.copper.drawing import draw, why_no_layout

    if reason := why_no_layout(design):
        return Answer(
            key, question, "not checked", "Each line suits the board, but no copper was drawn.", (reason,)
        )
    try:
        draw(design)
    except InputError as refusal:
        return Answer(key, question, "no", details=(str(refusal),))
    advice = "junctions will move the result; `tlsynth layout` tunes the copper for them and checks its rules"
    return Answer(key, question, "yes", "Each line suits the board, and the copper can be drawn.", (advice,))
