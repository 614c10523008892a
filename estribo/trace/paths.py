"""Finds the block or the value that a path such as P16.L.M_tot.x names."""

import re
from typing import NamedTuple

import numpy as np

from estribo.compiler.design.binding import names_in
from estribo.compiler.ir.code import BUILT_IN, Place, is_within, lineage
from estribo.compiler.ir.keys import AXES, shown
from estribo.compiler.ir.words import code_of
from estribo.compiler.link.routes import Linker
from estribo.grammar.diagnostics import EstriboError, suggest
from estribo.grammar.source import Span
from estribo.runtime.quantity_column import Column, ColumnSource
from estribo.runtime.run import Run
from estribo.runtime.tables import Table
from estribo.runtime.trace import Cell
from estribo.trace.remarks import LISTS, remark_list

_SEARCHED, _LISTED = 200, 10  # blocks of a kind that are searched for a near name, and blocks that an error lists


class Row(NamedTuple):
    """One block."""

    scenario: ColumnSource
    table: Table
    row: int

    @property
    def path(self) -> str:
        return (
            Cell(self.scenario.column(self.table.kind.path, "block"), self.row).path.removesuffix("block").rstrip(".")
        )

    def up(self, kind: str) -> "Row":
        return Row(self.scenario, self.scenario.run.table(kind), int(self.table.up(kind)[self.row]))

    def cell(self, key: str) -> Cell | None:
        """The block's value of this key, or that of the nearest block around it."""
        kinds = self.scenario.run.model.kinds
        owner = next(
            (kind for kind in lineage(self.table.kind.path) if key in kinds[kind].places or key in BUILT_IN), None
        )
        return None if owner is None else Cell(self.scenario.column(owner, key), self.up(owner).row)

    def children(self, path: str) -> list["Row"]:
        table = self.scenario.run.table(path)
        return [Row(self.scenario, table, row) for row in table.inside(self.table.kind.path, self.row)]


class UnknownPath(EstriboError, KeyError):
    def __str__(self) -> str:
        return EstriboError.__str__(self)


def root(run: Run) -> Row:
    return Row(run.base, run.table(""), 0)


def find_cell(start: Row, path: str, span: Span | None = None) -> Cell:
    parts = split(path, span)
    here = start
    for place, part in enumerate(parts):
        rest = parts[place + 1 :]
        is_last = not rest or (len(rest) == 1 and rest[0] in AXES and not _has_written(here, part))
        if is_last and (cell := _quantity(here, part, rest[0] if rest else "", span)):
            return cell
        here = _step(here, part, is_last, span)
    example = next(iter(here.table.kind.reports), "status")
    raise UnknownPath.at(
        span, f"`{path}` is a block, not a value", f"name one of its quantities, as in `{path}.{example}`"
    )


def find_row(start: Row, path: str) -> Row:
    for part in split(path, None) if path else ():
        start = _step(start, part, is_last=False, span=None)
    return start


def split(path: str, span: Span | None) -> list[str]:
    if not isinstance(path, str) or not re.fullmatch(r'("[^"]*"|[^."]+)(\.("[^"]*"|[^."]+))*', path):
        raise UnknownPath.at(span, f"`{path}` is not a path", "write names with dots between, as in P16.As_req")
    return [part.strip('"') for part in re.findall(r'"[^"]*"|[^."]+', path)]


def _has_written(here: Row, name: str) -> bool:
    run = here.scenario.run
    own = (run.model.blocks[block] for block in run.scopes[here.table.scopes[here.row]][0])
    return any(block.kind == here.table.kind.path and name in block.children for block in own)


def _quantity(here: Row, name: str, axis: str, span: Span | None) -> Cell | None:
    run, kind = here.scenario.run, here.table.kind.path
    quantity = names_in(run.model, kind).find(name)
    if not quantity:
        local = (
            key
            for outer in lineage(kind)
            for key in run.model.kinds[outer].places
            if shown(key) == f"{name}.{axis}".rstrip(".")
        )
        if key := next(local, ""):
            return here.cell(key)
        return Cell(remark_list(here.scenario, here.table, name), here.row) if name in LISTS and not axis else None
    if axis and not quantity.per_axis:
        if _child(here, name):
            return None
        raise UnknownPath.at(span, f"`{name}` has no axes", f"write `{name}`")
    if quantity.per_axis and not axis:
        raise UnknownPath.at(span, f"`{name}` has a value for each axis", f"write `{name}.x` or `{name}.y`")
    key = f"{quantity.name}.{axis}".rstrip(".")
    if cell := here.cell(key):
        return cell
    settings = run.settings(here.table, key)
    is_set = settings is not None and settings[here.row] >= 0
    homes = [path for path in run.code.homes.get(name) or run.model.kinds if key in run.model.kinds[path].places]
    below = [path for path in homes if is_within(path, kind)]
    if below and not (is_set and settings is not None and run.model.settings[settings[here.row]].constant is not None):
        inner = next((row for path in below for row in here.children(path)), None)
        mend = f"write `{inner.path}.{shown(key)}`" if inner else "add such a block"
        home = inner.table.kind.path if inner else below[0]
        raise UnknownPath.at(span, f"`{name}` belongs to each {home}, not to {here.path or 'the file'}", mend)
    return Cell(Column(here.scenario, here.table, key, Place(is_input=is_set)), here.row)


def _child(here: Row, name: str) -> Row | None:
    run = here.scenario.run
    is_listed = {path: run.model.kinds[path].rows_key in here.table.kind.places for path in here.table.kind.children}
    for path in sorted(is_listed, key=is_listed.__getitem__):  # listing rows may need an analysis
        table = run.table(path)
        rows = table.inside(here.table.kind.path, here.row)
        if len(found := np.flatnonzero(table.names[rows.start : rows.stop] == code_of(name))):
            return Row(here.scenario, table, rows.start + int(found[0]))
    return None


def _step(here: Row, name: str, is_last: bool, span: Span | None) -> Row:
    run, kind = here.scenario.run, here.table.kind
    if child := _child(here, name):
        return child
    if name in kind.trials:
        return here._replace(scenario=here.scenario.enter(kind.path, name))
    if (link := here.cell(name)) and link.column.place.link_kind and not link.why:
        target = Linker(run.model.kinds).find_kind(link.column.table.kind.path, link.column.place.link_kind, span)[1]
        return Row(here.scenario, run.table(target), int(link.value))
    for table in map(run.table, kind.children):
        if table.gaps is not None and table.gaps[here.row]:
            raise NoRows(int(table.gaps[here.row]))
    blocks = [row.table.name(row.row) for path in kind.children for row in here.children(path)[:_SEARCHED]]
    quantities = [
        shown(key).partition(".")[0]
        for outer in lineage(kind.path)
        for key in run.model.kinds[outer].places
        if ":" not in key
    ]
    listed = "`estribo rules --quantities` lists the names"
    if blocks and not is_last:
        more = ", ..." if len(blocks) > _LISTED else ""
        listed = f"it holds {', '.join(blocks[:_LISTED])}{more}"
    cause = f"{here.path or 'the file'} has no {'quantity' if is_last else 'block'} `{name}`"
    raise UnknownPath.at(
        span, cause, suggest(name, [*quantities, "status", *LISTS, *blocks] if is_last else blocks, listed)
    )


class NoRows(Exception):
    """The path leads into blocks that could not be listed, for this reason."""

    def __init__(self, why: int) -> None:
        self.why = why
