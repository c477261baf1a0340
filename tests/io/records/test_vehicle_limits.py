"""A vehicle's places, range, end place and dates in service."""

import datetime

import pytest

from dispatch.io.records.reader import read_files
from tests.support.office import REQUEST_HEADINGS

FIELDS = (
    *("wheelchair_places", "stretcher_places", "seats_per_wheelchair", "max_km"),
    *("in_service_from", "in_service_until"),
)


@pytest.mark.parametrize(
    "headings",
    [
        "id;seats;base;Wheelchair places;Stretcher places;Seats per wheelchair;Max km per day;"
        "Vehicle Start Date;Vehicle End Date;end place",
        "id;seats;base;Wheelchair capacity;Stretchers;Seats lost per wheelchair;Range (km);"
        "In service from;In service until;End location",
        "Veículo;Lugares;Garagem;Vagas para cadeirante;Macas;Assentos por cadeira de rodas;"
        "Autonomia (km);Em serviço desde;Data de baixa;Local final",
        "Vehículo;Plazas;Garaje;Plazas de silla de ruedas;Camillas;Asientos por silla de ruedas;"
        "Km máximo por día;Fecha de alta;Fecha de baja;Lugar final",
    ],
)
def test_the_columns_are_read_in_each_language(office, headings):
    office.write("vehicles", headings, "V1;8;Sede;3;2;1;120,5 km;13/01/2020;02/03/2027;Fórum")
    day = office.read()
    (vehicle,) = day.vehicles
    values = [getattr(vehicle, name) for name in FIELDS]
    assert values == [3, 2, 1, 120.5, datetime.date(2020, 1, 13), office.date]
    assert (vehicle.end_place.name, vehicle.features) == ("Fórum", ("stretcher", "wheelchair"))
    assert day.notes == ()


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (("0", "2"), [(0, False), (2, True)]),
        (("no", "yes"), [(None, False), (None, True)]),
        (("0", "1"), [(None, False), (None, True)]),
        (("yes", "2", "1", "no", ""), [(None, True), (2, True), (1, True), *[(None, False)] * 2]),
    ],
)
def test_a_wheelchair_column_holds_counts_or_ticks(office, cells, expected):
    rows = (f"V{number},4,Sede,{cell}" for number, cell in enumerate(cells))
    office.write("vehicles", "id,seats,base,wheelchair", *rows)
    fleet = office.read().vehicles
    assert [(each.wheelchair_places, "wheelchair" in each.features) for each in fleet] == expected


@pytest.mark.parametrize(
    ("headings", "cells", "column", "cause"),
    [
        ("wheelchair_places,features", "0,accessible", "wheelchair_places", "the features list"),
        ("wheelchair_places", "100", "wheelchair_places", "between 0 and 99"),
        ("stretcher_places", "1.5", "stretcher_places", "not a whole number"),
        ("seats_per_wheelchair,features", "2,wheelchair", "seats_per_wheelchair", "places too"),
        ("seats_per_wheelchair,wheelchair_places", "5,1", "seats_per_wheelchair", "has 4"),
        ("max_km", "0", "max_km", "for no limit"),
        ("max_km", "1.500", "max_km", "ambiguous"),
        ("end_place", "Forun", "end_place", 'did you mean "Fórum"'),
        ("in_service_from,in_service_until", "2027-02-02,2027-02-01", "in_service_until", "before"),
        ("in_service_until", "01/02/2027", "in_service_until", "set locale"),
    ],
)
def test_a_contradiction_rejects_the_row(office, headings, cells, column, cause):
    office.write("vehicles", f"id,seats,base,{headings}", "V1,4,Sede", f"V2,4,Sede,{cells}")
    (rejected,) = office.read().rejected
    assert (rejected.row, rejected.column) == (3, column)
    assert cause in rejected.message


@pytest.mark.parametrize("heading", ["Miles", "Miles per gallon", "Autonomia (km/l)", "Km"])
def test_another_figure_is_not_taken_for_the_range(office, heading):
    office.write("vehicles", f"id,seats,base,{heading}", "V1,4,Sede,12")
    assert office.read().vehicles[0].max_km is None


def test_a_vehicle_is_in_the_day_only_between_its_dates(office):
    rows = "Old,4,Sede,,2027-03-01", "New,4,Sede,2027-03-02,open"
    office.write("vehicles", "id,seats,base,in_service_from,in_service_until", *rows)
    office.write("requests", f"{REQUEST_HEADINGS},vehicle", "R1,2027-03-02,9:00,,Sede,Fórum,1,Old")
    day = office.read()
    before = read_files([office.input]).day(datetime.date(2027, 3, 1))
    assert [[each.id for each in d.vehicles] for d in (before, day)] == [["Old"], ["New"]]
    assert (day.requests[0].vehicle, day.rejected) == ("Old", ())
    assert day.notes == (
        "A request is pinned to Old, which on 2027-03-02 is outside its dates in service.",
    )


def test_a_date_may_have_no_vehicle_in_service(office):
    office.write("vehicles", "id,seats,base,in_service_until", "V1,4,Sede,2027-03-01")
    day = office.read()
    assert (day.vehicles, len(day.requests)) == ((), 2)
    assert day.notes == ("On 2027-03-02, every vehicle is outside its dates in service.",)
