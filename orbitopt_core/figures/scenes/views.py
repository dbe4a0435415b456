"""Two ways to look at curves in space: a 3D scene, and their xy and yz projections."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from orbitopt_core.figures import theme
from orbitopt_core.figures.scenes.curves import Curve
from orbitopt_core.figures.series import short
from orbitopt_core.figures.theme import Figure, Trace
from orbitopt_core.problem.bodies import body_of
from orbitopt_core.problem.model import Model
from orbitopt_core.problem.spelling.wording import HOURS, TimeUnit
from orbitopt_core.solution.result import Array

FLATTEST_BOX = 0.25  # its shortest side over its longest, so that the ticks have room
WEBGL_WIDTH = 1.8  # a WebGL line looks thinner than an SVG line of the same width
ROOM = (2.25, 1.6)  # the box's width and height on screen, in a view that is 2 high
# The usual eye, and the one for an orbit that it would see edge-on.
EYES = np.array([[0.42, -1.5, 1.35], [1.5, -0.42, 1.0]])
EDGE_ON = 0.3  # the cosine between the line of sight and the orbit's normal


def scene(
    curves: Sequence[Curve],
    model: Model,
    remark: str = "",
    solids: Sequence[Trace] = (),
    unit: TimeUnit = HOURS,
) -> Figure:
    """The curves round the central body, on equal axes."""
    curves = [*curves, *_sun(model)]
    low, high = _box(curves, model.radius_km)
    eye = _eye(curves)
    axes: dict[str, dict[str, Any]] = {
        f"{name}axis": {"title": {"text": f"{name} (km)"}, "range": [low[index], high[index]]}
        for index, name in enumerate("xyz")
    }
    # On a short axis Plotly prints the title over the ticks, so it goes on top of the axis.
    axes["zaxis"] |= {"title": {"text": ""}, "nticks": 4}
    corner = low + np.array([0.001, 0.001, 0.999]) * (high - low)  # outside, it would be hidden
    z_title = _by_axis(corner) | {"text": "z (km)", "showarrow": False}
    view = {
        "aspectmode": "manual",
        "aspectratio": _by_axis(_fitted(high - low, eye)),
        "camera": {"eye": _by_axis(eye), "projection": {"type": "orthographic"}},
        "dragmode": "turntable",
        "uirevision": repr(eye),  # a view that has been turned stays so for the next answer
        "annotations": [
            z_title | {"xshift": -8, "yshift": 18, "font": {"size": 11}},
            *(_label(curve) for curve in curves if curve.label),
        ],
    }
    return theme.figure(
        [_sphere(model), *solids, *(_in_space(curve, unit) for curve in curves)],
        scene=axes | view,
        margin={"l": 0, "r": 0, "t": 24, "b": 0},  # a legend of several lines widens it
        annotations=_footnote(remark),
    )


def projections(curves: Sequence[Curve], model: Model) -> Figure:
    """The xy projection above the yz projection, each on equal axes."""
    curves = [*curves, *_sun(model)]
    upper = [on_plane(curve, 0, 1) for curve in curves]
    lower = [on_plane(curve, 1, 2) | {"xaxis": "x2", "yaxis": "y2"} for curve in curves]
    low, high = _box(curves, model.radius_km)

    def axis(index: int, **options: Any) -> dict[str, Any]:
        title = {"text": f"{'xyz'[index]} (km)", "standoff": 4}
        span = [low[index], high[index]]
        style = {
            "zeroline": False,
            "nticks": 6,
            "exponentformat": "SI",
            "minexponent": 3,
            "tickangle": 0,
            "automargin": False,
        }
        return {"title": title, "range": span} | style | options

    return theme.figure(
        upper + lower,
        xaxis=axis(0, anchor="y"),
        yaxis=axis(1, domain=[0.42, 1], scaleanchor="x"),
        xaxis2=axis(1, anchor="y2"),
        yaxis2=axis(2, domain=[0, 0.3], anchor="x2", scaleanchor="x2"),
        shapes=[disc(model.radius_km, "x", "y"), disc(model.radius_km, "x2", "y2")],
        showlegend=False,
        margin={"l": 54, "r": 4, "t": 4, "b": 40},
    )


def _sun(model: Model) -> list[Curve]:
    """As the central body it is smaller than a pixel."""
    mark = Curve("Sun", theme.SUN, np.zeros((1, 3)), symbol="circle", listed=False, label="Sun")
    return [mark] if body_of(model.mu_km3_s2) == "sun" else []


def _label(curve: Curve) -> dict[str, Any]:
    """Above a solid mark, and below an open one, which is often close by."""
    style = {
        "showarrow": False,
        "yshift": -15 if "open" in curve.symbol else 15,
        "font": {"size": 11},
    }
    return _by_axis(curve.points_km[0]) | style | {"text": curve.label}


def _box(curves: Sequence[Curve], radius_km: float) -> tuple[Array, Array]:
    body = np.full((1, 3), radius_km)
    points = np.concatenate([body, -body, *(curve.points_km for curve in curves)])
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    half = 0.53 * np.maximum(high - low, FLATTEST_BOX * (high - low).max())
    return (low + high) / 2 - half, (low + high) / 2 + half


def _eye(curves: Sequence[Curve]) -> Array:
    own = (curve.points_km for curve in curves if curve.colour != theme.MOON)
    points = np.concatenate([np.zeros((1, 3)), *own])
    points = np.nan_to_num(points)
    normal = np.linalg.eigh(points.T @ points)[1][:, 0]
    facing = np.abs(EYES @ normal) / np.linalg.norm(EYES, axis=1)
    return np.asarray(EYES[0 if facing[0] > EDGE_ON else facing.argmax()])


def _fitted(sides: Array, eye: Array) -> Array:
    """The box's sides, scaled alike until it fills the room on screen."""
    across = np.cross([0, 0, 1], eye)
    screen = [axis / np.linalg.norm(axis) for axis in (across, np.cross(eye, across))]
    return np.asarray(sides * (ROOM / (np.abs(screen) @ sides)).min())


