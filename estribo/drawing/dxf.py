"""Sections as one DXF drawing, at full size in millimetres."""

import io
import re

import ezdxf
import numpy as np
from ezdxf.layouts import Modelspace

from estribo.drawing.section_outline import Sketch
from estribo.i18n.translator import Translator, printable

_LAYERS = {"CONCRETE": 7, "BARS": 1, "TIES": 3, "DIMENSIONS": 8, "TEXT": 7}  # with their colours
_MM = 1000
_TEXT_HEIGHT, _LINE, _GAP, _ACROSS = 25, 40, 250, 6


def dxf(named: list[tuple[Sketch, list[str]]], say: Translator) -> bytes:
    """In rows, each above its lines of text. The centroid of the first lies at the origin."""
    drawing = ezdxf.new("R2010", units=ezdxf.units.MM)
    for name, colour in _LAYERS.items():
        drawing.layers.add(name, color=colour)
    drawing.styles.add("ESTRIBO", font="arial.ttf")
    style = {"dimtxt": _TEXT_HEIGHT, "dimtsz": 8, "dimexo": 10, "dimexe": 10, "dimgap": 8, "dimtad": 1, "dimdec": 1}
    style |= {"dimzin": 8, "dimlfac": 1, "dimdsep": ord("," if say.lang == "pt" else ".")}
    drawing.dimstyles.new("ESTRIBO", dxfattribs={**style, "dimtxsty": "ESTRIBO"})
    pitch = _GAP + 2 * _MM * np.max([np.abs(sketch.rings[0]).max(axis=0) for sketch, _ in named], axis=0)
    longest = max(len(line) for _, lines in named for line in lines)
    pitch = np.maximum(pitch + [0, _LINE * max(len(lines) for _, lines in named)], [0.9 * _TEXT_HEIGHT * longest, 0])
    for place, (sketch, lines) in enumerate(named):
        _draw(drawing.modelspace(), sketch, lines, pitch * [place % _ACROSS, -(place // _ACROSS)])
    drawing.write(text := io.StringIO())
    return drawing.encode(text.getvalue())


def _draw(space: Modelspace, sketch: Sketch, lines: list[str], centre: np.ndarray) -> None:
    (left, bottom), (right, top) = (centre + _MM * end(sketch.rings[0], axis=0) for end in (np.min, np.max))
    if sketch.is_round:
        space.add_circle(tuple(centre), (right - left) / 2, dxfattribs={"layer": "CONCRETE"})
    for ring in () if sketch.is_round else sketch.rings:
        space.add_lwpolyline((centre + _MM * ring).tolist(), close=True, dxfattribs={"layer": "CONCRETE"})
    for x, y, diameter in (_MM * sketch.bars[sketch.bars[:, 2] > 0]).tolist():
        space.add_circle(tuple(centre + [x, y]), diameter / 2, dxfattribs={"layer": "BARS"})
    for tie in sketch.ties:
        is_closed = np.allclose(tie[0], tie[-1])
        points = (centre + _MM * (tie[:-1] if is_closed else tie)).tolist()
        space.add_lwpolyline(points, close=is_closed, dxfattribs={"layer": "TIES", "const_width": _MM * sketch.tie})
    sides = [((left, bottom - 70), (right, bottom), 0), ((left - 50, bottom), (left, top), 90)]
    for base, end, angle in sides[: 2 - sketch.is_round]:
        attributes = {"layer": "DIMENSIONS"}
        space.add_linear_dim(base, (left, bottom), end, angle=angle, dimstyle="ESTRIBO", dxfattribs=attributes).render()
    for place, line in enumerate(lines):
        insert = (left, bottom - 130 - _LINE * place)
        space.add_text(
            _literal(line), height=_TEXT_HEIGHT, dxfattribs={"layer": "TEXT", "style": "ESTRIBO", "insert": insert}
        )


def _literal(text: str) -> str:
    """CAD programs read %%, ^ and \\U+ as codes."""
    text = printable(text).replace("^", "^ ")
    return re.sub(r"\\(?=[UM]\+)", r"\\U+005C", text.replace("%", "%%%") if "%%" in text else text, flags=re.IGNORECASE)
