"""Each kind of sea, its spreading, and the motions and flags of every layout in it."""

import itertools
import math
import warnings

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

import sweep
from tests.models.wave import reference
from tests.models.wave.reference import WINGS, G, jonswap, sampled, tabulated, wind_sea

pytestmark = pytest.mark.filterwarnings("ignore:About .* of this sea")

NOT_CONVERGED, FOLLOWING_SEA, SURFACING, BEYOND_WAVE_POWER = 2, 8, 16, 32
TWO_PEAKS = {
    "frequency": [0.0, 0.05, 0.08, 0.1, 0.14, 0.2, 0.31, 0.7, 1.2],
    "density": [0.0, 0.0, 3.0, 0.0, 0.0, 1.1, 0.2, 0.004, 0.001],
}
TWO_PEAKS_BENDS = 2 * math.pi * np.array(TWO_PEAKS["frequency"])


def glider(outputs=None, **inputs):
    return sweep.evaluate("wave_glider", outputs, **inputs)


def assert_matches_plain_sums(waves, sea, count=16, **system):
    expected = reference.responses(waves, count=count, **system)
    if system.get("layout") == "combined":
        del expected["sigma"]
    result = glider(list(expected), **sea, **system)
    computed = {name: result[name].item() for name in expected}
    assert computed == pytest.approx(expected, rel=1e-8, abs=1e-13)


@pytest.mark.parametrize(
    ("Tp", "gamma", "spacing", "depth"),
    list(itertools.product((1.1, 30), (1, 20), (0.1, 50), (0, 10))),
)
def test_jonswap_at_the_corners_of_the_ranges(Tp, gamma, spacing, depth):
    sea = {"Hs": 0.2, "Tp": Tp, "gamma": gamma}
    waves = sampled(jonswap(**sea), 6.0, 2 * math.pi / Tp * np.linspace(0.3, 2, 69))
    assert_matches_plain_sums(waves, sea, spacing=spacing, depth=depth, heading=0.3, speed=2.0)


@settings(max_examples=25)
@given(
    st.floats(3, 20), st.floats(1, 7), st.sampled_from(list(WINGS)), st.floats(0.5, 20),
    st.floats(0, 3), st.floats(-7, 7), st.floats(0, 10),
)  # fmt: skip
def test_every_layout_at_every_heading(Tp, gamma, layout, spacing, depth, heading, speed):
    sea = {"Hs": 1.0, "Tp": Tp, "gamma": gamma}
    waves = sampled(jonswap(**sea), 6.0, 2 * math.pi / Tp * np.linspace(0.5, 1.5, 21))
    assert_matches_plain_sums(
        waves, sea, layout=layout, spacing=spacing, depth=depth, heading=heading, speed=speed
    )


@pytest.mark.parametrize("cutoff", [3.0, 12.0])
@pytest.mark.parametrize(("spacing", "speed"), [(0.5, 1000.0), (40, 2.0)])
def test_a_table_is_joined_by_straight_lines(cutoff, spacing, speed):
    waves = sampled(tabulated(**TWO_PEAKS), cutoff, TWO_PEAKS_BENDS, 400)
    sea = {"spectrum": TWO_PEAKS, "cutoff": cutoff}
    assert_matches_plain_sums(waves, sea, spacing=spacing, depth=0.2, speed=speed, doppler=True)


@pytest.mark.parametrize(
    "system",
    [
        {"spreading": math.radians(30)},
        {"spreading": math.radians(45), "heading": 2.0, "layout": "cross", "spacing": 8.0},
        {"spreading": math.radians(43), "heading": 0.7, "layout": "combined", "spacing": 0.3},
        {"spreading": math.radians(10), "heading": 1.2, "layout": "long_wing", "depth": 1.0},
        {"spreading": 1e-3, "heading": math.pi / 2},
        {"spreading": math.radians(40), "doppler": True, "speed": 20.0},
        {"spreading": math.radians(25), "doppler": True, "heading": 2.8, "speed": 1.6},
    ],
)
def test_a_short_crested_sea(system):
    waves = sampled(wind_sea(7), bends=6 - np.geomspace(1e-2, 0.2, 5), count=40)
    assert_matches_plain_sums(waves, {"wind": 7}, 24, **{"speed": 2.0} | system)


