"""A function's arguments, annotations and docstring, read as a model's declaration."""

import inspect
import math
import numbers
import re
import typing
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from sweep.core.cf import DEGREES, POINT
from sweep.core.declaration import Choice, Flag, Model, Options, Output, Parameter
from sweep.core.errors import InputError
from sweep.core.names import match_name
from sweep.core.quantities import parse_value

TOLERANCE = Parameter("tolerance", "relative, of each integral", default=1e-8, low=1e-13, high=0.1)
NOT_FINITE = Flag(64, "not_finite", "an output is NaN or infinite")
_MOST_ARGUMENTS = 48
_BITS = (4, 8, 16, 32)
_TAKEN_FLAGS = ("invalid_input", "not_converged", "not_computed", NOT_FINITE.name, "raised", "all")
_RESERVED = ("status", POINT, "model", "outputs")


@dataclass(frozen=True)
class Signature:
    """Plain data, so that it travels to workers without the function."""

    name: str
    summary: str
    source: str
    arguments: tuple[Parameter | Choice, ...]
    whole: tuple[str, ...]
    """The arguments whose defaults or annotations are integers."""
    outputs: tuple[Output, ...]
    """Those that were declared, or after `returning` all."""
    flags: tuple[Flag, ...]
    minimised: tuple[str, ...]

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return tuple(
            a for a in self.arguments if isinstance(a, Parameter) and a.name != "tolerance"
        )

    @property
    def choices(self) -> tuple[Choice, ...]:
        return tuple(a for a in self.arguments if isinstance(a, Choice))

    def named(self, found: Any) -> Mapping[str, Any]:
        """What the function returned. A single number takes the model's name."""
        if hasattr(found, "_asdict"):
            return found._asdict()
        return found if isinstance(found, Mapping) else {self.name: found}

    def returning(self, keys: Iterable[str]) -> "Signature":
        """With an output for each of these keys that is no flag."""
        keys, declared = list(keys), {output.name: output for output in self.outputs}
        for name in (*declared, *(flag.name for flag in self.flags)):
            if name not in keys:
                raise InputError(f"{self.name} declares {name}, and returns only {keys}. Add it.")
        names = [key for key in keys if all(key != flag.name for flag in self.flags)]
        if not names:
            raise InputError(
                f'{self.name} returns no output. End it with return {{"name": value}}.'
            )
        for name in names:
            _check_name(name, self.name, [argument.name for argument in self.arguments])
        outputs = tuple(declared.get(name) or Output(name, name) for name in names)
        minimised = tuple(match_name(name, outputs, "output") for name in self.minimised)
        return replace(self, outputs=outputs, minimised=minimised)

    @property
    def essence(self) -> list[Any]:
        """What bears on stored values: all but the words."""
        declared = (*self.arguments, *self.outputs, *self.flags)
        return [self.whole, *(repr(replace(d, meaning="")) for d in declared)]

    def model(self, **fields: Any) -> Model:
        own = [a for a in self.arguments if a.name == TOLERANCE.name]
        usual: dict[str, Any] = {
            "name": self.name,
            "summary": self.summary,
            "source": self.source,
            "parameters": self.parameters,
            "options": (*self.choices, *(own or [TOLERANCE])),
            "outputs": self.outputs,
            "main_outputs": tuple(output.name for output in self.outputs),
            "flags": (*self.flags, NOT_FINITE),
            "unused": self._require,
            "minimised": self.minimised,
        }
        return Model(**usual | fields)

    def _require(self, given: frozenset[str], options: Options, outputs: Any) -> set[str]:
        if missing := [
            p.name for p in self.parameters if p.default is None and p.name not in given
        ]:
            raise InputError(f"{self.name} has no default for {', '.join(missing)}. Give a value.")
        return set()


def read_signature(
    function: Callable[..., Any], outputs: Any, flags: Any, minimised: str | Iterable[str]
) -> Signature:
    name = getattr(function, "__name__", "").replace("<lambda>", "") or "formula"
    signature, arguments, whole = inspect.signature(function), [], []
    for argument in signature.parameters.values():
        if argument.kind not in (argument.POSITIONAL_OR_KEYWORD, argument.KEYWORD_ONLY):
            raise InputError(
                f"{name} takes {argument}. Give each parameter a name, with no / or *."
            )
        _check_name(argument.name, name, ())
        hint = _evaluated(argument.annotation, function)
        arguments.append(_argument(argument.name, argument.default, hint, name))
        default = getattr(argument.default, "default", argument.default)
        kind = getattr(hint, "__origin__", hint)
        if kind is int or (type(default) is int and kind is not float):
            whole.append(argument.name)
    if len(arguments) > _MOST_ARGUMENTS:
        raise InputError(f"{name} has over {_MOST_ARGUMENTS} arguments. Make some constants.")
    if outputs is None:
        outputs = _annotated_outputs(_evaluated(signature.return_annotation, function), name)
    summary = (
        (inspect.getdoc(function) or name).split("\n\n")[0] if inspect.isroutine(function) else name
    )
    return Signature(
        name,
        " ".join(summary.split()).removesuffix("."),
        "A model of the user's own",
        tuple(arguments),
        tuple(whole),
        tuple(_output(*item) for item in _by_name(outputs).items()),
        _flags(_by_name(flags), name),
        (minimised,) if isinstance(minimised, str) else tuple(minimised),
    )


