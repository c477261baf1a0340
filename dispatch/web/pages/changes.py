"""Changes a plan from the board. An event is previewed, then confirmed, and can then be undone."""

import datetime
from dataclasses import replace

from fastapi import Response

from dispatch.clock import utc_now
from dispatch.errors import DispatchError, StaleError
from dispatch.io.cells.numbers import parse_minutes
from dispatch.io.cells.text import CellError
from dispatch.io.reports.text import constraints, notices, phrases
from dispatch.model import Plan
from dispatch.model.call import Contact
from dispatch.text.message import tr
from dispatch.web.desk import Flash
from dispatch.web.forms import Texts, whole_number
from dispatch.web.guards.routes import routes_for
from dispatch.web.outcomes import describe_others, describe_service, effect_of, problem_flashes
from dispatch.web.rendering import page
from dispatch.web.visitor import Date, Guest, Visitor
from dispatch.workflows.calls.ticking import tick_off
from dispatch.workflows.desk import waiting
from dispatch.workflows.desk.board import read_stamps
from dispatch.workflows.desk.remedies import apply_remedy
from dispatch.workflows.desk.updating import PlanUpdate, update_plan
from dispatch.workflows.open_returns import requests_as_booked
from dispatch.workflows.overruling.objections import OverruleRefusedError
from dispatch.workflows.overruling.preview import preview_replan
from dispatch.workflows.replanning import LONGEST_DELAY, ReplanOptions

router = routes_for("dispatcher")

# The fields that say what has happened. `waiting` is the number of the report that says so.
_EVENT = ("event", "request", "leg", "vehicle", "value", "force", "waiting")
_PREVIEW_LASTS = datetime.timedelta(minutes=5)


@router.post("/days/{date}/preview")
def preview(visitor: Guest, date: Date) -> Response:
    """Show who an event would affect."""
    return _preview(visitor, date)


@router.post("/days/{date}/confirm")
def confirm(visitor: Guest, date: Date) -> Response:
    """Make the replan that was previewed. If it may now come out otherwise, preview it again."""
    form, office = visitor.form, visitor.office
    seen_at = datetime.datetime.fromtimestamp(whole_number(form.get("at")) or 0, datetime.UTC)
    is_recent = datetime.timedelta() <= utc_now() - seen_at <= _PREVIEW_LASTS
    if not is_recent or form.get("records") != str(read_stamps(office, date).records):
        return _preview(visitor, date, is_again=True)
    version, clock = whole_number(form.get("version")) or 0, office.settings.local(seen_at)
    asked = replace(_options(form), clock=clock, if_version=version)
    try:
        if number := whole_number(form.get("waiting")):
            (update,) = waiting.accept(office, number, replan=asked).updates
        else:
            update = update_plan(office, date, asked)
    except (StaleError, OverruleRefusedError):
        return _preview(visitor, date, is_again=True)
    undo = f"/days/{date}/undo", {"version": version + 1}
    lines = [describe_event(form, update.plan), *_service(form, update), _saved_as(version + 1)]
    done = Flash(lines, undo=None if form.get("event") == "update" else undo)
    return visitor.redirect(f"/days/{date}", done, *problem_flashes([update]))


@router.post("/days/{date}/undo")
def undo(visitor: Guest, date: Date) -> Response:
    """Go back to the version before, unless another has followed."""
    version = whole_number(visitor.form.get("version")) or 0
    update = update_plan(
        visitor.office, date, ReplanOptions(version=version - 1, if_version=version)
    )
    done = Flash([tr("Undone."), _saved_as(version + 1)])
    return visitor.redirect(f"/days/{date}", done, *problem_flashes([update]))


@router.post("/days/{date}/remedy")
def remedy(visitor: Guest, date: Date) -> Response:
    """Apply a refusal's remedy."""
    form, id = visitor.form, visitor.form.get("request", "")
    number, version = (whole_number(form.get(name)) or 0 for name in ("number", "version"))
    update = apply_remedy(visitor.office, date, id, number, version)
    others = describe_others(id, update.plan) if update.plan else ()
    done = Flash([tr("The remedy for {id} is applied.", id=id), *_service(form, update), *others])
    return visitor.redirect(f"/days/{date}", done, *problem_flashes([update]))


@router.post("/days/{date}/told")
def told(visitor: Guest, date: Date) -> Response:
    """Tick off a call, or without an id all those of a version."""
    form, who = visitor.form, None
    if "id" in form:
        turn = whole_number(form.get("turn")) or 0
        who = [Contact("driver" if turn else "party", form["id"], turn)]
    result = tick_off(visitor.office, who, date, whole_number(form.get("version")))
    problems = (Flash([each], is_warning=True) for each in result.stale_files)
    return visitor.redirect(f"/days/{date}", *problems)


