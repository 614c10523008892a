"""Which of the values behind a result a reader needs, and which only stand for another."""

import math
from collections.abc import Iterator

from estribo.compiler.ir.code import Clause
from estribo.compiler.ir.terms import Compare, Iterate, Number, Over, Read, Term
from estribo.elements.reading import is_as_built
from estribo.report.mathml_symbols import symbol
from estribo.runtime.object_store import BATCHED
from estribo.runtime.trace import Cell, cells_in
from estribo.trace.conditions import BLOCK_KEYS
from estribo.trace.working import DECIDES, GOVERNS, LOSES, Working

_SAME = 5e-5  # relative: closer than the printed digits, and than an iteration ends


def is_cited(clause: Clause | None) -> bool:
    """Estribo's own clauses hold definitions and mechanics, and no provision of a standard."""
    return bool(clause and (clause.number or clause.pack != "Estribo"))


def is_plumbing(cell: Cell) -> bool:
    """A switch or an index that the rules need, and a reader does not."""
    if cell.form == "link" or cell.name in BLOCK_KEYS:
        return True
    if cell.why or cell.given_at or cell.form in (*BATCHED, "list"):
        return False
    quantity, term = cell.column.quantity, cell.term
    if is_cited(cell.clause):
        reads = cell.reads() if cell.form == "flag" else []
        return bool(reads) and all(each.form != "number" and is_plumbing(each) for each in reads)
    if cell.form != "number" or quantity is None:
        return cell.form != "number"
    if quantity.type.whole:
        return isinstance(term, Read) and str(term.ref) in BLOCK_KEYS
    return not quantity.symbol and not quantity.type.unit


def unnamed_constant(cell: Cell) -> Number | None:
    """The plain number that a clause's own step comes to, which reads better than the step's name."""
    if "#" not in cell.column.key or cell.form != "number" or not is_plumbing(cell):
        return None
    outcome = cell.outcome()
    return outcome[0] if outcome and isinstance(outcome[0], Number) else None


def cells_read(working: Working, term: Term) -> list[Cell]:
    return cells_in(term, working.notes)


def has_formula(cell: Cell) -> bool:
    return bool(cell.term) and not (cell.setting and cell.setting.constant is not None)


def stand_in(cell: Cell) -> Cell | None:
    """The value whose step says all that there is to say of this one."""
    if cell.given_at:
        return None
    if cell.why:
        return _cause_of(cell)
    description = cell.column.table.kind.description
    is_utilisation = cell.column.key == description.utilisation and description.section_utilisation
    if is_utilisation and isinstance(cell.term, Iterate):
        held = cell.beside(description.section_utilisation)  # the same, unless second-order moments outgrow the load
        return held if math.isclose(held.value, cell.value, rel_tol=_SAME) else None
    return next(twins(cell), None) if is_as_built(cell.column.scenario) and not cell.column.is_replaced else None


def _cause_of(cell: Cell) -> Cell | None:
    """What is not known is explained once: where it arises, or at the first value that a scope shuts out."""
    reason, row = cell.column.run.reasons.unpack(cell.why)
    origin, kind = Cell(reason.column, row), reason.column.table.kind
    if origin.column.key in kind.guards or (origin.column.rule and origin.column.rule.role == "scope"):
        gated = (origin.beside(key) for key, place in kind.places.items() if origin.column.key in place.gates)
        shut_out = [each for each in gated if each.column.quantity and each.column.done[row] and each.why == cell.why]
        origin = cell if cell in shut_out else next(iter(shut_out), cell)
    return origin if origin != cell and origin.why else None


def twins(cell: Cell) -> Iterator[Cell]:
    """The same quantity outside the trials that it lies in, while they leave its value as it is."""
    scenario = cell.column.scenario
    while scenario.trial and scenario.base and cell.form == "number":
        column = scenario.base.column(cell.column.table.kind.path, cell.column.key)
        if not math.isclose((twin := Cell(column, cell.row)).value, cell.value, rel_tol=_SAME):
            return
        yield twin
        scenario = column.scenario


def followed(working: Working, follows_lists: bool, is_brief: bool) -> list[Cell]:
    """Of the blocks that a sum or an extreme runs over, only the one that counts most is derived."""
    if not has_formula(working.cell):
        return []
    term, scenario = working.term, working.cell.column.scenario
    written = cells_read(working, term) if term else []
    tested = [cell for test in working.conditions if is_telling(working, test) for cell in cells_read(working, test)]
    surveys = {part.operation for part in term.walk() if isinstance(part, Over)} if term else set()
    # A load that is scaled repeats the real calculation with other values.
    repeats, found = bool(scenario.trial) and not is_as_built(scenario), dict[object, Cell]()
    for cell, role in working.operands:
        is_other = cell not in written and cell not in tested
        is_member = bool(surveys) and is_other
        is_listed = is_member and surveys == {"gather"} and (not follows_lists or _is_count(cell))
        is_idle = is_member and role == LOSES and (is_brief or cell.value == 0)
        is_repeated = repeats and role != GOVERNS and cell.column.scenario is scenario and not cell.column.is_replaced
        is_aside = is_listed or is_idle or is_repeated or (role == DECIDES and is_other)
        is_needed = not is_plumbing(cell) or (cell in written and _is_a_factor(cell))
        if is_needed and (cell.why or not is_aside):
            found.setdefault(cell.column if is_member else cell, cell)
    return sorted(found.values(), key=lambda cell: written.index(cell) if cell in written else -1)


def _is_a_factor(cell: Cell) -> bool:
    """A number that has no symbol, but is worked out and enters a formula."""
    return cell.form == "number" and "#" in cell.column.key and not unnamed_constant(cell)


def _is_count(cell: Cell) -> bool:
    return cell.form != "number" or bool(cell.column.quantity and cell.column.quantity.type.whole)


def is_telling(working: Working, test: Term) -> bool:
    cells = cells_read(working, test)
    is_equality = isinstance(test, Compare) and test.relation in ("==", "!=")
    is_trivial = is_equality and not working.cell.given_at and not is_cited(working.cell.clause)
    return bool(cells) and not is_trivial and not any(map(is_plumbing, cells))


def handed_on_from(working: Working) -> Cell | None:
    """The value that this one repeats under the same symbol, as `M_tot = M_tot_curvature` does."""
    cell, term = working.cell, working.term
    if cell.given_at or cell.why or not isinstance(term.value if isinstance(term, Over) else term, Read):
        return None
    rivals = [each for each in working.operands if each.role != DECIDES]
    if [each.role for each in rivals] != [GOVERNS]:
        return None
    other = rivals[0].cell
    own_symbol, other_symbol = (symbol(each.column.key, each.column.quantity) for each in (cell, other))
    keeps_citation = not is_cited(cell.clause) or is_cited(other.clause)
    return other if (own_symbol == other_symbol or cell.form == "object") and keeps_citation else None
