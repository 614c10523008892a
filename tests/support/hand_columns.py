"""Columns under NBR 6118:2014 and EN 1992-1-1:2004, worked out in plain Python without the rule packs.

The procedure is that of Lorenzon (2019), chapter 9, with our readings. Sections go to the section solver, which
has its own tests, with stress laws written by hand. Everything is in SI, and pairs are (about x, about y).
"""

from dataclasses import dataclass
from math import pi, sqrt

import numpy as np

from estribo.runtime.section import circles, load_factor, rectangles, required_steel
from support import section_laws

AXES = (0, 1)


@dataclass(frozen=True)
class Load:
    N: float
    top: tuple[float, float]
    bottom: tuple[float, float]


@dataclass(frozen=True)
class Column:
    fck: float
    hx: float
    hy: float
    bars: tuple[int, ...]  # (nx, ny), or (n_bars,) for a circle of diameter hx
    le: tuple[float, float]
    loads: tuple[Load, ...]
    d_edge: float = 0.04
    fyk: float = 500e6
    imperfections: str = "separate"
    method: str = "curvature"
    support: str = "pinned"  # or "transverse", or "cantilever" with its foot fixed
    phi_ef: float = 2.14
    As: float | None = None

    @property
    def is_round(self):
        return len(self.bars) == 1

    @property
    def area(self):
        return self.hx * self.hy * (pi / 4 if self.is_round else 1)

    def depth(self, axis):
        return (self.hy, self.hx)[axis]

    def radius(self, axis):
        return self.depth(axis) / (4 if self.is_round else sqrt(12))

    def slenderness(self, axis):
        return self.le[axis] / self.radius(axis)

    def steel_radius(self, axis):
        reach = self.depth(axis) / 2 - self.d_edge
        if self.is_round:
            return reach / sqrt(2)
        in_face, in_side = self.bars if axis == 0 else self.bars[::-1]
        places = [1.0] * in_face + [2 * k / (in_side - 1) - 1 for k in range(1, in_side - 1)]
        return reach * sqrt(sum(place**2 for place in places) / len(places))

    def solve(self, solver, materials, situations, *As):
        """The solver's value for each (N, Mx, My). The bars are symmetric, so signs do not matter."""
        rows = np.array(situations)
        if self.is_round:
            one = circles(self.hx, *self.bars, self.d_edge)
        else:
            one = rectangles(self.hx, self.hy, *self.bars, self.d_edge)
        each = np.zeros(len(rows), dtype=int)
        return solver(one.take(each), materials.take(each), *As, *rows.T).value


@dataclass(frozen=True)
class Result:
    As_req: float  # NaN where no steel will do; the given steel, if any
    utilisation: float | None  # of the given steel, with the second-order moments of the unscaled loads
    per_load: list[dict[str, list[float]]]  # quantities by name, for each axis


def end_moments(load, axis, factor=1.0):
    """M_A, the larger magnitude, and M_B, negative in double curvature."""
    other, larger = sorted((factor * load.top[axis], factor * load.bottom[axis]), key=abs)
    return abs(larger), other if larger >= 0 else -other


def nbr(column):
    """For a slenderness up to 90. Approximate stiffness is for rectangles."""
    fcd, fyd = column.fck / 1.4, column.fyk / 1.15
    gamma_n = max(1.95 - 5 * min(column.hx, column.hy), 1)
    situations, per_load = [], []
    for load in column.loads:
        N = gamma_n * load.N
        x, y = (_nbr_axis(column, load, axis, gamma_n, fcd) for axis in AXES)
        per_load.append({name: [x[name], y[name]] for name in ("M_min", "alpha_b", "lambda_lim", "M_tot") if N > 0})
        situations += [(N, x[place], y[place]) for place in ("top", "bottom")]
        if x["slender"] or y["slender"] or column.support == "transverse" or column.imperfections == "simultaneous":
            situations.append((N, x["middle"], y["middle"]))
        if column.imperfections == "separate":
            angles = np.linspace(0, pi / 2, 46)
            situations += [(N, x["envelope"] * np.cos(t), y["envelope"] * np.sin(t)) for t in angles]
    least = max(0.15 * gamma_n * max(load.N for load in column.loads) / fyd, 0.004 * column.area)
    materials = section_laws.nbr(column.fck, column.fyk)
    As_req = column.As or np.max(column.solve(required_steel, materials, situations), initial=least)
    return Result(As_req, _utilisation(column, materials, situations), per_load)


