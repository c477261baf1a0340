"""Builds OSRM's files from an extract, and serves them for as long as drives are being fetched."""

import contextlib
import re
import shutil
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from dispatch.errors import DispatchError
from dispatch.text.message import tr
from dispatch.travel.extract.building import build_once, discard
from dispatch.travel.extract.extract import Extract, osm_format
from dispatch.travel.extract.programs import OsrmPrograms, RunningProgram
from dispatch.travel.web import JsonServer, Parsed, ServerError

_HOST = "127.0.0.1"
_LISTENING = re.compile(rf"Listening on: {re.escape(_HOST)}:(\d+).*waiting for requests", re.DOTALL)
_START_SECONDS, _POLL_SECONDS = 120, 0.01
_SMALL_NETWORK, _POINTS_FOR_A_LINK = 1_000, 25  # the first is OSRM's own limit, in links
_KILLED = 128 + 9  # as by the system, when memory is short
_NO_MEMORY = ("bad_alloc", "provide more memory", "cannot allocate memory")


class ExtractServer(JsonServer):
    """OSRM on an extract. It starts at the first query, and ends at `close`.

    Attributes:
        name: What the cache of drives knows it by, as its port changes.
    """

    def __init__(self, extract: Extract, timeout: float) -> None:
        super().__init__(f"http://{_HOST}", timeout)
        self._extract, self._programs = extract, OsrmPrograms.find()
        self._program: RunningProgram | None = None
        self.name = f"{extract.digest}-osrm-{self._programs.version()}"

    def ask(self, path: str, parse: Callable[[Any], Parsed]) -> Parsed:
        """Ask as of any server. If the roads cannot be built, it raises `DispatchError`."""
        if not self._program:
            self._start()
        return super().ask(path, parse)

    def close(self) -> None:
        """End the server. A later query starts another."""
        super().close()
        if self._program:
            self._program.close()
            self._program = None

    def _start(self) -> None:
        extract = self._extract
        build = partial(_build_roads, extract, self._programs)
        folder = build_once(extract.maps / self.name, build, extract.file.name, extract.watch)
        # With port 0 the system picks a free one, which no other program can take meanwhile.
        options = "--ip", _HOST, "--port", 0, "--algorithm", "MLD", "--mmap=1"
        self._program = program = self._programs.start("routed", folder, *options, "map.osrm")
        deadline = time.monotonic() + _START_SECONDS
        while not (listening := _LISTENING.search(program.output)):
            if program.wait(_POLL_SECONDS) is not None or time.monotonic() > deadline:
                discard(folder)
                raise ServerError(tr("it did not start: {cause}", cause=program.last_words))
        self.address = f"http://{_HOST}:{listening[1]}"


def _build_roads(extract: Extract, programs: OsrmPrograms, draft: Path) -> None:
    """Use multi-level Dijkstra, as contraction hierarchies take many times as long to build."""
    # Imported late: only a build needs the extra `maps`.
    from dispatch.travel.extract import memory

    memory.check_memory(extract.file, memory.PER_STREET_POINT * extract.street_points)
    copy = _copy_inputs(extract, programs, draft)
    # A place beside a cut-off yard is moved to the main network, if OSRM takes that for large.
    small = min(_SMALL_NETWORK, 1 + extract.street_points // _POINTS_FOR_A_LINK)
    reading = "--profile", "car.lua", "--small-component-size", small, copy.name
    for name, doing, fraction, arguments in (
        ("extract", "finding the roads", 0, reading),
        ("partition", "dividing the roads", 0.6, ("map.osrm",)),
        ("customize", "timing the roads", 0.85, ("map.osrm",)),
    ):
        check = memory.begin_step(extract.file, extract.watch, doing, fraction)
        with contextlib.closing(programs.start(name, draft, *arguments)) as program:
            while (status := program.wait(0.1)) is None:
                check()
            if status == _KILLED or any(each in program.output.lower() for each in _NO_MEMORY):
                raise memory.too_large(extract.file)
            if status:
                raise DispatchError(
                    "No roads could be built from {file} in {folder}, which has {free:,} MB free. "
                    "osrm-{name} failed: {cause}",
                    file=extract.file,
                    folder=extract.maps,
                    free=shutil.disk_usage(draft).free // 10**6,
                    name=name,
                    cause=program.last_words,
                )
    shutil.rmtree(draft / "lib")
    for file in draft.iterdir():  # OSRM keeps one to its owner, and a cache may be shared
        shutil.copymode(copy, file)
    copy.unlink()


def _copy_inputs(extract: Extract, programs: OsrmPrograms, draft: Path) -> Path:
    """Copy the extract and the profile, and return the first copy."""
    # OSRM writes beside the file that it reads, and goes by its suffix.
    copy = draft / f"map.{osm_format(extract.roads_file)}"
    shutil.copyfile(extract.roads_file, copy)
    # It also refuses a profile whose path has a space.
    shutil.copyfile(programs.profile, draft / "car.lua")
    (draft / "lib").mkdir()
    for module in programs.profile.parent.glob("lib/*.lua"):
        shutil.copyfile(module, draft / "lib" / module.name)
    return copy
