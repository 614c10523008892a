"""Newton's method on the surface: the plane turns about its pivot, and a step that does not help is halved."""

from dataclasses import dataclass

import numpy as np

from estribo.runtime.array_types import Floats
from estribo.runtime.section.ray import NO_FORCE, Intersection, Ray
from estribo.runtime.section.surface import Surface, SurfacePoint, dot, norm

ERROR_GROWTH = 2.0  # each halving lets the error be this much larger, so that no row sticks in a local minimum
DAMPING = 0.03  # stiffness added in every direction, as a share of error over strain
YIELDED_SHARE = 0.3  # of the error, which the yielded bars are taken to make good by the time they are elastic again
MOST_SHRINKAGE = 0.65  # of the compression zone in one step
CRACK_STRAIN = 0.002  # where steel is at its limit, a step may carry the top fibre about this far past zero
ON_THE_RAY = 1e-3  # radians, which forces too small for the tolerance must still keep to
NEXT, AFTER = np.array([1, 2, 0]), np.array([2, 0, 1])
COFACTORS = np.array([3 * i[:, None] + j for i, j in ((NEXT, NEXT), (AFTER, AFTER), (NEXT, AFTER), (AFTER, NEXT))])
DIAGONAL = np.eye(3)[..., None]


@dataclass(frozen=True)
class Trial:
    point: SurfacePoint
    steel_area: Floats
    forces: Floats
    factor: Floats  # of the ray's nearest point
    residual: Floats  # from the forces to that point
    error: Floats  # a force
    relative_error: Floats


def newton(
    surface: Surface, ray: Ray, start: Intersection, *, steps: int, max_turn: float, tolerance: float
) -> Intersection:
    """Takes up to `steps` steps, none turning the plane (as a vector) by more than `max_turn` radians."""
    result = Intersection(start.state.copy(), np.zeros(len(surface), dtype=bool))
    rows, active = np.arange(len(surface)), np.ones(len(surface), dtype=bool)
    base, step = start.state[:4], np.zeros((4, len(surface)))  # the plane and the steel area
    error_to_beat = np.full(len(surface), np.inf)
    for _ in range(steps):
        trial = _try(surface, ray, base + step)
        state = np.concatenate([trial.point.plane, trial.steel_area[None]])
        move, normal = _step(surface, ray, trial)
        done = active & (trial.error <= tolerance * norm(trial.forces) + NO_FORCE * surface.squash)
        if ray.steel_area is not None and ray.origin is None:
            # Plain concrete carries nothing in tension, and no force at all lies on every ray.
            done &= (trial.factor > 0) & (trial.relative_error < ON_THE_RAY)
        if done.any():
            finished = np.flatnonzero(done)
            result.state[:, rows[finished]] = np.concatenate([state, trial.factor[None], normal]).take(finished, axis=1)
            result.found[rows[finished]] = True
            active &= ~done
            if not active.any():
                return result
        move *= _safe_length(surface, trial.point, move, max_turn)
        better = (trial.relative_error < error_to_beat) & np.isfinite(move[0])
        base, step = np.where(better, state, base), np.where(better, move, step / 2)
        error_to_beat = np.where(better, trial.relative_error, error_to_beat * ERROR_GROWTH)
        if np.count_nonzero(active) < 0.85 * len(rows) - 30:  # enough rows are done to repay copying the rest
            kept = np.flatnonzero(active)
            surface, ray = surface.take(kept), ray.take(kept)
            rows, active, error_to_beat = rows[kept], active[kept], error_to_beat[kept]
            base, step = base.take(kept, axis=1), step.take(kept, axis=1)
    result.state[:4, rows[active]] = base[:, active]
    return result


