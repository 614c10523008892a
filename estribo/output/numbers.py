"""Values as an engineer writes them."""

import math
import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from estribo.compiler.ir.types import Type, measured
from estribo.grammar.units import parse_unit

_US_UNITS = {
    **{"mm": "in", "cm": "in", "m": "ft", "mm2": "in2", "cm2": "in2", "m2": "ft2", "cm3": "in3", "m3": "ft3"},
    **{"cm4": "in4", "1/m": "1/in", "cm2/m": "in2/ft", "kN": "kip", "kN.m": "kip.ft", "kN.m2": "kip.in2"},
    **{"kN/m": "kip/ft", "kN/m2": "psf", "Pa": "psf", "kN/m3": "pcf", "MPa": "psi", "GPa": "ksi", "m/s": "mph"},
}
_ASCII = str.maketrans({"²": "2", "³": "3", "⁴": "4", "·": ".", "⋅": ".", "‰": "permil", "°": "deg"})
_SI_POWERS = re.compile(r"(?:[Nms](?![Nms])|[0-9./^()])*")  # also what no file can write, such as m^(1/2)


class Lists(NamedTuple):
    """How a list or a point is written."""

    most: int = 8  # of its values
    comma: str = ","
    ellipsis: str = "..."


@dataclass(frozen=True)
class Display:
    """Writes values in metric or in US units."""

    us_units: bool = False

    def unit(self, type: Type) -> str:
        if type.form in ("list", "point"):
            return self.unit(type.of or measured("cm"))
        unit = (type.unit or type.dimension.usual_unit) if type.form == "number" else ""
        unit = unit if unit.isascii() else unit.translate(_ASCII)
        return _US_UNITS.get(unit, unit) if self.us_units else unit

    def text(self, value: Any, type: Type) -> str:
        """A value with its unit. `value` is in SI, as the store decodes it."""
        return value_text(value, type, self._single, Lists())

    def _single(self, value: Any, type: Type) -> str:
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, float) and not math.isfinite(value):
            return digits(value)
        if isinstance(value, float):
            return f"{digits(convert(value, self.unit(type)))} {self.unit(type)}".rstrip()
        return str(value)


def value_text(value: Any, type: Type, single: Callable[[Any, Type], str], lists: Lists) -> str:
    """Any value, for the screen or the report. `single` writes one number, flag or word."""
    if not isinstance(value, tuple):
        return single(value, type)
    is_point = type.form != "list"
    inner = measured("cm") if is_point else type.of or type
    parts = [value_text(part, inner, single, lists) for part in value[: lists.most]]
    if len(value) > lists.most:
        parts.append(lists.ellipsis)
    listed = f"{lists.comma} ".join(parts)
    return f"({listed})" if is_point else f"[{listed}]"


def convert(si: Any, unit: str) -> Any:
    if isinstance(si, tuple):
        return [convert(part, unit) for part in si]
    if not isinstance(si, float) or _SI_POWERS.fullmatch(unit):
        return si
    factor = parse_unit(unit).factor
    return si * factor.denominator / factor.numerator if factor.denominator < 2**53 else si / float(factor)


def digits(value: float, significant: int = 4) -> str:
    if math.isnan(value):
        return "unknown"
    if math.isinf(value):
        return "infinity" if value > 0 else "-infinity"
    if value and not 1e-4 <= abs(value) < 1e7:
        mantissa, exponent = f"{value:.{significant - 1}e}".split("e")
        return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"
    decimals = max(0, significant - 1 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value + 0.0:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def wrap(text: str, width: int, first: str = "", rest: str = "") -> list[str]:
    """Lines with these indents. Names and numbers are never split."""
    return textwrap.wrap(
        text, width, initial_indent=first, subsequent_indent=rest, break_long_words=False, break_on_hyphens=False
    )


def aligned(rows: list[list[str]], right: frozenset[int] = frozenset()) -> str:
    """A plain table. Nothing is cut or wrapped."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    cells = (
        [cell.rjust(w) if i in right else cell.ljust(w) for i, (cell, w) in enumerate(zip(row, widths, strict=True))]
        for row in rows
    )
    return "\n".join("  ".join(row).rstrip() for row in cells)
