"""From an empty office to its usage, in each role and on each kind of store."""

import html
import json
import re

from tests.support.processes import wait_until

DAY = "/days/2027-03-02"


def test_a_day_from_the_first_upload_to_its_usage(db, office, clock, serve, cli):
    clock("2027-03-02 07:00")
    desk = serve()
    boss, staff = desk.client(name="rita"), desk.client("staff")
    files = [("files", (each.name, each.read_bytes())) for each in office.input.iterdir()]
    board = boss.page("/spreadsheets").press("Upload", files=files).press("Import")
    board.press("Plan this day")
    wait_until(lambda: 'id="search"' not in boss.get("/").text)

    trip = {"origin": "Sede", "destination": "Fórum", "depart": "15:00", "will_call": "yes"}
    staff.page("/trips/new").press("Send", date="2027-03-02", **trip)
    boss.page("/waiting/1").press("Accept")
    staff.page(next(e for e in staff.page("/").links if "edit" in e)).press("Send", passengers="2")
    boss.page("/waiting/2").press("Accept")

    clock("2027-03-02 08:35")
    driver = desk.client("driver", vehicle="V1")
    for number, (says, value) in enumerate([("No-show", ""), ("Odometer at the start", "100")]):
        tap = re.search(rf'data-tap="([^"]*)" data-says="{says}', driver.get("/drive/").text)[1]
        own = {"date": "2027-03-02", "age": 0, "key": f"tap number {number}", "value": value}
        fields = json.loads(html.unescape(tap)) | own | {"csrf": driver.csrf()}
        assert driver.post("/drive/tap", data=fields).status_code == 204
    boss.page("/").press("See who").press("Confirm")

    clock("2027-03-02 16:30")
    staff.page("/").press("I am ready to return")
    assert "Served 2 / 2" in boss.page("/").press("See who").press("Confirm").text

    clock("2027-03-02 19:00")
    assert "The day is closed" in boss.page(f"{DAY}/close").press("Close").text
    assert "Over" in staff.page("/").text
    assert re.search(r"Trips 3 .*No-shows 1", boss.page("/usage").text)
    assert db.column("SELECT DISTINCT author FROM plans") == ["rita"]
    assert cli("waiting").out == "Nothing is waiting.\n"
