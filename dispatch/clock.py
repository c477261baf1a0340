"""Converts between minutes after midnight and times of day, and tells the time."""

import datetime

from dispatch.text.habits import current_habits

MINUTES_PER_DAY = 24 * 60


def clock(minutes: int) -> str:
    """Return the time as HH:MM for programs. The hours run on past midnight, as in 25:30."""
    return f"{minutes // 60:02}:{minutes % 60:02}"


def minutes_of(written: str) -> int:
    """Return the minutes after midnight of a time that `clock` wrote."""
    hours, minutes = written.split(":")
    return 60 * int(hours) + int(minutes)


def utc_now() -> datetime.datetime:
    """Return the present moment in UTC."""
    return datetime.datetime.now(datetime.UTC)


def report_clock(minutes: int) -> str:
    """Return the time as people read it: 01:30 (+1) is half past one on the next day."""
    days, time_of_day = divmod(minutes, MINUTES_PER_DAY)
    written = clock(time_of_day)
    if current_habits().clock == "12-hour":
        hour, minute = divmod(time_of_day, 60)
        written = f"{hour % 12 or 12}:{minute:02} {'AM' if hour < 12 else 'PM'}"
    return f"{written} (+{days})" if days else written
