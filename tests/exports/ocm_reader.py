"""Propagates an OCM from its text alone, with another library's parser and SciPy's integrator."""

from datetime import datetime
from itertools import pairwise

import ccsds_ndm
import numpy as np
from scipy.integrate import solve_ivp

STANDARD_GRAVITY_M_S2 = 9.80665


def read(text):
    message = ccsds_ndm.from_str(text)
    message.validate()
    return message.segment


def thrust_lines(segment):
    """Each as a dictionary by the standard's keywords, with "start" in seconds."""
    for manoeuvre in segment.data.man:
        assert manoeuvre.man_ref_frame == segment.data.traj[0].traj_ref_frame
        names = manoeuvre.man_composition.split(",")[1:]
        for line in manoeuvre.man_lines:
            fields = dict(zip(names, line.values, strict=True))
            assert fields.pop("THR_INTERP") == "OFF"
            numbers = {name: float(value) for name, value in fields.items()}
            yield numbers | {"start": seconds_of(segment, line.epoch)}


def seconds_of(segment, date):
    zero = datetime.fromisoformat(segment.metadata.epoch_tzero)
    return (datetime.fromisoformat(date) - zero).total_seconds()


def propagated(segment):
    """The position, velocity and mass at the message's last date."""
    data = segment.data
    mu, j2 = data.pert.gm, float(data.user.user_defined["J2"])
    bulge = 1.5 * j2 * mu * data.pert.equatorial_radius**2

    def rates(_, state, thrust_n, flow_kg_s):
        position, r = state[:3], np.linalg.norm(state[:3])
        flattening = bulge / r**5 * (5 * (position[2] / r) ** 2 - np.array([1, 1, 3]))
        acceleration = (flattening - mu / r**3) * position + thrust_n / state[6] / 1000
        return [*state[3:6], *acceleration, -flow_kg_s]

    def after(state, seconds, thrust_n=0.0, flow_kg_s=0.0):
        if seconds < 1e-7:
            return state
        options = {"rtol": 1e-12, "atol": 1e-12, "first_step": min(seconds, 60)}
        arc = solve_ivp(rates, (0, seconds), state, "DOP853", args=(thrust_n, flow_kg_s), **options)
        return arc.y[:, -1]

    state, now = np.array([*data.traj[0].traj_lines[0].values, data.phys.wet_mass]), 0.0
    for line in thrust_lines(segment):
        thrust_n = np.array([line[f"THR_{axis}"] for axis in "XYZ"])
        flow_kg_s = np.linalg.norm(thrust_n) / line.get("THR_ISP", np.inf) / STANDARD_GRAVITY_M_S2
        state = after(after(state, line["start"] - now), line["MAN_DURA"], thrust_n, flow_kg_s)
        now = line["start"] + line["MAN_DURA"]
    return after(state, seconds_of(segment, segment.metadata.stop_time) - now)


def gaps_s(segment):
    """Between each line of thrust and the next."""
    pairs = pairwise(thrust_lines(segment))
    return np.array([later["start"] - line["start"] - line["MAN_DURA"] for line, later in pairs])
