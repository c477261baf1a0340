"""Lists the calls that are still to be made."""

import datetime
from collections.abc import Iterator

from dispatch.clock import utc_now
from dispatch.errors import DispatchError
from dispatch.io.reports.text.calls import driver_sentences, party_sentences
from dispatch.io.reports.text.phrases import request_label, turn_label
from dispatch.model import Plan
from dispatch.model.call import Call, CallList, DriverNews, PartyNews
from dispatch.text.language import local_date
from dispatch.text.message import tr
from dispatch.workflows.archive import Archive
from dispatch.workflows.calls.untold import Audience, UntoldNews, urgency
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.dates import end_of_day, minutes_since_midnight
from dispatch.workflows.planning import open_archive


@workflow
def list_calls(context: Context, date: datetime.date | None = None) -> list[CallList]:
    """Return a date's calls.

    Without a date, return those of today, of each coming date, and of last night while it lasts.
    """
    return [call_list(each) for each in audiences(context, date)]


@workflow
def earlier_calls(context: Context, plan: Plan) -> list[Call]:
    """Return the calls still to be made for which a new plan's own changes do not account."""
    if not (revision := plan.revision):
        return []

    def is_earlier(news: PartyNews | DriverNews) -> bool:
        if isinstance(news, PartyNews):
            return not set(news.changes) <= set(revision.changes)
        return news.has_new_sheet and news.vehicle.id not in revision.drivers

    audience = Audience(open_archive(context, plan.day.date), plan, revision.now)
    return [each for each in call_list(audience).calls if is_earlier(each.news)]


def audiences(
    context: Context, date: datetime.date | None, version: int | None = None
) -> Iterator[Audience]:
    """Yield that of a date's version, or without a date that of each plan which is not over."""
    now = context.settings.local(utc_now())
    for archive in [open_archive(context, date)] if date else coming_archives(context, now):
        latest = archive.latest_version()
        if not (date or latest.is_held):
            continue
        if not (plan := archive.load_in_full(version)):
            raise no_plan_error(archive.date)
        minute = minutes_since_midnight(now, archive.date)
        if date or archive.date >= now.date() or _is_running(plan, minute):
            yield audience_at(archive, plan, minute)


def audience_at(archive: Archive, plan: Plan, minute: int) -> Audience:
    """Return a plan's audience. A day that is over is shown as its last version left it."""
    as_of, is_over = _as_of(plan), minute >= end_of_day(plan.day)
    return Audience(archive, plan, as_of if is_over else max(minute, as_of))


def no_plan_error(date: datetime.date) -> DispatchError:
    """Return the error for a date that has no plan."""
    return DispatchError(
        "There is no plan of {date}, so nobody is to be told of one. Make it with dispatch plan, "
        "or give the --input, --out or --db that it was made with.",
        date=date,
    )


def coming_archives(context: Context, now: datetime.datetime) -> list[Archive]:
    """Return the archive of each date that has a plan, from yesterday on."""
    yesterday = open_archive(context, now.date() - datetime.timedelta(days=1))
    return [open_archive(context, date) for date in yesterday.planned_from()]


def call_list(audience: Audience) -> CallList:
    """Return the calls of one version. A closed day has none."""
    is_closed = audience.archive.is_closed()
    untold = [] if is_closed else list(audience.untold())
    untold.sort(key=lambda each: (urgency(each.news, audience.now), each.contact.id))
    calls = tuple(_call(each, audience) for each in untold)
    date = audience.archive.date
    return CallList(date=date, version=audience.version, calls=calls, is_closed=is_closed)


def _as_of(plan: Plan) -> int:
    return plan.revision.now if plan.revision else 0


def _is_running(plan: Plan, minute: int) -> bool:
    ends = [route.back_at_base for route in plan.routes] + [v.shift_end for v in plan.day.vehicles]
    return any(end > minute for end in ends)


def _call(untold: UntoldNews, audience: Audience) -> Call:
    news, plan, now = untold.news, audience.latest.plan, audience.now
    if isinstance(news, PartyNews):
        label, who, phone = news.request.id, request_label(news.request), news.request.phone
        sentences = party_sentences(news, plan, now if untold.knows_nothing else None)
    else:
        label, phone = turn_label(news.vehicle), ""
        who = " · ".join(filter(None, [tr("Driver of {id}", id=label), news.vehicle.driver]))
        sentences = driver_sentences(news, plan, now)
    if not now and plan.day.date > audience.archive.context.settings.today:
        sentences.insert(0, tr("This is about {date}.", date=local_date(plan.day.date)))
    return Call(
        contact=untold.contact,
        label=label,
        who=who,
        phone=phone,
        sentence=" ".join(sentences),
        is_urgent=urgency(news, now).is_urgent,
        mail=untold.mail,
        news=news,
    )
