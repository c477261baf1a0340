"""Staff who book, and what waits for the dispatcher."""

import re

import pytest

TRIP = {"origin": "Sede", "destination": "Fórum", "depart": "15:30", "phone": "555 0101"}
TODAY = {"date": "2027-03-02"}


@pytest.fixture
def ana(planned):
    return planned.client("staff", "ana", full_name="Ana Lima")


@pytest.fixture
def booked(ana, cli, sql):
    """The id of Ana's trip today, with an open return."""
    ana.page("/trips/new").press("Send", **TRIP | TODAY | {"depart": "09:30", "will_call": "yes"})
    assert cli("waiting", "--accept", "1").code == 0
    return sql.column("SELECT id FROM requests WHERE owner IS NOT NULL")[0]


def edit_page(client):
    return client.page(next(each for each in client.page("/trips").links if "/trips/edit" in each))


def test_a_trip_on_an_open_day_is_booked_changed_and_cancelled_at_once(ana, cli, sql):
    page = ana.page("/trips/new").press("Send", **TRIP)
    assert "Wed 3 Mar Booked Sede → Fórum" in page.text
    cli("plan", "--date", "tomorrow")
    assert re.search(r"15:\d\d Pickup at Sede V. · D.* provisional", ana.page("/trips").text)
    page = edit_page(ana).press("Send", depart="16:00")
    assert "Being changed" in page.text
    assert "Trip cancelled" in page.press("Cancel").text
    own = "SELECT requester, depart, status FROM requests WHERE owner IS NOT NULL"
    assert sql.sql(own) == [("Ana Lima", "16:00", "cancelled")]
    assert sql.column("SELECT DISTINCT made_by FROM changes WHERE made_from = 'desk'") == ["ana"]


def test_a_request_for_a_held_day_waits_even_through_a_replan(ana, planned, cli, rides):
    assert "Waiting for the dispatcher" in ana.page("/trips/new").press("Send", **TRIP | TODAY).text
    cli("replan")
    assert len(rides()) == 3
    assert re.search(r"1 +2027-03-02 +ana .* destination Fórum", cli("waiting").out)
    boss = planned.client()
    assert "/waiting/1" in boss.page("/days/2027-03-09").links  # on whichever board is open
    assert "Accepted: " in boss.page("/waiting/1").press("Accept", depart="16:00").text
    assert re.search(
        r"Confirmed Sede → Fórum 1[56]:\d\d Pickup.* at 16:00", ana.page("/trips").text
    )
    assert "no longer waits" in cli("waiting", "--accept", "1").error
    assert len(rides()) == 4


def test_a_declined_request_says_why(ana, planned, sql):
    ana.page("/trips/new").press("Send", **TRIP | TODAY)
    planned.client().page("/waiting/1").press("Decline", reply="Take the bus")
    assert re.search("Declined .* The dispatcher says: Take the bus", ana.page("/trips").text)
    assert len(sql.statuses()) == 2


def test_a_waiting_request_is_changed_or_taken_back(ana, planned, cli):
    ana.page("/trips/new").press("Send", **TRIP | TODAY)
    review = planned.client().page("/waiting/1")
    page = ana.page("/trips/new?replacing=1").press("Send", depart="16:00")
    assert "no longer waits" in review.press("Accept").text
    assert re.findall(r"depart (\S+),", cli("waiting").out) == ["16:00"]
    assert "You have no trips coming." in page.press("Take it back").text
    assert cli("waiting").out == "Nothing is waiting.\n"


def test_a_change_of_a_promised_trip_waits_and_the_trip_stands(ana, booked, planned, sql):
    stored = f"SELECT depart, return_at, edit FROM requests WHERE id = '{booked}'"
    assert "is not a time" in edit_page(ana).press("Send", depart="soon").text
    assert "Your change waits" in edit_page(ana).press("Send", depart="12:00").text
    assert sql.sql(stored) == [("09:30", "will call", 1)]
    review = planned.client().page("/waiting/2")
    assert "Departure 09:30 → 12:00" in review.text
    review.press("Accept")
    assert sql.sql(stored) == [("12:00", "will call", 2)]


def test_moving_a_trip_onto_a_held_day_waits_too(ana, cli, sql):
    ana.page("/trips/new").press("Send", **TRIP)
    assert "Your change waits" in edit_page(ana).press("Send", **TODAY).text
    cli("waiting", "--accept", "1")
    assert sql.column("SELECT DISTINCT date FROM requests") == ["2027-03-02"]
    assert "Today Confirmed" in ana.page("/trips").text


def test_a_cancellation_on_a_held_day_reaches_the_board(ana, booked, planned):
    ana.page("/trips").press("Cancel")
    assert f"Changed since: {booked}." in planned.client().page("/").text


def test_a_party_says_that_it_is_ready_and_gets_its_pickup(ana, booked, planned, clock, sql):
    clock("2027-03-02 12:00")
    page = ana.page("/trips")
    page.press("I am ready to return")
    assert "has been told" in page.press("I am ready to return", key="again").text
    board = planned.client().page("/")
    assert board.text.count("is ready for the return.") == 1
    assert "Nothing is waiting" not in board.press("See who").press("Confirm").text
    assert re.search(r"12:\d\d Pickup at Fórum", ana.page("/trips").text)
    assert sql.column("SELECT state FROM submissions WHERE kind = 'ready'") == ["accepted"]


