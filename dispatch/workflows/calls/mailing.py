"""Mails requesters what they are owed, over one connection, and never the same thing twice."""

import contextlib
import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field

from dispatch.clock import utc_now
from dispatch.errors import DispatchError, StoppedError
from dispatch.model import Plan
from dispatch.settings import Settings
from dispatch.text.message import tr, trn
from dispatch.text.wording import listed, quoted
from dispatch.workflows.archive import Archive
from dispatch.workflows.calls.letters import OwedLetter, owed_letters
from dispatch.workflows.calls.listing import coming_archives, no_plan_error
from dispatch.workflows.calls.untold import Audience
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.dates import end_of_day, minutes_since_midnight
from dispatch.workflows.night.due import next_working_day
from dispatch.workflows.night.mail.smtp import MailConnection, MailServer, UnconfirmedError
from dispatch.workflows.planning import open_archive

_WAIT_SECONDS = 60  # for another process that is mailing


@dataclass
class Mailing:
    """How one batch went.

    Attributes:
        sent: The number of messages that the server took.
        undelivered: A line on each message that will not be tried again.
        failures: Why some are still owed.
        is_draft: Whether nothing was tried, as the plan may yet be made afresh.
    """

    sent: int = 0
    undelivered: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    is_draft: bool = False

    def describe(self) -> list[str]:
        """Return lines on what is settled."""
        sent = trn(
            "Mailed {count} message to requesters.",
            "Mailed {count} messages to requesters.",
            self.sent,
        )
        return [sent] * bool(self.sent) + self.undelivered


@workflow
def mail_requesters(context: Context, date: datetime.date | None = None) -> Mailing:
    """Send the mail that is owed about a date, or else about each one that is held or due."""
    if not context.settings.notify_requesters:
        raise DispatchError(
            "No requester is mailed, as notify_requesters is off. See docs/mail.md."
        )
    requesters_server(context.settings)
    now = context.settings.local(utc_now())
    if date:
        archives = [open_archive(context, date)]
        if not archives[0].load():
            raise no_plan_error(date)
    else:
        archives = [each for each in coming_archives(context, now) if not _is_draft(each, now)]
    return send_owed_mail(context, archives, now)


@workflow
def mail_after_planning(context: Context, plan: Plan) -> Mailing:
    """Send the mail that is owed about a plan that a person has just made, unless it is a draft."""
    now, archive = context.settings.local(utc_now()), open_archive(context, plan.day.date)
    if not context.settings.notify_requesters or not is_mail_owed(archive, now):
        return Mailing()
    if _is_draft(archive, now, is_rough=plan.search.interrupted):
        return Mailing(is_draft=True)
    return send_owed_mail(context, [archive], now)


def requesters_server(settings: Settings) -> MailServer:
    """Return the server, or raise if its settings cannot work."""
    return MailServer(settings, needed_for="notify_requesters")


def is_mail_owed(archive: Archive, now: datetime.datetime) -> bool:
    """Return whether a requester is owed a message about a date, at the office's time `now`."""
    return bool(_owed(archive, now))


def send_owed_mail(
    context: Context, archives: Sequence[Archive], now: datetime.datetime
) -> Mailing:
    """Send what is owed about some dates. A failure is returned, not raised."""
    mailing = Mailing()
    if not archives:
        return mailing
    try:
        with archives[0].mailing_alone(_WAIT_SECONDS):
            letters = [each for archive in archives for each in _owed(archive, now)]
            _send_all(context, letters, now, mailing)
    except DispatchError as error:
        mailing.failures.append(error.message)
    return mailing


def _is_draft(archive: Archive, now: datetime.datetime, *, is_rough: bool = False) -> bool:
    is_due = archive.date <= next_working_day(now.date(), archive.context.settings)
    return (is_rough or not is_due) and not archive.latest_version().is_held


def _owed(archive: Archive, now: datetime.datetime) -> list[OwedLetter]:
    archive.latest_version()  # so that it notices a plan that replaces this one
    plan, minute = archive.load_in_full(), minutes_since_midnight(now, archive.date)
    if not plan or minute >= end_of_day(plan.day) or archive.is_closed():
        return []
    as_of = plan.revision.now if plan.revision else 0
    return owed_letters(Audience(archive, plan, max(minute, as_of)))


def _send_all(
    context: Context, letters: list[OwedLetter], now: datetime.datetime, mailing: Mailing
) -> None:
    told: list[Archive] = []  # where the list of calls has changed
    try:
        for each in (letter for letter in letters if not letter.is_well_addressed):
            each.audience.archive.add_notifications(each.notifications("undeliverable", 0))
            cause = tr("{text} is not an address that can be mailed", text=quoted(each.address))
            mailing.undelivered.append(_describe_undelivered(each, cause))
        if letters := [each for each in letters if each.is_well_addressed]:
            with requesters_server(context.settings).connection() as connection:
                for each in letters:
                    if context.monitor.stop.is_set():
                        raise StoppedError
                    if _send(each, connection, now, mailing):
                        told.append(each.audience.archive)
    finally:
        for archive in dict.fromkeys(told):
            with contextlib.suppress(DispatchError):  # the files only list a call too many
                archive.show_untold()


def _send(
    letter: OwedLetter, connection: MailConnection, now: datetime.datetime, mailing: Mailing
) -> bool:
    """Send one letter, and return whether it saves a call.

    It is recorded before it is sent. So a crash leaves a call to make, and never a second message.
    """
    archive, address = letter.audience.archive, letter.address
    minute = minutes_since_midnight(now, archive.date)
    message = letter.letter().message(archive.context.settings, 0, None)
    archive.add_notifications(claim := letter.notifications("unconfirmed", minute))
    try:
        refusal = connection.send(message, [address]).get(address)
    except UnconfirmedError:
        cause = tr("the server did not confirm the message to {address}", address=address)
        mailing.undelivered.append(_describe_undelivered(letter, cause))
        raise
    except DispatchError:
        archive.add_notifications([], replacing=claim)
        raise
    if not refusal:
        mailing.sent += 1
        archive.add_notifications(sent := letter.notifications("mailed", minute), replacing=claim)
        return not all(each.is_urgent for each in sent)
    cause = tr("the server refused {address} ({reply})", address=address, reply=refusal.reply)
    if refusal.is_temporary or refusal.is_for_the_settings:
        archive.add_notifications([], replacing=claim)
        values = {"ids": listed(letter.ids), "date": archive.date, "cause": cause}
        mailing.failures.append(tr("{ids} on {date} is not mailed yet: {cause}.", **values))
    else:
        archive.add_notifications(letter.notifications("undeliverable", minute), replacing=claim)
        mailing.undelivered.append(_describe_undelivered(letter, cause))
    return False


def _describe_undelivered(letter: OwedLetter, cause: str) -> str:
    return tr(
        "{ids} on {date} must be rung: {cause}. See dispatch calls.",
        ids=listed(letter.ids),
        date=letter.audience.archive.date,
        cause=cause,
    )
