"""Real `sweep` processes, on a foil sweep with blocks enough to be caught in the middle."""

import contextlib
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil

SWEEP = [sys.executable, "-m", "sweep"]
BLOCKS = 300
CONFIG = f"""model = "foil"
[parameters]
Sh = {{ start = 0.2, stop = 2, num = {BLOCKS} }}
theta0 = {{ start = 0, stop = 0.8, num = 50 }}
delta0 = {{ start = -0.3, stop = 0.3, num = 20 }}
St = 0.3
[storage]
block_points = 1000
"""


@contextlib.contextmanager
def started(*command, **keywords):
    """A process in a group of its own, which is killed whole at the end."""
    process = subprocess.Popen(
        [str(word) for word in command],
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | keywords,
        text=True,
        start_new_session=True,
        # A shell's background jobs inherit an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        yield process
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


def wait_for(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.002)
    return value


def recorded(output):
    try:
        return Path(f"{output}.partial/journal").read_bytes().count(b"\n") - 1
    except FileNotFoundError:
        return 0


def wait_for_blocks(process, output, count=5):
    wait_for(lambda: recorded(output) >= count or process.poll() is not None)
    assert process.poll() is None, process.communicate()


def workers_of(process):
    children = psutil.Process(process.pid).children()
    return [child for child in children if "spawn_main" in " ".join(child.cmdline())]


def all_ended(processes):
    def ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(ended, processes))
