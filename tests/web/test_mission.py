"""The legs of a mission, as its link carries them."""

from urllib.parse import parse_qs

import pytest
from plotly.io.json import to_json_plotly

from orbitopt_core import solve
from orbitopt_core.errors import InvalidInputError
from orbitopt_core.jobs.storage.results import keep_solution
from orbitopt_core.problem.reading.schema import problem_from_dict, with_value
from orbitopt_core.web import state
from orbitopt_core.web.links import link_to, nested, read_link
from orbitopt_core.web.mission import card
from orbitopt_core.web.mission.legs import Figures, Leg, Mission, mission_text, read_mission

FIRST = problem_from_dict(
    {
        "name": "Tug",
        "spacecraft": {"mass_kg": 1000, "thrust_n": 200, "isp_s": 300},
        "departure": {"a_km": 7000, "e": 0.01, "epoch": "2030-01-01"},
        "target": {"a_km": 7200},
        "transfer": {"revolutions": 1.2},
    }
)
# As this release wrote it. It must keep opening.
RELEASED = (
    "1.eNrNk29r2zAQxr9K0Wje1BEnyfpjg1-MfoXsVTeMmiiOG9kOkp1RQr77zqnTJmSDwRg0mBA9d849p_vdgXhXRZI_HY"
    "iv2y3JyZd9wWatbVyxGKpZ9_ziln29d8V6cH4Wd3bplsGue9rYGMttVTAAuNT7TRhiX7YFv9bruCtjIVBcuZ0N_RActe"
    "W2KTRcaa4ACuxCqMuVq4rLlGBteyPaUO1uxbZrrH-90d2uW27QoYA5MHwWAPfi6_R1kdfXjSvj0npXfFs8znos4vrJ9t"
    "jfJKDn88-z2-n4bnUdnHt__2z1TQy2jWsXaHD7zg993bWxYJSThFSd9TgSwxnN7r4PACt993bYNhhe2d5h-KqN_PRgcF"
    "1X2AGO9kBOXWxIzikAFxKY4aAVCK3xP5zvbbkvmxJTGUiqOYNU41QzLRgm7EK3c97btsdpk1xIyjPNJFcpCJ6JbKzUWl"
    "9OPJA8UynVwE2qhcyUBnVMyMa2q27vAsnbwfuE1LFs8Lwi-dr66I7J7_G7548PyOcD_wsOb8r-G5SYiLf1_hHXhP4HPF"
    "mqqWYatFEG3afqz7jyBfB3XA1NFSgpPwm1s6ZDpGgzYDVRRl6IzCi8yzRlZooFu6qHOLpRQhvKhJ4CFYwY8iKjBpSSk_"
    "rC0djQxs4jMAX7WIuPDbjE_Q2wD-AO5Nmtu-A-xyLE3r6eHKQUbhd4HOxpgc9DJac3xqSnuQKjKaAVrGc0T7NEmFRSyb"
    "lShpmUqQSRTeaCouFMGyl5JkFzZZK5Qq8glADsV2JjSo65PxISXGPDuHfkeLuVGI-b7meL93H8BT806po"
)


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ORBITOPT_CACHE_DIR", str(tmp_path))


def legs_in(link):
    return parse_qs(link)["legs"][0]


def problem_in(link):
    return problem_from_dict(nested(read_link(link).fields))


def shown(problem, legs=""):
    return {"legs": legs, "link": link_to(problem), "key": keep_solution(solve(problem))}


def words(problem, legs):
    return to_json_plotly(card.listing(**shown(problem, legs)))


@pytest.fixture
def second():
    link = card.next_link(**shown(FIRST), stay="1 d")["link"]
    return with_value(problem_in(link), "target.a_km", 7500), legs_in(link)


def test_a_next_leg_waits_for_its_target():
    link = card.next_link(**shown(FIRST), stay="")["link"]
    opened = state.open_link(link)
    assert (opened.request, opened.answer["status"]) == (None, "unsolved")
    assert opened.problem["name"] == "Tug, leg 2"
    assert opened.problem["spacecraft"]["mass_kg"] == solve(FIRST).final_mass_kg
    assert "from 0" in card.next_link(**shown(FIRST), stay="-1")["refusal"]


def test_the_table_says_when_two_legs_do_not_join(second):
    problem, legs = second
    assert "no longer" not in words(problem, legs)
    assert "no longer" in words(with_value(problem, "departure.anomaly_deg", 5), legs)
    assert "no longer" in words(with_value(problem, "departure.epoch", "2031-01-01"), legs)
    lighter = words(
        with_value(problem, "spacecraft.mass_kg", problem.spacecraft.mass_kg - 50), legs
    )
    assert "50.00 kg less" in lighter and "no longer" not in lighter


def test_a_changed_leg_hands_over_again_and_the_next_keeps_its_target(second):
    rows = card.listing(**shown(*second))[0].children.children[1].children
    back = legs_in(rows[0].children[0].children.href)
    higher = with_value(FIRST, "target.a_km", 7300)
    assert "Leg 2 no longer starts where leg 1 ends" in words(higher, back)
    link = card.next_link(**shown(higher, back), stay="")["link"]
    again = problem_in(link)
    assert again.target == second[0].target and not read_link(link).is_unsolved
    assert again.spacecraft.mass_kg == solve(higher).final_mass_kg
    assert read_mission(legs_in(link)).legs[1].handover.stay_h == 24
    assert "no longer" not in words(again, legs_in(link))


def test_the_released_format_opens():
    first, second = read_mission(RELEASED).legs
    assert problem_in(first.link) == FIRST and second.handover.stay_h == 24


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("2" + RELEASED[1:], "version"),
        (RELEASED[:200], "cut short"),
        ("1.é", "damaged"),
        (mission_text(Mission((Leg("https://example.org/"),), 0)), "damaged"),
        (mission_text(Mission((Leg("#v=1"),), 1)), "damaged"),
        (mission_text(Mission((Leg("#", figures=Figures(float("nan"), 1, 1, 1)),), 0)), "damaged"),
    ],
    ids=["version", "cut", "letters", "address", "index", "number"],
)
def test_bad_legs_are_refused_by_name(text, named):
    with pytest.raises(InvalidInputError, match=named):
        read_mission(text)
