import json
import shutil
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dispatch.io.reports.usage.rounding import apportion
from dispatch.io.reports.usage.wording import reason_names
from dispatch.model import Reason
from tests.support.paths import DATA
from tests.workflows.accounts.conftest import REQUESTS, TWO_TRIPS

both_ways = pytest.mark.parametrize("road", ["files", "sqlite"], indirect=True)
stored = pytest.mark.parametrize("road", ["sqlite"], indirect=True)

SHARED_RIDE = "R1,2027-03-02,08:00,,K0,K10,3,Legal,", "R2,2027-03-02,08:00,,K0,K20,1,Health,"
PRICED = "id,seats,base,driver,cost_per_km,fixed_cost,cost_per_hour", "V1,4,K0,Ana,2,100,30"


@both_ways
def test_a_shared_ride_and_the_empty_running_are_divided_by_the_rule(road):
    road.write("vehicles", *PRICED)
    road.book(*SHARED_RIDE, "R3,2027-03-02,09:00,,K0,K10,9,Legal,")
    road.do("plan", "--rider-cost-per-hour=10")
    usage = road.usage()
    assert usage["cost_parts"] == {"distance": 80, "fixed": 100, "hours_out": 20}
    assert (usage["distance_km"], usage["empty_km"], usage["cost"]) == (40, 20, 200)
    assert (usage["requests"], usage["refusals"]) == (3, {"not_enough_seats": 1})
    # Legal has three quarters of the first 10 minutes, so 7.5 of the 20 with people aboard.
    assert road.by("departments", "distance_km", "hours", "cost", "trips", "riders", "refused") == {
        "Health": (25, 0.417, 125, 1, 1, 0),
        "Legal": (15, 0.25, 75, 1, 3, 1),
    }
    assert road.by("days", "closed") == {"2027-03-02": False}
    assert "Not closed, so counted as planned: 2027-03-02." in road.said
    road.do("close", "--odometer=V1=100-160")
    assert road.by("departments", "distance_km", "odometer_km", "cost") == {
        "Health": (37.5, 37.5, 150),
        "Legal": (22.5, 22.5, 90),
    }
    assert "Not closed" not in road.said


def test_who_pays_for_a_trip_that_was_not_made(road):
    road.book(*SHARED_RIDE)
    road.do("plan")
    for result, legal in {"no-show": 15, "late-cancel": 15, "cancelled": 0, "missed": 0}.items():
        road.do("close", f"--result=R1={result}")
        assert road.by("departments", "trips", "cost") == {
            "Legal": (0, legal),
            "Health": (1, 40 - legal),
        }
    assert "the route of V1 counts as not driven" in road.do("close", "--result=R2=late-cancel")
    assert road.by("vehicles", "distance_km", "hours", "cost") == {"V1": (0, 0, 0)}
    road.do("close", "--odometer=V1=0-12")
    assert road.by("departments", "cost", "empty_km") == {"Health": (12, 12), "Legal": (0, 0)}


@both_ways
def test_a_no_show_of_a_replan_pays_for_the_drive_to_it(road):
    road.book("R1,2027-03-02,08:00,11:00,K10,K30,2,Legal,", TWO_TRIPS[1])
    road.do("plan")
    road.do("replan", "--now=08:05", "--no-show=R1")
    # Legal has 10 km to its pickup, and Health 20 km aboard.
    expected = {"Legal": (1, 0, 20), "Health": (0, 1, 40)}
    assert road.by("departments", "no_shows", "trips", "distance_km") == expected
    assert "No-show   R1\n" in road.do("close")
    assert road.by("departments", "no_shows", "trips", "distance_km") == expected
    assert road.by("drivers", "no_shows") == {"Ana": 1}
    road.do("close", "--result=R1:outbound=done")
    assert road.by("vehicles", "trips", "riders") == {"V1": (2, 3)}


def test_a_route_with_only_halts_left(road):
    road.book("R1,2027-03-02,08:00,,K20,K30,2,Legal,")
    road.do("plan")
    road.book("R1,2027-03-02,08:00,,K20,K30,2,Legal,cancelled")
    road.do("replan", "--now=07:50")
    assert road.by("departments", "distance_km", "empty_km") == {"(none)": (40, 40)}
    road.do("close", "--result=R1=late-cancel")
    assert road.by("departments", "distance_km", "late_cancels") == {"Legal": (40, 1)}


