"""Reinforced-concrete sections under axial force and biaxial bending, all rows at once, in SI."""

from estribo.runtime.section.diagrams import axial_moment_curve, interaction_surface, moment_contour
from estribo.runtime.section.integrator import Model, forces, forces_and_tangent
from estribo.runtime.section.materials import Materials
from estribo.runtime.section.screening import Resisting, surely_resists, surely_resists_ellipse
from estribo.runtime.section.sections import Sections
from estribo.runtime.section.shapes import bars_along, circles, polygons, rectangles, with_bars
from estribo.runtime.section.solvers import (
    CANNOT_RESIST,
    NOT_CONVERGED,
    OK,
    Solution,
    axial_limits,
    load_factor,
    load_factor_ellipse,
    moment_resistance,
    required_steel,
    required_steel_ellipse,
)
from estribo.runtime.section.surface import limit_ratio
from estribo.runtime.section.validation import polygon_fault

__all__ = [
    "CANNOT_RESIST",
    "Materials",
    "Model",
    "NOT_CONVERGED",
    "OK",
    "Resisting",
    "Sections",
    "Solution",
    "axial_limits",
    "axial_moment_curve",
    "bars_along",
    "circles",
    "forces",
    "forces_and_tangent",
    "interaction_surface",
    "limit_ratio",
    "load_factor",
    "load_factor_ellipse",
    "moment_contour",
    "moment_resistance",
    "polygon_fault",
    "polygons",
    "rectangles",
    "required_steel",
    "required_steel_ellipse",
    "surely_resists",
    "surely_resists_ellipse",
    "with_bars",
]
