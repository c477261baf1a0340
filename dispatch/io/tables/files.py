"""Finds the three tables at the path that the user gave."""

from pathlib import Path

from dispatch.io.tables.csv_file import read_csv
from dispatch.io.tables.schema import SCHEMAS, Schema
from dispatch.io.tables.sheet import Sheet
from dispatch.model import DispatchError

MAX_FILE_MB = 50


def read_sheets(path: Path) -> dict[Schema, Sheet]:
    try:
        return dict(zip(SCHEMAS, _read(path, [schema.name for schema in SCHEMAS]), strict=True))
    except OSError as error:
        raise DispatchError(f"Cannot read {error.filename or path}: {error.strerror}.") from error


def _read(path: Path, names: list[str]) -> list[Sheet]:
    if not path.exists():
        raise DispatchError(f"The input {path} does not exist.")
    if path.is_dir():
        return [read_csv(_within_limit(_find_file(path, f"{name}.csv"))) for name in names]
    if path.suffix.casefold() == ".xlsx":
        from dispatch.io.tables.workbook import read_workbook  # openpyxl is slow to import

        return read_workbook(_within_limit(path), names)
    raise DispatchError(
        f"The input {path} is neither an .xlsx workbook nor a folder "
        "holding requests.csv, vehicles.csv and places.csv."
    )


def _find_file(folder: Path, name: str) -> Path:
    found = sorted(path for path in folder.iterdir() if path.name.casefold() == name)
    if not found:
        raise DispatchError(f"The folder {folder} has no {name}.")
    if len(found) > 1:
        raise DispatchError(f"The folder {folder} has both {found[0].name} and {found[1].name}.")
    return found[0]


def _within_limit(path: Path) -> Path:
    if path.stat().st_size > MAX_FILE_MB * 1e6:
        raise DispatchError(f"{path.name} is larger than {MAX_FILE_MB} MB.")
    return path