def test_staff_see_and_change_nothing_of_anybody_elses(ana, booked, planned, sql):
    ana.page("/trips/new").press("Send", **TRIP | TODAY | {"names": "Ana's guest"})
    bia, before = planned.client("staff", "bia"), sql.dump(["requests", "submissions"])
    for address in ("/trips", "/trips/parts", "/trips/new", "/trips/new?replacing=2"):
        assert not re.search(f"Ana|{booked}|R1|555|Fórum", bia.get(address).text)
    replies = []
    for id in (booked, "R1", "nothing"):
        own = f"?id={id}&date=2027-03-02"
        replies += [bia.get(f"/trips/edit{own}")]
        replies += [
            bia.act(f"/trips/{each}{own}&leg=return").reply for each in ("edit", "cancel", "ready")
        ]
    replies.append(bia.act("/trips/withdraw?number=2").reply)
    assert {each.status_code for each in replies} == {404}
    assert bia.act("/trips/new", **TRIP, **TODAY, passengers="1", replacing="2").status == 422
    assert sql.dump(["requests", "submissions"]) == before


def test_staff_are_not_shown_what_may_be_somebodys_home(ana, planned, cli):
    def offered(client, text):
        return [each["value"] for each in client.get(f"/suggest/places?text={text}").json()]

    for name in ("Rui's", "Home of Rita", "Clinic"):
        cli("place", "add", name, "--latitude=-3.76", "--longitude=-38.5", "--address=1 Low St")
    cli("request", "edit", "R1", "--from", "Rui's", "--names", "Rui and his son")
    cli("request", "edit", "R2", "--to", "Rui's", "--names", "Rui")
    assert ana.get("/suggest/places?text=low").json() == [{"value": "Clinic", "detail": ""}]
    assert len(offered(planned.client(), "low")) == 3
    assert (offered(ana, "sede"), offered(ana, "mara")) == (["Sede"], ["Maranguape"])
    page = ana.page("/trips/new").press("Send", **TRIP | {"destination": "Home of Rit"})
    assert (page.status, "Rita" in page.text) == (422, False)


def test_a_second_change_starts_from_the_first_and_a_cancellation_settles_both(ana, booked, cli):
    edit_page(ana).press("Send", depart="12:00")
    edit_page(ana).press("Send", passengers="2")
    assert re.findall(r"depart 12:00, passengers 2|passengers 2, depart 12:00", cli("waiting").out)
    cli("request", "cancel", booked)
    assert cli("waiting").out == "Nothing is waiting.\n"


def test_a_trip_cancelled_at_its_pickup_reaches_the_board_and_the_driver(
    ana, booked, planned, clock, rides
):
    vehicle, pickup = rides()[f"{booked} outbound"].split()
    clock(f"2027-03-02 {pickup}")
    ana.page("/trips").press("Cancel")
    assert re.search(
        f"Cancelled, but under way 1 {booked}|Changed since: {booked}",
        planned.client().page("/").text,
    )
    planned.client().act("/days/2027-03-02/preview", event="update").press("Confirm")
    assert f"Cancelled, but under way 1 {booked}" in planned.client().page("/").text
    assert "CANCELLED." in planned.client("driver", vehicle=vehicle).page("/").text


def test_a_series_leaves_the_drafts_of_its_other_dates_as_drafts(planned, cli):
    cli("request", "edit", "R2", "--new-date", "tomorrow")
    cli("plan", "--date", "tomorrow")
    boss = planned.client()
    boss.page("/book").press("Book", destination="Fórum", depart="16:00", repeat="daily")
    assert re.search("a draft, .* The plan is out of date", boss.page("/days/2027-03-03").text)


def test_staff_cannot_set_what_is_the_dispatchers_or_book_the_past(ana, sql):
    fields = TRIP | {"passengers": "1", "priority": "essential", "vehicle": "V1", "requester": "X"}
    assert "That day is over." in ana.act("/trips/new", **fields, date="2027-03-01").text
    assert (
        "That time has passed." in ana.act("/trips/new", **fields | TODAY | {"depart": "5:00"}).text
    )
    ana.act("/trips/new", **fields, date="2027-03-03")
    own = "SELECT priority, vehicle, requester FROM requests WHERE owner IS NOT NULL"
    assert sql.sql(own) == [(1, "", "Ana Lima")]


def test_a_later_user_does_not_inherit_a_removed_ones_trips(ana, booked, planned, cli):
    cli("user", "remove", "ana")
    assert "You have no trips coming." in planned.client("staff", "ana").page("/trips").text


def test_forgetting_a_person_removes_what_waits_in_their_name(ana, cli, tmp_path):
    ana.page("/trips/new").press("Send", **TRIP | TODAY | {"names": "Zeferino Quill"})
    assert cli("forget", "--person", "Zeferino Quill", "--yes").code == 0
    assert b"Zeferino" not in (tmp_path / "dispatch.db").read_bytes()
    assert ana.page("/trips").status == 200
