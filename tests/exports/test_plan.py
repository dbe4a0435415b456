"""The thrust plan, as a table and as an OCM."""

import io
import re
from functools import cache

import numpy as np
import ocm_reader
import pandas as pd
import pytest
from releases import RELEASED
from sky_problems import through_eclipses
from transfers import DATA, solved, transfer

from orbitopt_core import burn_table, load_problem, load_solution, plan_table, solve, with_value
from orbitopt_core.cli.main import main
from orbitopt_core.cli.summaries import of_solution
from orbitopt_core.exports.formats import EXPORTS
from orbitopt_core.problem.geometry.orbits import departure_conic, elements_of
from orbitopt_core.problem.geometry.states import orbit_through
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.solution.contents import stretches

INERTIAL, LOCAL = ("x", "y", "z"), ("radial", "transverse", "normal")


@cache
def shaded():
    return solve(with_value(through_eclipses(), "spacecraft.duty_cycle", 0.9))


def directions(plan, name, axes):
    return plan[[f"{name}_{axis}" for axis in axes]].to_numpy()


def test_without_a_shadow_the_plan_is_the_burn_table():
    solution = load_solution(RELEASED / "f588cb5" / "from-tle.json")
    burns = burn_table(solution)
    assert {"start_utc", "frame"} < set(burns)
    pd.testing.assert_frame_equal(plan_table(solution)[burns.columns], burns, rtol=1e-9)


def test_an_eclipse_ends_a_firing():
    solution = shaded()
    plan, path = plan_table(solution), solution.sample(360)
    assert len(plan) > len(solution.burns) + 2
    assert plan["delta_v_m_s"].sum() == pytest.approx(solution.delta_v_m_s, rel=1e-9)
    assert plan["propellant_kg"].sum() == pytest.approx(solution.propellant_kg, rel=1e-9)
    edges_h = plan[["start_h", "end_h"]].to_numpy().ravel()
    is_clear = np.abs(path.time_h[:, None] - edges_h).min(axis=1) > 0.1 / 3600
    is_planned = np.searchsorted(edges_h, path.time_h) % 2 == 1
    assert (is_planned == (path.throttle * path.sunlight > 0))[is_clear].all()
    assert plan["mean_thrust_n"].to_numpy() == pytest.approx(path.available_thrust_n[0], rel=0.02)


def test_a_burn_across_the_shadow_gives_the_seconds_at_its_edges():
    target = {"perigee_altitude_km": 500, "apogee_altitude_km": 545, "raan_deg": 0, "argp_deg": 180}
    departure = {"a_km": 6878, "i_deg": 20, "anomaly_deg": 60, "epoch": "2030-03-21"}
    problem = transfer(departure, target | {"i_deg": 20}, 0.75, mass_kg=200, thrust_n=50, isp_s=220)
    solution = solve(with_value(problem, "model.eclipses", True))
    plan, burns = plan_table(solution), burn_table(solution).set_index("burn")
    by_burn = plan.groupby("burn")
    assert by_burn["delta_v_m_s"].sum().to_numpy() == pytest.approx(burns["delta_v_m_s"])
    hollow = (by_burn["duration_s"].sum() / burns["duration_s"]).idxmin()
    assert burns.loc[hollow, "duration_s"] > 1800
    assert by_burn.size()[hollow] == 2 and by_burn["duration_s"].max()[hollow] < 60


@pytest.mark.parametrize("name", ["case-a", "min-time-6n"])
def test_directions_and_slew_rates_are_those_of_the_trajectory(name):
    solution = solved(name)
    plan, path = plan_table(solution), solution.sample(2000)
    edges = np.flatnonzero(np.diff(np.r_[0, path.throttle, 0])).reshape(-1, 2)
    assert len(edges) == len(plan)
    for row, (first, after) in enumerate(edges):
        along, seconds = path.thrust_direction[first:after], 3600 * path.time_h[first:after]
        radial = path.position_km[first:after]
        normal = np.cross(radial, path.velocity_km_s[first:after])
        axes = np.stack([radial, np.cross(normal, radial), normal], axis=1)
        local = np.einsum("nai,ni->na", axes / np.linalg.norm(axes, axis=2, keepdims=True), along)
        for names, vectors in ((INERTIAL, along), (LOCAL, local)):
            mean = np.trapezoid(vectors / path.mass_kg[first:after, None], seconds, axis=0)
            ends = {"start_direction": vectors[0], "end_direction": vectors[-1], "direction": mean}
            for column, vector in ends.items():
                unit = vector / np.linalg.norm(vector)
                assert directions(plan, column, names)[row] == pytest.approx(unit, abs=2e-4)
        slew = np.degrees(np.linalg.norm(np.diff(along, axis=0), axis=1)) / np.diff(seconds)
        assert plan["peak_slew_deg_s"][row] == pytest.approx(slew.max(), rel=0.01)


@pytest.mark.parametrize("solution", [shaded, lambda: solved("min-time-6n")], ids=["shaded", "one"])
def test_a_plan_written_in_stretches_is_the_same_plan(solution, monkeypatch):
    whole = plan_table(solution := solution())
    monkeypatch.setattr(stretches, "REVOLUTIONS_A_STRETCH", 1.3)
    done = []
    cut = pd.read_csv(io.StringIO("".join(EXPORTS["plan"].write(solution, done.append))))
    assert len(done) > 3 and done == sorted(done)
    numbers = whole.select_dtypes("number").columns
    pd.testing.assert_frame_equal(cut[numbers], whole[numbers], rtol=2e-3, atol=1e-5)
    assert plan_table(solution, 2)["end_h"].tolist() == pytest.approx(whole["end_h"][:2].tolist())
    message = ocm_reader.read(EXPORTS["ocm"].render(solution))
    gaps_s = ocm_reader.gaps_s(message)
    assert len(message.data.man) == len(whole) == 1 + (np.abs(gaps_s) > 1e-5).sum()
    spent_kg = -sum(line["DELTA_MASS"] for line in ocm_reader.thrust_lines(message))
    assert spent_kg == pytest.approx(solution.propellant_kg, rel=1e-7)


