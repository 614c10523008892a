"""The grillage of one floor: its joints, and its beams cut into segments at every joint."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.frame.plan import TOLERANCE, Plan, PlanError, Point, listed
from estribo.runtime.polygon import crossings, distance, local, norm

NEAR_MISS = 0.25  # a free end this close to another member was meant to rest on it


@dataclass(frozen=True)
class Grillage:
    """The joints and segments of a floor. Segments run beam by beam, and a span ends at a stop or a column."""

    joints: Floats
    column_joint: dict[int, int]  # of the columns that reach this floor or start from it
    ends: Ints  # (segment, 2)
    beam: Ints
    span: Ints  # counted from 0 within the beam

    @property
    def start(self) -> Floats:
        return self.joints[self.ends[:, 0]]

    @property
    def end(self) -> Floats:
        return self.joints[self.ends[:, 1]]

    @property
    def length(self) -> Floats:
        return norm(self.end - self.start)

    def along(self, start: Floats, end: Floats) -> list[tuple[int, float, float]]:
        """The segments that overlap a line, each with the distances along the line of its two ends."""
        at, aside = local(self.joints, start, end)
        first, last = at[self.ends].T
        overlap = np.minimum(np.maximum(first, last), norm(end - start)) - np.maximum(np.minimum(first, last), 0)
        near = (abs(aside[self.ends]) <= 2 * TOLERANCE).all(axis=1)
        return [(int(k), float(first[k]), float(last[k])) for k in np.flatnonzero(near & (overlap > 1e-9))]


class _Joints:
    def __init__(self) -> None:
        self.points = np.empty((0, 2))

    def at(self, point: Point | Floats) -> int:
        near = np.flatnonzero(norm(self.points - point) <= TOLERANCE)
        if near.size:
            return int(near[0])
        self.points = np.vstack([self.points, point])
        return len(self.points) - 1


def grillage(plan: Plan, floor: int) -> Grillage:
    """Joins the beams of a floor wherever they meet a column or one another."""
    joints = _Joints()
    column_joint = {
        k: joints.at(column.at)
        for k, column in enumerate(plan.columns)
        if floor in column.storeys or floor + 1 in column.storeys
    }
    paths = {k: [joints.at(p) for p in beam.path] for k, beam in enumerate(plan.beams) if floor in beam.floors}
    if not paths:
        names = [plan.columns[k].name for k in column_joint]
        raise PlanError(f"floor {floor} has no beam, so nothing ties {listed(names)}; add beams", *names)
    for k, path in paths.items():
        _check_path(plan, k, path)
    legs = np.array([leg for path in paths.values() for leg in pairwise(path)])
    for point in crossings(joints.points[legs[:, 0]], joints.points[legs[:, 1]], tolerance=TOLERANCE):
        joints.at(point)

    points, at_columns = joints.points, set(column_joint.values())
    segments = []
    for k, path in paths.items():
        span = 0
        for first, last in pairwise(path):
            met = np.flatnonzero(distance(points, points[first], points[last]) <= TOLERANCE)
            met = met[np.argsort(local(points[met], points[first], points[last])[0])]
            for i, j in pairwise(met.tolist()):
                segments.append((i, j, k, span))
                span += j == last or j in at_columns
    table = np.array(segments, dtype=np.intp)
    result = Grillage(points, column_joint, table[:, :2], table[:, 2], table[:, 3])
    _check_overlaps(plan, result)
    _check_free_ends(plan, result, paths, floor)
    return result


def _check_path(plan: Plan, k: int, path: Sequence[int]) -> None:
    beam = plan.beams[k]
    if len(path) < 2:
        raise PlanError(f"beam {beam.name} needs at least two places to run through; list them", beam.name)
    for (i, j), (first, second) in zip(pairwise(path), pairwise(beam.stops), strict=True):
        if i == j:
            cause = f"beam {beam.name} runs from {first} to {second}, which are in one place"
            raise PlanError(f"{cause}; remove one", beam.name)


def _check_overlaps(plan: Plan, floor: Grillage) -> None:
    seen: dict[frozenset[int], str] = {}
    for ends, k in zip(floor.ends.tolist(), floor.beam, strict=True):
        name, key = plan.beams[k].name, frozenset(ends)
        if seen.get(key) == name:
            raise PlanError(f"beam {name} doubles back on itself; list its supports in order", name)
        if key in seen:
            raise PlanError(f"beams {seen[key]} and {name} lie on top of each other; keep one", name, seen[key])
        seen[key] = name


def _check_free_ends(plan: Plan, floor: Grillage, paths: dict[int, list[int]], level: int) -> None:
    """Refuses a free end that was plainly meant to be supported. Any other is a cantilever."""
    segments_at_joint = np.bincount(floor.ends.ravel(), minlength=len(floor.joints))
    columns = {column.name: column for column in plan.columns}
    for k, path in paths.items():
        beam = plan.beams[k]
        for joint, stop in ((path[0], beam.stops[0]), (path[-1], beam.stops[-1])):
            if segments_at_joint[joint] > 1 or joint in floor.column_joint.values():
                continue
            if stop in columns:
                raise PlanError(
                    f"beam {beam.name} ends at column {stop}, which does not reach floor {level}; "
                    "end the beam at the same storey as the column",
                    beam.name,
                    stop,
                )
            # Members that the beam has just left, as a short cantilever does, are no near miss.
            root = floor.ends[(floor.ends == joint).any(axis=1)].ravel()
            others = np.flatnonzero((floor.beam != k) & ~np.isin(floor.ends, root).any(axis=1))
            to_beams = distance(floor.joints[joint], floor.start[others], floor.end[others])
            gaps = [(float(gap), plan.beams[b].name) for gap, b in zip(to_beams, floor.beam[others], strict=True)]
            gaps += [
                (float(norm(floor.joints[j] - floor.joints[joint])), plan.columns[c].name)
                for c, j in floor.column_joint.items()
                if j not in root
            ]
            gap, name = min(gaps, default=(np.inf, ""))
            if gap < NEAR_MISS:
                raise PlanError(
                    f"beam {beam.name} ends at {stop}, {gap * 100:.0f} cm short of the axis of {name}; "
                    "members meet on their centre lines",
                    beam.name,
                    name,
                )
