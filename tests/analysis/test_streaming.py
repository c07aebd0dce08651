import tracemalloc

import dask.array as da
import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import sweep
from sweep.analysis import streaming
from tests.analysis.results import FLAGS, sample

sides = st.lists(st.tuples(st.integers(1, 9), st.integers(1, 9)), min_size=1, max_size=3)


@given(sides, st.booleans())
def test_blocks_are_bounded_and_hold_every_point_once(sides, in_order):
    shape, chunks = zip(*sides, strict=True)
    numbers = xr.Variable(list("abc"[: len(shape)]), np.arange(np.prod(shape)).reshape(shape))
    lazy = numbers.chunk(dict(zip(numbers.dims, chunks, strict=True)))
    stream = streaming.Stream({"n": lazy}, numbers.sizes)
    seen = []
    for block in stream.blocks(in_order):
        assert block.arrays["n"].size <= streaming.BLOCK_POINTS
        places = block.places(shape, np.arange(np.prod(block.shape)))
        np.testing.assert_array_equal(block.flat(block.arrays["n"]), places)
        seen += places.tolist()
    assert (seen if in_order else sorted(seen)) == list(range(numbers.size))
    places = np.random.default_rng(0).integers(numbers.size, size=7)
    np.testing.assert_array_equal(stream.gather(places)["n"], places)


@pytest.mark.parametrize(
    "analyse",
    [
        lambda result, _: sweep.best(result, "gain", top=5, where="u < 0.5"),
        lambda result, _: sweep.pareto(result, "gain", "u"),
        lambda result, folder: sweep.export(
            result, folder / "t.csv", where="gain > 0.9999", overwrite=True
        ),
    ],
    ids=["best", "pareto", "export"],
)
def test_memory_does_not_grow_with_the_result(analyse, tmp_path, monkeypatch):
    monkeypatch.setattr(streaming, "BLOCK_POINTS", 100_000)
    monkeypatch.setattr("sweep.analysis.result.BLOCK_POINTS", 100_000)

    def peak(count):
        gain, u = (da.random.default_rng(seed).random(count, chunks=100_000) for seed in (1, 2))
        status = da.zeros(count, dtype=np.uint8, chunks=100_000)
        data = {"gain": ("point", gain), "status": ("point", status, FLAGS)}
        result = xr.Dataset(data, {"u": ("point", u)})
        tracemalloc.start()
        analyse(result, tmp_path)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    sweep.best(sample())  # Loads the kernel.
    assert peak(2_000_000) - peak(200_000) < 1_800_000  # Under a byte for each added point.
