"""Counts and lists in English messages, and messages that can be translated."""

from collections.abc import Sequence


def plural(count: int, noun: str) -> str:
    """A count with its noun, as "1 storey" or "3 storeys"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def first_few(names: Sequence[str], most: int) -> str:
    """The first names of a list, as "P1, P2 and 3 more"."""
    listed = ", ".join(names[:most])
    return listed if len(names) <= most else f"{listed} and {len(names) - most} more"


class Phrase(str):
    """An English message that keeps what it was made from, so that it can be translated."""

    template: str  # with {} for each part
    parts: tuple[str, ...]
    pt: str = ""  # of one that came with its Portuguese


def phrase(template: str, *parts: object) -> Phrase:
    """A message whose template is in the translator's catalogue."""
    message = Phrase(template.format(*parts))
    message.template = template
    message.parts = tuple(part if isinstance(part, Phrase) else str(part) for part in parts)
    return message


def bilingual(en: str, pt: str) -> Phrase:
    message = phrase("{}", en)
    message.pt = pt
    return message
