"""What a section resists, beside the forces that it is checked for."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from estribo.drawing.axes import Axis, Chart
from estribo.drawing.canvas import BLUE, INK, MUTED, ORANGE, PALE_BLUE, RED, Canvas, Pen, Text, circle
from estribo.drawing.inputs import Inputs
from estribo.drawing.resistance_boundary import axial_moment_curves, capped
from estribo.elements.reading import applying, cases_of, described, governing, name_of
from estribo.i18n.translator import Translator
from estribo.runtime import section
from estribo.runtime.array_types import Floats
from estribo.runtime.section import Materials, Sections
from estribo.trace.paths import Row

RESISTED, GOVERNING, OTHERS = Pen(BLUE, 1.5, PALE_BLUE), Pen(None, 1.2, RED), Pen(None, 0.7, INK)
_TIED = 1e-6  # relative; also what the solvers leave of an exact result


class Demand(NamedTuple):
    """Forces that are checked: (N, Mx, My) on each line, with each sign that is tried."""

    points: Floats
    ellipses: Floats  # with the semi-axes for moments


@dataclass(frozen=True)
class Resistance:
    element: Row
    load: Row
    point: Row  # the load itself, or its governing situation
    geometry: Sections
    materials: Materials
    As: float
    inputs: Inputs

    @classmethod
    def of(cls, element: Row, inputs: Inputs) -> "Resistance | None":
        load = governing(element)
        point = governing(load) if load and described(load).cases else load
        if load is None or point is None:
            return None
        geometry, materials, As = (inputs.read(element, key) for key in ("geometry", "materials", "As"))
        is_known = geometry is not None and materials is not None and As is not None
        return cls(element, load, point, geometry, materials, As, inputs) if is_known else None

    @property
    def is_mirrored(self) -> bool:
        return bool(self.geometry.mirror_x[0] and self.geometry.mirror_y[0])

    @property
    def is_unstable(self) -> bool:
        return bool(
            self.inputs.read(self.load, "is_analysed") and self.inputs.read(self.load, "failure_mode") == "instability"
        )

    @cached_property
    def cap(self) -> float:
        """On the axial force, whatever the moments; infinite where the code has none."""
        return self.inputs.read(self.element, "N_cap") or np.inf

    @property
    def is_capped(self) -> bool:
        """Whether the governing forces, as they grow, reach the cap before the section fails."""
        if np.isinf(self.cap):
            return False
        return (self.inputs.read(self.point, "axial_utilisation") or 0) > (
            self.inputs.read(self.point, "strain_utilisation") or np.inf
        )

    def demand(self, points: list[Row]) -> Demand:
        points = applying(points)
        forces = np.column_stack([self.inputs.numbers(points, name) for name in ("Nd", "Md.x", "Md.y")])
        senses = np.column_stack(
            [np.ones(len(points)), self.inputs.numbers(points, "sense.x"), self.inputs.numbers(points, "sense.y")]
        )
        if self.point is not self.load and self.is_mirrored and not self.geometry.outlines.is_round:
            senses[:] = 1  # the rules keep the sign only of an analysed member's moments
        is_known = np.isfinite(forces).all(axis=1)
        is_ellipse = self.inputs.numbers(points, "is_ellipse") == 1
        signed = [forces * np.where(np.nan_to_num(senses) == 0, [1, x, y], senses) for x in (1, -1) for y in (1, -1)]
        distinct = np.unique(np.vstack([each[is_known & ~is_ellipse] for each in signed]), axis=0)
        return Demand(distinct, forces[is_known & is_ellipse])

    @cached_property
    def everything(self) -> Demand:
        return self.demand(self.element.children(self.point.table.kind.path))

    @cached_property
    def limit(self) -> tuple[Floats, Floats] | None:
        """The governing forces, and the strain plane at which their multiple reaches the resistance."""
        points, ellipses = self.demand([self.point])
        forces, solve = (ellipses, section.load_factor_ellipse) if len(ellipses) else (points, section.load_factor)
        if not forces.any():
            return None
        each = np.zeros(len(forces), dtype=np.intp)
        found = solve(self.geometry.take(each), self.materials.take(each), self.As, *forces.T)
        if (found.status != section.OK).any():
            return None
        worst = int(np.flatnonzero(found.value <= found.value.min() * (1 + _TIED))[-1])  # of equals, the positive
        plane = np.array([found.e0[worst], found.kx[worst], found.ky[worst]])
        return np.array([forces[worst, 0], found.Mx[worst], found.My[worst]]), plane

    @cached_property
    def curves(self) -> list[Floats]:
        """(N, Mx, My) along each: both ways about x, both ways about y, and as the governing forces."""
        skew = self.limit[0][1:] if self.limit else np.zeros(2)
        along = np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])
        if _is_skew(skew):
            along = np.vstack([along, skew / np.hypot(*skew)])
        return [capped(each, self.cap) for each in axial_moment_curves(self.geometry, self.materials, self.As, along)]

    def label(self, say: Translator) -> str:
        name = name_of(self.load)
        return name if self.point is self.load else f"{name}, {say.word(name_of(self.point))}"


def moment_diagram(resistance: Resistance, inputs: Inputs, say: Translator) -> Canvas | None:
    load, N = resistance.load, inputs.read(resistance.load, "Nd")
    if N is None or resistance.cap * (1 + 10 * _TIED) < N:
        return None
    contour = np.column_stack(
        [part[0] for part in section.moment_contour(resistance.geometry, resistance.materials, resistance.As, N)]
    )
    if not np.nan_to_num(contour).any():
        return None
    points, ellipses = resistance.demand(cases_of(load) or [load])
    chart = Chart(
        say,
        Axis(("M", "x"), "kN.m"),
        Axis(("M", "y"), "kN.m"),
        [contour, points[:, 1:], ellipses[:, 1:], -ellipses[:, 1:]],
    )
    chart.region(contour, RESISTED)
    legend: list[tuple[Pen, Text]] = [(RESISTED, say("resistance"))]
    for axes in ellipses[:, 1:]:
        least = np.array([inputs.read(load, "M_min.x"), inputs.read(load, "M_min.y")], dtype=float)
        if not np.allclose(least, axes) and np.isfinite(least).all():
            chart.line(circle() * least, pen := Pen(ORANGE, 0.9, dashed=True))
            legend.append((pen, say("first-order minimum")))
        chart.line(circle() * axes, pen := Pen(ORANGE, 1.4))
        legend.insert(1, (pen, say("minimum envelope")))
    _mark(chart, resistance, points, [1, 2], legend, say("situations"), say)
    return chart.canvas


def axial_diagram(resistance: Resistance, axis: str, say: Translator) -> Canvas | None:
    own = 1 + "xy".index(axis)
    curves, pair = resistance.curves, [own, 0]
    outline = np.vstack([curves[2 * own - 2], curves[2 * own - 1][::-1]])[:, pair]
    if not np.isfinite(outline).any():
        return None
    points, ellipses = resistance.everything
    reached = np.vstack([ellipses[:, pair] * [sense, 1] for sense in (1, -1)[: 2 - int(resistance.is_mirrored)]])
    chart = Chart(say, Axis(("M", axis), "kN.m"), Axis("N", "kN"), [outline, points[:, pair], reached])
    chart.region(outline, RESISTED)
    legend: list[tuple[Pen, Text]] = [(RESISTED, say("about {axis} alone", axis=axis))]
    for curve in curves[4:]:
        chart.line(curve[:, pair], pen := Pen(BLUE, 1, dashed=True))
        legend.append((pen, say("in the governing direction")))
    if len(ellipses):
        chart.dots(reached, pen := Pen(None, 0.7, ORANGE))
        legend.append((pen, say("minimum envelope")))
    _mark(chart, resistance, points, pair, legend, say("all loads"), say)
    return chart.canvas


def curvature_diagram(load: Row, inputs: Inputs, say: Translator) -> Canvas | None:
    factor, curves = inputs.read(load, "gamma_f3") or 1.0, {}
    for axis in "xy":
        curvatures, moments = inputs.read(load, f"curve_kappa.{axis}"), inputs.read(load, f"curve_M.{axis}")
        if curvatures and moments:
            curves[axis] = np.column_stack([curvatures, factor * np.array(moments)])
    if not curves:
        return None
    chart = Chart(say, Axis("1/r", "1/m"), Axis("M" if factor == 1 else ("γ", "f3", " M"), "kN.m"), curves.values())
    legend: list[tuple[Pen, Text]] = []
    for axis, curve in curves.items():
        colour = BLUE if axis == "x" else ORANGE
        chart.line(curve, pen := Pen(colour, 2.2 if axis == "x" else 1.2))  # one may lie on the other
        legend.append((pen, say("about {axis} alone", axis=axis)))
        if (total := inputs.read(load, f"M_tot.{axis}")) is not None and total <= np.nanmax(curve[:, 1]):
            reached = np.interp(total, np.maximum.accumulate(curve[:, 1]), curve[:, 0])
            chart.line([(0, total), (reached, total), (reached, 0)], Pen(colour, 0.8, dashed=True))
    chart.canvas.legend([*legend, (Pen(MUTED, 0.8, dashed=True), ("M", "tot"))])
    return chart.canvas


def _mark(
    chart: Chart,
    resistance: Resistance,
    points: Floats,
    pair: list[int],
    legend: list[tuple[Pen, Text]],
    others: str,
    say: Translator,
) -> None:
    if len(points) > 1 or not resistance.limit:
        chart.dots(points[:, pair], OTHERS if len(points) < 30 else OTHERS._replace(width=0.4))
        legend.append((OTHERS, others))
    if resistance.limit:
        chart.dots(resistance.limit[0][pair], GOVERNING)
        legend.append((GOVERNING, say("governing")))
    chart.canvas.legend(legend)


def _is_skew(moments: Floats) -> bool:
    return bool(np.abs(moments).min() > 1e-3 * np.abs(moments).max())
