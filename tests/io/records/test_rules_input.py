"""The optional columns of vehicles and requests."""

import datetime

import pytest

from dispatch.errors import DispatchError
from dispatch.io.cells.dates import split_dates
from dispatch.io.cells.features import parse_features
from dispatch.io.cells.numbers import parse_break_length, parse_day_length
from dispatch.io.cells.text import CellError
from dispatch.io.cells.weekdays import parse_week, write_week
from dispatch.io.records.reader import read_files
from dispatch.io.records.requests import read_flags
from dispatch.model import Break, Outage
from tests.support.office import REQUEST_HEADINGS

TRIP = "2027-03-02,08:30,11:00,Sede,Fórum,2"
FRIDAY, SATURDAY = datetime.date(2027, 3, 5), datetime.date(2027, 3, 6)


def problems(day):
    return [(row.row, row.column, row.message) for row in day.rejected]


@pytest.mark.parametrize(
    ("cell", "week"),
    [
        *((cell, "Mon-Fri") for cell in ("Monday to Friday", "MON \u2013 FRI", "weekdays")),
        *((cell, "Mon-Fri") for cell in ("de segunda à sexta-feira", "2ª a 6ª", "dias úteis")),
        *((cell, "Mon, Wed, Fri") for cell in ("Seg-Qua-Sex", "mon/wed/fri", "2ª, 4ª e 6ª")),
        ("às terças e quintas-feiras", "Tue, Thu"),
        ("Segunda-feira a quinta-feira", "Mon-Thu"),
        ("every Tues. & Thurs.", "Tue, Thu"),
        ("Sat-Mon", "Mon, Sat, Sun"),
        ("todos os dias", "Mon-Sun"),
        ("Mon-Thu; Fri 07:00-13:00", "Mon-Thu; Fri 07:00-13:00"),
        ("Mon-Fri\nFri: 7am - 1pm", "Mon-Thu; Fri 07:00-13:00"),
        ("Mon-Fri, Sat 8-12", "Mon-Fri; Sat 08:00-12:00"),
        ("seg a sex das 7h às 17h, sáb 8h-12h30", "Mon-Fri 07:00-17:00; Sat 08:00-12:30"),
        ("Mon, Wed (22:00-06:00)", "Mon 22:00-30:00; Wed 22:00-30:00"),
    ],
)
def test_weekdays_are_read_and_written_back(cell, week):
    assert write_week(parse_week(cell)) == week
    assert parse_week(week) == parse_week(cell)


@pytest.mark.parametrize(
    "cell",
    [
        *("monthly", "every other Monday", "quinzenal", "Mon-Fri except Wed", "yes", 5, "1,3"),
        *("07:00-13:00", "Mon 9-5", "Mon 8-12; Mon 14-18", "Fri until 13:00", "2nd Monday"),
    ],
)
def test_what_is_no_list_of_weekdays_is_not_guessed(cell):
    with pytest.raises(CellError):
        parse_week(cell)


@pytest.mark.parametrize(
    "cell", ["9", 9.0, "9h", "9 hours", "9:00", "540", "540 min", datetime.time(9), 0.375]
)
def test_a_day_of_nine_hours(cell):
    assert parse_day_length(cell) == 540


def test_lengths_in_doubt_are_refused():
    assert [parse_day_length(cell) for cell in ("8,5", "8h30")] == [510, 510]
    assert [parse_break_length(cell) for cell in ("1h", "1:00", "60", "1 hora")] == [60] * 4
    for parse, cell in (parse_day_length, "8.30"), (parse_day_length, 44), (parse_break_length, 1):
        with pytest.raises(CellError):
            parse(cell)


def test_needs_and_features_are_spelt_alike():
    expected = ("cargo", "four-wheel drive", "roof rack", "wheelchair")
    assert parse_features("Cadeira de Rodas; 4X4 e carga / Roof-rack") == expected
    assert parse_features("wheel chair,4wd\nFreight + roof rack") == expected
    assert parse_features(", ".join(expected)) == expected
    assert parse_features("None") == parse_features("não") == ()


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-03-09, 2027-03-16", "09/03/27 16/03/27", "9.3.2027 e 16.3.2027"),
        *("Mar 9, 2027, Mar 16, 2027", "2027-03-09 00:00:00;2027-03-16;"),
    ],
)
def test_a_list_of_dates(cell):
    assert len(split_dates(cell)) == 2


