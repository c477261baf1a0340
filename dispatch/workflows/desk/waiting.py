"""Lists what waits for the dispatcher, and accepts, notes or declines it."""

import datetime
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from sqlmodel import Session

from dispatch.columns import REQUESTS
from dispatch.errors import DispatchError, StaleError
from dispatch.io.cells.text import parse_text
from dispatch.model.submission import Submission
from dispatch.store.desk.submissions import load_submissions, settle
from dispatch.store.tables import StoredRequest
from dispatch.text.message import tr
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.dates import parse_date
from dispatch.workflows.desk.updating import PlanUpdate, update_outdated, update_plan
from dispatch.workflows.records.requests import add_booking, change_booking
from dispatch.workflows.records.results import Edit
from dispatch.workflows.records.typed_places import writing_with_places
from dispatch.workflows.replanning import ReplanOptions


class Acceptance(NamedTuple):
    """The edit that a submission has made, if it asked for one, and the plans that follow."""

    edit: Edit[StoredRequest] | None
    updates: list[PlanUpdate]


@workflow
def list_waiting(context: Context) -> list[Submission]:
    """Return all that waits, oldest first."""
    with context.store_for_listing().reading() as session:
        return load_submissions(session, state="waiting")


@workflow
def list_reports(context: Context, date: datetime.date) -> list[Submission]:
    """Return what drivers have reported of a date, and nobody has taken back."""
    with context.store().reading() as session:
        return [e for e in load_submissions(session, date=date) if e.vehicle and e.stands]


@workflow
def find_waiting(context: Context, number: int) -> Submission:
    """Return a submission, or raise if it no longer waits."""
    with context.store().reading() as session:
        return _still_waiting(session, number)


@workflow
def accept(
    context: Context,
    number: int,
    cells: Mapping[str, str] | None = None,
    replan: ReplanOptions | None = None,
) -> Acceptance:
    """Carry out what a submission asks or reports, and bring the plans up to date.

    The dispatcher may give other `cells` than were asked for, or the `replan` that was previewed.
    """
    submission = find_waiting(context, number)
    if submission.is_about_booking:
        edit = _book(context, submission, submission.cells if cells is None else cells)
        return Acceptance(edit, update_outdated(context, edit))
    update = update_plan(context, submission.date, replan or replan_for(submission))
    with context.store().writing() as session:
        settle(session, number, "accepted", context.author)
    return Acceptance(None, [update])


@workflow
def set_aside(
    context: Context, number: int, state: Literal["noted", "declined"], reply: str = ""
) -> Submission:
    """Settle a submission without changing any plan."""
    with context.store().writing() as session:
        submission = _still_waiting(session, number)
        if state == "noted" and submission.is_about_booking:
            raise DispatchError(tr("Somebody waits for an answer, so accept it or decline it."))
        settle(session, number, state, context.author, reply=parse_text(reply))
    return replace(submission, state=state)


def replan_for(report: Submission) -> ReplanOptions:
    """Return the replan that a report of a delay, a no-show or a party that is ready calls for."""
    if report.kind == "late":
        return ReplanOptions(late=[(report.vehicle, round(report.amount))])
    leg = [f"{report.request}:{report.leg}"]
    return ReplanOptions(ready=leg) if report.kind == "ready" else ReplanOptions(no_show=leg)


def _book(context: Context, asked: Submission, cells: Mapping[str, str]) -> Edit[StoredRequest]:
    given = {column: cell for column, cell in cells.items() if column != "date"}
    date = parse_date(context, cells.get("date", asked.date))
    with writing_with_places(context, context.store(), REQUESTS, given) as session:
        _still_waiting(session, asked.number)
        if asked.kind == "request":
            edit = add_booking(context, session, date, given, owner=asked.account)
        else:
            edit = change_booking(context, session, asked.request, asked.date, given, date)
        # The request now has the cells, and a second copy would only be more personal data.
        kept = {"request": edit.row.id, "date": date, "cells": {}}
        settle(session, asked.number, "accepted", context.author, **kept)
        return edit


def _still_waiting(session: Session, number: int) -> Submission:
    found = load_submissions(session, number=number, state="waiting") if number < 2**31 else []
    if not found:
        raise StaleError(
            tr("That no longer waits: somebody has settled it, or its sender has taken it back.")
        )
    return found[0]
