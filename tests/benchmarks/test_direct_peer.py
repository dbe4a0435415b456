"""The direct solver that judges costs must itself find the least, and never claim less."""

import math

import pytest
from transfers import transfer

from benchmarks.peers.direct import solve_directly
from orbitopt_core import with_value

MU_KM3_S2 = 398600.4418
RAISING = transfer({"a_km": 7000}, {"a_km": 7400}, {"duration_h": 2}, thrust_n=2000)


def test_a_strong_engine_costs_just_over_hohmann():
    first, last = (math.sqrt(MU_KM3_S2 / radius_km) for radius_km in (7000, 7400))
    hohmann_m_s = 1000 * (
        first * (math.sqrt(7400 / 7200) - 1) + last * (1 - math.sqrt(7000 / 7200))
    )
    assert hohmann_m_s < solve_directly(RAISING).cost < 1.001 * hohmann_m_s


def test_a_move_along_the_ring_costs_what_its_drift_does():
    ring = {"a_km": 42164.17, "e": 0, "i_deg": 0, "raan_deg": 0, "argp_deg": 0}
    problem = transfer(ring, ring | {"anomaly_deg": -10}, {"duration_h": 121}, thrust_n=20)
    # To start and stop a drift of a degree a day takes 5.68 m/s. Five revolutions just fit.
    assert solve_directly(problem).cost == pytest.approx(5.68 * 2, rel=0.01)


def test_an_engine_that_is_too_weak_gets_no_answer():
    assert solve_directly(with_value(RAISING, "spacecraft.thrust_n", 20)).cost is None
