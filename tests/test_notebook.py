import base64
import io
from pathlib import Path

import matplotlib.image
import pytest

PICTURES = {
    "import sweep; from tests.analysis.results import grid; line = grid().isel(a=0, b=0)": 0,
    "sweep.plot(line)": 1,
    "figure = sweep.plot(line); figure.axes[0].grid()": 1,
    "1 + 1": 0,
    "figure": 1,
    "for name in ('gain', 'cost'): sweep.plot(line, name)": 2,
    "saved = sweep.plot(line, FOLDER + '/a.png')": 0,
    "import sys; assert 'matplotlib.pyplot' not in sys.modules": 0,
    "%matplotlib inline\nimport matplotlib.pyplot as plt\nsweep.plot(line)": 1,
    "sweep.plot(line, ax=plt.subplots()[1])": 1,
}


def executed(sources):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, sources)])
    root = {"metadata": {"path": str(Path(__file__).parents[1])}}
    nbclient.NotebookClient(notebook, timeout=300, resources=root).execute()
    return notebook


def test_a_long_run_shows_one_bar_that_fills():
    source = """
import time, sweep
from sweep.engine import runner
compute = runner.compute_block
runner.compute_block = lambda *task: time.sleep(0.1) or compute(*task)
config = {"model": "foil", "parameters": {"Sh": list(range(1, 11))}, "storage": {"block_points": 1}}
result = sweep.run(config, threads=1)
"""
    (bar,) = [output for output in executed([source]).cells[0].outputs if "data" in output]
    assert '<progress value="10" max="10"></progress> 100% of 10 points' in bar.data["text/html"]


def test_a_fresh_kernel_shows_each_picture_once(tmp_path):
    notebook = executed([source.replace("FOLDER", repr(str(tmp_path))) for source in PICTURES])
    shown = [
        [
            output.data["image/png"]
            for output in cell.outputs
            if "image/png" in output.get("data", ())
        ]
        for cell in notebook.cells
    ]
    assert [*map(len, shown)] == [*PICTURES.values()]
    assert matplotlib.image.imread(io.BytesIO(base64.b64decode(shown[1][0]))).std() > 0.05
