"""Converts between minutes after midnight and times of day, and tells the time."""

import datetime

from dispatch.text.habits import local_times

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
    return local_times(f"{clock(time_of_day)} (+{days})" if days else clock(time_of_day))


def cell_clock(minutes: int) -> str:
    """Return the time as people would type it in a cell: 25:30, or 1:30 AM (+1)."""
    return local_times(clock(minutes))


def report_moment(moment: datetime.datetime) -> str:
    """Return a date with its time as people read it, such as 2027-03-02 14:30."""
    return local_times(f"{moment:%Y-%m-%d %H:%M}")
