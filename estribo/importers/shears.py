"""The shears of a table of forces. `V.x` goes with the moments about x."""

from dataclasses import replace

import numpy as np

from estribo.importers.find_table import Table, listed
from estribo.importers.headings import FORCE, unit_in
from estribo.importers.loads import SHEARS, Loads
from estribo.importers.numbers import Numbers
from estribo.runtime.array_types import Floats, Ints

_LEAST_MOMENT = 100.0  # N.m; less is rounding


def readable(table: Table, roles: tuple[str, ...]) -> list[str]:
    """Those of these shears that the table has, and in a unit of force."""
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
    """`roles` has the axis of each shear. One that is not whole is left to the slope of the moments."""
    shears, unread = {}, []
    for role, axis in roles.items():
        values = numbers.measures(role, FORCE, may_be_empty=True)
        is_blanked = not values.any() and np.ptp(moments[axis]) > _LEAST_MOMENT
        if is_blanked or np.isnan(values).any():
            unread.append(numbers.table.roles[role])
        else:
            shears[f"V_column.{axis}"] = values
    numbers.table.note_unread(unread)
    return shears


def with_plain_shears(numbers: Numbers, roles: list[str], loads: Loads) -> tuple[Loads, Ints]:
    """`loads` are the table's rows. Also gives the one that each load of the result comes from.

    Only `V.x` and `V.y` say their axis: to some `Vx` acts along x, and to others it goes with Mx.
    """
    table, rows = numbers.table, loads.rows["N"]
    own: dict[str, Floats] = {}
    others: dict[str, Floats] = {}
    for role in roles:
        heading = table.roles[role]
        values = numbers.measures(role, FORCE, may_be_empty=True)[rows]
        if heading.name.lower() in ("v.x", "v.y"):
            own[f"V_column.{heading.name[-1].lower()}"] = values
        else:
            others[heading.text] = np.abs(values)
    if others:
        own = {key: own.get(key, np.full(len(rows), np.nan)) for key in SHEARS}
    loads = replace(loads, values=loads.values | own, rows=loads.rows | dict.fromkeys(own, rows))
    if not others:
        return loads, np.arange(len(rows))

    cause = f"these shears do not say their axis, so a row's largest is checked along both: {listed([*others])}"
    table.note(cause, "head them V.x, which goes with the moments about x and acts along y, and V.y")
    largest = np.fmax.reduce([*others.values()])
    which = np.flatnonzero(largest > 0)
    again = loads.take(which)
    values_again = again.values | dict.fromkeys(SHEARS, largest[which])
    again = replace(again, names=[f"{name}-shear" for name in again.names], values=values_again)
    return loads.joined(again), np.concatenate([np.arange(len(rows)), which])
