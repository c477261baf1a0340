"""The steps by which an office runs a day, closes it and accounts for it."""

import datetime
import json
import re
from pathlib import Path

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import invariant, precondition, rule

from tests.workflows.week.office import DAY, OfficeWeek, one_of, pick

MINUTE = datetime.timedelta(minutes=1)


class RunningWeek(OfficeWeek):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.moves, self.no_shows, self.closed = {}, set(), {}  # by date, and then by id
        self.told = {}  # by date and id: the ride that a party was last rung about

    # Overruling

    @rule(
        days=st.integers(0, 1),
        which=pick,
        to=st.sampled_from(["V1", "V2", "V3"]),
        force=st.booleans(),
    )
    def move_a_trip(self, days, which, to, force):
        date = self.now.date() + days * DAY
        id = one_of(self.coming_rides(date), which)
        if id and self.overrule(date, f"--move={id}={to}", *["--force"] * force):
            self.moves[date, id] = to
            self.steps["moves"] += 1

    @rule(which=pick)
    def release_a_move(self, which):
        coming = [(date, id) for date, id in self.moves if id in self.coming_rides(date)]
        if key := one_of(coming, which):
            assert self.overrule(key[0], f"--release={key[1]}")
            del self.moves[key]

    @rule(is_no_show=st.booleans())
    def find_a_party_missing(self, is_no_show):
        """The driver rings three minutes after the day's next pickup."""
        date = self.now.date()
        self.reorganise()
        self.replan(0, "")
        self.nothing_is_lost_doubled_or_changed_in_silence()  # which takes one version at a time
        self.moves_stay_and_changes_wait_to_be_told()
        if not (ids := self.coming_rides(date)):
            return
        rides = self.rides(self.plan_of(date), date)
        id = min(ids, key=lambda each: rides[each][2])
        self.now = datetime.datetime.fromisoformat(f"{date} {rides[id][2]}") + 3 * MINUTE
        ready = f"{self.now + 10 * MINUTE:%H:%M}"
        if is_no_show:
            name = next(name for name, each in self.stored_on(date).items() if each.id == id)
            self.no_shows.add((name, date))
        assert self.overrule(date, f"--no-show={id}" if is_no_show else f"--ready={id}={ready}")
        fetched = self.rides(self.plan_of(date), date).get(id)
        assert not fetched if is_no_show else fetched[2] >= ready
        self.steps["no-shows" if is_no_show else "parties not ready"] += 1

    @rule(days=st.integers(0, 1), name=st.sampled_from(["Dora", "Eva"]))
    def name_a_stand_in(self, days, name):
        date = self.now.date() + days * DAY
        if self.is_running(date) and self.overrule(date, f"--driver=V3={name}"):
            assert self.plan_of(date)["snapshot"]["vehicles"][2]["driver"] == name
            self.steps["stand-ins"] += 1

    @rule(days=st.integers(0, 1))
    def try_a_breakdown(self, days):
        if self.is_running(date := self.now.date() + days * DAY):
            before = self.everything()
            self.run("replan", f"--date={date}", "--out-of-service=V1", "--dry-run")
            assert self.everything() == before
            self.steps["dry runs"] += 1

    # Telling, closing and accounting

    @rule(days=st.integers(0, 1), which=pick)
    def ring_a_party(self, days, which):
        date = self.now.date() + days * DAY
        if id := one_of(self.coming_rides(date), which):
            self.run("calls", f"--date={date}", f"--done=party:{id}")
            assert id not in self.calls(date)
            self.told[date, id] = self.rides(self.plan_of(date), date)[id]
            self.held.add(date)

    @rule(which=pick, result=st.sampled_from(["done", "no-show", "late-cancel"]))
    def close_yesterday(self, which, result):
        """Or correct it, if it is closed."""
        if not (plan := self.plan_of(date := self.now.date() - DAY)) or self.is_restored:
            return
        stops = (stop for route in plan["routes"] for stop in route["stops"])
        id = one_of(sorted({stop["request"] for stop in stops}), which)
        self.run("close", f"--date={date}", *[f"--result={id}={result}"] * bool(id))
        self.closed.setdefault(date, {}).update({id: result} if id else {})
        self.backup = None  # which would take the closing back
        assert "is closed" in self.cli("replan", f"--date={date}", "--now=23:00").error
        assert self.plan_of(date) == plan
        self.steps["closings"] += 1

    @precondition(lambda self: not self.is_restored)
    @rule()
    def account_for_the_week(self):
        dates = [date for date in self.published if date <= self.now.date()]
        if not dates:
            return
        self.run("usage", f"--from={min(dates)}", f"--to={max(dates)}")
        usage = json.loads(Path("out/usage.json").read_bytes())
        assert {each["date"]: each["closed"] for each in usage["days"]} == {
            str(date): date in self.closed for date in dates
        }
        for figure in ("distance_km", "cost", "trips"):
            for parts in (usage[key] for key in ("departments", "vehicles", "drivers", "days")):
                assert sum(each[figure] for each in parts) == pytest.approx(usage[figure])
        results = [each for results in self.closed.values() for each in results.values()]
        assert usage["no_shows"] == len(self.no_shows) + results.count("no-show")
        if "late-cancel" not in results:  # which may leave a route undriven
            planned = sum(self.plan_of(date)["distance_km"] for date in dates)
            assert usage["distance_km"] == pytest.approx(planned, abs=0.01)
        self.steps["usage reports"] += 1

    @precondition(lambda self: not self.is_restored and self.now.date() - DAY in self.published)
    @rule()
    def forget_the_past(self):
        """It keeps the totals, and the next import brings nobody back."""
        self.reorganise()
        period = f"--from={min(self.published)}", f"--to={self.now.date()}"
        before = self.run("usage", *period)
        self.run("forget", "--before=today", "--keep=Fórum", "--keep=Maranguape", "--yes")
        for sheet in self.sheets:
            sheet.lines.reverse()
            self.save(sheet)
        self.import_sheets()
        past = f"date < '{self.now.date()}' AND repeat IS NULL AND names <> ''"
        assert self.db.sql(f"SELECT names FROM requests WHERE {past}") == []
        assert self.run("usage", *period) == before
        self.steps["forgettings"] += 1

    # What must hold after each step

    @invariant()
    def moves_stay_and_changes_wait_to_be_told(self):
        for (date, id), vehicle in list(self.moves.items()):
            plan = self.plan_of(date)
            is_released = any(f"{id} is released from {vehicle}" in note for note in plan["notes"])
            if is_released or id not in (rides := self.rides(plan, date)):
                del self.moves[date, id]
            else:
                assert rides[id][0] == vehicle
        for date in {date for date, _ in self.told if self.is_running(date)}:
            rides, calls = self.rides(self.plan_of(date), date), self.calls(date)
            for id in (id for on, id in self.told if on == date and id in rides):
                if rides[id] != self.told[date, id] and not self.is_restored:
                    assert id in calls
                    self.steps["changes waiting to be told"] += 1

    def faults_of_plan(self, date):
        return [name for name in super().faults_of_plan(date) if (name, date) not in self.no_shows]

    # Helpers

    def overrule(self, date, *flags):
        """Whether the replan was accepted. If it was not, the plan is as it was."""
        self.import_sheets()
        before = self.plan_of(date)
        self.tick()
        result = self.cli("replan", f"--date={date}", *flags)
        if result.code:
            assert (result.code, self.plan_of(date)) == (2, before), result.err
            self.steps["refused overrules"] += 1
        else:
            self.held.add(date)
            assert self.faults_of_plan(date) == []
        return not result.code

    def is_running(self, date):
        return date in self.published and date >= self.now.date()

    def coming_rides(self, date):
        """The ids of the booked trips whose pickups are more than a minute ahead."""
        if not self.is_running(date):
            return []
        booked = {trip.id for trip in self.expected().booked_on(date).values()}
        soon = f"{self.now + MINUTE:%F %H:%M}"
        rides = self.rides(self.plan_of(date), date)
        return sorted(id for id in booked & {*rides} if f"{date} {rides[id][2]}" > soon)

    def calls(self, date):
        return re.findall(r"(?m)^  [-!] (\S+) ·", self.run("calls", f"--date={date}"))

    def everything(self):
        files = {file: file.read_bytes() for file in Path("out").rglob("*") if file.is_file()}
        tables = "requests", "changes", "plans", "runs"
        counts = [self.db.sql(f"SELECT count(*) FROM {table}") for table in tables]
        return files, counts, len(self.box.messages)
