"""Stress laws written out by hand, so that the mechanics are tested without the rule packs."""

import numpy as np

from estribo.runtime.curve import Curve, Piece
from estribo.runtime.section import Materials

ZERO = Piece(lambda x, *p: 0.0, lambda x, *p: 0.0, is_constant=True, is_zero=True)
PLATEAU = Piece(lambda x, peak, *p: peak, lambda x, *p: 0.0, is_constant=True)
PARABOLA = Piece(
    lambda x, peak, e, n: peak * (1 - (1 - x / e) ** n), lambda x, peak, e, n: peak * n / e * (1 - x / e) ** (n - 1)
)
POPOVICS = Piece(
    lambda x, peak, e, n: peak * n * (x / e) / (n - 1 + (x / e) ** n),
    lambda x, peak, e, n: peak * n / e * (n - 1) * (1 - (x / e) ** n) / (n - 1 + (x / e) ** n) ** 2,
)
ELASTIC = Piece(lambda x, fy, E: E * x, lambda x, fy, E: E)


def arrays(*values):
    return tuple(np.array(a) for a in np.broadcast_arrays(*(np.atleast_1d(np.asarray(v, float)) for v in values)))


def steel(fy, E, hardening=0.0):
    fy, E = arrays(fy, E)
    h = hardening
    lower = Piece(lambda x, fy, E: -fy + h * (E * x + fy) if h else -fy, lambda x, fy, E: h * E, is_constant=not h)
    upper = Piece(lambda x, fy, E: fy + h * (E * x - fy) if h else fy, lambda x, fy, E: h * E, is_constant=not h)
    return Curve((lower, ELASTIC, upper), np.stack([-fy / E, fy / E]), (fy, E))


def parabola_limits(fck):
    """eps_c2, eps_cu and the exponent, for fck in Pa."""
    f = fck / 1e6
    drop = ((90 - f) / 100) ** 4
    high = f > 50
    return (
        np.where(high, 2 + 0.085 * np.abs(f - 50) ** 0.53, 2) / 1000,
        np.where(high, 2.6 + 35 * drop, 3.5) / 1000,
        np.where(high, 1.4 + 23.4 * drop, 2),
    )


def parabolic(fck, peak, fy, E, eps_su, deduct=False, hardening=0.0):
    eps_c2, eps_cu, n = parabola_limits(fck)
    concrete = Curve((ZERO, PARABOLA, PLATEAU), np.stack([0 * fck, eps_c2]), (peak, eps_c2, n))
    return Materials(concrete, steel(fy, E, hardening), eps_cu, eps_c2, eps_su, deduct)


def nbr(fck, fyk=500e6):
    fck, fyk = arrays(fck, fyk)
    return parabolic(fck, 0.85 * fck / 1.4, fyk / 1.15, 210e9, 0.01)


def eurocode(fck, fyk=500e6):
    fck, fyk = arrays(fck, fyk)
    return parabolic(fck, fck / 1.5, fyk / 1.15, 200e9, np.inf)


def hardening(fck, fyk=500e6):
    fck, fyk = arrays(fck, fyk)
    return parabolic(fck, fck / 1.5, fyk / 1.15, 200e9, 0.045, deduct=True, hardening=0.004)


def block(fck, fyk=420e6, with_phi=False):
    fck, fyk = arrays(fck, fyk)
    beta = np.clip(0.85 - 0.05 * (fck / 1e6 - 28) / 7, 0.65, 0.85)
    concrete = Curve((ZERO, PLATEAU), (0.003 * (1 - beta))[None], (0.85 * fck,))
    ey = fyk / 200e9
    pieces = (
        Piece(lambda x, ey: 0.65, lambda x, ey: 0.0, is_constant=True),
        Piece(lambda x, ey: 0.65 + 0.25 * (x - ey) / 0.003, lambda x, ey: 0.25 / 0.003),
        Piece(lambda x, ey: 0.9, lambda x, ey: 0.0, is_constant=True),
    )
    phi = Curve(pieces, np.stack([ey, ey + 0.003]), (ey,)) if with_phi else None
    return Materials(concrete, steel(fyk, 200e9), 0.003, 0.003, np.inf, True, phi)


def aci(fck, fyk=420e6):
    return block(fck, fyk, with_phi=True)


def falling(fck, fyk=500e6):
    """Popovics' curve, followed to 1.4 times the strain at its peak."""
    fck, fyk = arrays(fck, fyk)
    n = 0.8 + fck / 17e6
    peak_strain = fck / (3320e6 * np.sqrt(fck / 1e6) + 6900e6) * n / (n - 1)
    concrete = Curve((ZERO, POPOVICS, POPOVICS), np.stack([0 * fck, peak_strain]), (0.85 * fck, peak_strain, n))
    return Materials(concrete, steel(fyk, 200e9), 1.4 * peak_strain, peak_strain, 0.01, False)


LAWS = {law.__name__: law for law in (nbr, eurocode, hardening, block, aci, falling)}
