"""Small sweeps of the toy model, and comparing results."""

import xarray as xr

import sweep


def toy_config(block_points=50, storage=None, parameters=None, **sections):
    axes = {
        "gain": [-1, 0.5, 2],
        "a": {"start": 0, "stop": 3, "num": 13},
        "angle": {"start": "0 deg", "stop": "80 deg", "step": "10 deg"},
    }
    return {
        "model": "toy",
        "outputs": ["f", "twice"],
        "parameters": axes if parameters is None else parameters,
        "storage": {"block_points": block_points, **(storage or {})},
        **sections,
    }


def assert_same(result, expected):
    """Equal values, coordinates, types and variables' attributes."""
    result, expected = (data.compute().drop_attrs(deep=False) for data in (result, expected))
    xr.testing.assert_identical(result, expected)
    assert result.status.dims == expected.status.dims
    assert result.dtypes == expected.dtypes


def interrupt(toy, config, output, after=3, **keywords):
    """Run until `after` blocks are computed, then press Ctrl-C."""

    def stop():
        if len(toy.SIZES) >= after:
            raise KeyboardInterrupt

    toy.SIZES.clear()
    toy.HOOKS.append(stop)
    try:
        sweep.run(config, output, threads=1, **keywords)
    except KeyboardInterrupt:
        pass
    else:
        raise AssertionError("the sweep ended before it was interrupted")
    toy.HOOKS.clear()
    done = sum(toy.SIZES)
    toy.SIZES.clear()
    return done
