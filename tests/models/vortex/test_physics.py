"""The lattice against linear theory, the conservation laws and exact limits."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sweep
from benchmarks.models.vortex import usual_points
from kernels.vortex import layout
from sweep.models import get_model
from sweep.models.foil import vortex_runs
from sweep.models.requests import make_request
from tests.models.vortex import linear
from tests.models.vortex.helpers import SIZE, STROKE, flags, means, uneven_phases, vortex

SMALL = 1e-3
MOTIONS = {
    "heave": {"heave": 1},
    "pitch about the nose": {"theta": 1j, "X": -0.5},
    "pitch about mid-chord": {"theta": 1j},
    "hinged flap": {"delta": 1j},
    "curved flap": {"delta": 1j, "curved": True},
    "long curved flap": {"delta": 1j, "flap_chord": 0.5, "curved": True},
    "short flap": {"delta": 1j, "flap_chord": 0.13},
    "all three": {"heave": 0.7, "theta": 0.3 * np.exp(1.1j), "delta": 0.4 * np.exp(2j), "X": 0.2},
}
LARGE = [
    {"Sh": 1.0, "St": 0.3, "theta0": 0.44, "X": -1 / 6},
    {"Sh": 2.0, "St": 0.35, "theta0": 0.0},
    {"Sh": 2.0, "h0": 0.4, "theta0": 0.5, "phi": 1.2, "X": -0.3, "delta0": 0.2, "phi_flap": 2.0},
    {"Sh": 0.62, "h0": 1.406, "delta0": -0.233, "flap_chord": 0.5, "flap_shape": "curved"},
    {"Sh": 1.2, "h0": 0.8, "X": -0.5, "stiffness": 2.0},
]


def small(heave=0, theta=0, delta=0, X=0.0, flap_chord=0.3, curved=False):
    return {
        "h0": SMALL * heave,
        "theta0": SMALL * abs(theta),
        "phi": np.angle(theta),
        "delta0": SMALL * abs(delta),
        "phi_flap": np.angle(delta),
        "X": X,
        "flap_chord": flap_chord,
        "flap_shape": "curved" if curved else "hinged",
        "Cd": 0,
    }


def point_of(**inputs):
    """The kernels' record for the coarser mesh."""
    options = {name: inputs.pop(name) for name in ("flap_shape",) if name in inputs}
    request = make_request(get_model("foil_vortex"), None, options)
    values = {n: np.array([float(v)]) for n, v in (request.defaults(inputs) | inputs).items()}
    return vortex_runs.Cycles(values, request.options, {}).points


def test_the_reference_is_garricks_theory():
    assert_allclose(
        linear.means(0.9, linear.shape(**MOTIONS["all three"])), [0.141591, 0.154655], rtol=1e-3
    )


@pytest.mark.parametrize("name", MOTIONS)
def test_a_small_motion_is_linear_theory(name):
    frequencies = [0.3, 0.62, 1.0, 2.0, 3.0]
    expected = [linear.means(Sh, linear.shape(**MOTIONS[name])) for Sh in frequencies]
    assert_allclose(means(Sh=frequencies, **small(**MOTIONS[name])) / SMALL**2, expected, 0.015)


@pytest.mark.parametrize("Sh, order", [(0.5, 2), (1.0, 3), (2.0, 2)])
def test_two_small_harmonics_add_their_means(Sh, order):
    tau, parts = uneven_phases(40), {1: (1, 0.3j), order: (0.3 * np.exp(0.7j), -0.1)}
    h, theta = sum(np.imag(np.outer(c, np.exp(1j * n * tau))) for n, c in parts.items()) * SMALL
    found = means(Sh=Sh, X=-0.2, Cd=0, motion_table={"phase": tau, "h": h, "theta": theta})
    expected = sum(linear.means(n * Sh, linear.shape(*c, X=-0.2)) for n, c in parts.items())
    assert_allclose(found / SMALL**2, expected, rtol=0.015)


