import io
import os
import subprocess
import sys
from dataclasses import replace

import matplotlib as mpl
import numpy as np
import pytest
import xarray as xr
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure

import sweep
from sweep import InputError, SweepWarning
from sweep.analysis.result import Result
from sweep.core.declaration import Parameter
from sweep.models import get_model
from sweep.plots.colours import colour_scale
from sweep.plots.details import draw_plainly
from sweep.plots.labels import axis_label, in_our_style
from sweep.plots.layout import Layout, choose_layout
from sweep.plots.sheet import Sheet
from sweep.store.saving import save
from tests.analysis.results import cases, grid, made_up, sample
from tests.plots.reading import curves, star, words


@pytest.fixture(scope="module")
def foil():
    axes = {"St": [0.2, 0.3, 0.4], "theta0": ["10 deg", "30 deg", "40 deg"]}
    return sweep.run({"model": "foil", "options": {"closure": "wake"}, "parameters": axes})


@pytest.mark.parametrize(
    ("result", "layout"),
    [
        (grid(), Layout("a", "angle")),
        (grid().isel(angle=0), Layout("a", by="b")),
        (grid().isel(angle=0, b=0), Layout("a")),
        (sample(), Layout("u", "v")),
        (cases(), Layout("name")),
        (cases(b=np.arange(9.0)), Layout("b", by="name")),
    ],
)
def test_the_default_picture_suits_the_result(result, layout):
    assert choose_layout(Result.open(result), None, None, None) == layout


def test_a_map_passes_through_the_best_point_and_hatches_exactly_the_flagged_ones():
    result = grid()
    best = sweep.best(result)
    figure = sweep.plot(result)
    axes = figure.axes[0]
    np.testing.assert_allclose(star(axes), [best.a, np.degrees(best.angle)])
    assert axes.get_ylabel() == "θ [deg]"
    assert f"b = {best.b.item():g}" in words(figure)
    (hatched,) = (c for c in axes.collections if isinstance(c, ContourSet) and any(c.hatches))
    image = Figure(figsize=(8, 6), dpi=10)
    image.add_axes(
        (0, 0, 1, 1), xlim=(0.1, 0.9), ylim=(0, 30), frame_on=False, xticks=[], yticks=[]
    )
    image.axes[0].add_patch(
        mpl.patches.PathPatch(hatched.get_paths()[0], color="black", linewidth=0)
    )
    stream = io.BytesIO()
    image.savefig(stream, format="raw")
    dark = np.frombuffer(stream.getvalue(), np.uint8).reshape(60, 80, 4)[::-1, :, 0] < 128
    np.testing.assert_array_equal(
        dark[10::10, 10::10].T, result.status.sel(b=best.b.item())[1:-1, 1:-1] != 0
    )


def test_allowed_flags_are_not_hatched():
    axes = sweep.plot(grid(), allow="all").axes[0]
    assert not any(any(c.hatches) for c in axes.collections)


def test_a_curve_at_the_best_of_the_others_shows_every_output_at_those_points():
    result = grid()
    figure = sweep.plot(result, outputs="gain,tilt", x="a", others="best")
    best = sweep.best(result, "gain", per="a")
    np.testing.assert_array_equal(curves(figure.axes[0])[0][0], best.gain)
    np.testing.assert_allclose(curves(figure.axes[1])[0][0], np.degrees(best.tilt))


def test_flagged_points_are_off_the_solid_curve():
    line = grid().isel(angle=0, b=0)
    solid, dotted = curves(sweep.plot(line).axes[0])
    np.testing.assert_array_equal(solid[0], line.gain.where(line.status == 0))
    np.testing.assert_array_equal(dotted[0][line.status != 0], line.gain[line.status != 0])


@pytest.mark.parametrize("count", [40, 20_000])
def test_a_sample_is_drawn_with_its_true_best_point(count):
    best = sweep.best(sample(count), where="cost > 0")
    axes = sweep.plot(sample(count), where="cost > 0").axes[0]
    np.testing.assert_array_equal(star(axes), [best.u, best.v])


def test_a_long_axis_is_binned_without_losing_the_best():
    result = made_up({"a": np.geomspace(0.01, 10, 9000)})
    axes = sweep.plot(result).axes[0]
    np.testing.assert_array_equal(star(axes), [sweep.best(result).a, sweep.best(result).gain])
    assert axes.get_xscale() == "log"


def test_parameters_along_dimensions_of_other_names_make_a_grid():
    result = made_up({"u": ("i", np.arange(9.0) ** 2), "v": ("j", np.arange(7.0))})
    axes = sweep.plot(result).axes[0]
    assert isinstance(axes.collections[0], ContourSet)
    assert (axes.get_xlim(), axes.get_ylim()) == ((0, 64), (0, 6))


def test_an_infinite_value_on_an_axis_is_drawn():
    figure = sweep.plot(made_up({"a": [1.0, 5.0, np.inf], "b": np.arange(9.0)}), x="a", y="b")
    assert [tick.get_text() for tick in figure.axes[0].get_xticklabels()] == ["1", "5", "∞"]


