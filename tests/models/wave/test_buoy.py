"""NDBC files, and with them a format of a model's own and the points that an option brings."""

import json
import math
import re

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.store.provenance import stored_options
from tests.models.wave.reference import responses, sampled, tabulated

FREQUENCY = [0.05, 0.1, 0.2, 0.4]
DENSITY = [[0, 1.5, 0.8, 0.02], [0.1, 0.6, 1.2, 0.05], [0, 0.3, 0.1, 0]]
TIMES = ["2021-03-01T00:40", "2021-02-28T23:40", "2021-02-28T22:40"]
RECENT = """\
#YY  MM DD hh mm Sep_Freq  < spec_1 (freq_1) spec_2 (freq_2) spec_3 (freq_3) ... >
2021 03 01 00 40 0.150 0.000 (0.050) 1.500 (0.100) 0.800 (0.200) 0.020 (0.400)
2021 02 28 23 40 9.999 0.100 (0.050) 0.600 (0.100) 1.200 (0.200) 0.050 (0.400)
2021 02 28 22 40 MM 0.000 (0.050) 0.300 (0.100) 0.100 (0.200) 0.000 (0.400)
"""
HISTORICAL = """\
#YY  MM DD hh mm  .0500  .1000  .2000  .4000
2021 03 01 00 40   0.00   1.50   0.80   0.02
2021 02 28 23 40   0.10   0.60   1.20   0.05
2021 02 28 22 40   0.00   0.30   0.10   0.00
"""


@pytest.fixture
def buoy(tmp_path):
    (path := tmp_path / "buoy.data_spec").write_text(RECENT)
    return path


def glider(outputs="sigma", **inputs):
    return sweep.evaluate("wave_glider", outputs, depth=1.0, **inputs)


def one_by_one(**inputs):
    tables = ({"frequency": FREQUENCY, "density": row} for row in DENSITY)
    return [glider(spectrum=table, **inputs).sigma.item() for table in tables]


@pytest.mark.parametrize(
    "content",
    [
        RECENT.encode(),
        HISTORICAL.encode(),
        ("\n" + RECENT).replace("\n", " \r\n").encode("utf-8-sig"),
        HISTORICAL.replace("  ", "\t").encode("utf-16"),
        (RECENT + HISTORICAL).encode(),
    ],
    ids=["recent", "historical", "windows", "utf-16", "joined"],
)
def test_each_hour_is_a_point(buoy, content):
    buoy.write_bytes(content)
    result = glider(spectrum=buoy)
    assert result.time.values.tolist() == TIMES and result.record.values.tolist() == [0, 1, 2]
    np.testing.assert_allclose(result.sigma, one_by_one(), rtol=1e-14)


def test_the_oldest_files_have_two_digit_years_and_no_minutes(buoy):
    buoy.write_text("YY MM DD hh .030 .040\n96 01 31 23 .10 .20\n")
    assert glider(spectrum=buoy).time.values.tolist() == ["1996-01-31T23:00"]


def test_the_hours_cross_other_axes_and_can_be_chosen(buoy, cli):
    grid = glider(spectrum=buoy, spacing=xr.DataArray([2.0, 5.0], dims="spacing"))
    np.testing.assert_allclose(grid.sigma.sel(spacing=5), one_by_one(spacing=5))
    done = cli("eval", "wave_glider", f"spectrum={buoy}", "record=1", "depth=1", "--json")
    assert json.loads(done.out)["sigma"] == pytest.approx(one_by_one()[1])
    assert "record = 0 to 2" in cli("eval", "wave_glider", f"spectrum={buoy}").err
    for record in (0.5, 3):
        with pytest.raises(sweep.InputError, match="whole number"):
            glider(spectrum=buoy, record=record)


