"""Moment-curvature curves and the general method, beside one 50-point curve of structuralcodes on the same section.

All times include building the section and its laws.
"""

import sys
from pathlib import Path

import numpy as np
from peer import Job, cpu_seconds, moment_curvature_seconds

from estribo.runtime.array_types import Floats
from estribo.runtime.member import curves
from estribo.runtime.member.analysis import least_steel
from estribo.runtime.member.first_order import Arrangement
from estribo.runtime.section import Sections, rectangles

sys.path[0] = str(Path(__file__).parents[1] / "tests")  # in place of this folder, whose names would hide the tests
from support.member_rig import columns, loading, parabola  # noqa: E402

JOB, AS = Job(), 25e-4
FCD, N = JOB.fck / 1.4, JOB.N
POINTS, BATCH = 50, 1000


def sections(count: int) -> Sections:
    return rectangles(np.full(count, JOB.hx), JOB.hy, nx=3, ny=3, d_edge=JOB.d_edge)


def bending(forces: Floats) -> curves.Bending:
    ones = np.ones(len(forces))
    return curves.Bending(sections(len(ones)), parabola(0.85 * FCD * ones), AS * ones, forces, np.outer([1, 0], ones))


def design(count: int, *, complete: bool) -> Floats:
    """A biaxial column. The complete design has the ellipse of minimum moments and a second law for deflections."""
    ones = np.ones(count)
    forces = N * np.linspace(1, 1.2, count)
    ends = (-40e3, 10e3), (80e3, 30e3)
    resistance = parabola(0.85 * FCD * ones)
    if not complete:
        return least_steel(columns(sections(count), resistance, loading(forces, 5.0, *ends))).value
    load = loading(forces, 5.0, *ends, arrangement=Arrangement.ELLIPSE, minimum=(0.0285 * forces, 0.0225 * forces))
    stiffer = parabola(1.1 * FCD * ones)
    return least_steel(columns(sections(count), stiffer, load, resistance=resistance, gamma_f3=1.1)).value


def disagreement() -> float:
    """The largest difference from their moments, as a share of the peak. Their last point may lie past ours."""
    theirs = JOB.section(AS, "marin").section_calculator.calculate_moment_curvature(n=-N)
    curvature, moment = 1e3 * np.abs(theirs.chi_y[:-1]), np.abs(theirs.m_y[:-1]) / 1e3
    curvatures, moments = curves.curve(bending(np.array([N])), points=2000)
    ours = np.interp(curvature, curvatures[:, 0], moments[0, :, 0])
    return float(np.abs(ours - moment).max() / moment.max())


def main() -> None:
    exact, meshed = moment_curvature_seconds("marin"), moment_curvature_seconds("fiber")
    print(
        f"A moment-curvature curve of {POINTS} points takes structuralcodes {exact:.2f} s, or {meshed:.2f} s by fibres"
    )
    print(f"  our moments differ from theirs by at most {disagreement():.1e} of the peak")
    forces = np.linspace(0, 1.5 * N, BATCH)
    jobs = [
        ("one curve (target 100)", lambda: curves.curve(bending(np.array([N])), POINTS), 1, 30),
        (f"each of {BATCH} curves (target 1,000)", lambda: curves.curve(bending(forces), POINTS), BATCH, 5),
        ("one column designed by the general method (target 1)", lambda: design(1, complete=False), 1, 5),
        ("the same with two laws and the minimum envelope", lambda: design(1, complete=True), 1, 5),
        ("each of 100 such columns", lambda: design(100, complete=True), 100, 1),
    ]
    for name, job, count, repeats in jobs:
        each = cpu_seconds(job, repeats=repeats) / count
        print(f"  {name}: {1e3 * each:.2f} ms, {exact / each:,.0f} times faster, or {meshed / each:,.0f} by fibres")


if __name__ == "__main__":
    main()
