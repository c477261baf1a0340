"""Days read straight from spreadsheets, with their plans kept in the output folder."""

import contextlib
import datetime
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from dispatch.errors import DispatchError
from dispatch.io.records.places.known import Places
from dispatch.io.records.reader import Input
from dispatch.io.reports import published_plans
from dispatch.io.reports.published_details import published_plan_as_reported, published_plan_in_full
from dispatch.io.reports.published_records import (
    CLOSINGS,
    NOTIFICATIONS,
    has_records,
    read_records,
    write_records,
)
from dispatch.model import Day, Plan
from dispatch.model.call import Notification
from dispatch.model.closing import Closing
from dispatch.workflows.archive import Archive, LatestVersion, MailingBusyError, OvertakenError
from dispatch.workflows.calls.untold import untold_revision
from dispatch.workflows.days import read_input


class FileArchive(Archive):
    """An archive without a store. Without `write` it ignores the output folder's plans.

    A new plan replaces the old one, until the date has been replanned or somebody has been told of
    it. From then on, every version is kept.
    """

    @cached_property
    def _input(self) -> Input:
        return read_input(self.context)

    def read_input_day(self) -> Day:
        """Return the day as the spreadsheets have it."""
        return self._input.day(self.date)

    def read_places(self) -> Places:
        """Return the spreadsheets' places."""
        return self._input.places

    def recent_km(self, first: datetime.date, last: datetime.date) -> dict[str, float]:
        """Return each vehicle's kilometres in the period's plan.json files."""
        out = self.context.settings.out
        return published_plans.published_km(out, first, last) if self.write else {}

    def latest_version(self) -> LatestVersion:
        """Return the version that the date's plan.json states."""
        if not self.write:
            return LatestVersion(0, is_held=False, is_kept=False)
        out = self.context.settings.out
        self._began_with = published_plans.saved_at(out, self.date)
        number, is_replan = published_plans.latest_version(out, self.date)
        is_kept = is_replan or published_plans.has_earlier_versions(out, self.date)
        is_kept = is_kept or has_records(out, self.date, NOTIFICATIONS)
        return LatestVersion(number, is_held=is_kept, is_kept=is_kept)

    def load(self, version: int | None = None) -> Plan | None:
        """Read plan.json, or an earlier version beside it. Return None if there is none."""
        return published_plans.published_plan(self.context.settings.out, self.date, version)

    def load_unless_damaged(self) -> Plan | None:
        """Read plan.json, or return None if it cannot be read or is ignored."""
        with contextlib.suppress(DispatchError):
            return self.load() if self.write else None
        return None

    def load_in_full(self, version: int | None = None) -> Plan | None:
        """Read the same file as `load`."""
        return published_plan_in_full(self.context.settings.out, self.date, version)

    def first_held_version(self) -> int | None:
        """Return the first that was kept."""
        folder = published_plans.earlier_folder(self.context.settings.out, self.date)
        numbers = (file.stem.removeprefix("plan-") for file in folder.glob("plan-*.json"))
        return min((int(each) for each in numbers if each.isdecimal()), default=None)

    def planned_from(self) -> list[datetime.date]:
        """Return those with a plan.json."""
        dates = published_plans.published_dates(self.context.settings.out)
        return sorted(date for date in dates if date >= self.date)

    def notifications(self) -> list[Notification]:
        """Return those in the date's folder."""
        return read_records(self.context.settings.out, self.date, NOTIFICATIONS, Notification)

    def add_notifications(
        self, added: Sequence[Notification], replacing: Sequence[Notification] = ()
    ) -> None:
        """Add them to those in the date's folder.

        Raises `OvertakenError` if, since `latest_version` was asked, a new plan has replaced one
        that was not kept.
        """
        out = self.context.settings.out
        with published_plans.saving_alone(out):
            is_replaced = published_plans.saved_at(out, self.date) != self._began_with
            if is_replaced and not published_plans.has_earlier_versions(out, self.date):
                raise OvertakenError(self.date)
            kept = [each for each in self.notifications() if each not in replacing]
            write_records(out, self.date, NOTIFICATIONS, [*kept, *added])

    def mailing_alone(self, patience: float) -> contextlib.AbstractContextManager[None]:
        """Hold a lock in the output folder."""
        file = self.context.settings.out / ".mail.lock"
        return published_plans.file_locked(file, patience, MailingBusyError())

    def closings(self) -> list[Closing]:
        """Return those in the date's folder."""
        out = self.context.settings.out
        return read_records(out, self.date, CLOSINGS, Closing) if self.write else []

    def add_closing(self, closing: Closing) -> None:
        """Add it to those in the date's folder."""
        write_records(self.context.settings.out, self.date, CLOSINGS, [*self.closings(), closing])

    def show_untold(self) -> None:
        """Write the other files again from plan.json, if it has changes to list."""
        from dispatch.io.reports.publish import publish  # its libraries are slow to load

        settings, out = self.context.settings, self.context.settings.out
        with published_plans.saving_alone(out):
            if (plan := published_plan_as_reported(out, self.date)) and plan.revision:
                untold = untold_revision(self, plan)
                publish(plan, out, settings.presentation, untold=untold, with_json=False)

    def save(self, plan: Plan) -> list[Path]:
        """Write the plan's files, after setting aside the version that it follows.

        Raises `OvertakenError` if a plan has been saved since `latest_version` was asked.
        """
        if not self.write:
            return []
        from dispatch.io.reports.publish import publish  # its libraries are slow to load

        settings, out = self.context.settings, self.context.settings.out
        with published_plans.saving_alone(out):
            if self.is_closed():
                code = "{date} was closed during the search, so its plan stays as it is."
                raise DispatchError(code, date=self.date)
            is_overtaken = published_plans.saved_at(out, self.date) != self._began_with
            if is_overtaken and (plan.version or published_plans.latest_version(out, self.date)[1]):
                raise OvertakenError(self.date)
            if not plan.version and has_records(out, self.date, NOTIFICATIONS):
                # Somebody was told of the last plan during the search.
                plan = replace(plan, version=published_plans.latest_version(out, self.date)[0] + 1)
            if plan.version:
                published_plans.keep_version(out, self.date)
            return publish(plan, out, settings.presentation, untold=untold_revision(self, plan))
