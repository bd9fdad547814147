"""Whatever a release offered is still there, and is called in the same way."""

import copy
import json
import pickle
import subprocess
import sys
from dataclasses import replace

import pytest

import tlsynth
from support import surface
from support.paths import DATA

RELEASES = {path.stem: json.loads(path.read_text()) for path in (DATA / "surfaces").glob("*.json")}


def argument_breaks(released, now):
    places = {name: index for index, (name, _, _) in enumerate(now)}
    for index, (name, kind, default) in enumerate(released):
        if name not in places:
            yield f"{name} is gone"
            continue
        _, kind_now, default_now = now[places[name]]
        if kind != "KEYWORD_ONLY" and (places[name], kind_now) != (index, kind):
            yield f"{name} has moved"
        if default not in ("required", default_now) and name != "what":  # `what` only words a refusal
            yield f"the default of {name} has changed"
    known = {name for name, _, _ in released}
    yield from (
        f"{name} is new and required" for name, _, new in now if name not in known and new == "required"
    )


def breaks(released, now):
    for key, before in released.items():
        if key not in now:
            yield f"{key} is gone"
        elif isinstance(before, list) and isinstance(now[key], list):
            yield from (f"{key}: {cause}" for cause in argument_breaks(before, now[key]))
        elif before != now[key]:
            yield f"{key} was {before} and is {now[key]}"


@pytest.mark.parametrize("part", surface.PARTS)
def test_nothing_released_is_dropped_or_changed(part):
    now = surface.PARTS[part]()
    released = [
        (key.removeprefix(f"{part}: "), content)
        for release in RELEASES.values()
        for key, content in release.items()
        if key.startswith(f"{part}: ")
    ]
    assert released
    assert [
        f"{name}: {cause}" for name, before in released for cause in breaks(before, now.get(name, {}))
    ] == []


@pytest.mark.parametrize(
    "change",
    [
        lambda now: now.pop("is_lossy"),
        lambda now: now["()"].pop(),
        lambda now: now["()"].reverse(),
        lambda now: now["()"].append(["new", "KEYWORD_ONLY", "required"]),
        lambda now: now["()"][2].__setitem__(2, "1.0"),
    ],
)
def test_each_kind_of_break_is_noticed(change):
    released = RELEASES["ef53ce5"]["names: Board"]
    now = copy.deepcopy(released)
    change(now)
    assert list(breaks(released, now))


def test_every_way_to_a_design_gives_the_public_class(tmp_path):
    design = tlsynth.wilkinson(f0=1e9)
    design.save(tmp_path / "d.json")
    etched = design.on_board(tlsynth.laminate("FR4"))
    others = [
        etched,
        etched.lossless(),
        replace(design, name="other"),
        tlsynth.load(tmp_path / "d.json"),
        tlsynth.connect({"a": design}),
        pickle.loads(pickle.dumps(design)),
        tlsynth.estimate_yield(etched, samples=10, confirm=0).design,
    ]
    assert {type(other) for other in others} == {tlsynth.Design}


def test_public_functions_can_be_sent_to_other_processes():
    for name in tlsynth.__all__:
        assert pickle.loads(pickle.dumps(getattr(tlsynth, name))) is getattr(tlsynth, name)


def test_the_package_runs_as_a_program_and_starts_without_numpy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "tlsynth", "--help"], capture_output=True, text=True
    )
    assert done.returncode == 0 and "decouple" in done.stdout
    assert "typer" in done.stderr and "numpy" not in done.stderr
