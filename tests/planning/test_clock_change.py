import dataclasses
import re
import typing
from dataclasses import replace

import pytest

import dispatch
from dispatch.model import END_OF_PLAN, ClockChange, Outage, Plan, Remedy, Unserved
from dispatch.planning.clock_change import TIME_FIELDS, RealMinutes
from dispatch.planning.replanning.events import Events
from dispatch.planning.verify import InvalidPlanError
from dispatch.planning.verify.wall_clock import verify_wall_clock
from dispatch.travel.great_circle import GreatCircle

FORWARD = ClockChange(at=120, minutes=60)
# Counts, durations, the change itself, and `gap`, which a day holds as an outage instead.
NOT_CONVERTED = {
    "Blocked": "direct_minutes",
    "Break": "minutes",
    "ClockChange": "at minutes",
    "Day": "cancelled",
    "Events": "late",
    "Flag": "minutes",
    "Halt": "after wait minutes",
    "Part": "number passengers wheelchairs stretchers within",
    "Plan": "version",
    "DriverChange": "turn",
    "RejectedRow": "row",
    "Remedy": "minutes_to_spare parties max_ride max_km",
    "Request": "passengers wheelchairs stretchers boarding_minutes max_ride",
    "Revision": "turns",
    "Ride": "passengers turn",
    "Route": "settled minutes_out rider_minutes",
    "Shift": "turn",
    "Stop": "wait minutes",
    "Turn": "longest_day weekdays gap",
    "Vehicle": "seats longest_day wheelchair_places stretcher_places seats_per_wheelchair turn gap",
}
WITHOUT_TIMES = {"Repeat", "Rules", "SearchRecord", "TravelRecord", "WeekdayShift"}


def leaves(hint):
    return [leaf for each in typing.get_args(hint) for leaf in leaves(each)] or [hint]


def whole_number_fields(kind):
    for name, hint in typing.get_type_hints(kind).items():
        for leaf in leaves(hint):
            if leaf is int:
                yield kind, name
            elif dataclasses.is_dataclass(leaf) and leaf.__name__ not in WITHOUT_TIMES:
                yield from whole_number_fields(leaf)


def test_every_whole_number_of_the_model_is_known_to_be_a_time_or_not():
    found = {(k.__name__, name) for top in (Plan, Events) for k, name in whole_number_fields(top)}
    times = {(kind.__name__, name) for kind, names in TIME_FIELDS.items() for name in names}
    others = {(kind, name) for kind, names in NOT_CONVERTED.items() for name in names.split()}
    assert (found - others, times & others) == (times, set())


def test_times_are_converted_and_durations_are_not():
    real = RealMinutes(FORWARD)
    events = Events(150, late={"V1": 200}, ready={"A": 119, "B": 200})
    assert real.from_wall(events) == Events(120, late={"V1": 200}, ready={"A": 119, "B": 140})
    assert real.to_wall(Outage(start=120)) == Outage(start=180, end=END_OF_PLAN)


def test_no_remedy_leaves_after_the_shorter_date_has_ended(office):
    late, too_late = (
        Remedy(kind="change_time", rides=(), extra_km=0, depart=time) for time in (1375, 1380)
    )
    refusal = Unserved(request=office.read().requests[0], reason="", remedies=(late, too_late))
    assert [each.depart for each in RealMinutes(FORWARD).to_wall(refusal).remedies] == [1435]


@pytest.mark.parametrize(
    ("at", "fault"),
    [(8 * 60, "V1: there is no 08:30 today"), (8 * 60 + 35, "V1: has only 7 real minutes")],
)
def test_a_plan_that_ignores_the_change_is_caught(office, at, fault):
    plan, travel = dispatch.plan_day(office.date, office.input, iterations=50), GreatCircle(20, 2)
    verify_wall_clock(replace(plan, day=replace(plan.day, clock_change=FORWARD)), travel)
    change = ClockChange(at=at, minutes=60 if at % 60 == 0 else 10)
    with pytest.raises(InvalidPlanError, match=re.escape(fault)):
        verify_wall_clock(replace(plan, day=replace(plan.day, clock_change=change)), travel)
