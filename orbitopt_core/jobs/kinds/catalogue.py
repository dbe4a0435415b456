"""The kinds of job: how a request becomes tasks, and what each task runs."""

import logging
from collections.abc import Callable
from typing import NamedTuple

from orbitopt_core.errors import InvalidInputError, OrbitOptError
from orbitopt_core.jobs.kinds import export_job, lesson_job, solve_job, sweep_job
from orbitopt_core.jobs.kinds.guidance import dispersion_job, flight_jobs
from orbitopt_core.jobs.kinds.plans import Progress, Work
from orbitopt_core.jobs.storage.opening import Stores
from orbitopt_core.jobs.storage.protocol import Json, Store

logger = logging.getLogger(__name__)


class Kind(NamedTuple):
    plan: Callable[[Stores, Json], Work]
    run: Callable[[Stores, Json, Progress], None]


def _on_results(
    plan: Callable[[Store, Json], Work], run: Callable[[Store, Json, Progress], None]
) -> Kind:
    """A kind that needs no other store."""
    return Kind(
        lambda stores, request: plan(stores.results, request),
        lambda stores, order, progress: run(stores.results, order, progress),
    )


KINDS = {
    "solve": _on_results(solve_job.plan_solve, solve_job.run_solve),
    "search": _on_results(solve_job.plan_search, solve_job.run_search),
    "extend": _on_results(solve_job.plan_extend, solve_job.run_extend),
    "sweep": _on_results(sweep_job.plan_sweep, sweep_job.run_chain),
    "lesson": _on_results(lesson_job.plan_lesson, lesson_job.run_step),
    "gains": _on_results(flight_jobs.plan_gains, flight_jobs.run_gains),
    "nudge": _on_results(flight_jobs.plan_nudge, flight_jobs.run_nudge),
    "outage": _on_results(flight_jobs.plan_outage, flight_jobs.run_outage),
    "disperse": _on_results(dispersion_job.plan_dispersion, dispersion_job.run_samples),
    "export": Kind(export_job.plan_export, export_job.run_export),
}
SOLVED: Json = {"status": "solved", "message": ""}


def plan(stores: Stores, request: Json) -> Work:
    """Check a request, which comes from a browser, and find what remains to do for it."""
    try:
        return KINDS[request["kind"]].plan(stores, request)
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        logger.debug("A request could not be read.", exc_info=True)
        raise InvalidInputError("The request could not be read. Reload the page.") from error


def run(stores: Stores, order: Json, progress: Progress) -> Json:
    """Do one task. The result goes to the store; a failure is returned, and never stored."""
    try:
        KINDS[order["kind"]].run(stores, order, progress)
    except OrbitOptError as error:
        return error.to_dict()
    except Exception as error:
        logger.exception("A job failed unexpectedly.")
        return {
            "status": "lost",
            "message": f"The job stopped on an internal error ({type(error).__name__}), which "
            "the server's log describes. Try slightly different inputs.",
        }
    return SOLVED
