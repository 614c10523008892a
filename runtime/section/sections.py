"""A batch of cross-sections. Rows share tables of shapes, so a million rows take little memory."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from estribo.runtime.array_types import Floats, Ints, Mask

DRAWN_CIRCLE_POINTS = 96


@dataclass(frozen=True)
class Outlines:
    """Distinct concrete shapes, centred on their centroids. Shapes run along the last axis."""

    edges: Floats  # (y or x, start or step, edge, shape), concrete on the left; padded with edges of no length
    count: Ints
    rings: tuple[tuple[Floats, ...], ...]  # for each shape, its outline and then its holes, each (points, 2)
    moments: Floats  # integrals of 1, y², x², xy
    extent: Floats  # along y, along x
    mirror: Mask  # unchanged when y, when x changes sign
    is_round: bool = False  # the only shape is then a circle of unit diameter, and has no edges


@dataclass(frozen=True)
class Layouts:
    """Distinct bar layouts, measured from the concrete's centroid. Layouts run along the last axis."""

    points: Floats  # (y or x, bar, layout), padded with copies of a bar that have no share
    share: Floats  # (bar, layout), the fraction of As
    count: Ints
    moments: Floats  # sums of share times y, x, y², x²
    mirror: Mask


@dataclass(frozen=True)
class Sections:
    """Cross-sections. Each row is one of the outlines and one of the layouts, each stretched along y and x."""

    outlines: Outlines
    shape: Ints
    scale: Floats  # (y or x, row)
    layouts: Layouts
    layout: Ints
    bar_scale: Floats

    def __len__(self) -> int:
        return len(self.shape)

    def take(self, rows: Ints | Mask | slice) -> "Sections":
        return replace(
            self,
            shape=self.shape[rows],
            scale=self.scale[:, rows],
            layout=self.layout[rows],
            bar_scale=self.bar_scale[:, rows],
        )

    @cached_property
    def area(self) -> Floats:
        return self.outlines.moments[0, self.shape] * self.scale[0] * self.scale[1]

    @property
    def Ix(self) -> Floats:
        return self.outlines.moments[1, self.shape] * self.scale[0] ** 3 * self.scale[1]

    @property
    def Iy(self) -> Floats:
        return self.outlines.moments[2, self.shape] * self.scale[0] * self.scale[1] ** 3

    @property
    def Ixy(self) -> Floats:
        return self.outlines.moments[3, self.shape] * (self.scale[0] * self.scale[1]) ** 2

    @property
    def height(self) -> Floats:
        return self.outlines.extent[0, self.shape] * self.scale[0]

    @property
    def width(self) -> Floats:
        return self.outlines.extent[1, self.shape] * self.scale[1]

    @property
    def bar_count(self) -> Ints:
        return self.layouts.count[self.layout]

    @property
    def edge_count(self) -> Ints:
        return self.outlines.count[self.shape]

    @property
    def steel_y(self) -> Floats:
        return self.layouts.moments[0, self.layout] * self.bar_scale[0]

    @property
    def steel_x(self) -> Floats:
        return self.layouts.moments[1, self.layout] * self.bar_scale[1]

    @property
    def steel_Ix(self) -> Floats:
        """Second moment of the bars about the concrete's centroid, per unit As."""
        return self.layouts.moments[2, self.layout] * self.bar_scale[0] ** 2

    @property
    def steel_Iy(self) -> Floats:
        return self.layouts.moments[3, self.layout] * self.bar_scale[1] ** 2

    @property
    def mirror_x(self) -> Mask:
        """Whether the resistance is unchanged when Mx changes sign."""
        return self.outlines.mirror[0, self.shape] & self.layouts.mirror[0, self.layout]

    @property
    def mirror_y(self) -> Mask:
        return self.outlines.mirror[1, self.shape] & self.layouts.mirror[1, self.layout]

    def outline(self, row: int) -> list[Floats]:
        """Rings of (x, y) about the centroid: the outline, anticlockwise, and then the holes, clockwise."""
        return [ring * self.scale[::-1, row] for ring in self.outlines.rings[self.shape[row]]]

    def bars(self, row: int) -> Floats:
        """A line of (x, y, fraction of As) for each bar."""
        layout = self.layout[row]
        used = slice(self.layouts.count[layout])
        y, x = self.layouts.points[:, used, layout] * self.bar_scale[:, row, None]
        return np.column_stack([x, y, self.layouts.share[used, layout]])
