"""What the commands on stored records print alike."""

import datetime
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sqlmodel import Session


def shown(value: object) -> str:
    if value is None or isinstance(value, bool):
        return "yes" if value else ""
    return str(value)


def without_empty_columns(headings: list[str], rows: list[list[str]]) -> list[list[str]]:
    used = [index for index in range(len(headings)) if any(row[index] for row in rows)]
    return [[row[index] for index in used] for row in (headings, *rows)]


def remind_of_plans(
    session: "Session", dates: Iterable[datetime.date], today: datetime.date
) -> list[str]:
    """A plan that is today's or was revised is out with the drivers, so it is not made anew."""
    from dispatch.store.plans import latest_plan

    return [
        "That day's plan does not have this change; "
        f"run dispatch {'replan' if date == today or plan.revision else 'plan'} --date {date}."
        for date in dict.fromkeys(dates)
        if (plan := latest_plan(session, date))
    ]
