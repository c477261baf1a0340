"""Turns, split parties, boarding, journeys, open returns and clock changes, in every report."""

import datetime
import io
import json
import re
from dataclasses import replace
from datetime import time

import openpyxl
import pytest
from icalendar import Calendar

from dispatch.io.reports.calendars import calendars
from dispatch.io.reports.file_names import turn_file_names
from dispatch.io.reports.plan_json import plan_json
from dispatch.io.reports.presentation import Presentation
from dispatch.io.reports.publish import publish
from dispatch.io.reports.published_plans import published_km, published_totals
from dispatch.io.reports.replay_figures import period_totals, vehicle_use
from dispatch.io.reports.text.constraints import unavailable_vehicles
from dispatch.io.reports.text.notices import notices
from dispatch.io.reports.text.summary import headline, summarize
from dispatch.io.reports.workbook.plan_workbook import workbook
from dispatch.model import Change, ClockChange, Flag, Outage, Ride, Turn, Unserved
from tests.support.builders import AWKWARD_TEXTS, COURT, DATE, OFFICE, at, day, request, vehicle
from tests.support.mixed_plan import mixed_plan, route, stop

PLAN = mixed_plan()
REQUESTS = {each.id: each for each in PLAN.day.requests}
HELD = (
    "EST · Clinic (1), 555 0101 will ring from Court for the return to School. "
    "Room is held in BUS at 14:00, not confirmed. Call it in: dispatch replan --ready EST[=TIME]"
)
NOT_HELD = (
    "OPEN (1), 555 0102 will ring from Court for the return to Office. "
    "No vehicle is held for it. Call it in: dispatch replan --ready OPEN[=TIME]"
)


def sheets(plan):
    book = openpyxl.load_workbook(io.BytesIO(workbook(plan)))
    return {sheet.title: list(sheet.values) for sheet in book}


def columns(rows, *headings):
    top = next(number for number, row in enumerate(rows) if headings[0] in row)
    return [tuple(row[rows[top].index(each)] for each in headings) for row in rows[top + 1 :]]


def events(plan, zone="UTC", earlier={}):  # noqa: B006
    files = calendars(plan, zone, earlier)
    return {name: Calendar.from_ical(text).events for name, text in files.items()}


def alone(*stops, leaves, back, date=DATE, change=None):
    """The plan in which one vehicle makes these stops."""
    trips = dict.fromkeys(each.request for each in stops)
    own_day = replace(day(trips), date=date, clock_change=change)
    routes = (route(vehicle(), leaves, back, 12, *stops),)
    return replace(PLAN, day=own_day, routes=routes, revision=None)


@pytest.fixture(scope="module")
def book():
    return sheets(PLAN)


def test_a_run_sheet_shows_the_lift_the_part_the_notes_and_boarding_apart_from_waiting(book):
    sheet = book["BUS-turn1"]
    assert sheet[0][0] == "BUS · turn 1 · Early · 16 seats · 2 wheelchair places"
    assert columns(sheet, "Gets on", "Aboard", "Boarding (min)", "Wait (min)", "Leave at")[1:4] == [
        ("BIG · Choir (15 of 23)\nLIFT: 1 wheelchair\nneeds wheelchair", 15, 5, None, time(8, 5)),
        (None, 0, 5, 60, time(9, 40)),
        (
            "EST · Clinic (1)\nLIFT: 1 wheelchair\n"
            "needs wheelchair · returns to School\nNote: Side door",
            1,
            8,
            None,
            time(10, 8),
        ),
    ]
    assert "Renal" not in str(sheet)
    assert "example.org" not in str(sheet)
    van = columns(book["VAN"], "Gets on", "Gets off")
    assert van[1] == ("BIG · Choir (8 of 23)", None)
    assert van[3:5] == [
        ("J1 (1)\njourney Tour, leg 1 of 2", None),
        (None, "J1 (1)\nnext leg: VAN at 10:00"),
    ]


