"""`@sweep.model`."""

import functools
import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from sweep.core.declaration import Choice, Model, Output, Parameter
from sweep.core.errors import InputError
from sweep.models.own.signature import Signature, read_signature


class OwnModel:
    """A user's function, which can still be called, and what was declared of it."""

    def __init__(self, function: Callable[..., Any], signature: Signature, compiled: bool) -> None:
        functools.update_wrapper(self, function, updated=())
        self._function, self._signature, self._compiled = function, signature, compiled

    def __call__(self, *numbers: Any, **keywords: Any) -> Any:
        for argument in self._signature.arguments[len(numbers) :]:
            default = argument.choices[0] if isinstance(argument, Choice) else argument.default
            if default is not None:
                is_whole = argument.name in self._signature.whole and default == int(default)
                keywords.setdefault(argument.name, int(default) if is_whole else default)
        return self._function(*numbers, **keywords)

    def __repr__(self) -> str:
        return f"<model {self._signature.name}>"

    def declare(self) -> Model:
        """The model as it stands now: a helper or a constant may have changed since last time."""
        from sweep.models.own import interpreted, traced

        return (traced if self._compiled else interpreted).declare(self._function, self._signature)


def model(
    function: Callable[..., Any] | None = None,
    /,
    *,
    compiled: bool = True,
    outputs: Mapping[str, str | Output | Parameter] | Iterable[str | Output] | None = None,
    flags: Mapping[str, str] | None = None,
    minimised: str | Iterable[str] = (),
) -> Any:
    """Make a function a model, to be given wherever a model's name is taken.

    Its arguments are the parameters, and the keys of the dict that it returns are the outputs.
    A `sweep.Parameter`, as an argument's default or in `Annotated`, gives its unit and range. An
    argument that is a bool or a `Literal` of strings is an option.

    compiled: trace it into a vector kernel, for which it must be written with NumPy's functions.
        With False it is any Python, called once a point.
    outputs: name → unit, or → `sweep.Output` with a meaning too.
    flags: name → meaning, of up to four keys that hold truth values and go into `status`.
        With compiled=False, three. A NaN or infinite output raises the flag `not_finite`.
    minimised: the outputs of which less is better.

    The result can still be called as the plain function.

    >>> @sweep.model(outputs={"area": "m2"})
    ... def disc(radius=sweep.Parameter(default=1.0, unit="m", low=0)):
    ...     return {"area": np.pi * radius**2}
    >>> sweep.evaluate(disc, radius=["50 cm", "2 m"]).area.values.round(3)
    array([ 0.785, 12.566])
    """

    def decorate(function: Any) -> OwnModel:
        function = function._function if isinstance(function, OwnModel) else function
        if not callable(function) or inspect.isclass(function):
            raise InputError(f"sweep.model takes a function, not {function!r}. Name its settings.")
        return OwnModel(function, read_signature(function, outputs, flags, minimised), compiled)

    return decorate if function is None else decorate(function)
