"""A building's plan, and its wind and sway over the height."""

import math
from typing import NamedTuple

import numpy as np

from estribo.compiler.ir.code import STATUSES
from estribo.compiler.ir.types import measured
from estribo.drawing.axes import Axis, Chart
from estribo.drawing.canvas import BLUE, INK, MUTED, ORANGE, RED, WIDTH, Canvas, Pen, Text, View, circle, text_width
from estribo.drawing.inputs import Inputs
from estribo.elements.members import floor_of, is_element, member_of
from estribo.elements.ranking import ranks
from estribo.elements.reading import name_of
from estribo.elements.summary import built_utilisations
from estribo.i18n.translator import Translator
from estribo.runtime.array_types import Floats
from estribo.trace.paths import Row

_BANDS = ((0.5, "#cfe8c4"), (0.7, "#8fd0b5"), (0.85, "#4cb0c9"), (0.95, "#2a7dba"), (math.inf, "#1c3f86"))
_UNKNOWN = "#aab1b9"
_LEAST_COLUMN = 11  # pixels along its longer side
_LABELLED = 150  # columns; more leave no space for names


class Outcome(NamedTuple):
    """What a plan shows of one element."""

    status: str
    utilisation: float  # with its chosen bars; NaN where it is not known


def plan(building: Row, storey: int | None, inputs: Inputs, say: Translator) -> Canvas | None:
    """Each column and each span takes the colour of its utilisation: in one storey, or the worst of any."""
    model = inputs.read(building, "skeleton")
    if model is None:
        return None
    drawn = model[0].plan
    columns = [each for each in drawn.columns if storey is None or storey in each.storeys]
    beams, slabs = (
        [each for each in members if storey is None or storey in each.floors] for members in (drawn.beams, drawn.slabs)
    )
    corners = np.array([*(each.at for each in drawn.columns), *(point for each in drawn.beams for point in each.path)])
    extent = np.maximum(np.ptp(corners, axis=0), 1e-9)
    width = 3 * WIDTH - 150
    height = float(np.clip(width * extent[1] / extent[0], 20, 520))
    canvas, view = Canvas(3 * WIDTH, height + 92), View.fitting(corners, 70, 42, width, height)
    _grid(canvas, view, corners, say)

    for slab in slabs:
        canvas.lines([view(slab.outline)], Pen(None, fill="#f4f3f0"))
    for slab in slabs if len(columns) <= _LABELLED else ():
        x, y = view(np.mean(slab.outline, axis=0))
        canvas.label(x, y + 4, slab.name, colour="#9aa2ab")
    canvas.lines([view(beam.path) for beam in beams], Pen("#c9ced4", 2.4))
    paths = {beam.name: np.array(beam.path) for beam in beams}
    for (name, start, end), outcome in _spans(building, storey, inputs).items():
        canvas.lines([view(_stretch(paths[name], start, end))], Pen(_colour(outcome), 3))
    for beam in beams:
        first = view(beam.path[:2])
        is_upright = abs(np.subtract(*first)[1]) > abs(np.subtract(*first)[0])
        if np.hypot(*np.subtract(*first)) > 40 and len(columns) <= _LABELLED:
            x, y = first.mean(axis=0) + ([-5, 0] if is_upright else [0, 13])
            canvas.label(x, y, beam.name, colour=MUTED, size=9, upright=is_upright)

    outcomes = _outcomes(inputs.inside(building, "column.storey"), storey)
    lengths = {name_of(member_of(row)): (row, outcome) for row, outcome in outcomes}
    for column in columns:
        length, outcome = lengths[column.name]
        geometry = inputs.read(length, "geometry")
        outline = circle(0.1) if geometry is None else geometry.outline(0)[0]
        enlarged = max(1, _LEAST_COLUMN / (view.scale * np.ptp(outline, axis=0).max()))
        shape = view(enlarged * outline + column.at)
        canvas.lines([shape], Pen(INK, 0.7, _colour(outcome)))
        if len(columns) <= _LABELLED:
            x, y = shape[:, 0].max() + 3, min(shape[:, 1].min() + 4, view(column.at)[1] - 5)
            colour = RED if outcome.status == "fail" else INK
            canvas.label(x, y - 11, column.name, "start", colour, bold=True)
            canvas.label(x, y, _figure(outcome, say), "start", colour, 10)
    limits = [0.0, *(limit for limit, _ in _BANDS[:-1]), 1.0]
    bands = [
        (Pen(INK, 0.5, colour), f"{say.number(low)} – {say.number(high)}")
        for low, high, (_, colour) in zip(limits, limits[1:], _BANDS, strict=False)
    ]
    canvas.legend([*bands, (Pen(INK, 0.5, RED), say.word("fail")), (Pen(INK, 0.5, _UNKNOWN), say("not known"))], 150)
    return canvas


def wind(building: Row, inputs: Inputs, say: Translator) -> Canvas | None:
    return _over_height(_by_floor(building, inputs, "F_wind"), Axis(("F", "w"), "kN"), say)


