"""Limits on the size of the input. More is refused before the slow work begins."""

import zipfile
from pathlib import Path

from dispatch.errors import DispatchError

MAX_FILE_MB = 50
MAX_UNZIPPED_MB = 500
MAX_ROWS = 500_000
MAX_COLUMNS = 256
MAX_CELL_CHARACTERS = 32_767  # as in Excel
MAX_NAME_CHARACTERS = 500  # Postgres cannot index much more
MAX_FEATURES = 100  # in one cell
MAX_JOURNEY_ROWS = 12  # on one date
MAX_REQUESTS_A_DAY = 10_000
MAX_VEHICLES = 10_000
MAX_TURNS = 50  # of one vehicle, in all its week

# A file's rows are counted before its tables are known: allow for headings, fleet and places.
_OTHER_ROWS = 25_000


def check_file_size(path: Path) -> None:
    """Raise an error if the file is too large to read."""
    if path.stat().st_size > MAX_FILE_MB * 1e6:
        raise DispatchError("{file} is larger than {limit} MB.", file=path.name, limit=MAX_FILE_MB)


def check_unzipped_size(archive: zipfile.ZipFile, file: str) -> None:
    """Raise an error if the workbook is too large when unzipped."""
    if sum(member.file_size for member in archive.infolist()) > MAX_UNZIPPED_MB * 1e6:
        raise DispatchError(
            "{file} holds more than {limit} MB unzipped.", file=file, limit=MAX_UNZIPPED_MB
        )


def check_row_count(count: int, file: str) -> None:
    """Raise an error if `count` is more rows than one file may have."""
    if count > MAX_ROWS + _OTHER_ROWS:
        raise too_many_rows(file)


def too_many_rows(where: str) -> DispatchError:
    """Return the error for a file, or for the whole input, that has too many rows."""
    values = {"where": where, "limit": MAX_ROWS}
    return DispatchError("{where} has more than {limit:,} rows; move old ones elsewhere.", **values)
