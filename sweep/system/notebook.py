"""Whether this process is a Jupyter kernel, found out with no import of IPython."""

import sys
from typing import Any


def kernel_shell() -> Any:
    """The kernel's shell, or None anywhere else."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return shell if hasattr(shell, "kernel") else None