@pytest.mark.parametrize("curved", [False, True])
def test_the_loads_of_a_small_motion_are_linear_theorys_at_each_phase(curved):
    motion = MOTIONS["all three"] | {"curved": curved}
    inputs = small(**motion) | {"Sh": 1.3} | SIZE
    cycle = sweep.history("foil_vortex", samples=50, **inputs)
    peaks = vortex(["peak_side_force", "peak_torque", "peak_hinge_moment"], **inputs)
    modes = {
        ("CY", "side_force", 200): linear.shape(heave=1),
        ("CM", "torque", 50): linear.shape(theta=1, X=0.2),
        ("CH", "hinge_moment", 50): linear.shape(delta=1, curved=curved),
    }
    for (coefficient, name, unit), mode in modes.items():
        load = SMALL * linear.load(1.3, linear.shape(**motion), mode)
        expected = np.imag(load * np.exp(1j * cycle["phase"].values))
        assert_allclose(cycle[coefficient], expected, atol=0.015 * abs(load))
        assert_allclose(cycle[name], unit * cycle[coefficient], atol=1e-12)
        assert_allclose(peaks[f"peak_{name}"], unit * abs(load), rtol=0.015)


def test_a_short_flap_that_is_held_still_has_its_hinge_moment_or_a_flag():
    inputs = {"Sh": 1.3, "h0": SMALL, "theta0": 0} | SIZE
    load = linear.load(1.3, linear.shape(heave=SMALL), linear.shape(delta=1, flap_chord=0.1))
    short, shorter = (vortex(["peak_hinge_moment"], flap_chord=f, **inputs) for f in (0.1, 0.01))
    assert_allclose(short["peak_hinge_moment"], 50 * abs(load), rtol=0.02)
    assert np.isnan(shorter["peak_hinge_moment"]) and flags(shorter) == {"not_converged"}


@pytest.mark.parametrize(
    "Sh, X, stiffness, damping, inertia",
    [
        (0.6, -0.5, 1, 0, 0),
        (0.6, -0.5, 0, 0, 0),
        (2.0, -0.5, 2, 0, 0),
        (1.0, 0.0, 1.7, 0, 0),
        (1.0, 0.5, 8, 0.1, 0.1),
        (1.0, -0.5, 1, 0.2, 2),
        (4.0, -0.5, 5, 0, 0.05),
        (1.0, -0.4, 1e6, 0, 0),
        (1.0, -0.3, 20, 0, 20),
    ],
)
def test_a_spring_pitches_as_theodorsen_says(Sh, X, stiffness, damping, inertia):
    spring = {"stiffness": stiffness, "damping": damping, "inertia": inertia}
    found = vortex(["theta0", "phi"], Sh=Sh, X=X, h0=SMALL, **spring)
    pitch = float(found["theta0"]) * np.exp(1j * float(found["phi"]))
    ratio = pitch / linear.sprung_pitch(Sh, SMALL, X, **spring)
    assert abs(abs(ratio) - 1) < 0.02 and abs(np.angle(ratio, deg=True)) < 2 and not flags(found)


def test_a_large_free_pitch_played_back_gives_the_same_loads():
    common = {"Sh": 1.0, "X": -0.5}
    free = sweep.history("foil_vortex", h0=0.9, stiffness=0.8, theta_mean=0.1, **common)
    assert_allclose(free["CM"], 0.8 * (free["theta"] - 0.1), atol=2e-3)
    table = {name: free[name].values for name in ("phase", "h", "theta")}
    played = sweep.history("foil_vortex", motion_table=table, harmonics=8, **common)
    assert float(free["theta"].max()) > 0.4
    for name in ("CT", "CY", "CP", "CM"):
        assert_allclose(played[name], free[name], atol=0.02)


def test_divergence_is_flagged_where_the_lift_overcomes_the_spring():
    limit = 2 * np.pi * (0.1 + 0.25)
    weak, firm = (vortex(h0=SMALL, X=0.1, stiffness=k * limit) for k in (0.98, 1.05))
    assert "unstable" in flags(weak) and np.isnan(weak["CT"]) and not flags(firm)


def test_a_large_stroke_that_overturns_a_statically_stable_foil_is_flagged():
    found = vortex(Sh=0.3, St=0.8, X=0.2, stiffness=3.0)
    assert "unstable" in flags(found) and np.isnan(found["CT"])


