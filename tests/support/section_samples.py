"""Random sections and loads, ordinary and awkward."""

import numpy as np

from estribo.runtime.section import bars_along, circles, polygons, rectangles

L = ((0, 0), (0.6, 0), (0.6, 0.2), (0.2, 0.2), (0.2, 0.5), (0, 0.5))
T = ((-0.1, 0), (0.1, 0), (0.1, 0.45), (0.5, 0.45), (0.5, 0.6), (-0.5, 0.6), (-0.5, 0.45), (-0.1, 0.45))
U = ((0, 0), (2.0, 0), (2.0, 1.5), (1.8, 1.5), (1.8, 0.2), (0.2, 0.2), (0.2, 1.5), (0, 1.5))
BOX = ((0, 0), (0.8, 0), (0.8, 0.6), (0, 0.6))
VOID = ((0.15, 0.15), (0.55, 0.15), (0.55, 0.45), (0.15, 0.45))
TRIANGLE = ((0, 0), (0.7, 0.1), (0.2, 0.6))
SKEW_WALL = ((0, 0), (2.4, 1.8), (2.31, 1.92), (-0.09, 0.12))
BEAM = ((0, 0), (0.2, 0), (0.2, 0.5), (0, 0.5))
POLYGONS = {
    "L": (L, (), bars_along(L, 0.04, 0.25)),
    "T": (T, (), bars_along(T, 0.04, 0.4)),
    "U": (U, (), bars_along(U, 0.04, 0.7)),
    "box": (BOX, (VOID,), bars_along(BOX, 0.05, 0.3)),
    "triangle": (TRIANGLE, (), bars_along(TRIANGLE, 0.04, 1.0)),
    "skew wall": (SKEW_WALL, (), bars_along(SKEW_WALL, 0.035, 0.6)),
    "beam": (BEAM, (), ((0.04, 0.04, 4), (0.1, 0.04, 4), (0.16, 0.04, 4), (0.04, 0.46, 1), (0.16, 0.46, 1))),
}


def polygon(name):
    return polygons(*([part] for part in POLYGONS[name]))


def random_sections(kind, rng, rows):
    d_edge = rng.uniform(0.03, 0.055, rows)
    if kind == "rectangle":
        return rectangles(*rng.uniform(0.19, 0.9, (2, rows)), *rng.integers(2, 6, (2, rows)), d_edge)
    if kind == "wall":
        return rectangles(rng.uniform(1, 4, rows), rng.uniform(0.14, 0.2, rows), rng.integers(2, 14, rows), 2, d_edge)
    if kind == "circle":
        return circles(rng.uniform(0.25, 1.2, rows), rng.integers(4, 17, rows), d_edge)
    return polygons(*zip(*POLYGONS.values(), strict=True)).take(rng.integers(len(POLYGONS), size=rows))


def random_loads(sections, fck, rng, awkward=False):
    """N, Mx and My. Awkward loads have parts that are zero, or smaller than usual by up to twelve orders."""
    rows = len(sections)
    parts = np.stack([rng.uniform(-0.4, 1.5, rows), *rng.uniform(-0.22, 0.22, (2, rows))])
    if awkward:
        kind = rng.integers(4, size=(3, rows))
        parts *= np.choose(kind, [0.0, 1.0, 10 ** rng.uniform(-3, 0, (3, rows)), 10 ** rng.uniform(-12, 0, (3, rows))])
    depths = np.sqrt(12 * np.stack([sections.Ix, sections.Iy]) / sections.area)
    return parts * sections.area * fck / 1.4 * np.concatenate([np.ones((1, rows)), depths])


KINDS = ("rectangle", "wall", "circle", "polygon")


def random_case(law, kind, rows, seed=0, awkward=False):
    """Sections, materials from C20 to C90, and loads."""
    rng = np.random.default_rng(seed)
    sections, fck = random_sections(kind, rng, rows), rng.choice([20e6, 30e6, 40e6, 50e6, 60e6, 75e6, 90e6], rows)
    return sections, law(fck), random_loads(sections, fck, rng, awkward)
