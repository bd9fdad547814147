"""Users' text for wherever any printable character is safe: XML, HTML, CSV and the terminal."""

__all__ = ["visible"]


def visible(text: str) -> str:
    r"""One line, with control and invisible characters written as escapes.

    >>> print(visible("a\nb"))
    a\nb
    """
    if text.isprintable():
        return text
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)
