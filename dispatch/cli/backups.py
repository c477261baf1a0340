"""The commands `backup` and `restore`."""

from pathlib import Path
from typing import Annotated

import typer

from dispatch.cli.command import command
from dispatch.cli.terminal import say
from dispatch.text.wording import count_rows, listed, section
from dispatch.workflows.context import Context


@command("db")
def backup(
    context: Context,
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="By default a new one in backup_folder.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Copy the whole store to a file, with its plans and its history. Work may go on meanwhile."""
    from dispatch.workflows.backups import back_up

    made = back_up(context, file, force=force)
    say(f"Backed up {context.store_label} to {made.file}: {count_rows(made.counts)}.")


@command("db", "out")
def restore(
    context: Context,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A backup, or a SQLite store.")],
    force: Annotated[bool, typer.Option("--force", help="Even if the store is not empty.")] = False,
) -> None:
    """Replace all that the store holds by a backup, from SQLite or Postgres alike."""
    from dispatch.workflows import backups

    done = backups.restore(context, file, force=force)
    say(f"Restored {file} into {context.store_label}: {count_rows(done.counts)}.")
    if done.replaced:
        say(f"What the store held before is in {done.replaced}.")
    advice = [
        f"{date}: dispatch replan --date {date} lists what is missing." for date in done.newer
    ]
    say(*section("The files of these dates are newer than the backup", advice))
    if dates := listed(list(map(str, done.lost_closings)), most=30):
        say("", f"These dates were closed or corrected after the backup; do that again: {dates}.")
    if names := listed(done.shut_out, most=30):
        say("", f"These users of the desk need a new link: {names}.")