def test_a_driver_is_told_not_to_set_off_for_an_estimate_and_where_the_day_ends(book):
    start, pickup, dropoff, end, foot = columns(
        book["BUS-turn2"], "Stop", "Place", "Gets on", "Gets off"
    )
    assert start[2] == "Skip the next stop unless it is called in"
    assert "NOT CONFIRMED" in pickup[2]
    assert "NOT CONFIRMED" in dropoff[3]
    assert end[:2] == ("Day ends", "Garage")
    assert foot[0] == f"Open return: {HELD}"


def test_boarding_at_the_base_comes_before_the_stay_there():
    home, out = request("A", origin=COURT, destination=OFFICE), request("B")
    other = request("C")
    plan = alone(
        stop("09:00", "pickup", home, minutes=5),
        stop("09:25", "dropoff", home, minutes=5, wait=35),
        stop("10:00", "pickup", out, minutes=5),
        stop("10:05", "pickup", other, minutes=5),
        *(stop("10:30", "dropoff", each) for each in (out, other)),
        leaves="08:40",
        back="10:50",
    )
    rows = columns(sheets(plan)["V1"], "Stop", "Time", "Boarding (min)", "Wait (min)", "Leave at")
    assert rows[2:6] == [
        (2, time(9, 25), 5, None, None),
        ("Back to base", time(9, 30), None, 30, time(10)),
        (3, time(10), 5, None, None),
        (4, time(10, 5), 5, None, time(10, 10)),
    ]


def test_assignments_have_a_row_for_each_part_and_the_contact_details(book):
    rows = columns(
        book["Assignments"],
        "Request",
        "People",
        "Outbound driver",
        "Return driver",
        "Asked return",
        "Email",
    )
    assert rows[:2] == [("BIG", 15, "Early", None, None, None), ("BIG", 8, "Day", None, None, None)]
    assert ("EST", 1, "Early", "Late", time(14), "renal@example.org") in rows
    assert ("OPEN", 1, "Day", None, "will call", None) in rows
    purposes = columns(book["Assignments"], "Purpose")
    assert purposes[:2] == [
        ("15 of 23\nneeds wheelchair · may be split",),
        ("8 of 23\nmay be split",),
    ]


def test_figures_count_vehicles_and_places_but_not_turns_or_boarding(book):
    summary = dict(book["Summary"])
    assert (summary["Vehicles used"], summary["Longest ride (min)"]) == (2, 30)
    # A wheelchair in BUS takes a place and folds two seats, of 16 + 2. VAN has 8 + 1.
    taken = 30 * 17 + 2 * 20 * 3 + 30 * 8 + 20 * (1 + 1 + 2 + 1)
    assert summary["Seat use while driving"] == round(taken / (174 * 18 + 178 * 9), 4)
    assert columns(book["Costs"], "Vehicle", "Distance (km)")[:2] == [("BUS", 66), ("VAN", 48)]
    assert (
        dict(columns(book["Rules"], "Setting", "Value"))["traffic"] == "Mon-Fri 07:00-09:00 = 1.5"
    )
    totals, use = period_totals([PLAN, PLAN]), dict(vehicle_use([PLAN]))
    assert (totals.vehicles, totals.vehicle_days) == (2, 4)
    assert (use["BUS"].days, use["BUS"].driving, use["VAN"].on_shift) == (1, 174, 510)


def test_open_returns_stand_on_every_report(book, tmp_path):
    assert headline(PLAN).endswith("6 of 6 served, 2 open returns")
    assert {f"  ! {HELD}", f"  ! {NOT_HELD}", "  Vehicles  2 of 2"} <= set(summarize(PLAN, []))
    assert book["Summary"][-2:] == [("Open return", HELD), ("Open return", NOT_HELD)]
    publish(PLAN, tmp_path, Presentation(tiles="none"))
    for page in ("index.html", f"{DATE}/map.html"):
        text = re.sub("</?span.*?>", "", (tmp_path / page).read_text(encoding="utf-8"))
        assert HELD in text
        assert NOT_HELD in text
    assert published_totals(tmp_path, DATE).vehicles == 2
    assert published_km(tmp_path, DATE, DATE) == {"BUS": 66, "VAN": 48}


