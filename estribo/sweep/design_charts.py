"""Design charts of a section: nu against mu for some values of omega, or mu_x against mu_y at one nu.

nu = N / (Ac fcd), mu = M / (Ac h fcd) and omega = As fyd / (Ac fcd). Every point comes from the code's own rules
for a `section`, so its stress laws, strength factors and caps all count.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from estribo.api.result import Result
from estribo.compiler.design.model import Block, Model, Setting
from estribo.compiler.ir.code import Place
from estribo.compiler.ir.terms import Constant
from estribo.compiler.ir.types import PURE
from estribo.elements.main_results import row_at
from estribo.grammar.diagnostics import EstriboError
from estribo.runtime.array_types import Floats
from estribo.runtime.object_store import BATCHED
from estribo.runtime.reasons import FAIL, NOT_COVERED, status_of
from estribo.runtime.trace import Cell
from estribo.sweep import names
from estribo.sweep.points import PointsRun
from estribo.sweep.ranges import check_size
from estribo.sweep.varied_inputs import Input, bind_varied, with_inputs
from estribo.trace.paths import NoRows, Row, find_row, root
from estribo.trace.problems import problem, raise_invalid
from estribo.trace.working import shown_value

POINTS_ON_A_CURVE = 91
_VARIED = (names.STEEL, *names.FORCES)


class Curve(NamedTuple):
    omega: float
    nu: Floats
    mu_x: Floats
    mu_y: Floats


@dataclass
class Chart:
    code: str
    point: tuple[Any, ...]  # the values of the varied inputs
    at_nu: float | None  # None for bending about one axis
    layout: str = ""
    curves: Sequence[Curve] = ()
    refusal: str = ""  # why there are no curves
    materials: str = ""


class _Refused(Exception):
    pass


def make_charts(
    results: dict[str, Result],
    path: str,
    inputs: Sequence[Input],
    omegas: Sequence[float],
    axis: str,
    nus: Sequence[float | None],
) -> list[Chart]:
    grid = list(product(*(each.values.items for each in inputs)))
    check_size(len(grid) * len(nus) * len(omegas) * POINTS_ON_A_CURVE)
    charts = []
    results = {code: result for code, result in results.items() if row_at(result, path)} or results
    for point, (code, result) in product(grid, results.items()):
        if inputs:
            held = [
                replace(each, values=replace(each.values, items=(at,))) for each, at in zip(inputs, point, strict=True)
            ]
            result = bind_varied(with_inputs(result.document, held), held, code)
        for nu in nus:
            chart = Chart(code, point, nu)
            charts.append(chart)
            try:
                section = _Section(result, path)
                chart.layout, chart.materials = section.layout(), section.materials()
                chart.curves = section.about(axis, omegas) if nu is None else section.at(nu, omegas)
            except _Refused as refusal:
                chart.refusal = str(refusal)
    return charts


class _Section:
    """The outline, bars and materials of a block, as a lone section with one load."""

    def __init__(self, result: Result, path: str) -> None:
        self.result = result
        try:
            self.row = find_row(root(result.run), path)
        except NoRows as gap:
            raise self._refusal(result.run, gap.why) from None
        if names.CROSS_SECTION not in self.row.table.kind.made_of:
            inner = (row for kind in self.row.table.kind.children for row in self.row.children(kind))
            example = next((row.path for row in inner if names.CROSS_SECTION in row.table.kind.made_of), "")
            mend = f"name one storey, as in {example}" if example else "name a section or a column"
            raise EstriboError.at(None, f"{path} has no one cross-section to chart", mend)
        self.model = self._lone_section(self.row)
        area = self._known(names.AREA)
        self.fcd, self.fyd = self._known(names.CONCRETE_STRENGTH), self._known(names.STEEL_STRENGTH)
        depths = [self._known(key) for key in names.DEPTHS]
        self.force = area * self.fcd
        self.moments = self.force * np.array(depths)[:, None, None]

    def _refusal(self, run: Any, why: int) -> _Refused:
        raise_invalid(run, [why], self.result.display)
        found = problem(run, why, self.result.display)
        return _Refused(f"{found.status}: {found._replace(block='')}")

    def _cell(self, key: str) -> Cell:
        return Cell(self.row.scenario.column(self.row.table.kind.path, key), self.row.row)

    def _known(self, key: str) -> float:
        if (cell := self._cell(key)).why:
            raise self._refusal(self.result.run, cell.why)
        return cell.value

    def _lone_section(self, row: Row) -> Model:
        old, span = self.result.model, self.result.run.span_of(row.table, row.row)
        name = row.table.name(row.row)
        blocks = [Block("", "", 0, span, 0, {name: 1}), Block(names.SECTION, name, 0, span, 1, {"L": 2})]
        model = Model(old.code, old.code.kinds, [*blocks, Block(names.SECTION_LOAD, "L", 1, span, 2)])
        facts: dict[tuple[int, str], Any] = {(1, key): 0.0 for key in _VARIED}
        for key in (key for key in old.code.kinds[names.SECTION].places if key in row.table.kind.places):
            if key not in _VARIED and self._must_be_given(key):
                facts[1, key] = self.result.run.store.decode_one(self._known(key), self._cell(key).form)
        for key in old.code.kinds[""].places:
            if (cell := Cell(row.scenario.column("", key), 0)).given_at and not cell.why:
                facts[0, key] = self.result.run.store.decode_one(cell.value, cell.form)
        for (block, key), constant in facts.items():
            blocks[block].settings[key] = len(model.settings)
            model.settings.append(Setting(key, span, block, Constant(constant, type=PURE), [], constant))
        return model

    def _must_be_given(self, key: str) -> bool:
        """Whether a lone section must be told this value, since it would come to another by itself."""
        cell, code = self._cell(key), self.result.model.code
        if cell.given_at:
            return cell.form not in BATCHED
        if key == names.BAR_INSET:  # a column's ties follow its code, and a section's do not
            return not self._cell(names.BAR_PLACES).given_at
        rule = code.kinds[names.SECTION].places[key].rule
        sections_clause = code.clauses[code.rules[rule].clause] if rule >= 0 else None
        is_users = any(clause and clause.is_users for clause in (cell.clause, sections_clause))
        if cell.clause == sections_clause or not is_users:
            return False
        if not cell.column.quantity or self._rests_on_steel(key):
            return False
        if cell.form in BATCHED:
            cause = f"`{key}` is not the same for a section; move its clause to `material`"
            raise _Refused(f"{NOT_COVERED}: {cause}")
        return not cell.why

    def _rests_on_steel(self, key: str) -> bool:
        kinds, waiting = self.result.model.kinds, [(self.row.table.kind.path, key)]
        for kind, name in waiting:
            waiting += [need for need in kinds[kind].places.get(name, Place()).needs if need not in waiting]
            if name in names.STEEL_AREAS:
                return True
        return False

    def materials(self) -> str:
        cells = map(self._cell, names.GRADES)
        return ", ".join(f"{cell.name} = {shown_value(cell, self.result.display)}" for cell in cells if not cell.why)

    def layout(self) -> str:
        """The shape and the bars, as a chart's title gives them."""
        self._known(names.GEOMETRY)
        shape = shown_value(self._cell(names.SHAPE), self.result.display)
        count = f"{self._known(names.BAR_COUNT):.0f} bars"
        if shape == names.POLYGON or self._cell(names.BAR_PLACES).given_at:
            return f"{shape}, {count}"
        sizes = (names.DIAMETER,) if shape == names.CIRCLE else names.SIDES
        inset = self._cell(names.BAR_INSET).value
        ratios = ", ".join(f"d'/{size} = {inset / self._known(size):.3g}" for size in sizes)
        if shape == names.CIRCLE:
            return f"{shape}, {count}, {ratios}"
        on_sides = ", ".join(f"{key} = {self._known(key):.0f}" for key in names.BARS_ON_SIDES)
        return f"{count} ({on_sides}), {ratios}"

    def _evaluate(self, key: str, omega: Floats, nu: Any, mu: Any) -> Floats:
        """A result of the section's load at each point, and NaN where the section cannot resist."""
        if (omega * self.fcd >= self.fyd).any():
            raise EstriboError.at(None, f"omega = {omega.max():g} is more steel than concrete", "lower --omega")
        arrays = np.broadcast_arrays(omega * self.force / self.fyd, nu * self.force, *(mu * self.moments))
        run = PointsRun(self.model, arrays[0].size, {number: array.ravel() for number, array in enumerate(arrays)})
        values, why = run.base.column(names.SECTION_LOAD, key).fetch(np.arange(arrays[0].size))
        if why is not None and (others := [each for each in why[why != 0].tolist() if status_of(each) != FAIL]):
            raise self._refusal(run, max(others))
        return values.reshape(arrays[0].shape)

    def about(self, axis: str, omegas: Sequence[float]) -> list[Curve]:
        """The curves for bending about one axis. Loads on a parabola of about their size are scaled to them."""
        omega, share = np.array(omegas)[:, None], np.linspace(0, 1, POINTS_ON_A_CURVE)
        nu = -omega + share * (1 + 2 * omega)
        size = 0.5 * (1 + 3 * omega) * share * (1 - share)
        zero = np.zeros_like(size)
        mu = np.stack([size, zero] if axis == "x" else [zero, size])
        used = self._evaluate(names.UTILISATION, omega, nu, mu)
        factor = np.divide(1, used, out=np.zeros_like(used), where=used > 0)  # plain concrete resists no tension
        return [Curve(each, factor[i] * nu[i], *(factor[i] * mu[:, i])) for i, each in enumerate(omegas)]

    def at(self, nu: float, omegas: Sequence[float]) -> list[Curve]:
        """The contours at one nu: a quarter of each if the section mirrors both ways, and else all of it."""
        is_symmetric = all(map(self._known, names.IS_SYMMETRIC))
        omega = np.array(omegas)[:, None]
        angle = np.linspace(0, np.pi / 2 if is_symmetric else 2 * np.pi, POINTS_ON_A_CURVE)
        along = np.round([np.cos(angle), np.sin(angle)], 15)[:, None]
        centred = self._evaluate(names.UTILISATION, omega, nu, np.zeros((2, 1, 1)))
        moment = self._evaluate(names.RESISTING_MOMENT, omega, nu, 1e-6 * along)
        mu = moment / np.hypot(*(along * self.moments)) * along
        held = np.full(POINTS_ON_A_CURVE, nu)
        return [Curve(each, held, *mu[:, i]) for i, each in enumerate(omegas) if centred[i, 0] < 1]


def chart_table(charts: Sequence[Chart], inputs: Sequence[Input]) -> tuple[list[str], list[list[Any]]]:
    """The headings, and a row for each point of each curve."""
    headings = ["code", *(each.heading for each in inputs), "omega", "nu", "mu.x", "mu.y"]
    rows = []
    for chart in charts:
        for curve in chart.curves:
            points = np.column_stack([curve.nu, curve.mu_x, curve.mu_y]) + 0.0  # with no negative zero
            known = points[~np.isnan(points).any(axis=1)]
            rows += [[chart.code, *chart.point, curve.omega, *point] for point in known.tolist()]
    return headings, rows