def shear(building: Row, inputs: Inputs, say: Translator) -> Canvas | None:
    steps = {}
    for along, floors in _by_floor(building, inputs, "F_wind").items():
        above, levels = np.cumsum(floors[::-1, 0])[::-1], np.append(0, floors[:, 1])
        steps[along] = np.column_stack([np.repeat(above, 2), np.repeat(levels, 2)[1:-1]])
    return _over_height(steps, Axis(("V", "w"), "kN"), say, is_dotted=False)


def sway(building: Row, inputs: Inputs, say: Translator) -> Canvas | None:
    lines = {along: np.vstack([[0, 0], floors]) for along, floors in _by_floor(building, inputs, "u_wind").items()}
    return _over_height(lines, Axis(("u", "w"), "mm"), say)


def _by_floor(building: Row, inputs: Inputs, name: str) -> dict[str, Floats]:
    """(value, level), along each axis for which all are known."""
    storeys = inputs.inside(building, "storey")
    lines = {
        along: np.column_stack([inputs.numbers(storeys, f"{name}.{along}"), inputs.numbers(storeys, "z")])
        for along in "xy"
    }
    return {along: line for along, line in lines.items() if len(line) and np.isfinite(line).all()}


def _over_height(lines: dict[str, Floats], axis: Axis, say: Translator, is_dotted: bool = True) -> Canvas | None:
    if not lines:
        return None
    chart = Chart(say, axis, Axis("z", "m"), lines.values())
    legend: list[tuple[Pen, Text]] = []
    for along, line in lines.items():
        chart.line(line, pen := Pen(BLUE if along == "x" else ORANGE, 1.4))
        if is_dotted:
            chart.dots(line, Pen(None, 0.7 if len(line) < 25 else 0.4, pen.colour))
        legend.append((pen, say("along {axis}", axis=along)))
    chart.canvas.legend(legend, 50)
    return chart.canvas


def _outcomes(rows: list[Row], storey: int | None) -> list[tuple[Row, Outcome]]:
    """For the elements of one kind in a storey, or in all. The worst status and the highest utilisation come last."""
    rows = [row for row in rows if is_element(row) and storey in (None, floor_of(row))]
    if not rows:
        return []
    ranked = ranks(rows)
    found = [
        (row, Outcome(ranked[row].status, share))
        for row, share in zip(rows, built_utilisations(rows).tolist(), strict=True)
    ]
    return sorted(found, key=lambda pair: (STATUSES.index(pair[1].status), np.nan_to_num(pair[1].utilisation)))


def _spans(building: Row, storey: int | None, inputs: Inputs) -> dict[tuple[str, float, float], Outcome]:
    """By the beam's name, and the shares of its length at which they start and end. The worst is last."""
    found: dict[tuple[str, float, float], Outcome] = {}
    for row, outcome in _outcomes(inputs.inside(building, "beam.storey.span"), storey):
        spans = row.up(row.table.kind.parent).children(row.table.kind.path)
        ends, place = np.cumsum([0, *np.nan_to_num(inputs.numbers(spans, "span_length"), nan=1)]), spans.index(row)
        start, end = np.round(ends[place : place + 2] / ends[-1], 6).tolist()
        key = name_of(member_of(row)), start, end
        found.pop(key, None)
        found[key] = outcome
    return found


def _stretch(path: Floats, start: float, end: float) -> Floats:
    along = np.cumsum([0, *np.hypot(*np.diff(path, axis=0).T)])
    shares = np.unique(np.clip(along / along[-1], start, end))
    return np.column_stack([np.interp(shares * along[-1], along, path[:, axis]) for axis in (0, 1)])


def _colour(outcome: Outcome) -> str:
    if outcome.status != "pass" or math.isnan(outcome.utilisation):
        return RED if outcome.status == "fail" else _UNKNOWN
    return next(colour for limit, colour in _BANDS if outcome.utilisation <= limit)


def _figure(outcome: Outcome, say: Translator) -> str:
    is_telling = not math.isnan(outcome.utilisation) and (outcome.status == "pass" or outcome.utilisation > 1.005)
    return say.fixed(outcome.utilisation, 2) if is_telling else say.word(outcome.status)


def _grid(canvas: Canvas, view: View, corners: Floats, say: Translator) -> None:
    """The coordinates of the lines of members, as far as they fit."""
    (left, bottom), metres = view(corners.min(axis=0)), measured("m")
    for axis in (0, 1):
        last = -math.inf
        for place in np.unique(np.round(corners[:, axis], 3)).tolist():
            text, (x, y) = say.number(say.scaled(place, metres)), view((place, place))
            if (place - last) * view.scale > (14 if axis else text_width(text) + 8):
                last = place
                x, y, anchor = (left - 26, y + 3, "end") if axis else (x, bottom + 36, "middle")
                canvas.label(x, y, text, anchor, MUTED, 10)
    right, top = view(corners.max(axis=0))
    canvas.label(right + 24, bottom + 36, f"x ({say.unit(metres)})", "start", MUTED, 10)
    canvas.label(left - 26, top - 18, f"y ({say.unit(metres)})", "end", MUTED, 10)
