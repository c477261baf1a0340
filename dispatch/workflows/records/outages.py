"""Adds, lists, edits and removes the times when vehicles are out of service, or drivers away."""

import datetime
from collections.abc import Sequence

from sqlmodel import Session, select

from dispatch.io.records.fields import Record
from dispatch.store.plans import list_plans
from dispatch.store.reading import outages_within
from dispatch.store.tables import StoredOutage
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.dates import Period
from dispatch.workflows.records import outage_edits
from dispatch.workflows.records.date_words import with_dates
from dispatch.workflows.records.results import Edit, outdated_plans

_WITH_DATES = ("from", "until", "date", "repeat_until", "except")


@workflow
def add_outage(context: Context, cells: Record) -> Edit[StoredOutage]:
    """Add an outage, given as its cells by column. Its dates may be today or tomorrow."""
    settings, record = context.settings, _given(context, cells)
    with context.store().writing(context.author, context.front) as session:
        outage = outage_edits.add_outage(session, record, settings.locale)
        dates = _planned_dates(session, outage, settings.today)
        warnings = outage_edits.warn_of_unknown_driver(session, outage)
        return Edit(outage, outdated_plans(session, dates, settings.today), warnings)


@workflow
def edit_outage(
    context: Context, number: int, cells: Record, *, if_edit: int | None = None
) -> Edit[StoredOutage]:
    """Change the cells that are given of the outage with that number.

    With `if_edit`, the change is refused unless that is still its edit number.
    """
    settings, record = context.settings, _given(context, cells)
    with context.store().writing(context.author, context.front) as session:
        outage = outage_edits.find_outage(session, number, if_edit)
        before = _planned_dates(session, outage, settings.today)
        if not outage_edits.edit_outage(session, outage, record, settings.locale):
            return Edit(outage, has_changed=False)
        dates = sorted([*before, *_planned_dates(session, outage, settings.today)])
        warnings = outage_edits.warn_of_unknown_driver(session, outage)
        return Edit(outage, outdated_plans(session, dates, settings.today), warnings)


@workflow
def list_outages(context: Context, period: Period) -> Sequence[StoredOutage]:
    """Return the outages that overlap the period, or have a repeat that does, by first date."""
    query = select(StoredOutage).where(outages_within(*period)).order_by("date", "number")
    with context.store_for_listing().reading() as session:
        found = session.exec(query).all()
    return [each for each in found if not each.repeat or outage_edits.touched(each, [period])]


@workflow
def remove_outage(
    context: Context, number: int, *, if_edit: int | None = None
) -> Edit[StoredOutage]:
    """Remove the outage with that number."""
    today = context.settings.today
    with context.store().writing(context.author, context.front) as session:
        session.delete(outage := outage_edits.find_outage(session, number, if_edit))
        return Edit(outage, outdated_plans(session, _planned_dates(session, outage, today), today))


def _given(context: Context, cells: Record) -> Record:
    return with_dates(context, {name: cell for name, cell in cells.items() if cell}, _WITH_DATES)


def _planned_dates(
    session: Session, outage: StoredOutage, today: datetime.date
) -> list[datetime.date]:
    """Return the dates from today on that have a plan, and that the outage falls on."""
    plans = list_plans(session, max(outage.date, today), datetime.date.max)
    return outage_edits.touched(outage, ((plan.date, plan.date) for plan in plans))
