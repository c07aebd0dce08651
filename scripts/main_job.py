"""What a user does first, through the command line, to try another system or other versions.

    python scripts/main_job.py FOLDER [STEP…]      # every step by default
    python scripts/main_job.py FOLDER --compare    # its results against this Python's values

FOLDER is made anew. The steps are the functions in STEPS.
"""

import json
import os
import platform
import subprocess
import sys
import time
from pathlib import Path

SWEEP = [sys.executable, "-m", "sweep"]
CONFIG = """model = "foil"
outputs = ["CT", "efficiency"]
[parameters]
Sh = { start = 0.2, stop = 2, num = 200 }
theta0 = { start = "0 deg", stop = "45 deg", num = 50 }
delta0 = { start = -0.3, stop = 0.3, num = 10 }
St = 0.3
"""
TOLERANCE = 1e-12


def sweep(*words: str) -> str:
    run = subprocess.run([*SWEEP, *words], input=b"", capture_output=True, timeout=900)
    if run.returncode or b"Traceback" in run.stderr:
        sys.exit(f"sweep {' '.join(words)} ended with {run.returncode}:\n{run.stderr!r}")
    return (run.stdout + run.stderr).decode(errors="replace")


def evaluate() -> None:
    assert json.loads(sweep("eval", "foil", "--json").splitlines()[0])["status"] == 0
    assert "Compiling" not in sweep("eval", "foil")


def run() -> None:
    sweep("run", "job.toml", "-o", "café/job.nc")


def resume() -> None:
    Path("fine.toml").write_text(CONFIG + "[storage]\nblock_points = 50\n")
    journal = Path("resumed.nc.partial/journal")
    with subprocess.Popen([*SWEEP, "run", "fine.toml", "-o", "resumed.nc", "--quiet"]) as process:
        while process.poll() is None and not (journal.exists() and journal.stat().st_size > 5000):
            time.sleep(0.01)
        process.kill()
    assert "interrupted" in sweep("status", "resumed.nc")
    assert "Resuming" in sweep("run", "fine.toml", "-o", "resumed.nc")


def shards() -> None:
    sweep("run", "job.toml", "--shards")
    sweep("merge", "job.shards", "-o", "слито.nc", "--compression", "1")


def workers() -> None:
    sweep("run", "job.toml", "-o", "workers.nc", "--workers", "2")


def plan() -> None:
    assert "points/s" in sweep("plan", "job.toml")


def best() -> None:
    assert "efficiency" in sweep("best", "café/job.nc", "--maximise", "efficiency")


def plot() -> None:
    sweep("plot", "café/job.nc", "-o", "job.png")
    assert Path("job.png").read_bytes().startswith(b"\x89PNG")


STEPS = (evaluate, run, resume, shards, workers, plan, best, plot)


def compare() -> None:
    import numpy as np

    import sweep

    expected = sweep.run("job.toml")
    results = [*Path().glob("*.nc"), *Path().glob("caf*/*.nc"), *Path().glob("*.shards")]
    assert results
    for path in results:
        found = sweep.open(path)
        worst = float(np.max(np.abs(found.CT.values - expected.CT.values)))
        print(f"{path}: CT differs by at most {worst:.1e}")
        assert worst < TOLERANCE and found.status.equals(expected.status)
        assert found.attrs["kernels"] == expected.attrs["kernels"]


def main(folder: str, *chosen: str) -> None:
    if chosen == ("--compare",):
        os.chdir(folder)
        return compare()
    Path(folder, "café").mkdir(parents=True)
    os.chdir(folder)
    Path("job.toml").write_text(CONFIG)
    print(platform.system(), platform.machine(), "Python", platform.python_version(), flush=True)
    for step in STEPS:
        if step.__name__ in chosen or not chosen:
            step()
            print(f"{step.__name__}: works", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
