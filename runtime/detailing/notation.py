"""Bars and ties in words, as in `8 x 20 mm`. Each text keeps its parts, so that a report can set it in its own way."""

from typing import NamedTuple

_INCH = 0.0254


class Bars(NamedTuple):
    number: str
    diameter: str
    unit: str

    def __str__(self) -> str:
        return f"{self.number} x {self.diameter} {self.unit}"


class Ties(NamedTuple):
    diameter: str
    unit: str
    spacings: str  # as in 24/14, where the second holds at the ends
    spacing_unit: str
    cross_ties: int
    legs: int  # 0 where they are the two of a plain stirrup

    def __str__(self) -> str:
        text = f"{self.diameter} {self.unit} at {self.spacings} {self.spacing_unit}"
        if self.cross_ties:
            text += f" +{self.cross_ties}"
        return f"{text}, {self.legs} legs" if self.legs else text


_PARTS: dict[str, Bars | Ties] = {}


def bars_text(number: float, diameter: float, *, inches: bool = False, digits: int = 3) -> str:
    return _kept(Bars(f"{number:.0f}", *_diameter(diameter, inches, digits)))


def ties_text(
    diameter: float,
    spacings: tuple[float, ...],
    *,
    cross_ties: float = 0,
    legs: float = 0,
    inches: bool = False,
    digits: int = 3,
) -> str:
    scale, unit = (_INCH, "in") if inches else (0.01, "cm")
    steps = "/".join(dict.fromkeys(f"{spacing / scale:.3g}" for spacing in spacings))
    return _kept(
        Ties(*_diameter(diameter, inches, digits), steps, unit, round(cross_ties), round(legs) if legs > 2 else 0)
    )


def parts_of(text: str) -> Bars | Ties | None:
    """None for a text that was not made here."""
    return _PARTS.get(text)


def _kept(parts: Bars | Ties) -> str:
    _PARTS[text := str(parts)] = parts
    return text


def _diameter(size: float, inches: bool, digits: int) -> tuple[str, str]:
    """`digits` are the significant ones of a size in millimetres."""
    return (f"{size / _INCH:.4g}", "in") if inches else (f"{size * 1000:.{digits}g}", "mm")
