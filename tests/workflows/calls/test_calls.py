"""The list of calls is the difference between what each person was told and the latest plan."""

import datetime
import shlex
import shutil
from pathlib import Path

import openpyxl
import pytest

from dispatch import plan_day
from dispatch.io.reports.published_details import published_plan_in_full
from dispatch.io.reports.text.remedies import describe_remedies
from dispatch.model.call import Contact
from dispatch.workflows import planning
from dispatch.workflows.archive import Archive
from dispatch.workflows.calls.ticking import tick_off
from dispatch.workflows.context import open_context
from tests.support.paths import DATA
from tests.workflows.calls.desks import everywhere, in_a_store, in_files, shown_changes


@everywhere
def test_two_moves_are_one_call_until_it_is_ticked_off(desk):
    desk.run("plan")
    assert desk.run("calls").out == "Nobody is waiting to be told.\n"
    desk.move("R3", "16:00", "16:30")
    desk.move("R3", "16:30", "17:00")
    assert desk.run("calls").out.splitlines() == [
        "Calls for Tuesday 2027-03-02, version 3",
        "  - R3 · Tom (1), 555 0103",
        "      This is about Tuesday, 2 March 2027. V1 (driver Ana, plate AAA-1) now picks you up "
        "at Sede at 17:00, for Fórum. It was to be V1 at 16:00.",
        "  - Driver of V1 · Ana",
        "      This is about Tuesday, 2 March 2027. Your run sheet has changed. Pick up Tom (1) at "
        "Sede at 17:00 instead of 16:00. Your next stop is Sede at 08:30.",
        "Tick one off with: dispatch calls --date 2027-03-02 --version 3 --done ID",
    ]
    assert desk.run("calls", "--done=r3", "--done=V1").out.endswith("waiting to be told.\n")
    assert "No call was waiting for R3." in desk.run("calls", "--done=R3").out
    records = planning.open_archive(open_context(Path(), {}), desk.office.date).notifications()
    assert [(e.contact.id, e.version, e.made_at.date()) for e in records] == [
        (id, 3, datetime.date(2027, 3, 1)) for id in ("R3", "V1")
    ]
    desk.move("R3", "17:00", "16:00")
    assert desk.parties()["R3"].endswith("at 16:00, for Fórum. It was to be V1 at 17:00.")


@in_files
def test_a_change_and_its_undoing_need_no_call(desk):
    desk.run("plan")
    desk.run("replan", "--now=07:00", "--out-of-service=V2")
    assert list(desk.parties()) == ["R2"]
    desk.run("replan", "--now=07:01", "--version=1")
    assert desk.calls() == ()


def test_a_lost_ride_stays_on_the_list_and_in_the_files(desk, clock, office):
    desk.run("plan")
    clock("2027-03-02 07:00")
    assert "earlier changes" not in desk.run("replan", "--out-of-service=V2").out
    said = desk.move("R3", "16:00", "16:30").out
    assert (
        "Yet to be told of earlier changes: R2, V2. See dispatch calls --date 2027-03-02." in said
    )
    lost = desk.calls()[0]
    assert (lost.label, lost.phone, lost.is_urgent) == ("R2", "555 0102", True)
    assert lost.sentence.startswith("Sorry, we can no longer take you from Fórum to Sede.")
    assert "This would make it possible: add a vehicle of 6 seats" in lost.sentence
    assert [each["request"] for each in office.plan_json()["revision"]["changes"]] == ["R3"]
    assert "can no longer be served" in shown_changes(office)
    assert "can no longer be served" in (office.published / "map.html").read_text("utf-8")
    clock("2027-03-02 17:30")
    assert [each.label for each in desk.calls()] == ["R2"]  # the others' time is long past
    desk.run("calls", "--done=R2")
    desk.run("replan")
    assert "can no longer be served" not in shown_changes(office)


def test_a_tick_changes_nothing_else_in_the_files(desk, office):
    def sheets():
        book = openpyxl.load_workbook(office.published / "plan.xlsx")
        rows = (row for sheet in book.worksheets[1:] for row in sheet.iter_rows(values_only=True))
        cells = (cell for row in rows if "Seconds" not in str(row[0]) for cell in row)
        return [round(each, 1) if isinstance(each, float) else each for each in cells]

    desk.run("plan")
    desk.run("replan", "--now=07:00", "--out-of-service=V2")
    before = sheets(), (office.published / "plan.json").read_bytes()
    assert "R2" in shown_changes(office)
    desk.run("calls", "--done=R2")
    assert ("R2" in shown_changes(office), "V2" in shown_changes(office)) == (False, True)
    assert (sheets(), (office.published / "plan.json").read_bytes()) == before


