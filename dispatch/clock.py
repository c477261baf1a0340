"""Minutes after midnight, written as a time of day; and the present moment."""

import datetime

MINUTES_PER_DAY = 24 * 60


def clock(minutes: int) -> str:
    """For programs: the hours run on past midnight, as in 25:30."""
    return f"{minutes // 60:02}:{minutes % 60:02}"


def minutes_of(written: str) -> int:
    """The reverse of `clock`."""
    hours, minutes = written.split(":")
    return 60 * int(hours) + int(minutes)


def utc_now() -> datetime.datetime:
    return datetime.datetime.now(datetime.UTC)


def report_clock(minutes: int) -> str:
    """For people: 01:30 (+1) is half past one on the next day."""
    days, time_of_day = divmod(minutes, MINUTES_PER_DAY)
    return f"{clock(time_of_day)} (+{days})" if days else clock(time_of_day)