def _nbr_axis(column, load, axis, gamma_n, fcd):
    N, h, le = gamma_n * load.N, column.depth(axis), column.le[axis]
    M_A, M_B = end_moments(load, axis, gamma_n)
    lean = le / 2 / 200 if column.support == "cantilever" else 0
    M_min = max(N, 0) * max(0.015 + 0.03 * h, lean) * (column.imperfections != "none")
    if M_min > M_A or M_A == 0 or column.support == "transverse":
        alpha_b = 1.0
    elif column.support == "cantilever":
        at_middle = (load.top[axis] + load.bottom[axis]) / 2
        foot_governs = abs(load.bottom[axis]) >= abs(load.top[axis])
        alpha_b = max(0.8 + 0.2 * at_middle / load.bottom[axis], 0.85) if foot_governs else 1.0
    else:
        alpha_b = max(0.6 + 0.4 * M_B / M_A, 0.4)
    lambda_lim = min(max((25 + 12.5 * M_A / N / h) / alpha_b, 35), 90) if N > 0 else np.inf
    slender = column.slenderness(axis) > lambda_lim

    def total(moment, alpha):
        m = alpha * moment
        if column.method == "stiffness":
            b = h * h * N - N * le**2 / 320 - 5 * h * m
            return max((sqrt(b * b + 20 * h**3 * N * m) - b) / (10 * h), moment)
        return max(m + N * le**2 / 10 * 0.005 / h / max(N / (column.area * fcd) + 0.5, 1), moment)

    M_tot = total(max(M_A, M_min), alpha_b) if slender else max(M_A, M_min)
    M_C = max(0.6 * M_A + 0.4 * M_B, 0.4 * M_A) if column.support == "pinned" else M_A
    envelope = total(M_min, 1) if N > 0 and column.slenderness(axis) > 35 else M_min
    floor, middle_floor = (M_min, envelope) if column.imperfections == "simultaneous" else (0, 0)
    return {
        "M_min": M_min,
        "alpha_b": alpha_b,
        "lambda_lim": lambda_lim,
        "M_tot": M_tot,
        "slender": slender,
        "top": max(gamma_n * abs(load.top[axis]), floor),
        "bottom": max(gamma_n * abs(load.bottom[axis]), floor),
        "middle": max(total(max(M_A, floor), alpha_b) if slender else M_C, middle_floor),
        "envelope": envelope,
    }


def eurocode(column, alpha_cc=1.0, least_ratio=0.002):
    fcd, fyd = alpha_cc * column.fck / 1.5, column.fyk / 1.15
    materials = section_laws.parabolic(*section_laws.arrays(column.fck, fcd, fyd, 200e9), np.inf)
    least = max(0.1 * max(load.N for load in column.loads) / fyd, least_ratio * column.area)
    if all(load.N < 0 for load in column.loads):  # a tie: expression 7.1
        fck = column.fck / 1e6
        fctm = 0.3 * fck ** (2 / 3) if fck <= 50 else 2.12 * np.log(1 + (fck + 8) / 10)
        k = np.interp(min(column.hx, column.hy), [0.3, 0.8], [1, 0.65])
        least = max(least, k * fctm * 1e6 * column.area / column.fyk)

    def demands(As):
        situations, per_load = [], []
        for load in column.loads:
            x, y = (_eurocode_axis(column, load, axis, As, fcd, fyd) for axis in AXES)
            names = ("M_min", "lambda_lim", "M2")[: 2 if column.method == "stiffness" else 3]
            per_load.append({name: [x[name], y[name]] for name in names if load.N > 0})
            modes = {"separate": ((True, False), (False, True)), "simultaneous": ((True, True),)}
            for in_x, in_y in modes.get(column.imperfections, ((False, False),)):
                situations += [(load.N, *pair) for pair in zip(x[in_x], y[in_y], strict=True)]
        return situations, per_load

    def needed(As):
        situations = demands(As)[0]
        if not np.isfinite(situations).all():
            return np.inf
        return np.max(column.solve(required_steel, materials, situations), initial=least)

    if column.As is not None:
        situations, per_load = demands(column.As)
        return Result(column.As, _utilisation(column, materials, situations), per_load)
    As = _least_that_suffices(needed, least, column.area) if column.method == "stiffness" else _climb(needed, least)
    return Result(As, None, demands(As)[1])