@router.post("/days/{date}/set-aside")
def set_aside(visitor: Guest, date: Date) -> Response:
    """Note or decline what waits, and go back to a date's board."""
    form, number = visitor.form, whole_number(visitor.form.get("waiting")) or 0
    if form.get("state") == "noted":
        waiting.set_aside(visitor.office, number, "noted")
    else:
        waiting.set_aside(visitor.office, number, "declined", form.get("reply", ""))
    return visitor.redirect(f"/days/{date}")


def describe_event(form: Texts, plan: Plan | None) -> str:
    """Return what a form says has happened, in a few words. The plan has the party's name."""
    who = form.get("request", "")
    named = (each for each in (requests_as_booked(plan) if plan else ()) if each.id == who)
    who = next(map(phrases.request_label, named), who)
    if leg := form.get("leg"):
        who = tr("{id}, return", id=who) if leg == "return" else tr("{id}, way out", id=who)
    values = {"who": who, "vehicle": form.get("vehicle"), "value": form.get("value")}
    ready = tr("{who}: ready at {value}", **values)
    return {
        "move": tr("{who}: move to {vehicle}", **values),
        "release": tr("{who}: free to ride in any vehicle", **values),
        "no-show": tr("{who}: no-show", **values),
        "ready": ready if form.get("value") else tr("{who}: ready now", **values),
        "late": tr("{vehicle}: {value} min late", **values),
        "breakdown": tr("{vehicle}: out of service", **values),
        "mended": tr("{vehicle}: back in service", **values),
        "driver": tr("{vehicle}: {value} drives from now on", **values),
        "version": tr("Back to version {value}", **values),
    }.get(form.get("event", ""), tr("Update the plan"))


def _options(form: Texts) -> ReplanOptions:
    """Return the replan of an event, as the flags of `dispatch replan` would give it."""
    vehicle, value = form.get("vehicle", ""), form.get("value", "").strip()
    party = ":".join(filter(None, [form.get("request"), form.get("leg")]))
    ready = [f"{party}={value}" if value else party]
    match form.get("event"):
        case "move":
            move, force = [f"{party}={vehicle}"], bool(form.get("force"))
            return ReplanOptions(move=move, force=force, ready=ready if value else ())
        case "release":
            return ReplanOptions(release=[party])
        case "no-show":
            return ReplanOptions(no_show=[party])
        case "ready":
            return ReplanOptions(ready=ready)
        case "late":
            return ReplanOptions(late=[(vehicle, _minutes(value))])
        case "breakdown":
            return ReplanOptions(out_of_service=[vehicle])
        case "mended":
            return ReplanOptions(in_service=[vehicle])
        case "driver":
            return ReplanOptions(driver=[f"{vehicle}={value}"])
        case "version":
            return ReplanOptions(version=whole_number(value))
    return ReplanOptions()


def _minutes(text: str) -> int:
    try:
        return round(parse_minutes(text, LONGEST_DELAY))
    except CellError as error:
        raise DispatchError(error.message) from None


def _preview(visitor: Visitor, date: datetime.date, *, is_again: bool = False) -> Response:
    office, now = visitor.office, utc_now().replace(microsecond=0)
    event = {name: visitor.form[name] for name in _EVENT if name in visitor.form}
    if number := whole_number(event.get("waiting")):
        waiting.find_waiting(office, number)
    heading = describe_event(event, visitor.desk.board(visitor.context, date).plan)
    shown = {"date": date, "event": event, "heading": heading}
    seen = {"records": read_stamps(office, date).records, "at": int(now.timestamp())}
    try:
        asked = replace(_options(event), clock=office.settings.local(now))
        plan, latest = preview_replan(office, date, asked)
    except OverruleRefusedError as refusal:
        wording = {"phrases": phrases, "constraints": constraints, "notices": notices}
        return page(visitor, "board/objection", 422, refusal=refusal, **shown, **wording)
    return page(
        visitor,
        "board/preview",
        notes=[each for each in plan.day.notes if each not in latest.day.notes],
        done_already=_done_already(visitor, plan),
        effect=effect_of(latest, plan),
        seen=seen | {"version": (plan.version or 1) - 1},
        is_again=is_again,
        **shown,
    )


def _done_already(visitor: Visitor, plan: Plan) -> list[str]:
    """Return who would be changed, though a driver has fetched them. A replan goes by the clock."""
    reports = waiting.list_reports(visitor.context, plan.day.date)
    done = {(each.request, each.leg) for each in reports if each.kind == "done"}
    changes = plan.revision.changes if plan.revision else ()
    return [phrases.request_label(e.request) for e in changes if (e.request.id, e.leg) in done]


def _service(form: Texts, update: PlanUpdate) -> list[str]:
    line = describe_service(form.get("request", ""), update.plan) if update.plan else ""
    return [line] if line else []


def _saved_as(version: int) -> str:
    return tr("The plan is now at version {number}.", number=version)
