"""Every layout that is chosen fits, meets the code's limits and resists, by a check without the rule packs."""

from dataclasses import dataclass, replace
from itertools import combinations, pairwise, product
from math import cos, dist, pi, sin

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import hand_columns
from support.designs import result

NBR, EN, ACI = "NBR6118:2014", "EN1992:2004", "ACI318:2019"
SLACK = 1e-6


@dataclass(frozen=True)
class Case:
    """In mm, MPa and kN. A circle has no `hy`."""

    hx: int
    hy: int
    fck: int
    cover: int
    nu: float
    eccentricity: tuple[float, float]  # over the depth, about x and y
    counts: tuple[int, int] | None = None

    @property
    def column(self):
        hx, hy = self.hx / 1000, (self.hy or self.hx) / 1000
        N = self.nu * hx * hy * self.fck * 1e6 / 1.4
        along_x, along_y = N * hy * self.eccentricity[0], N * hx * self.eccentricity[1]
        loads = (
            hand_columns.Load(N, (along_x, along_y), (-along_x / 2, along_y / 2)),
            hand_columns.Load(N / 3, (along_x, 0), (0, along_y)),
        )
        return hand_columns.Column(self.fck * 1e6, hx, hy, (), (2.8, 2.8), loads)

    def text(self, name):
        facts = [f"hx = {self.hx} mm; hy = {self.hy} mm" if self.hy else f"D = {self.hx} mm"]
        facts += [f"fck = {self.fck} MPa; fyk = 500 MPa; cover = {self.cover} mm; le = 2.8 m; beta_d = 0.5"]
        facts += ["nx = {}; ny = {}".format(*self.counts)] if self.counts and self.hy else []
        for number, load in enumerate(self.column.loads):
            ends = zip(product(("top", "bottom"), "xy"), (*load.top, *load.bottom), strict=True)
            moments = "; ".join(f"M_{end}.{axis} = {moment:.3f} N.m" for (end, axis), moment in ends)
            facts.append(f"load L{number} {{ N = {load.N:.3f} N; {moments} }}")
        return f"column {name} {{\n" + "\n".join(facts) + "\n}"


