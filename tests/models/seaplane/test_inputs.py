"""Refusals, tables from files, the example configs, and what a run compiles."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import sweep
from kernels.seaplane.layout import FAILURES
from sweep.core.blocks import block_points
from sweep.core.declaration import INVALID_INPUT, NOT_CONVERGED
from sweep.core.errors import InputError
from sweep.models import get_model
from sweep.models.requests import make_request
from tests.models.seaplane.helpers import closed, solve, wedge_offsets

ROOT = Path(__file__).parents[3]
NONLINEAR = {"theory": "nonlinear"}


def table(x, y, **more):
    return {"offsets": {"half_breadth": x, "height": y, **more}}


@pytest.mark.parametrize(
    ("model", "inputs", "message"),
    [
        ("hull_section", {"deadrise": 20}, "20 deg"),
        ("hull_section", {"mass": 50}, 'motion = "drop"'),
        ("hull_section", {"motion": "heave", "gravity": 0}, "needs gravity"),
        ("hull_section", {"flex_amplitude": 0.01, "flex_omega": 9}, "rigid bottom"),
        ("hull_section", {"flex_amplitude": 0.01, **NONLINEAR}, "flex_omega"),
        ("hull_section", {"flex_amplitude": 0.01, "flex_omega": 9, **NONLINEAR}, "half_beam"),
        ("hull_section", {"periods": 4.5}, "whole number"),
        ("hull_section", {"deadrise": 0.3, **table([0, 1], [0, 1])}, "beside offsets"),
        ("hull_section", table([0], [0]), "1 rows"),
        ("hull_section", table(np.arange(201), np.arange(201)), "2 to 200"),
        ("hull_section", table([0.1, 1], [0, 1]), "Start at the keel"),
        ("hull_section", table([0, 1, 1], [0, 1, 2]), "End at the chine"),
        ("hull_section", table([0, 1, 2], [0, 0, 2]), "some rise"),
        ("hull_section", table([0, 0.1, 2], [0, 0.3, 2]), "holds to 60°"),
        ("seaplane", {"pitch_amplitude": 0.01}, 'motion = "pitching"'),
        ("seaplane", {"flex_amplitude": 0.01, "flex_omega": 9}, "rigid bottom"),
        ("seaplane", {"flex_omega": 9, **NONLINEAR}, "flex_amplitude"),
        ("seaplane", {"omega": 5, "wave_amplitude": 1}, "would break"),
        ("seaplane", table([0, 1, 0, 1], [0, 1, 0, 1], station=[0, 0, 1, 1]), "at least 3"),
        ("seaplane", table([0, 1, 0, 1], [0, 1, 1, 0], station=[0, 0, 7, 7]), "station 7"),
        ("seaplane", table([0] * 102, [0] * 102, station=np.arange(102)), "at most 101"),
    ],
)
def test_bad_input_names_its_cure(model, inputs, message):
    with pytest.raises(InputError, match=message):
        sweep.evaluate(model, **inputs)


@pytest.mark.parametrize("model", ["hull_section", "seaplane"])
def test_the_released_flags_names_are_still_allowed(model):
    options = {"motion": "heave" if model == "hull_section" else "pitching"}
    result = sweep.run({"model": model, "options": options, "parameters": {"omega": [0.5, 0.6]}})
    last = "chine_wet" if model == "hull_section" else "short_wave"
    names = ["chine_reached", "contact_lost", "self_intersection", "step_budget", last]
    assert "outside_theory" in sweep.best(result, allow=names).attrs["allowed_flags"]
    meanings = result.status.attrs["flag_meanings"]
    result.status.attrs["flag_meanings"] = meanings.replace("outside_theory", "chine_reached")
    assert "chine_reached" in sweep.best(result, allow=names).attrs["allowed_flags"]


def test_offsets_come_from_a_file(tmp_path):
    offsets = wedge_offsets(20, 1, rows=3)
    path, rows = tmp_path / "section.csv", np.column_stack(list(offsets.values()))
    np.savetxt(path, rows, delimiter=",", header="half_breadth [m],height [m]", comments="")
    assert vars(closed(offsets=path)) == vars(closed(offsets=offsets))


@pytest.mark.filterwarnings("ignore::sweep.SweepWarning")
@pytest.mark.parametrize(
    ("model", "motion"),
    [("hull_section", m) for m in ("entry", "drop", "heave")]
    + [("seaplane", m) for m in ("free", "pitching")],
)
def test_wild_inputs_give_finite_values_or_a_flag(model, motion):
    rng = np.random.default_rng(7)
    request = make_request(get_model(model), None, {"motion": motion})
    inputs = {}
    for name, usual in request.defaults([]).items():
        parameter, values = (
            request.model.parameter(name),
            (usual or 0.1) * 10 ** rng.uniform(-3, 3, 400),
        )
        inputs[name] = np.clip(values, parameter.low, parameter.high)
    found = vars(solve(model, motion=motion, max_steps=5000, **inputs))
    status = found.pop("status")
    answered = status & (FAILURES | INVALID_INPUT.bit | NOT_CONVERGED.bit) == 0
    assert answered.any()
    assert all(np.isfinite(values[answered]).all() for values in found.values())


@pytest.mark.parametrize("model", ["hull_section", "seaplane"])
def test_a_nonlinear_point_has_a_block_of_its_own(model):
    requests = [make_request(get_model(model), None, options) for options in (NONLINEAR, {})]
    slow, quick = (block_points(request, 10**7, 2, 2**20) for request in requests)
    assert slow == 1 and quick > 1000


@pytest.mark.parametrize(
    "name",
    [
        "hull_section",
        "hull_section_drop",
        "seaplane",
        "seaplane_pitching",
        pytest.param("wedge_nonlinear", marks=pytest.mark.slow),
    ],
)
def test_the_example_configs_run_clean(name):
    result = sweep.run(ROOT / "configs" / f"{name}.toml")
    assert not result.status.any() and all(np.isfinite(a).all() for a in result.data_vars.values())


def test_the_closed_form_leaves_the_nonlinear_solver_alone():
    script = (
        "import sys, sweep; sweep.evaluate('hull_section'); sweep.history('seaplane');"
        "sys.exit('kernels.seaplane.nonlinear' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0


def test_the_docs_python_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "seaplane.md").read_text("utf-8")
    exec(*re.findall(r"```python\n(.*?)```", page, re.DOTALL), {})
    assert Path("drop.png").exists()
