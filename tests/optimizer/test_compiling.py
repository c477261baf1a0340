"""Kernels are compiled before the clock starts, and cached under a key of all their sources."""

import contextlib
import gc
import multiprocessing
import random
import shutil
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numba
from numba.core.registry import CPUDispatcher

from dispatch.optimizer import compiling
from dispatch.optimizer.kernel.individual import load_solution
from dispatch.optimizer.sisr.anneal import anneal
from tests.support.paths import ROOT
from tests.support.problems import on_a_line, random_problem, with_every_rule
from tests.support.searches import BRED, SPLIT, search


def loaded_kernels():
    kernels = (each for each in gc.get_objects() if isinstance(each, CPUDispatcher))
    return {(each.__name__, number) for each in kernels for number in range(len(each.signatures))}


def kernels_loaded_late():
    search(on_a_line([1], seats=1, vehicles=1), iterations=1)
    early, dice = loaded_kernels(), random.Random(5)
    problems = [random_problem(dice, **shape, groups=True) for shape in (BRED, SPLIT)]
    problems += (with_every_rule(random_problem(dice, 6, 9), dice, priced=p) for p in (False, True))
    for problem in problems:
        search(problem, iterations=20_000)
    assert len(anneal.signatures) == len(load_solution.signatures) == 1
    return {name for name, _ in early}, loaded_kernels() - early


def test_nothing_is_left_to_compile_once_the_clock_runs():
    # In this process, another test may have loaded a kernel that the warm-up misses.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        early, late = process.submit(kernels_loaded_late).result()
    assert not late
    assert "anneal" in early


def test_an_edit_to_any_source_of_the_optimizer_changes_the_cache_key(tmp_path):
    copy, no_caches = tmp_path / "optimizer", shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "dispatch" / "optimizer", copy, ignore=no_caches)
    keys, sources = {compiling.cache_key(copy)}, list(copy.rglob("*.py"))
    assert keys == {compiling.cache_key()}
    for source in sources:
        source.write_bytes(source.read_bytes() + b"# edited\n")
        keys.add(compiling.cache_key(copy))
    assert {copy / "problem.py", copy / "kernel" / "rules.py"} < set(sources)
    assert len(keys) == 1 + len(sources)


def test_two_threads_that_declare_kernels_leave_numbas_cache_folder_as_it_was(monkeypatch):
    usual, both_inside, folders = numba.config.CACHE_DIR, threading.Barrier(2), []

    def slow_njit(**options):
        with contextlib.suppress(threading.BrokenBarrierError):
            both_inside.wait(timeout=0.1)
        folders.append(numba.config.CACHE_DIR)
        return lambda function: function

    monkeypatch.setattr(numba, "njit", slow_njit)
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(compiling.kernel, [min, max]))
    assert both_inside.broken
    assert [compiling.cache_key() in folder for folder in folders] == [True, True]
    assert usual == numba.config.CACHE_DIR
