"""Helpers for the procedures that work on whole buildings, one at a time."""

from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any

import numpy as np

from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.frame.plan import PlanError
from estribo.runtime.procedures import Gathered, Refusal


def one_by_one(output: str, blank: Any = None) -> Callable[[Callable[..., Any]], Callable[..., dict[str, Any]]]:
    """Makes a procedure of a function of one row. A PlanError refuses that row as bad input."""

    def decorate(function: Callable[..., Any]) -> Callable[..., dict[str, Any]]:
        @wraps(function)
        def procedure(**columns: Any) -> dict[str, Any]:
            count = next(len(column) for column in columns.values() if not isinstance(column, Gathered))
            results, refusals = [], []
            for row in range(count):
                own = {k: c.values[c.owner == row] if isinstance(c, Gathered) else c[row] for k, c in columns.items()}
                try:
                    results.append(function(**own))
                except PlanError as error:
                    results.append(blank)
                    refusals.append(Refusal([row], "invalid", str(error), next(iter(error.members), "")))
            return {output: results, "refusals": refusals}

        return procedure

    return decorate


def groups(objects: Any) -> Iterator[tuple[Any, Ints]]:
    """Each distinct object, with the rows that hold it."""
    _, first, which = np.unique(np.fromiter(map(id, objects), np.int64), return_index=True, return_inverse=True)
    for k, row in enumerate(first):
        yield objects[row], np.flatnonzero(which == k)


def read(objects: Any, names: tuple[str, ...], values: Callable[[Any, Ints], Any]) -> dict[str, Floats]:
    """The outputs called `names`, which `values` reads from one object for the rows that hold it."""
    table = np.empty((len(names), len(objects)))
    for each, rows in groups(objects):
        table[:, rows] = values(each, rows)
    return dict(zip(names, table, strict=True))


def index(numbers: Floats) -> Ints:
    """Places counted from 1, as indexes."""
    return np.rint(numbers).astype(np.intp) - 1


def axis_index(axes: Any) -> Ints:
    """0 for each word `x`, and 1 for each `y`."""
    return (axes == "y").astype(np.intp)
