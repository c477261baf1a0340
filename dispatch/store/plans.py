"""Stored versions of plans. Each keeps a snapshot of its day, so later edits do not touch it."""

import contextlib
import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import itemgetter
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import aliased, defer
from sqlmodel import Session, col, func, select

from dispatch.clock import MINUTES_PER_DAY, clock, utc_now
from dispatch.errors import NotFoundError
from dispatch.io.plan_codec import (
    PlainData,
    PlanDecoder,
    decode_json,
    decode_rules,
    encode,
    encode_rules,
)
from dispatch.io.reports.itinerary import vehicles_used
from dispatch.io.reports.text.refusals import describe_reason
from dispatch.io.reports.text.remedies import describe_remedies
from dispatch.model import Day, Plan
from dispatch.store.actuals.notifications import has_notifications
from dispatch.store.column_types import storable
from dispatch.store.routes import load_routes, save_route
from dispatch.store.tables import (
    StoredAssignment,
    StoredPlan,
    StoredRequest,
    StoredRoute,
    StoredRun,
    StoredUnserved,
)
from dispatch.text.habits import STANDARD, use_habits
from dispatch.text.message import decode_message, encode_message
from dispatch.text.wording import with_standard_messages

_WITHOUT_SNAPSHOTS = select(StoredPlan).options(defer(StoredPlan.snapshot))  # type: ignore[arg-type]


def latest_plan(session: Session, date: datetime.date) -> StoredPlan | None:
    """Return the row of a date's latest version, or None if the date has no plan."""
    query = _WITHOUT_SNAPSHOTS.where(StoredPlan.date == date)
    return session.exec(query.order_by(col(StoredPlan.version).desc()).limit(1)).first()


def list_plans(session: Session, first: datetime.date, last: datetime.date) -> Sequence[StoredPlan]:
    """Return the rows of all versions from the `first` date to the `last`, in order."""
    query = _WITHOUT_SNAPSHOTS.where(col(StoredPlan.date).between(first, last))
    return session.exec(query.order_by("date", "version")).all()


def latest_plans(
    session: Session, first: datetime.date, last: datetime.date
) -> Sequence[StoredPlan]:
    """Return the row of each date's latest version in a period, in order."""
    return session.exec(_WITHOUT_SNAPSHOTS.where(_is_latest(first, last)).order_by("date")).all()


def find_plan(session: Session, date: datetime.date, version: int | None = None) -> StoredPlan:
    """Return the row of a date's version, by default its latest. Raise if there is none."""
    versions = {plan.version: plan for plan in list_plans(session, date, date)}
    if not versions:
        code = "The store has no plan for {date}; dispatch history lists its plans."
        raise NotFoundError(code, date=date)
    if version is not None and version not in versions:
        code = "{date} has no version {version}; its latest is {latest}."
        raise NotFoundError(code, date=date, version=version, latest=max(versions))
    return versions[version or max(versions)]


def is_held(session: Session, date: datetime.date) -> bool:
    """Return whether people may hold a date's plan: it was sent, told, revised or made at night."""
    if has_notifications(session, date):
        return True
    versions = list_plans(session, date, date)
    return any(each.mailed_at or each.revision or each.made_by == "scheduler" for each in versions)


def has_vehicles_out(session: Session, date: datetime.date, minute: int) -> bool:
    """Return whether a date's latest plan has a route that ends after that minute."""
    plan = latest_plan(session, date)
    later = select(StoredRoute.vehicle).where(StoredRoute.back_at_base > clock(minute))
    return bool(plan and session.exec(later.filter_by(plan=plan.number)).first())


def planned_dates(session: Session, before: datetime.date) -> set[datetime.date]:
    """Return the earlier dates that have a plan."""
    dates = select(col(StoredPlan.date)).where(StoredPlan.date < before)
    return set(session.exec(dates.distinct()))


def picked_up(session: Session, now: datetime.datetime) -> set[int]:
    """Return the numbers of the requests that the latest plans have picked up since yesterday."""
    numbers: set[int] = set()
    for days in (0, 1):
        date = now.date() - datetime.timedelta(days)
        if plan := latest_plan(session, date):
            time = clock(days * MINUTES_PER_DAY + 60 * now.hour + now.minute)
            ids = select(StoredAssignment.request).filter_by(plan=plan.number)
            is_out = col(StoredRequest.id).in_(ids.where(StoredAssignment.pickup <= time))
            numbers.update(
                session.exec(select(StoredRequest.number).filter_by(date=date).where(is_out))
            )
    return numbers


def rides_of(
    session: Session, id: str, first: datetime.date, last: datetime.date | None
) -> list[dict[str, Any]]:
    """Return a request's rows of `current_assignments` and `current_unserved` in a period."""
    rows: list[sa.RowMapping] = []
    for view in ("current_assignments", "current_unserved"):
        dates = sa.column("date", sa.Date).between(first, last or datetime.date.max)
        query = sa.select(sa.text("*")).select_from(sa.table(view))
        rows += (
            session.connection().execute(query.where(dates, sa.column("request") == id)).mappings()
        )
    return sorted(map(dict, rows), key=lambda row: (row["date"], row.get("pickup", "")))


