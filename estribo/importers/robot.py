"""Splits the first column of Robot's tables, which holds a member, a node or a point, and a case."""

import re
from typing import NamedTuple

import numpy as np

from estribo.grammar.diagnostics import EstriboError
from estribo.importers.find_table import Table
from estribo.importers.headings import folded
from estribo.importers.known_exports import POINT
from estribo.runtime.array_types import Floats, Ints

_BY_NODE = re.compile(r"([0-9]+) ?/ ?([0-9]+) ?/ ?(.+)")
_BY_POINT = re.compile(r"([0-9]+) ?/ ?((?:\+/-)?[^/]+?) ?/(?! ?[0-9]+ ?/) ?(.+)")
_END = re.compile(r"(?:(origin|origem|origen|origine|inicio)|end|fim|fin|final|extremidade|extremite)([0-9]*)")
_DISTANCE = re.compile(r"(?:.*\bx ?= ?)?([0-9]{1,9}(?:[.,][0-9]+)?)(?: ?\([-+]\))?", re.IGNORECASE)


class Keys(NamedTuple):
    """The member, the node or point, and the case of every row."""

    members: list[str]
    places: list[str]
    cases: list[str]


class Stations(NamedTuple):
    along: Floats  # of each row
    nodes: list[tuple[str, ...]]  # of each member: its first and its last, where the table names them


def keys_of(table: Table) -> Keys:
    if "key" not in table.roles:
        return Keys(*(table.texts(role, is_needed=True) for role in ("column", "node", "load")))
    pattern, place, example = (_BY_POINT, "point", "x=1.50") if _has_points(table) else (_BY_NODE, "node", "169")
    keys = [*map(pattern.fullmatch, table.texts("key", is_needed=True))]
    if None in keys:
        cause = f"this is not a member, a {place} and a case, as in `87/{example}/101 (C)`"
        mend = "export the Values tab of the table, not Envelope or Global extremes"
        raise EstriboError.at(table.span(keys.index(None), table.roles["key"]), cause, mend)
    return Keys(*([key[part] for key in keys if key] for part in (1, 2, 3)))


def stations_of(table: Table, member: Ints, places: list[str], forces: Floats) -> Stations:
    """Where each row lies along its member. `forces` has a row for each row of the table."""
    order = np.argsort(member, kind="stable")
    found = Stations(np.zeros(len(member)), [])
    has_points = _has_points(table)
    for rows in np.split(order, np.flatnonzero(np.diff(member[order])) + 1):
        own = {row: places[row] for row in rows.tolist()}
        distances, nodes = _of_points(table, own, forces) if has_points else _of_nodes(table, own)
        found.along[rows] = [distances[place] for place in own.values()]
        found.nodes.append(nodes)
    return found


def _has_points(table: Table) -> bool:
    heading = table.roles.get("key") or table.roles["node"]
    return any(word in folded(heading.name) for word in POINT)


def _first_rows(places: dict[int, str]) -> dict[str, int]:
    rows: dict[str, int] = {}
    for row, place in places.items():
        rows.setdefault(place, row)
    return rows


def _of_nodes(table: Table, places: dict[int, str]) -> tuple[dict[str, float], tuple[str, ...]]:
    rows = _first_rows(places)
    if len(rows) > 2:
        cause = "this is a third node of one member, and the table does not say where it lies"
        raise EstriboError.at(table.span([*rows.values()][2]), cause, "export the forces at the two ends only")
    return {node: float(number) for number, node in enumerate(rows)}, tuple(rows)


def _of_points(table: Table, places: dict[int, str], forces: Floats) -> tuple[dict[str, float], tuple[str, ...]]:
    """The distance of each point, and the end nodes. A point is a number, `x=1.50`, `origin (15)` or `end (16)`."""
    rows = _first_rows(places)
    distances: dict[str, float] = {}
    first_node = last_node = end = ""
    for place, row in rows.items():
        if (named := _END.fullmatch(folded(place))) and named[1]:
            distances[place], first_node = 0.0, named[2]
        elif named:
            end, last_node = place, named[2]
        elif distance := _DISTANCE.fullmatch(place):
            distances[place] = float(distance[1].replace(",", "."))
        else:
            mend = "export points as distances, such as `1.50`, `x=1.50`, `origin (15)` and `end (16)`"
            raise EstriboError.at(table.span(row), f"`{place}` does not say where on the member it lies", mend)

    are_numbers = all(place[0].isdigit() for place in rows)
    is_counted = are_numbers and sorted(distances.values()) == [*range(1, len(rows) + 1)] and not _has_unit(table)
    has_origin = is_counted or 0 in distances.values()
    if not has_origin or not (end or are_numbers):
        cause = f"this member has no forces at its {'end' if has_origin else 'origin'}"
        raise EstriboError.at(table.span(min(places)), cause, "export both ends of each column")
    if end:
        distances[end] = _length(distances, end, places, forces)
    return distances, (first_node, last_node) if first_node and last_node else ()


def _has_unit(table: Table) -> bool:
    heading = table.roles.get("key") or table.roles["node"]
    return bool(heading.unit) or "(" in heading.text


def _length(distances: dict[str, float], end: str, places: dict[int, str], forces: Floats) -> float:
    """The distance of the end, which has none: that of the last point if it has its forces, or else one step further.

    A wrong guess makes a straight diagram look curved, and loses no force.
    """
    *before, last = sorted(set(distances.values()))
    if not before:
        return 1.0
    at_last = {tuple(forces[row]) for row, place in places.items() if distances.get(place) == last}
    at_end = {tuple(forces[row]) for row, place in places.items() if place == end}
    return last if at_last <= at_end else 2 * last - before[-1]
