"""The tables of `estribo design`, with a line for each element."""

from collections.abc import Iterator

from estribo.api.result import Result
from estribo.compiler.ir.code import Kind
from estribo.compiler.ir.keys import shown
from estribo.elements.reading import batched_cell
from estribo.elements.summary import Summary, added_keys
from estribo.output.numbers import Display, aligned, convert
from estribo.runtime.trace import Cell
from estribo.trace.paths import Row
from estribo.trace.working import shown_value, type_of


def element_tables(result: Result, rows: list[Row]) -> Iterator[str]:
    """Kinds that show the same quantities share a table."""
    tables: dict[tuple[tuple[str, str], ...], list[Summary]] = {}
    for row in rows:
        tables.setdefault(_columns(row.table.kind), []).append(Summary(result, row))
    for columns, summaries in tables.items():
        header = ["element", *(heading for _, heading in columns), "status", "governing load", "governing clause"]
        lines = [
            [
                summary.row.path,
                *(_figure(batched_cell(summary.row, key), result.display) for key, _ in columns),
                summary.status,
                summary.case or "-",
                summary.clause or "-",
            ]
            for summary in summaries
        ]
        yield aligned([header, *lines], right=frozenset(range(1, len(columns) + 1)))


def _columns(kind: Kind) -> tuple[tuple[str, str], ...]:
    """Each key with its heading. Chosen bars take the place of the steel, after the utilisation of that steel."""
    description = kind.description
    reports = [key for key in kind.reports if not (description.built.trial and key == description.steel)]
    headings = {column.name: column.heading.en for column in description.summary}
    return tuple((key, headings.get(key) or shown(key)) for key in [*reports, *added_keys(kind)])


def _figure(cell: Cell, display: Display) -> str:
    if cell.why:
        return "-"
    if cell.form != "number" or type_of(cell).whole:
        return shown_value(cell, display)
    unit = display.unit(type_of(cell))
    return f"{convert(cell.value, unit):.2f} {unit}" if unit else f"{cell.value:.3f}"
