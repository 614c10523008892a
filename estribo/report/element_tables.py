"""The tables that an element's description gives it, such as its loads, its actions or a building's storeys."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from estribo.compiler.ir import description
from estribo.elements.reading import (
    applying,
    as_built,
    cases_of,
    described,
    governing,
    holds,
    known_cell,
    name_of,
    numbers,
    own_cell,
    read,
)
from estribo.i18n.translator import Translator
from estribo.report.calculation import Calculation
from estribo.report.mathml_symbols import symbol
from estribo.report.mathml_tokens import math
from estribo.report.references import Link
from estribo.report.tables import UNKNOWN, Entry, Heading, Table, figures_of_column, tabulated
from estribo.runtime.trace import Cell
from estribo.trace.paths import Row
from estribo.trace.working import type_of

_ALL_CASES, _SOME_CASES = 12, 4


@dataclass(frozen=True)
class ElementTables:
    """Each line that it writes becomes the place that the calculation's steps point to for those values."""

    element: Row
    calculation: Calculation
    say: Translator

    def tables(self) -> Iterator[Table]:
        """The results of an analysis, then the element's other tables, then those of its governing case."""
        yield from self._of(self.element)
        if case := governing(self.element):
            steel = known_cell(self.element, described(self.element).steel)
            with_steel = self.say(", with {steel}", steel=self.say.value(steel)) if steel else ""
            yield from (table._replace(caption=table.caption + with_steel) for table in self._of(case))

    def _of(self, holder: Row) -> Iterator[Table]:
        for table in sorted(described(holder).table, key=lambda table: not table.analysis):
            if holds(holder, table.when):
                build = self._by_section if table.at else self._of_actions if table.analysis else self._of_blocks
                for found in build(holder, table):
                    caption = found.caption or self.say.text(table.caption.filled(name=name_of(holder)))
                    yield found._replace(caption=caption, remark=self.say.text(table.remark))

    def _of_blocks(self, holder: Row, table: description.Table) -> Iterator[Table]:
        rows = shown = [row for path in table.lines for row in applying(holder.children(path))]
        are_cases = table.lines == (described(holder).cases,)
        governs, caption = governing(holder) if are_cases else None, ""
        if are_cases and table.caption_of_some and len(rows) > _ALL_CASES:
            shown = _heaviest(holder, rows)
            caption = self.say.text(table.caption_of_some.filled(shown=len(shown), count=len(rows)))
        if shown:
            keys = [*table.first, *(_inputs(shown, table.forces) if table.forces or are_cases else ()), *table.columns]
            keys = [key for key in dict.fromkeys(keys) if key not in table.hidden]
            for found in self._table(shown[::-1] if table.is_reversed else shown, keys, governs):
                yield found._replace(caption=caption)

    def _of_actions(self, holder: Row, table: description.Table) -> Iterator[Table]:
        """Their forces come straight from the analysis, so each line links to that and is not derived again."""
        actions = [row for path in table.lines for row in holder.children(path)]
        actions = [row for row in actions if all(np.isfinite(numbers([row], key)).all() for key in table.columns[:1])]
        for found in self._table(actions, table.columns):
            entries = []
            for action, entry in zip(actions, found.entries, strict=True):
                cells = (own_cell(action, key) for key in table.columns)
                self.calculation.step_of |= {cell: None for cell in cells if cell and not cell.is_override}
                entries.append(entry._replace(texts=[self._analysis_of(action, table)]))
            yield found._replace(first=self.say("action"), entries=entries, last=[""])

    def _by_section(self, holder: Row, table: description.Table) -> Iterator[Table]:
        """A line for each action, and a column for each critical section."""
        say, calculation, forces = self.say, self.calculation, dict(table.at)
        headings: list[Heading] = []
        lines: dict[str, dict[int, tuple[Row, Cell, str]]] = {}  # by the action's name, and then by column
        for case in cases_of(holder):
            key = forces.get(name_of(case), "")
            actions = [row for path in table.lines for row in case.children(path)]
            if not actions or not (first := own_cell(actions[0], key)):
                continue
            figures = figures_of_column(numbers(actions, key), type_of(first), say)
            for action, figure in zip(actions, figures, strict=True):
                line = lines.setdefault(name_of(action), {})
                if cell := known_cell(action, key):
                    line[len(headings)] = action, cell, figure
            title = math(symbol(key, first.column.quantity)) + " " + say.block(case.table.kind, name_of(case))
            headings.append(Heading(title, say.unit(type_of(first))))
        entries = []
        for name, line in lines.items():
            if line:
                anchor, (action, _, _) = next(calculation.anchors), next(iter(line.values()))
                for cell in (cell for _, cell, _ in line.values() if not cell.is_override):
                    calculation.step_of[cell], calculation.tabled[cell] = None, anchor
                figures = [line[place][2] if place in line else UNKNOWN for place in range(len(headings))]
                entries.append(Entry(Link(name), figures, anchor, texts=[self._analysis_of(action, table)]))
        if entries:
            yield Table("", say("action"), headings, entries, [""])

    def _analysis_of(self, action: Row, table: description.Table) -> Link:
        analysis = own_cell(action, table.analysis)
        if analysis is None:
            return Link("")
        self.calculation.add(analysis)
        return Link(self.say.title(analysis.clause) if analysis.clause else "", self.calculation.anchor_of(analysis))

    def _table(self, rows: list[Row], keys: Sequence[str], governs: Row | None = None) -> Iterator[Table]:
        headings, figures = tabulated(rows, keys, self.say) if rows else ([], [])
        if not headings:
            return
        entries, kind = [], rows[0].table.kind
        for row, line in zip(rows, figures, strict=True):
            anchor = next(self.calculation.anchors)
            self.calculation.tabled |= {cell: anchor for key in keys if (cell := own_cell(row, key))}
            name = self.say.block(kind, name_of(row))
            entries.append(Entry(Link(name), line, anchor, governs=row == governs and len(rows) > 1))
        yield Table("", self.say.word(kind.name), headings, entries)


def _heaviest(element: Row, cases: list[Row]) -> list[Row]:
    """A few of the cases that were solved in full. The others were shown not to govern."""
    keys = described(cases[0])

    def ranked(key: str, is_solved: str) -> list[Row]:
        solved = [case for case, flag in zip(cases, numbers(cases, is_solved), strict=True) if flag != 0]
        order = np.argsort(-np.nan_to_num(numbers(solved, key), nan=np.inf), kind="stable")
        return [solved[place] for place in order]

    neediest = [case for case in ranked(keys.steel, keys.screening.for_steel)[:1] if read(case, keys.steel) != 0]
    built = governing(as_built(element))
    drawn = built._replace(scenario=element.scenario) if built else None
    found = [governing(element), *neediest, drawn, *ranked(keys.utilisation, keys.screening.for_utilisation)]
    return list(dict.fromkeys(filter(None, found)))[:_SOME_CASES]


def _inputs(rows: list[Row], forces: Sequence[str]) -> Iterator[str]:
    """The forces that are not all zero, and whatever other numbers the user gave."""
    indices, places = np.array([row.row for row in rows]), rows[0].table.kind.places
    for key in dict.fromkeys([*forces, *places]):
        cell = own_cell(rows[0], key) if places[key].is_input else None
        is_wanted = cell and cell.form == "number" and (key in forces or cell.column.is_given(indices).any())
        if is_wanted and np.nan_to_num(numbers(rows, key)).any():
            yield key
