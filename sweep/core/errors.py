"""The errors and warnings that users see."""

import contextlib
import re
import warnings
from collections.abc import Iterator
from contextvars import ContextVar

ON_COMMAND_LINE = ContextVar("on_command_line", default=False)
_FAILURES: ContextVar[list[str] | None] = ContextVar("failures", default=None)

_SWITCHES = "overwrite|shards|polish|radians"
_WITH_VALUES = "model|reuse|allow|where|top|per|pareto|detail|outputs|workers|threads|by|x|y|others"
_FLAG = re.compile(
    rf"""`[^`]*`|'[^']*'|(?<!\S)--(?:({_SWITCHES})|({_WITH_VALUES}))(?![\w-])"""
    r"""(?: ("[^"]*"|\d+\b|[A-Z]{2,}\b))?"""
)


def for_caller(message: str) -> str:
    """Messages name flags, such as --overwrite. A caller in Python reads them as keywords."""

    def keyword(found: re.Match[str]) -> str:
        if found[1]:
            return f"{found[1]}=True" + (f" {found[3]}" if found[3] else "")
        return f"{found[2]}={found[3] or '…'}" if found[2] else found[0]

    return message if ON_COMMAND_LINE.get() else _FLAG.sub(keyword, message)


class SweepError(RuntimeError):
    """A failure whose message names the cause and the cure. The command exits 1."""

    def __str__(self) -> str:
        return for_caller(super().__str__())


class InputError(SweepError, ValueError):
    """Bad input. The command exits 2."""


class SweepWarning(UserWarning):
    """Something that a user should know about a result, such as invalid points in it."""


def report_failure(report: str) -> None:
    """Show the traceback of a user's model, or keep it for `collecting_failures`."""
    if (failures := _FAILURES.get()) is None:
        warnings.warn(report, SweepWarning, stacklevel=2)
    else:
        failures.append(report)


@contextlib.contextmanager
def collecting_failures() -> Iterator[list[str]]:
    """For a worker, whose warnings the user would not see."""
    token = _FAILURES.set(failures := list[str]())
    try:
        yield failures
    finally:
        _FAILURES.reset(token)
