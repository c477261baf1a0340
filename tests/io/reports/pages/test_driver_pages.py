"""Each driver's own page, as the commands write it and as a browser shows it."""

import html
import re
import shutil
from dataclasses import replace

import pytest

from dispatch.io.reports.presentation import Presentation
from dispatch.io.reports.publish import publish
from dispatch.model import Change, Revision, Ride
from dispatch.text.habits import Habits, use_habits
from dispatch.text.language import use_language
from tests.io.reports.browsing import boxes, busy_plan, page_width, paper_inches, printed, texts
from tests.support.builders import AWKWARD_TEXTS, DATE, awkward_plan, full_plan
from tests.support.mixed_plan import mixed_plan

HEADINGS = "id,date,depart,return,origin,destination,passengers,names,phone,notes,vehicle"
ANA = "A,2027-03-02,08:30,11:00,Sede,Fórum,1,Ana Lima,555 0101,Side door,V1,V2"
BIA = "B,2027-03-02,14:00,,Fórum,Sede,1,Bia Reis,555 0202,Deaf,,"
CAIO = "C,2027-03-02,16:00,,Sede,Fórum,1,Caio Melo,555 0303,Blue gate,V1,"


def words(file):
    body = file.read_text(encoding="utf-8").partition("<body")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def published(plan, out, **options):
    publish(plan, out, Presentation(tiles="none"), **options)
    return out / str(DATE) / "drivers"


@pytest.fixture
def day(office, plan, cli, short_searches):
    """V1 takes A out, and then B and C. V2 brings A back."""

    class Day:
        folder = office.published / "drivers"

        def book(self, *rows):
            office.write("requests", f"{HEADINGS},return_vehicle", *rows)

        def replan(self, now, *flags):
            run = cli(
                "replan", "--date", office.date, "--input", office.input, "--now", now, *flags
            )
            assert run.code == 0, run.err

        def says(self, vehicle):
            return words(self.folder / f"{vehicle}.html")

        def riders(self, vehicle):
            """Those of whom the file holds anything personal."""
            content = (self.folder / f"{vehicle}.html").read_text(encoding="utf-8")
            rows = (row.split(",") for row in (ANA, BIA, CAIO))
            return [row[0] for row in rows if any(each in content for each in row[7:10])]

    fleet = "V1,4,Sede,Rui,1", "V2,4,Sede,Eva,2"
    office.write("vehicles", "id,seats,base,driver,cost_per_km", *fleet)
    Day().book(ANA, BIA, CAIO)
    assert str(Day.folder.relative_to(office.input.parent)) in plan().out
    return Day()


def test_a_trip_that_moves_stands_out_and_takes_its_riders_details_with_it(day):
    assert (day.riders("V1"), day.riders("V2")) == (["A", "B", "C"], ["A"])
    assert "What has changed" not in day.says("V1")
    day.replan("07:00", "--move", "B=V2")
    assert (day.riders("V1"), day.riders("V2")) == (["A", "C"], ["A", "B"])
    assert "Do not fetch: B at 14:00." in day.says("V1")
    assert all(text in day.says("V2") for text in ("New: B at 14:00.", "Bia Reis (1) NEW 555 0202"))
    day.replan("07:30", "--ready", "C=16:40")
    assert "Do not fetch: B at 14:00. Changed: C at 16:40." in day.says("V1")
    assert "CHANGED, was 16:00" in day.says("V1")


def test_a_vehicle_that_loses_its_only_trip_is_told_which(day):
    day.book(BIA, CAIO)
    day.replan("07:00")
    assert day.says("V2").endswith("No trips What has changed Do not fetch: A at 11:00.")
    assert (day.riders("V1"), day.riders("V2")) == (["B", "C"], [])


def test_a_no_show_and_a_change_of_driver_stand_on_the_sheet(day, office):
    day.replan("08:35", "--no-show", "A")
    assert ("Do not fetch: A at 11:00." in day.says("V2"), "Do not" in day.says("V1")) == (1, 0)
    day.replan("12:00", "--driver", "V1=Zeca")
    for text in (day.says("V1"), words(office.published / "map.html")):
        assert "08:30 Sede No-show: A · Ana Lima (1)" in text
        assert "Rui drove until 12:00. Zeca drives from 12:00." in text
    assert day.says("V1").startswith("> V1 · Zeca")


def test_a_vehicle_that_leaves_the_fleet_keeps_no_trips(day, office, plan):
    office.write("vehicles", "id,seats,base", "V1,4,Sede")
    day.book(BIA)
    plan()
    assert (day.says("V2").endswith("No trips"), day.riders("V2")) == (True, [])
    assert "What has changed" not in day.says("V1")


