import html
import os
import re
import shutil
import time
from pathlib import Path

import pytest

from dispatch.errors import DispatchError
from dispatch.workflows.uploads import confirming
from dispatch.workflows.uploads.names import safe_name
from tests.support.office import PLACES, REQUEST_HEADINGS, REQUESTS, VEHICLES
from tests.web.clients import Page

EDITED = f"""{REQUEST_HEADINGS}
R1,2027-03-02,09:15,11:00,Sede,Fórum,2
R3,2027-03-03,10:00,,Sede,Maranguape,1
"""
GERMAN = (
    "Tag,Abfahrt,Von,Nach,Leute\n2027-03-04,08:00,Sede,Fórum,2\n2027-03-04,09:00,Fórum,Sede,1\n"
)
WITH_STATUS = f"{REQUEST_HEADINGS},status\nR7,2027-03-04,08:00,,Sede,Fórum,1,storniert\n"
UNDATED = "depart,origin,destination,passengers\n08:00,Sede,Maranguape,3\n"
SETTINGS = 'input = "input"\ndb = "dispatch.db"\n'


@pytest.fixture
def start(sql, cli, office, clock, serve):
    """Serves an office with these settings, which has imported its input unless it is empty."""

    def start(settings=SETTINGS, is_empty=False):
        clock("2027-03-02 07:00")
        Path("dispatch.toml").write_text(settings)
        if is_empty:
            shutil.rmtree(office.input)
            office.input.mkdir()
        else:
            assert cli("import", "input").code == 0
        return serve()

    return start


@pytest.fixture
def client(start):
    return start().client()


def upload(client, files):
    sent = [("files", (name, text)) for name, text in files.items()]
    data = {"csrf": client.csrf()}
    reply = client.post("/spreadsheets/upload", data=data, files=sent, follow_redirects=True)
    return Page(client, reply)


def confirm(review):
    """Imports, and gives where that leads and what is said there."""
    form = review.form("Import")
    reply = review.client.post(form["action"], data=form["fields"])
    assert reply.status_code == 303, Page(review.client, reply).text
    return reply.headers["location"], review.client.page("/account").text


def trips(context):
    query = "select id, date, status from requests order by date, id"
    with context.store().reading() as session:
        rows = session.connection().exec_driver_sql(query)
        return [" ".join(row) for row in rows]


def link(page, path):
    return next(each for each in page.links if each.startswith(path))


def test_an_empty_office_is_led_to_its_first_board(start, office):
    client = start(is_empty=True).client()
    assert "Three things make your first plan" in client.page("/spreadsheets").text
    assert "Places 3" in upload(client, {"places.csv": PLACES}).text
    client.act("/spreadsheets/discard")
    review = upload(client, {"pedidos de março.csv": REQUESTS})
    assert "no table of places" in review.text
    assert "/places/new?name=F%C3%B3rum" in review.links
    review = upload(client, {"places.csv": PLACES})
    assert "Trips 2 0 0 0 Places 3 0 0 0" in review.text
    assert "depart Departure 08:30 14:00" in review.text
    assert list(office.input.iterdir()) == []
    where, said = confirm(review)
    assert (where, "still needs vehicles" in said) == ("/spreadsheets", True)
    assert confirm(upload(client, {"cars.csv": VEHICLES}))[0] == "/days/2027-03-02"
    listing = client.page("/spreadsheets").text
    assert ("first plan" in listing, listing.count("Up to date")) == (False, 3)


@pytest.mark.parametrize("sync", ["", "yes"])
def test_a_newer_version_is_a_change_of_the_same_file(start, office, cli, sync):
    served = start()
    client = served.client(name="ana")
    upload(client, {"Requests.CSV": EDITED})
    review = client.page(f"/spreadsheets/review?sync={sync}")
    assert "Replaces the earlier version" in review.text
    assert "Trips 1 1 1 0" in review.text
    assert (office.input / "requests.csv").read_text() == REQUESTS
    where, said = confirm(review)
    assert (where, "1 trip is new. 1 trip has changed." in said) == ("/days/2027-03-02", True)
    assert trips(served.desk.context) == [
        "R1 2027-03-02 booked",
        f"R2 2027-03-02 {'cancelled' if sync else 'booked'}",
        "R3 2027-03-03 booked",
    ]
    assert len(list(office.input.iterdir())) == 3
    assert "Not imported yet" not in client.page("/spreadsheets").text
    assert re.search(r"ana +requests.csv +depart", cli("request", "show", "R1").out)
    assert "Nothing has changed" in cli("import").out


