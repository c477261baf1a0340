"""The flags that several commands share.

A setting's flag is named after it and defaults to None, which leaves the choice to the environment
and dispatch.toml. Ranges are checked in `dispatch.settings`, for all three alike.
"""

from pathlib import Path
from typing import Annotated, Any

import typer

from dispatch.instances.model import Distance
from dispatch.model import Rules
from dispatch.optimizer.options import ALGORITHMS, SearchOptions


def flag(metavar: str, help: str, *names: str, default: object = None, **options: Any) -> Any:
    """Return a Typer option that takes a value. `default` is only shown in its help."""
    shown = "" if default is None else f"  [default: {default}]"
    return typer.Option(*names, metavar=metavar, help=help + shown, **options)


def path(text: str) -> Path:
    """Parse a path, refusing an empty one, which Typer would take for the working folder."""
    if not text:
        raise typer.BadParameter("it is empty.")
    return Path(text)


def _setting(kind: Any, metavar: str, help: str, default: object = None, **options: Any) -> Any:
    return Annotated[kind | None, flag(metavar, help, default=default, **options)]


def _switch(name: str, help: str) -> Any:
    return Annotated[bool | None, typer.Option(f"--{name}/--no-{name}", help=help)]


# fmt: off
SETTING_FLAGS = {
    "input": _setting(list[Path], "PATH", "A spreadsheet or a folder; may be repeated.",
                      parser=path),
    "db": _setting(str, "FILE|URL", "The store: SQLite or Postgres.", "dispatch.db"),
    "out": _setting(Path, "FOLDER", "Files go to FOLDER/DATE.", "out", parser=path),
    "language": _setting(str, "NAME", "Of the reports: en or pt-BR.", "en"),
    "locale": _setting(str, "NAME", "Says how to read 04/03/2010: pt-BR, en-US..."),
    "strict": _switch("strict", "Stop if a row cannot be read."),
    "sync": _switch("sync", "Cancel requests that have vanished from the sheet."),
    "schedule_time": _setting(str, "HH:MM", "When the night's run is due.", "18:30"),
    "timezone": _setting(str, "ZONE", "Such as America/Fortaleza.", "this computer's"),
    "travel": _setting(str, "URL|FILE", "A map (.osm.pbf), an OSRM server, or a table.",
                       "straight-line"),
    "traffic_factor": _setting(float, "N", "Stretches the times on roads.", 1),
    "speed_kmh": _setting(float, "KMH", "Speed in a straight line.", Rules.speed_kmh),
    "stop_minutes": _setting(int, "MIN", "Added to each drive.", Rules.stop_minutes),
    "leave_tolerance": _setting(int, "MIN", "How early or late a trip may leave.",
                                Rules.leave_tolerance),
    "return_wait": _setting(int, "MIN", "Longest wait for a return.", Rules.return_wait),
    "max_detour": _setting(int, "MIN", "Most that sharing may add to a ride.", Rules.max_detour),
    "max_ride": _setting(int, "MIN", "Longest ride.", Rules.max_ride),
    "penalty": _setting(float, "COST", "Cost of an unserved leg.", Rules.penalty),
    "cost_per_hour": _setting(float, "COST", "Of each hour that a vehicle is out; try 10.", 0),
    "rider_cost_per_hour": _setting(float, "COST", "Of each extra hour aboard; try 10.", 0),
    "arrive_margin": _setting(int, "MIN", "Time to spare before an arrive_by; try 10.", 0),
    "wheelchair_minutes": _setting(int, "MIN", "To board each wheelchair or stretcher; try 5.", 0),
    "split_parties": _switch("split-parties", "Let a party ride in several vehicles."),
    "traffic": _setting(list[str], "PERIOD=N", "A rush hour, as 07:00-09:00=1.5; may be repeated."),
    "change_cost": _setting(float, "COST", "Of changing a promised vehicle.", 30),
    "rotation_days": _setting(int, "N", "Days over which mileage is evened out; 0 for none.",
                              28),
    "algorithm": _setting(str, "NAME", f"One of: {', '.join(ALGORITHMS)}.",
                          SearchOptions.algorithm),
    "options": Annotated[list[str] | None,
                         flag("NAME=VALUE", "Of the algorithm; may be repeated.", "--option")],
    "time_limit": _setting(float, "SECONDS", "Search for this long."),
    "iterations": _setting(int, "N", "Search for this many steps."),
    "seed": _setting(int, "N", "Seed of the search.", SearchOptions.seed),
    "threads": _setting(int, "N", "Threads to search on.", "all cores"),
    "prove": _switch("prove", "Find out how near the plan is to the best."),
}
# fmt: on

# Settings that commands take together.
SOURCE = ("input", "db", "locale", "travel", "traffic_factor")
RULES = tuple(name for name in SETTING_FLAGS if hasattr(Rules, name))
SEARCH = ("time_limit", "iterations", "seed", "threads")

Date = Annotated[str, flag("DATE", "The day: YYYY-MM-DD, today or tomorrow.", "--date")]
OnlyDate = Annotated[str | None, flag("DATE", "Only this day.", "--date")]
FromDate = Annotated[str | None, flag("DATE", "The first day.", "--from")]
ToDate = Annotated[str | None, flag("DATE", "The last day.", "--to")]
Version = Annotated[int | None, flag("N", "Which plan.", default="the latest", min=1)]
IfEdit = Annotated[int | None, flag("N", "Only if its edit number is still this one.", min=1)]
# Hidden from the list of arguments, where Typer would show its Python type.
InputFiles = Annotated[list[Path] | None, typer.Argument(metavar="FILE", parser=path, hidden=True)]
NewWorkbook = Annotated[Path, typer.Argument(metavar="FILE", help="The workbook to create.")]
DistanceRule = Annotated[
    Distance | None,
    flag("truncate|exact", "Cut each arc to one decimal, or not.", default="as published"),
]
