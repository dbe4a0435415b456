"""A solution that a release saved opens for ever, as it was, and can be exported."""

import oem
import pandas as pd
import pytest
from releases import SAVED_SOLUTIONS, interface_of, leaves, saved_in

import orbitopt_core

each_solution = pytest.mark.parametrize(
    "path", SAVED_SOLUTIONS, ids=lambda path: f"{path.parent.name}-{path.stem}"
)


@each_solution
def test_it_opens_with_every_figure_and_verdict(path):
    saved = leaves(saved_in(path))
    opened = leaves(orbitopt_core.load_solution(path).to_dict())
    kept = [place for place in saved if place[-1] != "format_version"]
    assert {at: opened.get(at, "missing") for at in kept} == {at: saved[at] for at in kept}


@each_solution
@pytest.mark.filterwarnings("ignore:.*dubious year")  # the OEM reader, of a future date
def test_its_exports_describe_the_saved_transfer(path, tmp_path):
    saved, solution = saved_in(path), orbitopt_core.load_solution(path)
    for kind in interface_of(path.parent)["exports"]:
        orbitopt_core.export(solution, kind, tmp_path / kind)

    assert orbitopt_core.load_solution(tmp_path / "solution") == solution
    assert orbitopt_core.load_problem(tmp_path / "problem") == solution.problem
    burns = pd.read_csv(tmp_path / "burns")[["start_h", "end_h"]]
    assert burns.to_numpy().ravel() == pytest.approx(list(leaves(saved["burns_h"]).values()))

    table = pd.read_csv(tmp_path / "trajectory")
    arrival = table.iloc[-1]
    assert arrival.time_h == pytest.approx(saved["final_time_h"], rel=1e-7)
    assert arrival.mass_kg == pytest.approx(saved["final_mass_kg"], rel=1e-7)
    burning_h = (table.time_h.diff() * table.throttle).sum()
    assert burning_h == pytest.approx((burns.end_h - burns.start_h).sum(), rel=1e-6)

    last_state = oem.OrbitEphemerisMessage.open(tmp_path / "oem").states[-1]
    position_km = arrival[["x_km", "y_km", "z_km"]].to_numpy(float)
    assert last_state.position == pytest.approx(position_km, rel=1e-7, abs=1e-3)
    report = (tmp_path / "report").read_text(encoding="utf-8")
    assert saved["certificate"]["sentence"] in report
