"""The unknowns: a control in each cell, the launcher's excess, and the length of the last cells."""

import math
from dataclasses import dataclass, replace

import numpy as np

from benchmarks.peers.direct.equations import CONTROLS, PAID

CELLS_A_REVOLUTION, _FEWEST_CELLS = 24, 48
# The launch and the stretch stand after the cells. Like a throttle vector, each lies in a ball.
LAUNCH, STRETCH, CELLS = -2, -1, slice(None, -2)
_MOST_STRETCH = 0.5  # of the last revolution
_FAINT = 1e-3  # of the greatest throttle


@dataclass(frozen=True, eq=False)
class Mesh:
    unstretched: np.ndarray  # the cells' widths
    unknowns: np.ndarray
    may_burn: np.ndarray

    @classmethod
    def coasting(cls, sweep: float) -> "Mesh":
        count = max(_FEWEST_CELLS, round(sweep / math.tau * CELLS_A_REVOLUTION))
        unknowns = np.zeros((count + 2, CONTROLS))
        unknowns[LAUNCH:, PAID] = 1
        return cls(np.full(count, sweep / count), unknowns, np.ones(count, bool))

    @property
    def controls(self) -> np.ndarray:
        return self.unknowns[CELLS]

    @property
    def stretching(self) -> np.ndarray:
        """How the widths change with the stretch. Earlier burns keep their place on the orbit."""
        to_go = np.cumsum(self.unstretched[::-1])[::-1]
        return _MOST_STRETCH * self.unstretched * (to_go <= math.tau + 1e-9)

    @property
    def widths(self) -> np.ndarray:
        return self.unstretched + self.unknowns[STRETCH, 0] * self.stretching

    @property
    def sweep(self) -> float:
        return float(self.widths.sum())

    def with_unknowns(self, unknowns: np.ndarray) -> "Mesh":
        return replace(self, unknowns=unknowns)

    def spread_over(self, sweep: float) -> "Mesh":
        """The same thrust at the same places on the orbit, over more or fewer revolutions."""
        new, edges = Mesh.coasting(sweep), np.r_[0, np.cumsum(self.widths)]
        # Differences of the running sum keep the impulse of a burn that is shorter than a cell.
        sums = np.cumsum(np.vstack([np.zeros(CONTROLS), self.controls * self.widths[:, None]]), 0)
        width = new.unstretched[0]
        middles = width * (np.arange(len(new.unstretched)) + 0.5)
        back = middles * (1 - edges[-1] / sweep) / math.tau
        fewest = np.ceil((middles - edges[-1]) / math.tau)
        back = np.minimum(np.maximum(back, fewest), middles // math.tau)
        for whole, share in ((back // 1, 1 - back % 1), (back // 1 + 1, back % 1)):
            ends = middles - math.tau * whole + np.array([[-0.5], [0.5]]) * width
            impulses = [np.diff(np.interp(ends, edges, column), axis=0)[0] for column in sums.T]
            new.controls[:] += np.transpose(impulses) * share[:, None] / width
        new.controls[:] *= edges[-1] / sweep
        new.controls[:] /= np.maximum(1, new.controls[:, PAID:])
        new.unknowns[LAUNCH] = self.unknowns[LAUNCH]
        return new

    def with_coast(self, sweep: float) -> "Mesh":
        """Followed by a coast."""
        count = math.ceil(sweep / math.tau * CELLS_A_REVOLUTION)
        controls = np.vstack([self.controls, np.zeros((count, CONTROLS))])
        widths = np.r_[self.widths, np.full(count, sweep / count)]
        return self._remade(widths, controls, np.r_[self.may_burn, np.ones(count, bool)])

    def refined(self, parts: int) -> "Mesh":
        """With the cells cut up in which a burn begins or ends, and those beside them."""
        throttle = self.controls[:, PAID]
        partial = (throttle > _FAINT * throttle.max()) & (throttle < 0.99)
        counts = np.where(np.convolve(partial, [1, 1, 1], "same") > 0, parts, 1)
        repeated = (
            np.repeat(part, counts, axis=0)
            for part in (self.widths / counts, self.controls, self.may_burn)
        )
        return self._remade(*repeated)

    def burns(self) -> list[np.ndarray]:
        """The runs of cells that burn."""
        cells = np.flatnonzero(self.controls[:, PAID] > 0)
        return np.split(cells, np.flatnonzero(np.diff(cells) > 1) + 1) if len(cells) else []

    def burning_only(self, may_burn: np.ndarray) -> "Mesh":
        return self._remade(self.widths, self.controls * may_burn[:, None], may_burn)

    def _remade(self, widths: np.ndarray, controls: np.ndarray, may_burn: np.ndarray) -> "Mesh":
        return Mesh(widths, np.vstack([controls, self.unknowns[LAUNCH], [0, 0, 0, 1]]), may_burn)
