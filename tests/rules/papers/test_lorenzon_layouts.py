"""The steel of Lorenzon's 14 layouts just resists his forces, by a fibre model in N, mm and MPa."""

import numpy as np
import pytest
from scipy.optimize import brentq

import estribo
from support.designs import ROOT

# The peak stress of the concrete, and the most strain in the steel.
LAWS = {"NBR6118:2014": (0.85 * 30 / 1.4, 0.01), "EN1992:2004+IT": (0.85 * 30 / 1.5, np.inf)}
LAYOUTS = {"P10": (1, 2, 3, 5), "P16": (2, 3, 5, 6), "P20": (1, 2, 3), "P21": (1, 2, 3)}
FYD, ES, EDGE = 500 / 1.15, 210e3, 40


def resisting_moment(hx, hy, nx, ny, As, N, Mx, My, peak, eps_su):
    grid = (np.arange(60) + 0.5) / 60 - 0.5
    fibres = np.array(np.meshgrid(hx * grid, hy * grid)).reshape(2, -1)
    xs, ys = (np.linspace(EDGE - side / 2, side / 2 - EDGE, round(n)) for side, n in ((hx, nx), (hy, ny)))
    bars = np.array([(x, y) for x in xs for y in ys if x in (xs[0], xs[-1]) or y in (ys[0], ys[-1])]).T

    def forces(angle, x):
        normal = np.array([np.sin(angle), np.cos(angle)])
        depth = normal @ [hx, hy]
        above, bars_above = x - depth / 2 + normal @ fibres, x - depth / 2 + normal @ bars
        slope = min(0.0035 / x, eps_su / max(-bars_above.min(), 1e-9), 0.002 / max(x - 3 / 7 * depth, 1e-9))
        concrete = peak * (1 - (1 - np.clip(slope * above / 0.002, 0, 1)) ** 2) * hx * hy / fibres.shape[1]
        steel = np.clip(ES * slope * bars_above, -FYD, FYD) * As / bars.shape[1]
        return concrete.sum() + steel.sum(), fibres @ concrete + bars @ steel

    def moments(angle):
        return forces(angle, brentq(lambda x: forces(angle, x)[0] - N, 5, 5e3))[1]

    return np.hypot(*moments(brentq(lambda angle: moments(angle) @ [Mx, -My], 0, np.pi / 2, xtol=1e-5)))


@pytest.mark.parametrize("code", LAWS)
def test_the_steel_of_each_layout_is_exact(code):
    found = estribo.design(ROOT / "examples/papers/lorenzon/layouts.est")[code]
    scales = {"hx": 1e3, "hy": 1e3, "nx": 1, "ny": 1, "As_req": 1e6, "L.N": 1, "L.M.x": 1e3, "L.M.y": 1e3}
    for name in (f"{column}_{number}" for column, numbers in LAYOUTS.items() for number in numbers):
        *section, Mx, My = (found[f"{name}.{key}"].si * scale for key, scale in scales.items())
        assert resisting_moment(*section, Mx, My, *LAWS[code]) == pytest.approx(np.hypot(Mx, My), rel=0.005), name
