"""A figure that shows itself in a notebook, once, with no help from pyplot."""

import io
import sys
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from sweep.plots.style import look
from sweep.system.notebook import kernel_shell

_SCREEN_DPI = 100


class Picture(Figure):
    """A Matplotlib figure. Pyplot does not know it, so it needs no screen and no closing."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        FigureCanvasAgg(self)  # It keeps one renderer, where a bare figure makes one for each text.
        self.was_shown = False

    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        with look():  # Hatching and a PDF's fonts are settled only now.
            super().savefig(*arguments, **keywords)

    def show_after_cell(self) -> None:
        """In a kernel, appear when the cell ends, as pyplot's figures do, unless shown by then."""
        if (shell := kernel_shell()) is None:
            return

        def show() -> None:
            shell.events.unregister("post_execute", show)
            if not self.was_shown:
                self._ipython_display_()

        shell.events.register("post_execute", show)

    def _ipython_display_(self) -> None:
        """IPython prefers this to pyplot's formatter, which would leave `was_shown` unset."""
        self.was_shown, stream = True, io.BytesIO()
        self.savefig(stream, format="png", dpi=2 * _SCREEN_DPI)
        data = {"image/png": stream.getvalue(), "text/plain": repr(self)}
        width = {"image/png": {"width": round(_SCREEN_DPI * self.get_figwidth())}}
        sys.modules["IPython.display"].display(data, raw=True, metadata=width)