def _try(surface: Surface, ray: Ray, state: Floats) -> Trial:
    """The forces of a plane and a steel area, and how far they lie from the ray."""
    point, area = surface.at(state[:3], tangent=True), state[3]
    if ray.steel_area is None:
        best_fit = dot(point.steel, ray.load / point.reduction - point.concrete) / dot(point.steel, point.steel)
        area = np.fmax(best_fit, 0) * (area > 0)
    forces = point.forces(area)
    offset = forces if ray.origin is None else forces - ray.origin
    size = norm(ray.load)
    factor = np.maximum(dot(offset, ray.load) / (size * size), 0)
    residual = factor * ray.load - offset
    error = norm(residual)
    relative = error / (factor * size + 1e-3 * error + 1e-300)
    if ray.steel_area is None:
        # Either the factor is 1, or it is more and there is no steel.
        gap = np.abs(np.minimum((factor - 1) * size, area * -surface.apexes[2, 0]))
        error, relative = error + gap, relative + gap / (2 * size * np.maximum(factor, 1))
    return Trial(point, area, forces, factor, residual, error, relative)


def _step(surface: Surface, ray: Ray, trial: Trial) -> tuple[Floats, Floats]:
    """The change of plane and steel area, and the gradient that `Intersection.normal` describes.

    Scaling the plane changes nothing, since it is scaled back to its limit. That direction stands for the factor.
    """
    point, plane, area = trial.point, trial.point.plane, trial.steel_area
    assert point.stiffness is not None
    size = dot(plane, plane)
    radial = plane / size
    jacobian = point.stiffness + area * surface.model.bar_tangent(_bar_slopes(surface, trial))
    jacobian += DIAGONAL * (DAMPING * trial.error / np.sqrt(size))
    if point.reduction_gradient is not None:
        jacobian = point.reduction * jacobian + (trial.forces / point.reduction)[:, None] * point.reduction_gradient
    jacobian -= np.einsum("ijr,jr->ir", jacobian, plane)[:, None] * point.pivot + ray.load[:, None] * radial
    inverse = _inverse(jacobian)
    of_factor = np.einsum("ir,ijr->jr", radial, inverse)
    move, residual, scale = np.zeros((4, len(area))), trial.residual, trial.factor
    if ray.steel_area is None:
        steel = point.reduction * point.steel
        gain = np.abs(dot(of_factor, steel))
        move[3] = np.maximum((1 - trial.factor - dot(of_factor, residual)) / gain, -area)
        residual, scale = residual - move[3] * steel, np.where(area > 0, gain, scale)
    turn = np.einsum("ijr,jr->ir", inverse, residual)
    move[:3] = turn - dot(turn, radial) * plane
    return move, of_factor / -scale


def _safe_length(surface: Surface, point: SurfacePoint, move: Floats, max_turn: float) -> Floats:
    """The share of the move that neither turns too far nor wipes out the compression zone."""
    size, top = norm(point.plane), point.top
    strain, loss = point.plane[0] + dot(point.plane[1:], top), -move[0] - dot(move[1:3], top)
    beyond = CRACK_STRAIN * size / -surface.limits[2] * (strain < CRACK_STRAIN / 2)
    allowed_loss = MOST_SHRINKAGE * np.maximum(strain, 0) + beyond
    return 1 / np.maximum(np.maximum(norm(move[:3]) / (max_turn * size), loss / allowed_loss), 1)


def _bar_slopes(surface: Surface, trial: Trial) -> Floats:
    """The bars' stiffness, with a little for those that have yielded: more the nearer they are to being elastic.

    Where the surface has an apex, an edge or a flat, this tells the step how far away the next change is.
    It vanishes with the error, so that convergence stays quadratic.
    """
    strain, law = trial.point.strain, surface.model.steel
    slope, breaks = law.slope(strain), law.steel.breaks
    if len(breaks):
        strength = -surface.apexes[2, 0]
        share = YIELDED_SHARE * np.fmin(trial.error / (trial.steel_area * strength), 1)
        beyond = np.maximum(strain - breaks[-1], breaks[0] - strain)
        yielded = beyond > 0
        np.abs(beyond, out=beyond)
        beyond += share * (breaks[-1] - breaks[0]) + 1e-30
        np.divide(share * strength, beyond, out=beyond)
        slope += yielded * beyond
    return slope


def _inverse(matrix: Floats) -> Floats:
    a, b, c, d = matrix.reshape(9, -1).take(COFACTORS, axis=0)
    cofactors = a * b - c * d
    return cofactors.transpose(1, 0, 2) / dot(matrix[0], cofactors[0])
