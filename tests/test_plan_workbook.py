import datetime
import io
from dataclasses import replace
from datetime import time

import openpyxl
import pytest

from dispatch.io.outputs.workbook import workbook
from tests.builders import (
    AWKWARD_TEXTS,
    SEARCH,
    awkward_plan,
    day,
    full_plan,
    planned,
    request,
    vehicle,
)


def opened(plan):
    return openpyxl.load_workbook(io.BytesIO(workbook(plan)))


def records(sheet):
    headings, *rows = sheet.values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def column(sheet, heading):
    return [record[heading] for record in records(sheet)]


@pytest.fixture(scope="module")
def book():
    return opened(full_plan())


def test_the_summary_has_totals_notes_and_rules(book):
    summary = dict(book["Summary"].values)
    assert summary["Date"] == datetime.datetime(2027, 3, 2)
    assert [summary[item] for item in ("Served", "Unserved", "Rejected rows")] == [3, 1, 1]
    assert (summary["Distance (km)"], summary["Vehicles used"]) == (36, 2)
    assert (summary["Note"], summary["max_ride"]) == ("Ignored the column colour.", 180)


def test_an_interrupted_search_is_noted():
    summary = opened(full_plan(replace(SEARCH, interrupted=True)))["Summary"]
    assert any("interrupted" in str(value) for value in column(summary, "Value"))


def test_assignments_have_a_row_for_each_served_request(book):
    first, one_way, _ = records(book["Assignments"])
    assert (first["Outbound pickup"], first["Return arrival"]) == (time(9), time(11, 20))
    assert (one_way["Outbound arrival"], one_way["Return vehicle"]) == (time(9, 40), None)


def test_the_two_legs_may_name_different_vehicles():
    plan = planned(day([request(back="11:00")], [vehicle("V1"), vehicle("V2")]), "R1 R1", "R1 R1")
    (row,) = records(opened(plan)["Assignments"])
    assert (row["Outbound vehicle"], row["Return vehicle"]) == ("V1", "V2")


def test_stops_run_from_base_to_base_and_count_those_aboard(book):
    stops = book["Stops"]
    assert column(stops, "Vehicle") == ["V1"] * 8 + ["V3"] * 6
    assert column(stops, "Stop")[:8] == [None, 1, 2, 3, 4, 5, 6, None]
    assert column(stops, "Aboard")[:8] == [0, 2, 3, 1, 0, 2, 0, 0]
    assert column(stops, "Action")[7:10] == ["Back at base", "Leave base", "Pick up"]


def test_a_time_after_midnight_is_a_real_time_marked_as_the_next_day(book):
    last = book["Stops"]["D"][-1]
    assert (last.value.time(), last.number_format) == (time(1, 50), 'hh:mm" (+1)"')


def test_refusals_and_rejected_rows_give_their_cause(book):
    assert column(book["Unserved"], "Reason") == ["No vehicle has enough seats for the party."]
    assert list(book["Rejected rows"].values)[1:] == [
        ("requests.csv", None, 9, "depart", "Not a time.")
    ]


def test_an_empty_plan_keeps_every_sheet_with_frozen_headings():
    book = opened(planned(day([])))
    assert book.sheetnames == ["Summary", "Assignments", "Stops", "Unserved", "Rejected rows"]
    assert {sheet.freeze_panes for sheet in book} == {"A2"}


def test_every_printed_page_names_its_sheet_and_date(book):
    assert {sheet.oddHeader.left.text for sheet in book} == {"&A, 2027-03-02"}


def test_columns_fit_their_text_up_to_a_limit():
    widths = [
        opened(awkward_plan("x" * length))["Stops"].column_dimensions["F"].width
        for length in (30, 500)
    ]
    assert widths == [32, 60]


@pytest.mark.parametrize("text", AWKWARD_TEXTS)
def test_users_text_stays_text(text):
    for sheet in opened(awkward_plan(text)):
        cells = [cell for row in sheet for cell in row if cell.value == text]
        assert {cell.data_type for cell in cells} == {"s"}


def test_characters_that_a_workbook_cannot_hold_are_replaced():
    book = opened(awkward_plan("a\x00\x1b\uffff\udc80z"))
    assert column(book["Rejected rows"], "Cause") == ["a\ufffd\ufffd\ufffd\ufffdz"]
