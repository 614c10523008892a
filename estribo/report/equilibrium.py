"""The forces of the concrete and of each bar under the drawn strain plane, so that a solver's result can be checked."""

from collections.abc import Iterator

import numpy as np

from estribo.compiler.ir.types import measured
from estribo.drawing.interaction import Resistance
from estribo.i18n.translator import Translator
from estribo.report.mathml_tokens import math, token
from estribo.report.references import Link
from estribo.report.tables import Entry, Heading, Table, figures_of_column
from estribo.runtime.array_types import Floats
from estribo.runtime.section import Model

_BARS_LISTED = 16
_COLUMNS = (
    *(("x", "", "cm"), ("y", "", "cm"), ("A", "s", "cm2"), ("ε", "", "‰"), ("σ", "", "MPa")),
    *(("N", "", "kN"), ("M", "x", "kN.m"), ("M", "y", "kN.m")),
)
_BLANK = np.full(5, np.nan)


def equilibrium(resistance: Resistance, say: Translator) -> Iterator[Table]:
    if not resistance.limit or resistance.is_unstable:
        return
    load, plane = resistance.limit
    model = Model.of(resistance.geometry, resistance.materials)
    concrete = model.forces(np.zeros(1), plane[:, None])[:, 0]
    with np.errstate(all="ignore"):
        strains = model.bar_strains(plane[:, None])
        stresses = model.steel.stress(strains)[:, 0]
    y, x, shares = model.bars[..., 0]
    forces = resistance.As * shares * stresses
    bars = np.column_stack(
        [x, y, resistance.As * shares, 1000 * strains[:, 0], stresses, forces, forces * y, forces * x]
    )
    bars = bars[np.argsort(-strains[:, 0].round(9), kind="stable")]

    lines = [(say("concrete"), _resultant(concrete, np.nan))]
    if len(bars) <= _BARS_LISTED:
        lines += [(say("bar {number}", number=number), bar) for number, bar in enumerate(bars, 1)]
    else:
        groups = (say("compressed bars"), bars[bars[:, 3] >= 0]), (say("stretched bars"), bars[bars[:, 3] < 0])
        lines += [(name, _resultant(some[:, 5:].sum(axis=0), some[:, 2].sum())) for name, some in groups if len(some)]
    total = concrete + bars[:, 5:].sum(axis=0)
    if reduction := resistance.materials.reduction:
        lines.append((say("sum"), np.append(_BLANK, total)))
        factor = float(reduction(-strains.min(axis=0))[0])
        total = factor * total
        lines.append((say("resistance, with φ = {factor}", factor=say.number(factor)), np.append(_BLANK, total)))
    else:
        lines.append((say("resistance"), np.append(_BLANK, total)))
    lines.append((say("load"), np.append(_BLANK, load)))

    headings, columns = [], []
    for (letter, index, unit), values in zip(_COLUMNS, np.array([line for _, line in lines]).T, strict=True):
        type, name = measured("" if unit == "‰" else unit), token("mi", letter)
        headings.append(
            Heading(math(f"<msub>{name}{token('mi', index)}</msub>" if index else name), say.unit(type) or unit)
        )
        columns.append(figures_of_column(values, type, say, ""))
    entries = [
        Entry(Link(name), figures, governs=place == len(lines) - 2)
        for place, ((name, _), figures) in enumerate(zip(lines, zip(*columns, strict=True), strict=True))
    ]
    ratio = say.number(float(load @ total / (total @ total)))
    remarks = [say("Places are from the centroid of the concrete. Load over resistance: {ratio}.", ratio=ratio)]
    if resistance.materials.deduct_bars[0]:
        remarks.append(say("Each bar's stress is less that of the concrete which it displaces."))
    if resistance.is_capped:
        remarks.append(say("The cap on the axial force is reached first."))
    steel = say.measure(resistance.As, measured("cm2"))
    caption = say("Equilibrium under the strain plane, with {steel}", steel=steel)
    yield Table(caption, "", headings, entries, remark=" ".join(remarks))


def _resultant(forces: Floats, area: float) -> Floats:
    N, Mx, My = forces
    place = (My / N, Mx / N) if abs(N) > 1e-6 else (np.nan, np.nan)
    return np.array([*place, area, np.nan, np.nan, N, Mx, My])
