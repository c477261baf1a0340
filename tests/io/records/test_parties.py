import datetime

import pytest

from dispatch.io.cells.parties import parse_riders
from dispatch.io.cells.text import CellError
from dispatch.io.records.reader import read_files

BASICS = "date;depart;origin;destination;passengers"
LEGS = "id;date;depart;arrive_by;return;origin;destination;passengers;wait;repeat;journey"


def read(office, headings, *rows):
    """A day of trips for two from Sede to Fórum at 9:00, with these further cells."""
    office.write(
        "requests", f"{BASICS};{headings}", *(f"2027-03-02;9:00;Sede;Fórum;2;{r}" for r in rows)
    )
    office.write("vehicles", "id,seats,base,plate", "V1,4,Sede,", "V2,4,Sede,ABC1D23")
    return office.read()


def leg(
    id, depart="", by="", back="", wait="", repeat="", journey="J1", date="2027-03-02", to="Fórum"
):
    return f"{id};{date};{depart};{by};{back};Sede;{to};1;{wait};{repeat};{journey}"


@pytest.mark.parametrize(
    ("headings", "cell", "field", "value"),
    [
        ("Wheelchair|No. of wheelchairs|Cadeirantes|Nº de cadeiras de rodas|Sillas de ruedas"
         "|Needs wheelchair?|Wheelchair users", "2", "wheelchairs", 2),
        ("Stretcher|Macas|Camilla|Precisa de maca?", "sim", "needs", ("stretcher",)),
        ("Needs", "Maca", "stretchers", 1),
        ("boarding minutes|Boarding time|Loading (min)|Tempo de embarque|Minutos de abordaje",
         "7 min", "boarding_minutes", 7),
        ("max_ride|Maximum ride time|Ride limit (min)|Tempo máximo de viagem|Duración máxima",
         "1h10", "max_ride", 70),
        ("Share group|Ride group|Grupo de carona|Grupo de viaje", "N", "share_group", "N"),
        ("Notes|Comments|Driver notes|Obs.|Observações|Observaciones", "Gate 2", "notes", "Gate 2"),
        ("Dept|Cost centre|Setor|Centro de custo|Departamento", "Legal", "department", "Legal"),
        ("E-mail|Email address|Correo electrónico", "a@example.org", "email", "a@example.org"),
        ("Split|May split?|Pode dividir|Dividir grupo", "no", "split", False),
        ("Split", "", "split", None),
        ("Split", "50/50", "split", None),
        ("Will call|Volta em aberto|Regreso abierto", "x", "will_call", True),
    ],
)  # fmt: skip
def test_headings_in_three_languages(office, headings, cell, field, value):
    for heading in headings.split("|"):
        (request,) = read(office, heading, cell).requests
        assert getattr(request, field) == value, heading


@pytest.mark.parametrize(
    "headings",
    [
        "Return to;Return vehicle",
        "Destino da volta;Veículo da volta",
        "Regreso hacia;Coche de vuelta",
    ],
)
def test_a_return_may_end_elsewhere_in_another_vehicle(office, headings):
    rows = "11:00;v1;maranguape;abc-1d23", "11:00;V1;same;qualquer", ";;Sede;any"
    day = read(office, f"Return;Vehicle;{headings}", *rows)
    found = [(r.ends("return")[1].name, r.pin("outbound"), r.pin("return")) for r in day.requests]
    assert found == [("Maranguape", "V1", "V2"), ("Sede", "V1", ""), ("Sede", "", "")]


@pytest.mark.parametrize(
    ("texts", "count"),
    [
        ("yes|x|1|1.0|yes (electric)|Sim, elétrica|manual|yes - 120 kg|✓", 1),
        ("no|0|não|no (walker)|none", 0),
        ("2|2 (folding)|yes (2)|yes x2|2 manual", 2),
        ("maybe|1.5|-1|1 manual, 1 electric|yes, two|s/ cadeira|#N/A", None),
    ],
)
def test_a_wheelchair_cell_is_a_count_or_an_answer(texts, count):
    for text in texts.split("|"):
        if count is None:
            with pytest.raises(CellError):
                pytest.fail(f"{text}: {parse_riders(text)}")
        else:
            assert parse_riders(text) == count, text


