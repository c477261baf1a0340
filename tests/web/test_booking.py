"""The dispatcher books, edits, cancels and finds requests."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.web.clients import Page

TRIP = {"destination": "Fórum", "depart": "15:30", "names": "Ana Lima", "phone": "555 0101"}
R1 = "?id=R1&date=2027-03-02"


@pytest.fixture
def boss(planned):
    return planned.client(name="rita")


def fit(client, **fields):
    form = client.page("/book").form("Book")["fields"] | TRIP | fields
    return Page(client, client.post("/fit", data=form, headers={"X-Requested-With": "fetch"}))


def test_a_booking_goes_into_the_plan_and_the_log_names_who_made_it(boss, sql, rides, cli):
    board = boss.page("/book").press("Book", **TRIP, will_call="yes", wheelchairs="")
    id = re.search(r"Booked: Request (\S+) \(Ana Lima\).* In the plan: V. at 15:\d\d", board.text)[
        1
    ]
    assert f"{id} outbound" in rides()
    assert sql.sql(f"SELECT origin, return_at FROM requests WHERE id = '{id}'") == [
        ("Sede", "will call")
    ]
    assert re.search(r"rita +desk +added", cli("request", "show", id).out)


def test_the_form_stores_what_the_command_stores(boss, cli, sql):
    cells = {"return": "4:30 pm", "passengers": "3", "needs": "cargo", "priority": "essential"}
    boss.page("/book").press("Book", **TRIP, **cells, wait="yes", wheelchairs="2")
    flags = [f"--{name}={text}" for name, text in (TRIP | cells).items()]
    cli("request", "add", "--date=today", "--from=Sede", "--wait", "--wheelchairs=2", *flags)
    sql.sql("UPDATE requests SET form_key = NULL")
    by_page, by_command = (row[2:] for row in sql.dump(["requests"])["requests"][2:])
    assert by_page == by_command


def test_the_answer_on_fit_is_the_commands(boss, cli):
    said = cli("fit", "--from", "Sede", "--to", "Fórum", "--depart", "15:30").out.splitlines()[0]
    assert fit(boss).text == said
    assert said.startswith("Yes: V")
    assert "Give the places and a time" in fit(boss, depart="").text
    assert re.search('To: .*"Fórun".*did you mean "Fórum"', fit(boss, destination="Fórun").text)


def test_a_trip_that_does_not_fit_is_offered_the_nearest_time(boss):
    page = fit(boss, depart="17:55")
    offer = re.search(r"No\. .* Leave at (\S+) instead of 17:55", page.text)[1]
    assert f'data-fill="{{&#34;depart&#34;: &#34;{offer}&#34;}}"' in page.reply.text
    assert fit(boss, depart=offer).text.startswith("Yes")


def test_a_date_without_a_plan_is_tried_in_a_draft_that_follows_its_requests(desk, cli):
    client, trip = desk.client(), {"date": "2027-03-03", "passengers": "4"}
    assert fit(client, **trip).text.startswith("Yes")
    for _ in range(2):
        cli(
            "request",
            "add",
            "--date=tomorrow",
            "--from=Sede",
            "--to=Maranguape",
            "--depart=15:15",
            "--passengers=4",
        )
    assert fit(client, **trip).text.startswith("No")


def test_a_form_with_mistakes_keeps_what_was_typed(boss, sql):
    typed = TRIP | {"depart": "soon", "passengers": "", "notes": "Side door\nRing twice"}
    page = boss.page("/book").press("Book", **typed)
    assert page.status == 422
    assert typed.items() <= page.form("Book")["fields"].items()
    assert re.findall(r'id="field-(\w+)"[^>]*aria-invalid', page.reply.text) == [
        "depart",
        "passengers",
    ]
    assert len(sql.statuses()) == 2


def test_a_double_click_books_once_even_across_a_restart(boss, sql, serve):
    page = boss.page("/book")
    with ThreadPoolExecutor() as clicks:
        replies = list(clicks.map(lambda _: page.press("Book", **TRIP), range(3)))
    assert [each.status for each in replies] == [200] * 3
    again = serve().client(name="rita")
    again.act("/book", **page.form("Book")["fields"] | TRIP | {"csrf": again.csrf()})
    assert len(sql.statuses()) == 3
    again.page("/book").press("Book", **TRIP)  # a new form is a second party
    assert len(sql.statuses()) == 4


def test_an_edit_changes_only_its_cells_and_is_in_the_history(boss, rides, sql):
    assert "Saved: Request R1" in boss.page(f"/requests/edit{R1}").press("Save", depart="9:30").text
    assert rides()["R1 outbound"][3:] > "09:00"
    assert sql.column("SELECT column_name FROM changes WHERE action = 'changed'") == ["depart"]
    history = boss.page(f"/requests/show{R1}").text
    assert "rita · at the desk Departure: 08:30 → 09:30" in history
    assert "requests.csv" in history


def test_an_edit_at_the_desk_outlives_the_next_import(boss, cli, office, sql):
    boss.page(f"/requests/edit{R1}").press("Save", depart="9:30")
    office.add("requests", "R3,2027-03-02,16:00,,Sede,Fórum,1")
    cli("import", "input")
    assert sql.column("SELECT depart FROM requests ORDER BY id") == ["09:30", "14:00", "16:00"]


def test_a_stale_edit_is_refused_and_shows_the_newer_values(boss, cli, sql):
    page = boss.page(f"/requests/edit{R1}")
    cli("request", "edit", "R1", "--passengers", "3", "--depart", "8:45")
    page = page.press("Save", depart="9:30")
    assert "Now stored: 08:45" in page.text
    assert "Now stored: 3" in page.text
    row = "SELECT depart, passengers FROM requests WHERE id = 'R1'"
    assert sql.sql(row) == [("08:45", 3)]
    page.press("Save")
    assert sql.sql(row) == [("09:30", 3)]


def test_editing_other_needs_keeps_the_wheelchair(boss, cli, sql):
    cli("request", "edit", "R1", "--wheelchairs", "1")
    boss.page(f"/requests/edit{R1}").press("Save", needs="cargo")
    assert sql.column("SELECT needs FROM requests WHERE id = 'R1'") == ["cargo, wheelchair"]
    boss.page(f"/requests/edit{R1}").press("Save", wheelchairs="")
    assert sql.column("SELECT needs FROM requests WHERE id = 'R1'") == ["cargo"]


def test_a_cancellation_leaves_the_plan_and_is_undone(boss, rides, cli, sql):
    cli("replan", "--move", "R1=V2")
    before, stale = rides(), boss.page(f"/requests/show{R1}")
    board = boss.page(f"/requests/show{R1}").press("Cancel the trip")
    assert list(rides()) == ["R2 outbound"]
    board.press("Undo")
    assert rides() == before
    assert "nothing was done" in stale.press("Cancel the trip").text
    boss.page(f"/requests/show{R1}").press("Cancel the return")
    assert sorted(rides()) == ["R1 outbound", "R2 outbound"]


def test_a_trip_is_made_to_repeat_and_one_date_of_it_changed(boss, cli, sql):
    boss.page(f"/requests/edit{R1}&repeat=1").press("Save", repeat="Tue, Thu", until="2027-03-31")
    thursday = "?id=R1&date=2027-03-04"
    page = boss.page(f"/requests/edit{thursday}")
    assert "only this date" in page.text
    page.press("Save", depart="9:00")
    boss.page("/requests/show?id=R1&date=2027-03-09").press("Cancel this date")
    boss.page("/requests/edit?id=R1").press("Save", passengers="1")
    lists = [boss.page(f"/days/2027-03-{day:02}").text for day in (4, 9, 11)]
    assert "09:00 R1 (2)" in lists[0]
    assert "No trips are booked" in lists[1]
    assert "08:30 R1 (1)" in lists[2]


def test_a_trip_is_booked_again_on_another_date(boss, sql):
    page = boss.page(f"/book{R1.replace('id', 'like')}")
    assert "Choose a date." in page.press("Book").text
    page.press("Book", date="2027-03-09")
    rows = sql.sql(
        "SELECT depart, return_at, destination, passengers FROM requests ORDER BY number"
    )
    assert rows[2] == rows[0]


def test_requests_are_found_whatever_the_case_and_accents(db, cli, clock, serve):
    cli("import", "input")
    for name in ("JOÃO Conceição", "Joan 100%"):
        cli(
            "request",
            "add",
            "--date=2026-01-05",
            "--from=Sede",
            "--to=Fórum",
            "--depart=9:00",
            "--passengers=1",
            "--names",
            name,
            "--phone=555 0101",
        )
    client = serve().client()

    def found(text):
        names = re.findall("JOÃO|Joan|R1|R2", client.page(f"/requests?search={text}").text)
        said = cli("request", "list", "--search", text.replace("%25", "%")).out
        assert len(said.splitlines()) - 1 == len(names)
        return sorted(names)

    assert found("conceicao joao") == ["JOÃO"]
    assert found("FORUM") == ["JOÃO", "Joan", "R1", "R2"]
    assert found("%25") == ["Joan"]
    assert found("_") == []
    (known,) = client.get("/suggest/people?column=names&text=joão").json()
    assert (known["value"], known["fill"]["phone"]) == ("JOÃO Conceição", "555 0101")
    assert [each["value"] for each in client.get("/suggest/places?text=for").json()] == ["Fórum"]


def test_an_id_with_any_characters_can_be_opened_and_moved(boss, cli, rides):
    cli(
        "request",
        "add",
        "--date=today",
        "--from=Sede",
        "--to=Fórum",
        "--depart=16:00",
        "--passengers=1",
        "--id",
        "a/b?c=d:e#ü",
    )
    cli("replan")
    link = next(each for each in boss.page("/").links if "a%2Fb" in each)
    boss.page(link).press("Move", vehicle="V2").press("Confirm")
    assert rides()["a/b?c=d:e#ü outbound"].startswith("V2")


def test_an_edit_that_drops_a_trip_says_so_and_is_undone(boss, rides, sql):
    before = rides()
    board = boss.page(f"/requests/edit{R1}").press("Save", passengers="9")
    assert "It is unserved. No vehicle has enough seats" in board.text
    board.press("Undo")
    assert (rides(), sql.column("SELECT passengers FROM requests WHERE id = 'R1'")) == (before, [2])


def test_an_edit_or_a_cancellation_after_the_pickup_says_that_it_came_too_late(boss, clock, rides):
    clock("2027-03-02 08:35")
    board = boss.page(f"/requests/edit{R1}").press("Save", depart="10:00", destination="Maranguape")
    assert re.search("Saved: .* came too late.* not picked up after all.* Undo", board.text)
    board = boss.page(f"/requests/show{R1}").press("Cancel the trip")
    assert "not picked up after all" in board.text.partition("Undo")[0]
    dialog = boss.page("/days/2027-03-02/trip?id=R1")
    assert "It is cancelled, but the plan still has it." in dialog.text
    dialog.press("Cancel the return")
    assert "R1 return" not in rides()


def test_a_series_that_skips_its_first_date_says_so(boss):
    page = boss.page("/book").press("Book", **TRIP, date="2027-03-06", repeat="daily")
    assert "does not run on Saturday, 6 March 2027" in page.text
    assert "does not run" not in boss.page("/book").press("Book", **TRIP, repeat="daily").text


def test_a_departure_may_be_now_and_a_past_one_may_mean_the_afternoon(boss):
    assert re.match(r"Yes: V. at 07:\d\d", fit(boss, depart="Now").text)
    assert "Did they mean 14:30?" in fit(boss, depart="2:30").text


def test_a_booking_says_what_else_its_replan_has_changed(boss, cli):
    cli("vehicle", "edit", "V1", "--shift-end", "13:00")
    assert "Not counted, as the plan is older: V1." in fit(boss).text
    assert "1 other trip has changed too." in boss.page("/book").press("Book", **TRIP).text
