"""The buckling load of a bar against the stiffness of its ties."""

import numpy as np

from estribo.drawing.axes import Axis, Chart
from estribo.drawing.canvas import BLUE, GREEN, RED, Canvas, Pen, Text
from estribo.drawing.inputs import Inputs
from estribo.i18n.translator import Translator
from estribo.trace.paths import Row


def buckling_chart(element: Row, inputs: Inputs, say: Translator) -> Canvas | None:
    stiffness = inputs.read(element, "chart_eta")
    kinds = (("chart_Gamma", BLUE, say("continuous bar")), ("chart_Gamma_spliced", GREEN, say("free end at a splice")))
    curves = [
        (np.column_stack([stiffness, loads]), colour, name)
        for key, colour, name in kinds
        if stiffness and (loads := inputs.read(element, key))
    ]
    if not curves:
        return None
    needed = np.array([inputs.read(element, "eta_req"), inputs.read(element, "Gamma_req")], dtype=float)
    chart = Chart(say, Axis("η"), Axis("Γ"), [needed, *(curve for curve, _, _ in curves)])
    legend: list[tuple[Pen, Text]] = []
    for curve, colour, name in curves:
        chart.line(curve, pen := Pen(colour, 1.5))
        legend.append((pen, name))
    if np.isfinite(needed).all():
        chart.line([needed * [0, 1], needed, needed * [1, 0]], Pen(RED, 0.8, dashed=True))
        chart.dots(needed, pen := Pen(None, 1.2, RED))
        legend.append((pen, say("required")))
    chart.canvas.legend(legend)
    return chart.canvas
