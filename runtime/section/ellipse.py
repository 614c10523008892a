"""The worst point of an ellipse of moments.

Each solution comes with its derivative along the ellipse. A cubic through each pair of neighbours says whether a worse
point may lie between them, and that point is solved next, starting from their planes. An edge of the surface can
hide a peak from the cubic, so a wide gap is also halved unless a convex surface could hold no worse point in it.
"""

import numpy as np

from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.section.ray import Intersection, Ray
from estribo.runtime.section.ray_intersection import intersect
from estribo.runtime.section.sections import Sections
from estribo.runtime.section.surface import Surface, dot

QUARTER = np.pi / 2
GAPS_PER_QUARTER = 4
MOST_GAPS_PER_QUARTER = 32
OFF_AXIS = 1e-7  # the surface has an edge where the neutral axis is parallel to a side
PEAK_MARGIN = 3.0  # how many times higher than its cubic a peak may be
WIDE = QUARTER / 15
CONVERGED = 1e-7
MOST_ROUNDS = 24


def arcs(sections: Sections, ax: Floats, ay: Floats) -> Floats:
    """The first angle, the span and the number of gaps that cover all that symmetry leaves of each ellipse."""
    in_x, in_y = sections.mirror_x, sections.mirror_y
    first = np.where(in_x & ~in_y, -QUARTER, 0.0)
    span = QUARTER * (2 - in_x) * (2 - in_y)
    gaps = np.where(sections.edge_count == 4, GAPS_PER_QUARTER, 2 * GAPS_PER_QUARTER) * span / QUARTER
    if sections.outlines.is_round:
        # Each bar leaves a ripple on the surface.
        gaps = np.clip(sections.bar_count, GAPS_PER_QUARTER, MOST_GAPS_PER_QUARTER) * span / QUARTER
    return np.stack([first, span, np.where((ax == 0) & (ay == 0), 0, np.rint(gaps))])


def worst_on_ellipse(
    surface: Surface, axes: Floats, steel_area: Floats | None, arc: Floats
) -> tuple[Intersection, Floats]:
    """The solution and the angle of each ellipse's worst point. `axes` holds the real N and semi-axes."""
    result, worst_angle = Intersection.blank(len(surface)), np.zeros(len(surface))
    worst, failed = np.full(len(surface), -np.inf), np.zeros(len(surface), dtype=bool)
    steel_scale = surface.squash / -surface.apexes[2, 0]

    def solve(rows: Ints, angle: Floats, start: Intersection | None) -> Floats:
        """Lines of the angle, the demand, its derivative, the moments' part in it, the plane and the steel area."""
        part, (N, ax, ay) = surface.take(rows), axes[:, rows]
        cos, sin = np.cos(angle), np.sin(angle)
        load = part.to_mapped(np.stack([N, ax * cos, ay * sin]))
        intersection = intersect(part, Ray(load, None if steel_area is None else steel_area[rows]), start)
        demand = 1 / intersection.factor
        ahead = part.to_mapped(np.stack([0 * N, -ax * sin, ay * cos]))
        rates = np.stack([dot(intersection.normal, ahead), np.abs(dot(intersection.normal[1:], load[1:]))])
        if steel_area is None:
            needs_steel = intersection.steel_area > 0
            demand = np.where(needs_steel, intersection.steel_area / steel_scale[rows], demand - 1)
            rates = np.where(needs_steel, rates / steel_scale[rows], rates)
        failed[rows[~intersection.found]] = True
        np.fmax.at(worst, rows, demand)
        wins = np.flatnonzero(demand == worst[rows])
        result.put(rows[wins], intersection.take(wins))
        worst_angle[rows[wins]] = angle[wins]
        return np.concatenate([[angle, demand], np.where(np.isfinite(rates), rates, 0.0), intersection.state[:4]])

    first, span, gaps = arc
    count = gaps.astype(np.intp) + 1
    rows = np.repeat(np.arange(len(surface)), count)
    place = np.arange(len(rows)) - (np.cumsum(count) - count)[rows]
    spacing = (span - 2 * OFF_AXIS) / np.maximum(gaps, 1)
    samples = solve(rows, first[rows] + OFF_AXIS + place * spacing[rows], start=None)
    later = np.flatnonzero(place > 0)
    rows, left, right = rows[later], samples[:, later - 1], samples[:, later]
    for _ in range(MOST_ROUNDS):
        share, gain = _peak(left, right)
        threshold = worst[rows] if steel_area is not None else np.maximum(worst[rows], 0)
        margin = CONVERGED * (threshold if steel_area is not None else 0.1 + threshold)
        peaks = np.maximum(left[1], right[1]) + PEAK_MARGIN * gain > threshold + margin
        may_hide = (right[0] - left[0] > WIDE) & (_convex_bound(left, right) > threshold + margin)
        share = np.where(may_hide, np.clip(np.where(peaks, share, 0.5), 0.3, 0.7), share)
        to_split = np.flatnonzero(peaks | may_hide)
        if not len(to_split):
            break
        rows, left, right = rows[to_split], left[:, to_split], right[:, to_split]
        between = left + np.clip(share[to_split], 0.001, 0.999) * (right - left)
        start = Intersection.blank(len(rows))
        start.state[:4] = between[4:]
        middle = solve(rows, between[0], start)
        rows, left, right = np.tile(rows, 2), np.hstack([left, middle]), np.hstack([middle, right])
    result.found[failed] = False
    return result, worst_angle


def _convex_bound(left: Floats, right: Floats) -> Floats:
    """The most that a convex surface lets the demand be between two samples: their chord and the arc's bulge."""
    bulge, rise = np.maximum(left[3], right[3]) * (right[0] - left[0]) ** 2 / 2, right[1] - left[1]
    share = np.clip(0.5 + rise / (2 * bulge), 0, 1)
    return left[1] + share * (rise + bulge * (1 - share))


def _peak(left: Floats, right: Floats) -> tuple[Floats, Floats]:
    """Where the cubic between two samples has its maximum, and how far that is above both; 0 if it has none."""
    width, rise = right[0] - left[0], right[1] - left[1]
    a, end = left[2] * width, right[2] * width
    b, c = 3 * rise - 2 * a - end, a + end - 2 * rise
    root = np.sqrt(b * b - 3 * a * c)
    share = np.where(b > 0, (b + root) / (-3 * c), a / (root - b))
    gain = share * (a + share * (b + share * c)) - np.maximum(rise, 0)
    return share, np.where((share > 0) & (share < 1) & (gain > 0), gain, 0.0)
