"""A rectangle with eight bars, worked by fibres in N, mm and MPa. It shares nothing with the product."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

HX, HY, EDGE = 400.0, 500.0, 50.0
AREA = HX * HY
SECTION = "hx = 400 mm; hy = 500 mm; nx = 3; ny = 3; d_edge = 50 mm"
DEPTH = np.array([HY, HX])  # in bending about x and about y
GYRATION = DEPTH / np.sqrt(12)
BAR_GYRATION = (DEPTH / 2 - EDGE) * np.sqrt(6 / 8)

# The grid is sheared a little, so that no line of fibres enters a stress block at once.
_i, _j = np.indices((90, 90)).reshape(2, -1)
_X, _Y = HX * ((_i + (_j * 0.618034) % 1) / 90 - 0.5), HY * ((_j + (_i * 0.618034) % 1) / 90 - 0.5)
_BARS = np.array([(i * (HX / 2 - EDGE), j * (HY / 2 - EDGE)) for i in (-1, 0, 1) for j in (-1, 0, 1) if i or j]).T


def parabola(peak, at=0.002, power=2):
    return lambda eps: peak * (1 - (1 - np.clip(eps / at, 0, 1)) ** power)


def block(stress, beta, eps_cu):
    return lambda eps: stress * (eps > (1 - beta) * eps_cu)


@dataclass
class Fibres:
    concrete: Callable
    eps_cu: float
    fy: float
    Es: float = 200e3
    eps_c2: float = np.inf
    eps_su: float = np.inf
    deduct: bool = False
    phi: Callable = lambda _: 1.0

    def forces(self, As, angle, x):
        c, s = np.cos(angle), np.sin(angle)
        top = (HY * c + HX * s) / 2
        below, bars_below = top - _Y * c - _X * s, top - _BARS[1] * c - _BARS[0] * s
        limits = [self.eps_cu / x, self.eps_su / max(bars_below.max() - x, 1e-9)]
        if x > 2 * top and self.eps_c2 < self.eps_cu:
            limits.append(self.eps_c2 / (x - 2 * top * (1 - self.eps_c2 / self.eps_cu)))
        strain = min(limits) * (x - bars_below)
        concrete = self.concrete(min(limits) * (x - below)) * AREA / len(_X)
        steel = (np.clip(self.Es * strain, -self.fy, self.fy) - self.deduct * self.concrete(strain)) * As / 8
        total = [concrete.sum() + steel.sum(), concrete @ _Y + steel @ _BARS[1], concrete @ _X + steel @ _BARS[0]]
        return self.phi(-strain.min()) * np.array(total)

    def moment(self, As, N, Mx=1.0, My=0.0):
        """The resisting moment at N, in the direction of the given one."""

        def at(angle):
            return self.forces(As, angle, brentq(lambda x: self.forces(As, angle, x)[0] - N, 5, 5e3, xtol=0.02))[1:]

        if not Mx or not My:
            return np.hypot(*at(np.arctan2(My, Mx)))
        return np.hypot(*at(brentq(lambda angle: at(angle) @ [My, -Mx], 0, np.pi / 2, xtol=1e-3)))

    def reserve(self, As, N, situations):
        """The least ratio of resistance to moment. It is 1 for the least steel that resists them all."""
        return min(self.moment(As, N, *pair) / np.hypot(*pair) for pair in situations)