def test_a_users_own_files_are_left_alone(tmp_path):
    folder = published(full_plan(), tmp_path)
    shutil.copy(folder / "V3.html", folder / "V3 - Copy.html")
    (folder / "V1.html").write_bytes(b"Mine \xff")
    (folder / "old.html").mkdir()
    own = {file: file.read_bytes() for file in (folder / "V3 - Copy.html", folder / "V1.html")}
    for _ in range(2):
        published(full_plan(), tmp_path)
    assert {file: file.read_bytes() for file in own} == own
    assert "R1 · Legal" in words(folder / "V1-2.html")
    assert len(list(folder.iterdir())) == 5


def test_each_turn_has_a_page_named_as_its_calendar_with_its_own_riders(tmp_path):
    folder = published(mixed_plan(), tmp_path)
    calendars = sorted(file.stem for file in folder.with_name("calendars").iterdir())
    assert sorted(file.stem for file in folder.iterdir()) == calendars
    late, van = ((folder / f"{each}.html").read_text("utf-8") for each in ("BUS-turn2", "VAN"))
    assert ("NOT CONFIRMED" in late, "Choir" in late, "dispatch replan" in late) == (1, 0, 0)
    assert ("555 0102" in van, "555 0101" in van, "Side door" in van) == (True, False, False)


def test_what_an_earlier_replan_changed_stays_marked_until_it_is_told(tmp_path):
    plan = busy_plan()
    stop = plan.routes[1].stops[0]
    ride = Ride(leg="outbound", vehicle="Van Sprinter 02", pickup=stop.time, passengers=1)
    added = Change(kind="added", request=stop.request, leg="outbound", after=ride)
    folder = published(plan, tmp_path, untold=replace(plan.revision, changes=(added,)))
    assert "New: R13 at 08:00." in words(folder / "Van Sprinter 02.html")
    assert "What has changed" not in words(folder / "Night.html")


def test_a_sheet_that_changed_in_no_pickup_says_so(tmp_path):
    folder = published(replace(full_plan(), revision=Revision(now=0, drivers=("V3",))), tmp_path)
    assert ["has changed." in words(folder / f"{id}.html") for id in ("V1", "V3")] == [False, True]


@pytest.mark.parametrize("width", [320, 390])
def test_it_fits_a_phone_with_large_targets_and_fetches_nothing(visit, tmp_path, width):
    with use_language("pt-BR"), use_habits(Habits(clock="12-hour")):
        folder = published(busy_plan(), tmp_path)
    page = visit(folder / "Van Sprinter 02.html", width)
    assert (page.fetched, page.locator("script").count(), page_width(page)) == (
        [page.url],
        0,
        width,
    )
    assert texts(page, "[href^=tel]") == ["(85) 3333-0101", "555 0101", "555 0102"]
    assert min(min(each["width"], each["height"]) for each in boxes(page, "a")) >= 44


def test_users_text_stays_text_and_within_the_screen(visit, tmp_path):
    text = " ".join([*AWKWARD_TEXTS, "</style>", "long" * 30])
    for _ in range(2):
        (file,) = published(awkward_plan(text), tmp_path).iterdir()
    page = visit(file, 320)
    assert (page.text_content("h1"), page_width(page)) == (f"{text} · {text}", 320)
    assert page.locator("script, b b").count() == 0


def test_it_prints_on_one_sheet_or_else_names_itself_on_each(visit, tmp_path):
    with use_habits(Habits(distance_unit="miles", clock="12-hour", paper="Letter")):
        folder = published(busy_plan(), tmp_path)
    page = visit(folder / "Van Sprinter 02.html")
    (text,) = printed(page)
    assert paper_inches(page) == (8.5, 11)
    assert ("2:30 PM" in text, "16.7 mi" in text, "Navigate" in text) == (True, True, False)
    first, second = printed(visit(folder / "Van Sprinter 01.html"))
    for number, text in enumerate((first, second), start=1):
        assert all(each in text for each in ("01 · João Batista", "version 3", f"{number} / 2"))


def test_the_index_links_to_the_folder_and_fits_a_phone_in_the_offices_habits(visit, tmp_path):
    with use_language("pt-BR"), use_habits(Habits(distance_unit="miles", clock="12-hour")):
        published(mixed_plan(), tmp_path)
    page = visit(tmp_path / "index.html", 320)
    assert page_width(page) == 320
    assert page.get_attribute("text=Páginas dos motoristas", "href") == f"{DATE}/drivers/"
    assert all(time in page.inner_text("table") for time in ("às 12:00 PM", "BUS às 2:00 PM"))
    assert texts(page, ".phone") == ["555 0101", "555 0102"]
    assert page.locator(".minor").all_text_contents() == ["Veículos", "mi", "2", "70,8"]
