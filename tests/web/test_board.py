"""The board, and the changes that are made from it."""

import io
import re
import shutil

import openpyxl
import pytest

from tests.support.processes import wait_until

DAY = "/days/2027-03-02"
SCRIPT = {"X-Requested-With": "fetch"}


@pytest.fixture
def boss(planned):
    return planned.client()


def versions(sql):
    return sql.column("SELECT max(version) FROM plans")[0]


def refuse(cli, *flags):
    trip = "--date", "today", "--id", "R3", "--from", "Sede", "--to", "Fórum"
    assert cli("request", "add", *trip, *flags).code == 0
    assert "Unserved  1" in cli("replan").out


def test_a_day_is_planned_from_its_board(desk, sql):
    page = desk.client(name="ana").page("/")
    assert "2 requests are waiting for a plan" in page.text
    page.press("Plan this day")
    wait_until(lambda: "2 / 2" in page.client.page("/").text)
    assert sql.sql("SELECT version, made_by, author FROM plans") == [(1, "person", "ana")]
    assert "Somebody has planned this day since" in page.press("Plan this day", key="other").text


def test_a_search_shows_its_progress_and_stops_with_its_best_plan(desk, serve, sql, monkeypatch):
    monkeypatch.setenv("DISPATCH_ITERATIONS", str(10**12))
    client = serve().client()
    client.page("/").press("Plan this day")
    wait_until(lambda: "with 0 legs unserved" in client.page("/").text)
    client.page("/").press("Stop")
    wait_until(lambda: "The search was interrupted" in client.page("/").text)
    assert sql.sql("SELECT served, interrupted FROM plans") == [(2, 1)]


def test_the_board_follows_a_change_made_elsewhere(boss, sql):
    stamp = re.search(r'data-stamp="(\w+)"', boss.get("/").text)[1]
    assert boss.get(f"{DAY}/parts?stamp={stamp}", headers=SCRIPT).status_code == 204
    sql.sql("UPDATE requests SET depart = '15:00' WHERE id = 'R2'")
    assert "Changed since: R2." in boss.get(f"{DAY}/parts?stamp={stamp}", headers=SCRIPT).text
    preview = boss.page("/").press("Update the plan")
    assert re.search(r"now V. at 1[45]:\d\d, not V1 at 14:00", preview.text)
    assert "out of date" not in preview.press("Confirm").text


def test_the_board_lists_alerts_questions_and_open_returns(boss, office, cli):
    office.write(
        "more",
        "id,date,depart,return,origin,destination,passengers,names",
        "A,2027-03-02,12:00,13:00,Sede,Fórum,1,Ana Lima",
        "D,2027-03-02,16:00,will call,Sede,Fórum,1,",
        "B,2027-03-02,12:05,,Maranguape,Sede,1,Ana Lima",
        "C,2027-03-02,soon,,Sede,Fórum,1,",
    )
    cli("import", "input")
    cli("replan")
    text = boss.page("/").text
    assert "Will ring from Fórum." in text
    assert "put one person in two places at once" in text
    assert 'more.csv, row 5, column depart: "soon" is not a time' in text
    assert not re.search(r"dispatch \w+|--\w", text)