def test_a_held_return_that_never_rode_is_no_trip(road):
    road.book("R1,2027-03-02,08:00,will call 11:00,K0,K10,2,Legal,")
    road.do("plan")
    assert road.by("departments", "trips", "not_called", "distance_km") == {"Legal": (1, 1, 20)}
    assert "Never called in" in road.do("close")
    road.do("close", "--result=R1:return=done")
    assert road.by("vehicles", "trips", "riders", "not_called") == {"V1": (2, 4, 0)}


def test_an_unserved_request_that_was_done_is_a_trip_without_a_vehicle(road):
    road.book(*TWO_TRIPS, "R3,2027-03-02,09:00,,K0,K10,9,Works,")
    road.do("plan")
    road.do("close", "--result=R3=done")
    assert road.by("departments", "trips", "riders", "refused", "cost")["Works"] == (1, 9, 0, 0)
    assert road.by("vehicles", "trips") == {"V1": 3, "(none)": 1}


@both_ways
def test_a_split_party_makes_one_trip(road):
    road.write("vehicles", "id,seats,base", "V1,4,K0", "V2,2,K0")
    road.book("R1,2027-03-02,08:00,,K0,K10,6,Legal,")
    road.do("plan", "--split-parties", "--leave-tolerance=0")
    assert road.by("departments", "trips", "riders", "distance_km") == {"Legal": (1, 6, 40)}
    assert road.by("vehicles", "riders") == {"V1": 4, "V2": 2}


@both_ways
def test_a_transfer_is_one_trip_and_a_stranded_party_none(road):
    road.write("vehicles", "id,seats,base,cost_per_km", "V1,4,K0,1", "V2,1,K0,3")
    road.book("R1,2027-03-02,08:00,,K10,K30,1,Legal,", "R2,2027-03-02,08:00,,K10,K30,2,Health,")
    road.do("plan")
    road.do("replan", "--now=08:05", "--out-of-service=V1")
    assert road.by("vehicles", "trips", "distance_km") == {"V1": (0, 10), "V2": (1, 60)}
    assert road.usage()["refusals"] == {"stranded": 1}
    assert "STRANDED: R2. If they were fetched, give --result R2=done" in road.do("close")
    assert "STRANDED" not in road.do("close", "--result=R2=done")
    assert road.by("departments", "trips", "refused") == {"Legal": (1, 0), "Health": (1, 0)}


@both_ways
def test_a_driver_has_what_was_driven_until_the_change(road):
    road.write("vehicles", *PRICED)
    road.book(*SHARED_RIDE, "R3,2027-03-02,14:00,,K0,K5,1,Legal,")
    road.do("plan")
    road.do("replan", "--now=08:15", "--driver=V1=Bento")
    assert road.by("drivers", "distance_km", "hours", "cost", "trips") == {
        "Ana": (15, 0.25, 67.5, 2),
        "Bento": (35, 0.583, 157.5, 1),
    }


@both_ways
def test_turns_share_a_vehicles_fixed_cost_and_its_odometer(road):
    headings = "id,seats,base,driver,shift_start,shift_end,fixed_cost"
    road.write("vehicles", headings, "V1,4,K0,Ana,06:00,12:00,60", "V1,4,K0,Bento,12:00,18:00,60")
    road.do("plan")
    assert road.by("drivers", "distance_km", "cost") == {"Ana": (20, 40), "Bento": (40, 80)}
    road.do("close", "--odometer=V1=1000-1090")
    assert road.by("drivers", "distance_km", "cost") == {"Ana": (30, 50), "Bento": (60, 100)}
    run = road.run("close", "--odometer=V1/1=1000-1030", "--odometer=V1/2=1020-1070")
    assert "it starts below 1,030, where V1/1 on 2027-03-02 ended" in run.err
    run = road.run("close", "--odometer=V1=1000-1090", "--odometer=V1/2=1020-1070")
    assert run.error == "V1 is given two readings for the same time."
    assert "V1: not recorded (was 1,000 to 1,090)" in road.do("close", "--odometer=v1/1=1000-1040")
    assert road.by("drivers", "odometer_km", "cost") == {"Ana": (40, 70), "Bento": (0, 70)}