def test_a_vehicle_has_the_shift_of_the_weekday(office):
    office.write(
        "vehicles",
        "Veículo;Lugares;Garagem;Início;Fim;Dias;Motorista;Almoço;Jornada máxima;Recursos",
        "V1;4;Sede;7h;18h;seg a qui;Ana;12:00-13:00;9;4x4",
        "V1;4;Sede;7h;14h;sex;Bia;;;",
    )
    input = read_files([office.input])
    tuesday, friday, saturday = (
        input.day(date).vehicles[0] for date in (office.date, FRIDAY, SATURDAY)
    )
    assert (tuesday.shift_end, friday.shift_end, friday.week) == (1080, 840, ())
    assert (friday.outages, saturday.outages) == ((), (Outage(cause="day_off"),))
    assert friday.pause == Break(minutes=60, earliest=720, latest=780)
    assert (friday.longest_day, friday.features) == (540, ("four-wheel drive",))
    assert (tuesday.driver, friday.driver) == ("Ana", "Bia")


def test_rows_of_one_vehicle_must_agree(office):
    rows = "V1,4,Sede,Mon-Wed", "V1,4,Sede,Wed-Fri", "V1,8,Sede,Sat"
    office.write("vehicles", "id,seats,base,weekdays", *rows)
    assert [each[:2] for each in problems(office.read())] == [(3, "id"), (4, "seats")]


def test_breaks(office):
    office.write(
        "vehicles",
        "id,seats,base,shift_start,shift_end,break_minutes,break_from,break_until",
        "day,4,Sede,,,45,11:30,14:00",
        "night,4,Sede,22:00,06:00,30,01:00,03:00",
        "midnight,4,Sede,22:00,06:00,30,23:30,01:00",
        "none,4,Sede,,,0,11:30,14:00",
        "late,4,Sede,,,,19:00,20:00",
        "loose,4,Sede,,,45,,",
        "tight,4,Sede,,,90,12:00,13:00",
    )
    day = office.read()
    assert [each.pause and tuple(vars(each.pause).values()) for each in day.vehicles] == [
        *((45, 690, 840), (30, 1500, 1620), (30, 1410, 1500), None, (60, 1140, 1200))
    ]
    assert day.notes == ("The break of late, from 19:00 to 20:00, lies outside its shift.",)
    assert problems(day) == [
        (7, "break_from", "The cell is empty; a break needs both break_from and break_until."),
        (8, "break_until", "From 12:00 to 13:00 there is no room for a break of 90 minutes."),
    ]


def test_arrive_by_stands_with_or_for_depart(office):
    office.write(
        "requests",
        "date,depart,Arrive by,Arrival,return,origin,destination,passengers",
        *(
            f"2027-03-02,{times},Sede,Fórum,1"
            for times in (",9:00,,11:00", "8:00,9:00,9:10,", "23:30,0:30,,2:00")
        ),
        *(f"2027-03-02,{times},Sede,Fórum,1" for times in (",,9:00,", "9h,8h,,", ",9h,,8h")),
    )
    day = office.read()
    times = [(each.depart, each.arrive_by, each.return_at) for each in day.requests]
    assert times == [(None, 540, 660), (480, 540, None), (1410, 1470, 1560)]
    assert [each[:2] for each in problems(day)] == [(5, "depart"), (6, "arrive_by"), (7, "return")]


def test_a_table_may_have_only_arrivals(office):
    office.write("requests", "Data;Chegar até;De;Para;Pax", "02/03/2027;9h;Sede;Fórum;1")
    assert [(each.depart, each.arrive_by) for each in office.read().requests] == [(None, 540)]


def read_times(office, *rows):
    headings = "date,depart,Not before,Arrive by,return,origin,destination,passengers"
    office.write("requests", headings, *(f"2027-03-02,{row},Sede,Fórum,1" for row in rows))
    return office.read()


