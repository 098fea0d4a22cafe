"""Compilation settings, and a disk cache that can be trusted.

numba's own cache misses edits to a callee in another file, never hits for a closure over compiled
functions, and fails at import where nothing is writable. Here each cache entry is named after a
fingerprint of the function and of everything that it calls.
"""

import hashlib
import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache, NullCache
from numba.core.ccallback import CFunc
from numba.core.runtime import rtsys
from numba.extending import register_jitable

# pipeline.py builds on numba's inner classes. With any release that it has not been tested on,
# numba's own pipeline gives the same results, and takes longer over the first run.
_TESTED_NUMBA = (0, 62), (0, 68)
if _TESTED_NUMBA[0] <= numba.version_info.short <= _TESTED_NUMBA[1]:
    from fe_confined.kernels.pipeline import EntryCompiler, HelperCompiler, ThreadedCompiler
else:
    from numba.core.compiler import Compiler

    EntryCompiler = HelperCompiler = ThreadedCompiler = Compiler  # type: ignore[misc]

Function = TypeVar("Function", bound=Callable[..., Any])

# Division by zero gives inf rather than an exception, which would need the Python runtime.
_OPTIONS = {"error_model": "numpy", "nogil": True}
HELPER_OPTIONS = _OPTIONS | {
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "pipeline_class": HelperCompiler,
}
_LIBRARIES = ("numba", "llvmlite", "numpy")


def inline(function: Function) -> Function:
    """Compile a helper into its compiled callers. To Python it stays a plain function."""
    return cast(Function, register_jitable(forceinline=True, **HELPER_OPTIONS)(function))


def task(function: Function) -> Function:
    """Compile a part of a larger loop on its own. It cannot be called from Python."""
    return _helper(function, {"contract"})


def summing(function: Function) -> Function:
    """Like `task`, and its sums may be reordered, which lets them vectorise."""
    return _helper(function, {"contract", "reassoc", "nsz"})


def compiled(function: Function) -> Function:
    """Compile a function that Python calls, and keep it on disk."""
    return _with_cache(function, parallel=False)


def threaded(function: Function) -> Function:
    """Like `compiled`, with its `prange` loops shared among the cores."""
    only_prange = dict.fromkeys(
        ("comprehension", "reduction", "inplace_binop", "setitem", "numpy", "stencil", "fusion"),
        False,
    )
    return _with_cache(function, parallel=only_prange | {"prange": True})


def callback(function: Callable[..., Any], signature: Any) -> CFunc:
    """Compile a function now to a C function pointer, and keep it on disk."""
    # Symbols are named after the function, so closures of one template must differ in name.
    function.__qualname__ = f"{function.__name__}_{fingerprint(function)}"
    types = signature.args, signature.return_type
    pointer = CFunc(function, types, {}, dict(_OPTIONS), pipeline_class=EntryCompiler)
    pointer._cache = _DiskCache(function)
    pointer.compile()
    return pointer


def awaits_compiling(function: Any) -> bool:
    """Whether a `compiled` function has yet to reach the disk, and could be kept there."""
    return bool(function._cache.is_empty())


def fingerprint(function: Any) -> str:
    """A digest that changes with the function, its constants and all that it calls."""
    digest = hashlib.sha256(_shared_source())
    for part in _describe(function, set()):
        digest.update(part)
    return digest.hexdigest()[:16]


def _helper(function: Function, fast_maths: set[str]) -> Function:
    dispatcher = numba.njit(fastmath=fast_maths, **HELPER_OPTIONS)(function)
    find = dispatcher.get_call_template
    # A `prange` index is typed as signed and then as unsigned, which would compile a task twice.
    dispatcher.get_call_template = lambda given, named: find(
        tuple(numba.intp if kind == numba.uintp else kind for kind in given), named
    )
    return cast(Function, dispatcher)


