"""Ticks off the calls that have been made."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

from dispatch.errors import DispatchError
from dispatch.io.reports.text.phrases import turn_label
from dispatch.model.call import Call, CallList, Contact
from dispatch.text.wording import did_you_mean, listed, quoted
from dispatch.workflows.calls.listing import audiences, call_list
from dispatch.workflows.calls.untold import Audience
from dispatch.workflows.context import Context, workflow


class TickedOff(NamedTuple):
    """What ticking off has done.

    Attributes:
        done: The calls that have left the list.
        without_call: The names that were given of those who had none.
        stale_files: Why some files still list the calls, if writing them again has failed.
    """

    done: list[CallList]
    without_call: list[str]
    stale_files: list[str]


class _DateCalls(NamedTuple):
    audience: Audience
    listed: CallList

    def has_call(self, contact: Contact) -> bool:
        return any(each.contact == contact for each in self.listed.calls)


@workflow
def tick_off(
    context: Context,
    who: Sequence[str | Contact] | None,
    date: datetime.date | None = None,
    version: int | None = None,
) -> TickedOff:
    """Record that people have been told of a version, which is by default the latest.

    `who` holds the contacts of calls, or names such as R7, V2, V2/1 and driver:V2. None is all who
    are listed. Without a date, it is the one on which each has a call. An error changes nothing.
    """
    if version and not date:
        raise DispatchError("Each date has its own versions, so give --date with --version.")
    days = [_DateCalls(each, call_list(each)) for each in audiences(context, date, version)]
    if who is None:
        found = [(day, call.contact) for day in days for call in day.listed.calls]
    else:
        found = [_find(each, days, date) for each in who]
    names = [each if isinstance(each, str) else each.id for each in who or ()]
    without_call = [n for n, (s, c) in zip(names, found, strict=False) if not s.has_call(c)]
    result = TickedOff([], list(dict.fromkeys(without_call)), [])
    for day in days:
        # Somebody without a call may have been read the pickup time, but on which date is a guess.
        contacts = [c for s, c in found if s is day and (date or day.has_call(c))]
        _record(day, list(dict.fromkeys(contacts)), result)
    return result


def _record(day: _DateCalls, contacts: list[Contact], result: TickedOff) -> None:
    audience, archive = day.audience, day.audience.archive
    new = [each for each in contacts if not _was_rung(each, day)]
    if day.listed.is_closed or not new:
        return
    archive.add_notifications([audience.notification(each, "rung") for each in new])
    if calls := tuple(each for each in day.listed.calls if each.contact in new):
        result.done.append(CallList(date=archive.date, version=audience.version, calls=calls))
        try:
            archive.show_untold()
        except DispatchError as error:
            result.stale_files.append(error.message)


def _was_rung(contact: Contact, day: _DateCalls) -> bool:
    """Return whether a tick is a repeat, or comes from a list that is older than the last one."""
    own, version = day.audience.notifications.get(contact, []), day.audience.version
    rung = max((each.version for each in own if each.outcome == "rung"), default=0)
    return rung > version or (rung == version and not day.has_call(contact))


def _find(
    name: str | Contact, days: list[_DateCalls], date: datetime.date | None
) -> tuple[_DateCalls, Contact]:
    """Return whom a name stands for. Among several, it is the only one with a call."""
    found = [(day, contact) for day in days for contact in _matches(name, day)]
    text = name if isinstance(name, str) else name.id
    if not found:
        known = [each for day in days for each in _names(day)]
        code = "The plan of {date} has no request or vehicle {id}{hint}"
        if not date:
            code = "Nobody on the list has the id {id}{hint} For another day, give --date."
        raise DispatchError(code, date=date, id=quoted(text), hint=did_you_mean(text, known))
    called = [(day, contact) for day, contact in found if day.has_call(contact)]
    if len(dates := sorted({str(day.listed.date) for day, _ in called})) > 1:
        code = "{id} has calls on {dates}; give --date."
        raise DispatchError(code, id=text, dates=listed(dates))
    if len(called) > 1:
        calls = called[0][0].listed.calls
        choices = {full_name(e): None for e in calls if any(e.contact == c for _, c in called)}
        code = "{id} stands for several calls; give one of: {names}."
        raise DispatchError(code, id=text, names=listed(list(choices)))
    return (called or found)[0]


def full_name(call: Call) -> str:
    """Return a name that stands for nobody else, such as party:7 or driver:7."""
    return f"{call.contact.role}:{call.label}"


def _matches(name: str | Contact, day: _DateCalls) -> list[Contact]:
    names = _names(day)
    if isinstance(name, Contact):
        return [name] if any(name in each for each in names.values()) else []
    role, _, id = name.strip().partition(":")
    # The whole text is tried first, as an id may hold a colon.
    for wanted, roles in ((name.strip(), ("party", "driver")), (id.strip(), (role.casefold(),))):
        for spelt in (str, str.casefold):
            same = (c for key in names if spelt(key) == spelt(wanted) for c in names[key])
            if contacts := [each for each in same if each.role in roles]:
                return contacts
    return []


def _names(day: _DateCalls) -> dict[str, list[Contact]]:
    """Return the contacts by each of their names, with those that have left the plan."""
    audience = day.audience
    pairs = [(id, Contact("party", id)) for id in audience.latest.requests]
    pairs += [(turn_label(each), contact) for contact, each in audience.latest.vehicles.items()]
    pairs += [(each.label, each.contact) for each in day.listed.calls]
    told = [*audience.notifications, *(contact for _, contact in pairs)]
    pairs += [(each.id, each) for each in told]
    pairs += [(f"{each.id}/{each.turn}", each) for each in told if each.turn]
    names: dict[str, list[Contact]] = {}
    for name, contact in dict.fromkeys(pairs):
        names.setdefault(name, []).append(contact)
    return names
