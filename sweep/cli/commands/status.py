"""`sweep status`."""

from datetime import datetime
from pathlib import Path

from sweep.cli.terminal import print_facts


def command(output: Path, /) -> None:
    """Show how far a running or interrupted sweep is.

    Parameters
    ----------
    output
        The output named to `sweep run`.
    """
    from sweep.store import journal, reading
    from sweep.store.checkpoint import Checkpoint, checkpoint_path
    from sweep.store.folder import PARTIAL, partial_folder, stored_blocks
    from sweep.system.lock import holder

    output = output.expanduser().resolve()
    output = output.with_suffix("") if output.suffix == PARTIAL else output
    folder, run = partial_folder(output), holder(output)
    state = "interrupted: run the same command to resume"
    if run:
        doubt = "" if run.certain else ", unless it died there: this folder has no file locks"
        state = f"running ({run.name}{doubt})"
    is_reduced = (record := checkpoint_path(output)).exists()
    try:
        if is_reduced:
            found = Checkpoint.load(record)
            identity, blocks, records = (
                found.identity,
                found.blocks,
                found.done.nonzero()[0].tolist(),
            )
        else:
            (header, stored), record = stored_blocks(folder), folder / journal.NAME
            identity, blocks, records = header.identity, header.blocks, list(stored)
        changed = datetime.fromtimestamp(record.stat().st_mtime)
    except (FileNotFoundError, NotADirectoryError):
        if run:
            print_facts([("state", f"{state}, with no block done yet")])
        else:
            points = reading.open(output).status.size
            print_facts([("state", "finished"), ("points", f"{points:,} (100%)")])
        return
    done = sum(map(blocks.points, records))
    print_facts([
        ("state", state),
        ("model", identity["the model"]),
        ("blocks", f"{len(records):,} of {blocks.count:,}"),
        ("points", f"{done:,} of {blocks.total:,} ({100 * done // blocks.total}%)"),
        ("last block", f"{changed:%Y-%m-%d %H:%M:%S}"),
        *[("to read it", f"give {folder.name} to sweep.open, or any command")] * (not is_reduced),
    ])  # fmt: skip
