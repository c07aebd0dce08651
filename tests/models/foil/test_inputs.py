"""The ways to give a motion and a wing, and the combinations that are refused."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
from numpy import pi

import sweep
from kernels.foil import case, losses
from sweep.core.errors import InputError, SweepWarning
from sweep.models.foil.foil import MODEL
from tests.models.foil import reference, samples
from tests.models.foil.helpers import (
    EVERYTHING,
    INVALID,
    assert_same,
    axes,
    distance,
    flagged,
    foil,
)

CONFIGS = Path(__file__).parents[3] / "configs"
DOLPHIN = {"speed": 4.3, "frequency": 2.22, "chord": 0.19, "heave": 0.269, "area": 0.063}
LIFT = [*(f"Cy_{mode}" for mode in reference.MODES), "added_mass"]
MOMENTS = [f"{load}_{mode}" for load in ("Cm", "Ch") for mode in reference.MODES]
RIGID = {f"{load}_{mode}": [1.0, 2.0] for load in ("Cy", "Cm") for mode in reference.MODES[:4]}
OWN_LIFT = {"Sh": [0.5, 1.0], "Cy_alpha": [4.0, 3.0]}
ATTACK = {"motion": "harmonic_attack", "alpha0": 0.2}


def test_the_three_heave_amplitudes_agree():
    expected = foil(Sh=0.8, h0=1.25)
    assert_same(foil(Sh=0.8, lambda_p=1.0), expected)
    assert_same(foil(Sh=0.8, St=1 / pi), expected)
    assert_same(foil(lambda_p=np.inf), foil(h0=0.0))


def test_harmonic_attack_from_the_strouhal_number():
    tau = (np.arange(200_000) + 0.5) * pi / 400_000
    St = np.tan(0.9 * np.cos(tau)).mean() / 2
    assert_same(foil(alpha0=0.25, St=St), foil(alpha0=0.25, theta0=0.65), 1e-9)


def test_physical_units():
    density, area = [1000.0, 1025.0], [0.063, 0.1, 1.0]
    found = foil(DOLPHIN | axes(density=density, area=area), [*EVERYTHING, "thrust", "power"])
    plain = foil(Sh=2 * pi * 2.22 * 0.19 / 4.3, h0=0.269 / 0.19)
    unit = (found["density"] * 4.3**2 * found["area"] / 2).transpose(*found["CT"].dims).values
    assert found["CT"].values == pytest.approx(np.full(unit.shape, plain["CT"]))
    assert found["thrust"].values == pytest.approx(plain["CT"].item() * unit)
    assert found["power"].values == pytest.approx(plain["CP"].item() * unit * 4.3)
    assert (found["thrust"].units, found["power"].units) == ("N", "W")
    assert not {"Sh", "h0"} & set(found.coords)


def test_physical_axes_on_a_grid():
    lengths = {"chord": np.linspace(0.1, 0.3, 13), "speed": np.linspace(2, 6, 14)}
    found = foil(DOLPHIN | axes(**lengths, frequency=np.linspace(0, 3, 15)))
    Sh, h0 = (2 * pi * found["frequency"] * found["chord"] / found["speed"], 0.269 / found["chord"])
    plain = foil(Sh=Sh.reset_coords(drop=True), h0=h0.reset_coords(drop=True))
    assert_same(found, plain.transpose(*found["CT"].dims))


def test_each_given_derivative_replaces_the_computed_one():
    names = [name for name in reference.MEANS if name != "CP"]
    generator = np.random.default_rng(0)
    for chosen in (LIFT, ["Cy_alphadot"]):
        points = samples.usual(30) | {name: generator.uniform(-3, 3, 30) for name in chosen}
        assert distance(foil(points, names), reference.means(points)[0], names).max() < 1e-8


def test_a_table_with_moments_gives_the_power(tmp_path):
    names, Sh = ["Sh", *LIFT, *MOMENTS], np.array([2.0, 0.2, 1.0])
    rows = np.c_[Sh, np.random.default_rng(1).uniform(-2, 2, (3, len(names) - 1))]
    np.savetxt(tmp_path / "wing.csv", rows, delimiter=",", header=",".join(names), comments="")
    points, ordered = samples.usual(30), rows[np.argsort(Sh)].T
    columns = zip(names[1:], ordered[1:], strict=True)
    derivatives = {name: np.interp(points["Sh"], ordered[0], column) for name, column in columns}
    found = foil(points, derivatives=tmp_path / "wing.csv")
    assert distance(found, reference.means(points | derivatives)[0]).max() < 1e-8


def test_a_table_of_lift_alone_leaves_the_rest_to_theory():
    found = foil(Sh=0.75, derivatives=OWN_LIFT, outputs=["CT"])
    assert_same(found, foil(Sh=0.75, Cy_alpha=3.5, outputs=["CT"]))


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"Sh": 1.0, "h0": 1.0, "St": 0.3}, "Sh, h0 and St"),
        (DOLPHIN | {"Sh": 1.0}, "Sh and frequency"),
        (DOLPHIN | {"lambda_p": 1.0}, "heave and lambda_p"),
        ({"frequency": 2.0, "chord": 0.2}, "frequency needs speed"),
        ({"heave": 0.2}, "heave needs chord"),
        ({"outputs": ["thrust"], "speed": 1.0}, "thrust needs area"),
        (DOLPHIN | {"speed": 1e-3}, "must not pass 1000"),
        ({"theta0": 30}, "30 deg"),
        ({"alpha0": 0.2}, "belongs to"),
        ({"motion": "harmonic_attack"}, "needs alpha0"),
        (ATTACK | {"h0": 1.0}, "h0 cannot be given"),
        (ATTACK | {"lambda_p": 1.0}, "lambda_p cannot be given"),
        (ATTACK | {"St": 0.3, "theta0": 0.5}, "theta0 and St"),
        (ATTACK | {"phi": 1.0}, "fixes phi"),
        (ATTACK | {"theta0": 1.4}, "below 90 deg"),
        (ATTACK | {"St": 0.5, "alpha0": -1.0}, "above 90 deg"),
        (ATTACK | {"St": 1.5, "method": "series"}, "no total angle"),
        ({"aspect_ratio": 0.5}, "1 to 20, or inf"),
        ({"aspect_ratio": 5.0, "Sh": 4.5}, "ends at Sh = 4"),
        (DOLPHIN | {"aspect_ratio": 5.0, "speed": 0.5}, "finite wings ends"),
        ({"aspect_ratio": 5.0, "flap_chord": 0.7}, "0.1 to 0.5"),
        ({"planform": "elliptic"}, "no infinite span"),
        ({"aspect_ratio": 5.0, "closure": "wake"}, "infinite span"),
        ({"aspect_ratio": 5.0, "derivatives": OWN_LIFT}, "each set the derivatives"),
        ({"Cy_alpha": 4.0, "outputs": ["efficiency"]}, "Cy_alpha brings none"),
        ({"Cy_alpha": 4.0, "closure": "wake"}, "contradicts Cy_alpha"),
        ({"derivatives": OWN_LIFT, "outputs": ["CP"]}, "table brings none"),
        ({"derivatives": OWN_LIFT, "Sh": 1.1}, "outside the derivatives table"),
        ({"derivatives": {"Sh": [0.5, 1.0]}}, "only Sh"),
        ({"derivatives": OWN_LIFT | {"Sh": [0.62, 0.62]}}, "twice"),
        ({"derivatives": OWN_LIFT | {"Cm_alpha": [1.0, 1.0]}}, "lacks Cy_alphadot"),
        ({"derivatives": OWN_LIFT | RIGID, "delta0": 0.1}, "rigid wing only"),
        ({"method": "series", "outputs": ["CP"]}, "no closed formula for CP"),
        ({"method": "series", "closure": "wake"}, "no closed formula"),
        ({"method": "series", "small_angle": False}, "no closed formula"),
    ],
)
def test_a_meaningless_combination_is_refused_with_its_reason(inputs, words):
    with pytest.raises(InputError, match=words):
        sweep.evaluate("foil", **inputs)


def test_a_point_that_breaks_a_rule_leaves_the_others_alone():
    with pytest.warns(SweepWarning, match="1 of 2"):
        found = foil(alpha0=0.3, theta0=[0.5, 1.4])
    assert flagged(found, INVALID).tolist() == [False, True] and np.isnan(found["CT"][1])
    assert found["CT"][0] == foil(alpha0=0.3, theta0=0.5)["CT"]


@pytest.mark.parametrize("inputs", [{}, {"St": 0.3}, DOLPHIN, ATTACK, ATTACK | {"St": 0.3}])
def test_a_results_own_coordinates_evaluate_to_it(inputs):
    found = sweep.evaluate("foil", EVERYTHING, **inputs)
    assert_same(foil({name: value.item() for name, value in found.coords.items()}), found)


def test_the_declaration_and_the_kernels_agree():
    bits = {flag.name: flag.bit for flag in MODEL.all_flags}
    for name in ("not_converged", "stalled", "reversed_flow", "energy_imbalance", "edge_stall"):
        assert bits[name] == getattr(case, name.upper())
    assert {o.name for o in MODEL.outputs} > {*case.OUTPUTS} - {*losses.SHARES}


def test_the_main_job_has_ten_million_points_on_five_axes():
    found = sweep.run(CONFIGS / "thrust.toml")
    assert found["CT"].dims == ("Sh", "theta0", "phi", "X", "delta0") and found["CT"].size > 1e7
    generator = np.random.default_rng(0)
    some = found.isel(
        {d: ("point", generator.integers(n, size=50)) for d, n in found.sizes.items()}
    )
    points = {name: some[name].values for name in found["CT"].dims}
    exact, _ = reference.means(points | {"h0": 0.3 * pi / points["Sh"]})
    assert distance(some, exact, ["CT"]).max() < 1e-8


def test_the_dolphin_config_is_in_newtons():
    config = tomllib.loads((CONFIGS / "dolphin.toml").read_text())
    config["parameters"] |= {"frequency": 2.22, "theta0": 0.665, "delta0": 0.0}
    found = sweep.run(config)
    point = {"Sh": 2 * pi * 2.22 * 0.19 / 4.3, "h0": 0.269 / 0.19}
    CT = reference.means(point, closure="wake")[0]["CT"][0]
    assert found["thrust"] == pytest.approx(CT * 1025 * 4.3**2 * 0.063 / 2)
