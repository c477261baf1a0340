"""What only a real browser shows: keys, dragging, following changes, and a lost connection."""

import re

import pytest
from playwright.sync_api import expect

from tests.io.reports.browsing import printed
from tests.support.processes import wait_until

DAY = "/days/2027-03-02"
MARKUP = "<img src=x onerror=alert(1)>{{7*7}}\"'</script>"


def poll(page):
    page.evaluate("refresh()")


def test_a_trip_is_booked_by_keyboard_alone_with_the_nearest_time(
    planned, tab, cli, sql, check_page
):
    cli("request", "edit", "R2", "--names", "Ana Lima", "--phone", "555 0101")
    cli("replan")
    page = tab(planned)
    keys = page.keyboard
    keys.press("n")
    expect(page.get_by_label("Who travels")).to_be_focused()
    keys.type("lim")
    expect(page.get_by_role("option", name="Ana Lima")).to_be_visible()
    check_page(page)
    for key in ("ArrowDown", "Tab", "Tab", "Tab"):
        keys.press(key)
    keys.type("sed")
    keys.press("Tab")  # without waiting for the list
    keys.type("18:10")
    expect(page.locator("#fit")).to_contain_text("No.")
    offered = re.search(r"Leave at (\S+)", page.locator("#fit").inner_text())[1]
    keys.press("Alt+1")
    expect(page.locator("#fit")).to_contain_text("Yes: ")
    keys.press("Enter")
    expect(page.locator("#flashes")).to_contain_text("In the plan: ")
    booked = "SELECT names, phone, origin, destination, depart FROM requests WHERE number = 3"
    assert sql.sql(booked) == [("Ana Lima", "555 0101", "Fórum", "Sede", offered)]


def test_a_trip_is_dragged_to_another_vehicle_and_back_by_undo(planned, tab, rides, check_page):
    page = tab(planned)
    page.evaluate("window.isSamePage = true")
    page.locator(".trip[data-request=R2]").drag_to(page.locator(".row[data-vehicle=V2] .track"))
    expect(page.get_by_role("dialog")).to_contain_text("now V2 at 14:00, not V1 at 14:00")
    check_page(page)
    assert rides()["R2 outbound"] == "V1 14:00"
    page.get_by_role("button", name="Confirm").dblclick()
    expect(page.locator(".row[data-vehicle=V2] .trip")).to_have_count(1)
    expect(page.locator("#calls")).to_contain_text("Driver of V2")
    check_page(page)
    page.get_by_role("button", name="Undo").click()
    expect(page.locator(".row[data-vehicle=V1] .trip")).to_have_count(3)
    assert page.evaluate("window.isSamePage")


