"""The spans of a building's beams, and the sections and combinations that govern them."""

from typing import Any

import numpy as np

from estribo.runtime.array_types import Floats, Ints, Mask
from estribo.runtime.frame import influence
from estribo.runtime.frame.diagrams import CRITICAL, Envelope, diagrams_of, stations_of
from estribo.runtime.frame.floor_matrices import Layout
from estribo.runtime.frame.plan import Plan
from estribo.runtime.frame.skeleton import Model
from estribo.runtime.frame.solver import Response
from estribo.runtime.procedures.buildings import index, one_by_one, read


def count(skeleton: Any, beam: Floats, storey: Floats) -> dict[str, Floats]:
    def values(model: Model, rows: Ints) -> Ints:
        return model.spans_at[1, index(beam[rows]), index(storey[rows])]

    return read(skeleton, ("spans",), values)


def _spans(model: Model, beam: Floats, storey: Floats, span: Floats) -> Ints:
    return model.spans_at[0, index(beam), index(storey)] + index(span)


def geometry(skeleton: Any, beam: Floats, storey: Floats, span: Floats) -> dict[str, Floats]:
    def values(model: Model, rows: Ints) -> Floats:
        facts = np.array([model.span_length, model.span_overhangs, influence.on_spans(model)])
        return facts[:, _spans(model, beam[rows], storey[rows], span[rows])]

    return read(skeleton, ("length", "overhang", "area"), values)


def surroundings(skeleton: Any, beam: Floats, storey: Floats, span: Floats) -> dict[str, Floats]:
    def values(model: Model, rows: Ints) -> Floats:
        facts = np.array([_slab_cover(model), _meets_beam(model)])
        return facts[:, _spans(model, beam[rows], storey[rows], span[rows])]

    return read(skeleton, ("slab_cover", "meets_beam"), values)


def _slab_cover(model: Model) -> Floats:
    """The share of each span on which a slab rests. Of one segment, that is the longest stretch under one slab."""
    covered = {layout: _under_slabs(model.plan, layout) for layout in set(model.layouts)}
    lengths = np.concatenate([covered[layout] for layout in model.layouts])
    return np.add.reduceat(lengths, model.span_first) / model.span_length


def _under_slabs(plan: Plan, layout: Layout) -> Floats:
    pieces, length = layout.loading, layout.grillage.length
    own = pieces.source < len(plan.slabs)
    at = pieces.segment[own], pieces.source[own]
    first, last = np.full((len(length), len(plan.slabs)), np.inf), np.zeros((len(length), len(plan.slabs)))
    np.minimum.at(first, at, pieces.start[own])
    np.maximum.at(last, at, pieces.end[own])
    return np.max(last - first, axis=1, initial=0)


def _meets_beam(model: Model) -> Mask:
    """Whether a span meets another beam at a joint with no column under it."""
    ends = model.segment_nodes
    beams = np.broadcast_to(model.segment_beam[:, None], ends.shape)
    lowest, highest = np.full(len(model.node_at), len(model.plan.beams)), np.full(len(model.node_at), -1)
    np.minimum.at(lowest, ends, beams)
    np.maximum.at(highest, ends, beams)
    is_indirect = lowest < highest
    is_indirect[model.length_nodes[:, 1]] = False
    return np.logical_or.reduceat(is_indirect[ends].any(axis=1), model.span_first)


@one_by_one("envelope")
def envelope(along: Any, names: Any, reduced: Mask, alpha_A: Floats, **given: Any) -> tuple[Envelope, Any]:
    G, Q, W, T, I = (given[f"f_{action}"] for action in "GQWTI")  # noqa: E741
    factors = np.column_stack(
        [G, Q * ~reduced, Q * reduced, *(f * (along == axis) for axis in "xy" for f in (W, T, I))]
    )
    model = given["G"].model
    relief = model.on_spans(alpha_A)
    effects = [np.array(diagrams_of(given[action])) for action in ("G", "Q", "Q", "Wx", "Tx", "Ix", "Wy", "Ty", "Iy")]
    effects[2] *= relief[stations_of(model).span]
    return Envelope(stations_of(model), np.array(effects), factors, effects[0][0] + effects[1][0]), names


def critical(envelope: Any, beam: Floats, storey: Floats, span: Floats, name: Any) -> dict[str, Any]:
    combinations = np.empty(len(name), dtype=object)

    def values(each: tuple[Envelope, Any], rows: Ints) -> list[Any]:
        found, names = each
        which = np.array([CRITICAL.index(word) for word in name[rows]])
        at = which, _spans(found.stations.model, beam[rows], storey[rows], span[rows])
        combinations[rows] = names[found.combination[at]]
        return [found.station[at], found.stations.x[found.station[at]]]

    return read(envelope, ("station", "distance"), values) | {"combination": combinations}


def forces(response: Any, station: Floats) -> dict[str, Floats]:
    def values(each: Response, rows: Ints) -> list[Floats]:
        at = station[rows].astype(np.intp)
        return [*(diagram[at] for diagram in diagrams_of(each)), each.beam_T[stations_of(each.model).segment[at]]]

    return read(response, ("M", "V", "T"), values)
