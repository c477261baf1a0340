"""How kernels are compiled, and where the machine code is kept between runs."""

import functools
import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from llvmlite import ir
from numba.core import event
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime a kernel cannot allocate, and in return counts no references.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


# In a kernel `int(x)` keeps a narrow or literal type, and each type compiles a callee anew.
wide = cast(Callable[[Any], int], np.int64)


@intrinsic  # type: ignore[untyped-decorator]
def _rarely(_: Any, condition: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (truth,) = arguments
        expect = builder.module.declare_intrinsic(
            "llvm.expect", [truth.type], ir.FunctionType(truth.type, [truth.type] * 2)
        )
        return builder.call(expect, [truth, truth.type(0)])

    return numba.boolean(numba.boolean), emit


# Marks a condition, so that what it guards is kept out of the way of the usual path.
rarely = cast(Callable[[Any], bool], _rarely)


def inline(function: Function) -> Function:
    """Compile a helper into its callers, which are kernels too."""
    jit = numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)
    return cast(Function, jit(function))


def subroutine(function: Function) -> Function:
    """Compile a large helper once, for kernels to call from several places."""
    # Unless it is said, numba takes `forceinline` from the first caller.
    jit = numba.njit(forceinline=False, no_cpython_wrapper=True, **_OPTIONS)
    return cast(Function, jit(function))


def slicing(function: Function) -> Function:
    """Paste a helper that returns a slice into its callers: without the runtime, no call can."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def kernel(function: Function) -> Function:
    """Compile a function that Python may call, and keep it on disk where that is possible."""
    folder = _cache_folder()
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or usual)  # numba reads it while decorating
    try:
        return cast(Function, numba.njit(cache=folder is not None, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = usual


@contextmanager
def announcing(on_compile: Callable[[], None]) -> Iterator[None]:
    """Call `on_compile` once, if a kernel has to be compiled because it is not on disk."""
    announce = functools.cache(on_compile)

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            announce()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


@functools.cache
def _cache_folder() -> Path | None:
    """Named after all the sources, since numba misses edits to a callee in another file."""
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        text = source.read_bytes()
        if b"dispatch.optimizer.compiling" in text:
            digest.update(text)
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("dispatch")
    folder = Path(root, f"kernels-{digest.hexdigest()[:16]}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder
