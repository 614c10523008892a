"""The operations of the language on a selection of rows. Each public method is one that generated code calls."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from estribo.compiler.ir.code import Route
from estribo.compiler.ir.words import word_of
from estribo.runtime import aggregates, fixed_point, procedure_calls
from estribo.runtime.array_types import Floats, Ints, distinct_columns
from estribo.runtime.curve import Curve, Piece
from estribo.runtime.object_store import same_batch
from estribo.runtime.quantity_column import Column
from estribo.runtime.reasons import NOT_COVERED, Phrasing
from estribo.runtime.selection import Formula, Selection


class Cursor(Selection):
    """The `f` of a compiled rule. A `site` numbers a node of the rule's term, and indexes `links` and `notes`."""

    __slots__ = ()

    def _follow(self, route: Route) -> tuple[Column, Ints, Ints | None]:
        """The column and rows that a route leads to, and the places of the rows that arrive if a link is unknown."""
        scenario, table, rows, outer, arrived = self.scenario, self.table, self.rows, self.outer, None
        for move, kind, via in route.steps:
            if move == "up":
                rows = table.up(kind)[rows]
            elif move == "link":
                targets, why = scenario.column(*via).fetch(rows)
                if why is not None and why.any():
                    self.add_reason(why, slice(None) if arrived is None else arrived)
                    arrived = np.flatnonzero(why == 0) if arrived is None else arrived[why == 0]
                    targets = targets[why == 0]
                rows = targets.astype(np.intp)
            elif move == "trial":
                scenario = scenario.enter(kind, via)
            elif move == "leave":
                scenario = scenario.base or scenario
            elif move == "outer" and outer:
                around, places = outer
                rows = around.rows[places]
                outer = around.outer and (around.outer[0], around.outer[1][places])
            elif move == "block":
                rows = np.full(len(rows), scenario.run.row_of_block(via))
            table = scenario.run.table(kind)
        return scenario.column(route.kind, route.key), rows, arrived

    def _placed(self, values: Any, arrived: Ints | None) -> Floats:
        if arrived is None:
            return values
        result = np.full(len(self.rows), np.nan)
        result[arrived] = values
        return result

    def read(self, site: int) -> Floats:
        column, rows, arrived = self._follow(self.links[site])
        values, why = column.fetch(rows)
        if why is not None:
            self.add_reason(why, slice(None) if arrived is None else arrived)
        if self.notes is not None and len(rows):
            self.notes[site] = column, int(rows[0])
        return values if arrived is None else self._placed(values, arrived)

    def _ask(self, site: int, question: Callable[[Column, Ints], Any]) -> Floats:
        column, rows, arrived = self._follow(self.links[site])
        if self.notes is not None and len(rows):
            self.notes[site] = column, int(rows[0])
        return self._placed(question(column, rows).astype(float), arrived)

    def given(self, site: int) -> Any:
        if self._is_never_given(site):
            return 0.0
        return self._ask(site, lambda column, rows: column.is_given(rows) | column.has_users_rule)

    def _is_never_given(self, site: int) -> bool:
        """A quick answer for most rules, which ask about a quantity that the file does not mention."""
        route = self.links[site]
        is_near = self.notes is None and all(move == "up" for move, _, _ in route.steps)
        return is_near and self.scenario.column(route.kind, route.key).is_never_given

    def nesting(self, site: int) -> Any:
        return 0.0 if self._is_never_given(site) else self._ask(site, lambda column, rows: column.nesting(rows))

    def known(self, site: int) -> Floats:
        return (~np.isnan(self.part(slice(None)).read(site))).astype(float)

    def _pick(self, site: int, operands: tuple[Any, ...], result: Any) -> Any:
        if self.notes is not None:
            values = [float(self.spread(operand)[0]) for operand in operands]
            winner = float(self.spread(result)[0])
            self.notes[site] = (values.index(winner) if winner in values else -1), values
        return result

    def max(self, site: int, *operands: Any) -> Any:
        return self._pick(site, operands, reduce(np.maximum, operands))

    def min(self, site: int, *operands: Any) -> Any:
        return self._pick(site, operands, reduce(np.minimum, operands))

    def clamp(self, site: int, value: Any, low: Any, high: Any) -> Any:
        return self._pick(site, (value, low, high), np.minimum(np.maximum(value, low), high))

    def compare(self, site: int, relation: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
        holds = relation(left, right)
        holds = holds if type(holds) is np.ndarray else float(holds)
        if (undefined := np.isnan(left) | np.isnan(right)).any():
            text = "it compares a value that does not exist"
            self.refuse_where(self.spread(undefined) != 0, NOT_COVERED, text, phrasing=Phrasing.PRONOUN)
        if self.notes is not None:
            self.notes[site] = bool(self.spread(holds)[0]), float(self.spread(left)[0]), float(self.spread(right)[0])
        return holds

    def cases(self, site: int, *arms: Any) -> Floats:
        """The value of the first arm that holds. A condition runs on the rows left, a value on those that chose it."""
        result, left = None, np.arange(len(self.rows))
        for arm in range(0, len(arms), 2):
            condition, value = arms[arm], arms[arm + 1]
            chosen, left = (left, left[:0]) if condition is None else self._split(condition, left)
            if len(chosen):
                at = self._among(chosen)
                part = self.part(at)
                if isinstance(at, slice):
                    result = part.evaluate(value)
                else:
                    result = np.full(len(self.rows), np.nan) if result is None else result
                    result[at] = value(part)
                self.add_reason(part.why, at)
                self.note(site, arm // 2)
            if not len(left):
                break
        return self.spread(np.nan if result is None else result)

    def _split(self, condition: Formula, at: Ints) -> tuple[Ints, Ints]:
        """The rows where a condition holds and those where it does not. Those where it is unknown are in neither."""
        part = self.part(self._among(at))
        holds = condition(part)
        if type(holds) is float and part.why is None:
            return (at, at[:0]) if holds else (at[:0], at)
        if not (type(holds) is np.ndarray and holds.dtype == bool):
            holds = part.spread(holds) != 0
        if part.why is None:
            count = np.count_nonzero(holds)
            if count == len(at):
                return at, at[:0]
            return (at[holds], at[~holds]) if count else (at[:0], at)
        self.add_reason(part.why, at)
        return at[holds & (part.why == 0)], at[~holds & (part.why == 0)]

    def _until(self, conditions: tuple[Formula, ...], decisive: bool) -> Any:
        """Runs the conditions in turn, each on the rows where none has yet given the decisive answer."""
        count = len(self.rows)
        left, settled = np.arange(count), []
        for condition in conditions:
            if len(left):
                holds, fails = self._split(condition, left)
                now, left = (holds, fails) if decisive else (fails, holds)
                if len(now) == count:
                    return float(decisive)
                settled.append(now)
        if len(left) == count:
            return float(not decisive)
        result = np.full(count, np.nan)
        result[np.concatenate(settled)], result[left] = decisive, not decisive
        return result

    def both(self, *conditions: Formula) -> Any:
        return self._until(conditions, decisive=False)

    def either(self, *conditions: Formula) -> Any:
        return self._until(conditions, decisive=True)

    def negate(self, flag: Any) -> Any:
        return 1.0 - flag

    def refuse(self, site: int) -> float:
        self.add_reason(self.column.refusal(self.origins, *self.links[site]))
        return np.nan

    def curve(self, pieces: tuple[Piece, ...], *operands: Any) -> Floats:
        columns = np.array([self.spread(operand) for operand in operands]).reshape(len(operands), len(self.rows))
        self.refuse_where(np.isnan(columns).any(axis=0), NOT_COVERED, "a part of its curve has no value")
        breaks, parameters = columns[: len(pieces) - 1], tuple(columns[len(pieces) - 1 :])
        return self.scenario.run.store.add_batch(Curve(pieces, breaks, parameters), len(self.rows))

    def apply(self, curves: Floats, x: Any) -> Floats:
        result, known = np.full(len(self.rows), np.nan), np.flatnonzero(~np.isnan(curves))
        for group in same_batch([curves[known]], len(known)):
            at = known[group]
            result[at] = self.scenario.run.store.decode(curves[at], "curve")(self.spread(x)[at])
        return result

    def constant(self, site: int) -> float:
        return self.scenario.run.store.box(self.links[site])

    def boxed(self, word: float) -> float:
        return self.scenario.run.store.box(word_of(word))

    def _each(self, function: Callable[..., float], *operands: Any) -> Floats:
        """Calls a function once for each distinct set of known operands."""
        columns = np.array([self.spread(operand) for operand in operands])
        result, known = np.full(len(self.rows), np.nan), ~np.isnan(columns).any(axis=0)
        distinct, where = distinct_columns(columns[:, known])
        result[known] = np.array([function(*values) for values in distinct.T.tolist()])[where]
        return result

    def items(self, site: int, *operands: Any) -> Floats:
        store, forms = self.scenario.run.store, self.links[site]
        return self._each(lambda *values: store.box(tuple(map(store.decode_one, values, forms))), *operands)

    def length(self, items: Any) -> Floats:
        return self._each(lambda handle: len(self.scenario.run.store.decode_one(handle, "list")), items)

    def contains(self, site: int, items: Any, value: Any) -> Floats:
        decode = self.scenario.run.store.decode_one
        return self._each(lambda handle, one: decode(one, self.links[site]) in decode(handle, "list"), items, value)

    def nth(self, site: int, items: Any, position: Any) -> Floats:
        store = self.scenario.run.store

        def item(handle: float, place: float) -> float:
            values = store.decode_one(handle, "list")
            return store.encode_one(values[round(place) - 1], self.links[site]) if 1 <= place <= len(values) else np.nan

        result = self._each(item, items, position)
        self.refuse_where(np.isnan(result), NOT_COVERED, "it reads past the end of a list", phrasing=Phrasing.PRONOUN)
        return result

    over = aggregates.over
    named = aggregates.named
    call = procedure_calls.call
    outputs = procedure_calls.outputs
    output = procedure_calls.output
    iterate = fixed_point.iterate
