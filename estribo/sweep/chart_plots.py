"""Draws design charts."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from estribo.sweep.design_charts import Chart, Curve
from estribo.sweep.plot_style import COLOURS, DASHES, check_panels, drawing, plain, shade
from estribo.sweep.varied_inputs import Input

_MOST_LABELS = 16


def conditions(chart: Chart, inputs: Sequence[Input]) -> list[str]:
    held = [each.equation(value) for each, value in zip(inputs, chart.point, strict=True)]
    return held + [f"ν = {chart.at_nu:g}"] if chart.at_nu is not None else held


def plot_charts(
    path: Path,
    files: Iterable[Path],
    name: str,
    charts: Sequence[Chart],
    inputs: Sequence[Input],
    omegas: Sequence[float],
    axis: str,
) -> None:
    """Writes a panel for each chart. With one omega, the codes share a panel."""
    codes = list(dict.fromkeys(chart.code for chart in charts))
    is_overlaid = len(omegas) == 1 and len(codes) > 1
    panels: dict[str, list[Chart]] = {}
    for chart in (chart for chart in charts if not chart.refusal):
        parts = [f"ω = {omegas[0]:g}" if is_overlaid else chart.code, *conditions(chart, inputs)]
        panels.setdefault(", ".join(parts), []).append(chart)
    check_panels(len(panels), "take fewer codes, values or --nu")
    with drawing(path, files, len(panels), size=(5.4, 5.0)) as (figure, axes, legend):
        for panel, (title, members) in zip(axes, panels.items(), strict=True):
            for chart in members:
                number = codes.index(chart.code)
                style = {"color": shade(number, len(codes)), "ls": DASHES[number % len(DASHES)]}
                for place, curve in enumerate(chart.curves):
                    x, y = _coordinates(chart, curve, axis)
                    (line,) = panel.plot(x, y, lw=1.3, **(style if is_overlaid else {"color": COLOURS[0]}))
                    if is_overlaid:
                        legend[chart.code] = line
                    elif place % math.ceil(len(chart.curves) / _MOST_LABELS) == 0:
                        _label(panel, chart, x, y, f"{curve.omega:g}" if place else f"ω = {curve.omega:g}")
            layouts = "\nor ".join(dict.fromkeys(chart.layout for chart in members))
            varied = tuple(f"{each.name} = " for each in inputs)
            stated = (part for chart in members for part in chart.materials.split(", "))
            materials = dict.fromkeys(part for part in stated if part and not part.startswith(varied))
            panel.set_title(plain(f"{', '.join([title, *materials])}\n{layouts}"))
            _finish(panel, members, axis)
        figure.suptitle(plain(f"{name}:  ω = As fyd / (Ac fcd)"))


def _coordinates(chart: Chart, curve: Curve, axis: str) -> tuple[Any, Any]:
    if chart.at_nu is None:
        return curve.nu, curve.mu_x if axis == "x" else curve.mu_y
    return curve.mu_x, curve.mu_y


def _label(panel: Any, chart: Chart, x: Any, y: Any, text: str) -> None:
    """Labels a curve at its peak, on the diagonal of a quarter, or where whole contours lie furthest apart."""
    score = y if chart.at_nu is None else np.minimum(x, y)
    if chart.at_nu is not None and (x < -1e-9).any():
        score = np.hypot(chart.curves[-1].mu_x, chart.curves[-1].mu_y) + 0 * x
    if not np.isnan(score).all():
        at, box = int(np.nanargmax(score)), {"facecolor": "white", "edgecolor": "none", "pad": 0.6}
        panel.text(x[at], y[at], text, ha="center", va="center", fontsize=8, bbox=box)


def _finish(panel: Any, charts: Sequence[Chart], axis: str) -> None:
    def mu(about: str) -> str:
        return f"μ{about} = M{about} / (Ac h{'y' if about == 'x' else 'x'} fcd)"

    panel.minorticks_on()
    panel.grid(which="major", color="#c8c8c8")
    panel.grid(which="minor", color="#ececec", lw=0.6)
    curves = [curve for chart in charts for curve in chart.curves]
    if charts[0].at_nu is None:
        panel.set(xlabel="ν = N / (Ac fcd), positive in compression", ylabel=mu(axis), ylim=(0, None))
        panel.axvline(0, color="#777777", lw=0.8)
        return
    panel.set(xlabel=mu("x"), ylabel=mu("y"))
    if not curves:
        panel.text(0.5, 0.5, "no ω of the chart carries this ν", ha="center", transform=panel.transAxes)
    elif not any((curve.mu_x < -1e-9).any() for curve in curves):
        panel.set(xlim=(0, None), ylim=(0, None))
    panel.set_aspect("equal")