@in_a_store
def test_a_stores_files_catch_up_with_a_tick(desk, office):
    desk.run("plan")
    desk.run("replan", "--now=07:00", "--out-of-service=V2")
    desk.run("replan", "--now=07:05")
    before = office.plan_json()
    desk.run("report")
    assert "R2" in shown_changes(office)
    desk.run("calls", "--done=R2")
    assert ("R2" in shown_changes(office), "V2" in shown_changes(office)) == (False, True)
    assert office.plan_json() == before
    desk.run("report", "--version=2")
    desk.run("calls", "--done=V2")
    assert (office.plan_json()["version"], "R2" in shown_changes(office)) == (2, True)


@in_a_store
def test_a_tick_is_as_of_the_version_that_was_read(desk):
    desk.run("plan")
    desk.move("R3", "16:00", "16:30")
    desk.move("R3", "16:30", "17:00")
    desk.run("calls", "--done=R3", "--version=2")
    assert desk.parties()["R3"].endswith("It was to be V1 at 16:30.")
    context, date = open_context(Path(), {}), desk.office.date
    (done,) = tick_off(context, [Contact("party", "R3")], date, 3).done
    assert [each.label for each in done.calls] == ["R3"]
    desk.run("calls", "--done=R3", "--version=2")  # from a list that is out of date
    assert desk.parties() == {}


def test_a_flag_is_told_once_and_again_if_it_is_much_worse(desk, clock):
    desk.run("plan", "--max-detour=0")
    clock("2027-03-02 14:05")
    desk.run("replan", "--late=V2=15")
    assert desk.parties() == {"R2": "Sorry, we are running late. You will reach Sede at 14:32."}
    desk.run("calls", "--all-done")
    desk.run("replan", "--late=V2=5")
    assert desk.parties() == {}
    desk.run("replan", "--late=V2=5")
    assert desk.parties()["R2"].endswith("You will reach Sede at 14:42.")


@in_files
def test_a_party_at_the_roadside_comes_first(desk, clock):
    desk.run("plan")
    clock("2027-03-02 14:05")
    desk.edit("R3", "16:00", "14:25")
    desk.run("replan", "--out-of-service=V2")
    assert (desk.calls()[0].label, desk.parties()["R2"]) == (
        "R2",
        "Your vehicle has broken down. Sorry, no vehicle can fetch you from Fórum for now.",
    )
    assert desk.drivers()["Driver of V2 · Ben"] == "You have no more trips."
    desk.run("calls", "--all-done")
    desk.run("replan")
    assert desk.calls() == ()
    clock("2027-03-02 14:40")
    desk.run("replan", "--in-service=V2")
    assert desk.parties()["R2"] == (
        "Sorry, we are running late. We can take you after all. V2 (driver Ben, plate BBB-2) "
        "picks you up at Fórum at 14:40, for Sede. You will reach Sede at 14:57."
    )


@in_files
def test_a_party_that_did_not_show_is_told_that_its_return_is_dropped(desk, clock):
    desk.run("plan")
    clock("2027-03-02 08:35")
    desk.run("replan", "--no-show=R1")
    clock("2027-03-02 10:30")
    assert desk.parties() == {
        "R1": "The driver did not find you at Sede at 08:30. Your return from Fórum is dropped. "
        "Tell us if you still need a ride."
    }


@in_files
def test_a_new_driver_is_news_to_both_drivers_and_to_the_parties(desk, clock):
    desk.run("plan")
    clock("2027-03-02 12:00")
    desk.run("replan", "--driver=V2=Cy")
    assert desk.drivers() == {
        "Driver of V2 · Ben": "Cy drives V2 in your place.",
        "Driver of V2 · Cy": "You now drive V2. Your next stop is Fórum at 14:00.",
    }
    assert desk.parties()["R2"].startswith("The driver has changed. V2 (driver Cy, plate BBB-2)")
    desk.run("calls", "--done=V2")
    assert desk.drivers() == {}


@in_files
def test_an_id_that_passes_to_another_party_gives_two_calls(desk):
    desk.run("plan")
    desk.move("R3", "Tom,555 0103", "Uma,555 0104")
    said = {each.phone: each.sentence for each in desk.calls() if each.phone}
    assert "Your trip from Sede to Fórum is cancelled." in said["555 0103"]
    assert said["555 0104"].endswith("picks you up at Sede at 16:00, for Fórum.")


