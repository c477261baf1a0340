"""Days read straight from spreadsheets, with their plans kept in the output folder."""

import contextlib
import datetime
from functools import cached_property
from pathlib import Path

from dispatch.errors import DispatchError
from dispatch.io.records.places import Places
from dispatch.io.records.reader import Input
from dispatch.io.reports import published_plans
from dispatch.io.reports.published_records import CLOSINGS, read_records, write_records
from dispatch.model import Day, Plan
from dispatch.model.closing import Closing, in_force
from dispatch.workflows.archive import Archive, LatestVersion, OvertakenError
from dispatch.workflows.days import read_input


class FileArchive(Archive):
    """An archive without a store. Without `write` it ignores the output folder's plans.

    A new plan replaces the old one, until the date has been replanned. From then on, every
    version is kept.
    """

    @cached_property
    def _input(self) -> Input:
        return read_input(self.context.settings)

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
        return LatestVersion(number, is_held=is_kept, is_kept=is_kept)

    def load(self, version: int | None = None) -> Plan | None:
        """Read plan.json, or an earlier version beside it. Return None if there is none."""
        return published_plans.published_plan(self.context.settings.out, self.date, version)

    def load_unless_damaged(self) -> Plan | None:
        """Read plan.json, or return None if it cannot be read or is ignored."""
        with contextlib.suppress(DispatchError):
            return self.load() if self.write else None
        return None

    def closings(self) -> list[Closing]:
        """Return those in the date's folder."""
        out = self.context.settings.out
        return read_records(out, self.date, CLOSINGS, Closing) if self.write else []

    def add_closing(self, closing: Closing) -> None:
        """Add it to those in the date's folder."""
        write_records(self.context.settings.out, self.date, CLOSINGS, [*self.closings(), closing])

    def save(self, plan: Plan) -> list[Path]:
        """Write the plan's files, after setting aside the version that it follows.

        Raises `OvertakenError` if a plan has been saved since `latest_version` was asked.
        """
        if not self.write:
            return []
        from dispatch.io.reports.publish import publish  # its libraries are slow to load

        settings, out = self.context.settings, self.context.settings.out
        with published_plans.saving_alone(out):
            if in_force(self.closings()):
                code = "{date} was closed during the search, so its plan stays as it is."
                raise DispatchError(code, date=self.date)
            is_overtaken = published_plans.saved_at(out, self.date) != self._began_with
            if is_overtaken and (plan.version or published_plans.latest_version(out, self.date)[1]):
                raise OvertakenError(self.date)
            if plan.version:
                published_plans.keep_version(out, self.date)
            return publish(plan, out, settings.presentation)
