"""The plot of a sweep: a curve for each series, or a map where two inputs each take many values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from estribo.sweep.least_passing import Least
from estribo.sweep.plan import Plan
from estribo.sweep.plot_style import COLOURS, DASHES, check_panels, drawing, plain, shade
from estribo.sweep.points import Entry
from estribo.sweep.ranges import written
from estribo.sweep.run import Series, changes
from estribo.sweep.table import label

_MARKERS = "os^DvP<*>h"
_MAP_FROM = 8  # values of each of two inputs
_LABELLED = 12
_MOST_MARKS = 40
_SHOWN_PAST_PASSING = 2.5
_FOOT_STEP, _FOOT_ROWS = 0.025, 6
_FILLS = ("#c6dbef", "#fdd9b5", "#c7e9c0", "#e5d4ef", "#fff3b0", "#b8e6e1", "#f9cfe0", "#d9c8b4")
_GREYS = ("#bdbdbd", "#8f8f8f", "#e0e0e0", "#6e6e6e", "#a89f9f", "#4d4d4d", "#9aa3ad", "#f0f0f0")


@dataclass
class _Key:
    """What the marks and fills of a figure mean. They are the same in all its panels."""

    entries: dict[str, Any] = field(default_factory=dict)  # for the legend, by label
    styles: dict[str, str] = field(default_factory=dict)  # the marker or the fill of each clause


def _drawn(plan: Plan) -> list[int]:
    """The outputs that are numbers, or else all."""
    return [place for place, output in enumerate(plan.outputs) if output.is_number] or list(range(len(plan.outputs)))


def _is_map(plan: Plan) -> bool:
    return len(plan.inputs) == 2 and all(i.form == "number" and len(i.values.items) >= _MAP_FROM for i in plan.inputs)


def check_plot(plan: Plan) -> None:
    check_panels(len(_drawn(plan)) * (len(plan.codes) if _is_map(plan) else 1), "name fewer results to follow")


def _verdict(plan: Plan, row: Sequence[Entry], place: int) -> Entry | None:
    """What stands against this output or its element."""
    path = plan.outputs[place].path
    statuses = [
        entry
        for output, entry in zip(plan.outputs, row, strict=True)
        if output.is_status and path.startswith(output.path.removesuffix("status"))
    ]
    return next((entry for entry in (row[place], *statuses) if entry.status), None)


def plot_sweep(path: Path, plan: Plan, all_series: Sequence[Series], least: Sequence[Least] = ()) -> None:
    is_map = _is_map(plan) and not least
    panels = [(place, code) for place in _drawn(plan) for code in (plan.codes if is_map else [""])]
    with drawing(path, plan.document.files, len(panels), size=(5.6, 4.0)) as (figure, axes, legend):
        key = _Key()
        for panel, (place, code) in zip(axes, panels, strict=True):
            if is_map:
                _map(panel, plan, [series for series in all_series if series.code == code], place, key)
            else:
                legend |= _curves(panel, plan, all_series, place, least, key)
            panel.set_xlabel(plain(plan.inputs[0].heading))
        legend |= dict(sorted(key.entries.items(), key=lambda item: (item[0][:1].islower(), item[0])))
        name = Path(plan.document.source.path).name
        figure.suptitle(plain(f"{name}, {plan.codes[0]}" if len(plan.codes) == 1 else name))


def _curves(
    panel: Any, plan: Plan, all_series: Sequence[Series], place: int, least: Sequence[Least], key: _Key
) -> dict[str, Any]:
    """Draws one output along every series, and returns the lines for the legend."""
    lines = {}
    for number, series in enumerate(all_series):
        style = _style(plan, all_series, number)
        line = _curve(panel, plan, series, place, style, key, marks_clauses=len(all_series) <= _LABELLED)
        if number % math.ceil(len(all_series) / _LABELLED) == 0:
            lines[label(plan, series, with_code=len(plan.codes) > 1 or not series.held)] = line
        if least and least[number].value is not None:
            upright = panel.axvline(least[number].value, lw=0.9, ls="--", color=style["color"])
            key.entries["least value that passes"] = upright
    panel.set_ylabel(plain(plan.outputs[place].heading))
    if plan.outputs[place].is_number:
        _set_limits(panel, plan, all_series, place)
    return lines


def _set_limits(panel: Any, plan: Plan, all_series: Sequence[Series], place: int) -> None:
    """Keeps huge failing values from flattening those that pass, and the marks for no value clear of the curves."""
    rows = [row for series in all_series for row in series.rows]
    known = [(float(value), _verdict(plan, row, place)) for row in rows if (value := row[place].value) is not None]
    if not known:
        panel.set_yticks([])
        return
    low, high = panel.get_ylim()
    least, most = min(value for value, _ in known), max((value for value, bad in known if not bad), default=0)
    if least >= 0 and 0 < _SHOWN_PAST_PASSING * most < high:
        high = _SHOWN_PAST_PASSING * most
        low = least - 0.05 * (high - least)
        panel.set_title("greater values, which do not pass, are cut off", loc="right", fontsize=8)
    if len(known) < len(rows):
        strip = _FOOT_STEP * (min(len(plan.codes), _FOOT_ROWS) + 1)
        panel.set_ylim(low, high)
        panel.set_yticks([tick for tick in panel.get_yticks() if low <= tick <= high])
        floor = low - (high - low) * strip / (1 - strip)
        panel.axhspan(floor, low, color="#eeeeee", lw=0, zorder=1)
        low = floor
    panel.set_ylim(low, high)


def _style(plan: Plan, all_series: Sequence[Series], number: int) -> dict[str, Any]:
    """The style of a series. Colour tells the codes apart, and dashes the held values, unless those are many."""
    each = len(all_series) // len(plan.codes)
    code, held = divmod(number, each)
    if len(plan.codes) > 1 and each <= len(DASHES):
        return {"color": shade(code, len(plan.codes)), "ls": DASHES[held]}
    if len(plan.codes) <= len(DASHES):
        return {"color": shade(held, each), "ls": DASHES[code]}
    return {"color": shade(number, len(all_series))}


def _curve(
    panel: Any, plan: Plan, series: Series, place: int, style: dict[str, Any], key: _Key, *, marks_clauses: bool
) -> Any:
    """Draws one output along one series, with its marks, and returns its line."""
    entries, is_number = [row[place] for row in series.rows], plan.outputs[place].is_number
    x: Any = series.values
    y: Any
    if is_number:
        y = [np.nan if entry.value is None else entry.value for entry in entries]
    else:
        y = [plain(str(entry.value or entry.status)) for entry in entries]
    (line,) = panel.plot(x, y, lw=1.4, **style)
    is_continuous = is_number and plan.inputs[0].form == "number"
    if not is_continuous:
        line.set_alpha(0.35)

    beside_changes = (change.at + side for change in changes(series) for side in (0, 1))
    marked = sorted({*range(0, len(x), math.ceil(len(x) / _MOST_MARKS)), *beside_changes})

    def mark(points: list[int], marker: str, **look: Any) -> Any:
        return panel.plot([x[at] for at in points], [y[at] for at in points], marker, **look)[0]

    clauses = list(dict.fromkeys(entry.clause for entry in entries if not entry.status)) if marks_clauses else []
    for clause in clauses:
        governed = [at for at in marked if entries[at].clause == clause and not entries[at].status]
        mark(governed, _marker(clause, key) if len(clauses) > 1 else ".", ms=4.5, color=style["color"])
    for change in changes(series):
        if is_continuous and change.output == place and not any(entry.status for entry in change.entries):
            at = change.at
            middle = (x[at] + x[at + 1]) / 2, (y[at] + y[at + 1]) / 2
            (key.entries["the governing clause changes"],) = panel.plot(*middle, "|", ms=16, mew=1.3, color="black")
    refused = [at for at in marked if _verdict(plan, series.rows[at], place)]
    if failing := [at for at in refused if entries[at].value is not None]:
        key.entries["does not pass"] = mark(failing, "x", ms=8, color="#c1121f")
    unknown = [x[at] for at in refused if entries[at].value is None]
    if unknown and is_number:
        _mark_along_foot(panel, unknown, plan.codes.index(series.code), style["color"], key)
    return line


def _marker(clause: str, key: _Key) -> str:
    """The marker of a governing clause, which is entered in the key."""
    from matplotlib.lines import Line2D

    marker = key.styles.setdefault(clause, _MARKERS[len(key.styles) % len(_MARKERS)])
    key.entries[clause] = Line2D([], [], ls="", marker=marker, ms=5, color="#444444")
    return marker


def _mark_along_foot(panel: Any, x: list[Any], row: int, colour: Any, key: _Key) -> None:
    """Marks the points that have no value, on one of the rows under the curves."""
    from matplotlib.lines import Line2D

    heights = [_FOOT_STEP * (1 + row % _FOOT_ROWS)] * len(x)
    panel.plot(x, heights, "o", ms=4, mfc="none", color=colour, transform=panel.get_xaxis_transform())
    sample = Line2D([], [], ls="", marker="o", ms=4, mfc="none", color="#444444")
    key.entries["no value (marked along the foot)"] = sample


def _map(panel: Any, plan: Plan, all_series: list[Series], place: int, key: _Key) -> None:
    """Draws one output over two inputs, coloured by what governs, with contours where the element passes."""
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    all_series = sorted(all_series, key=lambda series: series.held)
    x, y = all_series[0].values, [series.held[0] for series in all_series]
    deciding = [[_verdict(plan, row, place) or row[place] for row in series.rows] for series in all_series]
    names = [[entry.status if entry.status and not entry.clause else entry.regime for entry in row] for row in deciding]
    fills = key.styles
    for entry, name in zip(chain(*deciding), chain(*names), strict=True):
        if name not in fills:
            palette = _GREYS if entry.status else _FILLS
            used = sum(fill in palette for fill in fills.values())
            fills[name] = palette[used % len(palette)]
            key.entries[name] = Patch(color=fills[name])
    order = {name: number for number, name in enumerate(fills)}
    colours = ListedColormap(list(fills.values()))
    zones = [[order[name] for name in row] for row in names]
    panel.pcolormesh(x, y, zones, cmap=colours, vmin=-0.5, vmax=len(fills) - 0.5, shading="nearest", rasterized=True)
    if plan.outputs[place].is_number:
        values = np.array([[None if entry.status else entry.value for entry in row] for row in deciding], dtype=float)
        if len(np.unique(values[np.isfinite(values)].round(9))) > 1:
            panel.clabel(
                panel.contour(x, y, values, levels=10, colors=COLOURS[6], linewidths=0.7), fontsize=8, fmt="%g"
            )
    panel.set_ylabel(plain(plan.inputs[1].heading))
    heading = plan.outputs[place].heading
    panel.set_title(plain(f"{heading}, {all_series[0].code}" if len(plan.codes) > 1 else heading))


def plot_least(path: Path, plan: Plan, found: Sequence[Least]) -> None:
    """Plots the least passing value against the next input."""
    searched, along, *others = plan.inputs
    curves: dict[str, list[Least]] = {}
    for each in found:
        held = (other.equation(value) for other, value in zip(others, each.series.held[1:], strict=True))
        curves.setdefault(", ".join([each.series.code, *held]), []).append(each)
    with drawing(path, plan.document.files, panels=1, size=(5.6, 4.0)) as (figure, (panel,), legend):
        for number, (name, points) in enumerate(curves.items()):
            points = sorted(points, key=lambda each: each.series.held[0]) if along.form == "number" else points
            x = [each.series.held[0] for each in points]
            y = [np.nan if each.value is None else each.value for each in points]
            (line,) = panel.plot(x, y, "o-", ms=4, color=shade(number, len(curves)))
            if number % math.ceil(len(curves) / _LABELLED) == 0:
                if gaps := sum(each.value is None for each in points):
                    name += f" (nothing passes at {gaps} of {len(points)} points)"
                legend[name] = line
        values = searched.values
        tried = f"searched from {written(min(values.items))} to {written(max(values.items), values.unit)}"
        panel.set(xlabel=plain(along.heading), ylabel=plain(f"least {searched.heading}"))
        figure.suptitle(plain(f"{Path(plan.document.source.path).name}, {tried}"))
