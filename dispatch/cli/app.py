"""The list of commands, and how they end."""

import sys
from typing import Annotated

import typer

from dispatch import __version__
from dispatch.cli.backups import backup, restore
from dispatch.cli.calls import calls
from dispatch.cli.check import check, template
from dispatch.cli.closing import close, usage
from dispatch.cli.compare import compare
from dispatch.cli.desk.serve import serve
from dispatch.cli.desk.users import user_app
from dispatch.cli.desk.waiting import waiting
from dispatch.cli.forget import forget
from dispatch.cli.mail import mail
from dispatch.cli.nightly import schedule, status
from dispatch.cli.plan import demo, plan
from dispatch.cli.records.fleet import place_app, vehicle_app
from dispatch.cli.records.outages import outage_app
from dispatch.cli.records.requests import request_app
from dispatch.cli.replan import fit, replan
from dispatch.cli.replay import replay
from dispatch.cli.solve import solve
from dispatch.cli.store import export, history, import_, init, report
from dispatch.cli.terminal import BAD_INPUT, INTERRUPTED, say, tolerate_narrow_encodings
from dispatch.errors import DispatchError, StoppedError

app = typer.Typer(
    add_completion=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # plain help starts faster, and users' text is never markup
)
for each in (
    *(serve, plan, replan, fit, calls, waiting, close, usage, forget),
    *(check, template, init, import_, export, history, report),
    *(backup, restore, schedule, status, mail, replay, compare, demo, solve),
):
    app.command(each.__name__.rstrip("_"))(each)
for group in (request_app, vehicle_app, outage_app, place_app, user_app):
    app.add_typer(group)


def _say_version(asked: bool) -> None:
    if asked:
        say(f"dispatch {__version__}")
        raise typer.Exit


_VERSION = typer.Option("--version", help="Show the version.", callback=_say_version, is_eager=True)


@app.callback()
def _options(version: Annotated[bool, _VERSION] = False) -> None:
    """Plan an office's daily passenger trips on its own fleet."""


def run_app() -> None:
    """Run the command that the arguments name, and show an error without a traceback."""
    tolerate_narrow_encodings()
    try:
        app(prog_name="dispatch")
    except DispatchError as error:
        say(*f"Error: {error}".split("\n"), err=True)
        sys.exit(BAD_INPUT)
    except StoppedError:
        sys.exit(INTERRUPTED)
