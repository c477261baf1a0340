"""The steps by which an office books and plans, and what must hold after each."""

import copy
import datetime
import json
import os
import shutil
from collections import Counter
from pathlib import Path

from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
)

from dispatch.model import OpenDays
from dispatch.store.reading import StoredDay
from dispatch.store.upgrade import open_store
from tests.support.nights import Scheduler
from tests.support.office import PLACES
from tests.workflows.week.bookings import Ledger, Line, Sheet, Trip

DAY, HOUR = datetime.timedelta(days=1), datetime.timedelta(hours=1)
MONDAY = datetime.datetime(2027, 3, 1, 5, 31)
DATES = [MONDAY.date() + days * DAY for days in range(40)]
LAST_HOUR = 16
EVERY_DAY = OpenDays(weekdays=tuple(range(7)))

pick = st.integers(0, 99)  # an index into whatever there is to choose from


def one_of(items, index):
    return items[index % len(items)] if items else None


class OfficeWeek(RuleBasedStateMachine):
    def __init__(self, cli, clock, db, box, empty_store, steps):
        super().__init__()
        self.cli, self.clock, self.db, self.box, self.steps = cli, clock, db, box, steps
        for folder in ("input", "out", "backups"):
            shutil.rmtree(folder, ignore_errors=True)
        Path(".dispatch-journal.json").unlink(missing_ok=True)
        empty_store()
        box.messages.clear()
        Path("input").mkdir()
        Path("input/places.csv").write_text(PLACES, encoding="utf-8")
        self.sheets = [Sheet(Path("input/staff.csv"), False), Sheet(Path("input/clinic.csv"), True)]
        self.ledger, self.backup, self.people = Ledger(), None, 0
        self.published, self.held, self.mails_read = {}, set(), 0
        self.now, self.is_restored = MONDAY, False

    @initialize(sync=st.booleans())
    def open_the_office(self, sync):
        self.sync = sync
        Path("dispatch.toml").write_text(f'input = "input"\nsync = {str(sync).lower()}\n')
        self.write_fleet("Ana")
        for hour, sheet in enumerate(self.sheets * 2, start=9):
            self.type_a_row(self.sheets.index(sheet), hour % 2, hour, 0)
        self.run_scheduler()

    # Spreadsheets

    @rule(which=pick, days=st.integers(0, 2), hour=pick, where=pick)
    def type_a_row(self, which, days, hour, where):
        sheet, (date, hour) = one_of(self.sheets, which), self.slot(days, hour)
        sheet.add(Line(self.new_name(), date, hour, one_of(["Fórum", "Maranguape"], where)))
        self.save(sheet)

    @precondition(lambda self: ("Post", DATES[-1]) not in self.expected().trips)
    @rule(which=pick)
    def type_a_series(self, which):
        sheet = one_of(self.sheets, which)
        sheet.add(Line("Post", self.now.date() + DAY, 15, "Fórum", repeat="daily"))
        self.save(sheet)

    @rule(which=pick, hour=pick, cell=st.sampled_from(["hour", "passengers", "is_booked"]))
    def edit_a_row(self, which, hour, cell):
        if found := one_of(self.open_lines(), which):
            sheet, line = found
            if cell == "hour" and not line.repeat:
                line.hour = self.hour_on(line.date, hour)
            elif cell == "is_booked" and not line.repeat:
                line.is_booked = False
            else:
                line.passengers = line.passengers % 3 + 1
            self.save(sheet)

    @rule(which=pick, renumber=st.booleans())
    def sort_a_sheet(self, which, renumber):
        sheet = one_of(self.sheets, which)
        sheet.lines.reverse()
        if renumber:
            sheet.renumber()
        self.save(sheet)

    @rule(which=pick, reuse=st.booleans())
    def delete_or_reuse_a_row(self, which, reuse):
        self.reorganise()
        if found := one_of([each for each in self.open_lines() if not each[1].repeat], which):
            sheet, line = found
            self.ledger.trips[line.key].is_booked = not self.sync
            if reuse:
                line.name = self.new_name()
            else:
                sheet.lines.remove(line)
            self.save(sheet)
            self.import_sheets()

    @rule(which=pick)
    def rename_a_sheet(self, which):
        self.reorganise()
        sheet = one_of(self.sheets, which)
        sheet.path = sheet.path.rename(sheet.path.with_stem(f"{sheet.path.stem}1"))
        self.import_sheets()

    @rule(which=pick)
    def save_next_week_over_a_sheet(self, which):
        self.reorganise()
        sheet = one_of(self.sheets, which)
        dates = [line.date for line in sheet.lines if not line.repeat]
        if dates and max(dates) - min(dates) < 7 * DAY and max(dates) < DATES[20]:
            for line in (line for line in sheet.lines if not line.repeat):
                line.date, line.is_booked = line.date + 7 * DAY, True
            self.save(sheet)
            self.import_sheets()

    @rule(which=pick, where=pick)
    def type_a_phone_booking_into_a_sheet(self, which, where):
        typed = {line.key for sheet in self.sheets for line in sheet.lines}
        keys = [key for key in self.open_trips() if key[0].startswith("Caller")]
        if key := one_of(
            [each for each in keys if each not in typed | {*self.ledger.imported}], which
        ):
            self.reorganise()
            sheet, trip = one_of(self.sheets, where), self.ledger.trips[key]
            sheet.add(Line(*key, trip.hour, "Fórum", trip.passengers))
            self.save(sheet)
            self.import_sheets()

    @rule(name=st.sampled_from(["Ana", "Zed"]), by_command=st.booleans())
    def change_a_driver(self, name, by_command):
        if by_command:
            self.run("vehicle", "add", "V1", "--update", "--driver", name)
        else:
            self.write_fleet(name)

    # Commands and SQL

    @rule(days=st.integers(0, 2), hour=pick, by_sql=st.booleans())
    def book_by_phone(self, days, hour, by_sql):
        name, (date, hour) = self.new_name("Caller"), self.slot(days, hour)
        if by_sql:
            self.db.sql(
                "INSERT INTO requests (date, depart, origin, destination, passengers, names) "
                f"VALUES ('{date}', '{hour:02}:00', 'Sede', 'Fórum', 1, '{name}')"
            )
        else:
            trip = "--from=Sede", "--to=Fórum", "--passengers=1", f"--depart={hour}:00"
            self.run("request", "add", f"--date={date}", f"--names={name}", *trip)
        self.ledger.trips[name, date] = Trip(hour)

    @rule(which=pick, hour=pick, by_sql=st.booleans())
    def move_by_hand(self, which, hour, by_sql):
        if key := one_of(self.open_trips(), which):
            trip, date = self.ledger.trips[key], key[1]
            hour = self.hour_on(date, hour)
            if by_sql and not trip.follows_series:
                where = f"date = '{date}' AND id = '{trip.id}'"
                self.db.sql(f"UPDATE requests SET depart = '{hour:02}:00' WHERE {where}")
            else:
                self.run("request", "edit", trip.id, f"--date={date}", f"--depart={hour}:00")
            trip.follows_series &= hour == trip.hour
            trip.hour = hour

    @rule(which=pick)
    def cancel_by_hand(self, which):
        self.reorganise()  # or a row with a new time would count as booked anew
        if key := one_of(self.open_trips(), which):
            self.run("request", "cancel", self.stored_on(key[1])[key[0]].id, f"--date={key[1]}")
            self.ledger.trips[key].is_booked = self.ledger.trips[key].follows_series = False

    @rule()
    def import_sheets(self):
        self.run("import")
        self.ledger = self.expected()

    @rule(
        days=st.integers(0, 1), event=st.sampled_from(["", "--late=V1=10", "--out-of-service=V2"])
    )
    def replan(self, days, event):
        date = self.now.date() + days * DAY
        if date in self.published:
            self.run("replan", f"--date={date}", *filter(None, [event]))
            self.ledger = self.expected()
            self.held.add(date)
            assert self.faults_of_plan(date) == []

    @rule()
    def plan_tomorrow_afresh(self):
        self.run("plan", "--date=tomorrow")
        self.ledger = self.expected()
        assert self.faults_of_plan(self.now.date() + DAY) == []

    @precondition(lambda self: self.now.date() in self.published)
    @rule()
    def report_a_breakdown_beside_a_damaged_file(self):
        damaged = Path("input/damaged.xlsx")
        damaged.write_bytes(b"PK\x03\x04 cut off")
        self.run("replan", "--out-of-service=V2")
        damaged.unlink()
        self.ledger = self.expected()
        plan = self.plan_of(self.now.date())
        assert plan["snapshot"]["vehicles"][1]["outages"][-1]["cause"] == "breakdown"
        assert any("damaged.xlsx" in note for note in plan["notes"])

    # Time, nights and backups

    @rule(hours=st.sampled_from([1, 3, 13]))
    def let_time_pass(self, hours):
        self.reorganise()
        self.now += hours * HOUR
        self.run_scheduler()

    @rule()
    def run_scheduler(self):
        self.tick()
        mails = len(self.box.messages)
        failures = Scheduler("UTC").at(f"{self.now}").runner.failures
        self.ledger = self.expected()
        assert not failures or self.is_restored
        for date in self.due_dates() if not failures else ():
            if self.faults_of_plan(date):
                notice = f"Dispatch: The plan for {date} is out of date"
                assert date == self.now.date()
                assert notice in self.box.subjects
        if not failures:  # so nothing is left to do
            mails = len(self.box.messages)
            assert not Scheduler("UTC").at(f"{self.now}").runner.has_run
            assert len(self.box.messages) == mails

    @rule()
    def back_up(self):
        self.run("backup", "backups/mine.db", "--force")
        self.backup = copy.deepcopy(self.ledger)

    @precondition(lambda self: self.backup)
    @rule()
    def restore(self):
        self.run("restore", "backups/mine.db", "--force")
        self.ledger, self.is_restored = copy.deepcopy(self.backup), True

    # What must hold after each step

    @invariant()
    def nothing_is_lost_doubled_or_changed_in_silence(self):
        self.steps["steps"] += 1
        for days in (0, 1, 2, 7, 8):
            self.check_store(self.now.date() + days * DAY)
        self.tick()
        if self.cli("status").code == 0:
            assert [fault for date in self.due_dates() for fault in self.faults_of_plan(date)] == []
        mails = self.box.messages[self.mails_read :]
        self.mails_read += len(mails)
        for date in (self.now.date() + days * DAY for days in range(9)):
            self.check_changes(date, mails)

    def check_store(self, date):
        stored, booked = self.stored_on(date), self.ledger.booked_on(date)
        found = {name: (each.depart // 60, each.passengers) for name, each in stored.items()}
        assert found == {name: (trip.hour, trip.passengers) for name, trip in booked.items()}
        for name, trip in booked.items():
            trip.id = trip.id or stored[name].id
            assert trip.id == stored[name].id

    def check_changes(self, date, mails):
        old, new = self.published.get(date), self.plan_of(date)
        if not new:
            return
        subject = f"{date}, version {new['version']}"
        mail = next((each for each in mails if subject in each["Subject"]), None)
        if old and old["version"] != new["version"] and date in self.held:
            assert new["version"] > old["version"]
            before, after = self.rides(old, date), self.rides(new, date)
            changed = {id for id in before | after if before.get(id) != after.get(id)}
            revision = new["revision"]
            assert changed <= {each["request"] for each in revision["changes"]}
            self.steps["changes to held plans"] += len(changed)
            if mail and not self.is_restored and old.get("was_mailed"):
                text = mail.get_body(["plain"]).get_content()
                assert all(id in text for id in changed)
        self.held |= {date} if mail else set()
        was_mailed = bool(mail) or bool(
            old and old["version"] == new["version"] and old["was_mailed"]
        )
        self.published[date] = new | {"was_mailed": was_mailed}

    def faults_of_plan(self, date):
        """The trips that the date's files neither plan once nor list, and any that they add."""
        plan, booked = self.plan_of(date), self.expected().booked_on(date)
        if not plan:
            return list(booked)
        requests = {each["id"]: each for each in plan["snapshot"]["requests"]}
        stops = (stop for route in plan["routes"] for stop in route["stops"])
        ids = [s["request"] for s in stops if s["action"] == "pickup" and not s.get("transfer")]
        ids += [each["request"] for each in plan["unserved"] if each["request"] not in ids]
        planned = Counter(requests[id]["names"] for id in ids)
        ahead = [each for each in requests.values() if self.is_open(date, each["depart"] // 60)]
        times = {name: 60 * trip.hour for name, trip in booked.items()}
        extra = [each["names"] for each in ahead if times.get(each["names"]) != each["depart"]]
        return [name for name in booked if planned[name] != 1] + extra

    # Helpers

    def run(self, *arguments):
        self.tick()
        result = self.cli(*arguments)
        assert result.code == 0, result.err
        return result.out

    def tick(self):
        self.now += datetime.timedelta(seconds=1)
        self.clock(self.now)

    def save(self, sheet):
        self.tick()
        sheet.save()

    def reorganise(self):
        """Import what is pending, since the next step is more than the ledger can take back."""
        self.import_sheets()
        self.backup = None

    def write_fleet(self, driver):
        file = Path("input/vehicles.csv")
        file.write_text(
            f"id,seats,base,driver\nV1,4,Sede,{driver}\nV2,4,Sede,Bia\nV3,4,Sede,Caio\n"
        )
        os.utime(file, (0, 0))

    def new_name(self, kind="Rider"):
        self.people += 1
        return f"{kind}{self.people}"

    def expected(self):
        """The ledger as it will be once the sheets are imported."""
        ledger = copy.deepcopy(self.ledger)
        for sheet in self.sheets:
            start = min((line.date for line in sheet.lines if line.repeat), default=DATES[0])
            ledger.take_in(sheet, [date for date in DATES if date >= start])
        return ledger

    def is_open(self, date, hour):
        return datetime.datetime.combine(date, datetime.time(hour)) > self.now + HOUR

    def hour_on(self, date, index):
        return one_of([hour for hour in range(8, LAST_HOUR + 1) if self.is_open(date, hour)], index)

    def slot(self, days, index):
        date = self.now.date() + days * DAY
        date += DAY * (not self.is_open(date, LAST_HOUR))
        return date, self.hour_on(date, index)

    def open_trips(self):
        """The coming trips that are booked, and that no pending row cancels."""
        expected, last = self.expected().trips, self.now.date() + 2 * DAY
        return [
            key
            for key, trip in self.ledger.trips.items()
            if trip.is_booked and expected[key].is_booked and key[1] <= last
            if self.is_open(key[1], trip.hour) and self.is_open(key[1], expected[key].hour)
        ]

    def open_lines(self):
        trips = self.expected().trips
        return [
            (sheet, line)
            for sheet in self.sheets
            for line in sheet.lines
            if line.repeat or (trips[line.key].is_booked and self.is_open(line.date, line.hour))
            if line.repeat or self.is_open(line.date, trips[line.key].hour)
        ]

    def due_dates(self):
        is_evening = self.now.time() >= datetime.time(18, 30)
        return [self.now.date() + days * DAY for days in range(1 + is_evening)]

    def stored_on(self, date):
        with open_store(self.db.url).reading() as session:
            requests = StoredDay(session, date, EVERY_DAY).read().requests
        assert len({each.names for each in requests}) == len(requests)
        return {each.names: each for each in requests}

    def plan_of(self, date):
        file = Path(f"out/{date}/plan.json")
        return json.loads(file.read_text(encoding="utf-8")) if file.exists() else None

    def rides(self, plan, date):
        """The vehicle, driver and time of each pickup that is still to come."""
        drivers = {each["id"]: each.get("driver") for each in plan["snapshot"]["vehicles"]}
        return {
            stop["request"]: (route["vehicle"], drivers[route["vehicle"]], stop["time"])
            for route in plan["routes"]
            for stop in route["stops"]
            if stop["action"] == "pickup" and f"{date} {stop['time']}" > f"{self.now:%F %H:%M}"
        }
