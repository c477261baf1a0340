"""Requesters are mailed their own trips and each change, once."""

import datetime
import threading
from pathlib import Path

import pytest

from dispatch import plan_day
from dispatch.model.closing import Closing
from dispatch.workflows.calls.mailing import mail_requesters
from dispatch.workflows.context import open_context
from dispatch.workflows.night.mail import smtp
from dispatch.workflows.planning import open_archive
from tests.support.nights import EVE, Scheduler
from tests.workflows.calls.desks import everywhere, in_a_store, in_files, shown_changes

RITA, SAM = "rita@example.org", "sam@example.org"


@pytest.fixture
def server(desk, mailbox, monkeypatch):
    """Not yet started. The office has no `mail_to`."""
    box = mailbox()
    monkeypatch.delenv("DISPATCH_MAIL_TO")
    monkeypatch.setenv("DISPATCH_MAIL_FROM", "fleet@example.org")
    monkeypatch.setenv("DISPATCH_NOTIFY_REQUESTERS", "true")
    return box


@pytest.fixture
def box(server):
    with server:
        yield server


def taken(box):
    """Each new message's text, by its only recipient."""
    new = list(zip(box.envelopes, box.messages, strict=True))
    box.envelopes.clear()
    box.messages.clear()
    assert all([message["To"]] == recipients for (_, recipients), message in new)
    texts = {m["To"]: "\n".join([m["Subject"], *m.get_content().splitlines()]) for _, m in new}
    assert len(texts) == len(new)
    return texts


def look(clock, moment):
    clock(moment)
    return Scheduler("UTC").at(moment)


@everywhere
def test_each_gets_the_pickup_and_each_change_once(desk, box):
    assert "Mailed 2 messages to requesters." in desk.run("plan").out
    assert len(box.greetings) == 2  # one connection, before and after STARTTLS
    first = taken(box)
    assert list(first) == [RITA, SAM]
    assert first[RITA].splitlines() == [
        "Dispatch: Your trip R1 on Tuesday 2027-03-02: pickup at 08:30",
        "Tuesday, 2 March 2027",
        "",
        "R1 · Rita (2)",
        "V1 (driver Ana, plate AAA-1) picks you up at Sede at 08:30, for Fórum.",
        "V1 (driver Ana, plate AAA-1) picks you up at Fórum at 11:00, for Sede.",
        "",
        "This message is automatic. To change a trip, ask the transport office.",
    ]
    desk.run("plan")
    desk.run("replan")
    assert desk.run("calls", "--mail").out.startswith("No mail is owed.")
    for old, new in (("11:00", "11:30"), ("11:30", "11:00")):
        desk.move("R1", old, new)
        ((to, text),) = taken(box).items()
        assert (to, f"at {new}, for Sede.\nIt was to be V1 at {old}." in text) == (RITA, True)
        assert desk.parties() == {}
    desk.cancel("R1")
    desk.run("replan")
    desk.run("replan")
    ((to, text),) = taken(box).items()
    assert (to, text.splitlines()[0].endswith("is cancelled")) == (RITA, True)


@in_files
def test_a_refusal_has_its_remedies_and_nothing_of_others(desk, box, monkeypatch):
    monkeypatch.setenv("DISPATCH_MAIL_TO", "boss@example.org")
    desk.book(
        "J1,2027-03-02,09:00,,Sede,Fórum,1,Uma,555 0104,uma@example.org,Tour",
        "J2,2027-03-02,13:00,,Fórum,Sede,9,Val,555 0105,val@example.org,Tour",
    )
    desk.run("plan")
    texts = taken(box)
    own = {RITA: "R1 Rita", SAM: "R2 Sam", "uma@example.org": "J1 Uma", "val@example.org": "J2 Val"}
    assert set(texts) == set(own)
    for to, text in texts.items():
        others = " ".join(words for each, words in own.items() if each != to)
        assert [word for word in [*others.split(), "R3", "Tom", "555"] if word in text] == []
    assert "Sorry, we cannot take you from Fórum to Sede at 13:00." in texts["val@example.org"]
    assert "add a vehicle of 9 seats" in texts["val@example.org"]


@in_files
def test_a_journey_is_one_message_for_each_address(desk, box):
    desk.rows.clear()
    desk.book(
        "J1,2027-03-02,09:00,,Sede,Fórum,1,Uma,,Uma <uma@example.org>; pa@example.org,Tour",
        "J2,2027-03-02,13:00,,Fórum,Sede,1,Uma,,,Tour",
    )
    desk.run("plan")
    texts = taken(box)
    assert list(texts) == ["uma@example.org", "pa@example.org"]
    assert all("at 09:00" in text and "at 13:00" in text for text in texts.values())


@in_files
def test_an_id_that_passes_to_another_party_mixes_nothing_up(desk, box):
    desk.run("plan")
    taken(box)
    box.replies[SAM] = "451 4.7.1 Greylisted"
    desk.move("R2", "Sam,555 0102,sam@", "Uma,,uma@")
    box.replies.clear()
    desk.run("calls", "--mail")
    texts = taken(box)
    assert ("is cancelled" in texts[SAM], "Uma" in texts[SAM]) == (True, False)
    assert ("pickup at" in texts["uma@example.org"], "Sam" in texts["uma@example.org"]) == (
        True,
        False,
    )


