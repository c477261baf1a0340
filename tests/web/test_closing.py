import secrets

import pytest

from dispatch.model.closing import in_force
from dispatch.workflows.desk.driving import StopName, Tap, send_tap
from dispatch.workflows.store_archive import StoreArchive
from dispatch.workflows.users import managing

CLOSE = "/days/2027-03-02/close"


@pytest.fixture
def day(desk, cli, clock):
    """The evening of a day that V1 drove alone."""
    cli("vehicle", "edit", "V2", "--fixed-cost=1000")
    assert cli("plan", "--date=today").code == 0
    clock("2027-03-02 19:00")
    return desk


@pytest.fixture
def tap(day, office):
    context = day.desk.context
    managing.add_user(context, "dora", {"role": "driver", "full_name": "Dora"})
    (user,) = (each.user for each in managing.list_users(context) if each.user.name == "dora")

    def send(kind, *stop, amount=0):
        stops = [StopName(*stop, "pickup")] if stop else []
        report = Tap(key=secrets.token_hex(), kind=kind, vehicle="V1", stops=stops, amount=amount)
        send_tap(context, user, office.date, report)

    return send


@pytest.fixture
def recorded(day, office):
    def read():
        if closing := in_force(StoreArchive(day.desk.context, office.date).closings()):
            results = {":".join(each.key): each.result for each in closing.results}
            return results, {e.key: (e.start_km, e.end_km) for e in closing.odometers}

    return read


def test_a_day_is_closed_as_by_the_command_then_corrected_and_reopened(day, cli, recorded):
    cli("close", "--date=today", "--result=R1:outbound=no-show", "--odometer=V1=12,300-12,320")
    by_command = recorded()
    cli("close", "--date=today", "--reopen")
    fields = {"result:R1:outbound": "no-show", "start:V1": "12,300", "end:V1": "12 320"}
    page = day.client(name="nora").page(CLOSE).press("Close the day", **fields)
    assert recorded() == by_command
    assert "closed by nora" in page.text

    page = page.press("Save the corrections", reason="Her word", **{"result:R1:return": "done"})
    assert "R1, return: done (was no-show)" in page.text
    assert "corrected by nora: Her word" in page.text
    assert recorded() == ({"R1:outbound": "no-show"}, by_command[1])
    assert "is open again" in page.press("Reopen").text
    assert recorded() is None


def test_the_reports_of_drivers_are_shown_and_count(day, tap, recorded):
    tap("no-show", "R2", "outbound")
    tap("done", "R1", "outbound")
    tap("odometer-start", amount=100)
    tap("odometer-end", amount=120)
    page = day.client().page(CLOSE)
    assert all(each in page.text for each in ("Driver: no-show", "Driver: done", "From the driver"))
    assert page.form("Close the day", **{"result:R2:outbound": "no-show", "end:V1": "120"})
    page.press("Close the day")
    assert recorded() == ({"R2:outbound": "no-show"}, {("V1", 0): (100, 120)})


def test_the_dispatcher_overrules_a_driver(day, tap, recorded):
    tap("no-show", "R2", "outbound")
    tap("odometer-start", amount=100)
    tap("odometer-end", amount=120)
    fields = {"result:R2:outbound": "done", "start:V1": "", "end:V1": ""}
    day.client().page(CLOSE).press("Close the day", **fields)
    assert recorded() == ({}, {})


def test_one_end_of_an_odometer_is_shown_and_can_be_completed(day, tap, recorded):
    tap("odometer-start", amount=100)
    page = day.client().page(CLOSE)
    assert "The driver gave only one." in page.text
    assert "Give both readings" in page.press("Close the day", **{"start:V1": "101"}).text
    assert page.press("Close the day", **{"end:V1": "soon"}).status == 422
    page.press("Close the day", **{"end:V1": "120"})
    assert recorded() == ({}, {("V1", 0): (100, 120)})


