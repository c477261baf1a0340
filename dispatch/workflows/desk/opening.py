"""Gets an office ready to be served."""

import contextlib
import datetime
from dataclasses import replace

from dispatch.errors import DispatchError
from dispatch.model import Day, Place, Request, Vehicle
from dispatch.settings.sources import SETTINGS_FILE
from dispatch.settings.values import STRAIGHT_LINE
from dispatch.workflows.context import Context, open_context, workflow
from dispatch.workflows.searching import search, with_short_search
from dispatch.workflows.setup import set_up_office


@workflow
def open_desk(context: Context) -> Context:
    """Return the context of an office whose store is ready. An empty folder is set up first."""
    settings, folder = context.settings, context.folder.absolute()
    if settings.input and not settings.db:
        raise DispatchError(
            'The desk needs a store. Add db = "dispatch.db" to {file}, or give --db; '
            "the spreadsheets are then imported before each plan.",
            file=SETTINGS_FILE,
        )
    if not (settings.db or (folder / settings.store).exists() or (folder / SETTINGS_FILE).exists()):
        set_up_office(folder)
    context = open_context(folder, {name: getattr(settings, name) for name in context.overridden})
    _ = context.settings.search_options  # so that a wrong option fails now
    context.store(create=True)
    return context


def load_optimizer(context: Context) -> None:
    """Plan a tiny day and try a trip in it, so that no caller waits for numba or the reports."""
    import dispatch.io.reports.publish  # noqa: F401
    from dispatch.planning.replanning.fitting import fit_request
    from dispatch.travel.great_circle import GreatCircle

    base, site = (Place(name=str(at), latitude=0, longitude=at) for at in (0, 0.01))
    date = datetime.date(2000, 1, 3)
    trip = Request(id="1", date=date, depart=540, origin=base, destination=site, passengers=1)
    day = Day(date=date, requests=(trip,), vehicles=(Vehicle(id="1", seats=1, base=base),))
    with contextlib.suppress(DispatchError):  # a real plan will say what is wrong
        plan = search(with_short_search(context.with_settings(travel=STRAIGHT_LINE), 100), day)
        travel = GreatCircle(plan.rules.speed_kmh, plan.rules.stop_minutes)
        fit_request(plan, replace(trip, id="2"), 0, travel, context.settings.change_cost)
