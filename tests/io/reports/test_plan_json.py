import json
from dataclasses import replace

import pytest

from dispatch.io.reports.plan_json import plan_json
from tests.support.builders import (
    AWKWARD_TEXTS,
    SEARCH,
    at,
    awkward_plan,
    day,
    full_plan,
    planned,
    request,
)


def test_the_document_holds_the_whole_plan():
    document = json.loads(plan_json(full_plan()))
    assert (document["format"], document["date"]) == (1, "2027-03-02")
    assert (document["distance_km"], document["cost"]) == (36, 100_036)
    assert [route["vehicle"] for route in document["routes"]] == ["V1", "V3"]
    assert document["routes"][1]["stops"][2] == {
        "time": "25:30",
        "place": "Court",
        "action": "pickup",
        "request": "R3",
        "leg": "return",
        "passengers": 1,
        "wait": 0,
    }
    assert [(u["request"], u["reason"]) for u in document["unserved"]] == [
        ("R4", "not_enough_seats")
    ]
    assert document["rejected"] == [
        {
            "file": "requests.csv",
            "sheet": "",
            "row": 9,
            "column": "depart",
            "heading": "",
            "message": "Not a time.",
            "id": "",
        }
    ]
    assert document["notes"] == ["Ignored the column colour."]
    assert (document["rules"]["max_detour"], document["search"]["seed"]) == (30, 1)


def test_a_refusal_gives_its_remedies_as_data():
    split, added = json.loads(plan_json(full_plan()))["unserved"][0]["remedies"]
    assert (split["kind"], split["parties"], len(split["rides"])) == ("split_party", [4, 3], 2)
    assert added == {
        "kind": "add_vehicle",
        "message": "Add a vehicle of 7 seats at Office, from 14:00 to 14:35 "
        "(the new vehicle at 14:00).",
        "vehicle": {"seats": 7, "base": "Office", "shift_start": "14:00", "shift_end": "14:35"},
        "rides": [{"leg": "outbound", "vehicle": None, "pickup": "14:00", "passengers": 7}],
        "extra_km": 10,
    }


def test_a_remedy_gives_a_new_earliest_pickup():
    plan = planned(day([request(depart=None, not_before=at("09:00"), passengers=9)]))
    (entry,) = plan.unserved
    entry = replace(entry, remedies=(replace(entry.remedies[0], not_before=at("08:45")),))
    document = json.loads(plan_json(replace(plan, unserved=(entry,))))
    assert document["unserved"][0]["remedies"][0]["not_before"] == "08:45"


def test_the_time_that_the_search_took_leaves_no_trace():
    assert plan_json(full_plan(replace(SEARCH, seconds=99))) == plan_json(full_plan())


@pytest.mark.parametrize("text", [*AWKWARD_TEXTS, "\x00\udc80"])
def test_any_text_comes_back_as_it_was(text):
    assert json.loads(plan_json(awkward_plan(text)).decode())["notes"] == [text]
