"""Grids for other programs, run in those programs."""

import ctypes
import shutil
import subprocess

import numpy as np
import pytest
import xarray as xr
from scipy.io import loadmat

import sweep
from sweep import InputError, SweepWarning
from sweep.lookup.portable import identifiers
from tests.analysis.results import cases, grid, made_up, sample

STRICT = ["-pedantic", "-Wall", "-Wextra", "-Wshadow", "-Wconversion", "-Werror"]
ODD_NAMES = ["end", "int", "2 */ x /* ??/", "тяга", "сила", "a b", "a_b", "about", "NAN", "é\\\n"]


def tool(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


def compiled(header, axes, *functions):
    """Each function of the header, for arrays of points."""
    point = ", ".join(f"x[{i}]" for i in range(axes))
    source = f'#include "{header.name}"\n' * 2 + "".join(
        f"double call{i}(const double *x) {{ return {name}({point}); }}\n"
        for i, name in enumerate(functions)
    )
    (folder := header.parent).joinpath("use.c").write_text(source)
    command = [tool("cc"), "-std=c99", *STRICT, "-O2", "-shared", "-fPIC", "use.c", "-o", "use.so"]
    subprocess.run(command, cwd=folder, check=True)
    library = ctypes.CDLL(str(folder / "use.so"))
    calls = [getattr(library, f"call{i}") for i in range(len(functions))]
    for call in calls:
        call.restype = ctypes.c_double
    return [lambda xs, f=f: np.array([f((ctypes.c_double * axes)(*x)) for x in xs]) for f in calls]


def octave(folder, script):
    command = [tool("octave"), "--no-gui", "--no-init-file", "--quiet", "--eval", script]
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout


def awkward_points(axes, count=3000):
    """Inside, on knots, a rounding past the ends, outside and NaN, in every combination."""
    random, columns = np.random.default_rng(0), []
    for knots in axes.values():
        low, high = knots[[0, -1]]
        special = [
            *knots,
            *knots,
            np.nextafter(low, -9),
            np.nextafter(high, 99),
            -99,
            np.inf,
            np.nan,
        ]
        inside = random.uniform(low, high, count)
        columns.append(np.where(random.random(count) < 0.6, inside, random.choice(special, count)))
    return np.transpose(columns)


def holed():
    """Uneven, one axis descending and one too short for a cubic, with a few bad nodes."""
    result = made_up({"u": np.geomspace(9, 0.1, 14), "v": [0.0, 0.3, 1], "w": np.arange(11.0) ** 2})
    result["gain"] = result.gain.fillna(0.5)
    result["status"] &= 4
    result.gain[2, 1, 3], result.gain[12, 0, 0], result.status[8, 2, 9] = np.nan, np.inf, 2
    return result


@pytest.mark.parametrize(("method", "outside"), [("linear", "nan"), ("cubic", "clamp")])
def test_a_header_gives_the_values_and_the_flags_of_lookup(tmp_path, method, outside):
    assert sweep.export(holed(), tmp_path / "table.h", method=method, outside=outside) == 462
    gain, status = compiled(tmp_path / "table.h", 3, "table_gain", "table_status")
    lookup = sweep.Lookup(holed(), "gain", method, outside)
    points = awkward_points(lookup.axes)
    named = dict(zip(lookup.axes, points.T, strict=True))
    assert 0.02 < np.isnan(lookup(**named)).mean() < 0.6
    np.testing.assert_allclose(gain(points), lookup(**named), rtol=1e-12, atol=1e-12)
    np.testing.assert_array_equal(status(points), lookup.status(**named))


def test_the_command_writes_a_header_that_allocates_nothing(cli, foil_file, tmp_path):
    header = tmp_path / "my table-2.h"
    assert "357 nodes" in cli("export", foil_file, "-o", header).err
    (thrust,) = compiled(header, 2, "my_table_2_CT")
    expected = sweep.Lookup(foil_file, "CT")(Sh=0.61, theta0=0.33)
    assert thrust([[0.61, 0.33]]) == pytest.approx(expected, abs=1e-12)
    assert "alloc" not in subprocess.check_output([tool("nm"), tmp_path / "use.so"], text=True)
    subprocess.run(
        [tool("c++"), *STRICT, "-fsyntax-only", "-xc++", "use.c"], cwd=tmp_path, check=True
    )
    assert "closure = published" in header.read_text()
    assert cli("export", foil_file, "-o", header).code == 2


def test_a_grid_keeps_the_method_that_it_was_built_for(tabulate, tmp_path):
    result = tabulate(lambda x, y: x**3 + y, x=np.arange(6.0), y=np.arange(4.0))
    result.attrs["lookup_method"] = "cubic"
    sweep.export(result, tmp_path / "t.h")
    assert compiled(tmp_path / "t.h", 2, "t_f")[0]([[2.5, 0]]) == pytest.approx(2.5**3, abs=1e-12)
    with pytest.warns(SweepWarning, match="spline"):
        sweep.export(result, tmp_path / "t.mat")
    printed = octave(tmp_path, "load t.mat; printf('%.17g', interpn(x, y, f, 2.5, 0, 'spline'))")
    assert float(printed) == pytest.approx(2.5**3, abs=1e-12)


def test_octave_interpolates_as_lookup_does(tmp_path):
    result = holed().drop_vars(["cost", "tilt"]).assign_coords(k=3.0)
    sweep.export(result, tmp_path / "table.mat")
    lookup = sweep.Lookup(result, "gain")
    points = np.random.default_rng(1).uniform([0.1, 0, 0], [9, 1, 100], (300, 3))
    np.savetxt(tmp_path / "points", points)
    script = """t = load('table.mat'); p = num2cell(load('points'), 1);
        printf('%.17g ', interpn(t.u, t.v, t.w, t.gain, p{:}), t.k, t.about.flags.rough);
        printf('%.17g ', interpn(t.about.grid{:}, t.(t.about.outputs{1}), p{:}));"""
    found = np.array(octave(tmp_path, script).replace("NA", "NaN").split(), float)
    expected = lookup(**dict(zip(lookup.axes, points.T, strict=True)))
    np.testing.assert_allclose(found, [*expected, 3, 4, *expected], atol=1e-12)


def oddly_named():
    data = {name: (("for", "θ₀"), np.full((2, 2), float(i))) for i, name in enumerate(ODD_NAMES)}
    result = xr.Dataset(data, {"for": [0.0, 1], "θ₀": [0.0, 1], "who": "щука 🐟'); exit(3) */"})
    for name in ODD_NAMES:
        result[name].attrs = {"long_name": f"*/ {name}", "units": "*/"}
    return result.assign(status=(("for", "θ₀"), np.zeros((2, 2), np.uint8)))


def test_any_names_become_identifiers_in_c(tmp_path):
    sweep.export(oddly_named(), tmp_path / "2d.h")
    names = identifiers(ODD_NAMES, ())
    assert (names["a_b"], names["a b"], names["int"]) == ("a_b", "a_b_2", "int")
    functions = compiled(tmp_path / "2d.h", 2, *(f"x2d_{names[name]}" for name in ODD_NAMES))
    assert [function([[0.5, 0.5]])[0] for function in functions] == list(range(len(ODD_NAMES)))


def test_any_names_become_variables_in_octave_and_stay_text(tmp_path):
    sweep.export(oddly_named(), tmp_path / "t.mat")
    script = """t = load('t.mat'); assert(all(cellfun(@isvarname, fieldnames(t))));
        for name = t.about.outputs
            printf('%s=%g|', t.about.names.(name{1}), t.(name{1})(1));
        end
        printf('%s', t.who)"""
    label = oddly_named().who.item().replace("🐟", "\ufffd")
    expected = "".join(f"{name}={i}|" for i, name in enumerate(ODD_NAMES))
    assert octave(tmp_path, script) == expected + label
    assert loadmat(tmp_path / "t.mat")["who"].item() == label


def test_a_slice_is_a_smaller_grid_and_what_is_left_out_is_nan(tmp_path):
    choice = {"at": {"b": 2, "a": "0.2:0.6"}, "where": "cost > -0.5", "allow": "none"}
    sweep.export(grid(), tmp_path / "t.mat", outputs="gain", **choice)
    found, part = loadmat(tmp_path / "t.mat"), grid().sel(b=2, a=slice(0.2, 0.6))
    kept = part.gain.where((part.cost > -0.5) & (part.status == 0))
    np.testing.assert_array_equal(found["gain"], kept)
    np.testing.assert_array_equal(found["angle"][:, 0], part.angle)
    assert (found["b"].item(), "cost" in found) == (2, False)


def test_the_best_designs_are_a_schedule(tmp_path):
    designs = sweep.best(grid(), "gain", per="a")
    sweep.export(designs, tmp_path / "t.mat")
    np.testing.assert_array_equal(loadmat(tmp_path / "t.mat")["angle"][:, 0], designs.angle)


def test_one_case_of_several_is_a_grid(tmp_path):
    result = cases(b=np.arange(4.0))
    sweep.export(result, tmp_path / "t.mat", at={"name": "=1+1"})
    found, case = loadmat(tmp_path / "t.mat"), result.isel(point=2)
    np.testing.assert_array_equal(found["gain"][:, 0], case.gain.where(case.status & 2 == 0))
    assert (found["name"].item(), found["u"].item()) == ("=1+1", 0.4)


@pytest.mark.parametrize(
    ("result", "name", "arguments", "message"),
    [
        (sample(), "t.h", {}, "needs a grid"),
        (
            xr.concat([grid()] * 2, xr.DataArray(["x", "y"], dims="law", name="law")),
            "t.mat",
            {},
            "Select one: law=x",
        ),
        (grid(), "t.mat", {"method": "cubic"}, "Only a C header"),
        (grid(), "t.h", {"outside": "raise"}, "nan, clamp"),
        (grid(), "t.h", {"outputs": "a"}, "no output"),
        (grid().chunk().pad(a=(0, 10**5)), "t.h", {}, "5,000,000 at most"),
    ],
)
def test_what_cannot_be_written_is_refused(tmp_path, result, name, arguments, message):
    with pytest.raises(InputError, match=message):
        sweep.export(result, tmp_path / name, **arguments)
    assert not any(tmp_path.iterdir())
