"""The outlines and bars of sections, for rule packs."""

from typing import Any

import numpy as np

from estribo.runtime import section
from estribo.runtime.array_types import Floats
from estribo.runtime.polygon import all_sides
from estribo.runtime.procedures import Refusal
from estribo.runtime.section import Sections

_PLACEHOLDER = (((0.0, 0.0), (1.0, 0.0), (0.0, 1.0)), (), ())  # takes the place of a refused polygon


def rectangle(hx: Floats, hy: Floats, nx: Floats, ny: Floats, d_edge: Floats) -> Sections:
    return section.rectangles(hx, hy, np.round(nx), np.round(ny), d_edge)


def circle(D: Floats, n_bars: Floats, d_edge: Floats) -> Sections:
    return section.circles(D, np.round(n_bars), d_edge)


def polygon(outline: Any, holes: Any, bars: Any) -> dict[str, Any]:
    shapes = list(zip(outline, holes, bars, strict=True))
    faults = {shape: _fault(*shape) for shape in set(shapes)}
    outline, holes, bars = zip(*(_PLACEHOLDER if faults[shape] else shape for shape in shapes), strict=True)
    refusals = [
        Refusal([row], "invalid", f"{faults[s]}; check the points") for row, s in enumerate(shapes) if faults[s]
    ]
    return {"geometry": section.polygons(outline, holes, list(map(_weighted, bars))), "refusals": refusals}


def with_bars(concrete: Sections, bars: Any) -> dict[str, Any]:
    """Bars placed from the centre of a rectangle or a circle."""
    faults = [_fault(concrete.outline(row)[0].tolist(), (), points) for row, points in enumerate(bars)]
    placed = [() if fault else _weighted(points) for fault, points in zip(faults, bars, strict=True)]
    refusals = [
        Refusal([row], "invalid", f"{fault}; measure from the centre") for row, fault in enumerate(faults) if fault
    ]
    return {"geometry": section.with_bars(concrete, placed), "refusals": refusals}


def bars_along(outline: Any, d_edge: Floats, spacing: Floats) -> list[Any]:
    rows = zip(outline, d_edge, spacing, strict=True)
    return [() if section.polygon_fault(row[0], (), ()) else section.bars_along(*row) for row in rows]


def bars_area(bars: Any) -> list[float]:
    """The area of each row's bars, or zero where they have no diameters."""
    return [sum(np.pi * point[2] ** 2 / 4 for point in points if len(point) == 3) for points in bars]


def polygon_properties(outline: Any, holes: Any) -> dict[str, Any]:
    built = polygon(outline, holes, [()] * len(outline))
    shape = built["geometry"]
    return {
        "area": shape.area,
        "I_x": shape.Ix,
        "I_y": shape.Iy,
        "I_xy": np.where(np.abs(shape.Ixy) < 1e-9 * shape.Ix, 0, shape.Ixy),
        "height": shape.height,
        "width": shape.width,
        "thickness": [_thickness(shape.outline(row)) for row in range(len(shape))],
        "refusals": built["refusals"],
    }


def bar_properties(geometry: Sections) -> dict[str, Any]:
    return {
        "count": geometry.bar_count,
        "i_x": np.sqrt(geometry.steel_Ix),
        "i_y": np.sqrt(geometry.steel_Iy),
        "mirror_x": geometry.mirror_x,
        "mirror_y": geometry.mirror_y,
    }


def _fault(outline: Any, holes: Any, bars: Any) -> str | None:
    if len({len(point) for point in bars}) > 1 or any(point[2] <= 0 for point in bars if len(point) == 3):
        return "either every bar has a positive diameter or none has one"
    return section.polygon_fault(outline, holes, _weighted(bars))


def _weighted(bars: Any) -> tuple[tuple[float, ...], ...]:
    return tuple((x, y, *(diameter**2 for diameter in rest)) for x, y, *rest in bars)


def _thickness(rings: list[Floats]) -> float:
    """The shortest way through the concrete, square to an edge from its middle."""
    start, end = (points @ [1, 1j] for points in all_sides(rings))  # as complex numbers
    step = end - start
    inward = (1j * step / np.abs(step))[:, None]
    offset = start - (start + step / 2)[:, None]
    slant = (inward.conj() * step).imag
    distance, along = (offset.conj() * step).imag / slant, (offset.conj() * inward).imag / slant
    hits = (distance > 1e-9) & (along >= -1e-9) & (along <= 1 + 1e-9)
    return float(distance[hits].min())