def test_a_download_under_another_name_can_replace_its_file(client, office):
    review = upload(client, {"requests (1).csv": EDITED})
    review = review.press("Replace that file", of="requests.csv")
    assert "Trips 1 1 1 0" in review.text
    confirm(review)
    assert client.get("/spreadsheets/download?name=requests.csv").text == EDITED


def test_changes_in_the_inbox_are_reviewed_and_a_stale_preview_is_refused(client, office):
    office.write("requests", EDITED)
    assert "Not imported yet" in client.page("/spreadsheets").text
    review = client.page("/spreadsheets/review")
    office.add("requests", "R4,2027-03-03,11:00,,Sede,Fórum,1")
    again = review.press("Import")
    assert (again.status, "changed since this preview" in again.text) == (409, True)
    assert "2 trips are new" in confirm(again)[1]


def test_a_failed_import_leaves_all_files_as_they_were(client, office, monkeypatch):
    def fail(*_, **__):
        raise DispatchError("The store is gone.")

    before = {each: (each.read_bytes(), each.stat().st_mtime) for each in office.input.iterdir()}
    review = upload(client, {"requests.csv": EDITED, "more.csv": WITH_STATUS})
    with monkeypatch.context() as patch:
        patch.setattr(confirming, "import_input", fail)
        again = review.press("Import")
    assert "The store is gone." in again.text
    assert {e: (e.read_bytes(), e.stat().st_mtime) for e in office.input.iterdir()} == before
    confirm(again)


def test_unreadable_files_replace_nothing_and_only_uploads_may_be_large(client):
    upload(client, {"a.csv": EDITED})
    review = upload(client, {"a.csv": "", "b.xlsx": "PK\x03\x04", "c.pdf": "%PDF", "d.csv": GERMAN})
    for said in (
        "a.csv is empty",
        "b.xlsx cannot be read",
        "c.pdf is not a kind",
        "09:15",
        "Abfahrt",
    ):
        assert said in review.text
    assert "Choose a file first" in client.act("/spreadsheets/upload").text
    large = {"files": ("big.csv", b" " * 2_000_000)}
    data = {"csrf": client.csrf()}
    assert client.post("/spreadsheets/upload", data=data, files=large).status_code == 303
    assert client.post("/spreadsheets/discard", data=data, files=large).status_code == 413


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ("../../a.csv", "a.csv"),
        ("C:\\Users\\ana\\Marc\u0327o.XLSX", "Março.XLSX"),
        (".hidden.csv", "hidden.csv"),
        ("~$lock.xlsx", "lock.xlsx"),
        ("con.csv", "_con.csv"),
        ("a\x00\u202e<b>?.csv ", "a_b__.csv"),
        (".csv", "_.csv"),
        ("é" * 300 + ".csv", "é" * 75 + ".csv"),
    ],
)
def test_a_name_is_never_a_path_or_hidden(given, name):
    assert safe_name(given) == name


def test_uploads_are_their_uploaders_and_go_when_discarded_old_or_stopped(start):
    served = start()
    ana, bia = served.client(name="ana"), served.client(name="bia")
    upload(ana, {"mine.csv": EDITED})
    assert "mine.csv" not in bia.page("/spreadsheets/review").text
    bia.act("/spreadsheets/discard")
    trays = served.desk.trays
    root = trays.of(0).folder.parent
    (file,) = root.glob("*/*")
    for hours, is_kept in ((1, True), (5, False)):
        os.utime(file.parent, (time.time() - hours * 3600,) * 2)
        trays.sweep()
        assert file.exists() == is_kept
    upload(ana, {"mine.csv": EDITED}).press("Discard")
    assert not file.exists()
    upload(ana, {"mine.csv": EDITED})
    served.desk.cleanup.close()
    assert not root.exists()


def test_an_answer_is_saved_once_and_only_for_its_question(client):
    review = upload(client, {"more.csv": WITH_STATUS})
    stale = client.page("/spreadsheets/review")
    assert "dispatch.toml" not in review.text
    after = review.press('"storniert" means cancelled')
    assert "Questions for you" not in after.text
    assert stale.press('"storniert" means booked').status == 409
    assert 'cancelled = "storniert"' in Path("dispatch.toml").read_text()