def _evaluated(hint: Any, function: Callable[..., Any]) -> Any:
    """`from __future__ import annotations` leaves them as text. Only a declaration must be read."""
    if not isinstance(hint, str):
        return hint
    try:
        return eval(hint, getattr(inspect.unwrap(function), "__globals__", {}))
    except Exception as error:
        if re.search("Annotated|Literal|Parameter|Output", hint):
            raise InputError(
                f"The annotation {hint} cannot be read ({error}). Define its names in the module."
            ) from None
        return None


def _check_name(name: Any, model: str, taken: Iterable[str]) -> None:
    if not isinstance(name, str) or not name.isidentifier():
        raise InputError(f"{model}: {name!r} is no name. Use letters, digits and underscores.")
    if name in (*_RESERVED, *taken) or name.endswith(DEGREES):
        reason = f'NAME{DEGREES} is kept for a parameter with unit="rad"'
        reason = reason if name.endswith(DEGREES) else "a result already has that name"
        raise InputError(f"{model} cannot use the name {name}: {reason}. Rename it.")


def _declaration(hint: Any) -> Any:
    found = getattr(hint, "__metadata__", ()) if typing.get_origin(hint) is Annotated else [hint]
    return next((x for x in found if isinstance(x, Parameter | Output | Choice)), None)


def _argument(name: str, default: Any, hint: Any, model: str) -> Parameter | Choice:
    declared = _declaration(hint)
    if isinstance(default, Parameter | Choice):
        declared, default = default, inspect.Parameter.empty
    is_given = default is not inspect.Parameter.empty
    if declared is not None and declared.name not in ("", name):
        raise InputError(
            f"{model}: {name} is declared under the name {declared.name!r}. Use keywords, as in "
            'sweep.Parameter(default=1.0, unit="m", low=0, meaning="length").'
        )
    if isinstance(declared, Choice):
        choices = declared.choices
    elif typing.get_origin(hint) is Literal:
        choices = typing.get_args(hint)
    else:
        choices = (False, True) if isinstance(default, bool) else ()
    if choices and all(isinstance(choice, str | bool) for choice in choices):
        if is_given and default not in choices:
            raise InputError(f"{model}: {name} = {default!r} is not among {choices}. Add it.")
        ordered: Any = tuple(dict.fromkeys((*[default] * is_given, *choices)))
        return Choice(name, getattr(declared, "meaning", "") or name, ordered)
    if not isinstance(declared, Parameter):
        if is_given and not isinstance(default, numbers.Real):
            raise InputError(
                f"{model}: the default of {name} is no number. Give one, or for an option list "
                f'its values as {name}: Literal["a", "b"]. Keep other things outside the function.'
            )
        declared = Parameter(infinite=is_given and default == math.inf)
    declared = replace(declared, name=name, meaning=declared.meaning or name)
    default = default if is_given else declared.default
    if default is None and name == TOLERANCE.name:
        return TOLERANCE
    return replace(declared, default=None if default is None else parse_value(default, declared))


def _annotated_outputs(hint: Any, model: str) -> Mapping[str, Any]:
    if declared := _declaration(hint):
        return {declared.name or model: declared}
    if typing.is_typeddict(hint) or hasattr(hint, "_fields"):
        return typing.get_type_hints(hint, include_extras=True)
    return hint if isinstance(hint, Mapping) else {}


def _by_name(given: Any) -> Mapping[str, Any]:
    if isinstance(given, Mapping):
        return given
    items = [given] if isinstance(given, str) else given or ()
    return {getattr(item, "name", item): None if isinstance(item, str) else item for item in items}


def _output(name: str, given: Any) -> Output:
    declared = Output(unit=given) if isinstance(given, str) else _declaration(given) or Output()
    return Output(name, declared.meaning or name, declared.unit or "1", declared.symbol)


def _flags(given: Mapping[str, Any], model: str) -> tuple[Flag, ...]:
    if len(given) > len(_BITS):
        raise InputError(
            f"{model} has {len(given)} flags, and `status` holds {len(_BITS)}. Join some."
        )
    for name in given:
        _check_name(name, model, _TAKEN_FLAGS)
    return tuple(
        Flag(bit, name, getattr(meaning, "meaning", meaning) or name)
        for bit, (name, meaning) in zip(_BITS, given.items(), strict=False)
    )
