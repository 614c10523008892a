"""Units and dimensions. Factors are exact fractions, so `19 cm` and `190 mm` give the same float."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cache


@dataclass(frozen=True)
class Dimension:
    length: Fraction | int = 0
    force: Fraction | int = 0
    time: Fraction | int = 0

    def __mul__(self, other: "Dimension") -> "Dimension":
        return Dimension(self.length + other.length, self.force + other.force, self.time + other.time)

    def __pow__(self, power: Fraction | int) -> "Dimension":
        powers = (own * power for own in (self.length, self.force, self.time))
        return Dimension(*(int(each) if each.denominator == 1 else each for each in powers))

    @property
    def si_unit(self) -> str:
        powers = (("N", self.force), ("m", self.length), ("s", self.time))
        above = ".".join(_raised(symbol, power) for symbol, power in powers if power > 0)
        below = "".join("/" + _raised(symbol, -power) for symbol, power in powers if power < 0)
        return (above or "1") + below if below else above

    @property
    def usual_unit(self) -> str:
        return _named_dimensions().get(self, ("", self.si_unit))[1]

    def __str__(self) -> str:
        return _named_dimensions().get(self, (f"a quantity in {self.si_unit}", ""))[0]


@dataclass(frozen=True)
class Unit:
    factor: Fraction
    dimension: Dimension


NUMBER = Dimension()
_LENGTH = Dimension(length=1)
_FORCE = Dimension(force=1)
_TIME = Dimension(time=1)
_MOMENT = _FORCE * _LENGTH
_STRESS = _FORCE * _LENGTH**-2

_INCH, _FOOT = Fraction("0.0254"), Fraction("0.3048")
_KGF = Fraction("9.80665")
_POUND = Fraction("0.45359237") * _KGF
_DEGREE = Fraction(math.pi) / 180
_MILLI, _CENTI = Fraction(1, 1000), Fraction(1, 100)

_FACTORS: dict[Dimension, dict[str, Fraction | int]] = {
    NUMBER: {"%": _CENTI, "‰": _MILLI, "permil": _MILLI, "rad": 1, "deg": _DEGREE, "°": _DEGREE},
    _LENGTH: {"mm": _MILLI, "cm": _CENTI, "dm": Fraction(1, 10), "m": 1, "km": 1000, "in": _INCH, "ft": _FOOT},
    _FORCE: {
        **{"N": 1, "daN": 10, "kN": 1000, "MN": 10**6, "kgf": _KGF, "tf": 1000 * _KGF, "tonf": 1000 * _KGF},
        **{"lbf": _POUND, "lb": _POUND, "kip": 1000 * _POUND, "kips": 1000 * _POUND},
    },
    _MOMENT: {
        **{"Nm": 1, "Nmm": _MILLI, "kNm": 1000, "kNcm": 10, "kNmm": 1, "MNm": 10**6, "daNm": 10},
        **{"tfm": 1000 * _KGF, "kgfm": _KGF, "kgfcm": _KGF / 100},
    },
    _STRESS: {
        **{"Pa": 1, "kPa": 1000, "MPa": 10**6, "GPa": 10**9},
        **{"psi": _POUND / _INCH**2, "ksi": 1000 * _POUND / _INCH**2},
        **{"psf": _POUND / _FOOT**2, "ksf": 1000 * _POUND / _FOOT**2},
    },
    _FORCE * _LENGTH**-1: {"plf": _POUND / _FOOT, "klf": 1000 * _POUND / _FOOT},
    _FORCE * _LENGTH**-3: {"pcf": _POUND / _FOOT**3},
    _FORCE * _TIME**2 * _LENGTH**-1: {"kg": 1, "t": 1000},
    _TIME: {"s": 1, "hour": 3600, "hours": 3600, "day": 86400, "days": 86400, "year": 31557600, "years": 31557600},
    _TIME**-1: {"Hz": 1},
    _LENGTH * _TIME**-1: {"mph": Fraction("0.44704"), "km/h": Fraction(10, 36)},
}
UNITS = {
    symbol: Unit(Fraction(factor), dimension)
    for dimension, factors in _FACTORS.items()
    for symbol, factor in factors.items()
}

_SYMBOL = "|".join(re.escape(symbol) for symbol in sorted(UNITS, key=len, reverse=True))
_POWER = r"\^-?[1-9](?![.,]?[0-9])|[1-9²³⁴]"
_FACTOR = rf"(?:{_SYMBOL})(?:{_POWER})?(?![\w(])"
UNIT_PATTERN = rf"(?:1/)?{_FACTOR}(?:[.·⋅*/-]{_FACTOR})*"


@cache
def parse_unit(text: str) -> Unit:
    """The unit that a text spells, or else a ValueError. A `/` divides by the one symbol after it."""
    if text and not re.fullmatch(UNIT_PATTERN, text):
        raise ValueError(f"unknown unit `{text}`")
    factor, dimension = Fraction(1), NUMBER
    for joint, symbol, written in re.findall(rf"([.·⋅*/-]?)({_SYMBOL})({_POWER})?", text):
        power = int(written.lstrip("^").translate(str.maketrans("²³⁴", "234")) or 1) * (-1 if joint == "/" else 1)
        factor *= UNITS[symbol].factor ** power
        dimension *= UNITS[symbol].dimension ** power
    return Unit(factor, dimension)


def _raised(symbol: str, power: Fraction | int) -> str:
    return symbol if power == 1 else f"{symbol}{power}" if power.denominator == 1 else f"{symbol}^({power})"


@cache
def _named_dimensions() -> dict[Dimension, tuple[str, str]]:
    names = {
        "": "a pure number",
        "cm": "a length",
        "cm2": "an area",
        "m3": "a volume",
        "cm4": "a second moment of area",
        "1/m": "a curvature",
        "kN": "a force",
        "kN.m": "a moment",
        "kN.m2": "a bending stiffness",
        "kN/m": "a force per length",
        "MPa": "a stress",
        "kN/m3": "a unit weight",
        "kg": "a mass",
        "s": "a time",
        "Hz": "a frequency",
        "m/s": "a speed",
    }
    return {parse_unit(unit).dimension: (name, unit) for unit, name in names.items()}
