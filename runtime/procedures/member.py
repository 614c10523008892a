"""Slender columns for rule packs: the general method, and the model columns coupled to M-N-1/r curves."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from estribo.runtime.array_types import Floats, Ints, Mask
from estribo.runtime.member import analysis, curves, laws
from estribo.runtime.member.analysis import Columns, Method
from estribo.runtime.member.first_order import Arrangement, Loading
from estribo.runtime.member.search import WIDTH
from estribo.runtime.procedures import Refusal
from estribo.runtime.section import Materials, Sections

_METHODS = {"general": Method.GENERAL, "moment_curvature": Method.MODEL, "improved_model": Method.IMPROVED_MODEL}
_ENDINGS = np.array(["none", "instability", "strain_limit"], dtype=object)
_CAUSES = np.array(
    ["given", "imperfection_x", "imperfection_y", "imperfections", "minimum_x", "minimum_y", "minimum_both"],
    dtype=object,
)
_NO_STIFFNESS = "a stress block gives no curvatures, and this method needs a continuous stress law"
_NO_EQUIVALENT = "no one moment stands for a diagram that changes sign on an unsymmetrical section"
_NOT_CONVERGED = "the analysis of the member did not converge"


@dataclass(frozen=True)
class Members:
    """Columns that may differ in their method."""

    columns: Columns
    method: Ints
    checks_sections: Mask

    def __len__(self) -> int:
        return len(self.method)

    def take(self, rows: Ints) -> "Members":
        return Members(self.columns.take(rows), self.method[rows], self.checks_sections[rows])

    def groups(self) -> Iterator[tuple[Ints, Columns]]:
        for method, checks in sorted(set(zip(self.method.tolist(), self.checks_sections.tolist(), strict=True))):
            rows = np.flatnonzero((self.method == method) & (self.checks_sections == checks))
            part = self.columns.take(rows)
            yield rows, replace(part, method=Method(method), resistance=part.resistance if checks else None)


def deformation_law(base: Materials, stress_factor: Floats, strain_factor: Floats) -> dict[str, Any]:
    refusal = Refusal(~laws.gives_stiffness(base), "not_covered", _NO_STIFFNESS)
    return {"value": laws.scaled(base, stress_factor, strain_factor), "refusals": [refusal]}


def column(
    geometry: Sections,
    materials: Materials,
    deformation_law: Materials,
    checks_sections: Mask,
    method: Any,
    gamma_f3: Floats,
    gamma_n1: Floats,
    c_model: Floats,
    Nd: Floats,
    imperfections: Any,
    envelope: Mask,
    **axes: Any,
) -> dict[str, Any]:
    """The model of each column. `axes` holds the rest of a `Loading`, as `le_x`, `le_y` and so on."""

    def pair(name: str) -> Any:
        return np.stack([axes[f"{name}_x"], axes[f"{name}_y"]])

    def moments(*names: str) -> list[Floats]:
        return [gamma_n1 * pair(name) for name in names]

    diagram = np.stack(moments("bottom", "middle", "top"))
    largest = np.take_along_axis(diagram, np.abs(diagram).argmax(axis=0)[None], axis=0)[0]
    bottom, middle, top = np.where(pair("uniform"), largest, diagram)
    equivalent = np.copysign(gamma_n1 * pair("equivalent"), largest)
    imperfection, creep, minimum, floor = moments("imperfection", "creep", "minimum", "floor")
    separate = np.where(envelope, Arrangement.ELLIPSE, Arrangement.ONE_AXIS)
    arrangement = np.where(imperfections == "simultaneous", Arrangement.BOTH_AXES, separate)
    loading = Loading(
        N=gamma_n1 * Nd,
        le=pair("le"),
        bottom=bottom,
        middle=middle,
        top=top,
        equivalent=equivalent,
        pointed=pair("transverse_shape") == "point",
        cantilever=pair("support") == "cantilever",
        imperfection=imperfection,
        creep=creep,
        minimum=minimum,
        floor=floor,
        arrangement=arrangement,
    )
    columns = Columns(Method.GENERAL, geometry, deformation_law, materials, gamma_f3, c_model, loading)
    members = Members(columns, np.array([_METHODS.get(word, Method.GENERAL) for word in method]), checks_sections)
    reverses = diagram.min(axis=0) * diagram.max(axis=0) < 0
    replaced = pair("uniform") | (members.method != Method.GENERAL)
    lacks_equivalent = reverses & replaced & ~np.stack([geometry.mirror_x, geometry.mirror_y])
    approximate = Refusal(~np.isin(method, list(_METHODS)), "not_covered", "the method does not analyse the member")
    return {
        "value": members,
        "refusals": [approximate, Refusal(lacks_equivalent.any(axis=0), "not_covered", _NO_EQUIVALENT)],
    }


def least_steel(member_model: Members) -> dict[str, Any]:
    value, unconverged = np.empty(len(member_model)), np.empty(len(member_model), dtype=bool)
    for rows, columns in member_model.groups():
        found = analysis.least_steel(columns)
        value[rows], unconverged[rows] = found.value, found.unconverged
    no_steel_suffices = Refusal(
        np.isnan(value) & ~unconverged, "fail", "no amount of steel lets the column carry this load"
    )
    return {"value": value, "refusals": [Refusal(unconverged, "not_covered", _NOT_CONVERGED), no_steel_suffices]}


def utilisation(member_model: Members, As: Floats) -> dict[str, Any]:
    factor, (ending, cause, unconverged) = np.empty(len(As)), np.empty((3, len(As)), dtype=np.intp)
    for rows, columns in member_model.groups():
        found = analysis.load_factor(columns, As[rows])
        factor[rows], ending[rows], cause[rows], unconverged[rows] = (
            found.value,
            found.ending,
            found.cause,
            found.unconverged,
        )
    # What the search cannot tell from 1 is 1, so that an iteration on the load can end.
    factor[(factor > 1 - WIDTH / 4) & (factor < 1 + 2 * WIDTH)] = 1
    carries_nothing = Refusal(factor == 0, "fail", "the column can carry no part of this load")
    refusals = [Refusal(unconverged != 0, "not_covered", _NOT_CONVERGED), carries_nothing]
    value = 1 / np.where(factor == 0, np.nan, factor)
    return {"value": value, "member_mode": _ENDINGS[ending], "member_case": _CAUSES[cause], "refusals": refusals}


def stands(member_model: Members, As: Floats) -> Mask:
    result = np.empty(len(As), dtype=bool)
    for rows, columns in member_model.groups():
        result[rows] = analysis.stands(columns, As[rows])
    return result


def total_moments(member_model: Members, As: Floats) -> dict[str, Any]:
    return _moments(member_model, As, "total")


def second_order_moments(member_model: Members, As: Floats) -> dict[str, Any]:
    return _moments(member_model, As, "second_order")


def critical_moments(member_model: Members, As: Floats) -> dict[str, Any]:
    return _moments(member_model, As, "critical")


def _moments(members: Members, As: Floats, which: str) -> dict[str, Any]:
    value = np.empty((2, len(As)))
    for rows, columns in members.groups():
        value[:, rows] = getattr(analysis.moments(columns, As[rows]), which)
    refusal = Refusal(np.isnan(value[0]), "fail", "the column fails before it reaches this load")
    return {"x": value[0], "y": value[1], "refusals": [refusal]}


def curve(
    geometry: Sections, law: Materials, As: Floats, N: Floats, Mx: Floats, My: Floats, points: Floats
) -> dict[str, Any]:
    """An M-N-1/r curve for each row, bent about the axis whose moment is not zero and in its sense."""
    direction = np.stack([Mx, My]) / np.hypot(Mx, My)
    curvatures, moments = curves.curve(curves.Bending(geometry, law, As, N, direction), int(points.max()))
    along = np.einsum("apr,ar->rp", moments, direction)
    refusal = Refusal(np.isnan(along).any(axis=1), "fail", "the section cannot carry this axial force")
    return {"curvatures": _lists(curvatures.T), "moments": _lists(along), "refusals": [refusal]}


def _lists(values: Floats) -> list[tuple[float, ...]]:
    return [tuple(line) for line in np.nan_to_num(values).tolist()]
