"""The plot of a sweep: a curve for each series, or a map where two inputs each take many values."""

from collections.abc import Sequence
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
    own = (entry for o, entry in zip(plan.outputs, row, strict=True) if o.is_status and path.startswith(o.path[:-6]))
    return next((entry for entry in (row[place], *own) if entry.status), None)


def plot_sweep(path: Path, plan: Plan, all_series: Sequence[Series], least: Sequence[Least] = ()) -> None:
    is_map = _is_map(plan) and not least
    panels = [(place, code) for place in _drawn(plan) for code in (plan.codes if is_map else [""])]
    with drawing(path, plan.document.files, len(panels), (5.6, 4.0)) as (figure, axes, legend):
        key: dict[str, Any] = {}
        styles: dict[str, str] = {}
        for panel, (place, code) in zip(axes, panels, strict=True):
            if is_map:
                _map(panel, plan, [series for series in all_series if series.code == code], place, styles, key)
            else:
                for number, series in enumerate(all_series):
                    style = _style(plan, all_series, number)
                    line = _curve(panel, plan, series, place, style, styles, key, len(all_series) <= _LABELLED)
                    if number % -(-len(all_series) // _LABELLED) == 0:
                        legend[label(plan, series, len(plan.codes) > 1 or not series.held)] = line
                    if least and least[number].value is not None:
                        key["least value that passes"] = panel.axvline(
                            least[number].value, lw=0.9, ls="--", color=style["color"]
                        )
                panel.set_ylabel(plain(plan.outputs[place].heading))
                if plan.outputs[place].is_number:
                    _frame(panel, plan, all_series, place)
            panel.set_xlabel(plain(plan.inputs[0].heading))
        legend |= dict(sorted(key.items(), key=lambda item: (item[0][:1].islower(), item[0])))
        figure.suptitle(plain(Path(plan.document.source.path).name + f", {plan.codes[0]}" * (len(plan.codes) == 1)))


def _frame(panel: Any, plan: Plan, all_series: Sequence[Series], place: int) -> None:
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
        panel.axhspan(floor := low - (high - low) * strip / (1 - strip), low, color="#eeeeee", lw=0, zorder=1)
        low = floor
    panel.set_ylim(low, high)


def _style(plan: Plan, all_series: Sequence[Series], number: int) -> dict[str, Any]:
    """Colour tells the codes apart, and dashes the held values, unless those are the many."""
    each = len(all_series) // len(plan.codes)
    code, held = divmod(number, each)
    if len(plan.codes) > 1 and each <= len(DASHES):
        return {"color": shade(code, len(plan.codes)), "ls": DASHES[held]}
    if len(plan.codes) <= len(DASHES):
        return {"color": shade(held, each), "ls": DASHES[code]}
    return {"color": shade(number, len(all_series))}


def _curve(
    panel: Any,
    plan: Plan,
    series: Series,
    place: int,
    style: dict[str, Any],
    markers: dict[str, str],
    key: dict[str, Any],
    is_marked: bool,
) -> Any:
    from matplotlib.lines import Line2D

    entries, is_number = [row[place] for row in series.rows], plan.outputs[place].is_number
    x: Any = series.values
    y: Any = [
        (np.nan if e.value is None else e.value) if is_number else plain(str(e.value or e.status)) for e in entries
    ]
    (line,) = panel.plot(x, y, lw=1.4, **style)
    if plan.inputs[0].form != "number" or not is_number:
        line.set_alpha(0.35)
    clauses = list(dict.fromkeys(entry.clause for entry in entries if not entry.status))
    shifts = [c.at for c in changes(series) if c.output == place and not any(entry.status for entry in c.entries)]
    stride = -(-len(x) // _MOST_MARKS)
    marked = sorted({*range(0, len(x), stride), *(c.at + side for c in changes(series) for side in (0, 1))})
    for clause in clauses if is_marked else ():
        own = [i for i in marked if entries[i].clause == clause and not entries[i].status]
        marker = markers.setdefault(clause, _MARKERS[len(markers) % len(_MARKERS)]) if len(clauses) > 1 else "."
        panel.plot([x[i] for i in own], [y[i] for i in own], marker, ms=4.5, color=style["color"])
        if len(clauses) > 1:
            key[clause] = Line2D([], [], ls="", marker=marker, ms=5, color="#444444")
    for at in shifts if is_number and plan.inputs[0].form == "number" else ():
        middle = (x[at] + x[at + 1]) / 2, (y[at] + y[at + 1]) / 2
        (key["the governing clause changes"],) = panel.plot(*middle, "|", ms=16, mew=1.3, color="black")
    against = [i for i in marked if _verdict(plan, series.rows[i], place)]
    if failing := [i for i in against if entries[i].value is not None]:
        (key["does not pass"],) = panel.plot(
            [x[i] for i in failing], [y[i] for i in failing], "x", ms=8, color="#c1121f"
        )
    if (lost := [x[i] for i in against if entries[i].value is None]) and is_number:
        height = _FOOT_STEP * (1 + plan.codes.index(series.code) % _FOOT_ROWS)
        panel.plot(
            lost,
            [height] * len(lost),
            "o",
            ms=4,
            mfc="none",
            color=style["color"],
            transform=panel.get_xaxis_transform(),
        )
        key["no value (marked along the foot)"] = Line2D([], [], ls="", marker="o", ms=4, mfc="none", color="#444444")
    return line


def _map(
    panel: Any, plan: Plan, all_series: list[Series], place: int, fills: dict[str, str], key: dict[str, Any]
) -> None:
    """Coloured by what governs, with the value as contours where the element passes."""
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    all_series = sorted(all_series, key=lambda series: series.held)
    x, y = all_series[0].values, [series.held[0] for series in all_series]
    deciding = [[_verdict(plan, row, place) or row[place] for row in series.rows] for series in all_series]
    names = [[entry.status if entry.status and not entry.clause else entry.regime for entry in row] for row in deciding]
    for entry, name in zip(np.ravel(np.array(deciding, object)[..., 1]), np.ravel(names).tolist(), strict=True):
        palette = _GREYS if entry else _FILLS
        fills.setdefault(name, palette[sum(fill in palette for fill in fills.values()) % len(palette)])
        key[name] = key.get(name) or Patch(color=fills[name])
    order = {name: number for number, name in enumerate(fills)}
    colours = ListedColormap(list(fills.values()))
    zones = [[order[name] for name in row] for row in names]
    panel.pcolormesh(x, y, zones, cmap=colours, vmin=-0.5, vmax=len(fills) - 0.5, shading="nearest", rasterized=True)
    if plan.outputs[place].is_number:
        values = np.array([[None if entry.status else entry.value for entry in row] for row in deciding], dtype=float)
        if len(np.unique(values[np.isfinite(values)].round(9))) > 1:
            panel.clabel(panel.contour(x, y, values, 10, colors=COLOURS[6], linewidths=0.7), fontsize=8, fmt="%g")
    panel.set_ylabel(plain(plan.inputs[1].heading))
    panel.set_title(plain(plan.outputs[place].heading + f", {all_series[0].code}" * (len(plan.codes) > 1)))


def plot_least(path: Path, plan: Plan, found: Sequence[Least]) -> None:
    """The least value against the next input."""
    searched, along, *others = plan.inputs
    curves: dict[str, list[Least]] = {}
    for each in found:
        held = (other.says(value) for other, value in zip(others, each.series.held[1:], strict=True))
        curves.setdefault(", ".join([each.series.code, *held]), []).append(each)
    with drawing(path, plan.document.files, 1, (5.6, 4.0)) as (figure, (panel,), legend):
        for number, (name, points) in enumerate(curves.items()):
            points = sorted(points, key=lambda each: each.series.held[0]) if along.form == "number" else points
            x = [each.series.held[0] for each in points]
            y = [np.nan if each.value is None else each.value for each in points]
            (line,) = panel.plot(x, y, "o-", ms=4, color=shade(number, len(curves)))
            if number % -(-len(curves) // _LABELLED) == 0:
                lost = sum(each.value is None for each in points)
                legend[name + f" (nothing passes at {lost} of {len(points)} points)" * bool(lost)] = line
        values = searched.values
        tried = f"searched from {written(min(values.items))} to {written(max(values.items), values.unit)}"
        panel.set(xlabel=plain(along.heading), ylabel=plain(f"least {searched.heading}"))
        figure.suptitle(plain(f"{Path(plan.document.source.path).name}, {tried}"))
