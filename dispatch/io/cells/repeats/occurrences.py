"""Works out a series' dates, with dateutil's RFC 5545 rules."""

import datetime
from collections.abc import Iterator
from functools import lru_cache

from dispatch.model import Repeat

SHORTEST_MONTH = 28

_DECADE = 3653  # days
_PAST_THE_CALENDAR = 12 * datetime.MAXYEAR  # months


def falls_on(start: datetime.date, repeat: Repeat, date: datetime.date) -> bool:
    """Return whether a series falls on a date, even if that is skipped or the office is closed.

    Its weeks, from Monday, or its months are counted from the one that holds `start`. So it has
    the same further dates if it starts on any later date of its own.
    """
    if date == start or not start <= date <= (repeat.until or date):
        return date == start
    if repeat.weekdays:
        weeks = ((date - start).days + start.weekday()) // 7
        return weeks % repeat.interval == 0 and date.weekday() in repeat.weekdays
    months = 12 * (date.year - start.year) + date.month - start.month
    rule = repeat.month_days, repeat.month_weekdays, repeat.skips_short_months
    return months % repeat.interval == 0 and date.day in _days_in(date.replace(day=1), *rule)


def first_dates(start: datetime.date, repeat: Repeat) -> Iterator[datetime.date]:
    """Return the dates that a series falls on in its first ten years."""
    last = min(start.toordinal() + _DECADE, (repeat.until or datetime.date.max).toordinal())
    dates = map(datetime.date.fromordinal, range(start.toordinal(), last + 1))
    return (date for date in dates if falls_on(start, repeat, date))


@lru_cache(maxsize=4096)
def _days_in(
    month: datetime.date,
    days: tuple[int, ...],
    weekdays: tuple[tuple[int, int], ...],
    skips_short_months: bool,
) -> frozenset[int]:
    """Return a monthly rule's days in one month, so that a far date is as quick as a near one."""
    from dateutil.rrule import MONTHLY, rrule, weekday

    # By its interval, as a rule with `until` looks on for ever for a date that never comes.
    in_month = rrule(MONTHLY, dtstart=month, interval=_PAST_THE_CALENDAR)
    rules = [in_month.replace(byweekday=weekday(day, nth)) for nth, day in weekdays]
    for day in days:
        if day > SHORTEST_MONTH and not skips_short_months:
            rules.append(in_month.replace(bymonthday=range(SHORTEST_MONTH, day + 1), bysetpos=-1))
        else:
            rules.append(in_month.replace(bymonthday=day))
    return frozenset(each.day for rule in rules for each in rule)
