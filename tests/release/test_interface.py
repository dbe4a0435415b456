"""Every name, flag, JSON key and CSV column that a release documented is still there."""

import inspect
import json
import re

import pandas as pd
import pytest
from releases import RELEASED, RELEASES, interface_of, leaves, saved_in

import orbitopt_core
from orbitopt_core.cli.main import main
from orbitopt_core.jobs.settings import Settings


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def release(request):
    return request.param


@pytest.fixture
def promised(release):
    return interface_of(release)


@pytest.fixture
def answer_of(capsys):
    def run(*words, status=0):
        assert main([*map(str, words), "--json"]) == status
        return json.loads(capsys.readouterr().out)

    return run


def keys_of(document):
    """Dotted keys, those of the tables on the way included, whatever the length of the lists."""
    named = {tuple(key for key in place if isinstance(key, str)) for place in leaves(document)}
    return {".".join(place[:depth]) for place in named for depth in range(1, len(place) + 1)}


def test_functions_take_the_same_calls(promised):
    for name, arguments in promised["functions"].items():
        signature = inspect.signature(getattr(orbitopt_core, name))
        positional = arguments[: arguments.index("*")] if "*" in arguments else arguments
        keywords = {argument: argument for argument in arguments if argument != "*"}
        assert signature.bind(**keywords).arguments == keywords
        assert list(signature.bind(*positional).arguments) == positional
    assert {*promised["functions"], *promised["classes"]} <= set(orbitopt_core.__all__)
    assert all(inspect.isclass(getattr(orbitopt_core, name)) for name in promised["classes"])


def test_commands_have_their_flags(promised, capsys):
    for command, flags in promised["commands"].items():
        with pytest.raises(SystemExit, match="0"):
            main([command, "--help"])
        assert set(flags) <= set(re.findall(r"--[\w-]+", capsys.readouterr().out)), command


def test_presets_and_problems_are_still_read(promised, capsys, tmp_path):
    for name in promised["presets"]:
        assert main(["preset", name]) == 0
        (tmp_path / name).write_text(capsys.readouterr().out, encoding="utf-8")
        assert isinstance(orbitopt_core.load_problem(tmp_path / name), orbitopt_core.Problem)
    for tables in promised["problems"]:
        problem = orbitopt_core.problem_from_dict(tables)
        assert problem.spacecraft.thrust_n == tables["spacecraft"]["thrust_n"]


@pytest.mark.parametrize(
    "name",
    [
        "f588cb5/case-a.json",
        "f588cb5/plane-change-extremal-4.json",
        "316e54f/geo-relocation.json",
        "316e54f/gto-geo-ceiling.json",
        "316e54f/gto-geo-eclipses.json",
    ],
)
def test_a_new_answer_has_the_keys_and_the_figures_of_the_saved_one(name, answer_of):
    saved, answer = saved_in(RELEASED / name), answer_of("solve", RELEASED / name)
    assert {key for key in keys_of(saved) - keys_of(answer) if "replay." not in key} == set()
    assert answer["certificate"]["verdict"] == saved["certificate"]["verdict"]
    for key in ("final_time_h", "final_mass_kg", "delta_v_m_s", "final_longitude_rad"):
        assert answer[key] == pytest.approx(saved[key], rel=1e-5)
    solution = orbitopt_core.load_solution(RELEASED / name)
    assert [key for key in saved if not hasattr(solution, key)] == []


def test_a_trajectory_has_its_attributes(release, promised):
    trajectory = orbitopt_core.load_solution(release / "case-a.json").trajectory
    assert set(promised.get("trajectory", ["time_h"])) <= vars(trajectory).keys()


def test_a_search_lists_answers(release, answer_of):
    found = answer_of("search", RELEASED / "f588cb5" / "molniya.json")
    assert saved_in(release / "case-a.json").keys() <= found[0].keys()


def test_failures_have_their_status_and_keys(release, answer_of, tmp_path):
    def failure(status, *flags, **tables):
        file = tmp_path / "problem.json"
        file.write_text(json.dumps(saved_in(release / "case-a.json")["problem"] | tables))
        return answer_of("solve", file, *flags, status=status)

    invalid = failure(2, transfer={"revolutions": -1})
    assert (invalid["status"], invalid["field"]) == ("invalid", "transfer.revolutions")
    infeasible = failure(3, transfer={"revolutions": 3})
    assert infeasible["status"] == "infeasible"
    assert {"field", "value", "label"} <= infeasible["remedies"][0].keys()
    given_up = failure(3, "--time-limit-s", "1e-9")
    assert (given_up["status"], "stage" in given_up) == ("not_converged", True)
    assert all(answer["message"] for answer in (invalid, infeasible, given_up))


def test_tables_have_their_columns(release, promised, answer_of, tmp_path):
    flags = [word for kind, flag in promised["exports"].items() for word in (flag, tmp_path / kind)]
    answer_of("export", RELEASED / "f588cb5" / "from-tle.json", *flags)
    sweep = ("sweep", release / "case-a.json", "--csv", tmp_path / "sweep")
    for axis in ("revolutions=7.5:8.5:2", "thrust_n=10:11:2", "isp_s=2000:2100:2"):
        assert set(promised["columns"]["sweep"]) <= answer_of(*sweep, "--vary", axis)[0].keys()
    for kind, columns in promised["columns"].items():
        assert [name for name in pd.read_csv(tmp_path / kind) if name in columns] == columns


def test_settings_are_read(monkeypatch, tmp_path):
    url = "redis://127.0.0.1:6379/0"
    values = {"JOBS": 3, "QUEUE": 4, "CACHE_DIR": tmp_path, "CACHE_MB": 5, "REDIS_URL": url}
    for name, value in values.items():
        monkeypatch.setenv(f"ORBITOPT_{name}", str(value))
    read = Settings.from_environment()
    found = [read.job_limit, read.queue_limit, read.cache_dir, read.cache_mb, read.redis_url]
    assert found == list(values.values())
