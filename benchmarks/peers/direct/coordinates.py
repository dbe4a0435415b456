"""Between Cartesian states and the peer's equinoctial ones."""

import math

import numpy as np

from benchmarks.peers.direct.equations import TIME


def _plane(hx: float, hy: float) -> np.ndarray:
    rows = [[1 + hx**2 - hy**2, 2 * hx * hy, -2 * hy], [2 * hx * hy, 1 - hx**2 + hy**2, 2 * hx]]
    return np.array(rows) / (1 + hx**2 + hy**2)


def equinoctial(y: np.ndarray, mu: float, near_longitude: float = 0.0) -> np.ndarray:
    """At no time and no Δv, with the whole turns of a longitude that is near."""
    r, v = y[:3], y[3:6]
    momentum = np.cross(r, v)
    normal = momentum / np.linalg.norm(momentum)
    hx, hy = -normal[1] / (1 + normal[2]), normal[0] / (1 + normal[2])
    plane = _plane(hx, hy)
    shape = plane @ (np.cross(v, momentum) / mu - r / np.linalg.norm(r))
    along, ahead = plane @ r
    longitude = near_longitude + math.remainder(math.atan2(ahead, along) - near_longitude, math.tau)
    return np.r_[math.log(momentum @ momentum / mu), shape, hx, hy, longitude, 0.0, 0.0]


def cartesian(x: np.ndarray, mu: float) -> np.ndarray:
    log_p, ex, ey, hx, hy, longitude = x[:TIME]
    p, cos, sin, plane = math.exp(log_p), math.cos(longitude), math.sin(longitude), _plane(hx, hy)
    position = p / (1 + ex * cos + ey * sin) * np.array([cos, sin]) @ plane
    return np.r_[position, math.sqrt(mu / p) * np.array([-sin - ey, cos + ex]) @ plane]
