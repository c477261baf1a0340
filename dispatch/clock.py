"""Minutes after midnight, written as a time of day."""

MINUTES_PER_DAY = 24 * 60


def clock(minutes: int) -> str:
    """For programs: the hours run on past midnight, as in 25:30."""
    return f"{minutes // 60:02}:{minutes % 60:02}"


def report_clock(minutes: int) -> str:
    """For people: 01:30 (+1) is half past one on the next day."""
    days, time_of_day = divmod(minutes, MINUTES_PER_DAY)
    return f"{clock(time_of_day)} (+{days})" if days else clock(time_of_day)
