"""Which results a study looks at, when the user names an element, both axes at once, or nothing."""

from estribo.api.result import Result
from estribo.compiler.ir.keys import AXES
from estribo.elements.members import is_element, is_structure
from estribo.elements.reading import described, is_steel_given
from estribo.grammar.diagnostics import EstriboError
from estribo.trace.paths import NoRows, Row, UnknownPath, find_cell, find_row, root


def row_at(result: Result, path: str) -> Row | None:
    try:
        return find_row(root(result.run), path)
    except (EstriboError, NoRows):
        return None


def main_keys(row: Row) -> list[str]:
    """The first thing that an element reports, on both axes; its utilisation where the steel is given."""
    reports, utilisation = row.table.kind.reports, described(row).utilisation
    if is_steel_given(row) and utilisation in reports:
        return [utilisation]
    return [key for key in reports if key.partition(".")[0] == reports[0].partition(".")[0]]


def exists(result: Result, path: str) -> bool:
    """Works out only which blocks there are."""
    try:
        find_cell(root(result.run), path)
    except UnknownPath:
        return False
    except NoRows:
        pass
    return True


def value_paths(result: Result, path: str) -> list[str]:
    """An element stands for its main result, and a name with axes for both."""
    if exists(result, path):
        return [path]
    if (row := row_at(result, path)) and is_element(row):
        return [f"{path}.{key}" for key in main_keys(row) or ["status"]]
    on_axes = [f"{path}.{axis}" for axis in AXES]
    if row or not all(exists(result, each) for each in on_axes):
        result.cell(path)  # raises, and says what is wrong with the path
    return on_axes


def reporter(result: Result, path: str) -> str:
    """The element that reports this value, unless its status would take the design of a whole structure."""
    block, _, key = path.rpartition(".")
    row = row_at(result, block) if block else None
    return block if row and is_element(row) and key in row.table.kind.reports and not is_structure(row) else ""
