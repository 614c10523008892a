"""Random sections beside structuralcodes' exact integrator. It has no third pivot, so the sections here are cracked."""

import numpy as np
import pytest
from shapely import Polygon
from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
from structuralcodes.materials.basic import GenericMaterial
from structuralcodes.materials.constitutive_laws import ElasticPlastic, ParabolaRectangle
from structuralcodes.sections import BeamSection

from estribo.runtime.section import bars_along, load_factor, moment_resistance, polygons, required_steel
from support.section_laws import eurocode, nbr
from support.section_samples import POLYGONS, polygon, random_sections


def peer_resistance(section, law, fck, As, N, angle):
    """Mx and My at a given angle of the neutral axis. The peer works in N and mm, with tension positive."""
    peak, modulus, eps_su = (0.85 * fck / 1.4, 210e3, 0.01) if law is nbr else (fck / 1.5, 200e3, 1.0)
    concrete = GenericMaterial(2500, ParabolaRectangle(peak / 1e6))
    steel = GenericMaterial(7850, ElasticPlastic(modulus, 500 / 1.15, eps_su=eps_su))
    outline, *holes = (ring * 1e3 for ring in section.outline(0))
    geometry = SurfaceGeometry(Polygon(outline, holes), concrete, concrete=True)
    for x, y, share in section.bars(0):
        geometry = add_reinforcement(geometry, (x * 1e3, y * 1e3), 1e3 * np.sqrt(4 * share * As / np.pi), steel)
    found = BeamSection(geometry).section_calculator.calculate_bending_strength(theta=angle, n=-N)
    return -found.m_y / 1e3, found.m_z / 1e3


def random_section(name, rng):
    if name in POLYGONS:
        return polygon(name)
    if name != "star":
        return random_sections(name, rng, 1)
    angle = np.linspace(0, 2 * np.pi, 7, endpoint=False) + rng.uniform(-0.2, 0.2, 7)
    outline = rng.uniform(0.25, 0.5, (7, 1)) * np.column_stack([np.cos(angle), np.sin(angle)])
    return polygons([outline], [()], [bars_along(outline, 0.04, 1.0)])


@pytest.mark.parametrize("law", [nbr, eurocode])
@pytest.mark.parametrize(("seed", "name"), list(enumerate([*POLYGONS, "wall", *["rectangle", "star"] * 3])))
def test_resistance_and_steel_agree(seed, name, law):
    rng = np.random.default_rng([seed, law is nbr])
    section, fck = random_section(name, rng), rng.uniform(20e6, 50e6)
    As, N = section.area[0] * rng.uniform([0.008, -0.04 * fck], [0.035, 0.25 * fck])
    load = N, *peer_resistance(section, law, fck, As, N, rng.uniform(0, 2 * np.pi))
    assert required_steel(section, law(fck), *load).value == pytest.approx(As, rel=1e-5)
    assert load_factor(section, law(fck), As, *load).value == pytest.approx(1, rel=1e-5)
    assert moment_resistance(section, law(fck), As, *load).value == pytest.approx(np.hypot(*load[1:]), rel=1e-5)
