"""Works out rows of a column: from what the user gave, or else by the rule of the code."""

from typing import Any

import numpy as np

from estribo.compiler.ir.bounds import impossible
from estribo.compiler.ir.code import BUILT_IN, STATUSES
from estribo.compiler.ir.folding import COMPARISONS
from estribo.compiler.ir.words import code_of
from estribo.grammar.wording import phrase
from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.cursor import Cursor
from estribo.runtime.programs import function_of
from estribo.runtime.quantity_column import Column
from estribo.runtime.reasons import INVALID, MISSING, NOT_COVERED, Phrasing, severity
from estribo.runtime.verdict import verdict

NO_VALUE = "its formula has no value here: it divides by zero or takes the root of a negative number"


def fill(column: Column, rows: Ints) -> None:
    """Puts a value in each of these rows, or the reason why it has none."""
    if column.key in BUILT_IN:
        column.put(rows, _built_in(column, rows))
        return
    rest = rows if column.is_replaced else _take_facts(column, rows)
    if len(rest):
        _apply_rule(column, rest)


def _built_in(column: Column, rows: Ints) -> Any:
    if column.key == "status":
        return np.array([*map(code_of, STATUSES)])[severity(verdict(column.scenario, column.table, rows))]
    if column.key == "block_position":
        return rows + 1 - np.searchsorted(column.table.parent_rows, column.table.parent_rows[rows])
    return column.table.names[rows] if column.key == "block_name" else rows


def _take_facts(column: Column, rows: Ints) -> Ints:
    """Fills in the rows that the user gave a value for, and returns the others."""
    if (imported := column.table.imported.get(column.key)) is not None:
        present = ~np.isnan(imported[rows])
        _put_checked(column, rows[present], imported[rows[present]], None)
        rows = rows[~present]
    if (settings := column.run.settings(column.table, column.key)) is None:
        return rows
    quantity, numbers = column.quantity, settings[rows]
    assert quantity
    constants = np.full(len(column.run.model.settings) + 1, np.nan)
    for number in (np.flatnonzero(np.bincount(numbers + 1)[1:])).tolist():
        setting = column.run.model.settings[number]
        if setting.constant is not None:
            constants[number] = column.run.store.encode_one(setting.constant, quantity.type.form)
            continue
        cursor = Cursor(column, rows[numbers == number], column.run.links(setting, column.table.kind.path))
        values = cursor.evaluate(function_of(setting.program))
        status = NOT_COVERED if setting.is_let else INVALID
        cursor.refuse_where(~np.isfinite(values), status, NO_VALUE, phrasing=Phrasing.PRONOUN)
        _put_checked(column, cursor.rows, values, cursor.why)
    constant = ~np.isnan(constants[numbers])
    column.put(rows[constant], constants[numbers[constant]])
    return rows[numbers < 0]


def _put_checked(column: Column, rows: Ints, values: Floats, why: Ints | None) -> None:
    quantity = column.quantity
    if quantity and quantity.type.form == "number":
        wrong = np.abs(values - np.round(values)) > 1e-9 if quantity.type.whole else np.zeros(len(rows), dtype=bool)
        for bound in quantity.bounds:
            wrong |= ~COMPARISONS[bound.operator](values, bound.si)
        if why is not None:
            wrong &= why == 0
        if wrong.any():
            why = np.zeros(len(rows), dtype=np.int64) if why is None else why
            text = impossible(quantity, float(values[wrong][0]))
            why[wrong] = column.refusal(rows[wrong], INVALID, text, phrasing=Phrasing.PREDICATE)
    column.put(rows, values, why)


def _apply_rule(column: Column, rows: Ints) -> None:
    rule = column.rule
    if rule is None:
        is_users = column.place.is_input or "#" in column.key
        text = "is not given" if is_users else phrase("has no rule in {}", column.run.code.name)
        status = MISSING if is_users else NOT_COVERED
        column.put(rows, np.nan, column.refusal(rows, status, text, phrasing=Phrasing.PREDICATE))
        return
    for gate in column.place.gates:
        _, why = column.scenario.column(column.table.kind.path, gate).fetch(rows)
        if why is not None and why.any():
            column.put(rows[why != 0], np.nan, why[why != 0])
            rows = rows[why == 0]
            if not len(rows):
                return
    cursor = Cursor(column, rows, column.place.links)
    values = cursor.evaluate(function_of(rule.program))
    if not np.isfinite(values).all():
        undefined = np.isnan(values) if rule.may_be_infinite else ~np.isfinite(values)
        cursor.refuse_where(undefined, NOT_COVERED, NO_VALUE, phrasing=Phrasing.PRONOUN)
    column.put(rows, values, cursor.why)
