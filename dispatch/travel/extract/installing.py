"""Words the commands that install what is missing, for the very Python that is running."""

import contextlib
import importlib.metadata
import importlib.util
import json
import os
import shlex
import subprocess
import sys
from urllib.parse import unquote, urlsplit

from dispatch.errors import DispatchError

_LIBRARIES = ("osmium", "psutil", "rapidfuzz", "shapely")


def require_maps_extra(purpose: str) -> None:
    """Raise with the command that installs the extra `maps`, if it is missing."""
    if not all(map(importlib.util.find_spec, _LIBRARIES)):
        raise DispatchError(
            "{purpose} needs the extra maps. Install it with: {command}",
            purpose=purpose,
            command=pip_install(f"{_installed_from()}[maps]"),
        )


def pip_install(*arguments: str) -> str:
    """Return the command, as it is typed. The `pip` on PATH may be another Python's."""
    words = [sys.executable, "-m", "pip", "install", *arguments]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _installed_from() -> str:
    """Return the checkout or the wheel, if that is still there; or else the working folder."""
    with contextlib.suppress(importlib.metadata.PackageNotFoundError, ValueError, KeyError):
        record = importlib.metadata.distribution("dispatch-scheduler").read_text("direct_url.json")
        path = unquote(urlsplit(json.loads(record or "")["url"]).path)
        if os.path.lexists(path := path.removeprefix("/") if os.name == "nt" else path):
            return path
    return "."
