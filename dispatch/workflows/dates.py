"""Dates, periods and the present time, as people give them."""

import bisect
import datetime
import zoneinfo
from typing import NamedTuple

from dispatch.clock import MINUTES_PER_DAY, utc_now
from dispatch.errors import DispatchError
from dispatch.model import END_OF_PLAN, ClockChange, Day
from dispatch.text.wording import quoted
from dispatch.workflows.context import Context

DAYS_AHEAD = {"today": 0, "tomorrow": 1}
END_OF_NIGHT_SHIFTS = 32 * 60  # 08:00 on the next morning


class Period(NamedTuple):
    """A range of dates that includes both its ends."""

    first: datetime.date = datetime.date.min
    last: datetime.date = datetime.date.max

    @classmethod
    def around(cls, date: datetime.date, days: int) -> "Period":
        """Return the dates up to so many days before and after one, within the calendar."""
        before, after = (date - datetime.date.min).days, (datetime.date.max - date).days
        first = date - datetime.timedelta(min(days, before))
        return cls(first, date + datetime.timedelta(min(days, after)))

    def includes(self, date: datetime.date) -> bool:
        """Return whether a date is in the period."""
        return self.first <= date <= self.last


def parse_date(context: Context, date: datetime.date | str) -> datetime.date:
    """Return the date for YYYY-MM-DD, or for today or tomorrow in the office's time zone."""
    if isinstance(date, datetime.datetime):  # which never equals a date, so would match no request
        return date.date()
    if isinstance(date, datetime.date):
        return date
    text = str(date).strip().casefold()
    if text in DAYS_AHEAD:
        return context.settings.today + datetime.timedelta(days=DAYS_AHEAD[text])
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        message = "{date} is not a date; write it like 2010-03-25, or today, or tomorrow."
        raise DispatchError(message, date=quoted(date)) from None


def parse_period(
    context: Context, first: str | None, last: str | None, only: str | None = None
) -> Period:
    """Return the period from `first` to `last`, or of `only` one date. An end may be open."""
    if only and (first or last):
        raise DispatchError("Give --date, or --from and --to, not both.")
    start = parse_date(context, only or first or datetime.date.min)
    end = parse_date(context, only or last or datetime.date.max)
    if start > end:
        raise DispatchError("--from {first} is after --to {last}.", first=start, last=end)
    return Period(start, end)


def minutes_since_midnight(now: datetime.datetime, date: datetime.date) -> int:
    """Return the office's time `now` in minutes after a date's midnight, or negative before it.

    A plan leaves a repeated hour unused, so its time stands still while the hour repeats.
    """
    zone = now.tzinfo if isinstance(now.tzinfo, zoneinfo.ZoneInfo) else None  # or this computer's
    while now.fold and (later := now.fromtimestamp(now.timestamp() + 60, zone)).fold:
        now = later
    return (now.date() - date).days * MINUTES_PER_DAY + 60 * now.hour + now.minute


def minute_of_day(
    context: Context, time: int | None, day: Day, clock: datetime.datetime | None = None
) -> int | None:
    """Return a time, or else the `clock`'s or the present, in minutes after the day's midnight.

    01:00 is the next morning's if a shift lasts until then, and none has begun by 01:00 on the
    day itself, unless the clock is on the day and nearer to its own 01:00. The result is None if no
    time is given and the day is over.
    """
    minutes = minutes_since_midnight(clock or context.settings.local(utc_now()), day.date)
    if time is not None:
        is_this_morning = 0 <= minutes < time + MINUTES_PER_DAY // 2
        is_before_all = all(time < each.shift_start for each in day.vehicles)
        is_in_one = any(time + MINUTES_PER_DAY <= each.shift_end for each in day.vehicles)
        return (
            time + MINUTES_PER_DAY if is_before_all and is_in_one and not is_this_morning else time
        )
    return max(minutes, 0) if minutes < end_of_day(day) else None


def end_of_day(day: Day) -> int:
    """Return the minute from which a day counts as over, which is on the next morning or later."""
    return max([END_OF_NIGHT_SHIFTS, *(each.shift_end for each in day.vehicles)])


def find_clock_change(context: Context, date: datetime.date) -> ClockChange | None:
    """Return the change of the office's clocks on that date or the next, if there is one."""
    midnight = datetime.datetime.combine(date, datetime.time(), datetime.UTC)

    def offset(minute: int) -> int:
        moment = context.settings.local(midnight + datetime.timedelta(minutes=minute))
        return (moment.utcoffset() or datetime.timedelta()) // datetime.timedelta(minutes=1)

    minutes = range(-MINUTES_PER_DAY, END_OF_PLAN + MINUTES_PER_DAY)  # in UTC, for any zone
    try:
        before, after = offset(minutes[0]), offset(minutes[-1])
    except (OverflowError, OSError, ValueError):  # a date beyond the calendar, or the system's
        return None
    if before == after:
        return None
    at = before + minutes[bisect.bisect(minutes, False, key=lambda each: offset(each) != before)]
    change = ClockChange(at=at, minutes=after - before)
    return change if max(at, at + change.minutes) > 0 and at < END_OF_PLAN else None