@pytest.mark.parametrize(
    ("now", "dialog", "button", "fields", "flags"),
    [
        ("07:00", "trip?id=R2", "Move", {"vehicle": "V2"}, ["--move", "R2=V2"]),
        ("07:00", "trip?id=R1&leg=return", "Move", {"vehicle": "V2"}, ["--move", "R1:return=V2"]),
        ("08:32", "trip?id=R1&leg=outbound", "No-show", {}, ["--no-show", "R1"]),
        ("10:00", "trip?id=R1&leg=return", "Ready", {}, ["--ready", "R1:return"]),
        ("08:35", "vehicle?id=V1", "Breakdown", {}, ["--out-of-service", "V1"]),
        ("08:25", "vehicle?id=V1", "Report", {"value": "40"}, ["--late", "V1=40"]),
        ("07:00", "vehicle?id=V1", "Change", {"value": "Eva"}, ["--driver", "V1=Eva"]),
    ],
)
def test_an_event_is_previewed_does_what_its_flag_does_and_is_undone(
    boss, cli, clock, sql, rides, office, tmp_path, now, dialog, button, fields, flags
):
    clock(f"2027-03-02 {now}")
    before, stored = rides(), sql.dump()
    shutil.copy(sql.url, tmp_path / "copy.db")
    assert cli("replan", *flags, "--db", "copy.db", "--out", "copy").code == 0
    preview = boss.page(f"{DAY}/{dialog}").press(button, **fields)
    assert re.search(r"Who is affected \d (Urgent )?R[12] ", preview.text)
    assert sql.dump() == stored
    board = preview.press("Confirm")
    by_command = tmp_path / "copy" / "2027-03-02" / "plan.json"
    assert (office.published / "plan.json").read_text() == by_command.read_text()
    assert "Undone." in board.press("Undo").text
    assert (rides(), versions(sql)) == (before, 5)


def test_a_double_click_on_confirm_replans_once(boss, sql, clock):
    clock("2027-03-02 08:25")
    preview = boss.page(f"{DAY}/vehicle?id=V1").press("Report", value="20")
    assert [preview.press("Confirm").status for _ in range(2)] == [200, 200]
    assert versions(sql) == 4


@pytest.mark.parametrize("since", ["a replan", "an edit", "ten minutes"])
def test_a_stale_preview_is_shown_again_and_changes_nothing(boss, cli, clock, rides, since):
    preview = boss.page(f"{DAY}/trip?id=R2").press("Move", vehicle="V2")
    if since == "ten minutes":
        clock("2027-03-02 07:10")
    else:
        cli(*["replan"] if since == "a replan" else ["request", "edit", "R1", "--depart", "9:00"])
    again = preview.press("Confirm")
    assert "The day has moved on" in again.text
    assert rides()["R2 outbound"] == "V1 14:00"
    again.press("Confirm")
    assert rides()["R2 outbound"] == "V2 14:00"


def test_an_undo_does_not_take_back_somebody_elses_later_change(boss, cli, sql):
    board = boss.page(f"{DAY}/trip?id=R2").press("Move", vehicle="V2").press("Confirm")
    cli("replan", "--move", "R1=V2")
    assert "somebody has changed it since version 4" in board.press("Undo").text
    assert "since version 4" in cli("replan", "--version", "3", "--if-version", "4").error
    assert versions(sql) == 5


def test_a_move_that_breaks_a_rule_says_which_and_can_be_forced(boss, cli, rides):
    cli("vehicle", "edit", "V2", "--shift-end", "13:55")
    cli("replan")
    refusal = boss.page(f"{DAY}/trip?id=R2").press("Move", vehicle="V2")
    assert re.search(
        r"This move breaks a rule.* V2 Back at 14:\d\d, with .* overtime", refusal.text
    )
    refusal.press("Move it all the same").press("Confirm")
    assert rides()["R2 outbound"].startswith("V2")


@pytest.mark.parametrize(
    ("flags", "remedy", "stored"),
    [
        (["--depart", "15:00", "--passengers", "7"], "Split into", "split = 1"),
        (["--depart", "15:00", "--passengers", "7"], "Add a vehicle", "split IS NULL"),
        (["--depart", "17:55", "--passengers", "1"], "Leave at", "depart < '17:55'"),
        (["--depart", "17:55", "--passengers", "1"], "Extend V", "depart = '17:55'"),
    ],
)
def test_a_remedy_is_applied_with_a_click(boss, cli, sql, rides, flags, remedy, stored):
    refuse(cli, *flags)
    offered = sql.column("SELECT remedies FROM current_unserved")[0].splitlines()
    number = next(n for n, line in enumerate(offered, 1) if line.startswith(remedy))
    board = boss.page("/").press("Apply", {"number": str(number)})
    assert "The remedy for R3 is applied. In the plan: " in board.text
    assert "R3 outbound" in rides()
    assert sql.column(f"SELECT id FROM requests WHERE id = 'R3' AND {stored}") == ["R3"]
    for_good = "SELECT id, shift_end FROM vehicles WHERE in_service_until IS NULL"
    assert sql.sql(for_good) == [("V1", "18:00"), ("V2", "18:00")]