def test_a_fresh_plan_makes_calls_only_once_somebody_holds_the_last(desk, office):
    desk.run("plan")
    desk.edit("R3", "16:00", "16:30")
    desk.run("plan")
    assert desk.calls() == ()
    desk.run("calls", "--done=R3")
    desk.edit("R3", "16:30", "17:00")
    desk.run("plan")
    assert desk.parties()["R3"].endswith("It was to be V1 at 16:30.")
    assert office.plan_json()["revision"]["changes"]


@in_files
def test_a_plan_that_is_read_out_during_a_search_is_kept(desk, monkeypatch):
    desk.run("plan")
    desk.edit("R3", "16:00", "16:30")
    search, context = planning.search, open_context(Path(), {})

    def slow_search(*arguments, **options):
        tick_off(context, ["R3"], desk.office.date)
        return search(*arguments, **options)

    monkeypatch.setattr(planning, "search", slow_search)
    desk.run("plan")
    assert desk.parties()["R3"].endswith("It was to be V1 at 16:00.")


@in_files
def test_bad_input_changes_nothing(desk, cli):
    assert cli("calls", "--date=2027-03-02").error.startswith("There is no plan of 2027-03-02")
    desk.run("plan")
    desk.move("R3", "16:00", "16:30")
    before, date = desk.calls(), "--date=2027-03-02"
    for flags, error in {
        (date, "--done=R3", "--done=R33"): 'no request or vehicle "R33"; did you mean "R3"?',
        (date, "--done=driver:R3"): 'no request or vehicle "driver:R3"',
        (date, "--done="): 'no request or vehicle ""',
        ("--done=nobody",): "For another day, give --date.",
        (date, "--done=R3", "--version=9"): "has no version 9",
        ("--done=R3", "--version=2"): "give --date with --version",
        (date, "--version=2"): "give it with --done",
        ("--done=R3", "--all-done"): "not both",
        ("--mail",): "notify_requesters is off",
        ("--date=2027-03-09", "--done=R3"): "There is no plan of 2027-03-09",
    }.items():
        assert error in cli("calls", *flags).error
    assert desk.calls() == before


@in_files
def test_an_id_of_several_people_must_be_made_plain(desk, cli):
    headings = "id,seats,base,driver,shift_start,shift_end"
    desk.fleet("7,6,Sede,Ana,06:00,13:00", "7,6,Sede,Ben,13:00,20:00", headings=headings)
    desk.run("plan")
    desk.book("7,2027-03-02,18:00,,Sede,Fórum,1,Uma,,,")
    desk.move("R1", "11:00", "11:30")
    assert cli("calls", "--done=7").error.endswith("one of: driver:7/1, party:7, driver:7/2.")
    desk.run("calls", "--done=party:7", "--done=7/2")
    assert [each.label for each in desk.calls()] == ["7/1", "R1"]
    desk.run("calls", "--done=7")
    assert [each.label for each in desk.calls()] == ["R1"]


def test_without_a_date_it_lists_every_day_that_is_not_over(desk, cli, clock, office):
    desk.fleet("V1,6,Sede,08:00,03:00", headings="id,seats,base,shift_start,shift_end")
    series = "S,2027-03-02,22:00,{},Sede,Fórum,1,Uma,daily"
    headings = "id,date,depart,return,origin,destination,passengers,names,repeat"
    for command, back in (("plan", "01:00"), ("replan", "02:00")):
        office.write("requests", headings, series.format(back))
        for date in ("2027-03-02", "2027-03-03"):
            assert cli(command, "--date", date).code == 0

    def dates():
        return [line.split()[3] for line in cli("calls").out.splitlines() if "Calls for" in line]

    clock("2027-03-03 00:30")
    assert dates() == ["2027-03-02,", "2027-03-03,"]
    assert cli("calls", "--done=S").error == "S has calls on 2027-03-02, 2027-03-03; give --date."
    desk.run("calls", "--done=S")
    assert "S · Uma" in cli("calls", "--date=2027-03-03").out
    clock("2027-03-03 03:30")
    assert dates() == ["2027-03-03,"]
    assert "Ticked off for Wednesday 2027-03-03" in cli("calls", "--done=S").out


def test_a_closed_day_has_no_calls(desk, clock):
    desk.run("plan")
    desk.move("R3", "16:00", "16:30")
    clock("2027-03-04 09:00")
    desk.run("close")
    assert desk.run("calls").out == "2027-03-02 is closed, so nobody is left to tell.\n"
    desk.run("close", "--reopen")
    assert list(desk.parties()) == ["R3"]


