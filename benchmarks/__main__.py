"""Run the benchmarks, print a table, and write JSON and a plot."""

import importlib
import json
import pkgutil
import sys
from dataclasses import asdict
from pathlib import Path

import cyclopts

from benchmarks import models, report

SUITES = {
    "foil": "foil",
    "grids": "grids",
    "cores": "cores",
    "sizes": "sizes",
    "startup": "startup",
    **{module.name: f"models.{module.name}" for module in pkgutil.iter_modules(models.__path__)},
}


def main(*suites: str, quick: bool = False, output: Path = Path("benchmarks/results")) -> None:
    """Compare foil-sweep with its baselines, all in this one run.

    Parameters
    ----------
    suites
        Some of foil, grids, cores, sizes, startup, ground, lookup, own, seaplane, wave.
        Default: all.
    quick
        Small sizes, to check that everything runs. The figures mean little.
    output
        The folder for results.json and results.png.
    """
    if unknown := set(suites) - SUITES.keys():
        sys.exit(f"Unknown suite {unknown.pop()!r}. Choose from: {', '.join(SUITES)}.")
    results = {}
    for name in suites or SUITES:
        print(f"Running {name}…", file=sys.stderr)
        results[name] = importlib.import_module(f"benchmarks.{SUITES[name]}").compare(quick)
        report.print_suite(name, results[name])
    rows = {
        name: [asdict(c) | {"ratio": c.ratio} for c in suite] for name, suite in results.items()
    }
    output.mkdir(parents=True, exist_ok=True)
    record = {"machine": report.machine(), "quick": quick, "suites": rows}
    (output / "results.json").write_text(json.dumps(record, indent=1))
    report.plot([c for suite in results.values() for c in suite], output / "results.png")
    print(f"Wrote results.json and results.png in {output}", file=sys.stderr)


if __name__ == "__main__":
    cyclopts.run(main)
