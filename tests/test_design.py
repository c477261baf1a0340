"""Rules of docs/code-layout.md that neither ruff nor the import contracts can hold."""

import ast
import functools
from collections import Counter

import pytest

from tests.support.paths import ROOT

PACKAGE = ROOT / "dispatch"
FOR_FRONTS_ONLY = {"print", "chdir", "signal", "_exit", "exit", "echo"}
TAKE_A_CODE = {"tr", "trn", "Message", "DispatchError", "StoreError", "CellError", "BadEntryError"}


@functools.cache
def modules():
    return {file: ast.parse(file.read_text(encoding="utf-8")) for file in PACKAGE.rglob("*.py")}


def calls():
    """Each call's place, the name of what it calls, and its node."""
    for file, module in modules().items():
        for node in ast.walk(module):
            if isinstance(node, ast.Call):
                name = getattr(node.func, "attr", None) or getattr(node.func, "id", None)
                yield f"{file.relative_to(PACKAGE).as_posix()}:{node.lineno}", name, node


def test_only_the_command_line_prints_exits_or_touches_the_process():
    places = [place for place, name, _ in calls() if name in FOR_FRONTS_ONLY]
    assert places
    assert [each for each in places if not each.startswith(("cli/", "__main__.py"))] == []


def test_no_front_opens_a_transaction_or_changes_the_working_folder():
    forbidden = {"store", "store_for_listing", "reading", "writing", "chdir"}
    places = [place for place, name, _ in calls() if name in forbidden]
    assert places
    assert [each for each in places if each.startswith(("cli/", "nightly/", "web/"))] == []


def test_no_message_has_its_values_written_into_its_code():
    codes = [(at, call.args[0]) for at, name, call in calls() if name in TAKE_A_CODE and call.args]
    assert codes
    assert [at for at, code in codes if isinstance(code, ast.JoinedStr | ast.BinOp)] == []


def test_each_class_has_a_name_of_its_own():
    nodes = (node for module in modules().values() for node in ast.walk(module))
    names = Counter(node.name.lstrip("_") for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.parametrize("top", ["dispatch", "tests"])
def test_no_folder_has_more_than_twenty_modules(top):
    files = (file for file in (ROOT / top).rglob("*.py") if file.name != "__init__.py")
    sizes = Counter(file.parent for file in files)
    assert [folder for folder, size in sizes.items() if size > 20] == []