def test_the_arrows_reach_a_trip_whose_menu_moves_it(planned, tab, rides, check_page):
    page = tab(planned)
    page.locator("a.name").first.focus()
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_label("Move to")).to_be_focused()
    check_page(page)
    for key in ("ArrowDown", "ArrowDown", "Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("button", name="Confirm")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("#flashes")).to_contain_text("R1 (2), return: move to V2")
    assert (rides()["R1 outbound"], rides()["R1 return"]) == ("V1 08:30", "V2 11:00")


def test_the_board_follows_the_store_and_the_clock_by_itself(planned, tab, cli, clock):
    page = tab(planned)
    clock("2027-03-02 10:00")
    page.locator("a.name").first.focus()
    cli("replan", "--move", "R2=V2")
    expect(page.locator(".row[data-vehicle=V2] .trip")).to_have_count(1)
    expect(page.locator("a.name").first).to_be_focused()
    expect(page).to_have_title(re.compile(r"^\(3\) "))
    now, hour = (
        page.locator(each).bounding_box()["x"] for each in (".now", ".axis [data-at='600']")
    )
    assert now == pytest.approx(hour, abs=2)
    page.context.set_offline(True)
    expect(page.locator("#age")).to_contain_text("No connection.")


def test_users_text_stays_text_on_every_page(planned, tab, cli):
    cli("place", "add", MARKUP, "--latitude=-3.76", "--longitude=-38.5", "--address", MARKUP)
    cli("vehicle", "edit", "V1", "--plate", MARKUP)
    texts = [f"--{name}={MARKUP}" for name in ("to", "names", "phone", "notes", "purpose")]
    cli("request", "edit", "R1", *texts, "--vehicle", "V1")
    cli("replan")
    page, phone = tab(planned), tab(planned, "driver", "dora", phone=True)
    one = "?id=R1&date=2027-03-02"
    for address in (f"{DAY}/sheets", f"{DAY}/versions", "/requests", f"/requests/show{one}", "/"):
        page.goto(address)
        assert MARKUP in page.inner_text("body")
        assert page.locator("img").count() == 0
    page.wait_for_function("() => drawnRoutes.length")
    page.evaluate("drawnRoutes.flatMap((r) => r.dots).forEach(({ dot }) => dot.openTooltip())")
    assert MARKUP in page.locator(".leaflet-tooltip").all_inner_texts()
    page.goto(f"/requests/edit{one}")
    expect(page.get_by_label("Who travels")).to_have_value(MARKUP)
    page.get_by_label("From", exact=True).fill("img")
    expect(page.get_by_role("option")).to_contain_text([MARKUP])
    phone.context.set_offline(True)
    phone.get_by_role("button", name="No-show").first.click()
    expect(phone.locator("#outbox")).to_contain_text(MARKUP)
    assert page.locator("img").count() == phone.locator("img").count() == 0


def test_run_sheets_print_a_page_for_each_vehicle(planned, tab, cli):
    cli("replan", "--move", "R2=V2")
    page = tab(planned)
    page.goto(f"{DAY}/sheets")
    first, second = printed(page)
    assert ("Dora" in first, "R1" in first, "Davi" in second, "R1" in second) == (1, 1, 1, 0)
    assert "version 4" in second
    assert "Page 2 / 2" in second


def test_without_a_connection_a_driver_keeps_the_page_and_each_tap_arrives_once(planned, tab, sql):
    page = tab(planned, "driver", "dora", phone=True)
    page.evaluate("navigator.serviceWorker.ready.then(() => keepPage())")
    page.context.set_offline(True)
    page.context.route("**/*", lambda route: route.abort())  # for the service worker too
    page.get_by_role("button", name="Done").first.click()
    expect(page.locator("#outbox")).to_contain_text("Done: 08:30 Sede NOT SENT yet.")
    expect(page.locator(".visit.next")).to_contain_text("Fórum")
    page.goto("/sign-in#the-drivers-link")
    expect(page.locator("#age")).to_contain_text(re.compile(r"stood at \d\d:\d\d, 0 min ago"))
    expect(page.locator(".visit.next")).to_contain_text("R1")
    expect(page.locator("#outbox li")).to_have_count(1)
    page.context.unroute("**/*")

    def lose_the_reply(route):
        route.fetch()
        route.abort()

    page.context.route("**/drive/tap", lose_the_reply, times=1)
    page.context.set_offline(False)
    wait_until(lambda: poll(page) or not page.locator("#outbox li").count())
    expect(page.locator(".visit.next")).to_contain_text("Fórum")
    expect(page.locator("#age")).to_be_empty()
    assert sql.sql("SELECT kind, request, action FROM submissions") == [("done", "R1", "pickup")]


def test_a_refused_tap_stays_on_the_drivers_screen(planned, tab):
    page = tab(planned, "driver", "dora", phone=True)
    page.get_by_label("Odometer at the start").fill("lots")
    page.keyboard.press("Enter")
    expect(page.locator("#outbox")).to_contain_text('NOT ACCEPTED. "lots" is not a number')
    page.get_by_label("Odometer at the start").fill("1200")
    page.keyboard.press("Enter")
    expect(page.locator(".odometer").first).to_contain_text("✓ 1,200")


@pytest.mark.parametrize(("language", "phone"), [("en", False), ("pt-BR", True)])
def test_the_pages_of_each_role_pass_axe(planned, tab, cli, clock, check_page, language, phone):
    staff = planned.client("staff")
    trip = {"origin": "Sede", "destination": "Fórum", "depart": "9:30", "will_call": "yes"}
    for passengers in ("1", "7", "2"):
        staff.page("/trips/new").press("Send", **trip, date="2027-03-02", passengers=passengers)
    assert [cli("waiting", "--accept", number).code for number in (1, 2)] == [0, 0]
    cli("user", "edit", "staff", "--language", language)
    one = "?id=R1&date=2027-03-02"
    pages = {
        (None, None): ["/sign-in", "/nowhere"],
        ("dispatcher", None): [
            *("/", "/days/2027-03-09", f"{DAY}/vehicle?id=V1", f"{DAY}/versions", f"{DAY}/sheets"),
            *("/waiting/3", "/requests", f"/requests/show{one}", "/users", "/account"),
        ],
        ("staff", None): ["/trips", "/trips/new"],
        ("driver", "dora"): ["/drive/"],
    }
    for (role, name), addresses in pages.items():
        page = tab(planned, role, name, phone=phone or role != "dispatcher", language=language)
        for address in addresses:
            page.goto(address)
            check_page(page)


def test_a_form_keeps_what_was_typed_when_the_desk_cannot_be_reached(planned, tab, sql):
    page = tab(planned, "staff", phone=True)
    page.goto("/trips/new")
    for name, text in {"origin": "Sede", "destination": "Fórum", "depart": "15:30"}.items():
        page.locator(f"#field-{name}").fill(text)
    page.context.set_offline(True)
    page.get_by_role("button", name="Send").click()
    expect(page.get_by_role("alert")).to_contain_text("What you typed is still here")
    page.context.set_offline(False)
    page.get_by_role("button", name="Send").dblclick()
    expect(page.locator("#flashes")).to_contain_text("Your trip is booked.")
    assert len(sql.statuses()) == 3