def test_a_party_that_does_not_go_out_has_no_open_return():
    refused = Unserved(request=REQUESTS["OPEN"], reason="fleet_busy")
    assert headline(replace(PLAN, unserved=(refused,))).endswith(", 1 open return")


def test_plan_json_gives_turns_parts_and_open_returns():
    document = json.loads(plan_json(PLAN))
    early, late, van = document["routes"]
    assert (late["turn"], late["driver"], late["end_place"]) == (2, "Late", "Garage")
    assert not {"turn", "end_place"} & set(van)
    assert list(van["stops"][2]) == [
        *("time", "place", "action", "request", "leg", "passengers", "wait", "journey")
    ]
    assert early["stops"][0].items() >= {"passengers": 15, "wheelchairs": 1, "minutes": 5}.items()
    assert (
        late["stops"][1].items()
        >= {"place": "School", "unconfirmed": True, "department": "Renal"}.items()
    )
    assert [(each["request"], each["estimate"]) for each in document["open_returns"]] == [
        ("EST", "14:00"),
        ("OPEN", None),
    ]
    assert document["revision"]["called_in"] == {"RUNG": "16:30"}
    assert document["rules"]["traffic"][0]["start"] == "07:00"


def test_each_turn_has_a_calendar_and_an_estimate_is_tentative_until_it_is_called_in():
    files = events(PLAN)
    assert set(files) == {"BUS-turn1.ics", "BUS-turn2.ics", "VAN.ics"}
    uids = [event["uid"] for each in files.values() for event in each]
    assert len(set(uids)) == len(uids)
    held, end = files["BUS-turn2.ics"]
    assert (held["status"], end["summary"]) == ("TENTATIVE", "BUS: The day ends at Garage")
    assert HELD in held["description"]

    late = PLAN.routes[1]
    stops = (replace(each, request=replace(each.request, will_call=False)) for each in late.stops)
    called = replace(PLAN, routes=(replace(late, stops=tuple(stops)),))
    earlier = {name: Calendar.from_ical(text) for name, text in calendars(PLAN, "UTC").items()}
    confirmed, _ = events(called, earlier=earlier)["BUS-turn2.ics"]
    assert (confirmed["uid"], confirmed.get("status")) == (held["uid"], None)
    assert confirmed["sequence"] > held["sequence"]


def test_a_turn_never_takes_the_file_name_of_another_vehicle():
    turns = Turn(start=0, end=60), Turn(start=60, end=120)
    fleet = [vehicle("V", turns=turns), vehicle("V-turn1"), vehicle("x" * 40, turns=turns)]
    names = turn_file_names(day([], fleet).turns)
    assert (names["V-turn1"], names["V"], names["x" * 40]) == (
        "V-turn1",
        "V-turn1-2",
        "x" * 18 + "-turn1",
    )


@pytest.mark.parametrize("text", [*AWKWARD_TEXTS, "a\r\nEND:VEVENT\x00"])
def test_notes_stay_text(text):
    plan = mixed_plan(text)
    sheet = openpyxl.load_workbook(io.BytesIO(workbook(plan)))["Assignments"]
    assert {cell.data_type for cell in sheet["Q"] if cell.value} == {"s"}
    assert json.loads(plan_json(plan))["routes"][1]["stops"][0]["notes"] == text
    held, _ = events(plan)["BUS-turn2.ics"]
    assert f"Note: {text}" in held["description"] or not text.isprintable()


@pytest.mark.parametrize(
    ("outage", "words"),
    [
        (Outage(cause="driver_away", reason="Leave"), "driver away all day (Leave)"),
        (
            Outage(start=600, end=900, cause="shift_gap"),
            "split shift, off duty from 10:00 to 15:00",
        ),
        (Outage(end=476, cause="still_out"), "still out from last night until 07:56"),
    ],
)
def test_an_outage_is_worded_as_what_it_is(outage, words):
    plan = replace(PLAN, day=day([], [vehicle(outages=(outage,))]))
    assert unavailable_vehicles(plan) == [("V1", words)]


def ride(pickup, leg="return", passengers=1):
    return pickup and Ride(leg=leg, vehicle="VAN", pickup=at(pickup), passengers=passengers)


