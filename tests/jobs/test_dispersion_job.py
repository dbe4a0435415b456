"""A dispersion's tasks, run here in any order. The browser's and the cluster's tests queue them."""

import numpy as np
import pytest
from transfers import solved

from orbitopt_core import disperse
from orbitopt_core.jobs.kinds import catalogue
from orbitopt_core.jobs.kinds.guidance import dispersion_job
from orbitopt_core.jobs.page_requests import dispersion_request
from orbitopt_core.jobs.storage.keys import digest
from orbitopt_core.jobs.storage.opening import open_stores
from orbitopt_core.jobs.storage.results import keep_solution
from orbitopt_core.problem.disturbances import Disturbances

GIVEN = {"samples": 11, "injection_error_km": 9000}
SETTINGS = Disturbances.of(GIVEN)


@pytest.fixture
def key(tmp_path, monkeypatch):
    monkeypatch.setenv("ORBITOPT_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr("orbitopt_core.flight.dispersion._LARGEST_BATCH", 2)
    return keep_solution(solved("case-a"))


def orders_for(key, settings=GIVEN):
    work = catalogue.plan(open_stores(), dispersion_request(key, settings))
    return [task.order for task in work.tasks]


def run(order):
    assert catalogue.run(open_stores(), order, lambda *_: None) == catalogue.SOLVED


@pytest.mark.parametrize("most_tasks", [2, 6])
def test_the_result_is_the_same_however_it_is_shared_out(key, monkeypatch, most_tasks):
    monkeypatch.setattr(dispersion_job, "MOST_TASKS", most_tasks)
    orders = orders_for(key)
    assert len(orders) == most_tasks
    for order in reversed(orders):
        assert dispersion_job.load_dispersion(key, SETTINGS) is None
        run(order)
    found = dispersion_job.load_dispersion(key, SETTINGS)
    np.testing.assert_array_equal(found.flights, disperse(solved("case-a"), **GIVEN).flights)
    assert found.ways["clock"].failed
    assert dispersion_request(key, GIVEN)["outcome"]["cached"]
    assert len(orders_for(key, GIVEN | {"seed": 1})) == most_tasks


def test_only_missing_or_damaged_samples_are_flown_again(key):
    first, second, *others = orders_for(key)
    run(first)
    open_stores().results.set(digest(second), "AAAAAAAAAAA=")
    assert orders_for(key) == [second, *others]


def test_the_limit_on_samples_holds_for_a_request_from_a_browser(key):
    outcome = dispersion_request(key, {"samples": 10**9})["outcome"]
    assert (outcome["status"], outcome["field"]) == ("invalid", "samples")
