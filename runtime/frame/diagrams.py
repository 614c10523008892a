"""Moments and shears along the spans of beams, and the combinations that make them greatest."""

from functools import lru_cache

import numpy as np

from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.frame.skeleton import Model
from estribo.runtime.frame.solver import Response

CRITICAL = ("hogging_start", "sagging", "hogging_end", "shear", "midspan")
CHUNK = 8192  # stations combined at a time, to stay in the cache


class Stations:
    """The places at which diagrams are read, span by span."""

    def __init__(self, model: Model) -> None:
        self.model = model
        parts = [layout.stations for layout in model.layouts]
        self.segment = np.concatenate([part[0] + model.first_segment[k] for k, part in enumerate(parts)])
        self._in_segment = np.concatenate([part[1] for part in parts])
        self.span = model.segment_span[self.segment]
        before = np.cumsum(model.segment_length) - model.segment_length
        self.x = self._in_segment + (before - before[model.span_first[model.segment_span]])[self.segment]
        self.first = np.searchsorted(self.span, np.arange(len(model.span_first)))

    def diagrams(self, response: Response) -> tuple[Floats, Floats]:
        """The sagging moment and the shear (its slope) at every station."""
        start, end = response.beam_M.T
        shear = ((end - start) / self.model.segment_length)[self.segment]
        moment = start[self.segment] + shear * self._in_segment
        if response.segments is not None:
            load, length = response.segments[self.segment], self.model.segment_length[self.segment]
            moment += load * self._in_segment * (length - self._in_segment) / 2
            shear += load * (length / 2 - self._in_segment)
        if response.sources is not None:
            floors = list(zip(self.model.layouts, response.sources, strict=True))
            moment += np.concatenate([layout.simple_diagrams[0] @ intensity for layout, intensity in floors])
            shear += np.concatenate([layout.simple_diagrams[1] @ intensity for layout, intensity in floors])
        return moment, shear

    def greatest(self, values: Floats) -> Ints:
        """The first station of each span at which `values` is greatest."""
        peak = np.maximum.reduceat(values, self.first)
        index = np.where(values >= peak[self.span], np.arange(len(values)), len(values))
        return np.minimum.reduceat(index, self.first)


@lru_cache(maxsize=2)
def stations_of(model: Model) -> Stations:
    return Stations(model)


def diagrams_of(response: Response) -> tuple[Floats, Floats]:
    return stations_of(response.model).diagrams(response)


class Envelope:
    """The `station` and the `combination` of each span's critical effects, both as (effect, span).

    `effects` is (action, moment or shear, station) and `factors` is (combination, action). At midspan, the
    `vertical` moments are greatest.
    """

    def __init__(self, stations: Stations, effects: Floats, factors: Floats, vertical: Floats) -> None:
        self.stations = stations
        moments, shears = effects[:, 0], effects[:, 1]
        (least, most), shear = extremes(moments, factors), abs(np.array(extremes(shears, factors))).max(axis=0)
        past_middle = stations.x > stations.model.span_length[stations.span] / 2
        measures = np.where(past_middle, -np.inf, -least), most, np.where(past_middle, -least, -np.inf), shear
        self.station = np.array([stations.greatest(measure) for measure in (*measures, vertical)])
        start, sagging, end, middle = (factors @ moments[:, at] for at in self.station[[0, 1, 2, 4]])
        greatest_shear = abs(factors @ shears[:, self.station[3]])
        self.combination = np.array([each.argmax(axis=0) for each in (-start, sagging, -end, greatest_shear, middle)])


def extremes(effects: Floats, factors: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest effect at each station, over the combinations."""
    least, most = np.empty(effects.shape[1]), np.empty(effects.shape[1])
    for start in range(0, len(least), CHUNK):
        part = slice(start, start + CHUNK)
        combined = factors @ effects[:, part]
        least[part], most[part] = combined.min(axis=0), combined.max(axis=0)
    return least, most