def test_a_day_under_way_asks_before_it_is_closed(day, clock, recorded):
    clock("2027-03-02 12:00")
    page = day.client().page(CLOSE)
    assert "all the same" not in page.text
    page = page.press("Close the day", **{"result:R2:outbound": "missed"})
    assert ("The day is not over" in page.text, "--force" in page.text) == (True, False)
    page.press("Close the day", force="yes")
    assert recorded() == ({"R2:outbound": "missed"}, {})


def test_a_reading_in_question_is_confirmed(day):
    page = day.client().page(CLOSE).press("Close the day", **{"start:V1": "0", "end:V1": "300"})
    assert "far from the plan's" in page.text
    assert "In question" in page.text
    assert "In question" not in page.press("Save the corrections", force="yes").text


def test_a_whole_day_replaces_the_readings_of_its_turns(desk, cli, clock):
    cli("vehicle", "edit", "V1", "--shift-end=13:00", "--other-turns=13:00-18:00 Ben")
    cli("vehicle", "remove", "V2")
    cli("plan", "--date=today")
    clock("2027-03-02 19:00")
    page = desk.client().page(CLOSE).press("Close the day", **{"start:V1/2": "5", "end:V1/2": "15"})
    assert "Odometer of V1/2: 5 to 15" in page.text
    fields = {"start:V1/2": "", "end:V1/2": "", "start:V1": "0", "end:V1": "25"}
    assert "Odometer of V1: 0 to 25" in page.press("Save the corrections", **fields).text


def test_a_request_that_has_left_the_plan_can_be_a_late_cancel(day, cli, recorded):
    cli("request", "cancel", "R2")
    assert "Cancelled, but still in the plan" in day.client().page(CLOSE).text
    cli("replan", "--date=today", "--now=07:00")
    page = day.client().page(CLOSE)
    assert "No longer in the plan" in page.text
    page = page.press("Close the day", **{"result:R2:outbound": "late-cancel"})
    assert recorded() == ({"R2:outbound": "late-cancel"}, {})
    page.press("Save the corrections", **{"result:R2:outbound": "planned"})
    assert recorded() == ({}, {})


@pytest.mark.parametrize("news", ["report", "plan", "closing"])
def test_a_stale_page_is_refused_and_keeps_what_was_typed(day, cli, tap, recorded, news):
    page = day.client().page(CLOSE)
    if news == "report":
        tap("no-show", "R2", "outbound")
    elif news == "plan":
        cli("replan", "--date=today", "--now=14:01", "--no-show=R2")
    else:
        cli("close", "--date=today", "--result=R2=no-show")
    before, typed = recorded(), {"result:R1:return": "missed", "reason": "Flat tyre"}
    page = page.press("Close the day", **typed)
    assert (page.status, recorded()) == (409, before)
    assert "Now stored: No-show" in page.text
    page.press("Save the corrections" if before else "Close the day", typed)
    assert recorded()[0] == {"R1:return": "missed", "R2:outbound": "no-show"}


def test_a_stale_page_does_not_reopen_a_corrected_day(day, cli, recorded):
    page = day.client().page(CLOSE).press("Close the day")
    cli("close", "--date=today", "--result=R2=missed")
    assert "has changed since" in page.press("Reopen").text
    assert recorded()


def test_a_day_without_a_plan_or_to_come_has_no_form(day, clock):
    assert "nothing to close" in day.client().page("/days/2027-03-01/close").text
    clock("2027-03-01 12:00")
    assert "has not come yet" in day.client().page(CLOSE).text


def test_a_return_follows_its_way_out_until_it_is_set(day, tap, tab, check_page, recorded):
    tap("no-show", "R2", "outbound")
    page = tab(day, phone=True)
    page.goto(CLOSE)
    check_page(page)
    page.fill("#find-leg", "r1 forum")
    assert page.locator(".legs li:visible").count() == 2
    page.get_by_label("R1, Outbound").select_option("no-show")
    assert page.get_by_label("R1, Return").input_value() == "no-show"
    page.get_by_label("R1, Return").select_option("done")
    page.get_by_role("button", name="Close the day").click()
    page.get_by_role("heading", name="The day is closed").wait_for()
    assert recorded()[0] == {"R1:outbound": "no-show", "R2:outbound": "no-show"}
    check_page(page)
