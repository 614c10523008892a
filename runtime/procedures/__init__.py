"""The mechanics that rule packs call. `procedure module.function(...)` in a pack names a function of this package.

A procedure takes its parameters by keyword, one element for each row and in SI, and only for rows in which all are
known. It returns its one output, or a dict of its outputs that may also hold "refusals".
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from estribo.runtime.array_types import Ints, Mask


class Gathered(NamedTuple):
    """An argument written `value over kind`: one element for each of those blocks, grouped by owner."""

    values: Any
    owner: Ints  # the place, among the rows of this call, of the row that each belongs to
    rows: Ints  # in their own table, as a link holds them


class Refusal(NamedTuple):
    rows: Mask | Ints | Sequence[int]  # of this call
    status: str  # not_covered, missing_input, fail or invalid
    text: str  # the cause; after a last "; ", the mend
    about: str = ""  # a block inside the row's at which to show an `invalid`
