"""What the pages of vehicles, outages and places do alike."""

import datetime
import re
from collections.abc import Iterable, Sequence

from fastapi import Response

from dispatch.columns import Schema
from dispatch.errors import DispatchError
from dispatch.io.cells.weekdays import DAY_NAMES
from dispatch.text.habits import local_times
from dispatch.text.language import local_date
from dispatch.text.message import tr, trn
from dispatch.text.wording import listed
from dispatch.web.desk import Flash
from dispatch.web.forms import Texts, whole_number
from dispatch.web.visitor import Visitor
from dispatch.workflows.records.looking_up import dates_with_plans

EMPTY = "-"  # the cell that takes a stored value away

_A_MONDAY = datetime.date(2024, 1, 1)
_DAY = re.compile("|".join(DAY_NAMES))
_ONLY_DAYS = re.compile(rf"(?:{_DAY.pattern}|[\d:;, -])+")


def as_cells(schema: Schema, changes: Texts, required: Sequence[str]) -> dict[str, str | None]:
    """Return a form's changes as a command's flags would give them."""
    given = {name: text or ("" if name in required else EMPTY) for name, text in changes.items()}
    return {each.name: None for each in schema.columns if each.flag} | given


def seen_edit(visitor: Visitor) -> int | None:
    """Return the edit number of the record as the page showed it."""
    return whole_number(visitor.form.get("edit"))


def is_weekdays(stored: str) -> bool:
    """Return whether a stored text has nothing but weekdays and their hours."""
    return bool(_ONLY_DAYS.fullmatch(stored))


def local_days(stored: str | None) -> str:
    """Return stored weekdays, with any hours, as the visitor would type them."""
    if not stored or not is_weekdays(stored):  # half a translation could not be read back
        return stored or ""
    dates = {name: _A_MONDAY + datetime.timedelta(index) for index, name in enumerate(DAY_NAMES)}
    return local_times(_DAY.sub(lambda day: local_date(dates[day[0]], "EEE").rstrip("."), stored))


def saved(
    visitor: Visitor,
    path: str,
    outcome: str,
    warnings: Sequence[str] = (),
    dates: Iterable[datetime.date] | None = None,
) -> Response:
    """Say that a change is made, and which plans lack it: of these `dates`, or of any to come."""
    lines, dates = list(warnings), dates_with_plans(visitor.context) if dates is None else dates
    if outdated := [each for each in dates if _is_outdated(visitor, each)]:
        lines.append(
            trn(
                'The plan of {dates} is out of date. Use "Update the plan" on its board.',
                'The plans of {dates} are out of date. Use "Update the plan" on their boards.',
                len(outdated),
                dates=listed([local_date(each, tr("yyyy-MM-dd")) for each in outdated]),
            )
        )
    return visitor.redirect(path, Flash([outcome, *lines], is_warning=bool(lines)))


def _is_outdated(visitor: Visitor, date: datetime.date) -> bool:
    """Ask the board, so that it does offer what the visitor is sent there for."""
    try:
        return bool(visitor.desk.board(visitor.context, date).changed)
    except DispatchError:  # a damaged plan must not make a stored change look refused
        return False
