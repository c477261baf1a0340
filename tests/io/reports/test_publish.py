import errno
import json
import os
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import openpyxl
import pytest

from dispatch.errors import DispatchError
from dispatch.io.reports import publish as publishing
from dispatch.io.reports.presentation import Presentation
from dispatch.io.reports.text.summary import summarize
from dispatch.text.language import use_language
from tests.support.builders import day, full_plan, planned


def publish(plan, out):
    return publishing.publish(plan, out, Presentation())


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.fixture
def folder(tmp_path):
    """The date's folder, with an earlier plan in it."""
    return publish(planned(day([])), tmp_path)[0].parent


def test_the_files_go_into_a_new_folder_named_for_the_date(tmp_path):
    out = tmp_path / "new" / "out"
    publish(full_plan(), out)
    assert {file.relative_to(out).as_posix() for file in out.rglob("*.*")} == {
        "index.html",
        *(f"2027-03-02/{name}" for name in ("plan.json", "plan.xlsx", "map.html")),
        *(f"2027-03-02/calendars/{vehicle}.ics" for vehicle in ("V1", "V3")),
        *(f"2027-03-02/drivers/{vehicle}.html" for vehicle in ("V1", "V3")),
    }


def test_threads_publish_side_by_side_each_in_its_own_language(tmp_path):
    plan = full_plan()

    def published(name, language):
        with use_language(language):
            book, *files, _, drivers, index = publish(plan, tmp_path / str(name))
        files += sorted(drivers.iterdir())
        texts = [re.sub(rb"_[0-9a-f]{32}", b"", file.read_bytes()) for file in (*files, index)]
        return texts, [list(sheet.values) for sheet in openpyxl.load_workbook(book)]

    languages = ["en", "pt-BR"]
    alone = list(map(published, languages, languages))
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(published, range(4), 2 * languages)) == 2 * alone
    assert alone[0] != alone[1]


def test_the_index_lists_the_dates_latest_first_even_a_damaged_one(folder):
    (damaged := folder.with_name("2027-04-01")).mkdir()
    (damaged / "plan.json").write_text("[")
    publish(full_plan(), folder.parent)
    index = folder.with_name("index.html").read_text(encoding="utf-8")
    assert re.findall(r'href="([\d-]+)/map.html"', index) == ["2027-04-01", "2027-03-02"]
    assert re.findall(r">([\d.]+)</td>", index) == ["3", "1", "2", "36.0"]


def test_an_index_that_is_not_ours_is_left_alone(folder):
    (index := folder.with_name("index.html")).write_text("The intranet")
    assert index not in publish(full_plan(), folder.parent)
    assert index.read_text() == "The intranet"


def test_a_new_plan_replaces_the_old_and_leaves_other_files_alone(folder):
    (folder / "memo.txt").write_text("keep")
    publish(full_plan(), folder.parent)
    files = contents(folder)
    assert json.loads(files["plan.json"])["distance_km"] == 36
    assert files["memo.txt"] == b"keep"


def test_a_disk_that_fills_on_the_last_file_leaves_the_old_plan_whole(folder, monkeypatch):
    before, written = contents(folder), []

    def fsync(descriptor):
        written.append(descriptor)
        if len(written) == len(before):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(DispatchError, match="2027-03-02: No space left on device"):
        publish(full_plan(), folder.parent)
    assert contents(folder) == before


def test_a_workbook_that_is_open_gets_a_new_one_beside_it_until_it_is_closed(folder, monkeypatch):
    old, replace = contents(folder)["plan.xlsx"], Path.replace

    def as_on_windows(draft, target):
        if target.name == "plan.xlsx":
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(draft, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", as_on_windows)
        said = "\n".join(summarize(full_plan(), publish(full_plan(), folder.parent)))
    assert f"still holds the old plan. Use {folder / 'plan-new.xlsx'}." in said
    assert contents(folder)["plan.xlsx"] == old != contents(folder)["plan-new.xlsx"]
    assert "plan-new.xlsx" in folder.with_name("index.html").read_text(encoding="utf-8")
    publish(full_plan(), folder.parent)
    assert "plan-new.xlsx" not in contents(folder)


def test_a_folder_that_cannot_be_made_is_a_clear_error(tmp_path):
    (tmp_path / "out").write_text("a file")
    with pytest.raises(DispatchError, match="Cannot write the plan to"):
        publish(full_plan(), tmp_path / "out")
