"""Follows docs/tutorial.md as a reader would: its files, its edits and its commands."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

from tests.support.paths import ROOT
from tests.travel.towns import needs_osrm, write_towns

STEP = re.compile(
    r"(?P<verb>Save|Add) [^`]*`(?P<file>[^`]+)`.*?```csv\n(?P<rows>.*?)```"
    r"|In `(?P<edited>[^`]+)`, change `(?P<old>[^`]+)` to `(?P<new>[^`]+)`"
    r"|```console\n\$ dispatch (?P<command>[^\n]*)\n(?P<output>.*?)```",
    re.DOTALL,
)


@needs_osrm
def test_every_command_prints_what_the_tutorial_shows(cli, office):
    shutil.rmtree(office.input)
    write_towns(Path("city.osm.pbf"))
    page = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    commands = 0
    for step in STEP.finditer(page):
        if step["file"]:
            with Path(step["file"]).open("w" if step["verb"] == "Save" else "a") as file:
                file.write(step["rows"])
        elif step["edited"]:
            file = Path(step["edited"])
            assert file.read_text().count(step["old"]) == 1
            file.write_text(file.read_text().replace(step["old"], step["new"]))
        else:
            printed = cli(*shlex.split(step["command"])).out
            is_alike = doctest.OutputChecker().check_output(
                step["output"], printed, doctest.ELLIPSIS
            )
            assert is_alike, printed
            commands += 1
    assert commands == page.count("$ dispatch") > 0
