import json
import re
from html.parser import HTMLParser

import pytest

from dispatch.io.outputs.map_page import map_page
from tests.builders import AWKWARD_TEXTS, awkward_plan, day, full_plan, planned


class Page(HTMLParser):
    def __init__(self, plan):
        super().__init__()
        self.tags, self.links, self.text, self.script = [], [], "", ""
        self.feed(map_page(plan).decode())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        if self.cdata_elem == "script":
            self.script += data
        elif self.cdata_elem != "style":
            self.text += data

    @property
    def data(self):
        return json.loads(re.search(r"^showPlan\(.*?\], (.*)\);$", self.script, re.MULTILINE)[1])


@pytest.fixture(scope="module")
def page():
    return Page(full_plan())


def test_the_page_carries_leaflet_and_its_licence_and_links_to_nothing(page):
    assert page.links == ["data:,"]
    assert "Leaflet 1.9.4" in page.script
    assert "BSD 2-Clause License" in page.script


def test_each_vehicle_has_a_layer_and_a_colour_of_its_own(page):
    colours = [route["colour"] for route in page.data["routes"]]
    assert len(set(colours)) == len(re.findall(r"= L\.featureGroup\(", page.script)) == 2
    assert re.findall(r'"color": "(#\w+)"', page.script) == colours


def test_stops_bases_and_refusals_are_at_their_places(page):
    data = page.data
    names = [place["name"] for place in data["places"]]
    assert [(names[stop["place"]], stop["time"]) for stop in data["routes"][1]["stops"]] == [
        ("Office", "22:00"),
        ("Court", "22:20"),
        ("Court", "01:30 (+1)"),
        ("Office", "01:50 (+1)"),
    ]
    assert [place["name"] for place in data["places"] if place["base"]] == ["Office"]
    assert [names[entry["place"]] for entry in data["unserved"]] == ["Farm"]


@pytest.mark.parametrize(
    "words",
    ["enough seats", "requests.csv, row 9, column depart", "Not a time.", "the column colour"],
)
def test_refusals_rejected_rows_and_notes_are_listed(page, words):
    assert words in page.text


def test_an_empty_day_says_so():
    assert "There are no requests on this day." in Page(planned(day([]))).text


@pytest.mark.parametrize("text", AWKWARD_TEXTS)
def test_users_text_stays_text(text):
    awkward, plain = Page(awkward_plan(text)), Page(awkward_plan("PLAIN"))
    assert awkward.tags == plain.tags
    assert awkward.text == plain.text.replace("PLAIN", text)
    assert awkward.data["routes"][0]["vehicle"] == text
