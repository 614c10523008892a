"""The stress laws and strain limits of each row."""

from dataclasses import dataclass

import numpy as np

from estribo.runtime.array_types import Floats, Ints, Mask
from estribo.runtime.curve import Curve


@dataclass(frozen=True)
class Materials:
    """Compression is positive in both laws. The limits are magnitudes, each an array of rows or one number."""

    concrete: Curve
    steel: Curve
    eps_cu: Floats
    eps_c2: Floats  # no third pivot where this is eps_cu or more
    eps_su: Floats  # may be inf
    deduct_bars: Mask
    reduction: Curve | None = None  # multiplies the resistance; of the extreme bar's strain, positive in tension

    def __post_init__(self) -> None:
        rows = self.concrete.breaks.shape[1:]
        for name, kind in (("eps_cu", float), ("eps_c2", float), ("eps_su", float), ("deduct_bars", bool)):
            value: Floats = np.asarray(getattr(self, name), dtype=kind)
            object.__setattr__(self, name, value if value.shape == rows else np.broadcast_to(value, rows))

    def __len__(self) -> int:
        return len(self.eps_cu)

    def take(self, rows: Ints | slice) -> "Materials":
        return Materials(
            self.concrete.take(rows),
            self.steel.take(rows),
            self.eps_cu[rows],
            self.eps_c2[rows],
            self.eps_su[rows],
            self.deduct_bars[rows],
            None if self.reduction is None else self.reduction.take(rows),
        )
