"""Counts and lists in English messages."""

from collections.abc import Sequence


def plural(count: int, noun: str) -> str:
    """A count with its noun, as "1 storey" or "3 storeys"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def first_few(names: Sequence[str], most: int) -> str:
    """The first names of a list, as "P1, P2 and 3 more"."""
    listed = ", ".join(names[:most])
    return listed if len(names) <= most else f"{listed} and {len(names) - most} more"


class Translated(str):
    """An English message that carries its own Portuguese."""

    pt: str

    def __new__(cls, en: str, pt: str = "") -> "Translated":
        message = super().__new__(cls, en)
        message.pt = pt
        return message
