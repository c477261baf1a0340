"""`replan --driver` and `--dry-run`."""

from pathlib import Path

import pytest

from tests.support.databases import SqliteDatabase

DATE = "--date=2027-03-02"
TRIP = "R1,09:00,11:00,Sede,Fórum,2,Maria,V1"
SHIFTS = ",shift_start,shift_end"


def drivers(desk):
    return {each["id"]: each.get("driver", "") for each in desk.json["snapshot"]["vehicles"]}


def test_a_new_driver_is_told_to_the_riders_and_kept(any_desk):
    desk = any_desk
    desk.plan(TRIP)
    said = desk.replan("10:00", "--driver=v1=Dora  Lima")
    assert "Return, Fórum → Sede: still V1 at 11:00. The driver is now Dora Lima." in said
    assert "Outbound" not in said
    assert "Nothing changes for anybody" in desk.replan("10:10")
    assert desk.json["revision"]["driver_changes"] == [
        {"vehicle": "V1", "turn": 0, "time": "10:00", "driver": "Dora Lima", "previous": "Ana"}
    ]
    desk.fleet("V1,4,Sede,Eva")
    assert "The driver is now Eva." in desk.replan("10:20")


def test_it_holds_for_its_date_alone(stored_desk, db):
    stored_desk.plan(TRIP)
    stored_desk.replan("08:00", "--driver=V1=Dora")
    assert db.sql("SELECT DISTINCT driver FROM current_assignments") == [("Dora",)]
    assert db.sql("SELECT driver FROM vehicles WHERE id = 'V1'") == [("Ana",)]


def test_a_vehicle_runs_with_a_stand_in_while_its_driver_is_away(desk, office):
    desk.fleet("V1,4,Sede,Ana", "V2,1,Sede,Ben")
    office.write("outages", "driver,date,reason", "Ana,2027-03-02,ill", "Ben,2027-03-02,leave")
    desk.plan(TRIP)
    assert desk.rides("R1") == []
    assert "Ben is away on 2027-03-02" in desk.refused("07:00", "--driver=V1=Ben")
    desk.replan("07:00", "--driver=V1=Dora")
    desk.replan("10:00")
    assert (desk.rides("R1"), desk.flags) == (["V1 09:00", "V1 11:00"], [])


def test_a_driver_whose_vehicle_broke_takes_the_spare(desk):
    desk.fleet("V1,4,Sede,Ana", "Spare,4,Escola,")
    desk.plan(TRIP)
    assert "Ana drives V1 until 11:17" in desk.refused("10:00", "--driver=Spare=Ana")
    desk.replan("10:00", "--out-of-service=V1", "--driver=Spare=Ana")
    assert (desk.vehicles("R1"), drivers(desk)) == (["V1", "Spare"], {"V1": "", "Spare": "Ana"})
    desk.book(TRIP, "R2,15:00,,Sede,Fórum,1,,V1")
    desk.replan("13:00", "--in-service=V1")
    assert desk.rides("R2") == []
    desk.replan("13:05", "--driver=V1=Dora")
    assert desk.rides("R2") == ["V1 15:00"]


def test_two_drivers_can_swap(desk):
    desk.plan(TRIP, "R2,09:00,11:00,Sede,Escola,1,,V2")
    desk.replan("08:00", "--driver=V1=Ben", "--driver=V2=Ana")
    assert (drivers(desk), desk.json["unserved"]) == ({"V1": "Ben", "V2": "Ana", "Bus": "Caio"}, [])


def test_a_turn_is_the_one_under_way_unless_it_is_named(desk):
    desk.fleet("V1,4,Sede,Ana,06:00,12:00", "V1,4,Sede,Ben,12:00,18:00", more=SHIFTS)
    desk.plan(TRIP, "R2,15:00,,Sede,Fórum,1")
    for flag, names in [("V1=Dora", ["Dora", "Ben"]), ("V1/2=Eva", ["Dora", "Eva"])]:
        desk.replan("10:00", "--driver", flag)
        assert [route["driver"] for route in desk.json["routes"]] == names


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("V9=Dora", 'The fleet has no vehicle "V9"'),
        ("V1", "should be a vehicle and a name, like V2=Ana."),
        ("V1=", "should be a vehicle and a name"),
        ("V1=\a", "should be a vehicle and a name"),
        ("V1/2=Dora", "V1 has no turn 2 on 2027-03-02."),
        ("V1,V2=Dora", "Dora cannot drive several vehicles at once."),
        ("V1=Dora --driver V2=dora", "Dora cannot drive both V1 and V2."),
    ],
)
def test_a_driver_that_cannot_be_is_refused(desk, flags, message):
    desk.plan(TRIP)
    assert message in desk.refused("08:00", "--driver", *flags.split())


def everything(db=None):
    files = {file: file.read_bytes() for file in Path().rglob("*") if file.is_file()}
    if db is None or isinstance(db, SqliteDatabase):
        return files
    tables = "requests", "plans", "runs", "changes", "sources"
    return files, [db.sql(f"SELECT count(*) FROM {table}") for table in tables]


def check_a_dry_run(desk, mailbox, monkeypatch, db=None):
    desk.plan(TRIP)
    desk.replan("07:00", "--driver=V2=Dora")
    desk.book(TRIP, "R2,15:00,,Sede,Escola,1")
    flags = "--move=R1:return=Bus", "--seed=3", "--threads=1"
    with mailbox() as box:
        monkeypatch.setenv("DISPATCH_NOTIFY_REQUESTERS", "true")
        before = everything(db)
        shown = desk.replan("08:00", *flags, "--dry-run")
        assert (everything(db), box.messages) == (before, [])
    monkeypatch.delenv("DISPATCH_NOTIFY_REQUESTERS")
    assert shown.endswith("Nothing is stored, written or sent.\n")
    km = desk.json["distance_km"]
    done = desk.replan("08:00", *flags)
    changes = [line for line in done.splitlines() if line.startswith("  - ")]
    assert any("R2" in line for line in changes)
    assert changes == [line for line in shown.splitlines() if line.startswith("  - ")]
    extra = desk.json["distance_km"] - km
    assert f"Against version 2\n  Served    +1\n  Distance  +{extra:.1f} km\n" in shown
    assert f"  Cost      +{extra:.1f}\n" in shown


def test_a_dry_run_shows_what_a_replan_does_and_keeps_nothing(desk, mailbox, monkeypatch):
    check_a_dry_run(desk, mailbox, monkeypatch)


def test_a_dry_run_imports_nothing_into_a_store(stored_desk, db, mailbox, monkeypatch):
    check_a_dry_run(stored_desk, mailbox, monkeypatch, db)
