"""A plan's times are on the office's clock, and its lengths are real minutes.

The two differ when the clocks go forward. Planning ignores the hour that is repeated in autumn.
"""

from dispatch.model import ClockChange


def time_after(time: int, minutes: int, change: ClockChange | None) -> int:
    """Return what the clock shows so many minutes after `time`."""
    if change and change.minutes > 0 and time < change.at <= time + minutes:
        return time + minutes + change.minutes
    return time + minutes


def minutes_between(start: int, end: int, change: ClockChange | None) -> int:
    """Return the minutes that pass from one time to a later one."""
    if change and change.minutes > 0 and start < change.at <= end - change.minutes:
        return end - start - change.minutes
    return end - start
