"""A grid as one C99 header, which interpolates as `Lookup` does and allocates nothing.

The functions that users call are named `STEM_OUTPUT`. All else begins with `sweep_STEM`, and each
argument with `at_`, so that no name from a user can meet one of ours, a keyword or a macro.
"""

import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from string import Template
from typing import Any

from numpy.typing import NDArray

from kernels.lookup.table import edge_slack
from sweep.analysis.eligibility import Screen
from sweep.analysis.result import Names
from sweep.core.declaration import INVALID_INPUT, Parameter
from sweep.core.names import match_name
from sweep.lookup.grid import WIDTHS
from sweep.lookup.portable import Nodes, identifier, identifiers
from sweep.store.provenance import stored_options
from sweep.system.files import by_rename

MAX_VALUES = 5_000_000
"""About 100 MB of source, which is already a burden to a compiler."""

_OUTSIDE = {
    "nan": "if (!(x >= knots[0] - slack && x <= knots[size - 1] + slack)) return 0;",
    "clamp": "(void)slack;\n    if (isnan(x)) return 0;",
}
_LOCATE = Template("""
/* The nodes along one axis that a point draws on, and their weights. */
typedef struct {
    long first;
    int count;
    double weight[$width];
} ${own}_stencil;

/* Returns 0 if x gets no answer. On a knot only that knot counts, so a NaN beside it does no harm.
   Elsewhere the weights are Lagrange's, on nodes round x that shift inwards at an edge. */
static inline int ${own}_locate(
    const double *knots, long size, double slack, double x, ${own}_stencil *s)
{
    long below = 0, above = size;
    int j, k;
    $outside
    x = x < knots[0] ? knots[0] : x > knots[size - 1] ? knots[size - 1] : x;
    while (above - below > 1) {
        const long middle = below + (above - below) / 2;
        if (knots[middle] <= x) below = middle; else above = middle;
    }
    s->first = below;
    s->count = 1;
    if (x > knots[below]) {
        s->count = size < $width ? (int)size : $width;
        s->first = below < $back ? 0 : below - $back;
        if (s->first > size - s->count) s->first = size - s->count;
    }
    knots += s->first;
    for (k = 0; k < s->count; k++) {
        s->weight[k] = 1.0;
        for (j = 0; j < s->count; j++)
            if (j != k) s->weight[k] *= (x - knots[j]) / (knots[k] - knots[j]);
    }
    return 1;
}

static inline int ${own}_stencils(const double *point, ${own}_stencil *s)
{
    return $located;
}

static inline double ${own}_value(const double *values, const double *point)
{
    ${own}_stencil s[$axes];
    double sum0 = 0.0;
    if (!${own}_stencils(point, s)) return (double)NAN;
$summed
    return sum0;
}

static inline int ${own}_flags(const double *point)
{
    ${own}_stencil s[$axes];
    int flags = 0;
    if (!${own}_stencils(point, s)) return $invalid;
$combined
    return flags;
}
""")
_FUNCTION = Template("""
/* $meaning */
static inline $type $name($arguments)
{
    const double point[$axes] = {$point};
    return $call;
}
""")


def write_header(
    screen: Screen, outputs: Names, path: Path, method: str | None, outside: str
) -> int:
    outside = match_name(outside, _OUTSIDE, "value of outside")
    nodes = Nodes.read(screen, outputs, MAX_VALUES, "a C header")
    parts = _source(nodes, identifier(path.stem), nodes.grid.method(method), outside)
    with by_rename(path) as temporary, temporary.open("w", encoding="utf-8") as file:
        file.writelines(parts)
    return nodes.status.size