@pytest.mark.parametrize(
    ("texts", "estimate"),
    [
        ("will call|Will-Call|W/C|on call|when ready|vai ligar|a combinar|em aberto|llamará", None),
        (
            "will call 14:00|will call (about 2 pm)|14:00 (will call)|vai ligar às 14h",
            840,
        ),
        ("will call 01:00 (+1)|WC ~25:00", 1500),
    ],
)
def test_an_open_return_may_have_an_estimate(office, texts, estimate):
    day = read(office, "return", *texts.split("|"))
    assert not day.rejected
    assert {(each.will_call, each.return_at) for each in day.requests} == {(True, estimate)}


@pytest.mark.parametrize(
    ("headings", "cells", "column", "cause"),
    [
        ("wheelchairs", "3", "wheelchairs", "3 in wheelchairs or on stretchers, but only 2"),
        ("needs;stretchers", "wheelchair;2", "stretchers", "3 in wheelchairs"),
        ("return to", "Maranguape", "return_to", "has no return"),
        ("return vehicle", "V2", "return_vehicle", "has no return"),
        ("return;return to", "11:00;Fórum", "return_to", "where it begins"),
        ("return;return to", "11:00;Maranguap", "return_to", 'did you mean "Maranguape"'),
        ("return;return vehicle", "11:00;V3", "return_vehicle", "not a known vehicle"),
        ("return;wait", "will call 14:00;yes", "wait", "will call"),
        ("return", "will call 8:00", "return", "before the departure"),
        ("return", "will call soon", "return", "not a time"),
        ("return;wait;vehicle;return vehicle", "11h;x;V1;V2", "return_vehicle", "also drives"),
        ("return;wait;vehicle;return vehicle", "11h;x;V1;any", "return_vehicle", "also drives"),
        ("max ride", "1", "max_ride", "not a ride limit"),
        ("boarding minutes", "08:30", "boarding_minutes", "not between 0 and 240"),
        ("share group", "#REF!", "share_group", "#REF!"),
        ("via", "Maranguape", "via", "a column journey"),
        ("Paradas", "Maranguape", "via", "a column journey"),
        ("Stop 1;Stop 2", "Maranguape;Sede", "via", "a column journey"),
    ],
)
def test_a_contradiction_rejects_the_row_with_its_cause(office, headings, cells, column, cause):
    day = read(office, headings, cells, ";" * cells.count(";"))
    (rejected,) = day.rejected
    assert (rejected.row, rejected.column, len(day.requests)) == (2, column, 1)
    assert cause in rejected.message


def test_a_bad_email_is_only_noted(office):
    day = read(office, "email", "legal at example.org", '"Legal <a@example.org>, b@example.org"')
    (note,) = (each for each in day.notes if "email" in each)
    assert len(day.requests) == 2
    assert 'row 2, column email: "legal at example.org" is not an email address' in note


@pytest.mark.parametrize(
    ("headings", "cells", "requester"),
    [("Department", "Legal", "Legal"), ("Department;Requester", "Legal;Desk 4", "Desk 4")],
)
def test_a_department_is_also_the_requester_if_there_is_no_other(
    office, headings, cells, requester
):
    (request,) = read(office, headings, cells).requests
    assert (request.requester, request.department) == (requester, "Legal")


def test_the_new_columns_change_no_generated_id(office):
    (plain,) = read(office, "return", "").requests
    cells = "will call;2;5;Gate 2;a@example.org;A;yes"
    (full,) = read(
        office, "return;wheelchairs;boarding;notes;email;ride group;split", cells
    ).requests
    assert full.id == plain.id


def test_a_copy_of_a_table_without_its_notes_is_planned_once(office):
    read(office, "id;notes", "A;Gate 2")
    office.write("z copy", f"{BASICS};id", "2027-03-02;9:00;Sede;Fórum;2;A")
    assert [each.notes for each in office.read().requests] == ["Gate 2"]


