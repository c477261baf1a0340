from pathlib import Path

import openpyxl
import pytest

from dispatch.io.cells.request_status import says_served
from dispatch.resources import DEMO_INPUT
from tests.support.office import REQUEST_HEADINGS

ROWS = [
    "A,2027-03-02,08:30,,Sede,Fórum,4,Atendido",
    "B,2027-03-02,08:30,,Sede,Maranguape,4,Não atendido",
    "C,2027-03-03,10:00,,Sede,Fórum,6,Recusado",
    "D,2027-03-03,14:00,,Sede,Fórum,1,",
    "E,2027-03-03,14:00,,Sede,Fórum,1,Cancelado",
]


@pytest.fixture
def replay(cli, office):
    office.write("requests", f"{REQUEST_HEADINGS},Situação", *ROWS)
    return lambda *flags: cli("replay", "--out", "replay.xlsx", "--iterations", 500, *flags)


def sheet(name):
    return list(openpyxl.load_workbook("replay.xlsx")[name].values)


def summary(name):
    return next(row[1:] for row in sheet("Summary") if row[0] == name)


def test_three_vehicles_serve_the_month_in_which_people_refused_24(cli):
    flags = "--outcome", "outcome_in_2010", "--without", "V3,V4,v5", "--without", "V7"
    period = "--from", "2010-03-01", "--to", "2010-03-31"
    assert cli("replay", "--input", DEMO_INPUT, *period, *flags, "--out", "replay.xlsx").code == 0
    assert (summary("Served"), summary("Unserved")) == ((132, 132, 84), (0, 0, 24))
    assert [row[0] for row in sheet("Vehicles")[1:]] == ["V1", "V2", "V6"]
    assert sum(row[3] for row in sheet("Vehicles")[1:]) == sum(row[1] for row in sheet("Hours")[1:])
    assert sum(row[4] for row in sheet("Vehicles")[1:]) == pytest.approx(
        summary("Distance (km)")[0], abs=0.01
    )
    book = openpyxl.load_workbook("replay.xlsx")
    assert [len(book[name]._charts) for name in ("Days", "Vehicles", "Hours")] == [3, 3, 2]
    assert not Path("out").exists()


@pytest.mark.parametrize("named", [[], ["--outcome", "status"], ["--outcome", "situacao"]])
def test_a_status_column_says_what_really_happened(replay, named):
    assert replay("--input", "input", *named).code == 0
    assert [summary(name) for name in ("Requests", "Served", "Unserved", "Not recorded")] == [
        *[(4, 4), (2, 1), (2, 2), (None, 1)]
    ]


def test_hours_and_the_whole_cost_are_those_of_the_days_plan(cli, office, plan):
    office.add("requests", "R3,2027-03-02,08:30,,Sede,Maranguape,2")
    flags = "--cost-per-hour=30", "--rider-cost-per-hour=6", "--iterations=500", "--threads=1"
    plan(*flags)
    assert cli("replay", "--input=input", "--out=replay.xlsx", *flags).code == 0
    names = "Distance (km)", "Hours out", "Riders' extra hours", "Cost, without penalties"
    km, hours, extra, cost = figures = tuple(summary(name)[0] for name in names)
    assert extra > 0
    assert cost == pytest.approx(km + 30 * hours + 6 * extra, abs=0.03)
    assert cost == pytest.approx(office.plan_json()["cost"], abs=0.01)
    assert sheet("Days")[1][-4:] == figures
    assert sheet("Vehicles")[1][-1] == hours


def test_a_break_is_not_counted_as_driving(replay, office):
    def hours_driving(pause):
        headings = "id,seats,base,break_minutes,break_from,break_until"
        office.write("vehicles", headings, f"V1,8,Sede,{pause}")
        assert replay("--input=input", "--from=2027-03-03").code == 0
        return sheet("Vehicles")[1][5]

    assert hours_driving("60,11:00,13:00") == hours_driving(",,") > 0


def test_a_request_may_have_only_an_earliest_pickup(replay, office):
    rows = "A,2027-03-02,09:10,Sede,Fórum,1", "B,2027-03-02,09:40,Sede,Fórum,9"
    office.write("requests", "id,date,not_before,origin,destination,passengers", *rows)
    assert replay("--input=input", "--cost-per-hour=10").code == 0
    assert sheet("Hours")[1][:2] == ("09:00", 2)
    assert [(row[1], row[2].strftime("%H:%M")) for row in sheet("Unserved")[1:]] == [("B", "09:40")]


def test_the_store_gives_the_same_and_keeps_no_plan(replay, cli, db):
    replay("--input", "input")
    from_files = sheet("Days")
    cli("import", "input")
    assert replay().code == 0
    assert sheet("Days") == from_files
    assert cli("history").out == "No plans.\n"


def test_an_added_vehicle_stands_beside_the_fleet_as_it_is(replay):
    run = replay("--input", "input", "--add-vehicle", 6, "--size-fleet")
    assert "with +1, of 6 seats" in run.out
    assert summary("Served")[:2] == (4, 2)
    assert [row[:3] for row in sheet("Fleet size")[1:]] == [(1, "+1", 3), (2, "V1", 4)]


def test_a_period_leaves_other_days_out_and_a_fleet_may_be_empty(replay):
    assert replay("--input", "input", "--from", "2027-03-03", "--without", "V1").code == 0
    assert (summary("Requests")[0], summary("Served")[:2]) == (2, (0, 1))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--without", "V11"], 'The fleet has no vehicle "V11"; did you mean "V1"?'),
        (["--outcome", "fate"], 'No table of requests has the column "fate"'),
        (["--from", "2028-01-01", "--to", "2028-01-31"], "There are no requests from 2028-01-01"),
    ],
)
def test_mistakes_are_refused(replay, flags, message):
    assert replay("--input", "input", *flags).error.startswith(message)
    assert not Path("replay.xlsx").exists()


def test_outcomes_are_read_in_three_languages():
    served = ["served", "Atendida", "Realizado", "yes", "Done"]
    refused = ["not served", "NÃO ATENDIDO", "No atendido", "Refused", "indeferido", "no"]
    unknown = ["", "not recorded", "Booked", "not refused", "#N/A"]
    for texts, meaning in [(served, True), (refused, False), (unknown, None)]:
        assert {says_served(text) for text in texts} == {meaning}


def test_a_workbook_in_the_input_folder_is_not_overwritten(cli):
    cli("template", "own/bookings.xlsx")
    assert "part of the input" in cli("replay", "--input=own", "--out=own/bookings.xlsx").error