def _source(nodes: Nodes, stem: str, method: str, outside: str) -> Iterator[str]:
    own, axes, width = f"sweep_{stem}", list(nodes.axes.values()), WIDTHS[method]
    outputs = identifiers([output.name for output in nodes.values], {"status"})
    inputs = identifiers(nodes.grid.axes, ())
    point = [f"at_{inputs[name]}" for name in nodes.grid.axes]
    yield _preface(nodes, point, method, outside)
    yield f"#ifndef {own}_included\n#define {own}_included\n\n#include <math.h>\n"
    for number, knots in enumerate(axes):
        yield from _array(f"double {own}_knots{number}", knots, 4)
    for number, values in enumerate(nodes.values.values()):
        yield from _array(f"double {own}_values{number}", values, 4)
    yield from _array(f"unsigned char {own}_node_flags", nodes.status, 24)
    located = [
        f"{own}_locate({own}_knots{i}, {knots.size}, {edge_slack(knots)!r}, point[{i}], s + {i})"
        for i, knots in enumerate(axes)
    ]
    yield _LOCATE.substitute(
        own=own,
        width=width,
        back=width // 2 - 1,
        axes=len(axes),
        outside=_OUTSIDE[outside],
        invalid=INVALID_INPUT.bit,
        located="\n        && ".join(located),
        summed=_loops(nodes.status.shape, "values", is_sum=True),
        combined=_loops(nodes.status.shape, f"{own}_node_flags", is_sum=False),
    )
    shared = {"arguments": ", ".join(f"double {x}" for x in point), "point": ", ".join(point)}
    for number, output in enumerate(nodes.values):
        yield _FUNCTION.substitute(
            shared,
            axes=len(axes),
            meaning=_comment(_described(output)),
            type="double",
            name=f"{stem}_{outputs[output.name]}",
            call=f"{own}_value({own}_values{number}, point)",
        )
    bits = ", ".join(f"{bit} {name}" for name, bit in nodes.flags.items())
    yield _FUNCTION.substitute(
        shared,
        axes=len(axes),
        meaning=_comment(f"Every flag of the nodes that an answer draws on: {bits or 'none'}."),
        type="int",
        name=f"{stem}_status",
        call=f"{own}_flags(point)",
    )
    yield "\n#endif\n"


def _loops(shape: tuple[int, ...], array: str, is_sum: bool, axis: int = 0) -> str:
    """A loop over the stencil of each axis from this one on, to sum values or to combine flags."""
    outer = f"node{axis - 1} * {shape[axis]} + " if axis else ""
    body = [f"const long node{axis} = {outer}s[{axis}].first + i{axis};"]
    term = f"{array}[node{axis}]"
    if axis + 1 < len(shape):
        term = f"sum{axis + 1}"
        body += [f"double {term} = 0.0;"] * is_sum
        body.append(textwrap.dedent(_loops(shape, array, is_sum, axis + 1)))
    elif not is_sum:
        body.append(f"flags |= {term};")
    body += [f"sum{axis} += s[{axis}].weight[i{axis}] * {term};"] * is_sum
    inner = textwrap.indent("\n".join(body), "    ")
    loop = f"for (int i{axis} = 0; i{axis} < s[{axis}].count; i{axis}++) {{\n{inner}\n}}"
    return textwrap.indent(loop, "    ")


def _array(declaration: str, values: NDArray[Any], per_line: int) -> Iterator[str]:
    """Each number with the digits that give it back exactly."""
    yield f"\nstatic const {declaration}[{values.size}] = {{\n"
    flat = values.reshape(-1)
    for start in range(0, flat.size, per_line):
        line = ", ".join(map(repr, flat[start : start + per_line].tolist()))
        yield f"    {line.replace('nan', '(double)NAN')},\n"
    yield "};\n"


def _preface(nodes: Nodes, point: list[str], method: str, outside: str) -> str:
    attrs = nodes.grid.dataset.attrs
    beyond = {"nan": "gives NaN", "clamp": "is moved to its edge"}[outside]
    paragraphs = [
        f"A table of the model {attrs.get('model', 'unknown')}, written by foil-sweep, with "
        f"{method} interpolation. A point outside the grid {beyond}. An answer that draws on a "
        "node with no usable value is NaN. The functions are at the end of this file.",
        "",
        "Arguments, in SI units and radians:",
        *(
            f"  {argument}, {knots[0]:.9g} to {knots[-1]:.9g}. {_described(axis)}"
            for argument, (axis, knots) in zip(point, nodes.axes.items(), strict=True)
        ),
        "",
        "Fixed:",
        *(f"  {p.name} = {x} {p.unit * (p.unit != '1')}" for p, x in nodes.settings.items()),
        *(f"  {name} = {value}" for name, value in _options(nodes).items()),
    ]
    lines = [line for text in paragraphs for line in textwrap.wrap(_comment(text), 96) or [""]]
    return "/*\n" + "".join(f" * {line}".rstrip() + "\n" for line in lines) + " */\n"


def _options(nodes: Nodes) -> dict[str, Any]:
    dataset = nodes.grid.dataset
    stored = stored_options(dataset) if "config" in dataset.attrs else {}
    return {
        name: "a table" if isinstance(value, dict) else value
        for name, value in stored.items()
        if name not in dataset.coords
    }


def _described(declared: Parameter) -> str:
    unit = "" if declared.unit == "1" else f" [{declared.unit}]"
    return f"{declared.name}{unit}: {declared.meaning}"


def _comment(text: str) -> str:
    """Text that cannot end a comment, open one, continue its line or form a trigraph."""
    printable = "".join(c if c.isprintable() and c != "\\" else " " for c in text)
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", printable)