@pytest.mark.parametrize(
    "Sh, damping, flutters", [(0.04, 0, True), (0.12, 0, False), (0.04, 2, False)]
)
def test_flutter_is_flagged_where_the_march_itself_grows(Sh, damping, flutters):
    """A heavy foil on a nose pivot, whose natural frequency is Sh."""
    inertia = 2000.0
    spring = {"stiffness": inertia * Sh**2 - np.pi / 2, "damping": damping, "inertia": inertia}
    inputs = {"Sh": 3.3 * Sh, "h0": SMALL, "X": -0.5, **spring}
    assert ("unstable" in flags(vortex(max_cycles=3, **inputs))) == flutters
    point, energies = point_of(**inputs), []
    point["settled"], point["panels"] = 0, 4
    for point["max_cycles"] in (10, 43):
        theta = vortex_runs.march(point)[0]["signals"][0, layout.THETA]
        forced = linear.sprung_pitch(3.3 * Sh, SMALL, -0.5, **spring)
        tau = np.linspace(0, 2 * np.pi, layout.PHASES, endpoint=False)
        free = theta - np.imag(forced * np.exp(1j * tau))
        basis = np.stack([np.cos(tau / 3.3), np.sin(tau / 3.3)], axis=1)
        energies.append(np.sum(np.linalg.lstsq(basis, free)[0] ** 2))
    assert (energies[1] > energies[0]) == flutters


def test_a_cycle_that_has_not_settled_is_flagged():
    resonant = {"Sh": 1.0, "h0": 0.01, "X": -0.3, "stiffness": 20, "inertia": 20}
    assert flags(vortex(max_cycles=10, **resonant)) == {"unsettled", "not_converged"}
    assert not flags(vortex(**resonant))


def fluid_energy_and_impulse(point, cycles):
    """When so many cycles have ended, with the time. Each vortex is as wide as a panel."""
    point["max_cycles"] = cycles
    flow = vortex_runs.march(point)[1]
    x, y, strength = (flow[name][: flow.count] for name in ("x", "y", "strength"))
    square = (x - x[:, None]) ** 2 + (y - y[:, None]) ** 2
    stream = np.log(square + np.hypot(square, flow.panels**-2.0))
    return np.array([-strength @ stream @ strength / (8 * np.pi), -strength @ y, flow.time])


def wake_rates(inputs):
    """The gains of energy and of impulse over ½ρU0²S, extrapolated from 12 and 24 panels."""
    point, rates = point_of(Cd=0, **inputs), []
    point["merging"], point["room"], point["settled"] = 0, layout.MOST_VORTICES // 2, 0
    last = 2 + int(np.ceil(3 * inputs["Sh"]))  # Runs end up to a step apart in phase.
    for point["panels"] in (12, 24):
        gains = fluid_energy_and_impulse(point, last) - fluid_energy_and_impulse(point, 2)
        rates.append(2 * gains[:2] / gains[2])
    return 2 * rates[1] - rates[0]


@pytest.mark.parametrize("inputs", LARGE)
def test_the_wake_gains_the_energy_and_the_impulse_that_the_loads_give_it(inputs):
    CT, CP = means(Cd=0, **inputs)
    energy, impulse = wake_rates(inputs)
    assert energy == pytest.approx(CP - CT, rel=0.04)
    assert impulse == pytest.approx(CT, abs=0.02 * CP)


def test_the_wake_keeps_to_its_room_however_many_cycles_run():
    point = point_of(Sh=3.0, h0=0.15, theta0=0.1)
    settled = vortex_runs.march(point)[0]
    point["settled"], point["max_cycles"] = 0, 600
    long, flow = vortex_runs.march(point)
    assert long["count"] == 600 and flow.count - flow.panels <= point["room"][0] < 300
    assert_allclose(*(c["signals"][0, :3].mean(axis=1) for c in (long, settled)), atol=0.003)


def test_a_steady_plate_has_kuttas_lift_and_no_drag():
    found = vortex(["CY", "CT", "lift"], h0=0, theta0=0, theta_mean=0.1, Cd=0, **SIZE)
    assert_allclose(found["CY"], 2 * np.pi * np.sin(0.1), rtol=1e-3)
    assert abs(found["CT"]) < 1e-4 and found["lift"] == pytest.approx(200 * float(found["CY"]))


