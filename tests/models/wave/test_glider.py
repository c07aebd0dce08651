import itertools
import math

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import sweep
from benchmarks.models.wave import G, sea_rms
from kernels.wave import response
from sweep.models.wave.heading import draw
from sweep.models.wave.wave_glider import MODEL

MOTIONS = ("pitch", "heave", "relative_centre", "relative_ends")
HEADINGS = np.radians(np.arange(0, 361, 15))
GAIN = 2.943016449  # K = cy − cx1 of the default wing.


def glider(outputs=None, **inputs):
    return sweep.evaluate("wave_glider", outputs, **inputs)


def assert_matches_adaptive_quadrature(wind, spacing, depth, cutoff, heading, speed, doppler):
    along, across = spacing * math.cos(heading) / G, spacing * math.sin(heading) / G

    def motion(omega, row):
        encounter = omega + doppler * omega**2 / G * speed * math.cos(heading)
        e, s, c = omega / encounter, math.sin(along * omega**2), math.cos(along * omega**2)
        z = e * ((1 + c) / 2 + speed * s / (spacing * encounter))
        return (e * s / spacing, z, 1 - z, math.hypot(c - z, (1 - e) * s))[row]

    def rms(transfer):
        return sea_rms(transfer, wind, depth, cutoff, 1e-10)

    sea = {"wind": wind, "spacing": spacing, "depth": depth, "cutoff": cutoff, "heading": heading}
    result = glider(["sigma", "sigma_orbital", *MOTIONS], speed=speed, doppler=doppler, **sea)
    pairs = [
        (result.sigma_orbital, rms(lambda w: w)),
        (result.sigma, rms(lambda w: w * math.sin(along * w**2 / 2) ** 2)),
        (
            glider("sigma", layout="long_wing", **sea).sigma,
            rms(lambda w: w * math.sin(across * w**2 / 3) ** 2),
        ),
        (
            glider("sigma", layout="cross", **sea).sigma,
            rms(lambda w: w * (math.cos(along * w**2) - math.cos(across * w**2)) / 2),
        ),
        *((result[name], rms(lambda w, k=k: motion(w, k))) for k, name in enumerate(MOTIONS)),
    ]
    np.testing.assert_allclose(*zip(*pairs, strict=True), rtol=1e-9)


@pytest.mark.parametrize("sea", list(itertools.product((3, 20), (0.1, 50), (0, 10), (3, 12))))
def test_the_spectral_integrals_at_the_corners_of_the_ranges(sea):
    assert_matches_adaptive_quadrature(*sea, heading=0.1, speed=4.0, doppler=sea[0] == 20)


@given(
    st.floats(3, 20), st.floats(0.1, 50), st.floats(0, 10), st.floats(3, 12),
    st.floats(0.05, 0.7) | st.floats(0.9, 1.5), st.floats(0.1, 1000), st.booleans(),
)  # fmt: skip
def test_the_spectral_integrals(wind, spacing, depth, cutoff, heading, speed, doppler):
    assert_matches_adaptive_quadrature(wind, spacing, depth, cutoff, heading, speed, doppler)


def test_the_sea():
    assert glider("wave_height", wind=15).wave_height.item() == pytest.approx(8.75, abs=0.005)
    assert (glider(depth=0.5).sigma / glider().sigma).item() == pytest.approx(0.67, abs=0.005)


def test_the_doppler_shift_calms_the_motions_and_leaves_the_speed():
    grid = {
        "wind": xr.DataArray([4, 6, 7.5, 9, 12, 15], dims="wind"),
        "spacing": xr.DataArray([1, 2, 3, 4, 7, 10], dims="spacing"),
    }
    kept, dropped = (glider("v_max,pitch,heave", doppler=d, **grid) for d in (True, False))
    fall = 1 - kept[["v_max", "pitch", "heave"]] / dropped
    assert not fall.v_max.any()
    ends = [fall.pitch.min(), fall.pitch.max(), fall.heave.min(), fall.heave.max()]
    np.testing.assert_allclose(ends, [0.13, 0.50, 0.08, 0.59], atol=0.01)


def test_without_a_speed_the_glider_runs_free():
    outputs = ["v_max", "thrust", *MOTIONS]
    free = glider(outputs, hull_volume=2)
    driven = glider(outputs, hull_volume=2, speed=free.v_max.item())
    assert free.thrust == 0
    np.testing.assert_allclose(free.to_array(), driven.to_array(), atol=1e-10)


def test_in_a_beam_sea_three_wings_ride_the_waves():
    result = glider(["v_max", *MOTIONS], heading="90 deg")
    assert result.v_max == result.pitch == 0 and result.relative_centre < 1e-15
    assert result.heave.item() == pytest.approx(sea_rms(lambda w: 1, 6), rel=1e-8)


@pytest.mark.parametrize("theory", ["linear", "statistical", "large_angle", "elastic"])
def test_without_relative_flow_only_the_drag_is_left(theory):
    speed = np.array([0, 2.0])
    result = glider("thrust", heading="90 deg", speed=speed, hull_volume=8, theory=theory)
    np.testing.assert_allclose(
        result.thrust, -500 * speed**2 * (0.006 * 14.4 + 0.04 * 4), atol=1e-9
    )


