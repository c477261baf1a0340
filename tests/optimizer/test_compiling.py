"""Kernels are compiled before the clock starts, and cached under a key of all their sources."""

import contextlib
import random
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor

import numba

from dispatch.optimizer import compiling
from dispatch.optimizer.compiling import announcing
from dispatch.optimizer.kernel.individual import load_solution
from dispatch.optimizer.sisr.anneal import anneal
from tests.support.paths import ROOT
from tests.support.problems import on_a_line, random_problem
from tests.support.searches import BRED, SPLIT, search


def test_nothing_is_left_to_compile_once_the_clock_runs():
    search(on_a_line([1], seats=1, vehicles=1), iterations=1)
    compiled = []
    with announcing(lambda: compiled.append(True)):
        for shape in (BRED, SPLIT):
            search(random_problem(random.Random(5), **shape, groups=True), iterations=20_000)
    assert not compiled
    assert len(anneal.signatures) == len(load_solution.signatures) == 1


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
