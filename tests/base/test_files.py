import os
import signal
from pathlib import Path

import pytest

from tlsynth.base.errors import InputError
from tlsynth.base.files import write_files


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.is_file()}


@pytest.fixture
def earlier(tmp_path):
    write_files({tmp_path / "a": "old a", tmp_path / "b": "old b"})
    return contents(tmp_path)


def test_ctrl_c_while_writing_changes_nothing(tmp_path, earlier):
    def interrupted():
        yield "half"
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_files({tmp_path / "a": "new a", tmp_path / "b": interrupted()})
    assert contents(tmp_path) == earlier


def test_ctrl_c_between_renames_waits_for_the_last(tmp_path, earlier, monkeypatch):
    rename = Path.replace

    def rename_and_interrupt(self, target):
        rename(self, target)
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Path, "replace", rename_and_interrupt)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores Ctrl-C
    try:
        with pytest.raises(KeyboardInterrupt):
            write_files({tmp_path / "a": "new a", tmp_path / "b": "new b"})
    finally:
        signal.signal(signal.SIGINT, handler)
    assert contents(tmp_path) == {"a": "new a", "b": "new b"}


def test_a_read_only_folder_keeps_its_files(tmp_path, earlier, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tmp_path.chmod(0o555)
    user = os.geteuid()
    os.seteuid(user or 65534)  # permissions do not bind root
    try:
        with pytest.raises(InputError, match="cannot write a: permission denied"):
            write_files({Path("a"): "new a"})
    finally:
        os.seteuid(user)
        tmp_path.chmod(0o755)
    assert contents(tmp_path) == earlier


def test_a_folder_in_the_way_stops_every_file(tmp_path, earlier):
    (tmp_path / "c").mkdir()
    with pytest.raises(InputError, match="not a file"):
        write_files({tmp_path / "a": "new a", tmp_path / "c": "new c"})
    assert contents(tmp_path) == earlier


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_an_input_is_known_under_any_name(tmp_path, earlier, link):
    link(tmp_path / "a", tmp_path / "alias")
    with pytest.raises(InputError, match="is an input"):
        write_files({tmp_path / "a": "new a"}, inputs=[tmp_path / "alias"])
    assert (tmp_path / "a").read_text() == "old a"