@pytest.mark.parametrize(
    ("id", "kind", "before", "after", "words"),
    [
        ("RUNG", "added", None, "16:40", "called in for 16:30, Court → Office: VAN at 16:40."),
        ("RUNG", "moved", "16:40", "16:40", "called in for 16:30, Court → Office: VAN at 16:40."),
        ("RUNG", "moved", "14:00", "16:40", ": now VAN at 16:40, not VAN at 14:00."),
        ("EST", "moved", "14:00", "14:10", "School: room is held in VAN at 14:10, not confirmed."),
        ("OPEN", "cancelled", "11:00", None, "Court → Office: VAN at 11:00 is no longer held."),
    ],
)
def test_notices_tell_of_open_returns(id, kind, before, after, words):
    rides = {"before": ride(before), "after": ride(after)}
    change = Change(kind=kind, request=REQUESTS[id], leg="return", **rides)
    (notice,) = notices(replace(PLAN, revision=replace(PLAN.revision, changes=(change,))))
    assert notice.what.endswith(words)


def test_notices_name_the_part_and_the_driver_of_the_turn():
    rides = {"before": ride("08:10", "outbound", 8), "after": ride("08:00", "outbound", 8)}
    revision = replace(
        PLAN.revision,
        now=at("13:10"),
        changes=(Change(kind="moved", request=REQUESTS["BIG"], leg="outbound", **rides),),
        flags=(
            Flag(kind="overtime", vehicle="BUS", time=at("20:10"), minutes=10),
            Flag(kind="late_for_outage", vehicle="VAN", time=at("12:40"), minutes=10),
            Flag(kind="out_of_range", vehicle="VAN", time=at("16:50")),
        ),
        drivers=("BUS",),
        turns=(("BUS", 2),),
    )
    routes = (replace(PLAN.routes[0], settled=4), *PLAN.routes[1:])
    assert [each[::2] for each in notices(replace(PLAN, routes=routes, revision=revision))] == [
        ("Driver of BUS · Late", "Back at 20:10, with 10 min of overtime."),
        ("Driver of BUS · Late", "New run sheet. Next, only if it is called in: Court at 14:00."),
        ("Driver of VAN · Day", "VAN drives further today than its range, max_km."),
        (
            "BIG · Choir (23)",
            "Outbound, Office → Court (8 of 23): now VAN at 08:00, not VAN at 08:10.",
        ),
        ("Driver of VAN · Day", "Earlier: Goes off duty at 12:40, 10 min late."),
    ]


def test_waits_and_rides_are_real_minutes_when_the_clocks_go_forward():
    trip, spring = (
        request(),
        {"date": datetime.date(2027, 3, 14), "change": ClockChange(at=120, minutes=60)},
    )
    waits = stop("01:20", "pickup", trip), stop("01:40", "dropoff", trip, wait=30)
    rows = sheets(alone(*waits, leaves="01:20", back="03:30", **spring))["V1"]
    assert columns(rows, "Wait (min)", "Leave at")[2] == (30, time(3, 10))
    drives = stop("01:50", "pickup", trip), stop("03:10", "dropoff", trip)
    plan = alone(*drives, leaves="01:50", back="03:30", **spring)
    assert dict(sheets(plan)["Summary"])["Longest ride (min)"] == 20
    (event,) = events(plan, "America/New_York")["V1.ics"]
    assert (f"{event.start:%H:%M}", f"{event.end:%H:%M}") == ("06:50", "07:10")


@pytest.mark.parametrize(
    ("start", "end", "in_utc"),
    [
        ("00:50", "01:10", "04:50 05:10"),
        ("01:10", "01:30", "05:10 05:30"),
        ("01:50", "02:10", "06:50 07:10"),
    ],
)
def test_an_event_keeps_its_length_when_the_clocks_go_back(start, end, in_utc):
    stops = stop(start, "pickup", request()), stop(end, "dropoff", request())
    plan = alone(*stops, leaves=start, back="03:00", date=datetime.date(2027, 11, 7))
    (event,) = events(plan, "America/New_York")["V1.ics"]
    assert f"{event.start:%H:%M} {event.end:%H:%M}" == in_utc
