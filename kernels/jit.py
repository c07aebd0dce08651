"""The compile policy: every kernel is serial, releases the GIL and is cached by its source."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import overload, register_jitable

from kernels.cache import attach_cache

Function = TypeVar("Function", bound=Callable[..., Any])

# Full fastmath makes isnan false, and reassociation would let a value depend on its place in a
# vector. Fused multiply-adds and ignoring the sign of zero are safe.
_SAFE_MATH = frozenset({"contract", "nsz"})
_OPTIONS: Any = {"error_model": "numpy", "no_cfunc_wrapper": True}
_INLINED: Any = {"forceinline": True, "fastmath": set(_SAFE_MATH), **_OPTIONS}
_numba_config: Any = numba.config


def inline(function: Function) -> Function:
    """A formula that LLVM inlines into its callers. From Python it stays a plain function."""
    return register_jitable(**_INLINED)(function)


def inline_as(function: Callable[..., Any], body: Callable[..., Any]) -> None:
    """In kernels, `body(*arguments)` stands for `function`."""
    overload(function, jit_options=_INLINED)(lambda *numbers: body)


def kernel(function: Function) -> Function:
    """A compiled function, callable from Python and from other kernels."""
    return kernel_with()(function)


def kernel_with(
    *, variant: str = "", reorder: bool = False, owner: Callable[..., Any] | None = None
) -> Callable[[Function], Function]:
    """`kernel` with choices.

    `variant` names a closure's specialisation, and must determine all that the closure captures.
    `reorder` lets LLVM reassociate sums, which a vectorised reduction needs. `owner` is a
    function from a package above that is compiled in: the cache is keyed on its package's source.
    """

    def decorate(function: Function) -> Function:
        if variant:
            function.__qualname__ = f"{function.__name__}_{variant}"
        flags = set(_SAFE_MATH) | ({"reassoc"} if reorder else set())
        compiled = numba.njit(nogil=True, fastmath=flags, **_OPTIONS)(function)
        if not _numba_config.DISABLE_JIT:
            attach_cache(compiled, function, _package_of(owner or function))
        return cast(Function, compiled)

    return decorate


def _package_of(function: Callable[..., Any]) -> str:
    return function.__module__.removeprefix("kernels.").partition(".")[0]