def recent_km(session: Session, first: datetime.date, last: datetime.date) -> dict[str, float]:
    """Return the km planned for each vehicle id in a period, over each date's latest version."""
    query = (
        select(StoredRoute.vehicle, func.sum(StoredRoute.distance_km))
        .join(StoredPlan)
        .where(_is_latest(first, last))
        .group_by(StoredRoute.vehicle)
    )
    return dict(session.exec(query).all())


@use_habits(STANDARD)
def save_plan(session: Session, plan: Plan, made_by: str, run: StoredRun) -> StoredPlan:
    """Add the rows of a plan to the session, and return its row of `plans`."""
    day = with_standard_messages(plan.day)
    day = replace(
        day, notes=tuple(map(storable, day.notes)), alerts=tuple(map(storable, day.alerts))
    )
    stored = StoredPlan(
        date=day.date,
        version=plan.version or 1,
        made_at=utc_now(),
        made_by=made_by,
        run=run.number,
        requests=len(day.requests),
        served=len(day.requests) - len(plan.unserved),
        vehicles_used=vehicles_used(plan),
        distance_km=plan.distance_km,
        cost=plan.cost,
        separate_km=plan.separate_km,
        bound=plan.bound,
        proof=encode(plan.proof) if plan.proof else None,
        rules=encode_rules(plan.rules),
        travel=vars(plan.travel),
        revision=encode(plan.revision) if plan.revision else None,
        snapshot=encode(day),
        message_codes=_message_codes(plan.day),
        **vars(plan.search),
    )
    session.add(stored)
    session.flush()
    decoder = PlanDecoder(day)
    for route in plan.routes:
        save_route(session, stored.number, route, decoder)
    session.add_all(_unserved_rows(stored.number, plan))
    return stored


def load_plan(session: Session, stored: StoredPlan) -> Plan:
    """Return a stored plan, with its messages worded in the language in force."""
    snapshot = select(sa.cast(col(StoredPlan.snapshot), sa.Text)).filter_by(number=stored.number)
    day = decode_json(Day, session.exec(snapshot).one())
    decoder = PlanDecoder(_reworded(day, stored.message_codes or {}))
    # Columns are named after the fields of a plan and of its search. NULL means the default.
    columns = {name: value for name, value in vars(stored).items() if value is not None}
    routes = load_routes(session, stored.number, decoder)
    unserved = _load_unserved(session, stored.number, day)
    parts = {"search": columns, "routes": routes, "unserved": unserved}
    return decoder.plan(columns | parts | {"rules": decode_rules(stored.rules)})


def _is_latest(first: datetime.date, last: datetime.date) -> sa.ColumnElement[bool]:
    """Return the SQL condition for the latest version of a date in a period."""
    other = aliased(StoredPlan)
    latest = select(func.max(other.version)).where(other.date == StoredPlan.date).scalar_subquery()
    return col(StoredPlan.date).between(first, last) & (col(StoredPlan.version) == latest)


def _message_codes(day: Day) -> PlainData:
    """Return the codes and values of a day's notes, alerts and causes of rejection."""
    causes = [row.message for row in day.rejected]
    texts = {"notes": day.notes, "alerts": day.alerts, "rejected": causes}
    return {key: [storable(encode_message(each)) for each in texts[key]] for key in texts}


def _reworded(day: Day, codes: PlainData) -> Day:
    """Return the day with its messages in the language in force, or as it is without good codes."""
    with contextlib.suppress(ValueError, LookupError, TypeError, AttributeError):
        causes = zip(day.rejected, map(decode_message, codes["rejected"]), strict=True)
        rejected = tuple(replace(row, message=cause) for row, cause in causes)
        notes = tuple(map(decode_message, codes["notes"]))
        alerts = tuple(map(decode_message, codes.get("alerts", day.alerts)))
        return replace(day, notes=notes, alerts=alerts, rejected=rejected)
    return day


def _unserved_rows(plan_number: int, plan: Plan) -> Iterator[StoredUnserved]:
    """Yield a row for each entry. `details` holds its request only if the day does not."""
    requests = set(plan.day.requests)
    for position, entry in enumerate(plan.unserved):
        in_columns = {"reason", "request"} if entry.request in requests else {"reason"}
        yield StoredUnserved(
            plan=plan_number,
            request=entry.request.id,
            reason=entry.reason,
            message=describe_reason(entry, plan),
            remedies="\n".join(describe_remedies(entry, plan) if entry.remedies else ()),
            details=encode(entry, without=in_columns) | {"position": position},
        )


def _load_unserved(session: Session, plan_number: int, day: Day) -> list[PlainData]:
    """Return the entries in order. Rows of older schemas, without details, go in request order."""
    positions = {request.id: position for position, request in enumerate(day.requests)}
    entries: list[PlainData] = [
        {"request": row.request, "reason": row.reason, "position": positions.get(row.request)}
        | {"blocked": [], **(row.details or {})}
        for row in session.exec(select(StoredUnserved).where(StoredUnserved.plan == plan_number))
    ]
    return sorted(entries, key=itemgetter("position"))
