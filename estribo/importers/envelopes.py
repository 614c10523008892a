"""Max and Min rows, whose forces do not act together."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from estribo.grammar.diagnostics import EstriboError
from estribo.grammar.wording import phrase
from estribo.importers.find_table import Table, listed
from estribo.importers.loads import SHEARS, Loads, is_moment, numbered
from estribo.importers.names import (
    AXIAL,
    M_MID,
    M_TOP,
)
from estribo.runtime.array_types import Floats, Ints, Mask

_ROUNDING, _LEAST = 1e-3, 10.0  # as a share, and in N or N.m


class _Corner(NamedTuple):
    """The signs of a corner: of N, of the moments about each axis, and of the top's against the foot's."""

    n: int
    x: int
    y: int
    top: int = 1

    def sign(self, key: str) -> int:
        return (self.x if key.endswith(".x") else self.y) * (self.top if key.startswith(M_TOP) else 1)


def without_envelopes(table: Table, loads: Loads, is_envelope: Mask, end_forces: Floats) -> Loads:
    """The loads with each envelope left out, if it is one of listed loads, or else replaced by its corners.

    `end_forces` has a row for each load.
    """
    if not is_envelope.any():
        return loads
    is_envelope, is_kept = _without_exact_pairs(loads, is_envelope)
    names, name = numbered(loads.names)
    rows_of = {names[number]: is_envelope & (name == number) for number in np.unique(name[is_envelope])}
    keys = [key for key in loads.values if key not in SHEARS]
    is_beyond = _beyond(loads, is_envelope & (loads.station == 0), ~is_envelope & (loads.station == 0), keys)
    wants_corners = table.options.word("envelopes") == "corners"

    left_out = []
    for each, is_own in rows_of.items():
        is_asked_for = wants_corners and is_beyond[is_own].any()
        if not is_asked_for and _is_envelope_of(loads, end_forces, is_own, is_kept & ~is_own):
            left_out.append(each)
            is_kept &= ~is_own
    if left_out:
        table.note(phrase("envelopes (Max and Min) of the table's own combinations are left out: {}", listed(left_out)))

    combinations = loads.take(np.flatnonzero(is_kept & ~is_envelope))
    if not (on_corners := [each for each in rows_of if each not in left_out]):
        return combinations
    if not wants_corners and (beyond := [each for each in on_corners if is_beyond[rows_of[each]].any()]):
        cause = f"the forces of an envelope (Max and Min rows) do not act together: {listed(beyond)}"
        mend = (
            f"export the combinations behind it, or say {table.options.example('envelopes = corners')} "
            "to design on its worst corners, or `envelopes = skip`"
        )
        raise EstriboError.at(table.span(int(loads.rows[AXIAL][np.argmax(is_beyond & is_kept)])), cause, mend)
    table.note(phrase("envelopes are designed on their corners, which may ask for more steel: {}", listed(on_corners)))
    return combinations.joined(_corners(loads.take(np.flatnonzero(is_kept & is_envelope))))


def _without_exact_pairs(loads: Loads, is_envelope: Mask) -> tuple[Mask, Mask]:
    """Which loads are still envelopes, and which are kept.

    Where Max and Min are the same forces, they do act together: the first is a combination, and the other goes.
    """
    table = np.nan_to_num(np.stack([each for key, each in loads.values.items() if key not in SHEARS], axis=1))
    groups: dict[tuple[int, str], list[int]] = {}
    for index in np.flatnonzero(is_envelope).tolist():
        groups.setdefault((int(loads.member[index]), loads.names[index]), []).append(index)
    is_envelope, is_kept = is_envelope.copy(), np.ones(len(is_envelope), dtype=bool)
    stations = loads.station.tolist()
    for group in groups.values():
        wholes = [index for index in group if not stations[index]]
        distinct = {(stations[index], *table[index].tolist()): index for index in reversed(group)}
        if len(wholes) > 1 and sum(not station for station, *_ in distinct) == 1:
            is_envelope[group] = is_kept[group] = False
            is_kept[list(distinct.values())] = True
            _share_largest_shears(loads, np.array(group))
    return is_envelope, is_kept


def _share_largest_shears(loads: Loads, group: Ints) -> None:
    for key in (key for key in SHEARS if key in loads.values):
        largest = group[np.argmax(np.nan_to_num(np.abs(loads.values[key][group]), nan=-1))]
        loads.values[key][group], loads.rows[key][group] = loads.values[key][largest], loads.rows[key][largest]


def _is_envelope_of(loads: Loads, end_forces: Floats, is_own: Mask, is_other: Mask) -> bool:
    """Whether, in every member, each of its end forces is that of another load which lies wholly within it.

    To lie within the range of the others is not enough: a spectrum combination does, and may still govern.
    """
    low, high = _range(loads, end_forces, is_own)
    margin = _ROUNDING * np.fmax(np.abs(low), np.abs(high)) + _LEAST
    is_inside = ((low - margin)[loads.member] <= end_forces) & (end_forces <= (high + margin)[loads.member])
    is_enveloped = is_other & is_inside.all(axis=1)
    least, most = _range(loads, end_forces, is_enveloped)
    is_reached = (least <= low + margin) & (most >= high - margin)
    if not is_reached[loads.member[is_own]].all():
        return False
    between = [key for key in loads.values if key in (AXIAL, *SHEARS) or key.startswith(M_MID)]
    return not _beyond(loads, is_own & (loads.station == 0), is_enveloped, between).any()


def _range(loads: Loads, values: Floats, among: Mask) -> tuple[Floats, Floats]:
    """The least and the most in each member; NaN where it has none of these loads."""
    low, high = np.full((2, len(loads.members), *values.shape[1:]), np.nan)
    np.fmin.at(low, loads.member[among], values[among])
    np.fmax.at(high, loads.member[among], values[among])
    return low, high


def _beyond(loads: Loads, is_own: Mask, is_other: Mask, keys: Iterable[str]) -> Mask:
    """Which of the own loads have a force outside the range of the others in their member."""
    found = np.zeros(len(is_own), dtype=bool)
    for key in keys:
        values = others = loads.values[key]
        is_a_size = key in SHEARS or key.startswith(M_MID)
        if key in SHEARS:
            values = others = np.abs(values)
        elif is_a_size:
            alike = [each for name, each in loads.values.items() if is_moment(name) and name[-2:] == key[-2:]]
            values, others = np.abs(values), np.fmax.reduce(np.abs(alike))
        low, high = (bound[loads.member] for bound in _range(loads, others, is_other))
        margin = _ROUNDING * np.abs(values) + _LEAST
        is_inside = (values - margin <= high) & (is_a_size | (values + margin >= low))
        found |= ~is_inside & ~np.isnan(values)
    return found & is_own


def _corners(envelopes: Loads) -> Loads:
    """The most and the least N, each with the largest moments in single curvature, in the four pairs of signs.

    Where the table has no shears, each N also comes in double curvature, whose slope gives the largest.
    """
    groups, group = numbered(zip(envelopes.member.tolist(), envelopes.names, strict=True))

    def highest(values: Floats) -> Ints:
        order = np.lexsort((np.nan_to_num(-values, nan=np.inf), group))
        return order[np.searchsorted(group[order], np.arange(len(groups)))]

    corners = [_Corner(*signs) for signs in product((1, -1), repeat=3)]
    has_shears = all(key in envelopes.values and not np.isnan(envelopes.values[key]).any() for key in SHEARS)
    if not has_shears and any(key.startswith(M_TOP) for key in envelopes.values):
        corners += [_Corner(n, 1, 1, top=-1) for n in (1, -1)]
    N = envelopes.values[AXIAL]
    of_wholes = {n: highest(np.where(envelopes.station == 0, n * N, np.nan)) for n in (1, -1)}
    of_stations = {n: highest(n * N) for n in (1, -1)}

    def at(extremes: dict[int, Ints]) -> Loads:
        loads = envelopes.take(np.stack([extremes[corner.n] for corner in corners], axis=1).ravel())
        for key in (key for key in envelopes.values if key != AXIAL):
            size = np.abs(envelopes.values[key])
            picks = np.repeat(highest(size), len(corners))
            loads.values[key] = size[picks] * np.tile([corner.sign(key) for corner in corners], len(groups))
            loads.rows[key] = envelopes.rows[key][picks]
        names = [f"{name}-{number + 1}" for _, name in groups for number in range(len(corners))]
        return replace(loads, names=names, is_twin=np.zeros_like(loads.is_twin))

    wholes, stations = at(of_wholes), at(of_stations)
    return wholes.joined(stations.take(np.flatnonzero(stations.values[AXIAL] != wholes.values[AXIAL])))