def test_a_vehicle_that_the_plan_did_not_use(road):
    road.write("vehicles", *PRICED, "V2,4,K0,Bento,3,200,30")
    road.do("plan")
    assert "Questions" not in road.do("close", "--odometer=V2=500-500")
    assert road.by("vehicles", "cost")["V2"] == 0
    assert "the plan has no route for it" in road.do("close", "--odometer=V2=500-530")
    assert road.by("drivers", "distance_km", "cost")["Bento"] == (30, 290)
    assert road.by("departments", "cost")["(none)"] == 290


def test_spellings_of_one_department_are_joined(road):
    names = "Saúde Mental", "SAUDE  MENTAL", "saudemental", "Saúde Mental", "", "-", "Saúde"
    road.book(*(f"R{n},2027-03-02,{8 + n}:00,,K0,K5,1,{name}," for n, name in enumerate(names)))
    road.do("plan")
    assert road.by("departments", "trips") == {"Saúde Mental": 4, "Saúde": 1, "(none)": 2}


def test_a_requester_stands_in_for_a_department_only_when_asked(road):
    road.book(*TWO_TRIPS, headings=REQUESTS.replace("department", "requester"))
    road.do("plan")
    assert road.by("departments", "trips") == {"(none)": 3}
    assert "give --by-requester" in road.said
    departments = road.usage("--by-requester")["departments"]
    assert {each["name"]: each["trips"] for each in departments} == {"Health": 1, "Legal": 2}


@stored
def test_a_department_that_is_put_right_in_the_store_counts(road, cli):
    road.do("plan")
    road.do("close")
    assert cli("request", "edit", "R2", "--department=Legal").code == 0
    assert road.by("departments", "trips") == {"Legal": 3}


def test_a_plan_on_roads_needs_no_source_of_travel_to_be_counted(road, monkeypatch):
    drives = {("K0", "K10"): 15, ("K0", "K20"): 27, ("K10", "K20"): 13}
    rows = (f"{start},{end},{km},{km}" for (start, end), km in drives.items())
    Path("drives.csv").write_text("\n".join(["from,to,km,minutes", *rows]))
    road.book(*SHARED_RIDE)
    monkeypatch.setenv("DISPATCH_TRAVEL", "drives.csv")
    road.do("plan")
    Path("drives.csv").write_text("")
    assert road.by("departments", "distance_km") == {"Health": 32.902, "Legal": 22.098}
    assert "34 km to 82 km was expected" in road.do("close", "--odometer=V1=0-95")


@pytest.mark.parametrize(
    ("source", "file"),
    [("--input=input", "out/2027-03-02/plan.json"), ("--db=dispatch.db", "expected/plan-2.json")],
)
def test_plans_of_the_first_release_are_closed_and_counted(road, cli, source, file):
    shutil.copytree(DATA / "release-0.1", ".", dirs_exist_ok=True)
    plan = json.loads(Path(file).read_text(encoding="utf-8"))
    assert "by version 2" in cli("close", "--date=2027-03-02", source).out
    assert cli("usage", source).code == 0
    usage = json.loads(Path("out/usage.json").read_text(encoding="utf-8"))
    assert usage["distance_km"] == pytest.approx(plan["distance_km"], abs=0.002)
    assert usage["refused"] == len(plan["unserved"])
    assert all(each["hours"] > 0 for each in usage["vehicles"] if each["distance_km"])


def test_what_cannot_be_read_or_has_no_plan_is_named(road, clock):
    road.book(*(f"R{day},2027-03-0{day},08:00,,K0,K10,1,," for day in (1, 2, 3, 4)))
    for day in 1, 2, 4:
        road.do("plan", f"--date=2027-03-0{day}")
    clock("2027-03-04 20:00")
    Path("out/2027-03-01/plan.json").write_text("{")
    Path("out/2027-03-02/closings.json").write_text("[7]")
    run = road.run("usage")
    assert run.code == 1
    assert f"2027-03-01 is left out: {Path('out/2027-03-01/plan.json')} is damaged" in run.out
    assert f"2027-03-02 may be wrong: {Path('out/2027-03-02/closings.json')}" in run.out
    usage = json.loads(Path("out/usage.json").read_text(encoding="utf-8"))
    assert [each["date"] for each in usage["unreadable"]] == ["2027-03-01", "2027-03-02"]
    assert (usage["distance_km"], usage["unplanned_dates"]) == (40, ["2027-03-03"])
    assert (
        "No plan from 2027-03-01 to 2027-03-01 can be" in road.run("usage", "--to=2027-03-01").err
    )