def test_a_mean_pitch_lifts_either_way_and_leaves_no_starting_vortex():
    found = vortex(["CY", "CT"], **STROKE, theta_mean=[0.1, -0.1])
    assert_allclose(found["CY"][0], -found["CY"][1], rtol=0.01)
    assert_allclose(found["CT"][0], found["CT"][1], rtol=0.005)
    camber = {"phase": uneven_phases(12), "delta": np.full(12, SMALL)}
    flap = vortex(["CY"], motion_table=camber, Cd=0)
    assert_allclose(flap["CY"], 2 * SMALL * (np.arccos(0.4) + np.sqrt(0.84)), rtol=0.005)


def test_friction_is_the_foils():
    friction = [
        np.diff(sweep.evaluate(model, ["CT", "CP"], **STROKE, Cd=[0, 0.1])[["CT", "CP"]].to_array())
        for model in ("foil", "foil_vortex")
    ]
    assert_allclose(*friction, atol=2e-4)


def test_a_curved_flap_ends_at_the_hinged_flaps_angle():
    point = point_of(h0=0, theta0=0, X=0.0, flap_chord=0.5, flap_shape="curved")
    point["series"][0, layout.FLAP, 0], point["panels"] = 0.5, 100
    flow = vortex_runs.march(point)[1]
    nodes = (flow.aft + 1j * flow.up)[50:101]
    assert np.angle(nodes[-1]) == pytest.approx(-0.5, rel=0.01)
    assert_allclose(np.diff(np.angle(np.diff(nodes))), -1 / 50, rtol=1e-6)
    assert_allclose(abs(np.diff(nodes)), 0.01, rtol=1e-4)


def test_large_motions_agree_with_an_independent_lattice():
    """Its values, from 10 and 20 panels of a first-order method, are good to about 1%."""
    found = means(
        Sh=[1, 0.2, 2], theta0=[*np.radians([25, 19]), 0.5], h0=[0.3 * np.pi, 1.5 * np.pi, 0.4],
        phi=[*np.radians([90, 84]), 1.2], X=[-1 / 6, 0.45, -0.3], delta0=[0, -np.pi / 12, 0.2],
        phi_flap=[np.pi / 2, np.pi / 2, 2], flap_chord=[0.3, 0.3, 0.4], Cd=0,
    )  # fmt: skip
    assert_allclose(found, [[0.644, 0.848], [1.818, 2.070], [0.050, 0.262]], atol=0.01)


def test_error_covers_the_distance_to_finer_meshes():
    points = usual_points(16)
    found, finer = vortex(["CT", "CP", "error"], **points), vortex(panels=16, **points)
    for name in ("CT", "CP"):
        assert (abs(found[name] - finer[name]) <= found["error"]).all()
    assert found["error"].median() < 0.015 and (found["CT"] < found["CP"]).all()


def test_meshes_that_disagree_are_flagged():
    violent = {"Sh": 2.0, "St": 0.45, "theta0": 0.1}
    assert "not_converged" in flags(vortex(**violent, panels=4, tolerance=0.01))
    assert "not_converged" not in flags(vortex(**violent, panels=16))


def test_suction_that_a_real_edge_would_lose_is_flagged():
    assert not flags(vortex())
    slow = {"Sh": 0.1, "St": 0.1, "theta0": 0.05}
    assert flags(vortex(**slow, Re=1e4)) == {"edge_stall"} and not flags(vortex(**slow, Re=2e6))
    assert flags(vortex(Sh=3, h0=0, theta0=0, theta_mean=0.25)) == {"edge_stall"}
    assert flags(vortex(Sh=1.5, St=0.45, theta0=0, panels=12)) == {"edge_stall", "stalled"}
    kept = [
        sweep.evaluate(model, "suction_kept", **slow, closure="inviscid")["suction_kept"]
        for model in ("foil", "foil_vortex")
    ]
    assert_allclose(*kept, atol=0.02)


def test_reversed_flow_is_flagged():
    assert "reversed_flow" in flags(vortex(Sh=0.5, St=0.5, theta0=-1.0, max_cycles=4))
