"""Finds the commas and points that only their surroundings make ambiguous."""

from collections.abc import Iterator

from estribo.grammar.diagnostics import Diagnostic
from estribo.grammar.numbers import THREE_DECIMALS, both_readings
from estribo.grammar.syntax import Expr
from estribo.grammar.units import NUMBER, parse_unit

_ONE_ARGUMENT = {"sqrt", "abs", "exp", "ln", "log10", "sin", "cos", "tan", "atan", "floor", "ceil", "sign"}


def ambiguous_marks(measures: list[Expr], calls: list[Expr]) -> Iterator[Diagnostic]:
    for call in calls:
        if call.data not in _ONE_ARGUMENT:
            yield from ambiguous_among(call.args)
    # Where every clear decimal has a comma, 2.136 is as likely to mean 2136.
    unclear = [measure for measure in measures if THREE_DECIMALS.fullmatch(measure.data.written)]
    clear = [measure.data.written for measure in measures if not THREE_DECIMALS.fullmatch(measure.data.written)]
    has_decimal_commas = any(written.rfind(",") > written.rfind(".") for written in clear)
    has_decimal_points = any(written.rfind(".") > written.rfind(",") for written in clear)
    if has_decimal_commas and not has_decimal_points:
        for measure in unclear:
            yield from both_readings(measure.data.written, measure.span).diagnostics


def ambiguous_among(values: tuple[Expr, ...]) -> Iterator[Diagnostic]:
    """Decimal commas among values that commas separate."""
    for value in values:
        for measure in _unbracketed_measures(value):
            whole, comma, decimals = measure.data.written.partition(",")
            settled_by_unit = measure is value and parse_unit(measure.data.unit).dimension != NUMBER and whole != "0"
            if comma and "." not in measure.data.written and not settled_by_unit:
                yield Diagnostic(
                    measure.span,
                    f"`{measure.data.written}` could be one number, {whole}.{decimals}, or two, {whole} and {decimals}",
                    f"write `{whole}.{decimals}` for one, or `{whole}, {decimals}` for two",
                )


def _unbracketed_measures(expr: Expr) -> Iterator[Expr]:
    if expr.op == "measure":
        yield expr
    elif expr.op not in ("group", "call", "cases", "table"):
        for arg in expr.args:
            yield from _unbracketed_measures(arg)