def test_spreading_fills_in_the_beam_sea_and_vanishes_smoothly():
    spreading = xr.DataArray([0, 1e-300, 1e-7, math.radians(30)], dims="s")
    sigma = glider("sigma", heading=np.radians([0, 90]), spreading=spreading).sigma
    head, beam = sigma.transpose("point", "s").values
    np.testing.assert_allclose(head[1:3], head[0], rtol=1e-12)
    assert beam[0] == 0 and 0.4 * head[3] < beam[3] < head[3] < head[0]


@pytest.mark.parametrize(
    ("sea", "spectrum", "bends"),
    [
        ({"wind": 8}, wind_sea(8), [1]),
        ({"Hs": 2, "Tp": 8, "gamma": 20}, jonswap(2, 8, 20), [math.pi / 4]),
        ({"spectrum": TWO_PEAKS}, tabulated(**TWO_PEAKS), TWO_PEAKS_BENDS),
    ],
)
def test_the_power_of_the_waves(sea, spectrum, bends):
    edges = sorted({0, *bends, 8, np.inf})
    flux = sum(quad(lambda w: spectrum(w) * G / (2 * w), *e)[0] for e in itertools.pairwise(edges))
    computed = glider("wave_power", density=1025, spacing=2, **sea).wave_power.item()
    assert computed == pytest.approx(1025 * G * flux * 4, rel=1e-8)


def test_the_height_and_the_length_of_the_waves():
    given = glider("wave_height,wavelength", Hs=2, Tp=8)
    assert given.wave_height == 2 and given.wavelength.item() == pytest.approx(99.924, abs=1e-3)
    assert given.gamma == 3.3 and "wind" not in given.coords and "gamma" not in glider().coords
    table = glider("wave_height,wavelength", spectrum=TWO_PEAKS)
    variance = np.trapezoid(TWO_PEAKS["density"], TWO_PEAKS["frequency"])
    assert table.wave_height.item() == pytest.approx(4 * math.sqrt(variance))
    assert table.wavelength.item() == pytest.approx(G / (2 * math.pi * 0.08**2))


def test_density_scales_the_forces_alone():
    outputs = "thrust,P_max,v_max"
    for model in ("wave_wing", "wave_glider"):
        fresh, salt = (sweep.evaluate(model, outputs, speed=1, density=d) for d in (None, 1025))
        ratios = (salt / fresh)[outputs.split(",")].to_array()
        np.testing.assert_allclose(ratios, [1.025, 1.025, 1])


@pytest.mark.parametrize(
    ("wind", "spacing", "expected"), [(6, 3, [0.073, 0.163]), (9, 4, [0.329, 0.301])]
)
def test_the_following_sea_of_the_paper(wind, spacing, expected):
    result = glider("heave,relative_centre", wind=wind, spacing=spacing, heading=math.pi)
    np.testing.assert_allclose([result.heave, result.relative_centre], expected, atol=1e-3)
    assert not result.status & FOLLOWING_SEA


@pytest.mark.parametrize("layout", WINGS)
def test_the_motions_have_no_bound_once_the_system_keeps_pace_with_a_wave(layout):
    system = {"layout": layout, "heading": 2.5, "doppler": True, "depth": 0.5}
    pace = G / 6 / -math.cos(2.5)
    waves = sampled(wind_sea(6), bends=6 - np.geomspace(1e-3, 0.1, 12))
    assert_matches_plain_sums(waves, {}, speed=0.998 * pace, **system)
    result = glider("heave,sigma", speed=pace * np.array([0.9, 1, 3]), **system)
    assert (result.status.values & (FOLLOWING_SEA | NOT_CONVERGED)).tolist() == [0, 8, 8]
    assert result.heave.isnull().values.tolist() == [False, True, True] and result.sigma.all()