def test_a_stored_sweep_keeps_its_times_and_needs_the_file_no_more(buoy, cli):
    config, out = buoy.with_name("buoy.toml"), buoy.with_name("buoy.nc")
    config.write_text(
        'model = "wave_glider"\noutputs = ["v_max", "sigma"]\n'
        '[options]\nspectrum = "buoy.data_spec"\n[parameters]\ndepth = 1\nspacing = [2, 5]\n'
        "[storage]\nblock_points = 2\n"
    )
    assert cli("run", config, "-o", out).code == 0
    buoy.unlink()
    result = sweep.open(out)
    assert result.time.values.tolist() == TIMES
    np.testing.assert_allclose(result.sigma.sel(spacing=5), one_by_one(spacing=5))
    again = glider(spacing=5, **stored_options(result))
    np.testing.assert_array_equal(again.sigma, result.sigma.sel(spacing=5))
    assert TIMES[1] in cli("best", out).out


def test_other_cases_must_choose_their_hour(buoy):
    config = {
        "model": "wave_glider",
        "options": {"spectrum": str(buoy)},
        "sample": {"count": 4},
        "parameters": {"spacing": {"min": 1, "max": 5}},
    }
    with pytest.raises(sweep.InputError, match="holds 3 records"):
        sweep.run(config)
    config["parameters"]["record"] = [0, 2]
    assert dict(sweep.run(config).sizes) == {"point": 4, "record": 2}


@pytest.mark.parametrize("missing", ["999.00", "MM"])
def test_an_hour_with_a_gap_is_left_out_with_a_warning(buoy, missing):
    buoy.write_text(HISTORICAL.replace("0.60", missing))
    with pytest.warns(sweep.SweepWarning, match="1 of its spectra.*row 3"):
        assert glider(spectrum=buoy).time.values.tolist() == TIMES[::2]


def test_a_calm_hour_drives_nothing(buoy):
    buoy.write_text(HISTORICAL + "2021 02 28 21 40 0.00 0.00 0.00 0.00\n")
    calm = glider("v_max,heave,wave_height,wave_power", spectrum=buoy, record=3)
    assert not calm.to_array().any()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RECENT[:-9], "row 4: it has 4 densities for 3 frequencies"),
        (RECENT.replace("1.500", "1,5"), "row 2: '1,5' is no density"),
        (RECENT.replace("1.500", "nan"), "'nan' is no density"),
        (RECENT.replace("02 28 23", "02 30 23"), "row 3: it does not start with a date"),
        (RECENT.replace("28 22", "28 23"), "row 4: an earlier row has this time"),
        (RECENT.replace("(0.200)", "(0.020)"), "frequency must rise"),
        (RECENT.replace("spec_", "alpha1_"), "holds no spectral densities"),
        ("#YY  MM DD hh mm WVHT  SwH\n2021 03 01 00 40 1.0 0.5\n", "holds no spectral densities"),
        (RECENT.splitlines()[0], "no complete spectrum"),
    ],
)
def test_a_damaged_file_names_its_cure(buoy, text, message):
    buoy.write_text(text)
    with pytest.raises(sweep.InputError, match=message):
        glider(spectrum=buoy)


def test_an_ordinary_table_is_one_point(buoy):
    rows = "".join(f"{f},{s}\n" for f, s in zip(FREQUENCY, DENSITY[0], strict=True))
    (path := buoy.with_name("sea.csv")).write_text("frequency [Hz],density [m2/Hz]\n" + rows)
    result = glider(spectrum=path)
    assert not result.sizes and result.sigma == one_by_one()[0]


def test_a_real_buoy_against_plain_sums(measured):
    path = measured / "ndbc-41010.data_spec"
    result = glider("sigma,heave", spectrum=path, speed=1.0)
    rows = path.read_text().splitlines()[1:]
    assert result.sizes["point"] == len(rows) == 24
    for point, row in enumerate(rows):
        density, frequency = np.array(re.findall(r"(\S+) \((\S+)\)", row), float).T
        waves = sampled(tabulated(frequency, density), bends=2 * math.pi * frequency, count=10)
        expected = responses(waves, depth=1.0, speed=1.0)
        for name in ("sigma", "heave"):
            assert result[name][point].item() == pytest.approx(expected[name], rel=1e-9)
