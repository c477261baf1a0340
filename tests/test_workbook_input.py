import datetime
import re
import zipfile

import openpyxl
import pytest

from dispatch.io.tables import workbook
from dispatch.io.tables.reader import read_day
from tests.office import TABLES


@pytest.fixture
def book():
    """The office's day, in text cells. The requests have their returns in column D."""
    book = openpyxl.Workbook()
    book.active.title = "Notes"
    for table, text in TABLES.items():
        sheet = book.create_sheet(table.title())
        for line in text.splitlines():
            sheet.append([cell or None for cell in line.split(",")])
    return book


@pytest.fixture
def read(office):
    def save_and_read(book, edit_xml=lambda xml: xml):
        book.save("draft.xlsx")
        path = office.input / "office.xlsx"
        with zipfile.ZipFile("draft.xlsx") as draft, zipfile.ZipFile(path, "w") as edited:
            for name in draft.namelist():
                edited.writestr(name, edit_xml(draft.read(name).decode()))
        return read_day(path, office.date)

    return save_and_read


def test_real_date_time_and_number_cells_give_the_same_day_as_csv(office, book, read):
    requests = book["Requests"]
    requests["B2"], requests["B3"] = office.date, datetime.datetime(2027, 3, 2)
    requests["C2"], requests["D2"] = datetime.time(8, 30), datetime.timedelta(hours=11)
    requests["C3"], requests["G2"] = 14 / 24, 2
    book["Places"]["B2"] = -3.75
    assert read(book) == office.read()


@pytest.mark.parametrize("epoch", [datetime.datetime(1899, 12, 30), datetime.datetime(1904, 1, 1)])
def test_a_time_cell_past_midnight_is_on_the_next_day(book, read, epoch):
    book.epoch = epoch
    book["Requests"]["D2"] = 25.5 / 24
    book["Requests"]["D2"].number_format = "h:mm"
    assert read(book).requests[0].return_at == 1530


@pytest.mark.parametrize(
    ("cell", "cause"), [("=C2+1/24", "never calculated"), ("#N/A", "#N/A"), (True, "TRUE")]
)
def test_a_return_without_a_value_is_not_a_one_way_trip(book, read, cell, cause):
    book["Requests"]["D2"] = cell
    (row,) = read(book).rejected
    assert (row.file, row.sheet, row.row, row.column) == ("office.xlsx", "Requests", 2, "return")
    assert cause in row.message


def test_a_calculated_formula_gives_its_result(book, read):
    book["Requests"]["D2"], book["Requests"]["D3"] = "=1/2", '=""'

    def calculate(xml):
        xml = re.sub(r"<f>1/2</f>.*?</c>", "<f>1/2</f><v>0.5</v></c>", xml)
        return xml.replace('<c r="D3"', '<c r="D3" t="str"')

    assert [request.return_at for request in read(book, calculate).requests] == [720, None]


def test_a_merged_cell_belongs_to_each_of_its_rows(book, read):
    book["Requests"]["D2"] = "16:00"
    book["Requests"].merge_cells("D2:D3")
    assert [request.return_at for request in read(book).requests] == [960, 960]


def test_a_wrong_stored_size_loses_no_rows(office, book, read):
    def shrink(xml):
        return re.sub(r'<dimension ref="[^"]*"', '<dimension ref="A1:B2"', xml)

    assert read(book, shrink) == office.read()


def test_the_command_plans_a_workbook(office, book, plan):
    book.save("office.xlsx")
    assert "2 of 2 requests" in plan("--input", "office.xlsx").out


def test_a_missing_sheet_is_named(book, plan):
    book["Places"].title = "Sites"
    book.save("office.xlsx")
    assert plan("--input", "office.xlsx").error == (
        "office.xlsx needs one sheet called places; it has Notes, Requests, Vehicles, Sites."
    )


def test_a_half_saved_workbook_is_refused(office, book, plan):
    path = office.input / "office.xlsx"
    book.save(path)
    path.write_bytes(path.read_bytes()[:2000])
    assert "cannot be read as an Excel workbook" in plan("--input", path).error


def test_a_workbook_too_large_when_unzipped_is_refused(book, plan, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_UNZIPPED_MB", 0.001)
    book.save("office.xlsx")
    assert "MB unzipped" in plan("--input", "office.xlsx").error
