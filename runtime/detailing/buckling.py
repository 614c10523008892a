"""A compressed bar held by springs or by an elastic foundation, by the Rayleigh-Ritz method.

The bar has unit length and stiffness. Its load is Γ = P L² / EI and its support η = k L⁴ / EI, with k = K / s for
springs of stiffness K at a spacing s. It buckles where K_f + η K_m - Γ K_g is singular (Buffoni and Silva, 2005).
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from estribo.runtime.array_types import Floats

MOST_TERMS = 512
MOST_BAYS = 1000  # more springs than this act as a foundation
TOLERANCE = 1e-4
_HALVINGS = 40


class Bar(NamedTuple):
    is_spliced: bool  # one end is then free; otherwise both are clamped
    terms: int  # 0: as many as it takes to converge
    bays: float = 0  # its length over the spacing of the springs; 0 for a foundation


class _Energies(NamedTuple):
    bending: Floats
    support: Floats
    load: Floats


def critical_load(bar: Bar, eta: float) -> float:
    """The load Γ at which the bar buckles, or NaN if the series does not converge."""
    stretch = _stretch(bar)

    def solve(energy: _Energies) -> float:
        return float(_eigenvalues(energy.bending + eta * stretch**4 * energy.support, energy.load)[0]) / stretch**2

    return _converged(solve, bar, half_waves=min(eta**0.25 / math.pi, bar.bays or math.inf))


def support_needed(bar: Bar, Gamma: float) -> float:
    """The least η at which the bar carries Γ. It is infinite if the bar buckles between rigid springs."""
    stretch = _stretch(bar)

    def solve(energy: _Energies) -> float:
        excess = Gamma * stretch**2 * energy.load - energy.bending
        if _is_definite(-excess):
            return 0.0

        def holds(eta: float) -> bool:
            return _is_definite(eta * stretch**4 * energy.support - excess)

        return _least(holds, low=1e-6, high=1e4 * Gamma**2)

    return _converged(solve, bar, half_waves=math.sqrt(Gamma) / math.pi)


def bays_needed(bar: Bar, Gamma: float, spring: float) -> float:
    """The least length over spacing at which springs with K L³ / EI = `spring` let the bar carry Γ."""
    on_foundation = support_needed(bar._replace(bays=0), Gamma) / spring
    if math.isnan(on_foundation):
        return math.nan
    fewest = max(1.0, on_foundation / 4)

    def holds(bays: float) -> bool:
        return critical_load(bar._replace(bays=bays), spring * bays) >= Gamma

    most = 2 * max(1.0, on_foundation, math.sqrt(Gamma) / math.pi)
    return _least(holds, low=fewest, high=most, halvings=16)


def _least(holds: Callable[[float], bool], *, low: float, high: float, halvings: int = _HALVINGS) -> float:
    """The least value that holds, by bisection of its logarithm. It is infinite if `high` does not hold."""
    if not holds(high):
        return math.inf
    for _ in range(halvings):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def _stretch(bar: Bar) -> float:
    """The factor by which a bar on springs is lengthened, to make a whole number of bays."""
    return _whole(bar.bays) / bar.bays if _whole(bar.bays) else 1.0


def _whole(bays: float) -> int:
    return math.ceil(bays - 1e-9) if bays <= MOST_BAYS else 0


def _converged(solve: Callable[[_Energies], float], bar: Bar, half_waves: float) -> float:
    springs = _whole(bar.bays)
    if bar.terms:
        return solve(_energies(bar.is_spliced, bar.terms, springs))
    terms, last = 2 ** math.ceil(math.log2(max(8, 2 * half_waves))), math.nan
    while terms <= MOST_TERMS:
        value = solve(_energies(bar.is_spliced, terms, springs))
        if value == last or abs(value - last) <= TOLERANCE * value < math.inf:
            return value
        terms, last = 2 * terms, value
    return math.nan


@lru_cache(maxsize=32)
def _energies(is_spliced: bool, terms: int, springs: int) -> _Energies:
    """The matrices of the series. Gauss's rule, on as many panels as there are terms, is all but exact for them."""
    nodes, weights = np.polynomial.legendre.leggauss(8)
    places = ((np.arange(terms)[:, None] + (nodes + 1) / 2) / terms).ravel()
    weights = np.tile(weights, terms) / (2 * terms)
    shapes = _free_ended if is_spliced else _clamped
    support, load, bending = ((field * weights) @ field.T for field in shapes(terms, places))
    if springs:
        at_springs = shapes(terms, np.arange(1, springs + 1) / springs)[0]
        support = at_springs @ at_springs.T / springs
    return _Energies(bending, support, load)


def _clamped(terms: int, x: Floats) -> tuple[Floats, Floats, Floats]:
    """Deflection, slope and curvature of the paper's equation 5: sines, with a cubic that levels both ends."""
    order = np.arange(1, terms + 1)[:, None]
    wave, square, cube = order * np.pi, 2 + (-1.0) ** order, 1 + (-1.0) ** order
    return (
        np.sin(wave * x) / wave - x + square * x**2 - cube * x**3,
        np.cos(wave * x) - 1 + 2 * square * x - 3 * cube * x**2,
        -wave * np.sin(wave * x) + 2 * square - 6 * cube * x,
    )


def _free_ended(terms: int, x: Floats) -> tuple[Floats, Floats, Floats]:
    """The buckling modes of a cantilever, since the paper does not print its field for a splice."""
    wave = (np.arange(terms)[:, None] + 0.5) * np.pi
    return (1 - np.cos(wave * x)) / wave, np.sin(wave * x), wave * np.cos(wave * x)


def _eigenvalues(matrix: Floats, definite: Floats) -> Floats:
    inverse = np.linalg.inv(np.linalg.cholesky(definite))
    return np.linalg.eigvalsh(inverse @ matrix @ inverse.T).astype(float)


def _is_definite(matrix: Floats) -> bool:
    try:
        np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        return False
    return True
