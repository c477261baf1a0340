"""Keeps a sheet of the unknown places under the output folder, for someone to fill in."""

import contextlib
import re
from collections import Counter
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

from dispatch.errors import DispatchError, file_error
from dispatch.io.cells.text import folded
from dispatch.io.files.opening import read_sheets
from dispatch.io.records.reader import Input
from dispatch.io.reports.saving import write_new
from dispatch.settings import Settings
from dispatch.workflows.context import Context, workflow

_STEM = "unknown-places"
_OWN_NAME = re.compile(rf"{_STEM}(?:-\d+)?\.xlsx")


class PlacesToFillIn(NamedTuple):
    """Where the unknown places are listed.

    Attributes:
        uses: How often each is named, the commonest first.
        written: The sheet that was written, if any.
        begun: The sheets that someone has saved since they were written, and that list some.
        failure: Why no sheet could be written.
    """

    uses: dict[str, int]
    written: Path | None = None
    begun: tuple[Path, ...] = ()
    failure: str = ""


@workflow
def list_unknown_places(context: Context, input: Input) -> PlacesToFillIn:
    """Write the places that an input lacks, once all of it has been read.

    A sheet that anyone has saved is left alone, and its names are not listed again. One that is
    still as it was written is replaced, or deleted if no name is left for it.
    """
    uses, out = by_spelling(input.places.unknown), context.settings.out
    try:
        check_out_is_no_input(context.settings)
        return _update(uses, out, list(input.discovery.paths.values()))
    except OSError as error:
        return PlacesToFillIn(uses, failure=file_error("write", out, error).message)
    except DispatchError as error:
        return PlacesToFillIn(uses, failure=error.message)


def check_out_is_no_input(settings: Settings) -> None:
    """Raise if a file in the output folder would be read as input."""
    if settings.out.resolve() in {path.resolve() for path in settings.input}:
        code = "The output folder {folder} is also the input; set out to another folder."
        raise DispatchError(code, folder=settings.out)


def sheets_of_places(out: Path) -> set[Path]:
    """Return the sheets of unknown places in the output folder. They may hold people's homes."""
    return {each for each in out.glob(f"{_STEM}*") if _OWN_NAME.fullmatch(each.name)}


def by_spelling(unknown: Counter[str]) -> dict[str, int]:
    """Count together the names that the reader takes for one, under the commonest of them."""
    spellings: dict[str, str] = {}
    uses = Counter[str]()
    for name, times in unknown.most_common():
        uses[spellings.setdefault(folded(name), name)] += times
    return dict(uses.most_common())


def _update(uses: dict[str, int], out: Path, inputs: list[Path]) -> PlacesToFillIn:
    existing = sheets_of_places(out)
    if not uses and not existing:
        return PlacesToFillIn(uses)
    from dispatch.io.reports.workbook import places_sheet  # openpyxl is slow to load

    read = {path.resolve() for path in inputs}
    spare = {
        each for each in existing if each.resolve() not in read and places_sheet.is_as_written(each)
    }
    left, begun = dict(uses), []
    for file in sorted(existing - spare) if uses else ():
        texts = _texts(file)
        if not texts.isdisjoint(map(folded, left)):
            begun.append(file)
            left = {name: times for name, times in left.items() if folded(name) not in texts}
    # Nor a name that is in the input, or moving this sheet there would replace the last one.
    taken = {path.name for path in (*(existing - spare), *inputs)}
    target = next(out / name for name in _file_names() if name not in taken) if left else None
    if target:
        write_new(target, places_sheet.places_to_fill_in(left))
    for file in spare - {target}:
        with contextlib.suppress(OSError):
            file.unlink()
    return PlacesToFillIn(uses, target, tuple(begun))


def _file_names() -> Iterator[str]:
    yield f"{_STEM}.xlsx"
    yield from (f"{_STEM}-{number}.xlsx" for number in count(2))


def _texts(file: Path) -> set[str]:
    try:
        sheets = read_sheets(file, file.name, bool)
    except DispatchError:
        return set()
    return {folded(cell) for sheet in sheets for cells in sheet.rows.values() for cell in cells}
