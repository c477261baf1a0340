import json
from io import BytesIO
from pathlib import Path

import openpyxl
import pytest


@pytest.fixture
def month(desk, office, cli, clock):
    """A closed day with a refusal, and an open one."""
    rows = "R3,2027-03-02,09:00,,Sede,Fórum,9,", "R4,2027-03-03,09:00,,Sede,Fórum,1,<i>Legal"
    office.write("more", "id,date,depart,return,origin,destination,passengers,requester", *rows)
    cli("import", "input")
    for date in "2027-03-02", "2027-03-03":
        cli("plan", "--date", date)
    clock("2027-03-04 09:00")
    assert cli("close", "--date=2027-03-02", "--result=R2=no-show").code == 0
    return desk


def cells(workbook):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(workbook)}


def test_the_page_and_its_workbook_have_the_figures_of_the_command(month, cli):
    cli("usage", "--by-requester")
    total = json.loads(Path("out/usage.json").read_text(encoding="utf-8"))
    page = month.client().page("/usage?month=2027-03&by_requester=yes")
    assert f"Trips {total['trips']} Riders {total['riders']}" in page.text
    assert f"Cost {total['cost']:.2f} No-shows 1 Refused 1" in page.text
    assert all(each in page.text for each in ("Usage in March 2027", "<i>Legal", "Too few seats"))
    assert "Not closed, so counted as planned: 3 Mar" in page.text
    assert "/days/2027-03-03/close" in page.links
    download = page.client.get(next(each for each in page.links if "usage.xlsx" in each))
    assert cells(BytesIO(download.content)) == cells("out/usage.xlsx")


def test_any_period_is_shown_in_the_offices_unit(month, serve, monkeypatch):
    monkeypatch.setenv("DISPATCH_DISTANCE_UNIT", "miles")
    client = serve().client()
    text = client.page("/usage?from=2027-03-03&to=2027-03-03").text
    assert "Trips 1 Riders 1 Driven (mi) 6.2" in text
    assert "--by-requester" not in text
    assert "2 days, 1 closed" in client.page("/usage?from=1900-01-01&to=2999-12-31").text


def test_a_month_without_plans_is_no_error_and_a_wrong_period_is(desk):
    client = desk.client()
    assert "No day of this period has a plan" in client.page("/usage").text
    assert client.get("/usage/usage.xlsx").status_code == 404
    for query in "month=2027-13", "from=soon", "from=2027-03-02&to=2027-03-01", "from=0001-01-01":
        assert client.get(f"/usage?{query}").status_code == 422


def test_the_page_passes_axe_on_a_phone(month, tab, check_page):
    page = tab(month, phone=True)
    page.goto("/usage")
    assert page.locator(".days .bar").count() == 4
    page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
    check_page(page)
