"""A driver's page, and what its taps lead to."""

import html
import json
import re
import uuid

import pytest


@pytest.fixture
def dora(planned, cli):
    cli(
        "request",
        "edit",
        "R1",
        "--names",
        "Ana Lima",
        "--phone",
        "555 0101",
        "--notes",
        "Side door",
    )
    cli("replan")
    cli("calls", "--all-done")
    return planned.client("driver", "dora", full_name="DORA")


def button(client, says):
    """The fields that a tap on the first button or form of these words sends."""
    page = client.get("/drive/").text
    tap = re.search(rf'data-tap="([^"]*)" data-says="{says}', page)[1]
    own = {"date": "2027-03-02", "age": 0, "key": uuid.uuid4().hex, "csrf": client.csrf()}
    return json.loads(html.unescape(tap)) | own


def tap(client, says, **fields):
    return client.post("/drive/tap", data=button(client, says) | fields)


def next_stop(client):
    return re.search(r"Next stop (\S+ \S+)", client.page("/drive/").text)[1]


def test_a_driver_sees_the_next_stop_with_its_riders_notes_and_links(dora, planned):
    page = dora.page("/")
    assert re.search(
        r"Next stop 08:30 Sede ↑ Gets on R1 · Ana Lima \(2\).* Note: Side door", page.text
    )
    assert "tel:5550101" in page.links
    assert any(each.endswith("destination=-3.750000,-38.520000") for each in page.links)
    other = planned.client("driver", "davi").page("/").text
    assert "No trips" in other
    assert "Ana" not in other
    assert "No vehicle is yours" in planned.client("driver", "eva").page("/").text
    assert "Ana Lima" in planned.client("driver", "spare", vehicle="V1").page("/").text


def test_done_moves_on_reaches_the_board_and_is_undone(dora, planned):
    assert tap(dora, "Done").status_code == 204
    assert next_stop(dora).endswith("Fórum")
    assert 'class="trip aboard"' in planned.client().get("/").text
    tap(dora, "Undo")
    assert next_stop(dora) == "08:30 Sede"


def test_a_driver_who_never_taps_is_still_shown_the_right_stop(dora, clock):
    clock("2027-03-02 13:00")
    assert next_stop(dora) == "14:00 Fórum"


def test_a_tap_that_is_sent_again_counts_once_and_keeps_its_time(dora, sql):
    fields = button(dora, "20 min") | {"age": 600}
    assert [dora.post("/drive/tap", data=fields).status_code for _ in range(2)] == [204, 204]
    ((kind, minutes, at),) = sql.sql("SELECT kind, amount, made_at FROM submissions")
    assert (kind, minutes, at[11:16]) == ("late", 20, "06:50")


def test_a_delay_waits_for_the_dispatcher_and_a_later_one_replaces_it(dora, planned, clock, rides):
    clock("2027-03-02 08:25")
    tap(dora, "10 min")
    tap(dora, "30 min")
    assert rides()["R1 outbound"] == "V1 08:30"
    board = planned.client().page("/")
    assert re.findall(r"V1 is running (\d+) min late", board.text) == ["30"]
    board.press("See who").press("Confirm")
    assert rides()["R1 outbound"] != "V1 08:30"
    assert "the dispatcher has seen it" in dora.page("/drive/").text


def test_changes_stand_out_until_the_driver_has_seen_them(dora, cli):
    cli("request", "edit", "R2", "--depart", "15:00")
    cli("replan")
    cli("replan")  # which has no changes of its own
    page = dora.page("/drive/")
    assert "What has changed" in page.text
    assert re.search("R2 .1. (NEW|CHANGED)", page.text)
    assert "What has changed" not in page.press("Got it").text
    assert "Driver of V1" not in cli("calls").out


