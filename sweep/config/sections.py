"""The keys of a config, and their types."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, Field, ValidationError, model_validator

from sweep.core.errors import InputError
from sweep.core.names import by_declared_name


def _no_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("it should be a whole number")
    return value


Whole = Annotated[int, BeforeValidator(_no_boolean)]
_ANY_CASE = BeforeValidator(lambda text: text.strip().lower() if isinstance(text, str) else text)
_HOWEVER_SPELT = BeforeValidator(lambda text: re.sub(r"[\W_]", "", str(text).lower()))
Words = str | list[str] | None


class Section(BaseModel):
    """A table of a config. Its keys are matched as names are, with a suggestion for a typo."""

    @model_validator(mode="before")
    @classmethod
    def _declared_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            raise ValueError(f"it should be a table with the keys {', '.join(cls.model_fields)}")
        spelt = {str(key).replace("imize", "imise"): value for key, value in given.items()}
        return by_declared_name(
            spelt if len(spelt) == len(given) else given, cls.model_fields, "key"
        )

    @classmethod
    def read(cls, given: Any, where: str = "") -> Self:
        try:
            return cls.model_validate(given)
        except ValidationError as errors:
            error = errors.errors()[0]
        key = ".".join(map(str, (*([where] if where else []), *error["loc"])))
        if error["type"] == "missing":
            raise InputError(f"The config lacks {key}. Add it.")
        reason = error["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        if isinstance(error.get("ctx", {}).get("error"), InputError):
            raise InputError(f"{key or 'The config'}: {reason}")
        raise InputError(f"{key} = {error['input']!r}: {reason}.")


class Range(Section):
    start: Any
    stop: Any
    num: Whole | None = None
    step: Any = None
    scale: Annotated[Literal["linear", "log"], _ANY_CASE] = "linear"


class Bounds(Section):
    min: Any
    max: Any
    scale: Annotated[Literal["linear", "log"], _ANY_CASE] = "linear"


class Bell(Section):
    mean: Any
    sd: Any
    distribution: Annotated[Literal["normal", "lognormal"], _HOWEVER_SPELT] = "normal"
    min: Any = None
    max: Any = None


class SampleSection(Section):
    method: Annotated[Literal["sobol", "lhs"], _ANY_CASE] = "sobol"
    count: Whole = Field(ge=1)
    seed: Whole = Field(0, ge=0, lt=2**63)


class PointsSection(Section):
    file: Path


class Storage(Section):
    dtype: Annotated[Literal["float64", "float32"], _ANY_CASE] = "float64"
    compression: int = Field(0, ge=0, le=9)
    """The zlib level. `true` is level 1."""
    block_points: Whole | None = Field(None, ge=1, le=2**26)


class Reduce(Section):
    """The arguments of `sweep best`."""

    output: Words = None
    maximise: Words = None
    minimise: Words = None
    where: Words = None
    allow: Words = None
    top: Whole | None = None
    per: Words = None
    pareto: Words = None
    polish: bool = False


class ConfigFile(Section):
    model: Any
    outputs: list[str] | str | None = None
    options: dict[str, Any] = Field(default_factory=dict)
    parameters: dict[str, Any] = Field(default_factory=dict)
    sample: SampleSection | None = None
    points: PointsSection | None = None
    storage: Storage = Field(default_factory=lambda: Storage.read({}))
    cluster: dict[str, Any] | None = None
    lookup: dict[str, Any] | None = None
    derived: dict[str, Any] = Field(default_factory=dict)
    solve: dict[str, Any] = Field(default_factory=dict)
    reduce: Reduce | None = None