@in_files
def test_a_party_that_has_lost_its_id_is_not_taken_for_told(desk, box):
    desk.run("plan")
    desk.move("R3", "Tom,555 0103,", "Uma,555 0104,uma@example.org")
    assert "R3 · Tom (1), 555 0103\n" in desk.run("calls").out


@in_files
def test_a_corrected_address_hears_no_more(desk, box):
    desk.run("plan")
    desk.move("R2", SAM, "sam@example.com")
    taken(box)
    desk.cancel("R2")
    desk.run("replan")
    desk.run("calls", "--mail")
    assert list(taken(box)) == ["sam@example.com"]


@in_files
def test_urgent_news_is_mailed_and_still_rung(desk, box, clock):
    desk.run("plan")
    desk.run("replan", "--out-of-service=V2")
    assert "R2 · Sam (6), 555 0102 [mailed]" in desk.run("calls").out  # a lost ride
    desk.run("calls", "--all-done")
    clock("2027-03-02 07:00")
    desk.move("R1", "11:00", "11:30")
    assert "R1 · Rita (2), 555 0101 [mailed]" in desk.run("calls").out
    desk.move("R1", "11:30", "11:00")  # she may have read only the first message
    assert desk.parties()["R1"].endswith("It was to be V1 at 11:30.")
    assert [to for _, (to,) in box.envelopes] == [RITA, SAM, SAM, RITA, RITA]


def test_a_plan_further_ahead_is_a_draft(desk, box, clock, cli, office):
    clock("2027-02-26 12:00")  # a Friday, so Monday is due
    assert "This plan is a draft, so nobody was mailed yet." in desk.run("plan").out
    assert (cli("calls", "--mail").code, taken(box)) == (0, {})
    desk.run("calls", "--mail")
    assert list(taken(box)) == [RITA, SAM]
    desk.edit("R2", "14:00", "14:30")
    desk.run("plan")
    assert (list(taken(box)), office.plan_json()["version"]) == ([SAM], 2)


def test_a_failure_leaves_the_replan_and_is_tried_again(desk, server, cli, office):
    assert "Cannot send mail through" in desk.run("plan").err
    desk.edit("R2", "14:00", "14:30")
    said = desk.run("replan")
    assert ("now V2 at 14:30" in said.out, "The plan stands" in said.err) == (True, True)
    assert (cli("calls", "--mail").code, list(desk.parties())) == (1, ["R2"])
    with server as box:
        box.replies[RITA] = "451 4.7.1 Greylisted"
        again = cli("calls", "--mail")
        assert (again.code, list(taken(box)), desk.parties()) == (1, [SAM], {})
        assert "R1 on 2027-03-02 is not mailed yet" in again.err
        box.replies[RITA] = "550 5.7.1 Relaying denied"
        assert cli("calls", "--mail").code == 1
        box.replies.clear()
        assert (cli("calls", "--mail").code, list(taken(box))) == (0, [RITA])


@in_files
@pytest.mark.parametrize(
    "address", [RITA, "rita at home", "=?utf-8?q?x?=@example.org", '"a@example.org\nBcc: c@x.org"']
)
def test_a_bad_address_is_named_once_and_stays_on_the_list(desk, box, address):
    box.replies[RITA] = "550 5.1.1 No such user"
    desk.edit("R1", RITA, address)
    assert "R1 on 2027-03-02 must be rung" in desk.run("plan").out
    assert list(taken(box)) == [SAM]
    assert "must be rung" not in desk.move("R1", "11:00", "11:30").out
    assert "R1 · Rita (2), 555 0101 [the mail failed]" in desk.run("calls").out
    assert all(time in desk.parties()["R1"] for time in ("08:30", "11:30"))
    desk.move("R1", address, "rita@example.com")
    assert (list(taken(box)), desk.parties()) == (["rita@example.com"], {})


@in_a_store
def test_a_message_that_may_have_gone_is_not_sent_again(desk, box, monkeypatch):
    send_data = smtp._send_data

    def lose_the_reply(*arguments):
        send_data(*arguments)
        raise ConnectionResetError

    with monkeypatch.context() as patch:
        patch.setattr(smtp, "_send_data", lose_the_reply)
        assert "did not confirm the message to rita@" in desk.run("plan").out
    desk.run("calls", "--mail")
    assert (list(taken(box)), list(desk.parties())) == ([RITA, SAM], ["R1"])


@everywhere
def test_several_senders_at_once_send_each_message_once(desk, server):
    desk.run("plan")
    sent = []

    def send():
        sent.append(mail_requesters(open_context(Path(), {})).sent)

    with server as box:
        threads = [threading.Thread(target=send) for _ in range(3)]
        for step in (threading.Thread.start, threading.Thread.join):
            list(map(step, threads))
    assert (sorted(sent), list(taken(box))) == ([0, 0, 2], [RITA, SAM])


