"""Lists of records that an office without a store keeps beside a date's plan, as JSON."""

import contextlib
import datetime
import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

from dispatch.errors import DispatchError, file_error
from dispatch.io.plan_codec import decode, encode
from dispatch.io.reports.saving import write_new

CLOSINGS, NOTIFICATIONS = "closings.json", "notifications.json"

_Record = TypeVar("_Record")


def read_records(out: Path, date: datetime.date, name: str, kind: type[_Record]) -> list[_Record]:
    """Return the records in one of a date's files, or none if there is no such file."""
    file = out / date.isoformat() / name
    try:
        return [decode(kind, each) for each in json.loads(file.read_bytes())]
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise file_error("read", file, error) from error
    except (ValueError, TypeError) as error:
        code = "{file} is damaged or edited; restore it, or delete it and enter its records again."
        raise DispatchError(code, file=file) from error


def has_records(out: Path, date: datetime.date, name: str) -> bool:
    """Return whether a date has such a file, even a damaged one."""
    return os.path.lexists(out / date.isoformat() / name)


def write_records(out: Path, date: datetime.date, name: str, records: Sequence[object]) -> None:
    """Replace one of a date's files by these records, which are dataclasses of the model."""
    file = out / date.isoformat() / name
    text = json.dumps(list(map(encode, records)), indent=2, ensure_ascii=False) + "\n"
    write_new(file, text.encode(errors="backslashreplace"))
    if not records:
        with contextlib.suppress(OSError):
            file.unlink()
