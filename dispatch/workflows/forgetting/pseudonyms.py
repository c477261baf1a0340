"""Remembers the drivers' pseudonyms until a run is done, so that the next gives the same ones."""

import contextlib
from collections.abc import Mapping
from pathlib import Path

from pydantic import TypeAdapter

from dispatch.identity.personal.erasure import name_digest
from dispatch.io.reports.saving import write_new

_FILE = ".dispatch-forgetting.json"
_FORMAT = TypeAdapter(dict[str, str])


def pending_pseudonyms(folder: Path) -> dict[str, str]:
    """Return those of the runs that were cut off, by the hash of each driver's name."""
    with contextlib.suppress(OSError, ValueError):
        return _FORMAT.validate_json((folder / _FILE).read_bytes())
    return {}


def note_pseudonyms(folder: Path, pseudonyms: Mapping[str, str]) -> None:
    """Remember a run's."""
    if new := {name_digest(name): each for name, each in pseudonyms.items()}:
        write_new(folder / _FILE, _FORMAT.dump_json(pending_pseudonyms(folder) | new))


def drop_pseudonyms(folder: Path) -> None:
    """Delete them all."""
    with contextlib.suppress(OSError):
        (folder / _FILE).unlink()
