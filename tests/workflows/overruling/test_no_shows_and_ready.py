"""`replan --no-show` and `--ready`, where the plan may have picked the party up already."""

import re
import shlex

import pytest

from tests.support.office import REQUEST_HEADINGS

DATE = "--date=2027-03-02"
TRIP = "R1,09:00,11:00,Sede,Fórum,2,Maria"
FROM_AWAY = "R1,09:00,11:00,Fórum,Maranguape,2,Maria"


@pytest.mark.parametrize("now", ["08:55", "09:00", "09:05", "09:50"])
def test_a_no_show_is_neither_driven_out_nor_fetched(any_desk, now):
    desk = any_desk
    desk.plan(FROM_AWAY)
    said = desk.replan(now, "--no-show=R1")
    assert "R1 · Maria (2): No-show, Fórum → Maranguape: not there for" in said
    assert "The return is dropped." in said
    for _ in range(2):
        (route,) = desk.json["routes"]
        assert (route["stops"], [each["place"] for each in route["halts"]]) == ([], ["Fórum"])
        assert route["distance_km"] == pytest.approx(2 * 4.96, abs=0.02)
        (no_show,) = desk.json["revision"]["no_shows"]
        assert [no_show[key] for key in ("request", "leg", "time")] == ["R1", "outbound", "09:00"]
        assert desk.json["unserved"] == []
        desk.replan("10:00", "--no-show=R1")
    assert desk.json["revision"]["changes"] == []


def test_a_no_show_is_no_news_to_the_night_or_to_fit(stored_desk, db, cli, clock):
    stored_desk.plan(TRIP, "R2,15:00,,Sede,Fórum,1")
    clock("2027-03-02 09:04")
    assert cli("replan", "--no-show=R1").code == 0
    assert "lacks" not in cli("status").out
    assert "Not counted" not in cli("fit", "--from=Sede", "--to=Fórum", "--depart=16:00").out
    assert db.sql("SELECT request FROM current_assignments") == [("R2",)]


def test_the_others_aboard_ride_on(desk):
    desk.fleet("V1,4,Sede,Ana")
    desk.plan(TRIP, "R2,09:00,,Sede,Fórum,1")
    desk.replan("09:15", "--no-show=R1")
    stops = [(s["request"], s["time"]) for s in desk.json["routes"][0]["stops"]]
    assert stops == [("R2", "09:00"), ("R2", "09:17")]


def test_a_no_show_for_the_return_keeps_the_way_out(desk):
    desk.plan(TRIP)
    assert "No-show, Fórum → Sede" in desk.replan("11:05", "--no-show=R1")
    desk.replan("11:10")
    assert (desk.times("R1"), desk.json["unserved"]) == (["09:00"], [])
    desk.replan("11:40", "--ready=R1")
    assert (desk.times("R1"), desk.json["revision"]["no_shows"]) == (["09:00", "11:57"], [])


def test_a_no_show_takes_the_rest_of_its_journey(desk):
    rows = "J1,09:00,,Sede,Fórum", "J2,11:00,,Fórum,Escola", "J3,13:00,,Escola,Sede"
    desk.plan(*(f"{row},1,,,,,Tour" for row in rows))
    desk.replan("11:03", "--no-show=J2")
    assert [len(desk.rides(id)) for id in ("J1", "J2", "J3")] == [1, 0, 0]
    assert desk.json["unserved"] == []


def test_a_no_show_that_turns_up_or_books_another_time_is_fetched(any_desk):
    desk = any_desk
    desk.plan(TRIP, "R2,09:00,,Sede,Escola,1")
    desk.replan("09:05", "--no-show=R1", "--no-show=R2")
    desk.book(TRIP, "R2,13:00,,Sede,Escola,1")
    desk.replan("09:30", "--ready=R1")
    assert (desk.times("R1"), desk.times("R2")) == (["09:30", "11:00"], ["13:00"])
    assert (desk.flags, desk.json["revision"]["no_shows"]) == ([], [])


