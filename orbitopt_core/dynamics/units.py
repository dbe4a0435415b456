"""The units and the axes in which the numerical layers work."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Units:
    """What is 1 in the numerical layers; these make μ 1 too."""

    length_km: float
    time_s: float
    mass_kg: float

    @property
    def speed_km_s(self) -> float:
        return self.length_km / self.time_s

    @property
    def force_n(self) -> float:
        return 1000 * self.mass_kg * self.speed_km_s / self.time_s

    @property
    def time_h(self) -> float:
        return self.time_s / 3600


@dataclass(frozen=True, eq=False)
class Frame:
    units: Units
    axes: NDArray[np.float64]  # as rows, in the user's frame

    def direction(self, vector: NDArray[np.float64]) -> tuple[float, float, float]:
        """A vector of the user's frame, along these axes."""
        x, y, z = (vector @ self.axes.T).tolist()
        return x, y, z
