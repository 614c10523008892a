"""A floor's grillage with the effects of its loads on single segments. Floors with the same members share one."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.frame.floor import grillage
from estribo.runtime.frame.floor_loads import loading
from estribo.runtime.frame.panels import panels
from estribo.runtime.frame.plan import Plan, PlanError

DIVISIONS = 32  # of a segment; the peak of a parabola between two stations is missed by under 0.3 %
BESIDE = 1e-7  # stations stand this far to each side of a point load


class Layout:
    """A floor's grillage, panels and load matrices. Each matrix has a column for every source at unit intensity."""

    def __init__(self, plan: Plan, level: int) -> None:
        self.grillage = grillage(plan, level)
        self.panels = panels(plan, self.grillage, level)
        self.tied = np.isin(np.arange(len(self.grillage.joints)), self.grillage.ends)
        joints = self.grillage.joints
        self.on_slab = np.zeros(len(joints), dtype=bool)
        for panel in self.panels:
            self.on_slab |= panel.covers(joints)
        self._check_flat_slabs(plan, level)
        self.loading = loading(plan, self.grillage, self.panels, level)
        self.sources = 2 * len(plan.slabs) + len(plan.loads)

        pieces, ends = self.loading, self.grillage.ends
        length = self.grillage.length[pieces.segment, None]
        force, a = pieces.forces_before(np.arange(len(pieces.source)), np.full(len(pieces.source), np.inf))
        b = length - a
        self._left_reaction = (force * b / length).sum(axis=1)
        right_reaction = (force * a / length).sum(axis=1)
        source, joint = np.array(pieces.on_joints, dtype=np.intp).reshape(-1, 2).T
        #: What simply supported segments put on each joint.
        self.joint_loads = self._matrix(
            np.concatenate([self._left_reaction, right_reaction, np.ones(len(joint))]),
            np.concatenate([*ends[pieces.segment].T, joint]),
            np.concatenate([pieces.source, pieces.source, source]),
            len(self.tied),
        )
        #: Sagging moments at the two ends of each clamped segment, in consecutive rows.
        self.clamped_moments = self._matrix(
            -np.concatenate([(force * a * b**2 / length**2).sum(axis=1), (force * a**2 * b / length**2).sum(axis=1)]),
            np.concatenate([2 * pieces.segment, 2 * pieces.segment + 1]),
            np.tile(pieces.source, 2),
            2 * len(ends),
        )
        #: The whole load on each segment.
        self.segment_loads = self._matrix(force.sum(axis=1), pieces.segment, pieces.source, len(ends))

    def _matrix(self, values: Floats, rows: Ints, sources: Ints, height: int) -> csr_array:
        return csr_array((values, (rows, sources)), shape=(height, self.sources))

    def _check_flat_slabs(self, plan: Plan, level: int) -> None:
        for k, joint in self.grillage.column_joint.items():
            at, name = self.grillage.joints[joint, None], plan.columns[k].name
            for panel in () if self.tied[joint] else self.panels:
                if panel.covers(at)[0]:
                    slab = plan.slabs[panel.slab].name
                    raise PlanError(
                        f"column {name} meets slab {slab} on floor {level} but no beam runs through it; "
                        "add one, since slabs rest only on beams",
                        name,
                        slab,
                    )

    @cached_property
    def stations(self) -> tuple[Ints, Floats]:
        """The segment and the distance along it of each place at which diagrams are read, in order."""
        length, pieces = self.grillage.length, self.loading
        point = pieces.start == pieces.end
        segment = np.concatenate([np.repeat(np.arange(len(length)), DIVISIONS + 1), np.tile(pieces.segment[point], 2)])
        even = np.outer(length, np.linspace(0, 1, DIVISIONS + 1)).ravel()
        x = np.concatenate([even, pieces.start[point] - BESIDE, pieces.start[point] + BESIDE])
        x = np.clip(x, BESIDE, length[segment] - BESIDE)
        order = np.lexsort((x, segment))
        return segment[order], x[order]

    @cached_property
    def simple_diagrams(self) -> tuple[csr_array, csr_array]:
        """Moment and shear at each station, with every segment simply supported."""
        segment, x = self.stations
        first = np.searchsorted(segment, self.loading.segment)
        count = np.searchsorted(segment, self.loading.segment, side="right") - first
        piece = np.repeat(np.arange(len(first)), count)
        station = np.arange(len(piece)) + np.repeat(first - (np.cumsum(count) - count), count)
        force, at = self.loading.forces_before(piece, x[station])
        reaction, source = self._left_reaction[piece], self.loading.source[piece]
        moment = reaction * x[station] - (force * (x[station, None] - at)).sum(axis=1)
        shear = reaction - force.sum(axis=1)
        return self._matrix(moment, station, source, len(x)), self._matrix(shear, station, source, len(x))
