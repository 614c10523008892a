"""Runs the points of a sweep in chunks, and finds where the governing clause changes."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from itertools import pairwise, product
from typing import NamedTuple

from estribo.grammar.diagnostics import EstriboError
from estribo.output.progress import progress_bar
from estribo.runtime.reasons import INVALID, MISSING
from estribo.sweep.checkpoints import ChunkStore
from estribo.sweep.plan import Plan
from estribo.sweep.points import Entry, Point
from estribo.sweep.ranges import Setting, tidy
from estribo.sweep.varied_inputs import Input
from estribo.sweep.workers import Chunk, Workers, on_cores


class Series(NamedTuple):
    """The points along the first input, under one code and with the other inputs held."""

    code: str
    held: Point
    values: list[Setting]
    rows: list[list[Entry]]


class Change(NamedTuple):
    series: Series
    output: int
    at: int  # it lies between this point and the next

    @property
    def entries(self) -> tuple[Entry, Entry]:
        return self.series.rows[self.at][self.output], self.series.rows[self.at + 1][self.output]


class Sweep:
    def __init__(self, plan: Plan, workers: Workers = on_cores, tell: Callable[[str], None] = lambda _: None) -> None:
        self.plan, self.workers, self.tell = plan, workers, tell
        self.store = ChunkStore(plan.key)
        self.found: dict[tuple[str, Point], list[Entry]] = {}

    def run(self) -> None:
        """Works out the whole grid."""
        grid = [point[::-1] for point in product(*(each.values.items for each in reversed(self.plan.inputs)))]
        self.add((code, point) for code in self.plan.codes for point in grid)
        entries = [entry for row in self.found.values() for entry in row]
        if all(entry.status in (INVALID, MISSING) for entry in entries):
            cause = f"no point of the sweep can be worked out: {entries[0].reason}"
            raise EstriboError.at(None, cause, "check the file, the values and their unit")

    def add(self, wanted: Iterable[tuple[str, Point]]) -> None:
        by_code: dict[str, list[Point]] = {}
        for code, point in wanted:
            by_code.setdefault(code, []).append(point)
        size = self.plan.chunk
        chunks = [
            (code, tuple(each[i : i + size])) for code, each in by_code.items() for i in range(0, len(each), size)
        ]
        left = [chunk for chunk in chunks if not self._take(chunk, self.store.load(*chunk))]
        if len(left) < len(chunks):
            self.tell(f"resuming: {len(chunks) - len(left)} of {len(chunks)} chunks were already done")
        if not left:
            return
        total = sum(map(len, by_code.values()))
        with progress_bar("points", total) as advance, closing(self.workers(self.plan, left)) as finished:
            advance(total - sum(len(points) for _, points in left))
            for chunk, rows in finished:
                self.store.save(*chunk, rows)
                self._take(chunk, rows)
                advance(len(rows))

    def _take(self, chunk: Chunk, rows: list[list[Entry]] | None) -> bool:
        if rows is not None:
            self.found.update(zip(((chunk[0], point) for point in chunk[1]), rows, strict=True))
        return rows is not None

    def idle_inputs(self) -> list[Input]:
        """The inputs of the grid on which no value and no status depends."""
        idle = []
        for place, varied in enumerate(self.plan.inputs):
            seen: dict[object, object] = {}
            for (code, point), row in self.found.items():
                outcome = [(tidy(e.value) if isinstance(e.value, float) else e.value, e.status) for e in row]
                if seen.setdefault((code, point[:place], point[place + 1 :]), outcome) != outcome:
                    break
            else:
                if len(varied.values.items) > 1:
                    idle.append(varied)
        return idle

    def series(self) -> list[Series]:
        """The series, in the order of the codes and of the values as written. Numbers along a series rise."""
        first, *others = self.plan.inputs
        held_points = [point[::-1] for point in product(*(each.values.items for each in reversed(others)))]
        groups: dict[tuple[str, Point], list[Setting]] = {key: [] for key in product(self.plan.codes, held_points)}
        for code, point in self.found:
            groups[code, point[1:]].append(point[0])
        for values in groups.values():
            values.sort(key=float if first.form == "number" else first.values.items.index)
        return [
            Series(code, held, values, [self.found[code, (value, *held)] for value in values])
            for (code, held), values in groups.items()
        ]


def changes(series: Series) -> Iterator[Change]:
    """Each place at which another clause comes to govern, or a status changes."""
    for output in range(len(series.rows[0])):
        for at, (before, after) in enumerate(pairwise(row[output] for row in series.rows)):
            if (before.status, before.clause) != (after.status, after.clause):
                yield Change(series, output, at)
