"""The cautions and the second opinion."""

import pytest

import sweep
from sweep.core.compute import point_values
from sweep.core.errors import SweepWarning
from sweep.models.foil.foil import MODEL
from sweep.models.requests import make_request, split_keywords

STROKE = {"Sh": 1.0, "St": 0.3, "theta0": 0.45}
SIZE = {"speed": 2.0, "chord": 0.125, "area": 0.1}


def asked(outputs, inputs):
    given, options = split_keywords(MODEL, inputs)
    request = make_request(MODEL, outputs, options)
    return request, frozenset(given), point_values(request, given)


def cautions(outputs=None, **inputs):
    request, given, values = asked(outputs, inputs)
    return list(MODEL.cautions(values, given, request.options, request.outputs))


def opinion(**inputs):
    request, _, values = asked(None, inputs)
    return MODEL.second_opinion({k: v.item() for k, v in values.items()}, request.options)


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        (SIZE | {"aspect_ratio": 2.0}, "aspect_ratio = 6.4, not 2"),
        (SIZE | {"span": 0.5}, "span = 0.8, not 0.5"),
        (SIZE | {"aspect_ratio": 6.4, "planform": "triangular"}, "aspect_ratio = 25.6"),
        (SIZE | {"heave": 0.1, "outputs": "thrust"}, "Sh = 0.62, theta0 = 0.665, X = 0.5"),
        (SIZE | {"Sh": 1.0, "theta0": 0.4, "X": 0.0, "outputs": "power"}, ": h0 = 1.406."),
        ({"closure": "viscous"}, "assume Re = 100,000"),
        (SIZE | STROKE | {"closure": "viscous", "density": 1.2}, "air has"),
        ({"Re": 1e4}, "takes no account of Re"),
    ],
)
def test_a_caution_names_its_cause(inputs, words):
    (caution,) = cautions(**inputs)
    assert words in caution


@pytest.mark.parametrize(
    "inputs",
    [
        {},
        SIZE,
        SIZE | {"aspect_ratio": 6.5},
        SIZE | {"aspect_ratio": float("inf")},
        SIZE | {"span": 1.02, "planform": "elliptic"},
        SIZE | STROKE | {"outputs": "thrust", "closure": "viscous"},
        SIZE | {"St": 0.3, "heave": 0.1, "attack_max": 0.3, "outputs": "thrust"},
        SIZE
        | {"Sh": 1.0, "St": 0.3, "alpha0": 0.3, "motion": "harmonic_attack", "outputs": "power"},
        {"closure": "viscous", "Re": 1e4},
        {"closure": "inviscid"},
    ],
)
def test_a_sound_design_gets_no_caution(inputs):
    assert cautions(**inputs) == []


def test_a_caution_reaches_the_user():
    with pytest.warns(SweepWarning, match="contradict"):
        sweep.evaluate("foil", aspect_ratio=2.0, **SIZE)


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({}, "Re = 1e5 (assumed)"),
        ({"Re": 4e4}, "Re = 4e4:"),
        (SIZE, "Re = 2.5e5 (in water)"),
    ],
)
@pytest.mark.parametrize("options", [{}, {"closure": "wake", "small_angle": False, "Cd": 0.0}])
@pytest.mark.filterwarnings("ignore:The losses assume")
def test_the_second_opinion_is_the_viscous_closures(inputs, options, words):
    outputs = ["CT", "CP", "efficiency", "CT_band", "CP_band", "suction_kept"]
    found = sweep.evaluate("foil", outputs, closure="viscous", **STROKE, **inputs)
    line = opinion(**STROKE, **inputs, **options)
    assert words in line and "\n" not in line and "stalls" not in line
    for name in ("CT", "CP"):
        assert f"{name} = {found[name].item():.2f} ± {found[name + '_band'].item():.2f}" in line
    assert (f"({200 * found['CT'].item():.3g} ±" in line) == ("area" in inputs)


def test_the_second_opinion_tells_of_stall_and_of_its_own_limits():
    assert "leading edge stalls" in opinion(Sh=0.2, St=0.3, theta0=0.33, method="series")
    assert opinion(closure="viscous") is None
    assert "your own derivatives" in opinion(Cy_alpha=4.0)
    assert "your own derivatives" in opinion(derivatives={"Sh": [0, 1], "Cy_alpha": [4, 3]})
    assert "outside that closure's range" in opinion(speed=1e-3, chord=1e-3)


@pytest.mark.filterwarnings("error")
def test_an_axis_of_closures_shares_the_reynolds_number_and_keeps_each_ones_drag():
    closures, point = ["published", "viscous"], STROKE | {"Re": 4e4}
    found = sweep.run({"model": "foil", "options": {"closure": closures}, "parameters": point})
    alone = sweep.evaluate("foil", **STROKE), sweep.evaluate("foil", closure="viscous", **point)
    assert found["CT"].values == pytest.approx([each["CT"].item() for each in alone])
