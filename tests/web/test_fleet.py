import datetime
from urllib.parse import urlencode

import pytest

from dispatch.errors import StaleError
from dispatch.web.pages.fleet import vehicles
from dispatch.workflows.records import looking_up
from dispatch.workflows.records.fleet import put_vehicle
from dispatch.workflows.records.places import put_place

ODD_ID = "<b>Van/1 & ?#"


def vehicle(desk, id):
    row = looking_up.one_vehicle(desk.desk.context, id)
    return row.model_dump(exclude={"number", "id", "edit"})


def outage(desk, number):
    return looking_up.one_outage(desk.desk.context, number).model_dump(exclude={"number", "edit"})


def test_a_vehicle_is_added_edited_and_removed_as_by_the_commands(desk, cli):
    cells = {"seats": "7", "base": "Fórum", "shift_start": "22:00", "shift_end": "6:00"}
    cells |= {"wheelchair_places": "1", "longest_day": "8h30", "weekdays": "Mon-Fri"}
    client, address = desk.client(), f"/vehicles/edit?{urlencode({'id': ODD_ID})}"
    page = client.page("/vehicles/new").press("Save", id=ODD_ID, **cells)
    assert f"{ODD_ID} is added." in page.text
    assert address in page.links
    cli("vehicle", "add", "V9", *(f"--{n.replace('_', '-')}={text}" for n, text in cells.items()))
    assert vehicle(desk, ODD_ID) == vehicle(desk, "V9")

    client.page(address).press(
        "Save", wheelchair_places="0", weekdays="", longest_day="9h00", driver="Bia"
    )
    cli(
        "vehicle",
        "edit",
        "V9",
        "--wheelchair-places=0",
        "--weekdays=-",
        "--longest-day=9h",
        "--driver=Bia",
    )
    assert vehicle(desk, ODD_ID) == vehicle(desk, "V9")
    assert not vehicle(desk, ODD_ID)["features"]

    assert "is removed." in client.page(address).press("Remove").text
    assert client.get(address).status_code == 404


def test_the_log_names_the_user_and_a_double_click_adds_once(desk):
    form = desk.client(name="nora").page("/outages/new?vehicle=V2")
    assert [form.press("Save").status for _ in range(2)] == [200, 200]
    with desk.desk.context.store().reading() as session:
        query = "SELECT DISTINCT record, made_by FROM changes WHERE table_name = 'outages'"
        assert session.connection().exec_driver_sql(query).all() == [(1, "nora")]


def test_a_mistake_stands_beside_its_field_and_keeps_what_was_typed(desk):
    form = desk.client().page("/vehicles/new")
    page = form.press("Save", id="V3", seats="many", driver="Bia", max_km="0")
    assert page.status == 422
    assert page.reply.text.count('aria-invalid="true"') == 2
    assert page.form("Save", id="V3", seats="many", driver="Bia")
    assert "There is already a vehicle" in form.press("Save", id="V1", seats="4").text


def test_a_stale_edit_is_refused_and_shows_the_newer_values(desk, cli):
    form = desk.client().page("/vehicles/edit?id=V1")
    cli("vehicle", "edit", "V1", "--seats=6")
    assert form.press("Remove").status == 409
    page = form.press("Save", driver="Bia")
    assert (page.status, vehicle(desk, "V1")["driver"]) == (409, "Dora")
    assert "Now stored: 6" in page.text
    page.press("Save")
    assert (vehicle(desk, "V1")["driver"], vehicle(desk, "V1")["seats"]) == ("Bia", 6)


def test_a_change_between_the_check_and_the_write_is_noticed(desk, monkeypatch):
    def overtaken(context, cells, **options):
        put_vehicle(context, {"id": "V1", "seats": "6"}, update=True)
        return put_vehicle(context, cells, **options)

    monkeypatch.setattr(vehicles.fleet, "put_vehicle", overtaken)
    page = desk.client().page("/vehicles/edit?id=V1").press("Save", seats="5")
    assert (page.status, vehicle(desk, "V1")["seats"]) == (409, 6)


