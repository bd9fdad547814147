"""Limits on any entries of S, as users write them: "S21 >= -6.5dB", "phase(S21,S31) = 90+-3deg"."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import partial

from tlsynth.analysis.figures import db
from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import InputError, inside
from tlsynth.base.units import parse_quantity
from tlsynth.design import DesignRecord
from tlsynth.tolerance import measures
from tlsynth.tolerance.criteria import Criterion
from tlsynth.tolerance.measures import Entries, SolvedSamples
from tlsynth.tolerance.port_criteria import require_limit

__all__ = ["entry_criteria"]

_MOST_LIMITS, _LONGEST = 32, 2000  # each limit is a row of the plot
_NULL_DB = -120  # an entry below this has no level or phase to compare
_DEEPEST_DB = 200
_LEAST_MARGIN = 1e-3  # of a limit's amplitude
_LIMIT = re.compile(r"(?P<subject>.*[^<>=\s])\s*(?P<relation><=?|>=?|==?)(?P<value>[^<>=]*)")
_SPREAD = re.compile(r"(balance|phase)\s*\((.*)\)", re.IGNORECASE)
_ENTRY = re.compile(r"\s*S(?:([0-9])([0-9])|\s*\(([^(),]*),([^(),]*)\))\s*(?:,|$)", re.IGNORECASE)
_PLUS_MINUS = re.compile(r"\+/?-|\N{PLUS-MINUS SIGN}")
_FORMS = (
    "write it like 'S21 >= -6.5dB', 'S(2,3) <= -20dB', 'balance(S21,S31) <= 0.3dB' "
    "or 'phase(S21,S31) = 90+-3deg'"
)


def entry_criteria(
    design: DesignRecord, limits: str | Sequence[str] | None, frequencies: FloatArray
) -> list[Criterion]:
    """A criterion for each of `limits`, to be judged at `frequencies`."""
    texts = [] if limits is None else [limits] if isinstance(limits, str) else limits
    if not isinstance(texts, list | tuple) or not all(isinstance(text, str) for text in texts):
        raise InputError(f"`limits` must be a list of texts, not {limits!r:.40}; {_FORMS}")
    if len(texts) > _MOST_LIMITS:
        raise InputError(
            f"`limits` takes up to {_MOST_LIMITS}, not {len(texts)}; one can cover many ports, as in S(2-9,1)"
        )
    if not texts:
        return []
    s = design.s(frequencies, loaded=design.load is not None)
    nominal = SolvedSamples(s, s)  # with the frequencies in the place of samples
    names = [port.name for port in design.ports[: s.shape[1]]]
    criteria = []
    for text in texts:
        with inside(f"`limits` {text!r:.60}"):
            criteria.append(_criterion(text, names, nominal))
    return criteria


def _criterion(text: str, names: list[str], nominal: SolvedSamples) -> Criterion:
    match = _LIMIT.fullmatch(text.strip()) if len(text) <= _LONGEST else None
    if match is None:
        raise InputError(f"cannot read it; {_FORMS}")
    subject, relation, value = match["subject"], match["relation"][0], match["value"]
    spread = _SPREAD.fullmatch(subject)
    entries, note = _entries(spread[2] if spread else subject, names)
    if spread:
        criterion = _spread(spread[1].lower(), subject, entries, relation, value, nominal)
    elif relation == "=":
        aim, limit = _aim_and_limit(value, "dB")
        _require_level(aim, measures.levels(entries, nominal))
        criterion = Criterion(
            f"{subject} off {aim:g} dB", "dB", partial(measures.level_errors, entries, aim), limit
        )
    else:
        criterion = _bound(
            subject, entries, relation == ">", parse_quantity(value, "dB", "the level"), nominal
        )
    return replace(criterion, note=note)


def _bound(label: str, entries: Entries, is_minimum: bool, limit: float, nominal: SolvedSamples) -> Criterion:
    """The allowance is the way from the nominal amplitude to the limit, so that sensitivities compare."""
    levels = measures.levels(entries, nominal)
    _require_level(limit, levels)
    amplitude, worst = 10 ** (limit / 20), 10 ** ((levels.min() if is_minimum else levels.max()) / 20)
    margin = max(abs(worst - amplitude), _LEAST_MARGIN * amplitude)
    origin = float(amplitude + margin if is_minimum else amplitude - margin)
    return Criterion(
        label, "dB", partial(measures.levels, entries), limit, is_minimum, wave_sign=1, origin=origin
    )


def _require_level(level: float, nominal_levels: FloatArray) -> None:
    """A loss given for a level would pass every sample, or none."""
    if abs(level) >= _DEEPEST_DB:
        raise InputError(f"the level must be within {_DEEPEST_DB} dB of zero")
    if level > 0 and nominal_levels.max() < 1e-9:
        advice = f"{db(level):.3g}dB, which is a magnitude of {level:g}, or " if level < 1 else ""
        raise InputError(
            f"a level is in dB, and negative for an entry without gain; did you mean {advice}{-level:g}dB?"
        )


def _spread(
    kind: str, label: str, entries: Entries, relation: str, value: str, nominal: SolvedSamples
) -> Criterion:
    unit, measure = ("dB", measures.level_spread) if kind == "balance" else ("deg", measures.phase_spread)
    if len(entries) < 2:
        raise InputError(f"{kind} compares two entries or more")
    for (out, into), level in zip(entries, measures.levels(entries, nominal).min(axis=0), strict=True):
        if level < _NULL_DB:
            raise InputError(f"S({out + 1},{into + 1}) is a null by design, so it has no {kind}")
    if relation == "<":
        limit = require_limit("the limit", parse_quantity(value, unit, "the limit"), unit)
        return Criterion(label, unit, partial(measure, entries, 0), limit)
    if relation == ">" or len(entries) > 2:
        raise InputError(
            f"{kind} takes <= for the spread of any entries, "
            "or = AIM+-TOLERANCE for the first of two less the second"
        )
    aim, limit = _aim_and_limit(value, unit)
    return Criterion(f"{label} off {aim:g} {unit}", unit, partial(measure, entries, [aim, 0]), limit)


def _aim_and_limit(value: str, unit: str) -> tuple[float, float]:
    parts = _PLUS_MINUS.split(value)
    if len(parts) != 2:
        raise InputError(
            f"= needs an aim and a tolerance, like {'-6+-0.3dB' if unit == 'dB' else '90+-3deg'}"
        )
    aim, tolerance = (
        parse_quantity(parts[0], unit, "the aim"),
        parse_quantity(parts[1], unit, "the tolerance"),
    )
    if abs(aim) > 360:
        raise InputError(f"the aim must be within 360 {unit} of zero")
    return aim, require_limit("the tolerance", tolerance, unit)


def _entries(text: str, names: list[str]) -> tuple[Entries, str]:
    """The distinct entries of a list like "S21,S(out*,1)", and a note if reflections were left out."""
    entries: Entries = []
    note, position = "", 0
    while position < len(text):
        if (match := _ENTRY.match(text, position)) is None:
            raise InputError(f"{text[position:].strip()!r:.40} is no entry like S21 or S(10,1); {_FORMS}")
        if match[1]:
            outs, ins = ([_numbered(int(digit), names)] for digit in match.group(1, 2))
        else:
            outs, ins = (_ports(word.strip(), names) for word in match.group(3, 4))
        found = [(out, into) for out in outs for into in ins]
        if len(found) > 1 and set(outs) & set(ins):
            found = [(out, into) for out, into in found if out != into]
            note = f"{match[0].strip(' ,')} leaves out the ports' own reflections"
        entries += found
        position = match.end()
    return list(dict.fromkeys(entries)), note


def _ports(word: str, names: list[str]) -> list[int]:
    """A name, a number, a range of numbers, or a name with * for any text."""
    numbers = re.fullmatch(r"([0-9]{1,9})(?:\s*-\s*([0-9]{1,9}))?", word)
    if word in names:
        port = names.index(word)
        if numbers and not numbers[2] and int(word) != port + 1 and 1 <= int(word) <= len(names):
            raise InputError(
                f"{word} is the name of port {port + 1} and the number of another; "
                f"give the number that you mean as a range, like {port + 1}-{port + 1}"
            )
        return [port]
    if numbers:
        first, last = sorted(
            _numbered(int(number), names) for number in (numbers[1], numbers[2] or numbers[1])
        )
        return list(range(first, last + 1))
    pattern = re.sub(r"[?[]", r"[\g<0>]", word)  # only * is special
    if matching := [port for port, name in enumerate(names) if fnmatchcase(name, pattern)]:
        return matching
    raise InputError(f"no port is named {word!r:.40}; a limit can name {', '.join(names)!r:.200}")


def _numbered(number: int, names: list[str]) -> int:
    if not 1 <= number <= len(names):
        raise InputError(f"there is no port {number} to limit; a limit can name ports 1 to {len(names)}")
    return number - 1
