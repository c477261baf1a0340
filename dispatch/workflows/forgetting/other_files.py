"""The files beside the plans: those that Dispatch wrote are edited, and any other is searched."""

import datetime
import html
import io
import json
import re
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from dispatch.errors import file_error
from dispatch.identity.personal.erasure import Erasure
from dispatch.io.reports.saving import write_new
from dispatch.workflows.context import Context

# Under the output folder: the reports on a period, and who has had a part of a mail.
_OWN_FILES = ("usage*.xlsx", "usage*.json", "replay-*.xlsx", ".partly-mailed.json")
_JOURNAL = ".dispatch-journal.*"
_CELL_TEXT = re.compile(r"(<t(?: [^>]*)?>)([^<]*)(</t>)")
_LARGEST_SEARCHED = 20_000_000  # bytes


def editable_files(context: Context) -> list[Path]:
    """Return Dispatch's files that belong to no one date."""
    own = (file for pattern in _OWN_FILES for file in context.settings.out.glob(pattern))
    return [*own, *context.folder.glob(_JOURNAL)]


def erase_file(file: Path, erasure: Erasure, date: datetime.date | None = None) -> bool:
    """Edit the texts in a workbook or a JSON file, and return whether any has changed.

    A file that belongs to an old `date` only loses each `reason`, which is a dispatcher's note.
    """

    def edit(text: str, key: str = "") -> str:
        if key == "reason" and date:
            return "" if erasure.is_old(date) else erasure.remark(text)
        return text if date and (erasure.is_by_age or key != "department") else erasure.text(text)

    try:
        old = file.read_bytes()
    except OSError as error:
        raise file_error("read", file, error) from error
    new = (_edited_workbook if zipfile.is_zipfile(file) else _edited_json)(old, edit)
    if new != old:
        write_new(file, new)
    return new != old


def holding(files: Iterable[Path], erasure: Erasure) -> list[Path]:
    """Return those of the files that have any of the data, or cannot be searched."""
    return sorted(file for file in files if _may_hold(file, erasure))


def _may_hold(file: Path, erasure: Erasure) -> bool:
    try:
        if file.stat().st_size > _LARGEST_SEARCHED:
            return True
        content = file.read_bytes()
    except OSError:
        return True
    if zipfile.is_zipfile(file):
        is_workbook = file.suffix == ".xlsx"
        return not is_workbook or _edited_workbook(content, erasure.unshared.redact) != content
    return b"\0" in content or erasure.unshared.finds(
        html.unescape(content.decode(errors="replace"))
    )


def _edited_workbook(content: bytes, edit: Callable[[str], str]) -> bytes:
    """Its parts are edited as text, since openpyxl would drop its charts."""

    def edited_cell(found: re.Match[str]) -> str:
        new = edit(old := html.unescape(found[2]))
        return found[0] if new == old else f"{found[1]}{html.escape(new, quote=False)}{found[3]}"

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as old:
            parts = {name: old.read(name) for name in old.namelist()}
    except zipfile.BadZipFile:
        return content
    texts = {
        name: part.decode(errors="replace") for name, part in parts.items() if name.endswith(".xml")
    }
    edited = {
        name: new
        for name, text in texts.items()
        if (new := _CELL_TEXT.sub(edited_cell, text)) != text
    }
    if not edited:
        return content
    with zipfile.ZipFile(written := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as book:
        for name, part in parts.items():
            book.writestr(name, edited.get(name, part))
    return written.getvalue()


def _edited_json(content: bytes, edit: Callable[..., str]) -> bytes:
    def edited(value: Any, key: str = "") -> Any:
        if isinstance(value, dict):
            return {name: edited(each, name) for name, each in value.items()}
        if isinstance(value, list):
            return list(map(edited, value))
        return edit(value, key) if isinstance(value, str) else value

    try:
        old = json.loads(content)
    except ValueError:  # half a file, which a killed run has left
        return edit(content.decode(errors="surrogateescape")).encode(errors="surrogateescape")
    if (new := edited(old)) == old:
        return content
    return (json.dumps(new, indent=2, ensure_ascii=False) + "\n").encode(errors="backslashreplace")
