"""Plane geometry on arrays of points."""

import numpy as np

from estribo.runtime.array_types import Floats, Ints, Mask

TOLERANCE = 0.01  # points closer than this are one point


def cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def norm(a: Floats) -> Floats:
    return np.hypot(a[..., 0], a[..., 1])


def signed_area(outline: Floats) -> float:
    """Positive if the outline runs anticlockwise."""
    local = outline - outline[0]
    return float(cross(local, np.roll(local, -1, axis=0)).sum() / 2)


def local(points: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """The distance of points along a line from its start, and to its left. Arguments broadcast."""
    direction = (end - start) / norm(end - start)[..., None]
    offset = points - start
    return (offset * direction).sum(axis=-1), cross(direction, offset)


def distance(points: Floats, start: Floats, end: Floats) -> Floats:
    """From points to a segment."""
    along, aside = local(points, start, end)
    return np.hypot(along - np.clip(along, 0, norm(end - start)), aside)


def crossings(start: Floats, end: Floats) -> Floats:
    """The points at which any two of these segments cross, clear of their ends."""
    _, first = local(start[None], start[:, None], end[:, None])
    _, second = local(end[None], start[:, None], end[:, None])
    straddles = (first * second < 0) & (np.minimum(abs(first), abs(second)) > TOLERANCE)
    i, j = np.nonzero(np.triu(straddles & straddles.T))
    share = first[i, j] / (first[i, j] - second[i, j])
    return start[j] + share[:, None] * (end[j] - start[j])


def encloses(outline: Floats, points: Floats) -> Mask:
    """Whether each point is inside the outline; one on the outline may go either way."""
    start, end = outline[:, None], np.roll(outline, -1, axis=0)[:, None]
    rises = (start[..., 1] <= points[:, 1]) & (end[..., 1] > points[:, 1])
    falls = (start[..., 1] > points[:, 1]) & (end[..., 1] <= points[:, 1])
    side = cross(end - start, points - start)
    return ((rises & (side > 0)) | (falls & (side < 0))).sum(axis=0) % 2 == 1


def on_outline(outline: Floats, points: Floats) -> Mask:
    return distance(points, outline[:, None], np.roll(outline, -1, axis=0)[:, None]).min(axis=0) <= TOLERANCE


def clip(polygon: list[Floats], normal: Floats, offset: float) -> list[Floats]:
    """The part of a convex polygon where normal · p <= offset."""
    excess = [float(normal @ point) - offset for point in polygon]
    kept = []
    for k, point in enumerate(polygon):
        before, now = excess[k - 1], excess[k]
        if before * now < 0:
            kept.append(point + (polygon[k - 1] - point) * now / (now - before))
        if now <= 0:
            kept.append(point)
    return kept


def at_nodes(ends: Ints, values: Floats, count: int) -> Floats:
    """The sum at each of `count` nodes of a value of the members that end there."""
    return np.bincount(ends.ravel(), np.repeat(values, 2), count).astype(float)
