"""The commands under `user`."""

from typing import TYPE_CHECKING, Annotated

import typer

from dispatch.cli.command import command, command_group
from dispatch.cli.flags import flag
from dispatch.cli.terminal import aligned, say
from dispatch.clock import report_moment
from dispatch.workflows.context import Context

if TYPE_CHECKING:
    from dispatch.workflows.users.managing import WayIn

user_app = command_group("user", "Say who may use the desk.")

_ROLE = flag("ROLE", "dispatcher, staff, driver, or program for the API.")
_Name = Annotated[str, typer.Argument(metavar="NAME", help="What the user signs in with.")]
_FullName = Annotated[str | None, flag("TEXT", "For a driver, as the fleet has it.")]
_Vehicle = Annotated[str | None, flag("ID", "For a driver whom the fleet does not name.")]
_Speaks = Annotated[str | None, flag("NAME", "Of their pages: en or pt-BR.", "--language")]


@user_app.command("add")
@command("db")
def add(
    context: Context,
    name: _Name,
    role: Annotated[str, _ROLE],
    full_name: _FullName = None,
    vehicle: _Vehicle = None,
    speaks: _Speaks = None,
) -> None:
    """Add a user, and print their link or token."""
    from dispatch.workflows.users.managing import add_user

    cells = {"role": role, "full_name": full_name, "vehicle": vehicle, "language": speaks}
    _say_way_in(context, add_user(context, name, cells))


@user_app.command("list")
@command("db")
def list_(context: Context) -> None:
    """List the users, and until when their links, tokens and sessions last."""
    from dispatch.workflows.users.managing import list_users

    rows = []
    for user, has_password, expiries in list_users(context):
        times = {kind: report_moment(context.settings.local(at)) for kind, at in expiries.items()}
        ways = ["password"] * has_password + [f"{k} until {times[k]}" for k in sorted(times)]
        rows.append([user.name, user.role, user.full_name, user.vehicle, ", ".join(ways) or "none"])
    headings = ["Name", "Role", "Full name", "Vehicle", "Way in"]
    say(*(aligned([headings, *rows]) if rows else ["No users."]))


@user_app.command("edit")
@command("db")
def edit(
    context: Context,
    name: _Name,
    role: Annotated[str | None, _ROLE] = None,
    full_name: _FullName = None,
    vehicle: _Vehicle = None,
    speaks: _Speaks = None,
) -> None:
    """Change a user. What is not given stays, and - empties a value."""
    from dispatch.workflows.users.managing import edit_user

    cells = {"role": role, "full_name": full_name, "vehicle": vehicle, "language": speaks}
    user = edit_user(context, name, cells)
    say(f"Saved: {user.name}, {user.role}.")


@user_app.command("link")
@command("db")
def link(context: Context, name: _Name) -> None:
    """Print a new link, as for a forgotten password or a lost phone; or a program's new token.

    The last one stops working.
    """
    from dispatch.workflows.users.managing import renew_way_in

    _say_way_in(context, renew_way_in(context, name))


@user_app.command("revoke")
@command("db")
def revoke(context: Context, name: _Name) -> None:
    """End a user's sessions, links, token and password."""
    from dispatch.workflows.users.managing import revoke_user

    say(f"{revoke_user(context, name).name} cannot get in until given a new link.")


@user_app.command("remove")
@command("db")
def remove(context: Context, name: _Name) -> None:
    """Remove a user. Their trips stay booked."""
    from dispatch.workflows.users.managing import remove_user

    say(f"Removed {remove_user(context, name).name}.")


def _say_way_in(context: Context, way_in: "WayIn") -> None:
    say(way_in.instructions(context.settings), way_in.as_text(context.settings.desk_address))