def _climb(needed, As):
    """More steel raises K_r and so the moment: from below, this reaches the least fixed point."""
    while (more := needed(As)) > As * (1 + 1e-6):
        As = more
    return more


def _least_that_suffices(needed, low, high):
    """More steel stiffens the column and lowers the moment, so the fixed point can be bisected."""
    if needed(low) <= low:
        return low
    for _ in range(18):
        middle = sqrt(low * high)
        low, high = (low, middle) if needed(middle) <= middle else (middle, high)
    return high


def _eurocode_axis(column, load, axis, As, fcd, fyd):
    """Under the key True are the top, bottom and middle moments with the imperfection; under False, without it."""
    N, h, le, slenderness = max(load.N, 0), column.depth(axis), column.le[axis], column.slenderness(axis)
    M_A, M_B = end_moments(load, axis)
    imperfect = column.imperfections != "none"
    M_i, M_min, n = imperfect * N * le / 400, imperfect * N * max(h / 30, 0.02), N / (column.area * fcd)
    uniform = column.support != "pinned"
    r_m = 1 if M_i > M_A or M_A == 0 or uniform else (M_B + M_i) / (M_A + M_i)
    omega = As * fyd / (column.area * fcd)
    B = 1.1 if column.As is None else sqrt(1 + 2 * omega)
    lambda_lim = 20 / (1 + 0.2 * column.phi_ef) * B * (1.7 - r_m) / sqrt(n) if N else np.inf

    def equivalent(M_i):
        return M_A + M_i if uniform else max(0.6 * M_A + 0.4 * M_B + M_i, 0.4 * (M_A + M_i))

    M2 = 0.0
    if slenderness > lambda_lim and column.method == "stiffness":
        Ecd = 22e9 * ((column.fck / 1e6 + 8) / 10) ** 0.3 / 1.2
        K_c = sqrt(column.fck / 20e6) * min(n * slenderness / 170, 0.2) / (1 + column.phi_ef)
        EI = K_c * Ecd * column.area * column.radius(axis) ** 2 + 200e9 * As * column.steel_radius(axis) ** 2
        spare = pi**2 * EI / le**2 / N - 1
        M2 = equivalent(M_i) * pi**2 / 8 / spare if spare > 0 else np.inf
    elif slenderness > lambda_lim:
        c = min(max(12 - 4 * M_B / M_A, 8), 10) if M_A else 10
        K_r = min(max((1 + omega - n) / (0.6 + omega), 0), 1)
        K_phi = max(1 + (0.35 + column.fck / 200e6 - slenderness / 150) * column.phi_ef, 1)
        M2 = N * K_r * K_phi * fyd / 200e9 / (0.45 * (h / 2 + column.steel_radius(axis))) * le**2 / c

    def moments(M_i, M_min):
        found = abs(load.top[axis]) + M_i, abs(load.bottom[axis]) + M_i, equivalent(M_i) + M2
        return [max(moment, M_min) for moment in found]

    return {"M_min": M_min, "lambda_lim": lambda_lim, "M2": M2, True: moments(M_i, M_min), False: moments(0, 0)}


def _utilisation(column, materials, situations):
    if column.As is not None and not np.isfinite(situations).all():
        return np.inf
    return None if column.As is None else 1 / column.solve(load_factor, materials, situations, column.As).min()