CHEMICAL = {
    "apogee engine": PRESETS["gto-geo-chemical"],
    "J2 and another g0": with_value(
        with_value(PRESETS["gto-geo-chemical"], "model.j2", True), "model.g0_m_s2", 9.8
    ),
    "in the penumbra": load_problem(DATA / "hard" / "two-burns-from-the-shadow.toml"),
}


@pytest.mark.parametrize("problem", CHEMICAL.values(), ids=CHEMICAL)
def test_the_ocm_alone_takes_a_chemical_transfer_to_its_target(problem):
    solution = solve(problem)
    message = ocm_reader.read(EXPORTS["ocm"].render(solution))
    end = ocm_reader.propagated(message)
    reached = orbit_through(tuple(end[:3]), tuple(end[3:6]), problem.model)
    elements = elements_of(departure_conic(reached, 0), problem.model.radius_km)
    for key, wanted in problem.target.elements.items():
        if wanted is not None:
            assert elements[key] == pytest.approx(wanted, rel=1e-5, abs=1e-4), key
    assert np.linalg.norm(end[:3] - solution.trajectory.position_km[-1]) < 0.1
    assert message.data.traj[0].traj_lines[-1].values == pytest.approx(end[:6], abs=0.1)
    assert end[6] == pytest.approx(solution.final_mass_kg, abs=1e-3)


def test_the_thrust_follows_the_suns_power_and_the_first_state_has_the_launchers_speed():
    solution = solve(load_problem(DATA / "forces" / "solar-electric-12.toml"))
    plan, path = plan_table(solution), solution.sample(360)
    assert np.ptp(path.available_thrust_n) > 0.1 and solution.problem.departure.excess_speed_km_s
    impulse_n_s = np.trapezoid(path.throttle * path.available_thrust_n, 3600 * path.time_h)
    assert plan["mean_thrust_n"] @ plan["duration_s"] == pytest.approx(impulse_n_s, rel=1e-4)
    end = ocm_reader.propagated(ocm_reader.read(EXPORTS["ocm"].render(solution)))
    assert np.linalg.norm(end[:3] - path.position_km[-1]) < 100


def test_the_messages_state_the_forces_and_keep_to_the_standards_spelling():
    problem = transfer({"a_km": 7000, "epoch": "2030-03-01"}, {"a_km": 7100}, 0.75, thrust_n=500)
    for field, value in {
        "departure.frame": "TEME",
        "spacecraft.drag_area_m2": 1e-5,
        "spacecraft.duty_cycle": 0.8,
        "spacecraft.max_burn_h": 0.5,
        "model.drag": True,
        "model.solar_flux_sfu": 70,
        "model.third_bodies": True,
        "name": "é = 1\nMAN_STOP",
    }.items():
        problem = with_value(problem, field, value)
    solution = solve(problem)
    text = EXPORTS["ocm"].render(solution)
    for described in (text, EXPORTS["oem"].render(solution), of_solution(solution)):
        words = " ".join(described.replace("COMMENT", "").split())
        assert all(part in words for part in ("70 sfu", "Sun and Moon", "of 0.8", "most 0.5 h"))
    message = ocm_reader.read(text)
    spacecraft, forces = message.data.phys, message.data.pert
    assert (spacecraft.drag_const_area, spacecraft.drag_coeff_nom) == (1e-5, 2.2)
    assert (forces.fixed_f10p7, forces.n_body_perturbations) == (70, "MOON, SUN")
    assert message.data.man[0].man_frame_epoch.startswith("2030-03-01T00:00:00")
    assert message.metadata.object_name == "e - 1 MAN STOP"
    assert len(message.data.man) == len(plan_table(solution))
    assert text.isascii() and "?" not in text
    assert max(len(number) - 1 for number in re.findall(r"\d+\.\d+", text)) <= 16


def test_a_constant_mass_has_no_isp_and_a_coast_no_manoeuvre():
    raising = solve(transfer({"a_km": 7000}, {"a_km": 7010}, 0.75, thrust_n=500, isp_s="inf"))
    end = ocm_reader.propagated(ocm_reader.read(EXPORTS["ocm"].render(raising)))
    assert (np.linalg.norm(end[:3]), end[6]) == (pytest.approx(7010, abs=1e-3), 1000)
    coast = solve(transfer({"a_km": 7000}, {"a_km": 7000}, 0.75))
    assert ocm_reader.read(EXPORTS["ocm"].render(coast)).data.man == []
    assert EXPORTS["plan"].render(coast) == ",".join(plan_table(raising)) + "\n"


def test_the_command_line_writes_both(tmp_path):
    saved = RELEASED / "316e54f" / "three-apogee-burns.json"
    files = ["--plan-csv", str(tmp_path / "plan.csv"), "--ocm", str(tmp_path / "plan.ocm")]
    assert main(["export", str(saved), *files]) == 0
    message = ocm_reader.read((tmp_path / "plan.ocm").read_text())
    assert len(pd.read_csv(tmp_path / "plan.csv")) == len(message.data.man) == 3
