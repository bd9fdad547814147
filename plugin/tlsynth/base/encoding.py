"""Telling how a text file was saved."""

import codecs

__all__ = ["encoding_of"]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNMARKED = {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}


def encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, wide encodings show by where the zero bytes of their ASCII characters fall.
    head = data[:4096]
    pattern = "".join("0" if head[k::4].count(0) > len(head) / 8 else "x" for k in range(4))
    return _UNMARKED.get(pattern, "utf-8")
