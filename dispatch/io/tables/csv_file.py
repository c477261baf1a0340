"""A CSV file as a sheet, in whichever encoding and with whichever separator it was saved."""

import codecs
import csv
import io
import re
from itertools import islice
from pathlib import Path

from dispatch.io.tables.header import ROWS_TO_SEARCH
from dispatch.io.tables.schema import column_for
from dispatch.io.tables.sheet import Cell, Sheet, is_blank
from dispatch.model import DispatchError

SEPARATORS = ",;\t"
LEGACY_ENCODING = "cp1252"
# Excel obeys this first line and hides it, so it does not count as a row.
SEPARATOR_HINT = re.compile(r"\Asep=.[\r\n]+")


def read_csv(path: Path) -> Sheet:
    text, encoding = _decode(path.read_bytes(), path.name)
    text = SEPARATOR_HINT.sub("", text)
    guessed = f"{path.name} is not UTF-8 and was read as Windows-1252; check its accents."
    return Sheet(
        file=path.name,
        rows=_split(text, _find_separator(text), path.name),
        delimited=True,
        notes=(guessed,) if encoding == LEGACY_ENCODING else (),
    )


def _decode(content: bytes, file: str) -> tuple[str, str]:
    for encoding in _likely_encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text, encoding
    raise DispatchError(f"{file} is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8.")


def _likely_encodings(content: bytes) -> list[str]:
    """Statistical detectors misread short files, so only marks and strict decoding are used."""
    if content.startswith(codecs.BOM_UTF8):
        return ["utf-8-sig"]
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ["utf-16"]
    if content[0:1] == b"\0":
        return ["utf-16-be"]
    if content[1:2] == b"\0":
        return ["utf-16-le"]
    return ["utf-8", LEGACY_ENCODING]


def _find_separator(text: str) -> str:
    """The one that reveals most headings: counting would be fooled by decimal commas."""
    lines = list(islice(io.StringIO(text, newline=None), ROWS_TO_SEARCH))

    def headings_then_cells(separator: str) -> tuple[int, int]:
        rows = [line.split(separator) for line in lines] or [[]]
        return max(sum(bool(column_for(cell)) for cell in row) for row in rows), len(rows[0])

    return max(SEPARATORS, key=headings_then_cells)


def _split(text: str, separator: str, file: str) -> dict[int, list[Cell]]:
    # Unless strict, an unclosed quotation mark silently swallows the rows after it.
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True
    )
    rows: dict[int, list[Cell]] = {}
    number = 0
    try:
        for number, cells in enumerate(reader, start=1):
            if not all(map(is_blank, cells)):
                rows[number] = list(cells)
    except csv.Error as error:
        raise DispatchError(
            f"{file}, row {number + 1}: a quotation mark is unclosed or misplaced ({error})."
        ) from error
    return rows
