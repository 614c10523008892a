"""The figures that a block has."""

import os
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from estribo.compiler.ir.types import measured
from estribo.drawing import building, section_figures, tie_buckling
from estribo.drawing.canvas import Canvas
from estribo.drawing.interaction import Resistance, axial_diagram, curvature_diagram, moment_diagram
from estribo.drawing.section_outline import Sketch, sketch_of
from estribo.drawing.svg import svg
from estribo.elements.reading import as_built, is_a, name_of, read
from estribo.grammar.diagnostics import EstriboError
from estribo.i18n.translator import Translator
from estribo.output.atomic import replacing
from estribo.trace.paths import Row

NAMES = ("plan", "wind", "shear", "sway", "section", "strain", "Mx-My", "N-Mx", "N-My", "curvature", "tie-buckling")
Drawn = tuple[str, str, Callable[[Translator], Canvas | None]]  # a name, a caption, and what draws it if it can


@dataclass(frozen=True)
class Figure:
    """Shows itself in Jupyter."""

    name: str
    caption: str
    _canvas: Canvas = field(repr=False)

    def svg(self) -> str:
        return self._inline().replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)

    def _inline(self) -> str:
        return svg(self._canvas, self.caption)

    def png(self) -> bytes:
        from estribo.drawing.png import png

        return png(self._canvas)

    def save(self, path: str | os.PathLike[str]) -> None:
        """As SVG or PNG, by the suffix."""
        suffix = Path(path).suffix.lower()
        if suffix not in (".svg", ".png"):
            raise EstriboError.at(None, f"cannot tell the format of {path}", "end its name with .svg or .png")
        with replacing(Path(path)) as draft:
            draft.write_bytes(self.svg().encode() if suffix == ".svg" else self.png())

    def _repr_svg_(self) -> str:
        return self.svg()


def figures_of(row: Row, say: Translator, wanted: Collection[str] = ()) -> dict[str, Figure]:
    """All that it has, or those that are wanted."""
    listed = (
        _of_storey
        if row.table.kind.path == "building.storey"
        else _of_building
        if is_a(row, "building")
        else _of_member
    )
    with np.errstate(all="ignore"):
        return {
            name: Figure(name, caption, canvas)
            for name, caption, draw in listed(row, say)
            if (not wanted or name in wanted) and (canvas := draw(say))
        }


def _of_storey(row: Row, say: Translator) -> Iterator[Drawn]:
    caption = say("Plan of storey {name}, coloured by utilisation", name=name_of(row))
    yield "plan", caption, partial(building.plan, row.up("building"), round(read(row, "storey_number")))


def _of_building(row: Row, say: Translator) -> Iterator[Drawn]:
    yield "plan", say("Plan, coloured by the highest utilisation in any storey"), partial(building.plan, row, None)
    yield "wind", say("Characteristic wind force on each floor"), partial(building.wind, row)
    yield "shear", say("Characteristic wind shear in each storey"), partial(building.shear, row)
    yield "sway", say("Sway under the characteristic wind"), partial(building.sway, row)


def _of_member(row: Row, say: Translator) -> Iterator[Drawn]:
    if sketch := sketch_of(row):
        built = as_built(row)
        yield (
            "section",
            say("Section") if built is row or read(row, "is_verified") else say("Section with the chosen bars"),
            partial(section_figures.section, sketch),
        )
        if resistance := Resistance.of(built):
            yield from _of_resistance(resistance, sketch, say)
        elif is_a(row, "beam"):
            yield (
                "strain",
                say("Strain plane at the resisting moment of the main bars"),
                partial(section_figures.beam_strains, row, sketch),
            )
    yield (
        "tie-buckling",
        say("Buckling load of a bar against the stiffness of its ties"),
        partial(tie_buckling.buckling_chart, row),
    )


def _of_resistance(resistance: Resistance, sketch: Sketch, say: Translator) -> Iterator[Drawn]:
    load, steel = resistance.load, say.measure(resistance.As, measured("cm2")).replace(" ", "\N{NO-BREAK SPACE}")
    if resistance.limit and not resistance.is_unstable:
        caption = say("Strain plane at the resistance, in the proportions of load {load}", load=resistance.label(say))
        yield (
            "strain",
            caption,
            partial(section_figures.strains, sketch, resistance.limit[1], resistance.materials.concrete),
        )
    force = say.measure(read(load, "Nd") or 0.0, measured("kN"))
    caption = say("Moments of load {load}, at {force}, with {steel}", load=name_of(load), force=force, steel=steel)
    caption += f"; {say('the column buckles before its section fails')}" * resistance.is_unstable
    caption += f"; {say('the cap on the axial force governs')}" * resistance.is_capped
    yield "Mx-My", caption, partial(moment_diagram, resistance)
    for axis in "xy":
        caption = say("Axial force and moment about {axis}, with {steel}", axis=axis, steel=steel)
        yield f"N-M{axis}", caption, partial(axial_diagram, resistance, axis)
    if not is_a(load, "point"):
        caption = say("Moment and curvature (M-N-1/r) under load {load}", load=name_of(load))
        yield "curvature", caption, partial(curvature_diagram, load)
