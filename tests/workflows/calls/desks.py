"""What the tests of calls share."""

import openpyxl
import pytest

# Where the `desk` keeps its plans. Without a mark, it is in files and then in SQLite.
in_files = pytest.mark.parametrize("desk", ["files"], indirect=True)
in_a_store = pytest.mark.parametrize("desk", ["sqlite"], indirect=True)
everywhere = pytest.mark.parametrize("desk", ["files", "sqlite", "postgres"], indirect=True)


def shown_changes(office):
    sheet = openpyxl.load_workbook(office.published / "plan.xlsx")["Changes"]
    return " ".join(str(cell) for row in sheet.values for cell in row if cell)
