"""Writes a formula with its tables as tables: on one line, or with a line for each case."""

from collections.abc import Iterable

from estribo.compiler.ir.terms import Cases, Curve, Term
from estribo.formula.notation import Written
from estribo.formula.plain import Text


class WithTables(Text):
    """Writes a `table` or an `interpolate` as the pack does, and not as the cases that it becomes."""

    def replacement(self, term: Term) -> Written | None:
        if not isinstance(term, Cases) or not term.table:
            return None
        table, write = term.table, self.inside(term).write
        lines = (f"{self.listed(map(write, entries))}: {write(value)}" for entries, value in table.lines)
        return Written(self.block(f"{table.keyword} {self.listed(map(write, table.keys))}", lines))


class InLines(WithTables):
    """Starts a new line for each line of the outermost `cases` or table."""

    def inside(self, term: Term) -> Text:
        return WithTables() if isinstance(term, Cases | Curve) else self

    def block(self, heading: str, lines: Iterable[str]) -> str:
        return "\n".join([heading + " {", *lines]) + " }"
