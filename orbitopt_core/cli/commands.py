"""One function a command; its docstring is the command's help."""

import json
from argparse import Namespace

from orbitopt_core.cli import inputs, outputs, replanning, summaries
from orbitopt_core.cli.progress import compile_solver, progress_bar
from orbitopt_core.errors import OrbitOptError
from orbitopt_core.exports.atomic import write_atomically
from orbitopt_core.problem import disturbances, limits
from orbitopt_core.problem.reading.files import problem_to_toml
from orbitopt_core.problem.reading.schema import problem_to_dict
from orbitopt_core.problem.spelling.mistakes import did_you_mean, invalid, quoted


def serve(arguments: Namespace) -> None:
    """Start the dashboard."""
    from orbitopt_core.web import server

    server.serve(arguments.host, arguments.port)


def solve(arguments: Namespace) -> None:
    """Solve a problem and certify the answer."""
    problem = inputs.read_problem(arguments)
    horizon_h = limits.check_horizon(arguments.horizon_h)
    time_limit_s = limits.check_time_limit(arguments.time_limit_s)
    paths = outputs.requested_paths(arguments)
    compile_solver()
    from orbitopt_core.studies.solve import solve

    explains = arguments.explain and not arguments.json  # JSON always has the attempts
    try:
        with progress_bar() as progress:
            solution = solve(problem, horizon_h, progress=progress, time_limit_s=time_limit_s)
    except OrbitOptError as failure:
        if explains:
            print(summaries.of_attempts(problem, failure.attempts))
        raise
    outputs.write_all(solution, paths)
    print(_json(solution.to_dict()) if arguments.json else summaries.of_solution(solution))
    if explains:
        print(f"\n{summaries.of_attempts(problem, solution.attempts)}")


def search(arguments: Namespace) -> None:
    """List the distinct extremals found, the cheapest or the quickest first."""
    problem = inputs.read_problem(arguments)
    time_limit_s = limits.check_time_limit(arguments.time_limit_s)
    compile_solver()
    from orbitopt_core.studies.search import search

    with progress_bar() as progress:
        solutions = search(problem, progress=progress, time_limit_s=time_limit_s)
    if arguments.json:
        print(_json([solution.to_dict() for solution in solutions]))
    else:
        print(summaries.of_search(solutions))


def sweep(arguments: Namespace) -> None:
    """Solve a grid of one or two quantities; run it again to resume."""
    problem = inputs.read_problem(arguments)
    outputs.check_paths([arguments.csv] if arguments.csv is not None else [], arguments)
    from orbitopt_core.studies.sweep import Sweep, parse_axis

    plan = Sweep(problem, tuple(map(parse_axis, arguments.vary)))
    compile_solver()
    from orbitopt_core.jobs.scripting import run_sweep
    from orbitopt_core.solution.presentation.tables import csv_text

    with progress_bar(delay_s=0) as progress:
        table = run_sweep(plan, progress)
    if arguments.csv:
        write_atomically(arguments.csv, csv_text(table))
    if arguments.json:
        print(_json(table.astype(object).where(table.notna(), None).to_dict("records")))
    else:
        print(summaries.of_sweep(table))


def disperse(arguments: Namespace) -> None:
    """Fly a transfer many times with random errors, and give the margin to carry."""
    given = {name: getattr(arguments, name) for name in disturbances.KEYS}
    disturbances.Disturbances.of(given)  # refuse what can be refused before solving
    outputs.check_paths([arguments.csv] if arguments.csv is not None else [], arguments)
    solution = inputs.read_plan(arguments).solution()
    settings = disturbances.Disturbances.of(given, solution.final_time_h)
    from orbitopt_core.jobs.scripting import run_dispersion
    from orbitopt_core.solution.presentation.tables import csv_text

    with progress_bar() as progress:
        dispersion = run_dispersion(solution, settings, progress)
    if arguments.csv:
        write_atomically(arguments.csv, csv_text(dispersion.table()))
    print(_json(dispersion.to_dict()) if arguments.json else summaries.of_dispersion(dispersion))


def replan(arguments: Namespace) -> None:
    """Solve the rest of a transfer again, from a state on the way or after an outage."""
    plan = inputs.read_plan(arguments)
    start = replanning.read_start(arguments, plan.problem)
    paths = outputs.requested_paths(arguments)
    solution = plan.solution()
    with progress_bar() as progress:
        rest = start.replan(solution, progress)
    outputs.write_all(rest, paths)
    print(
        _json(rest.to_dict())
        if arguments.json
        else summaries.of_replan(solution, rest, start.time_h)
    )


def export(arguments: Namespace) -> None:
    """Open a saved solution, without solving, and write files from it."""
    paths = outputs.requested_paths(arguments)
    solution = inputs.read_solution(arguments.file)
    outputs.write_all(solution, paths)
    print(_json(solution.to_dict()) if arguments.json else summaries.of_solution(solution))


def check(arguments: Namespace) -> None:
    """Check a problem, and print it as it was understood."""
    problem = inputs.read_problem(arguments)
    print(_json(problem_to_dict(problem)) if arguments.json else problem_to_toml(problem).rstrip())


def preset(arguments: Namespace) -> None:
    """Print a ready-made problem file to start from."""
    from orbitopt_core.problem.presets import PRESETS

    if arguments.name is None:
        print(summaries.columns([(slug, problem.name) for slug, problem in PRESETS.items()]))
    elif arguments.name in PRESETS:
        print(problem_to_toml(PRESETS[arguments.name]), end="")
    else:
        close = did_you_mean(arguments.name.lower(), PRESETS)
        advice = f"Did you mean {close}?" if close else "`orbitopt preset` lists them."
        raise invalid("", f"There is no preset {quoted(arguments.name)}. {advice}")


def worker(arguments: Namespace) -> None:
    """Take jobs from the Redis server at ORBITOPT_REDIS_URL."""
    from orbitopt_core.jobs.runners.worker_command import run_worker

    run_worker(arguments.jobs)


def _json(value: object) -> str:
    return json.dumps(value, indent=2, allow_nan=False)
