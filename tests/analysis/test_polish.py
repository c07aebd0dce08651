import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

import sweep
from sweep import InputError
from sweep.analysis.polish import Trials, search

OUTPUTS = ["CT", "efficiency", "alpha_max"]
AXES = {"St": [0.2, 0.3, 0.4, 0.45], "theta0": [0.3, 0.45, 0.6, 0.75, 0.9]}
FIXED = {"Sh": 0.6, "X": 0.0}


def swept(parameters=AXES, **sections):
    config = {"model": "foil", "outputs": OUTPUTS, "parameters": parameters | FIXED}
    return sweep.run(config | {"options": {"closure": "wake"}} | sections)


def model(**parameters):
    return sweep.evaluate("foil", OUTPUTS, closure="wake", **FIXED, **parameters)


@pytest.mark.parametrize("is_smooth", [True, False], ids=["constraint", "flag"])
def test_the_search_finds_the_edge_of_a_disc_and_stays_inside(is_smooth):
    def judge(points):
        margins = 0.25 - (points**2).sum(axis=1, keepdims=True)
        return Trials(points @ [3.0, 4.0], margins[:, : int(is_smooth)], margins[:, 0] >= 0)

    point = search(judge, np.array([0.1, 0.1]), 60_000)
    assert point @ point <= 0.25
    assert point @ [3.0, 4.0] == pytest.approx(2.5, abs=1e-6)


def test_the_search_keeps_to_its_budget():
    sizes = []

    def judge(points):
        sizes.append(len(points))
        return Trials(points[:, 0], points[:, :0], points[:, 0] < 0.5)

    assert 0.1 <= search(judge, np.array([0.1]), 40)[0] < 0.5
    assert sum(sizes[:-1]) < 40


def test_polishing_finds_the_constrained_optimum_of_the_model_with_its_options():
    def on_the_constraint(theta0):
        St = brentq(lambda St: model(St=St, theta0=theta0).CT.item() - 0.4, 0.15, 0.5, xtol=1e-10)
        return -model(St=St, theta0=theta0).efficiency.item()

    reference = minimize_scalar(on_the_constraint, bounds=(0.45, 0.85), options={"xatol": 1e-4})
    result = swept()
    coarse = sweep.best(result, "efficiency", where="CT <= 0.4")
    fine = sweep.best(result, "efficiency", where="CT <= 0.4", polish=True)
    assert fine.CT <= 0.4
    assert coarse.efficiency < fine.efficiency.item() == pytest.approx(-reference.fun, abs=1e-7)
    again = model(St=fine.St.item(), theta0=fine.theta0.item())
    assert all(fine[name] == pytest.approx(again[name].item(), abs=1e-9) for name in OUTPUTS)


def test_polishing_stops_at_a_flag_and_holds_what_it_is_told_to():
    result = swept()
    coarse, fine = (
        sweep.best(result, "CT", per="St", at={"St": "0.4:"}, polish=p) for p in (False, True)
    )
    assert fine.St.values.tolist() == [0.4, 0.45]
    assert (fine.CT > coarse.CT).all()
    assert not fine.status.any()
    assert model(St=fine.St.values, theta0=fine.theta0.values - 1e-5).status.all()


def test_a_polished_sample_leaves_its_point_but_not_its_ranges():
    ranges = {"St": {"min": 0.2, "max": 0.3}, "theta0": {"min": 0.3, "max": 0.9}}
    result = swept(ranges, sample={"method": "sobol", "count": 16, "seed": 1})
    fine = sweep.best(result, "efficiency", polish=True)
    assert fine.efficiency > sweep.best(result, "efficiency").efficiency
    assert "point" not in fine.coords
    assert result.St.min() <= fine.St <= result.St.max()


def test_a_case_crossed_with_an_axis_stays_that_case(tmp_path):
    (tmp_path / "cases.csv").write_text("name,St\nslow,0.2\nfast,0.3\n")
    result = swept({"theta0": AXES["theta0"]}, points={"file": str(tmp_path / "cases.csv")})
    fine = sweep.best(result, "efficiency", polish=True)
    assert (fine["name"], fine.St) == ("fast", 0.3)
    assert fine.theta0.item() not in AXES["theta0"]
    with pytest.raises(InputError, match="nothing to polish"):
        sweep.best(result, at={"theta0": 0.6}, per="name", polish=True)
