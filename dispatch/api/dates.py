"""Dates as commands take them."""

import datetime

from dispatch.model import DispatchError
from dispatch.settings import Settings
from dispatch.wording import quoted

DAYS_AHEAD = {"today": 0, "tomorrow": 1}


def resolve_date(date: datetime.date | str, settings: Settings) -> datetime.date:
    if isinstance(date, datetime.datetime):  # which never equals a date, so would match no request
        return date.date()
    if isinstance(date, datetime.date):
        return date
    text = str(date).strip().casefold()
    if text in DAYS_AHEAD:
        return settings.today + datetime.timedelta(days=DAYS_AHEAD[text])
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise DispatchError(
            f"{quoted(date)} is not a date; write it like 2010-03-25, or today, or tomorrow."
        ) from None


def period(
    settings: Settings, first: str | None, last: str | None, only: str | None = None
) -> tuple[datetime.date, datetime.date]:
    if only and (first or last):
        raise DispatchError("Give --date, or --from and --to, not both.")
    start = resolve_date(only or first or datetime.date.min, settings)
    end = resolve_date(only or last or datetime.date.max, settings)
    if start > end:
        raise DispatchError(f"--from {start} is after --to {end}.")
    return start, end