@pytest.mark.parametrize("layout", WINGS)
def test_wings_that_leave_the_water_are_flagged(layout):
    system = {"layout": layout, "heading": 0.5, "wind": 9, "depth": np.linspace(0, 1.5, 31)}
    result = glider("relative_surface", **system)
    surfacing = result.depth <= 2 * result.relative_surface
    assert surfacing.any() and not surfacing.all()
    for outputs in ("relative_surface", "v_max"):
        np.testing.assert_array_equal(glider(outputs, **system).status & SURFACING > 0, surfacing)


def test_the_depth_is_judged_at_the_speed_of_each_output():
    system = {"wind": 9, "depth": np.linspace(0.05, 1, 96), "doppler": True}
    best = glider("v_p", **system)
    at_best, at_top = glider("heave", speed=best.v_p.values, **system), glider("v_max", **system)
    np.testing.assert_array_equal(best.status & SURFACING, at_best.status)
    assert (at_top.status & SURFACING != at_best.status).any()


def test_ripples_cannot_drive_wings_at_the_surface():
    assert glider(wind=3).status == SURFACING | BEYOND_WAVE_POWER
    assert glider(depth=0.5).status == 0


@pytest.mark.parametrize("theory", ["linear", "large_angle"])
def test_power_beyond_that_of_the_waves_is_flagged(theory):
    system = {"wind": 3.5, "depth": np.linspace(0, 0.5, 51), "theory": theory}
    result = glider("v_max,area,wave_power", **system)
    too_much = 500 * result.area * 0.006 * result.v_max**3 > result.wave_power
    assert too_much.any() and not too_much.all()
    np.testing.assert_array_equal(result.status & BEYOND_WAVE_POWER > 0, too_much)
    best = glider("P_max,wave_power", **system)
    assert (best.P_max < best.wave_power)[best.status & BEYOND_WAVE_POWER == 0].all()


def test_waves_above_the_cutoff_are_not_dropped_in_silence():
    flat = {"frequency": [0.5, 1.5], "density": [1e-4, 1e-4]}
    for sea, share in (({"spectrum": flat}, "55%"), ({"Hs": 0.1, "Tp": 1.5}, "17%")):
        with pytest.warns(sweep.SweepWarning, match=f"{share} of this sea's energy"):
            glider(**sea)
        with warnings.catch_warnings(action="error"):
            glider(cutoff=12, **sea)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"Hs": 1}, "both Hs and Tp"),
        ({"wind": 5, "gamma": 2}, "both Hs and Tp"),
        ({"wind": 5, "Hs": 1, "Tp": 6}, "wind and Hs each set the sea"),
        ({"wind": 5, "spectrum": TWO_PEAKS}, "wind and spectrum"),
        ({"Hs": 8, "Tp": 2}, "Waves break"),
        ({"Hs": 0.1, "Tp": 2, "cutoff": 3}, "Raise cutoff"),
        ({"spreading": 30}, "30 deg"),
        ({"record": 0, "spectrum": TWO_PEAKS}, "Give an NDBC file"),
        ({"spectrum": {"frequency": [0.2, 0.1], "density": [1, 1]}}, "0.1 Hz follows 0.2 Hz"),
        ({"spectrum": {"frequency": [0.2], "density": [1]}}, "two frequencies"),
        ({"spectrum": {"frequency": [0.1, 0.2], "density": [0, 0]}}, "0 throughout"),
        ({"spectrum": {"frequency": [0.1, 0.2], "density": [1, -1]}}, "density = -1"),
    ],
)
def test_a_bad_sea_names_its_cure(inputs, message):
    with pytest.raises(sweep.InputError, match=message):
        glider(**inputs)
