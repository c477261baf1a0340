"""Writes a period's usage into the output folder."""

from pathlib import Path

from dispatch.errors import file_error
from dispatch.io.reports.saving import write_atomically
from dispatch.io.reports.usage.usage_json import usage_json
from dispatch.io.reports.usage.workbook import usage_workbook
from dispatch.model.usage import Usage


def write_usage(usage: Usage, out: Path) -> list[Path]:
    """Replace usage.xlsx and usage.json, and return what was written.

    A workbook that is open in another program stays, and the new one is written beside it.
    """
    workbook = out / "usage.xlsx"
    contents = {workbook: usage_workbook(usage), out / "usage.json": usage_json(usage)}
    try:
        out.mkdir(parents=True, exist_ok=True)
        return write_atomically(contents, may_be_locked=workbook)
    except OSError as error:
        raise file_error("write to", out, error) from error
