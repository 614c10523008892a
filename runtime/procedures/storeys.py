"""The rows of a building's storeys."""

from estribo.runtime.array_types import Floats


def numbered(first: Floats, last: Floats) -> list[tuple[str, ...]]:
    return [tuple(map(str, range(round(a), round(b) + 1))) for a, b in zip(first, last, strict=True)]
