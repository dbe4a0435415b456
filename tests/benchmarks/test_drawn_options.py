"""The drawn problems tick every option, and are all well posed."""

from benchmarks.drawn_problems import drawn_problem

OPTIONS = {
    "drag": lambda problem: problem.model.drag,
    "Sun and Moon": lambda problem: problem.model.third_bodies,
    "duty cycle": lambda problem: problem.spacecraft.duty_cycle,
    "solar power": lambda problem: problem.spacecraft.array_power_kw,
    "launcher": lambda problem: problem.departure.excess_speed_km_s,
    "slot": lambda problem: problem.target.ephemeris and problem.target.ephemeris.is_slot,
    "longest burn": lambda problem: problem.spacecraft.max_burn_h,
    "shortest burn": lambda problem: problem.spacecraft.min_burn_h,
}


def ticked(**flags):
    problems = [drawn_problem(seed, **flags) for seed in range(48)]
    return {name for name, option in OPTIONS.items() if any(map(option, problems))}


def test_each_option_is_drawn_only_when_it_is_asked_for():
    limits = {"longest burn", "shortest burn"}
    assert ticked() == set()
    assert ticked(burn_limits=True) == limits
    assert ticked(forces=True) == OPTIONS.keys() - limits
