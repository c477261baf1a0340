"""Refuses an extract that is too large, before the computer's memory runs out."""

import contextlib
import sys
from collections.abc import Callable
from pathlib import Path

import psutil

from dispatch.errors import DispatchError
from dispatch.travel.extract.building import BuildStep, BuildWatch

# Bytes of memory for one byte of a .pbf file, and for one drawn street's point.
# docs/benchmarks.md has the measurements.
PER_FILE_BYTE, PER_STREET_POINT = 8, 800

_RESERVE = 150_000_000  # bytes
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def free_memory() -> int:
    """Return the bytes that this process and its children can still take."""
    own = psutil.Process()
    free = [psutil.virtual_memory().available]
    for file in _CONTAINER_LIMITS:
        with contextlib.suppress(OSError, ValueError, psutil.Error):
            limit = int(Path(file).read_text())
            family = (own, *own.children(recursive=True))
            free.append(limit - sum(each.memory_info().rss for each in family))
    if sys.platform == "linux" and (limit := own.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        free.append(limit - own.memory_info().vms)
    return int(min(free))


def check_memory(file: Path, needed: float = 0) -> None:
    """Raise unless that many bytes are free, and a reserve."""
    if needed + _RESERVE > (free := free_memory()):
        figures = (
            f" It needs about {(needed + _RESERVE) / 1e9:.1f} GB, and {free / 1e9:.1f} are free."
        )
        raise too_large(file, figures if needed else "")


def begin_step(file: Path, watch: BuildWatch, doing: str, fraction: float) -> Callable[[], None]:
    """Report a step of a build. Return a function that raises if the build must end."""

    def check() -> None:
        watch.check()
        check_memory(file)

    watch.on_step(BuildStep(file.name, doing, fraction))
    return check


def too_large(file: Path, figures: str = "") -> DispatchError:
    """Return the error that says how to do with less memory."""
    return DispatchError(
        "{file} is too large for this computer's memory.{figures} To have it cut to the office's "
        "area, give the middle of that and how far trips go in dispatch.toml: "
        'map_area = "LATITUDE, LONGITUDE, KM". If that is set, give fewer km.',
        file=file,
        figures=figures,
    )
