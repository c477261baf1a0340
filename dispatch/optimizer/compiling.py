"""These decorators compile functions with numba, and keep the machine code between runs."""

import functools
import hashlib
import logging
import os
import threading
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from llvmlite import ir
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import intrinsic, is_jitted, register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

SOURCE_ROOT = Path(__file__).parent
# Without numba's runtime a kernel cannot allocate, and in return counts no references.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_CACHE_DIR_LOCK = threading.Lock()


@intrinsic  # type: ignore[untyped-decorator]
def _expect_false(_: Any, condition: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (truth,) = arguments
        expect = builder.module.declare_intrinsic(
            "llvm.expect", [truth.type], ir.FunctionType(truth.type, [truth.type] * 2)
        )
        return builder.call(expect, [truth, truth.type(0)])

    return numba.boolean(numba.boolean), emit


# Marks a condition as rare, so that the code that it guards is moved off the usual path.
unlikely = cast(Callable[[Any], bool], _expect_false)
# In a kernel `int(x)` keeps a narrow or literal type, and each type compiles a callee anew.
int64 = cast(Callable[[Any], int], np.int64)
boolean = cast(Callable[[Any], bool], np.bool_)
float64 = cast(Callable[[Any], float], np.float64)  # likewise, `float(x)` keeps 32 bits


class _OptionalCache(FunctionCache):  # type: ignore[misc]
    """What `cache=True` gives a kernel, but quicker to load, and content with a full disk."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba would first import all that it can compile, which cached code does not need.
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError as error:
            _warn_not_cached(_cache_folder(), error.strerror)


@functools.cache  # once, for all the kernels
def _warn_not_cached(folder: Path, cause: str) -> None:
    message = "The compiled optimizer cannot be kept in %s: %s. The next run will compile it again."
    logging.getLogger(__name__).warning(message, folder.parent, cause)


def _jit(function: Function, **options: object) -> Function:
    return cast(Function, numba.njit(**_OPTIONS, **options)(function))


def inline(function: Function) -> Function:
    """Compile a helper into each kernel that calls it. Python cannot call it."""
    return _jit(function, forceinline=True, no_cpython_wrapper=True)


def jitable(function: Function) -> Function:
    """Inline a formula in kernels, and leave it a plain function for Python and numpy arrays."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def subroutine(function: Function) -> Function:
    """Compile a large helper once, for kernels to call from several places."""
    # Unless it is said, numba takes `forceinline` from the first caller.
    return _jit(function, forceinline=False, no_cpython_wrapper=True)


def macro(function: Function) -> Function:
    """Paste a helper's source into its callers, so that it is never compiled by itself.

    A helper that returns a slice needs this: without numba's runtime, no real call can return one.
    It also saves time on a thin wrapper, whose large callees would be optimised once more with it.
    """
    return _jit(function, inline="always")


def kernel(function: Function, **options: bool) -> Function:
    """Compile a function that Python may call, and cache it on disk where that is possible."""
    # numba reads this global as a cache is made, and two threads may be importing kernels at once.
    with _CACHE_DIR_LOCK:
        folder, usual = _cache_folder(), numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder or usual)
        try:
            compiled = _jit(function, **options)
            if folder and is_jitted(compiled):
                with suppress(RuntimeError):  # numba found no folder with room for its own
                    cast(Any, compiled)._cache = _OptionalCache(function)
            return compiled
        finally:
            numba.config.CACHE_DIR = usual


def inline_kernel(function: Function) -> Function:
    """Compile a kernel that other kernels inline, since a call copies every array's descriptor."""
    return kernel(function, forceinline=True)


@contextmanager
def announcing(on_compile: Callable[[], None]) -> Iterator[None]:
    """Call `on_compile` once, if any thread compiles a kernel because it is not in the cache."""
    announce = functools.cache(on_compile)

    class CompileListener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            announce()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", CompileListener()):
        yield


def cache_key(root: Path = SOURCE_ROOT) -> str:
    """Return a hash of all the optimizer's source files.

    numba itself misses an edit to a callee or a constant in another file.
    """
    sources = b"".join(source.read_bytes() for source in sorted(root.rglob("*.py")))
    return hashlib.sha256(sources).hexdigest()[:16]


@functools.cache
def _cache_folder() -> Path | None:
    """Return the folder for this version's machine code, or None if it cannot be written."""
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("dispatch")
    folder = Path(root, f"kernels-{cache_key()}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Not by tempfile, which on Windows tries 2³¹ names in a denied folder.
        (probe := folder / uuid.uuid4().hex).touch()
    except OSError as error:
        _warn_not_cached(folder, error.strerror)
        return None
    with suppress(OSError):
        probe.unlink()
    return folder
