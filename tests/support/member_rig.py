"""Columns for the tests of the member's mechanics, built without the rule packs."""

from dataclasses import replace

import numpy as np

from estribo.runtime.curve import Curve
from estribo.runtime.member.analysis import Columns, Method
from estribo.runtime.member.first_order import Arrangement, Loading
from estribo.runtime.section import Materials, rectangles
from support.section_laws import PARABOLA, PLATEAU, ZERO, arrays, steel


def parabola(peak, fy=500e6 / 1.15, eps_cu=0.0035, stretch=1.0):
    peak, fy, eps_c2 = arrays(peak, fy, 0.002 * stretch)
    concrete = Curve((ZERO, PARABOLA, PLATEAU), np.stack([0 * peak, eps_c2]), (peak, eps_c2, 2 + 0 * peak))
    return Materials(concrete, steel(fy, 210e9), eps_cu * stretch, eps_c2, 0.01, False)


def loading(N, le, bottom=0.0, top=0.0, middle=None, arrangement=Arrangement.ONE_AXIS, **more):
    """Pairs are (about x, about y), of numbers or of arrays; one number serves both axes."""
    (N,) = arrays(N)

    def pair(value, kind=float):
        x, y = value if isinstance(value, tuple) or np.ndim(value) == 2 else (value, value)
        return np.stack(arrays(x, y, N)[:2]).astype(kind)

    bottom, top = pair(bottom), pair(top)
    larger, smaller = np.where(np.abs(top) >= np.abs(bottom), (top, bottom), (bottom, top))
    equivalent = np.sign(larger) * np.maximum(np.abs(0.6 * larger + 0.4 * smaller), 0.4 * np.abs(larger))
    middle = (bottom + top) / 2 if middle is None else pair(middle)
    flags = {name: pair(more.pop(name, False), bool) for name in ("pointed", "cantilever")}
    amounts = {name: pair(0.0) for name in ("imperfection", "creep", "minimum", "floor")}
    plain = Loading(
        N, pair(le), bottom, middle, top, equivalent, **flags, **amounts, arrangement=np.full(len(N), arrangement)
    )
    return replace(plain, **{name: pair(value) for name, value in more.items()})


def columns(sections, materials, load, method=Method.GENERAL, resistance=None, gamma_f3=1.0, c=10.0, **more):
    ones = np.ones(len(sections))
    return Columns(method, sections, materials, resistance, gamma_f3 * ones, c * ones, load, **more)


def random_columns(count, seed, law, method=Method.GENERAL, **more):
    """Rectangles up to a slenderness of 200, under every kind of diagram. Also gives a steel area for each."""
    random = np.random.default_rng(seed)
    sides = random.uniform(0.2, 0.6, (2, count))
    fck, area = random.uniform(20e6, 90e6, count), sides[0] * sides[1]
    sections = rectangles(sides[1], sides[0], *random.integers(2, 5, (2, count)), 0.04)
    slenderness = random.uniform(10, 200, count)
    N = area * fck * random.uniform(0.02, 0.7, count) * np.minimum(1, (60 / slenderness) ** 1.5)
    top = N * sides * random.uniform(-1, 1, (2, count)) ** 3 * (random.random((2, count)) < 0.8)
    bottom = top * np.clip(random.uniform(-1.3, 1.3, (2, count)), -1, 1)
    middle = (top + bottom) / 2 + N * sides * random.uniform(-0.3, 0.3, (2, count)) * (random.random(count) < 0.3)
    le = slenderness * sides.min(axis=0) / 12**0.5 * random.uniform(0.9, 1, (2, count))
    load = loading(N, le, bottom, top, middle, cantilever=random.random(count) < 0.3)
    return columns(sections, law(fck), load, method, **more), area * random.uniform(0.004, 0.06, count)
