import datetime
import io
from dataclasses import replace
from datetime import time

import openpyxl
import pytest

from dispatch.io.reports.workbook.plan_workbook import workbook
from tests.support.builders import (
    AWKWARD_TEXTS,
    RULES,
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
    headings, *rows = list(sheet.values)[int(sheet.freeze_panes[1:]) - 2 :]
    return [dict(zip(headings, row, strict=True)) for row in rows]


def column(sheet, heading):
    return [record[heading] for record in records(sheet)]


@pytest.fixture(scope="module")
def book():
    return opened(full_plan())


def test_the_summary_comes_first_with_totals_and_what_needs_attention(book):
    summary = dict(book.worksheets[0].values)
    assert summary["Date"] == datetime.datetime(2027, 3, 2)
    assert (summary["Served"], summary["Unserved"], summary["Vehicles used"]) == (3, 1, 2)
    # Alone, the three requests would take 12, 24 and 12 km.
    assert summary["Distance (km)"] == 36
    assert summary["Km saved against a car for each request"] == 12
    # Six drives of 20 minutes in four seats, with 3, 1, 0, 2, 1 and 1 aboard.
    assert summary["Seat use while driving"] == round(8 / 24, 4)
    assert summary["Longest ride (min)"] == 40
    assert summary["1 request is unserved"].startswith("R4.")
    assert "1 row could not be read" in summary
    assert summary["Note"] == "Ignored the column colour."


def test_the_rules_and_the_seed_are_given(book):
    rules = {setting: value for setting, value, _ in book["Rules"].values}
    assert (
        rules.items() >= (vars(RULES) | {"seed": 1, "split_parties": "no", "traffic": None}).items()
    )


def test_an_interrupted_search_is_noted():
    summary = opened(full_plan(replace(SEARCH, interrupted=True)))["Summary"]
    assert any("interrupted" in str(value) for _, value in summary.values)


def test_assignments_have_a_row_for_each_served_request(book):
    first, one_way, _ = records(book["Assignments"])
    assert (first["Outbound pickup"], first["Return arrival"]) == (time(9), time(11, 20))
    assert (one_way["Outbound arrival"], one_way["Return vehicle"]) == (time(9, 40), None)


def test_the_two_legs_may_name_different_vehicles():
    plan = planned(day([request(back="11:00")], [vehicle("V1"), vehicle("V2")]), "R1 R1", "R1 R1")
    (row,) = records(opened(plan)["Assignments"])
    assert (row["Outbound vehicle"], row["Return vehicle"]) == ("V1", "V2")


def test_a_run_sheet_goes_from_base_to_base_with_one_entry_for_a_place_and_time(book):
    sheet = book["V1"]
    assert column(sheet, "Stop") == ["Leave base", 1, 2, 3, 4, 5, "Back at base"]
    assert column(sheet, "Gets on")[1] == "R1 · Legal (2)\nR2 (1)"
    assert column(sheet, "Gets off")[2:4] == ["R1 · Legal (2)\nreturn: V1 at 11:00", "R2 (1)"]
    assert column(sheet, "Aboard") == [0, 3, 1, 0, 2, 0, 0]
    assert column(sheet, "Wait (min)") == [None, None, None, 60, None, None, None]
    assert column(sheet, "Leave at")[3] == time(10, 40)


def test_a_time_after_midnight_is_a_real_time_marked_as_the_next_day(book):
    last = book["V3"]["B"][-1]
    assert (last.value.time(), last.number_format) == (time(1, 50), 'hh:mm" (+1)"')


def test_a_fleet_of_over_thirty_shares_one_sheet_with_a_page_for_each_vehicle():
    requests, fleet = [request(f"R{n}") for n in range(3)], [vehicle(f"V{n}") for n in range(31)]
    book = opened(planned(day(requests, fleet), "R0 R0", "R1 R1", "R2 R2"))
    sheet = book["Run sheets"]
    assert "V0" not in book
    tops = [sheet.cell(each.id + 1, 1).value for each in sheet.row_breaks.brk]
    assert tops == ["V1 · 4 seats", "V2 · 4 seats"]


def test_any_vehicle_gets_a_sheet_of_its_own():
    ids = ["A/B:1", "a?b*1", "summary", "'x'", "History", "🚐" * 40, "long" * 20, "long" * 21]
    orders = [[id, id] for id in ids]
    titles = opened(planned(day(map(request, ids), map(vehicle, ids)), *orders)).sheetnames[3:-3]
    assert titles[:5] == ["A_B_1", "a_b_1-2", "summary-2", "_x_", "_History"]
    assert len(set(titles)) == len(ids)
    assert max(map(len, titles)) <= 31


def test_a_row_is_tall_enough_for_its_lines(book):
    sheet = book["V1"]
    shared = next(row for row in sheet.rows if any("\n" in str(cell.value) for cell in row))
    assert sheet.row_dimensions[shared[0].row].height == 30


def test_refusals_and_rejected_rows_give_their_cause(book):
    refusal, _, remark = records(book["Unserved"])
    assert refusal["Reason"].startswith("No vehicle has enough seats")
    assert refusal["Remedies"].startswith("• Split into 4 + 3")
    assert "one at a time" in remark["Request"]
    assert list(book["Rejected rows"].values)[1:] == [
        ("requests.csv", None, 9, "depart", "Not a time.")
    ]


def test_an_empty_plan_keeps_every_table():
    book = opened(planned(day([])))
    titles = ["Summary", "Assignments", "Unserved", "Rejected rows", "Costs", "Rules"]
    assert book.sheetnames == titles
    assert book["Unserved"]["A2"].value == "No request is unserved."
    assert book["Rejected rows"]["A2"].value == "No row was rejected."


def test_every_sheet_prints_on_a4_one_page_wide_and_names_its_plan(book):
    for sheet in book:
        assert sheet.oddHeader.right.text == "Plan for Tuesday, 2 March 2027"
        assert (sheet.page_setup.paperSize, sheet.page_setup.fitToHeight) == (9, 0)
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert sheet.print_title_rows == f"$1:${int(sheet.freeze_panes[1:]) - 1}"
    assert book["Assignments"].auto_filter.ref == "A1:P4"


def test_columns_fit_their_text_up_to_a_limit():
    widths = [
        opened(awkward_plan("x" * length))["Rejected rows"].column_dimensions["E"].width
        for length in (30, 500)
    ]
    assert widths == [32, 60]


@pytest.mark.parametrize("text", AWKWARD_TEXTS)
def test_users_text_stays_text(text):
    cells = [cell for sheet in opened(awkward_plan(text)) for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if text in str(cell.value)} == {"s"}


def test_characters_that_a_workbook_cannot_hold_are_replaced():
    book = opened(awkward_plan("a\x00\x1b\uffff\udc80z"))
    assert column(book["Rejected rows"], "Cause") == ["a\ufffd\ufffd\ufffd\ufffdz"]
