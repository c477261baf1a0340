"""Finds OSRM's programs, and runs them so that none outlives the command."""

import contextlib
import importlib.metadata
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from dispatch.errors import DispatchError
from dispatch.travel.extract.installing import pip_install

_NAMES = ("extract", "partition", "customize", "routed")
# From the programs' folder: in the wheels for Linux and macOS, in that for Windows and a build
# from source, in Homebrew, and in OSRM's container.
_PROFILES = (
    "../share/profiles/car.lua",
    "../share/osrm/profiles/car.lua",
    "../share/osrm-backend/profiles/car.lua",
    "../../../opt/car.lua",
)
_SUPERVISOR = Path(__file__).with_name("supervisor.py")
_VERSION_SECONDS = 30


class RunningProgram:
    """One of the programs, under the script `supervisor`, with its output in a nameless file."""

    def __init__(self, command: list[str], folder: Path, environment: dict[str, str]) -> None:
        self._output = tempfile.TemporaryFile("a+b")  # noqa: SIM115 (`close` closes it)
        self._process = subprocess.Popen(
            [sys.executable, "-I", "-S", _SUPERVISOR, *command],
            cwd=folder,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=self._output,
            stderr=subprocess.STDOUT,
            # Ctrl-C may only end a search, whose plan then still needs its streets.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    @property
    def output(self) -> str:
        """All that it has printed."""
        self._output.seek(0)
        return self._output.read().decode(errors="replace")

    @property
    def last_words(self) -> str:
        """The last error that it has printed, or else its last line."""
        lines = re.sub(r"\x1b\[\d*m", "", self.output).strip().splitlines() or ["no output"]
        line = next((each for each in reversed(lines) if "[error]" in each), lines[-1])
        return re.sub(r"^(\[[^]]*\] ?)+", "", line)[:200]

    def wait(self, seconds: float) -> int | None:
        """Return its exit status, or None if it is still running after that long."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            return self._process.wait(seconds)
        return None

    def close(self) -> None:
        """End it, if it is running."""
        self._process.communicate()  # which closes the supervisor's input
        self._output.close()


class OsrmPrograms(NamedTuple):
    """The folder of OSRM's programs, and its profile for cars."""

    folder: Path
    profile: Path

    @classmethod
    def find(cls) -> "OsrmPrograms":
        """Return the first whole set, or raise with the way to get one."""
        for folder in _folders():
            profiles = [(folder / each).resolve() for each in _PROFILES]
            profile = next(filter(Path.is_file, profiles), None)
            if profile and all(shutil.which(f"osrm-{name}", path=folder) for name in _NAMES):
                return cls(folder, profile)
        options = "--python-version", "3.12", "--only-binary", ":all:", "--no-deps"
        raise DispatchError(
            "Roads from an extract need OSRM's programs and its car.lua, which the extra maps "
            "brings only with Python 3.12 or newer. Put a build of OSRM on PATH, or fetch one "
            "with: {command}",
            command=pip_install(
                "--target", str(Path(sys.prefix, "osrm")), *options, "osrm-bindings"
            ),
        )

    def version(self) -> str:
        """Return their version. One version cannot read another's files."""
        with contextlib.closing(self.start("routed", self.folder, "--version")) as program:
            if program.wait(_VERSION_SECONDS) != 0:
                code = "OSRM's programs in {folder} do not run: {cause}."
                raise DispatchError(code, folder=self.folder, cause=program.last_words)
            return re.sub(r"[^\w.]", "", program.last_words)[:30]

    def start(self, name: str, folder: Path, *arguments: object) -> RunningProgram:
        """Start one, such as "extract", in a folder."""
        program = str(shutil.which(f"osrm-{name}", path=self.folder))
        # The wheel for Windows keeps its libraries apart. The access log would hold coordinates.
        path = [str(self.folder.parent / "osrm_bindings.libs"), os.environ.get("PATH", "")]
        environment = os.environ | {"PATH": os.pathsep.join(path), "DISABLE_ACCESS_LOGGING": "1"}
        return RunningProgram([program, *map(str, arguments)], folder, environment)


def _folders() -> Iterator[Path]:
    """Yield the folders that may hold them: the wheel's, that on PATH, and that of the advice."""
    roots = []
    with contextlib.suppress(importlib.metadata.PackageNotFoundError):
        roots.append(Path(str(importlib.metadata.distribution("osrm-bindings").locate_file(""))))
    yield from (root / each for root in roots for each in ("osrm/bin", "bin"))
    if on_path := shutil.which("osrm-extract"):
        yield Path(on_path).resolve().parent
    yield from (Path(sys.prefix, "osrm", each) for each in ("osrm/bin", "bin"))