def test_a_driver_reports_only_on_their_own_sheet(dora, planned, cli, sql):
    fields, davi = button(dora, "Done"), planned.client("driver", "davi")
    own = {"csrf": davi.csrf()}
    assert davi.post("/drive/tap", data=fields | own).status_code == 404
    assert davi.post("/drive/tap", data=fields | own | {"vehicle": "V2"}).status_code == 404
    cli("replan", "--move", "R1=V2")
    late = dora.post("/drive/tap", data=fields)
    assert late.text == "That stop is no longer on your run sheet. Tell the dispatcher."
    assert sql.sql("SELECT * FROM submissions") == []


@pytest.mark.parametrize(
    "mistake", [{"value": "lots"}, {"stops": "["}, {"kind": "done"}, {"age": -1}]
)
def test_a_bad_report_is_refused_in_words(dora, mistake):
    reply = tap(dora, "Odometer at the start", **{"value": "100"} | mistake)
    assert (reply.status_code, reply.headers["content-type"][:10]) == (422, "text/plain")


@pytest.mark.parametrize(
    ("settled", "flags", "result"),
    [
        ([], [], ["no-show", "no-show"]),
        (["--note", "1"], [], ["no-show", "no-show"]),
        (["--accept", "1"], [], ["no-show", "no-show"]),
        (["--decline", "1"], [], []),
        ([], ["--result", "R1=done"], []),
    ],
)
def test_a_no_show_and_the_odometer_reach_the_closing(
    dora, cli, clock, sql, settled, flags, result
):
    clock("2027-03-02 08:35")
    tap(dora, "No-show")
    assert next_stop(dora) == "14:00 Fórum"
    tap(dora, "Odometer at the start", value="12.300")
    tap(dora, "Odometer at the end", value="12329")
    tap(dora, "Odometer at the end", value="12328")
    assert cli("waiting", *settled).code == 0
    clock("2027-03-02 19:00")
    assert cli("close", "--date", "today", *flags).code == 0
    assert sql.column("SELECT result FROM trip_results") == result
    assert sql.sql("SELECT vehicle, start_km, end_km FROM odometer_readings") == [
        ("V1", 12300, 12328)
    ]
    assert cli("waiting").out == "Nothing is waiting.\n"
    assert "data-tap" not in dora.get("/drive/").text


def test_after_midnight_a_night_shift_keeps_its_sheet(desk, cli, clock):
    cli("vehicle", "edit", "V2", "--shift-start", "20:00", "--shift-end", "04:00")
    cli(
        "request",
        "add",
        "--date=today",
        "--from=Sede",
        "--to=Fórum",
        "--depart=23:00",
        "--return=02:00",
        "--passengers=1",
    )
    cli("plan", "--date", "today")
    clock("2027-03-03 01:30")
    assert "Next stop 02:00 (+1) Fórum" in desk.client("driver", "davi").page("/").text


def test_done_from_a_page_that_is_behind_leaves_a_no_show_standing(dora, cli):
    done = button(dora, "Done")
    tap(dora, "No-show")
    assert dora.post("/drive/tap", data=done).status_code == 204
    assert "R1 was not there" in cli("waiting").out


def test_after_a_handover_each_driver_gets_their_own_news_and_no_tap_is_lost(
    dora, planned, cli, clock
):
    clock("2027-03-02 08:31")
    unsent = button(dora, "Done") | {"age": 60}
    cli("replan", "--driver", "V1=Eva")
    assert dora.post("/drive/tap", data=unsent).status_code == 204
    assert "Somebody else drives V1 from 08:31 on." in dora.page("/").text
    assert "Ana" not in dora.page("/").text
    assert "in your place" not in planned.client("driver", "eva").page("/").text


def test_a_preview_warns_of_a_party_that_was_fetched_ahead_of_the_plan(dora, planned):
    tap(dora, "Done")
    preview = planned.client().page("/days/2027-03-02/vehicle?id=V1").press("Breakdown")
    assert "A driver has already fetched R1 · Ana Lima (2)" in preview.text
