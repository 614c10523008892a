"""Why a value is not known. A reason is packed into one integer for each row, and the worse one is the larger."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Generic, TypeVar

import numpy as np

from estribo.compiler.ir.code import STATUSES
from estribo.runtime.array_types import Ints

MISSING, NOT_COVERED, FAIL, INVALID = STATUSES[1:]
_SEVERITY_SHIFT, _REASON_SHIFT, _LAST_REASON = 56, 32, 2**24 - 1


ColumnT = TypeVar("ColumnT")


class Phrasing(Enum):
    """How the text of a reason stands to the name of the quantity at which it arose."""

    SENTENCE = auto()  # it stands alone, as a pack's message does
    PREDICATE = auto()  # it reads on from the name: "is not given"
    PRONOUN = auto()  # it calls the quantity "it": "its iteration does not settle"


@dataclass(frozen=True)
class Reason(Generic[ColumnT]):
    status: str
    text: str
    column: ColumnT  # where it arose
    about: str = ""  # the name of a block inside the row's, if the fault lies there
    phrasing: Phrasing = Phrasing.SENTENCE

    @property
    def is_missing_input(self) -> bool:
        """Whether the quantity itself is not given, as against a rule's own `missing_input`."""
        return self.status == MISSING and self.phrasing is Phrasing.PREDICATE

    def after(self, name: str) -> str:
        """The quantity's name, ready for the text to follow it."""
        return f"{name}: " if self.phrasing is Phrasing.PRONOUN else f"{name} "


class Reasons(Generic[ColumnT]):
    def __init__(self) -> None:
        self._numbers: dict[Reason[ColumnT], int] = {}
        self._reasons: list[Reason[ColumnT]] = []
        self.invalid: dict[int, None] = {}  # every bad input met outside a trial, in order

    def pack(self, reason: Reason[ColumnT], rows: Ints, *, is_in_trial: bool) -> Ints:
        if reason not in self._numbers:
            self._numbers[reason] = len(self._reasons)
            self._reasons.append(reason)
        earliest_first = _LAST_REASON - self._numbers[reason]
        head = STATUSES.index(reason.status) << _SEVERITY_SHIFT | earliest_first << _REASON_SHIFT
        why = rows.astype(np.int64) | head
        if reason.status == INVALID and not is_in_trial:
            self.invalid |= dict.fromkeys(why[:50].tolist())
        return why

    def unpack(self, why: int) -> tuple[Reason[ColumnT], int]:
        """The reason, and the row of its column at which it arose."""
        return self._reasons[_LAST_REASON - (why >> _REASON_SHIFT & _LAST_REASON)], why & (2**_REASON_SHIFT - 1)


def severity(why: Ints) -> Ints:
    """The place of each row's status in STATUSES."""
    return why >> _SEVERITY_SHIFT


def without_row(why: Ints) -> Ints:
    """The reasons alone, which are equal for rows that have the same reason."""
    return why >> _REASON_SHIFT << _REASON_SHIFT


def status_of(why: int) -> str:
    return STATUSES[why >> _SEVERITY_SHIFT]