def test_an_unknown_table_is_left_out_or_named_and_can_be_changed_again(client):
    review = upload(client, {"fahrten.csv": GERMAN}).press("Leave this table out")
    assert "Questions for you" not in review.text
    saved = Path("dispatch.toml").read_text()
    columns = client.page(link(review, "/spreadsheets/columns"))
    right = {"A": "date", "B": "depart", "C": "origin", "D": "destination", "E": "passengers"}
    refused = columns.press("Save", **right | {"A": "passengers", "E": "date"})
    assert (refused.status, Path("dispatch.toml").read_text()) == (422, saved)
    review = refused.press("Save", **right)
    assert "Trips 2 0 0 2" in review.text
    columns = client.page(link(review, "/spreadsheets/columns"))
    assert "Von To Sede" in columns.press("Save", C="destination", D="origin").text


def test_the_order_of_dates_is_asked_and_imported_in_another_language(start):
    client = start().client(language="pt-BR")
    rows = EDITED.replace("2027-03-02", "02/03/2027").replace("2027-03-03", "04/03/2027")
    review = client.page("/spreadsheets").press("Enviar", files={"files": ("requests.csv", rows)})
    assert "Responda às perguntas primeiro" in review.text
    assert "1 viagem alterada" in review.press("Dia primeiro").press("Importar").text


def test_a_fleet_without_a_base_is_asked_for_one(client):
    review = upload(client, {"vehicles.csv": "id,seats\nV1,4\nV9,7\n"})
    having = {"other": ""}
    refused = review.press("Save", having, other="Nowhere")
    assert (refused.status, 'value="Nowhere"' in refused.reply.text) == (422, True)
    assert "Vehicles 1 0 0 1" in review.press("Save", having, other="Sede").text


def test_a_sheet_without_dates_is_given_one_each_time(client):
    for date in ("2027-03-05", "2027-03-08"):
        assert "Which day are the trips" in upload(client, {"manifest.csv": UNDATED}).text
        assert confirm(client.page(f"/spreadsheets/review?date={date}"))[0] == f"/days/{date}"


@pytest.mark.parametrize("settings", ["", 'input = "input/requests.csv"\ndb = "dispatch.db"\n'])
def test_an_office_without_a_folder_keeps_uploads_in_one_of_its_own(start, office, settings):
    served = start(settings)
    client = served.client()
    for time_of_day in ("08:00", "08:30"):
        rows = f"{REQUEST_HEADINGS}\n,2027-03-09,{time_of_day},,Sede,Fórum,1\n"
        confirm(upload(client, {"extra.csv": rows}))
    assert [each.name for each in Path("uploads").iterdir()] == ["extra.csv"]
    confirm(upload(client, {"requests.csv": EDITED}))
    assert len(trips(served.desk.context)) == 4
    assert Path("input" if settings else "uploads", "requests.csv").read_text() == EDITED


def test_only_listed_files_are_given_or_deleted(client, office):
    assert client.get("/spreadsheets/download?name=../dispatch.toml").status_code == 404
    assert client.act("/spreadsheets/remove", name="../dispatch.toml").status == 404
    client.page("/spreadsheets").press("Delete", {"name": "places.csv"})
    assert not (office.input / "places.csv").exists()


def test_the_starter_workbook_imports(start):
    client = start(is_empty=True).client()
    review = upload(client, {"bookings.xlsx": client.get("/spreadsheets/starter.xlsx").content})
    assert confirm(review)[0].startswith("/days/")


def test_cells_stay_text(client):
    markup = "<img src=x>"
    review = upload(
        client, {"a.csv": f"{REQUEST_HEADINGS},{markup}\nR9,2027-03-04,8:00,,Sede,{markup},1,x\n"}
    )
    assert (markup in review.reply.text, html.escape(markup) in review.reply.text) == (False, True)


def test_on_a_phone(start, tab, check_page):
    page = tab(start(), phone=True)
    page.goto("/spreadsheets")
    check_page(page)
    many = [{"name": f"{n}.csv", "mimeType": "text/csv", "buffer": b"a"} for n in range(21)]
    page.set_input_files("[type=file]", many)
    page.get_by_text("That is too much at once").wait_for()
    files = {"requests.csv": EDITED + "R5,2027-03-03,logo,,Sede,Lua,1", "fahrten.csv": GERMAN}
    sent = [{"name": n, "mimeType": "text/csv", "buffer": t.encode()} for n, t in files.items()]
    page.set_input_files("[type=file]", sent)
    page.get_by_label("Cancel what is no longer").check()
    page.wait_for_url("**sync=yes")
    check_page(page)
    page.get_by_role("link", name="Say what each column is").click()
    page.wait_for_url("**/columns?**")
    check_page(page)