def _by_axis(vector: Array) -> dict[str, float]:
    return dict(zip("xyz", vector.tolist(), strict=True))


def _in_space(curve: Curve, unit: TimeUnit) -> Trace:
    x, y, z = short(curve.points_km.T)
    trace = _styled(curve, WEBGL_WIDTH) | {"type": "scatter3d", "x": x, "y": y, "z": z}
    if curve.time_h is None:
        return trace
    hover = f"{curve.name}, %{{customdata:.5~g}} {unit.name}<extra></extra>"
    return trace | {"customdata": short(curve.time_h / unit.hours), "hovertemplate": hover}


def on_plane(curve: Curve, across: int, up: int) -> Trace:
    x, y = short(curve.points_km.T[[across, up]])
    return _styled(curve, 0.75) | {"type": "scatter", "x": x, "y": y}


def _styled(curve: Curve, width_factor: float) -> Trace:
    common = {
        "name": curve.name,
        "showlegend": curve.listed,
        "hovertemplate": f"{curve.name}<extra></extra>",
    }
    if curve.symbol:
        size = 5 if curve.symbol.startswith("circle") else 7
        marker = {"color": curve.colour, "symbol": curve.symbol, "size": size}
        return common | {"mode": "markers", "marker": marker}
    line = {"color": curve.colour, "width": curve.width * width_factor}
    line |= {"dash": "dash"} if curve.dashed else {}
    return common | {"mode": "lines", "line": line}


def _sphere(model: Model) -> Trace:
    rings, spokes = 21, 40
    polar, azimuth = np.meshgrid(
        np.linspace(0, np.pi, rings),
        np.linspace(0, 2 * np.pi, spokes, endpoint=False),
        indexing="ij",
    )
    unit = [np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth), np.cos(polar)]
    x, y, z = short(model.radius_km * np.reshape(unit, (3, -1)))
    corner = np.arange((rings - 1) * spokes)
    beside = corner - corner % spokes + (corner + 1) % spokes
    return {
        "type": "mesh3d",
        "x": x,
        "y": y,
        "z": z,
        "i": np.r_[corner, beside],
        "j": np.r_[corner + spokes, corner + spokes],
        "k": np.r_[beside, beside + spokes],
        "color": theme.BODY,
        "lighting": {"ambient": 0.8, "diffuse": 0.36, "specular": 0.08, "fresnel": 0.1},
        "hoverinfo": "skip",
    }


def disc(radius_km: float, x_axis: str, y_axis: str) -> dict[str, Any]:
    corners = {"x0": -radius_km, "y0": -radius_km, "x1": radius_km, "y1": radius_km}
    style = {"fillcolor": theme.faded(theme.BODY, 0.55), "line": {"width": 0}, "layer": "below"}
    return {"type": "circle", "xref": x_axis, "yref": y_axis} | corners | style


def _footnote(remark: str) -> list[dict[str, Any]]:
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": 0, "showarrow": False}
    return [place | {"text": remark, "align": "left", "font": {"size": 11}}] if remark else []
