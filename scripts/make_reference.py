"""Write docs/python.md from the docstrings of the public names."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import tlsynth
from tlsynth.analysis.terminations import Terminations
from tlsynth.api.layout import Layout
from tlsynth.tolerance import YieldEstimate
from tlsynth.verification.verdict import Verdict

PAGE = Path(__file__).resolve().parents[1] / "docs" / "python.md"
# Users meet these as results, and never make them.
RESULTS = (Layout, Verdict, YieldEstimate, Terminations)

_INTRODUCTION = """\
# Python reference

`make reference` writes this page from the docstrings, so edit those. The names here, with their arguments,
keep working in later releases; the modules inside the package may move. If you are new, start with
[the tutorial](tutorial.md#the-same-in-python).
"""
_SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
_LISTS = ("Parameters", "Returns", "Raises", "Attributes", "Warns")


def reference() -> str:
    public = {name: getattr(tlsynth, name) for name in sorted(vars(tlsynth)["__all__"], key=str.lower)}
    groups = {
        "Functions": {name: value for name, value in public.items() if not isinstance(value, type)},
        "Classes": {name: value for name, value in public.items() if isinstance(value, type)},
        "Results": {result.__name__: result for result in RESULTS},
    }
    blocks = [_INTRODUCTION.strip()]
    for title, values in groups.items():
        blocks.append(f"{title}: " + ", ".join(f"[`{name}`](#{name.lower()})" for name in values) + ".")
    for title, values in groups.items():
        blocks.append(f"## {title}")
        for name, value in values.items():
            blocks += _entry(name, value)
    return "\n\n".join(blocks) + "\n"


def _entry(name: str, value: Any) -> Iterator[str]:
    yield f"### {name}"
    is_class = isinstance(value, type)
    if value not in RESULTS and not (is_class and issubclass(value, Exception)):
        call = textwrap.fill(f"tlsynth.{name}{_signature(value)}", 110, subsequent_indent="    ")
        yield f"```text\n{call}\n```"
    yield from _markdown(inspect.getdoc(value) or "")
    if is_class and not issubclass(value, Exception):
        for member_name, member in inspect.getmembers(value):
            is_method = inspect.isroutine(member)
            if member_name[0] != "_" and (is_method or isinstance(member, property)) and member.__doc__:
                yield f"#### `{name}.{member_name}{_signature(member) if is_method else ''}`"
                yield from _markdown(inspect.getdoc(member) or "")


def _signature(function: Any) -> str:
    """Without the types, which the list of parameters gives in words."""
    parameters = inspect.signature(function).parameters.values()
    plain = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    return str(inspect.Signature([parameter for parameter in plain if parameter.name != "self"]))


def _markdown(docstring: str) -> Iterator[str]:
    summary, *sections = _SECTION.split(docstring)
    yield from _prose(summary)
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        yield f"**{title}**"
        if title in _LISTS:
            yield "\n".join(_item(item) for item in re.split(r"\n+(?=\S)", body.strip()))
        else:
            yield from _prose(body)


def _item(text: str) -> str:
    head, _, meaning = text.partition("\n")
    names, _, kind = head.partition(" : ")
    item = f"- `{names}` ({kind})" if kind else f"- `{names}`"
    return f"{item}: {' '.join(meaning.split())}" if meaning else item


def _prose(text: str) -> Iterator[str]:
    for paragraph in filter(None, text.strip().split("\n\n")):
        if paragraph.startswith(">>>"):
            yield f"```pycon\n{paragraph}\n```"
        else:
            # On one line, so that no formula's minus sign starts a list.
            plain = " ".join(paragraph.split()).replace("]_", "]")
            yield re.sub(r" ?\.\. (\[\w+\])", r"\n- \1", plain).strip()


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