@pytest.mark.parametrize("theory", ["linear", "statistical", "large_angle", "elastic"])
def test_the_system_is_one_wing_less_the_drag_of_its_hull(theory):
    system = glider("sigma,area,thrust,q", theory=theory, speed=0.6, hull_volume=8)
    alone = sweep.evaluate(
        "wave_wing", "thrust,q", theory=theory, speed=0.6, sigma=system.sigma, area=system.area
    )
    assert system.area == 8 * 3**2 / 5 and system.q == alone.q
    assert system.thrust.item() == pytest.approx(alone.thrust.item() - 500 * 0.04 * 4 * 0.6**2)


@pytest.mark.parametrize("layout", ["three_wings", "long_wing", "cross"])
def test_the_payload_leaves_the_speed_asked_for(layout):
    inputs = {"layout": layout, "heading": 0.4, "spacing": 2.0, "hull_drag": 0.03}
    free = glider("v_max,payload", speed_kept=0.8, **inputs)
    loaded = glider("v_max,speed_ratio,drag_ratio", hull_volume=free.payload, **inputs)
    np.testing.assert_allclose([loaded.v_max / free.v_max, loaded.speed_ratio], 0.8)
    assert loaded.drag_ratio.item() == pytest.approx(1 / 0.64 - 1)


@pytest.mark.parametrize(
    ("layout", "areas"), [("three_wings", [1, 2, 1]), ("long_wing", [2]), ("cross", [1] * 4)]
)
def test_area_and_volume_add_up_over_the_wings(layout, areas):
    areas = np.array(areas) * 2 * 3**2 / 5
    result = glider("area,wing_volume", layout=layout, thickness=0.1)
    assert result.area.item() == pytest.approx(areas.sum())
    assert result.wing_volume.item() == pytest.approx((areas * 0.1 * np.sqrt(areas / 5)).sum())


def test_the_long_wing_has_half_the_gain_of_its_third():
    result = glider(layout="long_wing", aspect_ratio=15, heading=1.0)
    assert (result.v_max / result.sigma).item() == pytest.approx(math.sqrt(GAIN / 2 / 0.006))


def test_the_cross_has_fourfold_symmetry_and_stops_on_the_diagonals():
    speed = glider(layout="cross", heading=HEADINGS).v_max.values
    np.testing.assert_allclose(speed[6:], speed[:-6], atol=1e-12)
    assert speed[0] == pytest.approx(glider().v_max.item()) and speed[3] < 1e-12


def test_the_combined_layout_takes_all_from_the_faster():
    three, long, both = (
        glider("v_max,sigma,P_max,thrust", layout=layout, heading=HEADINGS, speed=1, hull_volume=1)
        for layout in ("three_wings", "long_wing", "combined")
    )
    faster = three.v_max >= long.v_max
    assert faster.any() and not faster.all()
    xr.testing.assert_equal(both, three.where(faster, long))


def test_flags():
    assert not glider("heave,v_max", heading=np.array([1, 2, -1.0]), depth=1).status.any()
    assert glider("v_max,sigma", hull_volume=200, depth=1).status == 4
    assert glider("sigma", hull_volume=200).status == 0
    assert glider("payload", speed_kept=np.array([0.3, 0.4])).status.values.tolist() == [4, 0]


def test_each_output_can_be_asked_for_alone():
    names = [output.name for output in MODEL.outputs]
    inputs = {"hull_volume": 1, "speed": 2, "layout": "combined", "heading": 0.4}
    together = glider(names, **inputs)
    for name in names:
        assert glider(name, **inputs)[name] == together[name] != 0


def test_the_sea_is_integrated_once_for_all_vehicles_and_not_at_all_if_unasked(monkeypatch):
    counts = []
    for name in ("relative_velocity", "motions"):
        kernel = getattr(response, name)
        monkeypatch.setattr(response, name, lambda *a, k=kernel: (counts.append(len(a[0])), k(*a)))
    axes = {"wind": [4, 6, 9], "hull_volume": [0, 1], "aspect_ratio": [4, 5, 6, 7]}
    grid = {name: xr.DataArray(values, dims=name) for name, values in axes.items()}
    glider("payload,wavelength", **grid)
    glider("v_max,P_max,sigma,heave", **grid)
    assert counts == [3, 3]


def test_the_heading_diagram():
    winds = np.array([5.0, 9.0])
    diagram = sweep.detail(
        "wave_glider", "heading", 25, layout="combined", wind=winds, depth=1
    ).isel(point=1)
    for name, layout in (("v_max", "combined"), ("v_long_wing", "long_wing")):
        np.testing.assert_allclose(
            diagram[name], glider(layout=layout, wind=9, heading=HEADINGS, depth=1).v_max
        )
    figure = Figure()
    draw(diagram, figure)
    (axes,) = figure.axes
    assert axes.name == "polar" and len(axes.lines) == 3
    np.testing.assert_array_equal(axes.lines[0].get_data(), [HEADINGS, diagram.v_max])


@pytest.mark.parametrize(
    ("outputs", "inputs", "message"),
    [
        ("payload", {"theory": "elastic"}, 'only for theory = "linear"'),
        (None, {"layout": "combined", "aspect_ratio": 1}, "A/3 for a long wing"),
        (None, {"wind": 25}, "3 to 20"),
        (
            None,
            {"layout": "long_wing", "polar": {"alpha": [0, math.pi], "Cy": [0, 0], "Cx": [1, 1]}},
            "one aspect ratio",
        ),
    ],
)
def test_bad_input_names_its_cure(outputs, inputs, message):
    with pytest.raises(sweep.InputError, match=message):
        glider(outputs, **inputs)
