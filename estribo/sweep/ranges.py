"""Reads the values of a varied input: `20 to 40 cm step 5 cm`, `0 to 1 in 11 points` or `25, 30, 35 MPa`."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction

from estribo.compiler.ir.bounds import impossible
from estribo.compiler.ir.code import Quantity
from estribo.compiler.ir.keys import shown
from estribo.grammar.diagnostics import EstriboError, suggest
from estribo.grammar.numbers import MEASURE_PATTERN, read_measure
from estribo.grammar.source import Source, Span
from estribo.grammar.units import UNITS, parse_unit

MOST_POINTS = 100_000
DEFAULT_POINTS = 21
FORMS = 'write "20 to 40 cm step 5 cm", "20 to 40 cm in 11 points" or "20, 25, 40 cm"'
Setting = float | str  # a number in the unit that was written, or a word

_RANGE = re.compile(r"(.+?)(?:\sto\s|\.\.|:)(.+?)(?:(?:\sstep\s|\sby\s|:)(.+)|\sin\s+(\S+)\s+points?)?\s*")


@dataclass(frozen=True)
class Values:
    items: tuple[Setting, ...]
    unit: str = ""
    is_open: bool = False  # a range with no step, so that values between its points may be tried too


def to_si(number: float, unit: str) -> float:
    """A number in SI: the very float that a design file gives for it."""
    return float(Fraction(repr(number)) * parse_unit(unit).factor)


def tidy(number: float) -> float:
    return float(f"{number:.12g}") + 0.0


def written(value: Setting, unit: str = "") -> str:
    return value if isinstance(value, str) else f"{value:.12g} {unit}".rstrip()


def read_values(span: Span, quantity: Quantity, points: int = DEFAULT_POINTS) -> Values:
    name, form = shown(quantity.name), quantity.type.form
    if not span.text.strip():
        raise EstriboError.at(span, f"`{name}` is given no values", FORMS)
    if form in ("word", "flag"):
        return _words(span, name, quantity.type.words or ("true", "false"))
    if form != "number":
        raise EstriboError.at(span, f"`{name}` is {quantity.type}, and only numbers and words can vary", "vary a `let`")
    match = _RANGE.fullmatch(span.text)
    values = _range(span, match, quantity, points) if match else Values(*_numbers(_items(span), quantity))
    for number in values.items:
        if fault := impossible(quantity, to_si(float(number), values.unit)):
            cause = f"`{name}` {fault}, but these values include {written(number, values.unit)}"
            raise EstriboError.at(span, cause, "check the values and their unit")
    return Values(tuple(dict.fromkeys(values.items)), values.unit, values.is_open)


def pure_numbers(option: str, text: str, quantity: Quantity) -> list[float]:
    text = " ".join(text.split())
    values = read_values(Span(Source(option, text), 0, len(text)), quantity)
    return [to_si(float(number), values.unit) for number in values.items]


def _part(span: Span, start: int, end: int) -> Span:
    text = span.text[start:end]
    start += len(text) - len(text.lstrip())
    return Span(span.source, span.start + start, span.start + start + len(text.strip()))


def _items(span: Span) -> list[Span]:
    """The values of a list. Where a comma and a space separate them, a comma between digits is a decimal one."""
    text = span.text.strip()
    if re.fullmatch(r"-?[0-9]+,[0-9]+[^,;]*", text):
        mend = f"write `{text.replace(',', ', ')}` or `{text.replace(',', '.')}`"
        raise EstriboError.at(span, "this could be two values, or one with a decimal comma", mend)
    separator = r";|,(?![0-9])|(?<![0-9]),|$" if re.search(r";|,\s", text) else ",|$"
    ends = list(re.finditer(separator, span.text))
    starts = [0, *(end.end() for end in ends)]
    return [_part(span, start, end.start()) for start, end in zip(starts, ends, strict=False)]


def _words(span: Span, name: str, allowed: tuple[str, ...]) -> Values:
    items = [_part(span, *match.span()) for match in re.finditer(r"[^,;]+", span.text)] or [span]
    for item in items:
        if item.text not in allowed:
            mend = suggest(item.text, allowed, f"list some of {', '.join(allowed)}")
            raise EstriboError.at(item, f"`{name}` cannot be `{item.text}`", mend)
    return Values(tuple(dict.fromkeys(item.text for item in items)))


def _numbers(items: list[Span], quantity: Quantity) -> tuple[tuple[float, ...], str]:
    """The numbers and their unit: the first that is written, which also holds for numbers with none."""
    name, wanted, measures = shown(quantity.name), quantity.type, []
    for item in items:
        sign, rest = re.findall(r"([-+−]?)\s*(.*)", item.text, re.DOTALL)[0]
        if not re.fullmatch(MEASURE_PATTERN, rest):
            if unknown := re.fullmatch(r"[0-9.,]+\s*([^\W\d]\S*)", rest):
                mend = suggest(unknown[1], [*UNITS, "kN.m", "cm2"], f"write a unit such as {wanted.unit or '%'}")
                raise EstriboError.at(item, f"unknown unit `{unknown[1]}`", mend)
            raise EstriboError.at(item, f"`{item.text}` is not a number" if rest else "a value is missing", FORMS)
        measure = read_measure(rest, item)
        if measure.unit and parse_unit(measure.unit).dimension != wanted.dimension:
            cause = f"`{name}` is {wanted.dimension}, and {measure.unit} measures {parse_unit(measure.unit).dimension}"
            raise EstriboError.at(item, cause, f"write it in {wanted.unit}" if wanted.unit else "leave the unit out")
        measures.append((-1 if sign in ("-", "−") else 1, measure))
    units = list(dict.fromkeys(measure.unit for _, measure in measures if measure.unit))
    bare = [item for item, (_, measure) in zip(items, measures, strict=True) if not measure.unit and measure.si]
    if len(units) > 1 and bare:
        raise EstriboError.at(bare[0], f"this could be in {' or '.join(units)}", "give it its unit")
    if not units and wanted.dimension != parse_unit("").dimension:
        last = items[-1]
        cause = f"`{name}` is {wanted.dimension}, and needs a unit"
        raise EstriboError.at(last, cause, f"write `{last.text} {wanted.unit}`")
    unit = units[0] if units else ""
    factor = float(parse_unit(unit).factor)
    return tuple(tidy(sign * measure.si / (factor if measure.unit else 1)) for sign, measure in measures), unit


def _range(span: Span, match: re.Match[str], quantity: Quantity, points: int) -> Values:
    parts = [_part(span, *match.span(group)) for group in (1, 2, 3) if match[group]]
    (first, last, *steps), unit = _numbers(parts, quantity)
    asked_points = match[4]
    if asked_points and not (re.fullmatch("[0-9]{1,12}", asked_points) and int(asked_points) >= 2):
        raise EstriboError.at(_part(span, *match.span(4)), "a range has 2 points or more", "write a whole number")
    if first == last:
        return Values((first,), unit)
    if steps and (steps[0] == 0 or (steps[0] < 0 and last > first)):
        raise EstriboError.at(parts[2], "this step never reaches the end of the range", "write a step greater than 0")
    if steps and abs(steps[0]) > tidy(abs(last - first)):
        raise EstriboError.at(parts[2], "this step is longer than the range", "a range is start, end and then step")
    is_stepped = bool(steps) or (quantity.type.whole and not asked_points)
    start = Fraction(repr(first))
    length = Fraction(repr(last)) - start
    if is_stepped:
        step = Fraction(repr(abs(steps[0]))) if steps else Fraction(1)
    else:
        step = abs(length) / (int(asked_points or points) - 1)
    count = math.floor(abs(length) / step + Fraction(1, 10**9)) + 1
    check_size(count, span)
    if length < 0:
        step = -step
    items = tuple(tidy(float(start + i * step)) for i in range(count))
    return Values(items, unit, is_open=not is_stepped and not asked_points)


def check_size(points: int, span: Span | None = None) -> None:
    if points > MOST_POINTS:
        count = f"{points:,}" if points < 10**15 else "far too many"
        cause = f"this makes {count} points, past the limit of {MOST_POINTS:,}"
        raise EstriboError.at(span, cause, "take longer steps, or vary fewer inputs")