@pytest.mark.parametrize(
    ("heading", "cells", "ids", "journeys"),
    [
        ("Journey", "7 8", "7 8", " "),
        ("Journey", "7 7", None, "7 7"),
        ("Journey;No.", "7;1 7;2", "1 2", "7 7"),
        ("Journey;Id", "Single;1 Single;2", "1 2", " "),
        ("Roteiro;Id", "A;1 A;2", "1 2", "A A"),
        ("Itinerario;Id", "A;1 B;2", "1 2", " "),
    ],
)
def test_journey_may_head_ids_or_descriptions(office, heading, cells, ids, journeys):
    first, second = cells.split()
    rows = f"2027-03-02;9:00;Sede;Fórum;1;{first}", f"2027-03-02;11:00;Fórum;Sede;1;{second}"
    office.write("requests", f"{BASICS};{heading}", *rows)
    requests = office.read().requests
    assert " ".join(each.journey for each in requests) == journeys
    assert ids is None or " ".join(each.id for each in requests) == ids


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([leg("A", "9:00", "10:00"), leg("B", "10:00")], None),
        ([leg("A", by="10:00"), leg("B", "10:00")], None),
        ([leg("A", "9:00", back="15:00"), leg("B", "11:00", back="12:00", wait="yes")], None),
        ([leg("A", "9:00", "10:00"), leg("B", "9:30")], "overlaps the leg 09:00-10:00 → Fórum"),
        ([leg("A", "9:00"), leg("B", "9:00", journey="j1")], "overlaps"),
        ([leg("A", "9:00", back="11:00"), leg("B", "10:30", "11:30")], "overlaps"),
        ([leg("A", "9:00", back="15:00", wait="yes"), leg("B", "11:00")], "cannot wait"),
        ([leg(hour, f"{hour}:00") for hour in range(6, 18)], None),
        ([leg(hour, f"{hour}:00") for hour in range(6, 19)], "13 rows on one date; the most is 12"),
    ],
)  # fmt: skip
def test_the_legs_of_a_journey_must_follow_one_another(office, rows, cause):
    office.write("requests", LEGS, *rows, leg("Other", "9:00", journey="J2"))
    day = office.read()
    assert (len(day.requests), len(day.rejected)) == (
        (1, len(rows)) if cause else (len(rows) + 1, 0)
    )
    if cause:
        assert cause in day.rejected[0].message
        assert f"row {day.rejected[0].row} is rejected" in day.rejected[1].message


@pytest.mark.parametrize(
    ("bad", "is_on_every_date"),
    [
        (leg("B", "11:00", to="Nowhere"), False),
        (leg("B", "11:00", to="Nowhere", repeat="fortnightly"), False),
        (leg("B", "11:00", date="2027-02-30"), True),
        (leg("B", "11:00", repeat="sometimes"), True),
    ],
)
def test_a_journey_with_a_rejected_row_is_not_planned_by_half(office, bad, is_on_every_date):
    office.write(
        "requests", LEGS, leg("A", "9:00", repeat="Tue"), bad, leg("C", "9:00", journey="")
    )
    input = read_files([office.input])
    day = input.day(office.date)
    assert [each.id for each in day.requests] == ["C"]
    (other,) = (each for each in day.rejected if each.row == 2)
    assert other.message.endswith("not at all, and requests.csv, row 3 is rejected.")
    assert len(input.day(datetime.date(2027, 3, 9)).requests) == (0 if is_on_every_date else 1)


def test_check_says_how_the_rules_were_understood(office, cli):
    headings = (
        "return;wheelchairs;boarding minutes;max ride;id;journey;return to;return vehicle;split"
    )
    read(office, headings, "will call 14:00;2;7;40;A;J1;Maranguape;any;no")
    assert (
        "A: needs wheelchair; 2 wheelchairs; 7 min to board; rides at most 40 min; a leg of the "
        'journey "J1"; is never split; will call for its return, at about 14:00; '
        "returns to Maranguape; returns in any vehicle"
    ) in " ".join(cli("check", "input").out.split())