def test_the_front_is_drawn_through_its_points():
    front = sweep.pareto(grid(), "gain", "tilt")
    line = sweep.plot(grid(), pareto="gain,tilt").axes[0].lines[0]
    np.testing.assert_allclose(line.get_xydata().T, [front.gain, np.degrees(front.tilt)])


@pytest.mark.parametrize(
    "arguments", [{"x": "name"}, {"x": "b", "by": "name"}, {"x": "b", "y": "name"}]
)
def test_labels_stay_text(arguments):
    names = [r"$\nosuch$", "$x^{2$", "_eel", r"5 \$ & 6 $"]
    text = words(sweep.plot(cases(names, b=np.arange(4.0)), title="$a$ b", **arguments))
    for name in [*names, "$a$ b"]:
        assert f">{name.replace('&', '&amp;')}<" in text


def test_signed_values_are_centred_on_zero():
    scale = colour_scale(np.linspace(-1, 3, 50))
    red, _, blue, _ = scale.mappable.to_rgba(np.array([-0.9, -0.01, 0.01, 0.9])).T
    assert 0 in scale.ticks
    assert (blue > red).tolist() == [True, True, False, False]
    assert min(red[1:3]) > 0.85


def test_a_far_tail_is_cut_and_marked_but_the_best_never_is():
    values = np.append(np.linspace(1, 2, 200), 1000)
    assert (colour_scale(values).levels[-1] < 3, colour_scale(values).extend) == (True, "max")
    assert colour_scale(values, best=1000).levels[-1] >= 1000


@pytest.mark.parametrize("value", [0.0, -2.0, np.nan])
def test_a_constant_or_empty_output_is_drawn(value):
    result = grid().assign(gain=lambda r: r.gain.copy(data=np.full(r.gain.shape, value)))
    assert ("highest" in words(sweep.plot(result))) == np.isfinite(value)


def test_units_are_typeset():
    speed = Parameter("speed", "forward speed, in still water", "m s-1", symbol="U₀")
    assert axis_label(speed) == "U₀ [m s⁻¹]"


@pytest.mark.parametrize(
    ("label", "styled"),
    [
        ("force (kN/m)", "force [kN m⁻¹]"),
        ("rate (deg/s²)", "rate [deg s⁻²]"),
        ("moment (kN·m)", "moment [kN m]"),
        ("lift (mean)", "lift (mean)"),
    ],
)
def test_a_models_own_labels_get_the_same_style_of_units(label, styled):
    assert in_our_style(label) == styled


def test_the_detail_is_that_of_the_best_point_with_the_results_options(foil, monkeypatch):
    drawn, model = [], get_model("foil")
    spy = replace(model.details[0], draw=lambda detail, figure: drawn.append(detail))
    monkeypatch.setattr("sweep.plots.details.find_detail", lambda *_: spy)
    sweep.plot(foil, detail="history")
    with pytest.warns(SweepWarning, match="flagged: stalled"):
        sweep.plot(foil, detail="history", at={"St": 0.4, "theta0": "10 deg"})
    means = [detail.CT.mean() for detail in drawn]
    np.testing.assert_allclose(means, [sweep.best(foil).CT, foil.CT[2, 0]], atol=1e-7)


def test_a_detail_without_its_own_picture_gets_a_panel_for_each_variable():
    t = ("t", [0.0, 1.0, 2.0], {"units": "s", "long_name": "time"})
    data = {"roll": ("t", [0, np.pi, 0], {"units": "rad"}), "p": (("t", "s"), np.eye(3)), "n": 1.0}
    sheet = Sheet(None, None, None, None, True)
    draw_plainly(sheet, xr.Dataset(data, {"t": t}), None, None, None)
    curve, field, bar = sheet.figure.axes
    assert curve.lines[0].get_ydata().tolist() == [0, 180, 0]
    assert (field.get_xlabel(), bar.get_ylabel()) == ("t [s]", "p")


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_a_history_is_drawn_in_each_format_and_never_over_a_file(cli, tmp_path, suffix, start):
    path = tmp_path / f"cycle.{suffix}"
    assert [cli("history", "foil", "-o", path).code for _ in range(2)] == [0, 2]
    assert [file.read_bytes()[: len(start)] for file in tmp_path.iterdir()] == [start]


def test_a_files_name_is_enough_and_no_screen_is_needed(foil, tmp_path):
    save(foil, tmp_path / "grid.nc")
    screenless = {k: v for k, v in os.environ.items() if k != "DISPLAY"} | {"MPLBACKEND": "TkAgg"}
    command = [sys.executable, "-m", "sweep", "plot", "grid.nc"]
    done = subprocess.run(command, cwd=tmp_path, env=screenless, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "grid.png\n")
    assert mpl.image.imread(tmp_path / "grid.png").std() > 0.05


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"path": "a.jpg"}, ".png, .svg, .pdf"),
        ({"x": "k"}, "not swept"),
        ({"x": "cost"}, "use pareto="),
        ({"x": "a", "y": "a"}, "twice"),
        ({"y": "a", "by": "b"}, "Keep one"),
        ({"x": "a", "pareto": "gain,cost"}, "one picture"),
        ({"others": "mean"}, "fixed, best"),
        ({"detail": "history"}, "names no built-in model"),
    ],
)
def test_bad_input_is_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        sweep.plot(grid(), **arguments)