def _with_cache(function: Function, parallel: Any) -> Function:
    compiler = ThreadedCompiler if parallel else EntryCompiler
    options = {"no_cfunc_wrapper": True, "pipeline_class": compiler, **_OPTIONS}
    dispatcher = numba.njit(parallel=parallel, **options)(function)
    dispatcher._cache = _DiskCache(function)
    return cast(Function, dispatcher)


@cache
def _shared_source() -> bytes:
    """Files that shape compiled code without being called by name."""
    return b"".join(
        Path(__file__).with_name(name).read_bytes().replace(b"\r\n", b"\n")
        for name in ("jit.py", "lanes.py", "pipeline.py", "records.py", "simd.py", "elementary.py")
    )


def _describe(value: Any, seen: set[int]) -> Iterator[bytes]:
    value = getattr(value, "py_func", None) or getattr(value, "_defn", None) or value
    if isinstance(value, FunctionType):
        if id(value) not in seen and not _is_library(value.__module__ or ""):
            seen.add(id(value))
            yield from _describe_code(value.__code__, value.__globals__, seen)
            for cell in value.__closure__ or ():
                yield from _describe(cell.cell_contents, seen)
            yield from _describe(value.__defaults__, seen)
    elif isinstance(value, tuple):
        for item in value:
            yield from _describe(item, seen)
    elif isinstance(value, type) and issubclass(value, tuple):
        yield repr((value.__name__, value.__annotations__)).encode()
        yield from _describe(tuple(value.__annotations__.values()), seen)
    elif isinstance(value, np.ndarray):
        yield repr(value.tolist()).encode() if value.dtype == object else value.tobytes()
    elif isinstance(value, int | float | str | np.generic | numba.types.Type):
        yield repr(value).encode()


def _describe_code(code: CodeType, names: dict[str, Any], seen: set[int]) -> Iterator[bytes]:
    yield code.co_code + repr(code.co_names).encode()
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _describe_code(constant, names, seen)
        else:
            yield from _describe(constant, seen)
    for value in _named(code.co_names, names, set()):
        yield from _describe(value, seen)


def _named(wanted: tuple[str, ...], names: dict[str, Any], entered: set[str]) -> Iterator[Any]:
    """What these names may stand for, in a module's attributes too, as in `calibration.FACTOR`."""
    for value in map(names.get, wanted):
        if not isinstance(value, ModuleType):
            yield value
        elif value.__name__ not in entered and not _is_library(value.__name__):
            entered.add(value.__name__)
            yield from _named(wanted, vars(value), entered)


def _is_library(module: str) -> bool:
    return (package := module.split(".")[0]) in _LIBRARIES or package in sys.stdlib_module_names


@cache
def _say_compiling() -> None:
    logging.getLogger("fe_confined").warning(
        "Compiling for this machine, which takes up to a minute. Later runs reuse the result."
    )


class _Files(FunctionCache):
    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return sig, codegen.magic_tuple()

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # The base class first loads all of numba's code generators, which a cache hit never uses.
        rtsys.initialize(target_context)
        return self._load_overload(sig, target_context)


class _DiskCache(NullCache):
    """Opens numba's cache on first use; a cache that is broken or not writable is just a miss."""

    def __init__(self, function: Any) -> None:
        self._function = function

    @cached_property
    def _files(self) -> Any:
        original = self._function
        named = FunctionType(original.__code__, original.__globals__, closure=original.__closure__)
        named.__qualname__ = f"{original.__name__}_{fingerprint(original)}"
        try:
            return _Files(named)
        except Exception:  # nowhere to write, or a numba whose cache works another way
            return NullCache()

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        found = None
        try:
            found = self._files.load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(Exception):
                self._files.flush()
        if found is None:
            _say_compiling()
        return found

    def is_empty(self) -> bool:
        files = self._files
        with suppress(AttributeError):
            return not Path(files._cache_file._index_path).exists()
        return False

    def save_overload(self, sig: Any, cres: Any) -> None:
        with suppress(OSError):
            self._files.save_overload(sig, cres)
