"""Values that are not numbers. A table holds a handle to each: the number of its batch, and its place in it."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from estribo.compiler.ir.words import code_of, word_of
from estribo.runtime.array_types import Floats, Ints, distinct_columns

_BATCH = 2.0**32
BOXED = ("list", "point", "location")
BATCHED = ("curve", "object")
WORDS = ("word", "name")


class Store:
    def __init__(self) -> None:
        self._batches: list[Any] = []
        self._boxes: list[Any] = []
        self._box_of: dict[Hashable, float] = {}

    def box(self, value: Hashable) -> float:
        """The handle of a list, a point or a location. Equal ones share a handle."""
        if value not in self._box_of:
            self._box_of[value] = float(len(self._boxes))
            self._boxes.append(value)
        return self._box_of[value]

    def add_batch(self, batch: Any, rows: int) -> Floats:
        self._batches.append(batch)
        return np.arange(rows, dtype=float) + (len(self._batches) - 1) * _BATCH

    def batch_of(self, handles: Floats) -> tuple[Any, Ints]:
        """The batch that all these handles lie in, and their places in it."""
        batch = int(handles[0] // _BATCH)
        return self._batches[batch], (handles - batch * _BATCH).astype(np.intp)

    def encode_one(self, value: Any, form: str) -> float:
        if form in BOXED:
            return self.box(value)
        return code_of(value) if form in WORDS else float(value)

    def decode_one(self, value: float, form: str) -> Any:
        if form in BATCHED:
            return self.decode(np.array([value]), form)
        if form in BOXED:
            return self._boxes[int(value)]
        if form in WORDS:
            return word_of(value)
        return bool(value) if form == "flag" else float(value)

    def encode(self, values: Any, form: str, rows: int) -> Floats:
        """A procedure's output as a column. None stands for a row with no value."""
        if form in BATCHED:
            return self.add_batch(values if hasattr(values, "take") else objects(values), rows)
        if form in WORDS and isinstance(values, str):
            return np.full(rows, code_of(values))
        if form not in (*BOXED, *WORDS):
            return np.broadcast_to(np.asarray(values, dtype=float), (rows,))
        values, handles = list(values), {id(None): np.nan}
        for value in values:
            if id(value) not in handles:
                handles[id(value)] = self.encode_one(_frozen(value), form)
        return np.array([handles[id(value)] for value in values], dtype=float)

    def decode(self, values: Floats, form: str) -> Any:
        """A column as a procedure receives it."""
        if form in BATCHED:
            parts = list(same_batch([values], len(values)))
            if len(parts) != 1:
                return np.concatenate(
                    [objects([]), *(self.decode(values[i : i + 1], form) for i in range(len(values)))]
                )
            batch, places = self.batch_of(values)
            return batch.take(places)
        if form in (*BOXED, *WORDS):
            distinct, where = np.unique(values, return_inverse=True)
            return objects([self.decode_one(value, form) for value in distinct.tolist()])[where]
        if form == "flag":
            return values != 0
        return values.astype(np.intp) if form == "link" else values


def same_batch(handles: Sequence[Floats], rows: int) -> Iterator[Ints]:
    """Splits rows into groups within which each of the handles stays in one batch."""
    batches = np.array([np.floor(column / _BATCH) for column in handles]).reshape(len(handles), rows)
    if (batches == batches[:, :1]).all():
        if rows:
            yield np.arange(rows)
        return
    group = distinct_columns(batches)[1]
    order = np.argsort(group, kind="stable")
    yield from np.split(order, np.flatnonzero(np.diff(group[order])) + 1)


def objects(values: Sequence[Any]) -> Any:
    """An array with one element for each value, whatever those are."""
    return np.fromiter(values, dtype=object, count=len(values))


def _frozen(value: Any) -> Any:
    if isinstance(value, list | tuple | np.ndarray):
        return tuple(map(_frozen, value))
    return value.item() if isinstance(value, np.generic) else value
