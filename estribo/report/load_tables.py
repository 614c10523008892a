"""The tables of an element: its loads, their situations and actions, or a building's storeys and combinations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from estribo.elements.reading import as_built, governing, inside, is_a, known_cell, name_of, numbers, own_cell, read
from estribo.i18n.translator import Translator
from estribo.report.calculation import Calculation
from estribo.report.mathml_symbols import symbol
from estribo.report.mathml_tokens import math
from estribo.report.references import Link
from estribo.report.tables import Entry, Heading, Table, figures_of_column, tabulated
from estribo.trace.paths import Row
from estribo.trace.working import type_of

_OF_A_STOREY = ("z", "weight", "F_wind.x", "F_wind.y", "H_imp.x", "H_imp.y", "u_wind.x", "u_wind.y")
_OF_A_COMBINATION = ("f_G", "f_Q", "f_W", "f_T", "f_I")
_OF_A_SITUATION = ("Md.x", "Md.y", "As_strength", "section_utilisation")
_OF_AN_ACTION = ("N", "M_top.x", "M_bottom.x", "M_top.y", "M_bottom.y")
_FORCES = (*_OF_AN_ACTION, "M.x", "M.y", "V", "T")
_AT_A_SECTION = {"hogging_start": "M_frame", "sagging": "M_frame", "hogging_end": "M_frame", "shear": "V_frame"}
_ALL_LOADS, _SOME_LOADS = 12, 4


@dataclass(frozen=True)
class Forces:
    element: Row
    calculation: Calculation
    say: Translator

    def tables(self) -> Iterator[Table]:
        row, say = self.element, self.say
        if is_a(row, "building"):
            yield from self._table(say("Storeys"), inside(row, "storey")[::-1], _OF_A_STOREY)
            if inside(row, "column"):
                names = [
                    say("A name lists the actions, the leading one first. Ginf is the favourable G."),
                    say("W90 is the wind towards 90° from +x, and I90 the imperfection."),
                    say("Left and right are the side of the eccentricity, looking downwind."),
                    say("W, T and I are the actions along x at 0° and 180°, and those along y at 90° and 270°."),
                ]
                for table in self._table(say("Ultimate combinations"), inside(row, "combination"), _OF_A_COMBINATION):
                    yield table._replace(remark=" ".join(names))
        elif loads := inside(row, "load"):
            yield from self._actions()
            yield from self._actions_on_span(loads)
            load = governing(row, "load")
            shown = loads if len(loads) <= _ALL_LOADS else self._heaviest(loads, load)
            some = say("{shown} of the {count} loads, with those that govern", shown=len(shown), count=len(loads))
            if shown:
                keys = ["combination_name", "distance", *_inputs(shown), "As_strength", "utilisation"]
                yield from self._table(say("Loads") if shown is loads else some, shown, keys, load)
            if load and (points := inside(load, "situation")):
                points = [
                    each for each, applies in zip(points, numbers(points, "applies"), strict=True) if applies != 0
                ]
                caption = say("Situations of load {load}", load=name_of(load))
                if steel := known_cell(row, "As"):
                    caption += say(", with {steel}", steel=say.value(steel))
                yield from self._table(caption, points, _OF_A_SITUATION, governing(load, "situation"))

    def _actions(self) -> Iterator[Table]:
        """Their forces come straight from the analysis, so each line links to that and is not derived again."""
        row, calculation = self.element, self.calculation
        actions = [each for each in _actions_of(row, "column_action") if np.isfinite(numbers([each], "N")).all()]
        for table in self._table(self.say("Characteristic forces of each action"), actions, _OF_AN_ACTION):
            entries = []
            for action, entry in zip(actions, table.entries, strict=True):
                cells = (own_cell(action, key) for key in _OF_AN_ACTION)
                calculation.step_of |= {cell: None for cell in cells if cell and not cell.is_override}
                entries.append(entry._replace(texts=[self._analysis_of(action)]))
            yield table._replace(first=self.say("action"), entries=entries, last=[""])

    def _actions_on_span(self, loads: list[Row]) -> Iterator[Table]:
        """A line for each action, and a column for each critical section."""
        say, calculation = self.say, self.calculation
        sections = [(load, key) for load in loads if (key := _AT_A_SECTION.get(name_of(load)))]
        actions = [_actions_of(load, "beam_action") for load, _ in sections]
        values = [numbers(each, key) for each, (_, key) in zip(actions, sections, strict=True)]
        if not values or not np.isfinite(values).any():
            return
        headings, columns = [], []
        for (load, key), each, figures in zip(sections, actions, values, strict=True):
            cell = own_cell(each[0], key)
            assert cell
            title = math(symbol(key, cell.column.quantity)) + " " + say.block(load.table.kind.path, name_of(load))
            headings.append(Heading(title, say.unit(type_of(cell))))
            columns.append(figures_of_column(figures, type_of(cell), say))
        entries = []
        for place in np.flatnonzero(np.isfinite(values).any(axis=0)).tolist():
            anchor, action = next(calculation.anchors), actions[0][place]
            for (_, key), each in zip(sections, actions, strict=True):
                if (cell := known_cell(each[place], key)) and not cell.is_override:
                    calculation.step_of[cell], calculation.tabled[cell] = None, anchor
            line = [column[place] for column in columns]
            entries.append(Entry(Link(name_of(action)), line, anchor, texts=[self._analysis_of(action)]))
        yield Table(say("Characteristic forces of each action"), say("action"), headings, entries, [""])

    def _analysis_of(self, action: Row) -> Link:
        response = own_cell(action, "response")
        if response is None:
            return Link("")
        self.calculation.add(response)
        return Link(self.say.title(response.clause) if response.clause else "", self.calculation.anchor_of(response))

    def _heaviest(self, loads: list[Row], worst: Row | None) -> list[Row]:
        """Of those that were solved in full; the others were shown not to govern."""

        def ranked(key: str, is_solved: str) -> list[Row]:
            solved = [load for load, flag in zip(loads, numbers(loads, is_solved), strict=True) if flag != 0]
            order = np.argsort(-np.nan_to_num(numbers(solved, key), nan=np.inf), kind="stable")
            return [solved[place] for place in order]

        neediest = [load for load in ranked("As_strength", "may_need_most")[:1] if read(load, "As_strength") != 0]
        built = governing(as_built(self.element), "load")
        drawn = [built._replace(scenario=self.element.scenario)] if built else []
        found = [*filter(None, [worst]), *neediest, *drawn, *ranked("utilisation", "may_be_worst")]
        return list(dict.fromkeys(found))[:_SOME_LOADS]

    def _table(self, caption: str, rows: list[Row], keys: Sequence[str], governs: Row | None = None) -> Iterator[Table]:
        headings, figures = tabulated(rows, keys, self.say) if rows else ([], [])
        if not headings:
            return
        entries, kind = [], rows[0].table.kind
        for row, line in zip(rows, figures, strict=True):
            anchor, name = next(self.calculation.anchors), name_of(row)
            self.calculation.tabled |= {cell: anchor for key in keys if (cell := own_cell(row, key))}
            shown = self.say.block(kind.path, name)
            entries.append(Entry(Link(shown), line, anchor, governs=row == governs and len(rows) > 1))
        yield Table(caption, self.say.word(kind.name), headings, entries)


def _actions_of(row: Row, kind: str) -> list[Row]:
    kinds = row.scenario.run.model.kinds
    return [each for path in row.table.kind.children if kind in kinds[path].made_of for each in row.children(path)]


def _inputs(loads: list[Row]) -> Iterator[str]:
    """The forces that are not nothing, and whatever else the user gave."""
    rows, places = np.array([load.row for load in loads]), loads[0].table.kind.places
    for key in dict.fromkeys([*_FORCES, *places]):
        cell = own_cell(loads[0], key) if key in places and places[key].is_input else None
        is_wanted = cell and cell.form == "number" and (key in _FORCES or cell.column.is_given(rows).any())
        if (
            is_wanted
            and np.nan_to_num(numbers(loads, key)).any()
            and not (key == "M.y" and is_a(loads[0], "beam.load"))
        ):
            yield key