def test_not_before_stands_with_any_times_or_alone(office):
    cases = {  # depart, not_before, arrive_by, return
        ",15:00,,": (None, 900, None, None),
        ",0:00,,": (None, 0, None, None),
        ",8:00,9:00,11:00": (None, 480, 540, 660),
        "8:00,7:55,,": (480, 475, None, None),
        "8:00,9:30,,": (480, 570, None, None),
        ",2027-03-02 15:00,,15:00": (None, 900, None, 900),
        ",23:30,0:30,2:00": (None, 1410, 1470, 1560),
        ",22:00,,1:00": (None, 1320, None, 1500),
        "23:55,0:05,0:50,": (1435, 1445, 1490, None),
        "23:55,24:05,,": (1435, 1445, None, None),
        "0:10,23:55,,": (10, 0, None, None),
        "0:10,2027-03-01 23:55,,": (10, 0, None, None),
        "19:00,06:00,,": (1140, 360, None, None),
    }
    requests = read_times(office, *cases).requests
    assert [(r.depart, r.not_before, r.arrive_by, r.return_at) for r in requests] == [
        *cases.values()
    ]


def test_an_earliest_pickup_out_of_order_is_rejected(office):
    cases = {
        ",9:30,9:00,": "The earliest pickup at 09:30 is not before the arrival by 09:00.",
        "8:50,9:00,9:00,": "The earliest pickup at 09:00 is not before the arrival by 09:00.",
        "8:00,12:00,,11:00": "The earliest pickup at 12:00 is after the return at 11:00.",
        ",24:05,,": "The earliest pickup is not on 2027-03-02.",
        "8:00,2027-03-01 8:00,,": "The earliest pickup is not on 2027-03-02.",
        ",soon,,": '"soon" is not a time like 08:30.',
    }
    rejected = read_times(office, *cases).rejected
    assert [(row.column, row.message) for row in rejected] == [
        ("not_before", message) for message in cases.values()
    ]


def test_the_earliest_pickup_may_hold_the_date_and_have_pm_beside_it(office):
    rows = "2027-03-02 23:30,2027-03-03 00:30,Sede,Fórum,1", "2027-03-02 9:00,,Sede,Fórum,1"
    office.write("requests", "Earliest pickup,Arrive by,From,To,Pax", *rows)
    times = [(each.not_before, each.arrive_by) for each in office.read().requests]
    assert times == [(1410, 1470), (540, None)]
    office.write("requests", "Date,Ready from,,From,To,Pax", "2027-03-02,3:00,PM,Sede,Fórum,1")
    assert [each.not_before for each in office.read().requests] == [900]


def test_doubtful_pickup_times_get_a_note(office):
    headings = "Date,Pickup time (earliest),Pickup time (latest),From,To,Pax"
    office.write("requests", headings, "2027-03-02,3:00,15:30,Sede,Fórum,1")
    latest, night = sorted(office.read().notes)
    assert '"Pickup time (latest)" is read as the wanted departure' in latest
    assert "row 2 is read as at night" in night


def test_nobody_is_fetched_before_the_earliest_pickup(office, plan, short_searches):
    rows = "A,2027-03-02,15:00,Sede,Fórum,4", "B,2027-03-02,15:05,Fórum,Sede,4"
    office.write("requests", "id,date,Pickup time (earliest),From,To,Pax", *rows)
    assert "2 of 2 requests" in plan().out
    (route,) = office.plan_json()["routes"]
    assert (route["stops"][0]["request"], route["stops"][0]["time"]) == ("A", "15:00")


def test_a_vehicle_has_its_own_cost_per_hour_or_the_settings(office):
    cells = "", "0", "R$ 12.5", "-1", "nan", "inf"
    rows = (f"V{number},4,Sede,{cell}" for number, cell in enumerate(cells))
    office.write("vehicles", "id,seats,base,Cost per hour", *rows)
    day = office.read()
    assert [each.cost_per_hour for each in day.vehicles] == [None, 0, 12.5]
    assert problems(day) == [
        (5, "cost_per_hour", '"-1" is not between 0 and 1,000,000.'),
        (6, "cost_per_hour", '"nan" is not a number.'),
        (7, "cost_per_hour", '"inf" is not a number.'),
    ]


