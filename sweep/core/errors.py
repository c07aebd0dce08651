"""The errors and warnings that users see."""


class SweepError(RuntimeError):
    """A failure whose message names the cause and the cure. The command exits 1."""


class InputError(SweepError, ValueError):
    """Bad input. The command exits 2."""


class SweepWarning(UserWarning):
    """Something that a user should know about a result, such as invalid points in it."""
