import errno
import json
import os

import pytest

from dispatch.io.outputs.publish import publish
from dispatch.model import DispatchError
from tests.builders import day, full_plan, planned


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.fixture
def folder(tmp_path):
    """The date's folder, with an earlier plan in it."""
    return publish(planned(day([])), tmp_path)[0].parent


def test_three_files_go_into_a_new_folder_named_for_the_date(tmp_path):
    paths = publish(full_plan(), tmp_path / "new" / "out")
    assert set(paths) == set((tmp_path / "new" / "out" / "2027-03-02").iterdir())
    assert {path.name for path in paths} == {"plan.json", "plan.xlsx", "map.html"}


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


def test_a_workbook_that_cannot_be_replaced_holds_back_the_other_files(folder):
    (folder / "plan.xlsx").unlink()
    (folder / "plan.xlsx").mkdir()
    before = contents(folder)
    with pytest.raises(DispatchError, match=r"Cannot replace .*plan\.xlsx"):
        publish(full_plan(), folder.parent)
    assert contents(folder) == before


def test_a_folder_that_cannot_be_made_is_a_clear_error(tmp_path):
    (tmp_path / "out").write_text("a file")
    with pytest.raises(DispatchError, match="Cannot write the plan to"):
        publish(full_plan(), tmp_path / "out")
