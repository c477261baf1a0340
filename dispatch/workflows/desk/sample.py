"""Makes an office to try the desk in, from the sample month, with its busiest day under way."""

import csv
import datetime
import shutil
from dataclasses import replace
from pathlib import Path

from dispatch.clock import utc_now
from dispatch.io.reports.text.phrases import turn_label
from dispatch.model import Plan
from dispatch.model.user import User
from dispatch.resources import DEMO_DATE, DEMO_INPUT
from dispatch.settings.values import RECOMMENDED, WEEKDAYS, Settings
from dispatch.workflows.accounts.closing import CloseOptions, close_day
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.dates import minutes_since_midnight
from dispatch.workflows.desk.driving import StopName, Tap, send_tap
from dispatch.workflows.desk.own_trips import ask_for_trip
from dispatch.workflows.importing import import_input
from dispatch.workflows.planning import plan_date
from dispatch.workflows.records.fleet import put_vehicle
from dispatch.workflows.records.requests import add_booking, book_request
from dispatch.workflows.users.managing import WayIn, add_user, renew_way_in

_HOUR = 10  # at which the sample office's clock stands
_BASE = "STDS"
_QUICK_STEPS = 4_000
_OWN_TASTES = {
    *("language", "distance_unit", "clock", "paper", "tiles", "tiles_credit"),
    *("desk_host", "desk_port", "desk_url"),
}


@workflow
def make_sample_office(own: Context, folder: Path) -> tuple[Context, list[WayIn]]:
    """Return the context of a sample office in an empty folder, and a link for each role.

    Its time zone is the one where it is now mid-morning. Of the caller's settings it takes only
    those on looks and on the address, so it can reach no real store or mail server.
    """
    offset = (_HOUR - utc_now().hour + 12) % 24 - 12
    fixed = {"input": "inbox", "db": "dispatch.db", "working_days": WEEKDAYS}
    fixed |= {
        "timezone": f"Etc/GMT{-offset:+}",
        **own.settings.model_dump(include=_OWN_TASTES, exclude_none=True),
    }
    settings = Settings.model_validate(fixed | RECOMMENDED).within(folder)
    context = Context(folder=folder, settings=settings, language=settings.language, user="sample")
    today, quick = settings.today, context.with_settings(iterations=_QUICK_STEPS)
    dates = _write_spreadsheets(folder / "inbox", today)
    import_input(context)
    for date in (each for each in dates if each < today):
        plan_date(quick, date, write=False)
        close_day(context, date, CloseOptions(force=True))
    staff = add_user(context, "staff", {"role": "staff", "full_name": "Sample staff"}).user
    driver = _start_the_day(quick, staff)
    add_user(context, "dispatcher", {"role": "dispatcher"})
    names = "dispatcher", staff.name, driver.name
    return replace(context, user=""), [renew_way_in(context, n, as_link=True) for n in names]


def _write_spreadsheets(inbox: Path, today: datetime.date) -> list[datetime.date]:
    """Copy the sample month with its dates moved around today, and return those."""
    shutil.copytree(DEMO_INPUT, inbox, ignore=shutil.ignore_patterns("*.md"))
    with (inbox / "requests.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    old = sorted({row["date"] for row in rows})
    new = [today + datetime.timedelta(n - old.index(DEMO_DATE)) for n in range(len(old))]
    with (inbox / "requests.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(
            file, [each for each in rows[0] if "outcome" not in each], extrasaction="ignore"
        )
        writer.writeheader()
        writer.writerows(row | {"date": str(new[old.index(row["date"])])} for row in rows)
    return new


def _start_the_day(context: Context, staff: User) -> User:
    """Plan today with something of each kind to attend to, and return the busiest driver."""
    today, trip = context.settings.today, {"origin": _BASE, "passengers": "1"}
    open_return = {"destination": "Abrigo Tia Júlia", "depart": "08:30", "return": "will call"}
    with context.store().writing(staff.name, context.front) as session:  # as if days ago
        cells = trip | open_return | {"requester": staff.label}
        add_booking(context, session, today, cells, owner=staff.number)
    group = {"destination": "TCE", "depart": "14:30", "passengers": "10", "names": "Sample group"}
    book_request(context, today, trip | group)
    for number in range(1, 8):
        put_vehicle(context, {"id": f"V{number}", "driver": f"Driver {number}"}, update=True)
    plan = plan_date(context, today).plan
    later = {"destination": "Primeiro Passo", "depart": "15:00", "return": "16:30"}
    ask_for_trip(context, staff, today, trip | later, "waiting")
    return _report_the_morning(context, plan)


def _report_the_morning(context: Context, plan: Plan) -> User:
    """Give each route a driver, who has reported its stops so far."""
    now = minutes_since_midnight(context.settings.local(utc_now()), plan.day.date)
    drivers = {}
    for route in plan.routes:
        vehicle = route.vehicle
        cells = {"role": "driver", "full_name": vehicle.driver}
        driver = add_user(context, f"driver-{turn_label(vehicle)}", cells).user
        for index, stop in enumerate(each for each in route.stops if each.time < now):
            stops = [StopName(stop.request.id, stop.leg, stop.action)]
            age = datetime.timedelta(minutes=now - stop.time)
            tap = Tap(key=str(index), kind="done", vehicle=vehicle.id, stops=stops, age=age)
            send_tap(context, driver, plan.day.date, tap)
        drivers[driver] = sum(stop.time >= now for stop in route.stops)
    return max(drivers, key=drivers.__getitem__)
