"""What structuralcodes takes for the jobs that the benchmarks compare, in CPU seconds. Its units are N and mm."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import brentq
from structuralcodes.geometry import RectangularGeometry, add_reinforcement
from structuralcodes.materials.basic import GenericMaterial
from structuralcodes.materials.constitutive_laws import ElasticPlastic, ParabolaRectangle
from structuralcodes.sections import BeamSection

REPEATS = 3


@dataclass(frozen=True)
class Job:
    """A rectangle with eight bars and the materials of NBR 6118 up to C50, in SI and with Estribo's signs."""

    hx: float = 0.25
    hy: float = 0.45
    d_edge: float = 0.04
    fck: float = 30e6
    fyk: float = 500e6
    N: float = 1500e3
    Mx: float = 110e3
    My: float = 60e3

    def section(self, As: float, integrator: str = "fiber") -> BeamSection:
        concrete = GenericMaterial(2500, ParabolaRectangle(0.85 * self.fck / 1.4e6))
        steel = GenericMaterial(7850, ElasticPlastic(210e3, self.fyk / 1.15e6, eps_su=0.01))
        geometry = RectangularGeometry(self.hx * 1e3, self.hy * 1e3, concrete, concrete=True)
        x, y = (1e3 * (side / 2 - self.d_edge) for side in (self.hx, self.hy))
        for place in [(i * x, j * y) for i in (-1, 0, 1) for j in (-1, 0, 1) if i or j]:
            geometry = add_reinforcement(geometry, place, np.sqrt(As * 1e6 / (2 * np.pi)), steel)
        return BeamSection(geometry, integrator=integrator)


def required_area(job: Job, integrator: str = "fiber", *, tolerance: float = 1e-3) -> float:
    """The steel that a job needs: a search for the neutral axis's angle, inside one for the area.

    The section must be cracked at failure, since structuralcodes has no third pivot. `marin` integrates exactly.
    """
    direction, moment = np.arctan2(abs(job.My), abs(job.Mx)), np.hypot(job.Mx, job.My) * 1e3

    def spare_moment(As: float) -> float:
        calculator = job.section(As, integrator).section_calculator

        @cache
        def resistance(angle: float) -> tuple[float, float]:
            found = calculator.calculate_bending_strength(theta=angle, n=-job.N)
            return -found.m_y, -found.m_z

        angle = brentq(lambda angle: np.arctan2(*resistance(angle)[::-1]) - direction, -0.1, 1.67, xtol=tolerance)
        return np.hypot(*resistance(angle)) - moment

    area = job.hx * job.hy
    return brentq(spare_moment, 0.002 * area, 0.08 * area, rtol=tolerance, xtol=1e-12)


def cpu_seconds(work: Callable[[], object], *, repeats: int = REPEATS) -> float:
    """The best of a few runs."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


@cache
def required_area_seconds() -> float:
    """One required area in biaxial bending, to 0.1 %, with the `fiber` integrator."""
    return cpu_seconds(lambda: required_area(Job()))


@cache
def moment_curvature_seconds(integrator: str = "marin") -> float:
    """One curve of 50 points for `Job()` with 25 cm2 of steel. `marin` is the library's default."""

    def curve() -> object:
        calculator = Job().section(25e-4, integrator).section_calculator
        return calculator.calculate_moment_curvature(n=-Job().N, num_pre_yield=25, num_post_yield=25)

    return cpu_seconds(curve)


if __name__ == "__main__":
    print(f"structuralcodes: one required area {required_area_seconds():.2f} s")
    for name in ("marin", "fiber"):
        print(f"  a moment-curvature curve of 50 points, {name}: {moment_curvature_seconds(name):.2f} s")
