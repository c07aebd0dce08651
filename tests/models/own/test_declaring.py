import json
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from typing import Annotated, Literal, TypedDict

import numpy as np
import pytest

import sweep
from sweep import InputError, Output, Parameter
from sweep.models import model_names
from tests.test_docs import blocks


class Loads(TypedDict):
    lift: Annotated[float, Output(meaning="<the> lift", unit="N")]
    depth: Annotated[float, Parameter(unit="mm")]


@sweep.model(flags={"steep": "the angle is large"}, minimised="depth")
def wing(
    speed: Annotated[float, Parameter(unit="m s-1", low=0)],
    angle=Parameter(default="10 deg", unit="rad"),
    shape: Literal["flat", "bent"] = "bent",
    twice=False,
) -> Loads:
    """A wing.

    More words.
    """
    lift = speed**2 * (angle + (0.1 if shape == "bent" else 0)) * (2 if twice else 1)
    return {"lift": lift, "depth": 3 * speed, "steep": angle > 0.3}


def test_the_declaration_reaches_results_and_descriptions():
    found = sweep.evaluate(wing, speed="36 km/h", angle=[0.2, 0.4], shape="flat", twice=True)
    assert found.lift.values.tolist() == [40, 80] and found.status.values.tolist() == [0, 4]
    assert (found.lift.units, found.depth.units, found.title) == ("N", "mm", "A wing")
    assert wing(2.0)["lift"] == sweep.evaluate(wing, speed=2).lift
    described = sweep.describe(wing)
    assert described["parameters"]["angle"]["default"] == math.radians(10)
    assert described.options["shape"]["choices"] == ("bent", "flat")
    assert described.flags["steep"]["bit"] == 4 and described.outputs["depth"]["minimised"]
    assert "&lt;the&gt; lift" in described._repr_html_() and "m s-1" in repr(described)
    with pytest.raises(InputError, match="no default for speed"):
        sweep.evaluate(wing)
    with pytest.raises(InputError, match="outside its range"):
        sweep.evaluate(wing, speed=-1)


@pytest.mark.parametrize("name", model_names())
def test_built_in_models_are_described_as_plain_data(name):
    described = json.loads(json.dumps(sweep.describe(name)))
    assert described["name"] == name and "not_converged" in described["flags"]


def test_options_are_axes_and_a_unit_that_is_not_si_never_mixes_with_si():
    config = {
        "model": wing,
        "parameters": {"speed": [1, 2]},
        "options": {"shape": ["flat", "bent"]},
    }
    result = sweep.run(config)
    np.testing.assert_allclose(result.lift.diff("shape").squeeze(), [0.1, 0.4])
    assert sweep.best(result, "depth", where="depth > 4").speed == 2
    assert sweep.best(result, "depth").speed == 1
    with pytest.raises(InputError, match="mixes mm with m"):
        sweep.run(config | {"derived": {"deeper": "depth + 1 m"}})


@pytest.mark.parametrize("compiled", [True, False])
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_an_output_that_is_no_number_is_flagged_and_never_best(compiled):
    @sweep.model(compiled=compiled)
    def gain(x=1.0):
        return {"ratio": 1 / np.sqrt(x), "twice": 2 * x}

    result = sweep.run({"model": gain, "parameters": {"x": [-1, 0, 1, 4]}})
    assert result.status.values.tolist() == [64, 64, 0, 0]
    assert "not_finite" in result.status.flag_meanings and sweep.best(result, "ratio").x == 1
    assert sweep.function(gain)(x=0.0)["status"] == 64
    assert not sweep.evaluate(gain, "twice", x=[-1, 0]).status.any()


def test_a_negated_comparison_means_the_same_in_plain_python():
    def gate(x=1.0):
        return np.where(~(x > 1), 1, 0) + sweep.integrate(lambda t: 1.0 * ~(t > 0.25), 0, 1)

    found = sweep.evaluate(sweep.model(gate, compiled=False), x=[0, 2])
    np.testing.assert_allclose(found.gate, [1.25, 0.25], rtol=1e-7)


def test_a_test_of_type_takes_the_branch_of_a_number():
    def typed(x=1.0):
        is_number = isinstance(x, float) and np.isscalar(x) and isinstance(x > 0, bool)
        return 2**x if is_number else 0.0

    assert sweep.evaluate(sweep.model(typed), x=[1, 3]).typed.values.tolist() == [2, 8]


def swallowing(x=1.0):
    try:
        return math.sqrt(x)
    except TypeError:
        return 0.0


def branching(x):
    return x if x > 0 else -x


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda x=1.0: 2 * branching(x), r"declaring.py, line \d+:\s+return x if .*\n.*np.where"),
        (lambda x=1.0: math.sin(x), r"math.sin\(x\).*\n.*np.sin.*compiled=False"),
        (lambda x=1.0: max(x, 0), "np.maximum"),
        (lambda n=3: sum(range(n)), "count or an index"),
        (lambda x=1.0: np.linspace(0, x), "np.linspace cannot"),
        (lambda x=1.0: np.exp(1j * x), "Complex"),
        (lambda x=1.0: x * np.random.default_rng().random(), "another formula at each call"),
        (lambda x=1.0: (x, x), "dict of numbers"),
        (lambda x=1.0: {"x": x}, "cannot use the name x"),
        (lambda x=1.0: {"a b": x}, "is no name"),
        (lambda status=1.0: status, "cannot use the name status"),
        (lambda *x: 1, "Give each parameter a name"),
        (lambda x="big": 1, "Literal"),
        (lambda x=Parameter(1.0): x, "Use keywords"),
        (swallowing, "math.sqrt"),
    ],
)  # fmt: skip
def test_what_cannot_be_a_model_is_refused_with_its_cure(function, words):
    with pytest.raises(InputError, match=words):
        sweep.describe(sweep.model(function))


def test_a_function_keeps_every_check_and_agrees_with_evaluate():
    lift = sweep.function(wing, "lift", shape="flat", angle="0.5 rad")
    assert lift(speed=2) == lift(Speed="2 m/s") == {"lift": 2.0, "status": 4}
    assert pickle.loads(pickle.dumps(lift))(speed=2.0, angle=0.25) == {"lift": 1.0, "status": 0}
    for bad in (-1.0, math.nan, math.inf):
        assert lift(speed=bad)["status"] == 1 and math.isnan(lift(speed=bad)["lift"])
    grid = lift(speed=np.array([[-1.0], [2.0]]), angle=[0.25, 0.5])
    np.testing.assert_array_equal(grid["lift"], [[np.nan, np.nan], [1, 2]])
    assert grid["status"].tolist() == [[1, 1], [0, 4]]
    for keywords, words in (({"sped": 1}, "Did you mean"), ({"twice": True}, "is an option")):
        with pytest.raises(InputError, match=words):
            lift(**keywords)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda x: lift(speed=x)["lift"], range(2000)))
    assert found == [x * x / 2 for x in range(2000)]


def test_the_page_runs():
    exec(*blocks("own-model.md", "python"), names := {})
    assert names["result"].period[0] == pytest.approx(2 * math.pi / 9.81**0.5)


def test_a_users_model_is_compared_with_measurements():
    tank = {"speed": [1.0, 2.0], "lift": [0.1, 0.5]}
    scores = sweep.compare(wing, tank, angle=0.1, shape="flat")
    np.testing.assert_allclose(scores.predicted.sel(output="lift"), [0.1, 0.4])