def test_a_no_show_without_an_id_stays_one_after_an_edit(desk, office):
    def book(passengers):
        headings = REQUEST_HEADINGS.removeprefix("id,")
        office.write("requests", headings, f"2027-03-02,09:00,11:00,Sede,Fórum,{passengers}")

    book(1)
    desk.cli("plan", DATE)
    id = desk.json["snapshot"]["requests"][0]["id"]
    book(2)
    desk.replan("08:00")
    desk.replan("09:05", f"--no-show={id}")
    desk.replan("09:30")
    assert desk.json["snapshot"]["requests"] == []


def test_a_party_that_was_not_ready_is_fetched_when_it_is(any_desk):
    desk = any_desk
    desk.plan(TRIP)
    said = desk.replan("11:03", "--ready=R1=12:30")
    assert "R1 is ready at Fórum from 12:30" in said
    sheet = desk.office.published / "drivers" / f"{desk.vehicles('R1')[0]}.html"
    assert "Party not ready" in sheet.read_text(encoding="utf-8")
    for now in ("11:10", "12:00", "14:00"):
        desk.replan(now)
        assert (desk.times("R1"), desk.flags) == (["09:00", "12:30"], [])


@pytest.mark.parametrize(
    ("now", "ready", "times"),
    [
        ("08:00", "R1", ["08:00", "11:00"]),
        ("08:00", "R1=09:40", ["09:40", "11:00"]),
        ("08:00", "R1=12:00", ["09:00", "12:00"]),
        ("08:00", "R1:return=10:15", ["09:00", "10:15"]),
        ("09:03", "R1", ["09:03", "11:00"]),
        ("09:03", "R1=09:25", ["09:25", "11:00"]),
        ("09:10", "R1=10:30", ["09:00", "10:30"]),
        ("09:45", "R1=10:10", ["09:00", "10:10"]),
        ("10:50", "R1=11:45", ["09:00", "11:45"]),
    ],
)
def test_the_leg_that_is_meant_gets_the_time(desk, now, ready, times):
    desk.plan(TRIP)
    desk.replan(now, "--ready", ready)
    assert (desk.times("R1"), desk.flags) == (times, [])


@pytest.mark.parametrize(
    ("now", "ready", "times"),
    [
        ("08:00", "1:30", ["13:30", "16:00"]),
        ("08:00", "11:30", ["11:30", "16:00"]),
        ("15:00", "5", ["14:00", "17:00"]),
        ("15:00", "2:45", ["14:00", "15:00"]),
    ],
)
def test_a_bare_time_is_the_likelier_on_the_12_hour_clock(desk, monkeypatch, now, ready, times):
    monkeypatch.setenv("DISPATCH_CLOCK", "12")
    desk.plan("R1,14:00,16:00,Sede,Fórum,2")
    desk.replan(now, f"--ready=R1={ready}")
    assert desk.times("R1") == times


def test_a_party_does_not_set_out_after_the_last_shift(desk):
    desk.plan("R1,14:00,,Sede,Fórum,2")
    said = desk.refused("08:00", "--ready=R1=1:30")
    assert said.startswith("R1 cannot set out at 01:30 (+1), as the last shift ends at 18:00.")


def test_an_open_return_that_is_not_needed_is_no_no_show(desk):
    desk.plan("R1,09:00,will call,Sede,Fórum,1")
    for name in ("R1", "R1:return"):
        assert "with --only-return" in desk.refused("11:00", f"--no-show={name}")


def test_a_call_can_be_corrected_just_after_its_pickup(desk):
    desk.plan("R1,09:00,will call,Sede,Fórum,1")
    desk.replan("09:02", "--ready=R1=09:10")
    desk.replan("10:00", "--ready=R1=11:00")
    desk.replan("11:04", "--ready=R1=11:30")
    assert desk.times("R1") == ["09:10", "11:30"]


