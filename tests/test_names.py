"""A class's name says what it holds, so no two classes of the package share one."""

import ast
from collections import Counter
from pathlib import Path

import tlsynth


def test_no_two_classes_share_a_name():
    names = Counter(
        node.name
        for file in Path(tlsynth.__file__).parent.rglob("*.py")
        for node in ast.parse(file.read_text()).body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert names["Design"] == 1
    assert [name for name, count in names.items() if count > 1] == []
