"""Reading files within a size limit, and writing them so that nothing is ever lost or half-written."""

import contextlib
import os
import secrets
import signal
import threading
from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path

from tlsynth.base.errors import InputError
from tlsynth.base.limits import MEBIBYTE

__all__ = ["Content", "read_bytes", "write_files"]

# Text in pieces lets a large file be written without holding all of it.
Content = str | bytes | Iterable[str]


def read_bytes(path: str | PathLike[str], limit: int) -> bytes:
    """The content of a file of at most `limit` bytes."""
    data = bytearray()
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            while size <= limit and (piece := file.read(MEBIBYTE)):  # a pipe or a device has no size
                data += piece
                size = max(size, len(data))
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {os.fspath(path)}: {_reason(error)}") from None
    if size > limit:
        raise InputError(f"{os.fspath(path)} is larger than the limit of {limit // MEBIBYTE} MiB")
    return bytes(data)


def write_files(files: Mapping[Path, Content], inputs: Iterable[str | PathLike[str]] = ()) -> list[Path]:
    """Write all of `files` or none of them, and never over one of `inputs`."""
    sources = [Path(source) for source in inputs]
    drafts: dict[Path, Path] = {}
    path = Path()
    try:
        for path in files:
            if path.exists() and not path.is_file():
                raise InputError(f"cannot write {path}: something that is not a file has that name")
            if path.exists() and any(source.exists() and path.samefile(source) for source in sources):
                raise InputError(
                    f"{path} is an input and would be replaced; choose another `name` or `folder`"
                )
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = path.with_name(f".tlsynth-{secrets.token_hex(8)}.tmp")
            _write_draft(drafts[path], content)
        with _interrupts_held():
            for path, draft in drafts.items():
                draft.replace(path)
    except OSError as error:
        reason = "a file stands where its folder should be" if isinstance(error, FileExistsError) else None
        raise InputError(f"cannot write {path}: {reason or _reason(error)}") from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()
    return list(files)


def _write_draft(path: Path, content: Content) -> None:
    with open(path, "xb") as file:
        for piece in [content] if isinstance(content, str | bytes) else content:
            file.write(piece if isinstance(piece, bytes) else piece.encode(errors="replace"))
        file.flush()
        os.fsync(file.fileno())


@contextlib.contextmanager
def _interrupts_held() -> Iterator[None]:
    """Ctrl-C between two renames would leave old and new files mixed, so it waits for the last."""
    if threading.current_thread() is not threading.main_thread() or not signal.getsignal(signal.SIGINT):
        yield
        return
    held: list[int] = []
    handler = signal.signal(signal.SIGINT, lambda number, _: held.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
    if held:
        signal.raise_signal(signal.SIGINT)


def _reason(error: Exception) -> str:
    reason = getattr(error, "strerror", None) or str(error)
    return reason[:1].lower() + reason[1:]
