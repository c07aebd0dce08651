"""`sweep plan`."""

import shutil
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from sweep.cli.terminal import print_facts
from sweep.core.words import format_rate, format_seconds


def command(
    config: Path,
    /,
    *,
    output: Annotated[Path | None, Parameter(alias="-o")] = None,
    workers: int | None = None,
    shards: bool = False,
) -> None:
    """Check a config, and show its points, blocks, bytes and time. No result is written.

    Parameters
    ----------
    config
        A TOML file.
    output
        Where the result would go, for that disk's room and speed. Default: the current folder.
    workers
        The cores to plan for. Default: those of the config's cluster, or of this machine.
    shards
        Plan for a folder of shards.
    """
    from sweep.cli.summary import describe_shape
    from sweep.config.loading import load_config
    from sweep.engine import jobscript, trial
    from sweep.engine.executors import Resources, Threads
    from sweep.engine.planning import blocks_of, template_of
    from sweep.system.files import check_target
    from sweep.system.limits import format_bytes

    parsed, cores, script = load_config(config), Resources(workers=workers).workers, ""
    if parsed.cluster is not None and not cores:
        batch = jobscript.read_cluster(parsed.cluster)
        cores, script = batch.cores, batch.script()
    if output:
        check_target(output, overwrite=True)
    cores, folder = cores or Threads().cores, output.parent if output else Path()
    blocks, size = blocks_of(parsed, cores, shards), template_of(parsed).nbytes
    cost = trial.seconds_a_point(parsed, blocks)
    speed = None if parsed.reduce else trial.bytes_a_second(folder)
    computing = blocks.total * cost / min(cores, blocks.count)
    writing, free = size / speed if speed else 0.0, shutil.disk_usage(folder).free
    room = f"{format_bytes(free)} free" + (": IT WILL NOT FIT" if size > free else "")
    stored = f"{format_bytes(size)} without compression; {room}"
    print_facts([
        ("model", f"{parsed.request.model.name}: {', '.join(parsed.request.outputs)}"),
        ("points", describe_shape(parsed.design.sizes)),
        ("blocks", f"{blocks.count:,} of up to {blocks.points(0):,} points"),
        ("bytes", "only the winners are kept" if parsed.reduce else stored),
        ("computing", f"{format_seconds(computing)}, at {cores} × {format_rate(1 / cost)}"),
        *([("writing", f"{format_seconds(writing)} at {format_bytes(speed)}/s from this machine")]
          if speed else []),
        ("time", f"about {format_seconds(max(computing, writing))}"),
    ])  # fmt: skip
    if script:
        print(f"\nEach job's script:\n{script}")
