"""The commands `vehicle …` and `place …`."""

from collections.abc import Mapping
from typing import Annotated

import typer

from dispatch.cli.command import cell_flags, change_flags, command, command_group
from dispatch.cli.flags import IfEdit
from dispatch.cli.records.listing import say_edit, say_listing
from dispatch.cli.terminal import say
from dispatch.columns import PLACES, VEHICLES
from dispatch.text.habits import local_times
from dispatch.workflows.context import Context

vehicle_app = command_group("vehicle", "Add, list, edit and remove stored vehicles.")
place_app = command_group("place", "Add, list and remove stored places.")

_Cells = dict[str, str | None]
_Id = Annotated[str, typer.Argument(metavar="ID", help="The vehicle's short name.")]
_Name = Annotated[str, typer.Argument(metavar="NAME", help="The place's name.")]
_Update = Annotated[
    bool, typer.Option("--update", help="Change one that exists; what is not given stays.")
]


@vehicle_app.command("add")
@command("db", cells=cell_flags(VEHICLES.columns))
def add_vehicle(context: Context, cells: _Cells, id: _Id, update: _Update = False) -> None:
    """Add a vehicle, which needs --seats and --base."""
    from dispatch.workflows.records import fleet

    _say_stored(vars(fleet.put_vehicle(context, cells | {"id": id}, update=update).row))


@vehicle_app.command("edit")
@command("db", cells=change_flags(VEHICLES.columns))
def edit_vehicle(context: Context, cells: _Cells, id: _Id, if_edit: IfEdit = None) -> None:
    """Change a vehicle. What is not given stays, and - empties a value."""
    from dispatch.workflows.records import fleet

    edit = fleet.put_vehicle(context, cells | {"id": id}, update=True, add=False, if_edit=if_edit)
    _say_stored(vars(edit.row))


@vehicle_app.command("list")
@command("db")
def list_vehicles(context: Context) -> None:
    """List the fleet."""
    from dispatch.workflows.records import fleet

    say_listing(fleet.list_table(context, VEHICLES), "vehicles")


@vehicle_app.command("remove")
@command("db")
def remove_vehicle(context: Context, id: _Id, if_edit: IfEdit = None) -> None:
    """Take a vehicle out of the fleet, with its outages. Stored plans keep it."""
    from dispatch.workflows.records import fleet

    fleet.remove_vehicle(context, id, if_edit=if_edit)
    say(f"Removed vehicle {id}.")


@place_app.command("add")
@command("db", cells=cell_flags(PLACES.columns))
def add_place(
    context: Context, cells: _Cells, name: _Name, update: _Update = False, if_edit: IfEdit = None
) -> None:
    """Add a place, with --latitude and --longitude, or with an --address to look up."""
    from dispatch.workflows.records import places

    edit = places.put_place(context, cells | {"name": name}, update=update, if_edit=if_edit)
    row = edit.row
    found = f", looked up with the precision {row.precision}" if row.precision else ""
    say_edit(f"Stored place {row.name}: {row.latitude}, {row.longitude}{found}.", edit)


@place_app.command("list")
@command("db")
def list_places(context: Context) -> None:
    """List the places."""
    from dispatch.workflows.records import fleet

    say_listing(fleet.list_table(context, PLACES), "places")


@place_app.command("remove")
@command("db")
def remove_place(context: Context, name: _Name, if_edit: IfEdit = None) -> None:
    """Remove a place that no vehicle and no coming request needs."""
    from dispatch.workflows.records import places

    places.remove_place(context, name, if_edit=if_edit)
    say(f"Removed place {name}.")


def _say_stored(vehicle: Mapping[str, object]) -> None:
    parts = {", ": "weekdays", ", but for ": "shift_gap", "; also ": "other_turns"}
    more = "".join(f"{words}{vehicle[name]}" for words, name in parts.items() if vehicle[name])
    hours = local_times(f"{vehicle['shift_start']} to {vehicle['shift_end']}{more}")
    line = "Stored vehicle {id}: {seats} seats, based at {base}"
    say(f"{line.format_map(vehicle)}, {hours}.")
