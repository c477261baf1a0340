"""Finds and removes personal data in the stored versions of plans."""

import datetime

from sqlalchemy import Connection
from sqlmodel import Session, col, select

from dispatch.identity.personal.erasure import Erasure
from dispatch.identity.personal.plan_data import PlanEraser, survey_plan
from dispatch.identity.personal.survey import Survey
from dispatch.store.connection import Store
from dispatch.store.plans import load_plan
from dispatch.store.tables import METADATA, StoredPlan, StoredRoute, StoredUnserved

# By table, the columns that may hold something personal. `routes` also has its `paths`.
PLAN_COLUMNS = {
    "plans": ("snapshot", "revision", "travel", "message_codes"),
    "routes": ("driver", "details"),
    "unserved": ("message", "remedies", "details"),
}
_MESSAGES = ("message", "remedies")


def stored_dates(store: Store) -> set[datetime.date]:
    """Return the dates that have a plan."""
    with store.reading() as session:
        return set(session.exec(select(col(StoredPlan.date)).distinct()))


def survey_plans(connection: Connection, survey: Survey, date: datetime.date) -> None:
    """Add the people and the places of all of a date's versions."""
    plans = StoredPlan.table()
    numbers = select(plans.c.number).where(plans.c.date == date)
    for name, columns in PLAN_COLUMNS.items():
        table = METADATA.tables[name]
        query = table.select().with_only_columns(*table.c[columns])
        for row in connection.execute(
            query.where(table.c.get("plan", plans.c.number).in_(numbers))
        ):
            survey_plan(survey, row._asdict(), date)


def erase_plans(session: Session, erasure: Erasure, date: datetime.date) -> int:
    """Edit a date's versions in the session, and return how many have changed."""
    count = 0
    for plan in session.exec(select(StoredPlan).filter_by(date=date)).all():
        eraser = PlanEraser(erasure, date, plan.snapshot)
        routes = session.exec(select(StoredRoute).filter_by(plan=plan.number)).all()
        unserved = session.exec(select(StoredUnserved).filter_by(plan=plan.number)).all()
        if eraser.has_homes and any(any(each.paths or ()) for each in routes):
            whole = {(r.vehicle.id, r.vehicle.turn): r for r in load_plan(session, plan).routes}
            for route in routes:
                route.paths = eraser.paths(whole[route.vehicle, route.turn], route.paths or ())
        has_changed = False
        for row in (plan, *routes, *unserved):
            old = {name: getattr(row, name) for name in PLAN_COLUMNS[row.table().name]}
            new = eraser.erase(old) | {n: eraser.message(old[n]) for n in _MESSAGES if n in old}
            for name in (name for name in old if new[name] != old[name]):
                setattr(row, name, new[name])
                has_changed = True
        count += has_changed
    return count