@in_a_store
def test_calls_outlast_a_restore(desk, cli):
    desk.run("plan")
    cli("backup", "old.db")
    desk.run("replan", "--now=07:00", "--out-of-service=V2")
    assert cli("restore", "old.db", "--force").code == 0
    assert "This would make it possible" in desk.parties()["R2"]
    desk.run("calls", "--done=R2")
    desk.run("replan", "--now=07:05", "--in-service=V2")
    assert "We can take you after all." in desk.parties()["R2"]


@in_files
def test_damaged_files_never_stop_a_replan(desk, cli, office):
    desk.run("plan")
    desk.move("R3", "16:00", "16:30")
    desk.run("calls", "--done=R3")
    desk.move("R3", "16:30", "17:00")
    (office.published / "earlier/plan-2.json").write_text("{")
    assert desk.parties()["R3"].endswith("picks you up at Sede at 17:00, for Fórum.")
    (office.published / "notifications.json").write_text("{")
    assert "notifications.json is damaged" in desk.move("R3", "17:00", "17:10").err
    assert "R3" in shown_changes(office)
    assert "notifications.json is damaged" in cli("calls").error


@in_files
def test_only_the_versions_of_those_with_news_are_read(desk, monkeypatch):
    desk.run("plan")
    for id, old, new in (("R1", "11:00", "11:30"), ("R2", "14:00", "14:30"), ("R3", "16:", "17:")):
        desk.move(id, old, new)
        desk.run("calls", "--all-done")
    read, load = [], Archive.load_earlier
    monkeypatch.setattr(
        Archive, "load_earlier", lambda *both: (read.append(both[1]), load(*both))[1]
    )
    assert (desk.calls(), read) == ((), [1])


@in_files
def test_remedies_are_read_back_from_the_files_as_they_were(desk, office):
    desk.book(
        "R4,2027-03-02,14:00,,Sede,Maranguape,6,,,,",
        "R5,2027-03-02,17:50,,Sede,Maranguape,1,,,,",
        "R6,2027-03-02,09:00,10:00,Sede,Fórum,9,,,,",
    )
    plan = plan_day(office.date, out="out")
    read = published_plan_in_full(Path("out"), office.date, None)
    kinds = {remedy.kind for entry in read.unserved for remedy in entry.remedies}
    assert kinds >= {"change_time", "extend_shift", "add_vehicle"}
    for made, entry in zip(plan.unserved, read.unserved, strict=True):
        assert describe_remedies(entry, read) == describe_remedies(made, plan)


@pytest.mark.parametrize("source", ["--db=dispatch.db", "--input=input"])
def test_the_first_releases_plans_have_calls(cli, office, clock, source):
    shutil.copytree(DATA / "release-0.1", ".", dirs_exist_ok=True)
    said = cli("calls", source).out.splitlines()
    assert said[:2] == ["Calls for Tuesday 2027-03-02, version 2", "  ! R2 · Welfare (3), 555-0102"]
    assert said[2].startswith("      Your vehicle has broken down.")
    assert cli("calls", source, "--all-done").out.endswith("Nobody is waiting to be told.\n")


@in_files
def test_the_suggested_tick_works_where_the_input_is_a_flag(desk, cli, monkeypatch):
    monkeypatch.delenv("DISPATCH_INPUT")
    source = "--input=input", "--out=my plans"
    desk.run("plan", *source)
    desk.run("replan", "--move=R3=V1", "--driver=V1=Dora", *source)
    command = desk.run("calls", *source).out.splitlines()[-1].partition(": dispatch ")[2]
    assert "Ticked off" in cli(*shlex.split(command.replace(" ID", " R3"))).out


@in_files
def test_a_driver_is_read_every_pickup_and_nobody_is_late_before_the_day(desk):
    desk.run("plan")
    hours = 6, 12, 13, 17
    desk.book(*(f"N{n},2027-03-02,{n}:00,,Sede,Fórum,1,Rider {n},,," for n in hours))
    desk.book("Far,2027-03-02,08:40,,Maranguape,Sede,4,Eli,,,")
    desk.run("replan", *(f"--move=N{n}=V1" for n in hours), "--move=Far=V1", "--force")
    assert all(f"Rider {n} (1)" in desk.drivers()["Driver of V1 · Ana"] for n in hours)
    sentences = " ".join(desk.parties().values())
    assert ("later than you asked" in sentences, "running late" in sentences) == (True, False)