def test_calls_are_ticked_off_as_by_the_command(boss, cli, sql):
    cli("replan", "--move", "R2=V2")
    board = boss.page("/").press("Told", {"id": "R2"})
    assert "Calls to make 2" in board.text
    assert "R2" not in re.findall(r"(?m)^  [!-] (\S+)", cli("calls").out)
    assert "Nothing needs your attention." in board.press("Everybody").text
    assert sql.column("SELECT DISTINCT made_by FROM notifications WHERE version = 4") == [
        "dispatcher"
    ]


def test_versions_are_compared_and_gone_back_to(boss, cli, rides):
    cli("replan", "--move", "R2=V2")
    cli("replan", "--move", "R1:return=V2")
    page = boss.page(f"{DAY}/versions?old=3&new=5")
    said = cli("history", "--date", "today", "--compare", "3").out
    for sentence in ("now V2 at 14:00, not V1 at 14:00", "now V2 at 11:00, not V1 at 11:00"):
        assert sentence in page.text
        assert sentence in said
    page.press("Go back", {"value": "3"}).press("Confirm")
    assert {ride[:2] for ride in rides().values()} == {"V1"}


def test_the_workbook_is_the_one_in_the_plans_folder(boss, office, cli):
    cli("report", "--date", "today")

    def cells(file):
        return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(file)}

    reply = boss.get(f"{DAY}/workbook")
    assert reply.headers["content-disposition"] == 'attachment; filename="plan-2027-03-02-v3.xlsx"'
    assert cells(io.BytesIO(reply.content)) == cells(office.published / "plan.xlsx")


def test_a_closed_day_offers_no_changes_and_takes_none(boss, cli, sql):
    cli("close", "--date", "today", "--force")
    assert not [f for f in boss.page(f"{DAY}/trip?id=R2").forms if "preview" in (f["action"] or "")]
    page = boss.act(f"{DAY}/preview", event="move", request="R2", vehicle="V2")
    assert "is closed" in page.text
    assert "dispatch " not in page.text


def test_an_empty_office_is_led_to_its_spreadsheets(sql, serve):
    page = serve().client().page("/")
    assert "Three steps to your first plan" in page.text
    assert "/spreadsheets" in page.links


@pytest.mark.parametrize("date", ["1900-01-01", "2999-12-31", "0001-01-01", "9999-12-31", "x"])
def test_any_date_gives_a_page(boss, date):
    assert boss.get(f"/days/{date}").status_code == (200 if date[:2] in ("19", "29") else 422)


def test_a_preview_leaves_out_the_days_earlier_flags(boss, cli, clock):
    clock("2027-03-02 08:35")
    assert "broke down" in cli("replan", "--out-of-service", "V1").out
    preview = boss.page(f"{DAY}/trip?id=R2").press("Ready", value="15:00")
    assert ("R2 (1)" in preview.text, "broke down" in preview.text) == (True, False)


def test_a_day_under_way_offers_only_what_can_still_be_done(boss, clock):
    assert "Plan afresh" in boss.page("/").text
    assert "No-show" not in boss.page(f"{DAY}/trip?id=R1&leg=outbound").text
    clock("2027-03-02 10:00")
    assert "Plan afresh" not in boss.page("/").text
    dialog = boss.page(f"{DAY}/trip?id=R1&leg=outbound").text
    assert ("No-show" in dialog, "Move the return to" in dialog) == (False, True)
    saved = boss.page("/vehicles/edit?id=V1").press("Save", seats="1")
    assert "V1 has already left, so today's plan keeps its base, seats" in saved.text


def test_a_no_show_that_turns_up_is_fetched_after_all(boss, cli, clock, rides):
    clock("2027-03-02 08:35")
    cli("replan", "--no-show", "R1")
    clock("2027-03-02 09:00")
    boss.page("/").press("Ready now").press("Confirm")
    assert "09:00" <= rides()["R1 outbound"][3:] <= "09:15"
