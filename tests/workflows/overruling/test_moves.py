"""`replan --move`, `--release` and `--force`."""

import re
import shlex

import pytest

from tests.support.nights import Scheduler, settle

DATE = "--date=2027-03-02"
TRIP = "R1,09:00,11:00,Sede,Fórum,2,Maria"
# Only the bus can take the choir, and it cannot also fetch the school's party in time.
CLASH = "Choir,09:00,,Sede,Maranguape,6", "R1,09:30,,Escola,Sede,3,Maria"


def test_a_move_stays_until_it_is_released(any_desk):
    desk = any_desk
    desk.fleet("V1,4,Sede,Ana,1", "V2,4,Sede,Ben,9", more=",cost_per_km")
    desk.plan(TRIP)
    assert desk.rides("R1") == ["V1 09:00", "V1 11:00"]
    assert "now V2 at 09:00, not V1 at 09:00" in desk.replan("07:00", "--move=r1=v2")
    desk.book(TRIP.replace("09:00", "09:30"))
    assert "frees them: R1=V2." in desk.replan("07:10", "--change-cost=0")
    assert desk.rides("R1") == ["V2 09:30", "V2 11:00"]
    desk.replan("07:20", "--release=R1:return", "--change-cost=0")
    assert desk.json["revision"]["moves"] == [{"request": "R1", "leg": "outbound", "vehicle": "V2"}]
    desk.replan("07:30", "--release=R1", "--change-cost=0")
    assert desk.vehicles("R1") == ["V1", "V1"]
    assert "was not moved" in desk.refused("07:40", "--release=R1")


def test_the_night_and_a_fresh_plan_keep_a_move(stored_desk, cli, clock, office):
    desk = stored_desk
    desk.plan(TRIP)
    assert cli("replan", DATE, "--move=R1:return=Bus", "--driver=Bus=Dora").code == 0
    assert cli("status").out.count("lacks") == 0
    desk.book(TRIP, "R2,15:00,,Sede,Fórum,1")
    clock("2027-03-01 18:31")
    settle(office.input)
    Scheduler("UTC").at("2027-03-01 18:31")
    assert (desk.json["version"], desk.rides("R1")[1], desk.times("R2")) == (
        3,
        "Bus 11:00",
        ["15:00"],
    )
    assert cli("status").code == 0
    assert cli("plan", DATE).code == 0
    assert (desk.json["version"], desk.rides("R1")[1]) == (4, "Bus 11:00")
    assert desk.json["snapshot"]["vehicles"][2]["driver"] == "Dora"


def test_a_move_overrules_a_pin_without_a_flag(desk):
    desk.plan(f"{TRIP},V1")
    desk.replan("08:00", "--move=R1=V2")
    desk.replan("10:00")
    assert (desk.vehicles("R1"), desk.flags) == (["V2", "V2"], [])


def test_others_make_room_where_they_can(desk):
    desk.fleet("V1,4,Sede,Ana", "V2,4,Sede,Ben")
    desk.plan("A,09:00,,Sede,Maranguape,4", "B,09:00,,Sede,Fórum,4")
    before = desk.vehicles("A") + desk.vehicles("B")
    desk.replan("08:00", f"--move=A={before[1]}")
    assert (desk.vehicles("B") + desk.vehicles("A"), desk.flags) == (before, [])


def test_a_late_move_is_refused_with_ways_that_work(desk):
    desk.plan(*CLASH)
    said = desk.refused("07:00", "--move=R1=Bus")
    assert re.search(r"R1: Outbound: leaves Escola in Bus at 1\d:\d\d; it was due by 09:45", said)
    assert "The rule: leave_tolerance." in said
    (other,), (later,) = re.findall("room for it: (.*)", said), re.findall("then, add (.*)", said)
    for flags in (other, f"--move R1=Bus {later}"):
        desk.replan("07:00", *shlex.split(flags))
        assert (desk.flags, desk.json["unserved"]) == ([], [])


def test_a_refusal_is_all_in_one_language(desk):
    desk.plan(*CLASH)
    for flag in ("--move=R1=Bus", "--move=Choir=V1"):
        assert desk.refused("07:00", flag, "--language=pt-BR") == desk.refused("07:00", flag)


def test_a_forced_move_is_flagged_and_costs_nobody_a_trip(any_desk):
    desk = any_desk
    desk.plan(*CLASH)
    for flags in (["--move=R1=Bus", "--force"], [], ["--late=Bus=70"]):
        assert "! R1 · Maria (3): Outbound: leaves Escola in Bus" in desk.replan("07:50", *flags)
        assert (desk.vehicles("R1"), desk.vehicles("Choir")) == (["Bus"], ["Bus"])
        assert ("late_pickup", "R1") in desk.flags


def test_an_unserved_request_can_be_forced_into_overtime(desk):
    desk.plan("R1,17:55,,Sede,Fórum,1")
    said = desk.refused("12:00", "--move=R1=V2")
    assert "V2: Back at 18:14, with 14 min of overtime. The rule: its shift" in said
    assert "Hours for V2 that last until 18:14." in said
    desk.replan("12:00", "--move=R1=V2", "--force")
    desk.replan("13:00")
    assert (desk.rides("R1"), desk.flags) == (["V2 17:40"], [("overtime", "V2")])


