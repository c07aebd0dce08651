"""A figure's size, scales, caption and marks, and its place in the user's own figure."""

import itertools

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.figure import Figure

import sweep
from sweep import InputError, SweepWarning
from sweep.plots.colours import colour_scale
from sweep.store.saving import save
from tests.analysis.results import grid, made_up
from tests.plots.reading import caption, contours, star, words

STROKE = {"speed": 2, "chord": 0.125, "area": 0.1, "heave": 0.15, "frequency": 1.5}


def smooth(function, u=(1, 3), v=(1, 2)):
    result = made_up({"u": np.linspace(*u, 60), "v": np.linspace(*v, 50)})
    return result.assign(gain=function(result.u, result.v), status=result.status & 0)


@pytest.fixture(scope="module")
def foil():
    axes = {"St": np.linspace(0.15, 0.45, 9), "theta0": np.radians(np.linspace(5, 35, 9))}
    config = {"model": "foil", "options": {"stall_angle": "22 deg"}, "parameters": axes}
    return sweep.run(config | {"outputs": ["CT", "efficiency", "alpha_max"]})


def test_outputs_and_the_file_may_follow_the_result_in_any_order(tmp_path):
    for number, order in enumerate([1, -1]):
        figure = sweep.plot(grid(), *["cost", tmp_path / f"{number}.svg"][::order])
        assert figure.axes[1].get_ylabel() == "cost [N]"
    assert len([*tmp_path.iterdir()]) == 2


def test_the_goal_is_stated_in_either_spelling_and_without_a_star():
    best = sweep.best(grid(), minimise="cost")
    starred = sweep.plot(grid(), "gain", minimize="cost")
    np.testing.assert_allclose(star(starred.axes[0]), [best.a, np.degrees(best.angle)])
    assert f"lowest cost = {best.cost.item():.4g} N".replace("-", "−") in words(starred)
    plain = sweep.plot(grid(), "gain", maximize="tilt", star=False)
    assert not plain.axes[0].lines and "☆" not in words(plain)
    assert "through the highest tilt: b = " in caption(plain)


def test_the_caption_has_the_fixed_values_and_the_options(foil):
    text = caption(sweep.plot(foil))
    for phrase in ("Sh = 0.62", "φ = 90°", "closure = published", "stall angle = 22°"):
        assert phrase in text
    assert caption(sweep.plot(foil, caption=False)) == ""
    assert caption(sweep.plot(foil, caption=False, title="(a)")) == "(a)"


@pytest.mark.parametrize("size", ["127x76.2mm", "12.7 cm, 3 in", (5, 3)])
def test_the_file_has_exactly_the_size_asked_for(tmp_path, size):
    with mpl.rc_context({"savefig.bbox": "tight"}):
        sweep.plot(grid(), tmp_path / "a.png", size=size, dpi=60)
    assert mpl.image.imread(tmp_path / "a.png").shape[:2] == (180, 300)


def test_nothing_leaves_a_figure_of_one_column(foil):
    figure = sweep.plot(foil, "efficiency", where="CT > 0.3", size="85mm")
    box = figure.get_tightbbox()
    assert figure.get_figwidth() == pytest.approx(85 / 25.4)
    assert min(box.min) >= 0 and (box.max <= figure.get_size_inches()).all()


def test_a_caption_that_would_fill_the_figure_comes_as_a_warning(foil):
    with pytest.warns(SweepWarning, match="left out: .*closure = published"):
        assert "closure" not in caption(sweep.plot(foil, size=(2.4, 1.6)))


def test_limits_are_the_ends_of_the_colours_and_of_a_curves_axis():
    result = smooth(lambda u, v: u * v)
    filled = contours(sweep.plot(result, limits=(1.37, 4.2)).axes[0], filled=True)[0]
    assert (*filled.levels[[0, -1]], filled.extend) == (1.37, 4.2, "both")
    figure = sweep.plot(result, "gain,tilt", x="u", limits={"tilt": "-10 deg:20 deg", "gain": ":5"})
    assert (figure.axes[0].get_ylim()[1], figure.axes[1].get_ylim()) == (5, (-10, 20))


def test_any_number_of_a_picture_may_be_logarithmic():
    result = smooth(lambda u, v: 10 ** (u * v))
    axes = sweep.plot(result, log="gain,v").axes[0]
    ratios = np.diff(np.log10(contours(axes, filled=True)[0].levels))
    assert (axes.get_xscale(), axes.get_yscale()) == ("linear", "log")
    assert ratios.max() < 1.4 * ratios.min()
    with pytest.warns(SweepWarning, match="30 values of gain are not above zero"):
        axes = sweep.plot(smooth(lambda u, v: u - 2 + 0 * v), x="u", log=True).axes[0]
    assert axes.get_yscale() == "log" and 0.01 < axes.get_ylim()[0] < 1 / 59


def test_every_value_has_a_colour_whatever_the_scale():
    random = np.random.default_rng(0)
    for _ in range(300):
        log, shift = random.random(2) < 0.5
        values = 10 ** (random.uniform(-9, 9) + 10 ** random.uniform(-3, 1.5) * random.random(40))
        values -= shift * np.median(values)
        ends = np.sort(random.choice(values[values > 0] if log else values, 2, replace=False))
        limits = ends.tolist() if random.random() < 0.5 else [None, None]
        scale = colour_scale(values, limits=tuple(limits), log=log)
        assert (np.diff(scale.levels) > 0).all() and 2 <= len(scale.levels) <= 30
        assert limits in ([None, None], scale.levels[[0, -1]].tolist())
        assert (values.min() < scale.levels[0]) == (scale.extend in ("min", "both"))
        assert (scale.mappable.to_rgba(values)[:, 3] == 1).all()


