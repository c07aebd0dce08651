"""Results read from many threads, after a fork, and after another run replaced them."""

import subprocess
import sys

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.store import netcdf
from tests.support.sweeps import toy_config

START = """
import multiprocessing, threading, numpy as np, sweep
from concurrent.futures import ThreadPoolExecutor
def config(stop):
    Sh = {"start": 0.2, "stop": stop, "step": 0.05}
    axes = {"Sh": Sh, "theta0": {"start": 0, "stop": 0.5, "num": 20}}
    return {"model": "foil", "parameters": axes, "storage": {"block_points": 20}}
old = sweep.run(config(1), "old.nc")
CT = old.CT.values
"""
THREADS = """
def work(n):
    name = f"{n}.nc"
    if n % 3 == 0:
        result = sweep.run(config(1.2), name, reuse="old.nc", threads=16, shards=n % 2 == 0)
    else:
        result = sweep.merge("old.nc", name, compression=n % 2)
    return np.array_equal(result.CT[:17], CT) and np.array_equal(sweep.open("old.nc").CT, CT)
assert all(ThreadPoolExecutor(8).map(work, range(18)))
"""
FORKS = """
def answer(Sh):
    return float(sweep.Lookup("old.nc", "CT")(Sh=Sh, theta0=0.0)), float(old.CT.sum())
def stay_in_hdf5(loaded=old.compute()):
    # Not through Dask: Python 3.11's cached_property has a lock that no fork handler can reach.
    while not done.is_set():
        sweep.store.netcdf.to_image(loaded)
expected, done = answer(0.5), threading.Event()
threading.Thread(target=stay_in_hdf5).start()
try:
    for _ in range(3):
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert pool.map_async(answer, [0.5] * 2).get(timeout=60) == [expected] * 2
finally:
    done.set()
"""


@pytest.mark.parametrize("script", [THREADS, FORKS], ids=["threads", "forks"])
def test_every_way_into_a_file_is_safe(script, tmp_path):
    run = subprocess.run([sys.executable, "-c", START + script], cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()[-2000:]


def test_xarray_still_takes_the_lock_that_we_take(toy):
    """It has no public name, and another one would let the user's reads run beside ours."""
    sweep.run(toy_config(), "out.nc")
    store = xr.backends.NetCDF4DataStore.open("out.nc")
    with store.lock:
        assert netcdf.LOCK.locked()
    store.close()


@pytest.mark.parametrize("shards", [False, True])
def test_a_dataset_never_shows_a_later_run(toy, shards):
    def run(values):
        return sweep.run(toy_config(parameters={"a": values}), "out", overwrite=True, shards=shards)

    kept, first = run([0.5, 1]).load(), sweep.open("out")
    second = run([1.5, 2])
    for use in (
        lambda: first.f.values,
        lambda: sweep.best(first),
        lambda: sweep.Lookup(first, "f"),
    ):
        with pytest.raises(sweep.SweepError, match="was replaced"):
            use()
    for result in (kept, second):
        np.testing.assert_allclose(result.f, toy.exact(result.a, 0.5, 1.0))
