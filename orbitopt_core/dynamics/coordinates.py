"""Between modified equinoctial elements and Cartesian coordinates, with μ = 1."""

import numpy as np

from orbitopt_core.dynamics.layout import Array

_COMPLEX_STEP = 1e-30


def local_axes(elements: Array) -> Array:
    """The radial, transverse and normal unit vectors, as rows, for each set of six elements."""
    hx, hy, longitude = elements.T[3:6]  # transposing is much quicker than `np.stack`
    s2 = 1 + hx**2 + hy**2
    f = np.array([1 + hx**2 - hy**2, 2 * hx * hy, -2 * hy]) / s2
    g = np.array([2 * hx * hy, 1 - hx**2 + hy**2, 2 * hx]) / s2
    normal = np.array([2 * hy, -2 * hx, 1 - hx**2 - hy**2]) / s2
    cos, sin = np.cos(longitude), np.sin(longitude)
    axes = np.array([cos * f + sin * g, cos * g - sin * f, normal])
    return np.ascontiguousarray(axes.swapaxes(0, 1).T)


def radius_and_climb(elements: Array) -> tuple[Array, Array]:
    """The distance from the centre, and its rate in time."""
    p, ex, ey = elements[..., 0], elements[..., 1], elements[..., 2]
    cos, sin = np.cos(elements[..., 5]), np.sin(elements[..., 5])
    return p / (1 + ex * cos + ey * sin), (ex * sin - ey * cos) / np.sqrt(p)


def to_cartesian(elements: Array) -> Array:
    """Position and velocity, side by side."""
    axes = local_axes(elements)
    radius, climb = (part[..., None] for part in radius_and_climb(elements))
    radial, transverse = axes[..., 0, :], axes[..., 1, :]
    velocity = climb * radial + np.sqrt(elements[..., :1]) / radius * transverse
    return np.concatenate([radius * radial, velocity], axis=-1)


def cartesian_jacobian(elements: Array) -> Array:
    """∂(r, v)/∂elements, exact to round-off by the complex step."""
    nudged = elements[..., None, :] + 1j * _COMPLEX_STEP * np.eye(6)
    return np.asarray(np.swapaxes(to_cartesian(nudged).imag, -1, -2) / _COMPLEX_STEP)


def equinoctial_parts(normal: Array, vector: Array) -> tuple[Array, Array, Array, Array]:
    """hx and hy of the plane with this unit normal, and a vector's two components in it."""
    hx, hy = -normal[..., 1] / (1 + normal[..., 2]), normal[..., 0] / (1 + normal[..., 2])
    return hx, hy, vector[..., 0] - hy * vector[..., 2], vector[..., 1] + hx * vector[..., 2]


def from_cartesian(position: Array, velocity: Array) -> Array:
    """The six elements of one state, with the longitude within half a turn of zero."""
    momentum, radial = np.cross(position, velocity), position / np.linalg.norm(position)
    normal = momentum / np.linalg.norm(momentum)
    hx, hy, ex, ey = equinoctial_parts(normal, np.cross(velocity, momentum) - radial)
    cos, sin = equinoctial_parts(normal, radial)[2:]
    return np.array([momentum @ momentum, ex, ey, hx, hy, np.arctan2(sin, cos)])