@pytest.mark.parametrize(
    ("change", "removal"),
    [
        ("vehicle edit V2 --seats=5", "vehicle remove V2"),
        ("outage edit 1 --reason=Tyres", "outage remove 1"),
        ("place add Maranguape --update --aliases=Serra", "place remove Maranguape"),
    ],
)
def test_the_commands_take_an_edit_number(sql, cli, change, removal):
    cli("import", "input")
    cli("vehicle", "add", "V2", "--seats=4", "--base=Sede")
    cli("outage", "add", "V1", "--from=today")
    assert cli(*change.split(), "--if-edit=1").code == 0
    for command in change, removal:
        assert "It is at edit 2" in cli(*command.split(), "--if-edit=1").error
    assert cli(*removal.split(), "--if-edit=2").code == 0


def test_an_edit_does_not_bring_a_removed_place_back(desk):
    cells = {"name": "Gone", "latitude": "1", "longitude": "1"}
    with pytest.raises(StaleError):
        put_place(desk.desk.context, cells, update=True, if_edit=1)


def test_the_form_follows_the_habits_and_the_language(desk, cli, serve, monkeypatch):
    monkeypatch.setenv("DISPATCH_DISTANCE_UNIT", "miles")
    monkeypatch.setenv("DISPATCH_CLOCK", "12-hour")
    features = "air conditioning, cargo, child seat, four-wheel drive, stretcher, wheelchair"
    cli("vehicle", "edit", "V1", "--weekdays=Mon-Thu; Sat 07:00-13:00", f"--features={features}")
    form = serve().client(language="pt-BR").page("/vehicles/edit?id=V1")
    week = "seg-qui; sáb 7:00 AM-1:00 PM"
    assert form.form("Salvar", shift_end="6:00 PM", cost_per_km="1.6093", weekdays=week)
    more = {"features": f"{form.form('Salvar')['fields']['features']}, wifi"}
    assert "cadeira de rodas" in more["features"]
    form.press("Salvar", max_km="100", cost_per_km="2", weekdays=week.replace("qui", "sex"), **more)
    row = vehicle(desk, "V1")
    assert (row["max_km"], round(row["cost_per_km"], 3)) == (160.93, 1.243)
    assert row["weekdays"] == "Mon-Fri; Sat 07:00-13:00"
    assert row["features"] == f"{features}, wifi"


def test_an_edit_names_the_plan_that_it_leaves_out_of_date(desk, cli):
    cli("plan", "--date=today")
    client, warning = desk.client(), "The plan of 2027-03-02 is out of date."
    assert warning not in client.page("/places/edit?name=Maranguape").press("Save").text
    assert warning in client.page("/places/edit?name=Fórum").press("Save", latitude="-3.8").text
    assert warning in client.page("/outages/new?vehicle=V1").press("Save").text
    later = client.page("/outages/new?vehicle=V1").press("Save", date="2027-04-01")
    assert warning not in later.text


def test_leave_is_added_edited_and_removed_as_by_the_commands(desk, cli):
    client = desk.client()
    cells = {"driver": "Dora", "date": "2027-03-09", "from": "08:00", "until": "12:00"}
    cells |= {"repeat": "weekly", "repeat_until": "2027-06-01", "reason": "Course"}
    assert (
        "Dora Leave Tue 9 Mar 2027 08:00" in client.page("/outages/new").press("Save", **cells).text
    )
    cli("outage", "add", *(f"--{n.replace('_', '-')}={text}" for n, text in cells.items()))
    assert outage(desk, 1) == outage(desk, 2)

    client.page("/outages/edit?number=1").press("Save", repeat="", driver="", vehicle="V2")
    cli("outage", "edit", 2, "--repeat=-", "--vehicle=V2")
    assert outage(desk, 1) == outage(desk, 2)

    assert (
        "Further notice" in client.page("/outages/edit?number=1").press("Save", no_end="yes").text
    )
    assert outage(desk, 1)["last_date"] == datetime.date.max
    assert "is removed" in client.page("/outages/edit?number=1").press("Remove").text
    assert client.get("/outages/edit?number=1").status_code == 404


