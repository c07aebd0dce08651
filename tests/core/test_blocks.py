import pickle

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from sweep.config.loading import load_config
from sweep.core.blocks import tile
from sweep.engine.planning import blocks_of
from sweep.engine.tasks import Task
from tests.support.sweeps import toy_config


@given(st.lists(st.tuples(st.integers(1, 9), st.booleans()), max_size=4), st.integers(1, 400))
def test_blocks_cover_each_point_once(axes, points):
    shape = tuple(n for n, _ in axes)
    blocks = tile(shape, points, [cheap for _, cheap in axes])
    visits = np.zeros(shape, int)
    for index in range(blocks.count):
        region = blocks.region(index)
        visits[region] += 1
        assert blocks.points(index) <= points
        assert (
            blocks.index([r.start // e for r, e in zip(region, blocks.extents, strict=True)])
            == index
        )
    assert (visits == 1).all()


def test_a_cheap_axis_stays_whole_wherever_it_stands():
    assert tile((21, 1000, 1000), 2**20, [True, False, False]).extents == (21, 48, 1000)
    assert tile((1000, 1000, 21), 2**20, [False, False, True]).extents == (48, 1000, 21)


def test_a_task_does_not_grow_with_the_grid(toy):
    def task_bytes(count):
        axes = {name: {"start": 0, "stop": 1, "num": count} for name in ("a", "angle")}
        config = load_config(toy_config(100, parameters=axes))
        return len(pickle.dumps(Task.cut(config.design, blocks_of(config, 2, False), 0)))

    assert task_bytes(1_000_000) == task_bytes(100) < 2000


def test_slow_points_get_a_block_each():
    config = {
        "model": "hull_section",
        "options": {"theory": "nonlinear"},
        "parameters": {"deadrise": {"start": 0.2, "stop": 0.6, "num": 100}},
    }
    assert blocks_of(load_config(config), 2, False).count == 100
