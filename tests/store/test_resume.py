import os
from pathlib import Path

import netCDF4
import numpy as np
import pytest

import sweep
from sweep.store import journal, netcdf
from tests.support.sweeps import assert_same, interrupt, toy_config

TOTAL = 3 * 13 * 9
both_forms = pytest.mark.parametrize("shards", [False, True])


def flip(path, offset):
    data = bytearray(Path(path).read_bytes())
    data[offset] ^= 1
    Path(path).write_bytes(data)


def cut_off_last_block():
    """In the data file's last variable, which here must end in a flag that is set."""
    data = Path("data").read_bytes()
    os.truncate("data", len(data.rstrip(b"\0")) - 1)


@both_forms
def test_a_resumed_sweep_computes_only_the_rest_whatever_its_block_size(toy, shards):
    done = interrupt(toy, toy_config(), "out", shards=shards)
    result = sweep.run(toy_config(7), "out", shards=shards)
    assert sum(toy.SIZES) == TOTAL - done and os.listdir() == ["out"]
    assert_same(result, sweep.run(toy_config()))


@both_forms
def test_the_finished_part_is_readable_and_the_rest_never_looks_done(toy, cli, shards):
    done = interrupt(toy, toy_config(), "out", shards=shards)
    with pytest.raises(sweep.InputError, match="not finished"):
        sweep.open("out")
    part, whole = sweep.open("out", partial=True), sweep.run(toy_config())
    missing = (part.status == 128).values
    assert missing.sum() == TOTAL - done and "not_computed" in part.status.flag_meanings
    np.testing.assert_array_equal(part.f, whole.f.where(~missing))
    status = cli("status", "out").out
    assert "interrupted" in status and f"{done} of {TOTAL}" in status
    assert "not_computed" in cli("info", "out.partial").out


def test_an_unfinished_data_file_is_not_netcdf(toy):
    interrupt(toy, toy_config(), "out")
    with pytest.raises(OSError):
        netCDF4.Dataset("out.partial/data")


@pytest.mark.parametrize(
    ("shards", "damage"),
    [
        (False, lambda: flip("data", journal.read_journal(Path())[0].offsets["twice"] + 3)),
        (False, lambda: cut_off_last_block()),
        (False, lambda: os.truncate("journal", os.path.getsize("journal") - 5)),
        (False, lambda: flip("journal", -3)),
        (True, lambda: os.truncate("block-0000001.nc", 1000)),
        (True, lambda: os.remove("block-0000001.nc")),
        (True, lambda: Path("block-0000001.nc").write_bytes(Path("block-0000000.nc").read_bytes())),
    ],
)
def test_a_damaged_block_alone_is_computed_again(toy, monkeypatch, shards, damage):
    done = interrupt(toy, toy_config(), "out", shards=shards)
    with monkeypatch.context() as inside:
        inside.chdir("out.partial")
        damage()
        os.truncate("frame", 10)
    result = sweep.run(toy_config(), "out", shards=shards)
    assert sum(toy.SIZES) == TOTAL - done + done // 3
    assert_same(result, sweep.run(toy_config()))


def test_blocks_survive_a_change_of_the_files_layout(toy, monkeypatch):
    done = interrupt(toy, toy_config(), "out")
    define, layouts = netcdf.define, []

    def padded(file, dataset, *rest):
        layouts.append(file.filepath())
        define(file, dataset.assign_attrs(x="x" * 9999), *rest)

    monkeypatch.setattr(netcdf, "define", padded)
    result = sweep.run(toy_config(), "out")
    assert sum(toy.SIZES) == TOTAL - done and layouts[-1].endswith(".packed.tmp")
    assert_same(result, sweep.run(toy_config()))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"options": {"mirrored": True}}, "mirrored: was false, is now true"),
        ({"outputs": ["f"]}, "outputs: was f, twice, is now f"),
        ({"parameters": toy_config()["parameters"] | {"gain": [-1, 0.6, 2]}}, "gain: was 3 values"),
        ({"parameters": dict(reversed(toy_config()["parameters"].items()))}, "order"),
    ],
)
def test_a_changed_sweep_never_resumes(toy, change, words):
    interrupt(toy, toy_config(), "out")
    changed = toy_config() | change
    with pytest.raises(sweep.InputError, match=words):
        sweep.run(changed, "out")
    result = sweep.run(changed, "out", overwrite=True)
    assert sum(toy.SIZES) == TOTAL
    assert_same(result, sweep.run(changed))


def test_an_interrupted_overwrite_keeps_the_old_result_and_resumes(toy):
    old = sweep.run(toy_config(parameters={"a": [1, 2]}), "out").compute()
    done = interrupt(toy, toy_config(), "out", overwrite=True)
    assert_same(sweep.open("out"), old)
    sweep.run(toy_config(), "out", overwrite=True)
    assert sum(toy.SIZES) == TOTAL - done


def test_a_finished_folder_reports_damage_and_can_be_mended(toy):
    sweep.run(toy_config(), "out", shards=True)
    with netCDF4.Dataset("out/block-0000002.nc") as shard:
        first = shard["f"][:].data.tobytes()
    flip("out/block-0000002.nc", Path("out/block-0000002.nc").read_bytes().index(first))
    with pytest.raises(sweep.InputError, match="block 2 is damaged"):
        sweep.open("out").load()
    os.remove("out/block-0000001.nc")
    with pytest.raises(sweep.InputError, match=r"1 of 13 blocks are missing.*out\.partial"):
        sweep.open("out")
    os.rename("out", "out.partial")
    toy.SIZES.clear()
    result = sweep.run(toy_config(), "out", shards=True)
    assert len(toy.SIZES) == 2
    assert_same(result, sweep.run(toy_config()))