def test_a_delay_keeps_a_move_and_a_breakdown_releases_it(desk):
    desk.plan(TRIP)
    desk.replan("08:00", "--move=R1=Bus")
    desk.replan("08:50", "--late=Bus=40")
    assert (desk.rides("R1")[0], desk.flags) == ("Bus 09:30", [("late_pickup", "R1")])
    assert "R1 is released from Bus" in desk.replan("09:00", "--out-of-service=Bus")
    assert "Bus" not in desk.vehicles("R1")
    assert (desk.times("R1"), desk.flags) == (["09:15", "11:00"], [])


def test_an_edit_that_the_vehicle_cannot_keep_releases_a_move(desk):
    desk.fleet("V1,4,Sede,Ana,06:00", "V2,4,Sede,Ben,08:30", more=",shift_start")
    desk.plan(TRIP)
    desk.replan("05:00", "--move=R1=V2")
    desk.book(TRIP.replace("09:00", "07:00"))
    assert "R1 is released from V2" in desk.replan("05:10")
    assert (desk.rides("R1")[0], desk.flags) == ("V1 07:00", [])


def test_harm_that_comes_of_a_delay_is_not_blamed_on_a_move(desk):
    desk.plan(f"{TRIP},V1", "R2,15:00,,Sede,Fórum,1")
    desk.replan("09:05", "--late=V1=60", "--move=R2=Bus")
    assert (desk.vehicles("R2"), desk.flags) == (["Bus"], [("late_arrival", "R1")])


def test_a_pickup_that_a_vehicle_is_driving_to_can_move(desk):
    desk.plan("R1,09:00,,Fórum,Sede,1,,V1")
    desk.replan("08:50", "--move=R1=V2")
    assert desk.rides("R1") == ["V2 09:07"]
    assert [each["kind"] for each in desk.json["routes"][0]["halts"]] == ["call"]


def test_a_party_that_has_set_out_moves_for_its_return(desk):
    desk.plan(f"{TRIP},V1")
    assert "add --ready R1:outbound" in desk.refused("09:05", "--move=R1:outbound=V2")
    desk.replan("09:05", "--move=R1=V2")
    assert desk.vehicles("R1") == ["V1", "V2"]
    assert "was picked up for its return at 11:00" in desk.refused("13:00", "--move=R1=Bus")


def test_a_vehicle_that_waits_takes_both_legs(desk):
    desk.plan(f"{TRIP},V1,yes")
    desk.replan("08:00", "--move=R1:return=V2")
    assert (desk.vehicles("R1"), desk.flags) == (["V2", "V2"], [])
    assert "The rule: wait" in desk.refused("10:00", "--move=R1=Bus")
    desk.replan("10:00", "--move=R1=Bus", "--force")
    assert (desk.vehicles("R1"), desk.flags) == (["V2", "Bus"], [("other_vehicle", "R1")])


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--move Choir=V1", "V1, which has 4 seats, too few for 6 people. Seats, places and"),
        ("--move Chairs=V1", "which has too few places for 2 wheelchairs"),
        ("--move Chairs=V2", "which lacks wheelchair. Seats, places and features are never"),
        ("--move R1=V2 --out-of-service V2", "V2 cannot carry R1, even with --force: out of serv"),
        ("--move R2=V1", 'The plan of 2027-03-02 has no request "R2"'),
        ("--move R2:return=V1", 'The plan of 2027-03-02 has no request "R2"'),
        ("--move R1=V9", 'The fleet has no vehicle "V9"'),
        ("--move R1", "should be a request and one vehicle, like R7=V2"),
        ("--move R1=", "To free a request again, give --release."),
        ("--move R1=V1,V2", "should be a request and one vehicle"),
        ("--move R1:later=V1", 'R1 has no leg "later"; write R1:outbound or R1:return.'),
        ("--move Choir:return=Bus", "Choir has no return on 2027-03-02."),
        ("--move R1=V1 --move R1:return=V2", "R1 cannot move to both V1 and V2."),
    ],
)
def test_what_cannot_be_is_refused_even_with_force(desk, flags, message):
    desk.fleet("V1,4,Sede,Ana,1", "V2,4,Sede,Ben,", "Bus,8,Sede,Caio,2", more=",wheelchair_places")
    desk.plan(TRIP, CLASH[0], "Chairs,15:00,,Sede,Fórum,2,,,,2")
    assert message in desk.refused("08:00", *flags.split(), "--force")


def test_an_id_may_hold_the_signs_of_the_flag(desk):
    desk.plan("a=b:return,09:00,11:00,Sede,Fórum,1")
    desk.replan("08:00", "--move=a=b:return:return=Bus")
    assert desk.vehicles("a=b:return")[1] == "Bus"


def test_a_date_without_a_plan_is_named(desk, cli):
    desk.book(TRIP)
    for flag in ("--move=R1=V2", "--no-show=R1", "--driver=V1=Dora", "--dry-run"):
        assert cli("replan", DATE, flag).error.startswith("There is no plan of 2027-03-02")