def test_outages_that_are_over_come_last_and_mistakes_are_shown(desk, cli):
    cli("outage", "add", "V1", "--from=2027-02-01", "--reason=Brakes")
    cli("outage", "add", "V2", "--from=2027-04-01", "--reason=Tyres")
    text = desk.client().page("/outages").text
    assert text.index("Tyres") < text.index("that are over") < text.index("Brakes")
    form = desk.client().page("/outages/new")
    assert "Choose either a vehicle or a driver." in form.press("Save").text
    assert "does not end after" in form.press("Save", vehicle="V1", last_date="2027-03-01").text


def test_many_places_are_paged_and_found(desk, office, cli):
    office.add("places", *(f"Posto {n:03},-3.7,-38.{500 + n}" for n in range(250)))
    cli("import", "input")
    client = desk.client()
    assert "1 to 100 of 253" in client.page("/places").text
    assert "201 to 250 of 250" in client.page("/places?search=posto&start=200").text
    assert "1 to 1 of 1" in client.page("/places?search=forum").text
    assert "/places/new?name=Nowhere" in client.page("/places?search=Nowhere").links


def test_a_place_needs_a_position_and_stays_while_it_is_needed(desk):
    client = desk.client()
    page = client.page("/places/new?name=Clinic").press("Save")
    assert (page.status, "It is missing." in page.text) == (422, True)
    assert "Clinic is added." in page.press("Save", latitude="-3,76", longitude="-38.5").text
    assert "Clinic is removed." in client.page("/places/edit?name=Clinic").press("Remove").text
    assert "is still needed by" in client.page("/places/edit?name=Sede").press("Remove").text


def test_the_pin_and_its_fields_keep_in_step(desk, tab, check_page):
    page = tab(desk)
    page.goto("/places/edit?name=Fórum")
    check_page(page)
    pin, latitude = page.locator(".place-pin"), page.get_by_label("Latitude")
    box = pin.bounding_box()
    page.mouse.move(box["x"] + 15, box["y"] + 15)
    page.mouse.down()
    page.mouse.move(box["x"] + 95, box["y"] + 75, steps=4)
    page.mouse.up()
    dragged = float(latitude.input_value())
    pin.press("ArrowDown")
    nudged = float(latitude.input_value())
    page.get_by_role("button", name="Save").click()
    page.wait_for_url("**/places")
    row = looking_up.one_place(desk.desk.context, "Fórum")
    assert -3.775 < row.latitude == nudged < dragged < -3.77
    assert -38.48 < row.longitude < -38.475

    page.goto("/places/new")
    assert not pin.count()
    page.locator(".map").click()
    assert -3.9 < float(latitude.input_value()) < -3.7
    before = pin.bounding_box()
    latitude.fill("-3.76, -38.53")
    assert page.get_by_label("Longitude").input_value() == "-38.53"
    assert pin.bounding_box() != before


def test_the_pages_pass_axe_on_a_phone(desk, cli, tab, check_page):
    cli("outage", "add", "V1", "--from=today", "--repeat=weekly")
    page = tab(desk, phone=True)
    for address in "/vehicles", "/vehicles/edit?id=V1", "/places", "/outages", "/outages/new":
        page.goto(address)
        page.evaluate("document.querySelector('details')?.setAttribute('open', '')")
        check_page(page)
    page.select_option("[name=vehicle]", "V1")
    page.select_option("[name=driver]", "Davi")
    assert page.input_value("[name=vehicle]") == ""
