"""Reinforced-concrete columns against the independent fibre solver of slow_column.py."""

from dataclasses import replace

import numpy as np
import pytest

from estribo.runtime.member import curves
from estribo.runtime.member.analysis import Ending, least_steel, load_factor
from estribo.runtime.section import rectangles
from support import slow_column as slow
from support.member_rig import columns, loading, parabola
from support.section_laws import falling

FCD, MARGIN = 30e6 / 1.4, 0.006
HEIGHT = np.linspace(0, 1, 41)
SECTION = (0.25, 0.35, 3, 2, 0.04)
AS = 18e-4

# le, then first-order eccentricities (about x, about y) at the bottom, middle and top; whether it is a cantilever
MEMBERS = {
    "short": (2.0, (0, 0.05), (0, 0.05), (0, 0.05), False),
    "biaxial": (5.0, (0.08, 0.03), (0.08, 0.03), (0.08, 0.03), False),
    "unequal ends": (8.0, (-0.05, 0.0), (0.025, 0.04), (0.1, 0.08), False),
    "double curvature": (7.0, (0.02, -0.15), (0.02, 0.025), (0.02, 0.2), False),
    "transverse load": (10.0, (0.02, -0.05), (0.01, 0.15), (0, -0.02), False),
    "cantilever": (9.0, (0.2, 0.1), (0.11, 0.04), (0.02, 0.02), True),
    "very slender": (14.0, (0, 0.02), (0, 0.02), (0, 0.02), False),
}


def slow_outcome(name, N, section, **more):
    le, *eccentricities, cantilever = MEMBERS[name]
    parabolas = np.polyfit([0, 0.5, 1], np.array(eccentricities), 2)
    length = le / 2 if cantilever else le
    return slow.outcome(section, N, N * np.vander(HEIGHT, 3) @ parabolas, (length, length), cantilever, **more)


def column(name, N, materials, **more):
    le, *eccentricities, cantilever = MEMBERS[name]
    bottom, middle, top = (tuple(N * e for e in pair) for pair in eccentricities)
    return columns(rectangles(*SECTION), materials, loading(N, le, bottom, top, middle, cantilever=cantilever), **more)


def fibres(As=AS, peak=0.85 * FCD, stretch=1.0):
    law = slow.parabola_rectangle(peak, 0.002 * stretch)
    return slow.Rectangle(*SECTION, As, law, eps_cu=0.0035 * stretch, eps_c2=0.002 * stretch, mesh=(16, 12))


@pytest.mark.parametrize("name", MEMBERS)
def test_ultimate_load(name):
    N = 1e5 * load_factor(column(name, 1e5, parabola(0.85 * FCD)), np.array([AS])).value[0]
    assert slow_outcome(name, N * (1 - MARGIN), fibres()) == "stands"
    assert slow_outcome(name, N * (1 + MARGIN), fibres()) != "stands"


@pytest.mark.parametrize(("name", "ending"), [("short", Ending.STRAIN_LIMIT), ("very slender", Ending.INSTABILITY)])
def test_what_ends_it(name, ending):
    assert load_factor(column(name, 1e5, parabola(0.85 * FCD)), np.array([AS])).ending == ending


@pytest.mark.parametrize("name", ["biaxial", "cantilever"])
def test_least_steel(name):
    N = {"biaxial": 800e3, "cantilever": 330e3}[name]
    As = least_steel(column(name, N, parabola(0.85 * FCD))).value[0]
    assert slow_outcome(name, N, fibres(1.02 * As)) == "stands"
    assert slow_outcome(name, N, fibres(0.98 * As)) != "stands"


@pytest.mark.parametrize("name", ["short", "unequal ends"])
def test_falling_branch(name):
    materials = falling(60e6)
    peak, strain, n = (value[0] for value in materials.concrete.params)

    def popovics(e):
        ratio = np.maximum(e, 0) / strain
        return peak * n * ratio / (n - 1 + ratio**n)

    section = replace(fibres(), concrete=popovics, fy=500e6, Es=200e9, eps_cu=1.4 * strain, eps_c2=strain)
    N = 1e5 * load_factor(column(name, 1e5, materials), np.array([AS])).value[0]
    assert slow_outcome(name, N * (1 - MARGIN), section) == "stands"
    assert slow_outcome(name, N * (1 + MARGIN), section) != "stands"


@pytest.mark.parametrize(("name", "stretch"), [("biaxial", 1), ("biaxial", 2.5)])
def test_one_law_for_the_deflections_and_another_for_the_resistance(name, stretch):
    two_laws = column(name, 1e5, parabola(1.1 * FCD, stretch=stretch), resistance=parabola(0.85 * FCD), gamma_f3=1.1)
    N = 1e5 * load_factor(two_laws, np.array([AS])).value[0]
    section, more = fibres(peak=1.1 * FCD, stretch=stretch), {"resistance": fibres(), "gamma_f3": 1.1}
    assert slow_outcome(name, N * (1 - MARGIN), section, **more) == "stands"
    assert slow_outcome(name, N * (1 + MARGIN), section, **more) != "stands"


@pytest.mark.parametrize("N", [-300e3, 0.0, 600e3, 1700e3])
@pytest.mark.parametrize("angle", [0.0, 0.6])
def test_moment_curvature_curve(N, angle):
    direction = np.array([[np.cos(angle)], [np.sin(angle)]])
    bending = curves.Bending(rectangles(*SECTION), parabola(0.85 * FCD), np.array([AS]), np.array([N]), direction)
    curvature, moments = (values[..., 0] for values in curves.curve(bending, 12))
    section, low, high = replace(fibres(), mesh=(60, 60)), np.full(12, -0.02), np.full(12, 0.004)
    for _ in range(45):
        planes = np.column_stack([(low + high) / 2, curvature[:, None] * direction.T])
        concrete = section.concrete(planes @ section.fibres.T) @ section.fibres * (0.25 * 0.35 / len(section.fibres))
        forces = concrete + section.steel(planes @ section.bars.T) @ section.bars * (AS / len(section.bars))
        low, high = np.where(forces[:, 0] < N, (planes[:, 0], high), (low, planes[:, 0]))
    assert moments == pytest.approx(forces[:, 1:].T, abs=1e-3 * np.abs(moments).max())
    assert section.within_limits(0.997 * planes)
    assert not section.within_limits(1.003 * planes)