@pytest.mark.parametrize(
    ("now", "rows", "times"),
    [
        ("11:03", [TRIP.replace("11:00", "12:30")], ["09:00", "12:30"]),
        ("09:03", [TRIP.replace("09:00", "09:45")], ["09:45", "11:00"]),
        ("11:03", [TRIP.replace("11:00", "")], ["09:00"]),
        ("09:03", [], []),
    ],
)
def test_an_edit_just_after_the_pickup_is_answered_with_the_flag_that_works(desk, now, rows, times):
    other = "R2,16:00,,Sede,Fórum,1"
    desk.plan(TRIP, other)
    desk.book(*rows, other)
    (flag,) = re.findall(r"If R1 was not picked up after all, replan with (.*)\.", desk.replan(now))
    assert "too late" not in desk.replan(now, *shlex.split(flag))
    assert (desk.times("R1"), desk.flags) == (times, [])


def test_an_edit_of_the_time_replaces_a_ready_time(desk):
    desk.plan(TRIP)
    desk.replan("10:00", "--ready=R1=12:30")
    desk.book(TRIP.replace("11:00", "14:00"))
    desk.replan("10:10")
    assert (desk.times("R1")[1], desk.json["revision"]["ready"]) == ("14:00", [])


@pytest.mark.parametrize(
    ("booked", "other", "ready", "is_late"),
    [("12:30", "10:00", "10:30", False), ("11:00", "12:30", "13:00", True)],
)
def test_a_party_waits_rather_than_cost_another_its_trip(desk, booked, other, ready, is_late):
    desk.fleet("V1,4,Sede,Ana")
    desk.plan(TRIP.replace("11:00", booked), f"R2,{other},,Sede,Maranguape,4")
    desk.replan("09:40", f"--ready=R1={ready}")
    desk.replan("09:45")
    assert (len(desk.rides("R2")), len(desk.rides("R1")), desk.json["unserved"]) == (1, 2, [])
    assert desk.flags == [("late_pickup", "R1")] * is_late


@pytest.mark.parametrize(
    ("now", "flags", "message"),
    [
        ("09:05", "--no-show R9", 'The plan of 2027-03-02 has no request "R9"'),
        ("07:00", "--no-show R1", "R1 is not to be fetched until 09:00, so it cannot be a no-show"),
        ("10:00", "--no-show R1", "R1 was picked up for its way out at 09:00, by the plan, and th"),
        ("13:00", "--no-show R1", "R1 was picked up for its return at 11:00, by the plan, and tha"),
        ("11:05", "--no-show R1:outbound", "that ride is over. Record it when the day is closed"),
        ("09:05", "--no-show Crowd", "No vehicle was to fetch Crowd on 2027-03-02"),
        ("09:05", "--no-show R1=09:00", "should be only a request"),
        ("09:05", "--no-show R1 --ready R1", "R1 cannot be both a no-show and ready."),
        ("13:00", "--ready R1", "R1 was picked up for its return at 11:00, by the plan, and that"),
        ("10:00", "--ready R1:outbound", "R1 was picked up for its way out at 09:00"),
        ("09:05", "--ready Crowd", "Crowd is unserved on 2027-03-02"),
        ("08:00", "--ready R1=09:30 --out-of-service V1,V2,Bus", "No vehicle can carry R1 from 0"),
    ],
)
def test_a_report_that_cannot_be_true_is_refused(desk, now, flags, message):
    desk.plan(TRIP, "Crowd,09:00,,Sede,Fórum,20")
    assert message in desk.refused(now, *flags.split())


def test_after_midnight_a_report_goes_to_last_nights_plan(desk, cli, clock):
    desk.fleet(
        "V1,4,Sede,Ana,20:00,04:00", "V2,4,Sede,Ben,20:00,04:00", more=",shift_start,shift_end"
    )
    desk.plan("R1,23:00,00:30,Sede,Fórum,1,,V1", "R2,23:00,02:00,Sede,Fórum,1,,V1")
    clock("2027-03-03 00:35")
    for flag in ("--no-show=R1", "--move=R2=V2", "--driver=V2=Dora"):
        assert "2027-03-02, version" in cli("replan", flag).out
    assert (desk.times("R1"), desk.rides("R2")[1]) == (["23:00"], "V2 26:00")