def test_a_flags_edge_lies_at_the_limit_of_the_output_behind_it(foil):
    def misses(result):
        edge = contours(sweep.plot(result).axes[0], filled=False)[0].get_paths()[0].vertices
        on_edge = sweep.evaluate("foil", "alpha_max", St=edge[:, 0], theta0=np.radians(edge[:, 1]))
        return np.abs(np.degrees(on_edge.alpha_max.values) - 22).max()

    assert misses(foil) < 0.1 < 1 < misses(foil.drop_vars("alpha_max"))


@pytest.mark.parametrize("size", [None, "85mm"])
def test_contour_labels_touch_neither_each_other_nor_another_line(size):
    result = smooth(lambda u, v: np.tanh(3 * (u - 2)) * v + 0.3 * np.sin(5 * v))
    figure = sweep.plot(result, size=size, where="u + v < 4.5")
    figure.draw_without_rendering()
    axes = figure.axes[0]
    lines, outlines = contours(axes, filled=False)[-1], []
    for label in lines.labelTexts:
        turn, middle = label.get_rotation(), axes.transData.transform(label.get_position())
        label.set_rotation(0)
        upright = mpl.path.Path(label.get_window_extent().corners()[[0, 1, 3, 2, 0]])
        outlines.append(
            mpl.transforms.Affine2D().rotate_deg_around(*middle, turn).transform_path(upright)
        )
        assert sum(label.get_position()) < 4.5
        for level, path in zip(lines.levels, lines.get_paths(), strict=True):
            if level != pytest.approx(float(label.get_text().replace("−", "-"))):
                assert (
                    not outlines[-1].contains_points(axes.transData.transform(path.vertices)).any()
                )
    assert len(outlines) >= 3
    assert not any(a.intersects_path(b) for a, b in itertools.combinations(outlines, 2))


def test_a_picture_in_the_users_axes_leaves_the_rest_of_the_figure_alone(tmp_path):
    figure = Figure((9, 4))
    left, right, other = figure.subplots(1, 3)
    place, best = other.get_position().bounds, sweep.best(grid())
    assert sweep.plot(grid(), ax=left) is left
    sweep.plot(grid(), tmp_path / "both.pdf", x="a", by="b", ax=right)
    np.testing.assert_allclose(star(left), [best.a, np.degrees(best.angle)])
    assert "b = 8" in [text.get_text() for text in right.get_legend().get_texts()]
    assert (*figure.get_size_inches(), other.get_position().bounds) == (9, 4, place)
    assert not (figure.texts or figure.legends or other.has_data())
    assert (tmp_path / "both.pdf").exists()


def test_a_history_is_in_newtons_when_the_stroke_is_in_metres():
    cycle = sweep.history("foil", **STROKE)
    figure = sweep.plot(cycle)
    forces = figure.axes[0]
    assert "heave = 0.15 m" in caption(figure)
    assert forces.get_ylabel() == "force [N]"
    np.testing.assert_array_equal(forces.lines[0].get_ydata()[:-1], cycle.thrust)
    assert sweep.plot(sweep.history("foil")).axes[0].get_ylabel() == "coefficient"


def test_a_history_draws_the_outputs_chosen_in_a_panel_for_each_unit():
    cycle = sweep.history("foil", **STROKE)
    forces, angle = sweep.plot(cycle, "thrust,alpha,side_force").axes
    assert (forces.get_ylabel(), angle.get_ylabel()) == ("force [N]", "alpha [deg]")
    np.testing.assert_array_equal(forces.lines[1].get_ydata(), cycle.side_force)
    result = sweep.evaluate("foil", "efficiency", **STROKE, theta0=[0.4, 0.5])
    (power,) = sweep.plot(result, "efficiency,power", detail="history").axes
    assert power.get_ylabel() == "power [W]"


def test_the_commands_take_the_same_choices(cli, foil, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(foil, tmp_path / "grid.nc")
    look = ["--size", "4x3", "--dpi", 50, "--no-caption"]
    done = cli("plot", "grid.nc", "--limits", "-0.5:1", "--log", "St", "--no-star", *look)
    assert done.code == 0 and "closure = published" in done.err
    assert cli("history", "foil", "--outputs", "CT,alpha", *look, "-o", "cycle.png").code == 0
    assert {mpl.image.imread(file).shape[:2] for file in tmp_path.glob("*.png")} == {(150, 200)}
    assert "--size does not go with a table" in cli("history", "foil", "--size", 4).err
    assert cli("plot", "grid.nc", "--limits", "CT=0:1", "-o", "b.svg").code == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"size": 85}, "A bare number is inches"),
        ({"size": "wide"}, "85x60mm"),
        ({"dpi": 0}, "30 to 2400"),
        ({"size": 50, "dpi": 2000, "path": "large.png"}, "pixels"),
        ({"limits": (2, 1)}, "the lower and then the higher"),
        ({"limits": "5:"}, "Give both ends"),
        ({"limits": "0:1", "outputs": "gain,cost"}, "gain=LOW:HIGH"),
        ({"limits": (0, 30), "outputs": "tilt"}, '"30 deg"'),
        ({"limits": "0:1", "log": True}, "above zero"),
        ({"log": "cost"}, "Choose from: gain, a, angle"),
        ({"ax": "left"}, "Matplotlib axes"),
        ({"ax": Figure().subplots(), "outputs": "gain,cost"}, "2 panels"),
        ({"ax": Figure().subplots(), "size": 4}, "Leave out size"),
    ],
)
def test_bad_choices_are_explained(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        sweep.plot(grid(), **arguments)