@st.composite
def cases(draw):
    least = draw(st.integers(19, 50)) * 10
    other = 0 if least >= 300 and draw(st.integers(0, 3)) == 0 else draw(st.integers(least // 10, least // 3)) * 10
    sides = (other, least) if other and draw(st.booleans()) else (least, other)
    return Case(
        *sides,
        fck=draw(st.sampled_from([25, 30, 40, 50, 70])),
        cover=draw(st.sampled_from([25, 30, 40])),
        nu=draw(st.integers(20, 90)) / 100,
        eccentricity=(draw(st.integers(0, 20)) / 100, draw(st.integers(0, 12)) / 100),
        counts=draw(st.none() | st.tuples(st.integers(2, 6), st.integers(2, 6))),
    )


def limits(code, bar, tie, least):
    """In mm: the bars' range, gap and pitch; the thinnest tie and its spacing; the most steel."""
    return {
        NBR: (10, least / 8, max(20, bar, 22.8), min(2 * least, 400), max(5, bar / 4), min(200, least, 12 * bar), 0.04),
        EN: (8, 99, max(20, bar, 24), 9999, max(6, bar / 4), min(400, least, 20 * bar), 0.04),
        ACI: (0, 99, max(40, 1.5 * bar), 9999, 9.5 if bar < 32.3 else 12.7, min(16 * bar, 48 * tie, least), 0.08),
    }[code]


def are_held(code, places, held, bar, tie):
    """`places` run along one side, and `held` are those at a corner or a cross-tie."""
    loose = [place for place in places if all(abs(place - other) > 0.01 for other in held)]
    nearest = [min(abs(place - other) for other in held) for place in loose]
    if code == NBR:
        by_corner = [*places[1:3], *places[-3:-1]]
        return all(p in by_corner and min(p - places[0], places[-1] - p) + (bar + tie) / 2 <= 20 * tie for p in loose)
    if code == EN:
        return all(distance <= 150 + SLACK for distance in nearest)
    alternate = not any(first in loose and second in loose for first, second in pairwise(places))
    return alternate and all(distance - bar <= 150 + SLACK for distance in nearest)


def positions(case, counts, edge):
    if not case.hy:
        radius, angles = case.hx / 2 - edge, [2 * pi * k / counts[0] for k in range(counts[0])]
        return [(radius * sin(angle), radius * cos(angle)) for angle in angles], []
    sides = [
        [(size - 2 * edge) * (k / (count - 1) - 0.5) for k in range(count)]
        for size, count in zip((case.hx, case.hy), counts, strict=True)
    ]
    return [
        (x, y) for x, y in product(*sides) if x in sides[0][:: counts[0] - 1] or y in sides[1][:: counts[1] - 1]
    ], sides


def utilisation(code, case, counts, edge, area):
    column = replace(case.column, bars=counts, d_edge=edge / 1000, As=area / 1e6)
    return (hand_columns.nbr if code == NBR else hand_columns.eurocode)(column).utilisation


def check(code, case, value):
    bar, tie, spacing, edge = (value(f"{name}_chosen").to("mm") for name in ("bar", "tie", "tie_spacing", "d_edge"))
    counts = tuple(value(f"{name}_chosen").value for name in (("nx", "ny") if case.hy else ("n",)))
    points, sides = positions(case, counts, edge)
    area, concrete = len(points) * pi * bar**2 / 4, case.hx * (case.hy or case.hx * pi / 4)
    thinnest, thickest, gap, pitch, least_tie, widest, most = limits(code, bar, tie, min(case.hx, case.hy or case.hx))
    assert value("As_provided").to("mm2") == pytest.approx(area)
    assert value("As_min").to("mm2") * (1 - SLACK) <= area <= most * concrete * (1 + SLACK)
    assert thinnest <= bar <= thickest + SLACK
    assert edge - bar / 2 >= max(case.cover + tie, bar) - SLACK
    assert min(dist(*pair) for pair in combinations(points, 2)) - bar >= gap - SLACK
    assert all(side[1] - side[0] <= pitch + SLACK for side in sides)
    assert case.hy or (len(points) >= 6 and dist(*points[:2]) <= pitch)
    assert tie >= least_tie - SLACK and 50 <= spacing <= widest + SLACK
    lines = [[(1000 * x, 1000 * y) for x, y in line] for line in value("cross_tie_lines").si]
    assert all(min(dist(end, point) for point in points) < 0.01 for line in lines for end in line)
    for axis, side in enumerate(sides):
        held = [side[0], side[-1], *(start[axis] for start, end in lines if abs(start[axis] - end[axis]) < 0.01)]
        assert are_held(code, side, held, bar, tie)
    assert code == ACI or utilisation(code, case, counts, edge, area) <= 1.0001


@pytest.mark.parametrize("code", [NBR, EN, ACI])
@settings(max_examples=3)
@given(st.lists(cases(), min_size=12, max_size=12, unique=True))
def test_every_chosen_layout_fits_and_resists(code, drawn):
    found = result("\n".join(case.text(f"P{i}") for i, case in enumerate(drawn)), code)
    found.work_out()
    built = found.run.base.enter("column", "built")
    built.column("column", "status").fetch(found.run.table("column").up("column"))
    for i, case in enumerate(drawn):
        if found[f"P{i}.bar_chosen"].status:
            assert found[f"P{i}.status"].si == "fail"
            continue
        check(code, case, lambda name, i=i: found[f"P{i}.{name}"])
        assert found[f"P{i}.built.utilisation"].si <= 1.00001
        is_crushed = "crushes the struts" in (found[f"P{i}.status"].reason or "")  # no layout of bars can mend that
        assert found[f"P{i}.built.status"].si == "pass" or is_crushed


def test_no_lighter_layout_with_room_for_laps_resists():
    case = Case(250, 500, 30, 30, 0.8, (0.12, 0.06))
    found = result(case.text("P"))

    def weight(bar, counts):
        """As mm2 of steel, with NBR 6118's ties and 15 cm of hooks on each piece."""
        tie = 6.3 if bar == 25 else 5
        points, sides = positions(case, counts, 30 + tie + bar / 2)
        inner = [sum(not are_held(NBR, s, [p for p in s if p != one], bar, tie) for one in s[1:-1]) for s in sides]
        width, height = case.hx - 60 - tie, case.hy - 60 - tie
        length = 2 * (width + height) + 150 + inner[0] * (height + 150) + inner[1] * (width + 150)
        return len(points) * pi * bar**2 / 4 + length * pi * tie**2 / 4 / min(200, 12 * bar // 10 * 10)

    def will_do(bar, counts):
        edge = 30 + (6.3 if bar == 25 else 5) + bar / 2
        points, sides = positions(case, counts, edge)
        area = len(points) * pi * bar**2 / 4
        fits = all(2 * bar + max(22.8, bar) <= side[1] - side[0] <= 400 for side in sides)
        return fits and area >= found["P.As_req"].to("mm2") and utilisation(NBR, case, counts, edge, area) <= 1

    layouts = sorted(
        product([10, 12.5, 16, 20, 25], product(range(2, 8), range(2, 14))), key=lambda each: weight(*each)
    )
    lightest = next(layout for layout in layouts if will_do(*layout))
    chosen = found["P.bar_chosen"].to("mm"), (found["P.nx_chosen"].value, found["P.ny_chosen"].value)
    assert weight(*chosen) == pytest.approx(weight(*lightest))
    others = [layout for layout in layouts if layout[0] != chosen[0]]
    bar, (nx, ny) = next(layout for layout in others if will_do(*layout))
    assert found["P.runners_up"].si[0] == f"{2 * (nx + ny) - 4} x {bar} mm"