@in_files
def test_mail_is_in_the_offices_language_and_keeps_text_as_text(desk, box, monkeypatch):
    monkeypatch.setenv("DISPATCH_LANGUAGE", "pt-BR")
    monkeypatch.setenv("DISPATCH_CLOCK", "12-hour")
    desk.edit("R2", "R2", "=?utf-8?q?x=0ABcc:_c@example.org?=")
    del desk.rows["R2"]
    desk.book()
    desk.run("plan")
    assert not any(message["Bcc"] for message in box.messages)
    text = taken(box)[SAM]
    assert text.startswith("Dispatch: Sua viagem = ?utf-8?q?x=0ABcc:_c@example.org?= de")
    assert "busca você em Fórum às 2:00 PM" in text


def test_nothing_is_mailed_about_the_past(desk, box, clock, cli, monkeypatch):
    monkeypatch.setenv("DISPATCH_NOTIFY_REQUESTERS", "false")
    desk.run("plan")
    monkeypatch.setenv("DISPATCH_NOTIFY_REQUESTERS", "true")
    clock("2027-03-04 12:00")
    desk.run("replan", "--now=07:00")
    assert (desk.run("calls", "--mail").out[:7], cli("calls", "--mail").code) == ("No mail", 0)
    clock("2027-03-02 12:00")
    cli("calls", "--mail")
    assert list(taken(box)) == [SAM]


@in_files
def test_only_plan_and_replan_send_mail(desk, box, cli, office):
    plan_day(office.date, out="out")
    desk.run("fit", "--from=Sede", "--to=Fórum", "--depart=12:00")
    desk.run("replan", "--dry-run")
    desk.run("calls")
    assert taken(box) == {}


@in_a_store
@pytest.mark.parametrize("name", ["smtp_host", "mail_from"])
def test_missing_settings_are_named(desk, server, cli, monkeypatch, name):
    monkeypatch.delenv(f"DISPATCH_{name.upper()}")
    error = f"notify_requesters is set, so {name} must be set too."
    assert error in desk.run("plan").err
    assert cli("calls", "--mail").error == cli("schedule", "--once").error == error


@in_a_store
def test_the_scheduler_mails_and_retries(desk, server, clock, office):
    clock(EVE)
    scheduler = Scheduler("UTC").failing(1)
    with server as box:
        assert "Mailed 2 messages to requesters." in scheduler.recovering().said
        assert list(taken(box)) == [RITA, SAM]
        assert not look(clock, "2027-03-01 18:40").runner.has_run
        desk.edit("R2", "14:00", "14:30")
        desk.edit("R3", "555 0103,", "555 0103,tom@example.org")
        look(clock, "2027-03-01 19:00")
        assert list(taken(box)) == [SAM, "tom@example.org"]
        assert ("R2" in shown_changes(office), "V2" in shown_changes(office)) == (False, True)
        desk.edit("R1", RITA, "rita@example.com")
        look(clock, "2027-03-01 19:10")
        assert list(taken(box)) == ["rita@example.com"]
        assert not look(clock, "2027-03-01 19:20").runner.has_run


@in_a_store
def test_the_night_replans_what_requesters_were_mailed(desk, box, clock, office):
    desk.run("plan")
    desk.book("R4,2027-03-02,12:30,,Sede,Fórum,1,,,,")
    look(clock, EVE)
    assert [each["request"] for each in office.plan_json()["revision"]["changes"]] == ["R4"]
    assert list(taken(box)) == [RITA, SAM]


@in_a_store
def test_the_night_leaves_a_closed_day_alone(desk, server, clock, cli, office):
    desk.run("plan")
    archive = open_archive(open_context(Path(), {}), office.date)
    archive.add_closing(Closing(version=1, made_at=datetime.datetime.now(datetime.UTC), made_by=""))
    desk.book("R4,2027-03-02,12:30,,Sede,Fórum,1,,,,")
    with server as box:
        for moment in (EVE, "2027-03-02 09:00"):
            assert not look(clock, moment).runner.failures
    assert (taken(box), office.plan_json()["version"], cli("status").code) == ({}, 1, 0)


@in_a_store
def test_the_night_keeps_up_a_later_date_that_was_mailed(desk, box, clock):
    desk.book("R4,2027-02-26,12:30,,Sede,Fórum,1,,,,")
    clock("2027-02-25 12:00")
    desk.run("plan")
    desk.run("calls", "--mail")
    taken(box)
    desk.edit("R2", "14:00", "14:30")
    look(clock, "2027-02-25 18:30")
    assert list(taken(box)) == [SAM]


@in_files
def test_a_party_that_is_stranded_on_its_way_out_is_not_asked_to_ring(desk, box):
    desk.edit("R2", "14:00,,", "14:00,will call,")
    desk.run("plan")
    taken(box)
    desk.run("replan", "--now=14:05", "--out-of-service=V2")
    (message,) = box.messages
    text = message.get_body(["plain"]).get_content()
    assert ("no vehicle can fetch you" in text, "Ring us" in text) == (True, False)
