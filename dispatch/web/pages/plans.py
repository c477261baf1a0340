"""Plans a date afresh, compares its versions, and gives its run sheets and its workbook."""

from fastapi import Response

from dispatch.errors import DispatchError
from dispatch.io.reports.pages.run_sheets import run_sheet, sheet_context
from dispatch.io.reports.templates import render
from dispatch.io.reports.workbook.plan_workbook import workbook
from dispatch.text.language import use_language
from dispatch.text.message import tr
from dispatch.web.forms import whole_number
from dispatch.web.guards.routes import routes_for
from dispatch.web.outcomes import effect_of
from dispatch.web.rendering import download, page
from dispatch.web.visitor import Date, Guest
from dispatch.workflows import history
from dispatch.workflows.dates import Period

router = routes_for("dispatcher", prefix="/days/{date}")


@router.post("/plan")
def start(visitor: Guest, date: Date) -> Response:
    """Begin to plan a date afresh. Its board shows the progress."""
    plan = visitor.desk.board(visitor.context, date).plan
    if (plan.version if plan else None) != whole_number(visitor.form.get("version")):
        raise DispatchError(tr("Somebody has planned this day since. Look at its board first."))
    visitor.desk.searches.start(visitor.office, date)
    return visitor.redirect(f"/days/{date}")


@router.post("/stop")
def stop(visitor: Guest, date: Date) -> Response:
    """End a search with its best plan so far."""
    if search := visitor.desk.searches.running(date):
        search.stop.set()
    return visitor.redirect(f"/days/{date}")


@router.get("/versions")
def versions(visitor: Guest, date: Date, old: int = 0, new: int = 0) -> Response:
    """List a date's versions, and compare two of them, by default the last."""
    stored = history.plan_history(visitor.context, Period(date, date))
    values: dict[str, object] = {"date": date, "versions": stored, "pair": None}
    if len(stored) > 1:
        numbers = old or stored[-2].version, new or stored[-1].version
        pair = history.compare_versions(visitor.context, date, *numbers)
        values |= {"pair": numbers, "effect": effect_of(*pair)}
    return page(visitor, "versions", **values)


@router.get("/sheets")
def sheets(visitor: Guest, date: Date, vehicle: str = "") -> Response:
    """Show the run sheets to print, of all vehicles or of one, in the office's language."""
    plan = history.stored_plan(visitor.office, date)
    with use_language(visitor.desk.settings.language):
        routes = (each for each in plan.routes if vehicle in ("", each.vehicle.id))
        shown = [run_sheet(plan, each) for each in routes]
        return page(visitor, "sheets", flashes=[], sheets=shown, **sheet_context(plan))


@router.get("/paper.css")
def paper(visitor: Guest, date: Date, version: int) -> Response:
    """Give the style of the printed page, whose foot names the version."""
    plan = history.stored_plan(visitor.office, date, version)
    with use_language(visitor.desk.settings.language):
        style = render("paper.css.jinja", footer=sheet_context(plan)["edition"])
    return Response(style, media_type="text/css")


@router.get("/workbook")
def plan_workbook(visitor: Guest, date: Date) -> Response:
    """Give the latest plan's workbook, as its folder has it."""
    office = visitor.office
    plan = history.with_untold_changes(office, history.stored_plan(office, date))
    with use_language(office.language):
        return download(f"plan-{date}-v{plan.version}.xlsx", workbook(plan))
