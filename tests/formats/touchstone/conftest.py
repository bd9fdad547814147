import pytest

from tlsynth.base.errors import InputError
from tlsynth.formats.touchstone import read_touchstone


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a file of the given name."""

    def read(content, name="data.s2p", **arguments):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_touchstone(path, **arguments)

    return read


@pytest.fixture
def refusal(read):
    """The message with which a file is refused."""

    def refusal(content, name="data.s2p", **arguments):
        with pytest.raises(InputError) as error:
            read(content, name, **arguments)
        return str(error.value)

    return refusal
