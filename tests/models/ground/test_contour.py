import math
import shutil
import subprocess

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.interpolate import CubicSpline

import sweep
from sweep.models.ground.render import draw, selig

DESIGNS = [
    {},
    {"face_angle": math.pi / 2, "speed_ratio": 6},
    {"face_angle": 0.05, "speed_ratio": 1.05},
    {"speed_ratio": 3, "plateau": 1e-4},
    {"law": "unseparated", "speed_ratio": 3},
    {"v_inf": 1.2},
    {"speeds": {"s": [0, 0.1, 0.3, 1], "v": [1, 2, 1.8, 1]}},
]


def contour(samples=None, **inputs):
    return sweep.detail("ground_airfoil", "contour", samples, **inputs)


@pytest.mark.parametrize("inputs", DESIGNS)
def test_the_contour_has_the_shape_and_the_lift_of_the_scalars(inputs):
    airfoil = contour(2001, **inputs)
    scalars = sweep.evaluate("ground_airfoil", "Cy3,chord,sole_over_chord,face_length", **inputs)
    x, y, part = airfoil.x.values, airfoil.y.values, airfoil.part.values
    assert x[0] == y[0] == x[-1] == y[-1] == 0 and y.min() == 0
    assert x.min() == pytest.approx(-1, abs=1e-8)
    lengths = np.bincount(part[1:], np.hypot(np.diff(x), np.diff(y))) * scalars.chord.item()
    assert lengths[:2].sum() == pytest.approx(1, abs=1e-5)
    assert lengths[2] == pytest.approx(scalars.face_length.item(), abs=1e-8)
    assert x[part == 2][-1] == pytest.approx(-scalars.sole_over_chord.item(), abs=1e-8)
    assert np.trapezoid(airfoil.cp, x) == pytest.approx(scalars.Cy3.item(), rel=2e-4)


def test_the_arc_has_the_speed_that_was_prescribed():
    airfoil = contour(2001, speed_ratio=3, plateau=0.3)
    arc = airfoil.isel(node=airfoil.part.values < 2)
    from_e = np.append(0, np.hypot(np.diff(arc.x), np.diff(arc.y)).cumsum()) * arc.chord.item()
    speed = arc.v_inf * np.sqrt(1 - arc.cp)
    np.testing.assert_allclose(speed, np.interp(from_e, [0, 0.7], [1, 3]), atol=1e-5)


@pytest.mark.parametrize("inputs", [DESIGNS[1], DESIGNS[-1], {"face_angle": 1.0, "plateau": 0.1}])
def test_the_form_parameter_follows_from_the_contour(inputs):
    airfoil = contour(6001, **inputs)
    airfoil = airfoil.isel(node=np.flatnonzero(airfoil.part < 3)[::-1])
    steps = np.hypot(np.diff(airfoil.x), np.diff(airfoil.y))
    s, speed = steps.cumsum(), np.sqrt(1 - airfoil.cp.values[1:])
    sound = speed > 1e-4  # Nearer B, c_p has too few digits of the speed.
    airfoil, s, speed = airfoil.isel(node=1 + np.flatnonzero(sound)), s[sound], speed[sound]
    # From B the speed grows like a power of s, so each step is integrated as one.
    gathered = s * speed**3.75
    parts = np.diff(gathered) * np.diff(np.log(s)) / np.diff(np.log(gathered))
    nodes = np.arange(len(s))
    slope = np.divide(*CubicSpline(nodes, np.log([speed, s]), axis=1)(nodes, 1))
    grown = np.append(0, parts.cumsum()) + gathered[0] / (1 + 3.75 * slope[0])
    close = np.isclose(airfoil.form_parameter, 1.17 * slope * grown / gathered, 1e-3, 1e-4)
    for part in np.unique(airfoil.part):  # The differences fail where the speed bends.
        assert close[airfoil.part == part].mean() > 0.97


def test_the_unseparated_law_holds_the_form_parameter_but_for_the_face():
    inputs = {"law": "unseparated", "margin": 0.94, "face_angle": math.pi / 2}
    airfoil = contour(**inputs)
    form, part = airfoil.form_parameter.values, airfoil.part.values
    overshoot = sweep.evaluate("ground_airfoil", "overshoot", **inputs).overshoot.item()
    assert form[part == 0].min() == pytest.approx(-1.88 * (1 + overshoot / 100), rel=1e-8)
    assert form[part == 0].max() < -1.88 and not form[part == 1].any()
    # At a right-angled stagnation point v grows like s, and f = a/b.
    assert form[part == 2][-1] == pytest.approx(1.17 / 4.75) and np.isnan(form[part == 3]).all()


