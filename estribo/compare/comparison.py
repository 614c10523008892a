"""The same results under several codes, and why they differ."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from estribo.api.result import Result
from estribo.api.value import Value
from estribo.compare.effects import Attribution, alike, attribute
from estribo.elements.main_results import main_keys, reporter, row_at, value_paths
from estribo.elements.members import is_element, is_structure, member_of, structure_of
from estribo.elements.ranking import Rank, ranks
from estribo.grammar.diagnostics import EstriboError
from estribo.runtime.object_store import BATCHED
from estribo.trace.paths import Row

_EXPLAINED_UNASKED = 1


@dataclass
class Line:
    """One result under every code. A code under which the file has no such block has no entry."""

    path: str
    values: dict[str, Value]
    statuses: dict[str, Value] = field(default_factory=dict)  # of its element
    attributions: dict[str, Attribution] = field(default_factory=dict)  # against the baseline
    is_followed: bool = False  # a status, after which its element's main result is explained

    @property
    def baseline(self) -> str | None:
        """The first code that gives a value."""
        return next((code for code, value in self.values.items() if value.si is not None), None)

    def ratio(self, code: str) -> float | None:
        """The difference from the baseline, as a share of it."""
        start = self.values[self.baseline].si if self.baseline else None
        end = self.values[code].si if code in self.values else None
        if not (isinstance(start, float) and isinstance(end, float) and 0 < abs(start) + abs(end) < float("inf")):
            return 0.0 if start == end == 0 else None
        return 0.0 if alike(start, end) else (end - start) / abs(start) if start else None

    @property
    def spread(self) -> float:
        """From 0 where the codes agree, to 1 where one of them gives nothing of what another does."""
        numbers = [value.si for value in self.values.values() if isinstance(value.si, float)]
        if len(numbers) < 2 or alike(min(numbers), max(numbers)):
            return 0.0
        return (max(numbers) - min(numbers)) / max(map(abs, numbers))


def overview(results: dict[str, Result]) -> list[Line]:
    """The main result of each element. A member of a structure is given once: whole, or by its worst part."""
    listed: dict[str, tuple[Rank | None, Row]] = {}
    for result in results.values():
        result.work_out()
        for member, rank, row in _members(result):
            earlier = listed.setdefault(member, (rank, row))[0]
            if rank and earlier and rank > earlier:
                listed[member] = rank, row
    lines = []
    for _, row in listed.values():
        keys, element = main_keys(row), row.path
        if is_structure(row) or not keys:
            keys, element = ["status", *keys], ""
        lines += [_line(results, f"{row.path}.{key}", element) for key in keys]
    return lines


def _members(result: Result) -> Iterator[tuple[str, Rank | None, Row]]:
    """Each element with the path of its line. The parts of a member that is no element compete for it by rank."""
    rows = result.element_rows()
    parts = ranks([row for row in rows if structure_of(row) and not is_element(member_of(row))])
    for row in rows:
        if row in parts:
            yield member_of(row).path, parts[row], row
        elif not structure_of(row) or member_of(row) == row:
            yield row.path, None, row


def chosen(results: dict[str, Result], paths: list[str]) -> list[Line]:
    """A path must be there under one code at least."""
    lines: dict[str, Line] = {}
    for path in paths:
        errors, found = [], []
        for result in results.values():
            try:
                found += value_paths(result, path)
            except EstriboError as error:
                errors.append(error)
        if not found:
            raise errors[0]
        found = [each for each in found if each != f"{path}.status"] or found  # where a code reports nothing
        lines |= {
            each: _line(results, each, max(reporter(result, each) for result in results.values())) for each in found
        }
        if behind := _behind_status(results, found[0]):
            lines[found[0]].is_followed = True
            lines |= {line.path: line for line in chosen(results, behind)}
    return list(lines.values())


def _behind_status(results: dict[str, Result], path: str) -> list[str]:
    """A status cannot be ranked, but the element's main result can. A building has no one result that decides."""
    element, _, key = path.rpartition(".")
    rows = (row_at(result, element) for result in results.values() if element and key == "status")
    members = (row for row in rows if row and is_element(row) and not is_structure(row))
    return [f"{element}.{key}" for row in members for key in main_keys(row)][:1]


def _line(results: dict[str, Result], path: str, element: str) -> Line:
    having = {code: result for code, result in results.items() if path in result}
    statuses = {code: result[f"{element}.status"] for code, result in having.items() if element}
    return Line(path, {code: result[path] for code, result in having.items()}, statuses)


def most_different(lines: list[Line]) -> list[Line]:
    return sorted((line for line in lines if line.spread), key=lambda line: -line.spread)[:_EXPLAINED_UNASKED]


def explain(line: Line, results: dict[str, Result], on_swap: Callable[[], None] = lambda: None) -> None:
    """Sets each code that gives a value against the baseline."""
    if not (baseline := line.baseline):
        return
    cell = results[baseline].cell(line.path)
    if cell.column.key == "status" or cell.form in (*BATCHED, "link"):
        return
    for code, value in line.values.items():
        if code != baseline and value.si is not None:
            line.attributions[code] = attribute(results[baseline], results[code], line.path, on_swap)