@stored
def test_a_store_names_its_unplanned_dates_and_a_damaged_plan(road):
    road.book(*(f"R{day},2027-03-0{day},08:00,,K0,K10,1,," for day in (1, 2, 3, 4)))
    road.do("plan")
    road.do("plan", "--date=2027-03-03")
    assert road.usage()["unplanned_dates"] == ["2027-03-01"]
    road.db.sql("UPDATE plans SET snapshot = '{}' WHERE date = '2027-03-03'")
    run = road.run("usage")
    assert (run.code, "2027-03-03 is left out: The stored plan" in run.out) == (1, True)


@stored
def test_files_that_are_newer_than_a_restored_store_count(road, cli):
    road.do("plan")
    cli("backup", "copy.db")
    road.book(TWO_TRIPS[0], f"{TWO_TRIPS[1]}cancelled")
    road.do("replan", "--now=07:00")
    cli("restore", "copy.db", "--force")
    assert "hold version 2" in road.run("close").error
    assert road.usage()["distance_km"] == 20


def test_the_period_is_this_month_unless_it_is_given(road):
    road.do("plan")
    titles = {
        (): "2027-03-01 to 2027-03-03",
        ("--to=2027-03-02",): "2027-03-01 to 2027-03-02",
        ("--from=2027-01-15",): "2027-01-15 to 2027-03-03",
        ("--from=0001-01-01", "--to=9999-12-31"): "0001-01-01 to 9999-12-31",
    }
    for flags, title in titles.items():
        assert road.do("usage", *flags).startswith(f"Usage from {title}\n")
    error = road.run("usage", "--from=2027-04-10").error
    assert error.startswith("There are no plans from 2027-04-10 to 2027-04-30.")
    assert "is after --to" in road.run("usage", "--from=2027-03-05", "--to=2027-03-01").error


def test_the_workbook_has_charts_follows_the_office_and_adds_up(road, monkeypatch):
    names = "=1+1", "Saúde", "Obras"
    rows = (f"R{n},2027-03-02,08:00,,K0,K5,1,{name}," for n, name in enumerate(names))
    road.book(*rows, "R9,2027-03-02,09:00,,K0,K10,9,Obras,")
    road.do("plan")
    monkeypatch.setenv("DISPATCH_DISTANCE_UNIT", "miles")
    assert road.usage("--language=pt-BR")["distance_km"] == 10
    book = openpyxl.load_workbook("out/usage.xlsx")
    assert book.sheetnames == [
        *("Resumo", "Gráficos", "Setores", "Veículos", "Motoristas", "Dias", "Recusas")
    ]
    charted = [chart.series[0].val.numRef.f for chart in book["Gráficos"]._charts]
    assert charted[:2] == ["'Setores'!$B$2:$B$4", "'Veículos'!$C$2"]
    assert len(charted) == 6
    headings, *rows, total = book["Setores"].iter_rows(max_col=3, values_only=True)
    assert (headings, total) == (("Setor", "Custo", "Percorrido (mi)"), ("Total", 10, 6.2))
    assert sorted(row[1] for row in rows) == [3.33, 3.33, 3.34]
    assert sorted(row[2] for row in rows) == [2.0, 2.1, 2.1]
    assert {cell.data_type for cell in book["Setores"]["A"]} == {"s"}
    assert book["Dias"]["B2"].value == "sem fechamento: como planejado"
    assert [cell.value for cell in book["Recusas"][2]] == ["Faltam lugares", 1, "not_enough_seats"]


def test_a_plan_without_requests_is_a_day_of_nothing(road):
    road.do("plan", "--date=2027-03-01")
    assert road.by("days", "requests", "cost") == {"2027-03-01": (0, 0)}


def test_every_reason_has_a_name():
    assert set(reason_names()) == set(Reason.__args__)


@given(st.lists(st.floats(0, 1e6), max_size=40))
def test_rounded_parts_add_up_and_each_stays_within_a_cent(parts):
    total = round(sum(parts), 2)
    rounded = apportion(parts, total, 2)
    assert sum(round(100 * each) for each in rounded) == round(100 * total)
    assert rounded == pytest.approx(parts, abs=0.01001)