def test_the_dispatchers_say(office):
    office.write("vehicles", "id,seats,base,plate", "Van 1,8,Sede,ABC-1234")
    office.write(
        "requests",
        f"{REQUEST_HEADINGS},vehicle,wait,alone",
        *(f"A,{TRIP},van1,x,não", f"B,{TRIP},abc 1234,,TRUE", f"C,{TRIP},Any,no,"),
        *(f"D,{TRIP},Van 2,,", f"E,{TRIP},,maybe,", "F,2027-03-02,9h,,Sede,Fórum,1,,yes,"),
        "G,2027-03-02,,,,,,,FALSE,FALSE",
    )
    day = office.read()
    assert [(each.vehicle, each.wait, each.alone) for each in day.requests] == [
        *(("Van 1", True, False), ("Van 1", False, True), ("", False, False))
    ]
    assert problems(day) == [
        (5, "vehicle", '"Van 2" is not a known vehicle; did you mean "Van 1"?'),
        (6, "wait", '"maybe" is neither yes nor no.'),
        (7, "wait", "The vehicle cannot wait for a party that has no return."),
    ]


def test_a_log_of_the_vehicles_that_drove_pins_nothing(office):
    headings = f"{REQUEST_HEADINGS},Veículo,Situação"
    office.write("requests", headings, f"A,{TRIP},V1,Atendido", f"B,{TRIP},Kombi,Atendido")
    assert [each.vehicle for each in office.read().requests] == ["", ""]
    office.write("requests", headings, f"A,{TRIP},Gol,", f"B,{TRIP},Kombi,", f"C,{TRIP},Gol,")
    day = office.read()
    assert [each.vehicle for each in day.requests] == ["", "", ""]
    assert "names no vehicle of the fleet" in day.notes[0]


def test_a_generated_id_is_as_it_was_and_survives_a_pin(office):
    headings = REQUEST_HEADINGS.removeprefix("id,")
    office.write("requests", f"{headings},vehicle,alone,needs", f"{TRIP},V1,yes,cargo")
    assert office.read().requests[0].id == "R-FBW2UQ"


def test_an_earliest_pickup_is_part_of_a_generated_id_only_where_it_is_given(office):
    headings = REQUEST_HEADINGS.removeprefix("id,")
    office.write("requests", f"{headings},not_before", f"{TRIP},", f"{TRIP},8:20", f"{TRIP},8:25")
    day = office.read()
    assert (day.requests[0].id, len(day.requests), day.notes) == ("R-FBW2UQ", 3, ())


def test_flags_are_read_as_a_row_is(office):
    input = read_files([office.input])
    known = office.read().date, input.places, input.vehicle_lookup
    flags = {"origin": "sede", "destination": "forum", "passengers": "2", "depart": None}
    flags |= {"arrive_by": "9h", "return": "11", "wait": True, "alone": False, "vehicle": "v1"}
    request = read_flags(flags, *known)
    assert (request.arrive_by, request.wait, request.vehicle) == (540, True, "V1")
    with pytest.raises(DispatchError, match="give --depart, --arrive-by or --not-before"):
        read_flags(flags | {"arrive_by": None}, *known)
    assert read_flags(flags | {"arrive_by": None, "not_before": "8h"}, *known).not_before == 480
    with pytest.raises(DispatchError, match="--not-before: The earliest pickup at 09:00 is not"):
        read_flags(flags | {"not_before": "9h"}, *known)


def test_check_shows_the_rules(office, cli):
    vehicles = "V1,4,Sede,cadeirante,seg-sex,", "V2,4,Sede,,,0"
    office.write("vehicles", "id,seats,base,features,weekdays,cost_per_hour", *vehicles)
    office.write("outages", "vehicle,from,until", "V1,2027-03-04 08:00,12:00")
    rows = f"A,{TRIP},wheelchiar,", f"B,{TRIP},,daily", f"C,{TRIP},,,8:25", f"D,{TRIP},,,,essential"
    office.write("requests", f"{REQUEST_HEADINGS},needs,repeat,not_before,priority", *rows)
    lines = [line.strip() for line in cli("check", "input").out.splitlines()]
    assert {
        "V1: works Mon-Fri; has wheelchair",
        "V1: 2027-03-04 08:00 to 2027-03-04 12:00",
        "B, 08:30 to Fórum: 2027-03-02, then Mon-Sun with no end",
        "V2: costs 0 an hour",
        "2027-03-02 A: needs wheelchiar",
        "2027-03-02 C: not before 08:25",
        "2027-03-02 D: essential",
        'No vehicle has "wheelchiar"; did you mean "wheelchair"?',
    } <= set(lines)
