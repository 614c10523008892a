"""A canvas as SVG. It takes about a millisecond and a few kilobytes, so a report can hold hundreds."""

from html import escape

import numpy as np

from estribo.drawing.canvas import FONT_SIZE, INDEX_SIZE, INK, Canvas, Dots, Label, Lines
from estribo.i18n.translator import printable
from estribo.runtime.array_types import Floats

_FONTS = "Arial,Liberation Sans,Helvetica,sans-serif"
_UNSEEN = 0.12  # pixels


def svg(canvas: Canvas, title: str) -> str:
    """As it stands inside a page, with no namespace."""
    width, height = _short(canvas.width), _short(canvas.height)
    shapes = (
        _lines(shape) if isinstance(shape, Lines) else _dots(shape) if isinstance(shape, Dots) else _label(shape)
        for shape in canvas.shapes
    )
    return (
        f'<svg width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        f'role="img" font-family="{_FONTS}" font-size="{FONT_SIZE:g}" text-anchor="middle" '
        f'fill="{INK}" fill-rule="evenodd" stroke-linecap="round" stroke-linejoin="round">'
        f"<title>{escape(printable(title))}</title>{''.join(shapes)}</svg>"
    )


def _short(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def _path(line: Floats) -> str:
    """Steps from point to point are shorter to write than places."""
    places = np.round(_thinned(line), 1)
    steps = (f"{_short(x)} {_short(y)}" for x, y in np.diff(places, axis=0).tolist())
    return f"M{_short(places[0, 0])} {_short(places[0, 1])}l{' '.join(steps)}".replace(" -", "-")


def _thinned(line: Floats) -> Floats:
    """Without the points that no eye would miss (Douglas and Peucker)."""
    if len(line) < 8:
        return line
    points, kept, waiting = line @ [1, 1j], [0, len(line) - 1], [(0, len(line) - 1)]
    for first, last in waiting:
        if last - first > 1:
            chord, inner = points[last] - points[first], points[first + 1 : last] - points[first]
            along = np.clip((inner / chord).real, 0, 1) if abs(chord) > _UNSEEN else 0
            strays = np.abs(inner - along * chord)
            if strays[worst := int(strays.argmax())] > _UNSEEN:
                kept.append(middle := first + 1 + worst)
                waiting += [(first, middle), (middle, last)]
    return line[sorted(kept)]


def _lines(shape: Lines) -> str:
    pen = shape.pen
    path = "".join(f"{_path(line)}Z" if pen.fill else _path(line) for line in shape.lines)
    stroke = f' stroke="{pen.colour}" stroke-width="{pen.width:.2g}"' if pen.colour else ""
    dashes = ' stroke-dasharray="4 3"' if pen.dashed else ""
    return f'<path d="{path}" fill="{pen.fill or "none"}"{stroke}{dashes}/>'


def _dots(shape: Dots) -> str:
    path = "".join(f"M{_short(x)} {_short(y)}h0" for x, y in shape.points.tolist())
    return f'<path d="{path}" stroke="{shape.colour}" stroke-width="{_short(2 * shape.radius)}"/>'


def _label(label: Label) -> str:
    x, y, drop = _short(label.x), _short(label.y), _short(0.25 * label.size)
    style = f' transform="translate({x} {y}) rotate(-90)"' if label.upright else f' x="{x}" y="{y}"'
    if label.anchor != "middle":
        style += f' text-anchor="{label.anchor}"'
    if label.colour != INK:
        style += f' fill="{label.colour}"'
    if label.bold:
        style += ' font-weight="bold"'
    if label.size != FONT_SIZE:
        style += f' font-size="{_short(label.size)}"'
    first, *rest = (escape(printable(part), quote=False) for part in label.parts)
    spans = (
        f'<tspan dy="-{drop}">{part}</tspan>'
        if place % 2
        else f'<tspan dy="{drop}" font-size="{INDEX_SIZE:.0%}">{part}</tspan>'
        for place, part in enumerate(rest)
    )
    return f"<text{style}>{first}{''.join(spans)}</text>"
