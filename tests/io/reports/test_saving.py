"""Windows is simulated here, by the errors that it gives."""

import errno
import io
import json
import os
from collections import Counter
from pathlib import Path

import pytest

from dispatch.io.reports import saving

pytestmark = pytest.mark.usefixtures("short_searches")


@pytest.fixture
def hold(monkeypatch):
    """Denies the first few tries to replace files, and counts the tries by name."""
    tries, replace = Counter(), Path.replace
    monkeypatch.setattr(saving, "_PAUSES", [0] * len(saving._PAUSES))

    def hold(pattern, times=1000):
        def as_on_windows(draft, path):
            tries[path.name] += 1
            if path.match(pattern) and tries[path.name] <= times:
                raise PermissionError(errno.EACCES, "Access is denied")
            return replace(draft, path)

        monkeypatch.setattr(Path, "replace", as_on_windows)
        return tries

    return hold


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*.*")}


def test_files_that_a_virus_scanner_holds_for_a_moment_are_replaced(plan, office, hold):
    tries = hold("*", times=3)
    assert plan().code == 0
    files = {"plan.json", "plan.xlsx", "map.html", "V1.ics", "V1.html"}
    assert set(contents(office.published)) == files
    assert next(iter(tries)) == "plan.json"


def test_if_plan_json_stays_held_no_file_changes(plan, office, hold):
    plan()
    before = contents(office.published)
    office.add("requests", "R3,2027-03-02,16:00,,Sede,Fórum,1")
    hold("plan.json")
    assert "plan.json: Access is denied" in plan().error
    assert contents(office.published) == before


def test_a_map_that_stays_held_keeps_no_other_file_old(plan, office, hold):
    plan()
    office.add("requests", "R3,2027-03-02,16:00,,Sede,Fórum,1")
    hold("map.html")
    assert "map.html: Access is denied" in plan().err
    files = contents(office.published)
    assert "R3" in str(json.loads(files["plan.json"])["routes"])
    assert b"R3" in files["V1.ics"]


def test_a_denied_folder_is_tried_once(plan, monkeypatch):
    Path("out").mkdir()
    tries = []

    def denying(open_):
        def open_unless_denied(path, *arguments, **options):
            if not isinstance(path, int) and "out" in Path(path).parts[-2:]:
                tries.append(path)
                raise PermissionError(errno.EACCES, "Access is denied")
            return open_(path, *arguments, **options)

        return open_unless_denied

    monkeypatch.setattr(os, "open", denying(os.open))
    monkeypatch.setattr(io, "open", denying(io.open))
    assert plan().error.endswith("2027-03-02: Access is denied.")
    assert len(tries) == 1


def test_checking_a_folder_leaves_nothing_in_it(office):
    before = contents(office.input)
    saving.check_folder(office.input / "new" / "out")
    assert {path.name for path in office.input.iterdir()} == set(before)
