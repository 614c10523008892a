"""The shears of a table of forces. `V.x` goes with the moments about x."""

from dataclasses import replace

import numpy as np

from estribo.grammar.wording import phrase
from estribo.importers.find_table import Table, listed
from estribo.importers.headings import FORCE, unit_in
from estribo.importers.loads import SHEARS, Loads
from estribo.importers.names import (
    AXIAL,
    SHEAR,
)
from estribo.importers.numbers import Numbers
from estribo.runtime.array_types import Floats, Ints

_LEAST_MOMENT = 100.0  # N.m; less is rounding


def readable(table: Table, roles: tuple[str, ...]) -> list[str]:
    """The roles among these that the table has, in a unit of force. The others are noted as unread."""
    found = [role for role in roles if role in table.roles]
    unread = [role for role in found if not _has_unit(table, role)]
    table.note_unread([table.roles[role] for role in unread])
    return [role for role in found if role not in unread]


def _has_unit(table: Table, role: str) -> bool:
    heading = table.roles[role]
    if heading.unit:
        return unit_in(heading.unit, FORCE) is not None
    is_in_cells = any(str(cell)[-1:].isalpha() for cell in table.cells[heading.place])
    return bool(table.options.words("units")) or is_in_cells


def at_stations(numbers: Numbers, roles: dict[str, str], moments: dict[str, Floats]) -> dict[str, Floats]:
    """The shears of every row, by key. `roles` has the axis of each; one with gaps is left to the moments' slope."""
    shears, unread = {}, []
    for role, axis in roles.items():
        values = numbers.measures(role, FORCE, may_be_empty=True)
        is_blanked = not values.any() and np.ptp(moments[axis]) > _LEAST_MOMENT
        if is_blanked or np.isnan(values).any():
            unread.append(numbers.table.roles[role])
        else:
            shears[f"{SHEAR}.{axis}"] = values
    numbers.table.note_unread(unread)
    return shears


def with_plain_shears(numbers: Numbers, roles: list[str], loads: Loads) -> tuple[Loads, Ints]:
    """The loads of a plain table with their shears, and the row that each load comes from.

    Only `V.x` and `V.y` say their axis: to some `Vx` acts along x, and to others it goes with Mx.
    """
    table, rows = numbers.table, loads.rows[AXIAL]
    own: dict[str, Floats] = {}
    others: dict[str, Floats] = {}
    for role in roles:
        heading = table.roles[role]
        values = numbers.measures(role, FORCE, may_be_empty=True)[rows]
        if heading.name.lower() in ("v.x", "v.y"):
            own[f"{SHEAR}.{heading.name[-1].lower()}"] = values
        else:
            others[heading.text] = np.abs(values)
    if others:
        own = {key: own.get(key, np.full(len(rows), np.nan)) for key in SHEARS}
    loads = replace(loads, values=loads.values | own, rows=loads.rows | dict.fromkeys(own, rows))
    if not others:
        return loads, np.arange(len(rows))

    cause = phrase(
        "these shears do not say their axis, so a row's largest is checked along both: {}", listed([*others])
    )
    table.note(cause, "head them V.x, which goes with the moments about x and acts along y, and V.y")
    largest = np.fmax.reduce([*others.values()])
    which = np.flatnonzero(largest > 0)
    again = loads.take(which)
    values_again = again.values | dict.fromkeys(SHEARS, largest[which])
    again = replace(again, names=[f"{name}-shear" for name in again.names], values=values_again)
    return loads.joined(again), np.concatenate([np.arange(len(rows)), which])