def test_the_picture_says_where_the_flow_separates():
    draw(contour(), figure := Figure())
    assert "separates at 68% of the arc" in figure.axes[0].get_title()


def crosses_the_face(airfoil):
    """Whether any segment of the arc cuts the segment from C to B."""
    z = airfoil.x.values + 1j * airfoil.y.values
    arc, b = z[airfoil.part.values < 2], z[airfoil.part.values == 2][-1]
    seen = (arc[:-1] - b) / (arc[-1] - b)  # The face is now 0…1 of the real axis.
    (cuts,) = np.nonzero(seen.imag[:-1] * seen.imag[1:] < 0)
    share = seen.imag[cuts] / (seen.imag[cuts] - seen.imag[cuts + 1])
    places = (seen[cuts] + share * (seen[cuts + 1] - seen[cuts])).real
    return b.real >= 0 or ((places > 0) & (places < 1)).any()


def test_the_flag_agrees_with_the_polygon():
    random = np.random.default_rng(0)
    designs = {"speed_ratio": random.uniform(2, 40, 60), "plateau": random.uniform(0.02, 0.98, 60)}
    closing = sweep.evaluate("ground_airfoil", "closing_angle", **designs).closing_angle.values
    airfoils = contour(401, face_angle=closing * random.uniform(0.98, 1.1, 60), **designs)
    crossing = np.array([crosses_the_face(airfoils.isel(point=i)) for i in range(60)])
    np.testing.assert_array_equal(airfoils.status & 4, 4 * crossing)
    assert (crossing & (airfoils.sole_over_chord > 0)).any() and not crossing.all()


@pytest.mark.parametrize("inputs", DESIGNS)
def test_the_file_is_in_selig_order(inputs):
    name, *lines = selig(contour(**inputs)).splitlines()
    x, y = np.loadtxt(lines).T
    assert name[0].isalpha() and len(name) <= 48
    assert lines[0] == lines[-1] == "1.00000000 0.00000000" and x.min() == 0
    nose = x.argmin()
    assert (np.diff(x[: nose + 1]) <= 0).all() and (np.diff(x[nose:]) >= 0).all()
    assert np.trapezoid(y, x) < 0 and np.hypot(np.diff(x), np.diff(y)).all()


@pytest.mark.skipif(not shutil.which("xfoil"), reason="XFOIL is not installed")
def test_xfoil_reads_the_file(tmp_path, cli):
    assert cli("detail", "ground_airfoil", "-o", tmp_path / "foil.dat").code == 0
    session = "PLOP\nG\n\nLOAD foil.dat\nPANE\nQUIT\n"
    said = subprocess.run(
        ["xfoil"], input=session, cwd=tmp_path, capture_output=True, text=True, timeout=60
    ).stdout
    for phrase in ("points: 201", "Counterclockwise", "thickness =     0.16", "Sharp trailing"):
        assert phrase in said


def test_a_crossing_contour_is_drawn_whole_with_a_warning_but_makes_no_file():
    airfoil, figure = contour(speed_ratio=10), Figure()
    draw(airfoil, figure)
    pressure, _, shape = figure.axes
    assert pressure.get_title() == "The contour crosses itself" and pressure.yaxis_inverted()
    assert shape.get_ylim()[1] > airfoil.y.max() and shape.get_xlim()[1] > airfoil.x.max()
    with pytest.raises(sweep.InputError, match="crosses itself"):
        selig(airfoil)


def test_a_design_that_does_not_converge_has_no_nodes():
    airfoil, figure = contour(law="unseparated", margin=1e-5), Figure()
    draw(airfoil, figure)
    assert airfoil.status == 2 and airfoil.cp.isnull().all()
    assert figure.axes[0].get_title() == "The contour did not converge"


def test_the_fewest_samples():
    assert contour(12).sizes == {"node": 12}
    with pytest.raises(sweep.InputError, match="at least 12"):
        contour(11)
