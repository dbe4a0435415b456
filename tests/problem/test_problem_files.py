"""Problem files as people really save them."""

import codecs
import json
import math
import os
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orbitopt_core import InvalidInputError, Problem, load_problem, with_value
from orbitopt_core.exports.atomic import write_atomically
from orbitopt_core.problem import limits
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.reading.files import problem_from_bytes, problem_to_toml
from orbitopt_core.problem.reading.schema import problem_to_dict

DATA = Path(__file__).parents[1] / "data"
PROBLEM = replace(PRESETS["case-a"], name="Étude – 10 N")
TOML = problem_to_toml(PROBLEM)
JSON = json.dumps(problem_to_dict(PROBLEM), indent=1, ensure_ascii=False)


@pytest.mark.parametrize("text", [TOML, JSON], ids=["toml", "json"])
@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
        lambda text: text.encode("utf-16-le"),
        lambda text: text.encode("utf-32"),
        lambda text: text.encode("cp1252"),
        lambda text: f"```text\n{text}\n```\n".encode(),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("mass_kg", "Mass_KG").replace("target", "TARGET").encode(),
    ],
)
def test_how_a_file_was_saved_changes_nothing(text, saved):
    assert problem_from_bytes(saved(text)) == PROBLEM


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("0.75", "0,75  # eccentricity"),
        ("0.75", ".75"),
        ("[target]", "# From the OMM's MEAN_MOTION, rounded\n[target]"),
        ("42165.0", "42 165"),
        ('"fuel"', "Fuel"),
        ('"Étude – 10 N"', "“Étude – 10 N”"),
        ("56.548667764616276", "18π"),
        (" = ", "\u00a0=\u00a0"),
    ],
)
def test_values_that_strict_toml_rejects(clean, typed):
    assert clean in TOML
    assert problem_from_bytes(TOML.replace(clean, typed).encode()) == PROBLEM


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (TOML.replace("42165.0", "42,165").encode(), "target.p_km: '42,165' is ambiguous"),
        (TOML.replace("[target]", "[target").encode(), "is not valid TOML"),
        ((TOML + "j2 = 0\n").encode(), "given twice"),
        (JSON.replace("0.75", "0,75").encode(), "decimal point"),
        (JSON.replace("0.75", "NaN").encode(), "NaN"),
        (b'{"name": "a", "name": "b"}', "given twice"),
        (b'{"name": "\\ud800"}', "must be text"),
        (b'{"a":' * 50_000, "nested too deeply"),
        (b'{"status": "infeasible"}', "failed solve"),
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not text"),
        ('name = "Спутник"'.encode("cp1251"), "Save it as plain text, in UTF-8"),
        (TOML.encode() + b"# \xe9", "Save it as plain text, in UTF-8"),
        (JSON.replace("\n}", ",\n}").encode(), "comma"),
        (b"[target]" + b"#\n" * limits.MAX_TOML_FILE_BYTES, "limit of 0.1 MB"),
        (b" " * (limits.MAX_UPLOAD_BYTES + 1), "limit of 20 MB"),
        ((DATA / "departures" / "gto.tle").read_bytes(), "not a whole problem"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gets_its_cause(data, words):
    with pytest.raises(InvalidInputError) as refusal:
        problem_from_bytes(data)
    assert words in str(refusal.value)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InvalidInputError, match=r"absent\.toml"):
        load_problem(tmp_path / "absent.toml")


def test_every_sample_survives_being_written():
    problems = [load_problem(path) for path in DATA.glob("*/*.toml")]
    problems += [*PRESETS.values(), with_value(PROBLEM, "spacecraft.isp_s", math.inf)]
    assert len(problems) > 60
    for problem in problems:
        assert problem_from_bytes(problem_to_toml(problem).encode()) == problem


@given(st.text(max_size=50) | st.sampled_from(["<opm >", "CCSDS_OPM_VERS = 2", "MEAN_MOTION,"]))
def test_any_name_survives_being_written(name):
    problem = replace(PROBLEM, name=name)
    assert problem_from_bytes(problem_to_toml(problem).encode()) == problem


@settings(max_examples=300)
@given(st.sampled_from([TOML, JSON]), st.integers(0, 600), st.integers(0, 9), st.binary(max_size=6))
def test_a_damaged_file_is_a_problem_or_refused(text, place, cut, patch):
    data = text.encode()
    try:
        assert isinstance(problem_from_bytes(data[:place] + patch + data[place + cut :]), Problem)
    except InvalidInputError as error:
        assert str(error).encode()


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "answer.json"
    write_atomically(path, "old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InvalidInputError, match="No space left"):
        write_atomically(path, "new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(os.name != "posix", reason="modes and links are POSIX's")
def test_a_write_keeps_the_mode_and_follows_a_link(tmp_path):
    path, link = tmp_path / "answer.json", tmp_path / "link.json"
    path.touch(0o600)
    link.symlink_to(path)
    write_atomically(link, "new")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o600)
