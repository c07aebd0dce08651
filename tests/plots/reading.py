"""What a figure shows."""

import io

import matplotlib as mpl
from matplotlib.contour import ContourSet


def words(figure):
    """All text as it is drawn. Mathtext would be drawn a glyph at a time."""
    stream = io.StringIO()
    with mpl.rc_context({"svg.fonttype": "none"}):
        figure.savefig(stream, format="svg")
    return stream.getvalue()


def star(axes):
    (line,) = (line for line in axes.lines if line.get_marker() == "*")
    return line.get_xydata()[0]


def curves(axes):
    """The values on solid lines and on dotted ones."""
    return [
        [
            line.get_ydata()
            for line in axes.lines
            if line.get_linestyle() == s and len(line.get_xdata()) > 2
        ]
        for s in "-:"
    ]


def contours(axes, filled):
    return [c for c in axes.collections if isinstance(c, ContourSet) and c.filled == filled]


def caption(figure):
    return " ".join(text.get_text() for text in figure.texts).replace("\n", " · ")
