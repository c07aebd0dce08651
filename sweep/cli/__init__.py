"""The `sweep` command: finds the commands, and turns errors into messages and exit codes."""

import contextvars
import gc
import importlib
import logging
import os
import pkgutil
import sys
import threading
import warnings
from collections.abc import Sequence

import cyclopts

import sweep
from sweep.cli import commands
from sweep.core.errors import ON_COMMAND_LINE, InputError, SweepError
from sweep.system.text import spell_out_on


class _Messages(logging.Handler):
    """Prints to whatever standard error is now, as a progress bar redirects it."""

    def emit(self, record: logging.LogRecord) -> None:
        _say(record.getMessage())


def _say(message: object) -> None:
    print(message, file=sys.stderr)


def _application(arguments: Sequence[str]) -> cyclopts.App:
    app = cyclopts.App(
        name="sweep",
        help=sweep.__doc__,
        version=sweep.__version__,
        default_parameter=cyclopts.Parameter(negative=()),
        result_action="return_value",
        suppress_keyboard_interrupt=False,
    )
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    for name in [name for name in names if name in arguments[:1]] or names:
        app.command(importlib.import_module(f"{commands.__name__}.{name}").command, name=name)
    return app


def _show_messages() -> None:
    for name in ("sweep", "kernels"):
        logger = logging.getLogger(name)
        logger.handlers, logger.propagate = [_Messages()], False
        logger.setLevel(logging.INFO)
    for name in ("distributed.client", "distributed.batched", "tornado.application", "asyncio"):
        logging.getLogger(name).disabled = True  # They log tracebacks of losses that we report.
    warnings.showwarning = lambda message, *_, **__: _say(f"Warning: {message}")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Returns 0 on success, 2 on bad input, 130 on Ctrl-C and 1 otherwise."""
    spell_out_on(sys.stdout, sys.stderr)
    return contextvars.copy_context().run(
        _main, list(sys.argv[1:] if arguments is None else arguments)
    )


def _main(arguments: list[str]) -> int:
    ON_COMMAND_LINE.set(True)
    try:
        with warnings.catch_warnings():
            _show_messages()
            code = _application(arguments)(arguments, exit_on_error=False, print_error=False)
        sys.stdout.flush()
    except (InputError, cyclopts.CycloptsError) as error:
        _say(f"Error: {error}")
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (SweepError, OSError) as error:
        _say(f"Error: {error}")
        return 1
    except KeyboardInterrupt:
        _say("Interrupted.")
        return 130
    return code or 0


def launch() -> None:
    """The console script. A failed command does not wait for blocks that are still computing."""
    gc.set_threshold(50_000)  # Collecting during imports and at exit took a fifth of `sweep eval`.
    code = main()
    gc.freeze()
    if code and any(thread.name.startswith("sweep") for thread in threading.enumerate()):
        sys.stdout.flush()
        os._exit(code)
    sys.exit(code)
