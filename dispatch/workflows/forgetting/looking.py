"""Looks through the store, the reports and the spreadsheets for what is to be forgotten."""

import datetime
import glob
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from dispatch.clock import utc_now
from dispatch.errors import DispatchError, StoppedError
from dispatch.identity.personal.by_age import scope_before
from dispatch.identity.personal.by_person import PersonSearch, person_terms
from dispatch.identity.personal.erasure import Erasure
from dispatch.identity.personal.mentions import Redactor
from dispatch.identity.personal.places import PlaceReference
from dispatch.identity.personal.survey import UNDATED, Booker, Survey
from dispatch.io.cells.text import folded
from dispatch.model import Plan
from dispatch.store.changes import count_changes
from dispatch.store.connection import Store
from dispatch.store.forgetting.plans import stored_dates, survey_plans
from dispatch.store.forgetting.records import survey_places, survey_records
from dispatch.store.forgetting.texts import survey_texts
from dispatch.store.imports.sources import stored_sources
from dispatch.store.reading import stored_requests
from dispatch.text.message import Message
from dispatch.text.wording import quoted
from dispatch.workflows.checking.unknown_places import sheets_of_places
from dispatch.workflows.context import Context
from dispatch.workflows.forgetting import other_files
from dispatch.workflows.forgetting.coming import (
    coming_trips,
    has_stops_ahead,
    is_under_way,
    vehicles_at_homes,
)
from dispatch.workflows.forgetting.date_folder import DateFolder, folder_dates
from dispatch.workflows.forgetting.findings import Forgetting, parties_of
from dispatch.workflows.forgetting.pseudonyms import pending_pseudonyms
from dispatch.workflows.forgetting.spreadsheets import Spreadsheets
from dispatch.workflows.maps import ADDRESSES_PAGE
from dispatch.workflows.store_archive import StoreArchive

_DAYS_UNDER_WAY = datetime.timedelta(days=2)  # a night shift can last into the second morning


@dataclass(frozen=True, kw_only=True)
class ForgetOptions:
    """Whom to forget: some people, or everybody before a date.

    Attributes:
        people: Names, phone numbers and e-mail addresses.
        keep: Places that are no homes, and requesters that are no people.
    """

    people: Sequence[str] = ()
    before: datetime.date | None = None
    keep: Sequence[str] = ()


class OfficeSearch:
    """One office's data, as it was when this was made or last refreshed.

    Attributes:
        dates: Those that have a stored plan or a folder, in order.
        erasure: What is to go.
    """

    def __init__(self, context: Context, store: Store | None, asked: ForgetOptions) -> None:
        self._context, self._store, self._asked = context, store, asked
        self._survey, self._own_files = Survey(), set[Path]()
        self._changes: int | None = None  # the length of the log at the last look
        self._stored = stored_dates(store) if store else set()
        self.dates = sorted(self._stored | folder_dates(context.settings.out))
        self._sheets = Spreadsheets(context.settings, self._earlier_spreadsheets())
        if store:
            with store.reading() as session:
                survey_places(session.connection(), self._survey)
        self._sheets.survey_places(self._survey)
        if not store:
            self._sheets.survey_vehicles(self._survey)
        if asked.people:
            self._sheets.survey_requests(self._survey)
        for date in self.dates:
            self._survey_date(date)
        self.refresh()

    def refresh(self) -> None:
        """Take in the store's records as they are now."""
        survey, asked = self._survey, self._asked
        if self._store:
            with self._store.reading() as session:
                earlier, self._changes = self._changes, count_changes(session)
                if self._changes == earlier:
                    return
                survey_texts(session.connection(), survey)
            survey_records(self._store, survey)
        places = {survey.places.key(PlaceReference(each)) for each in asked.keep}
        names = set(map(folded, asked.keep))
        places |= {key for key, at in survey.places.facts.items() if folded(at.name) in names}
        if asked.before:
            scope = scope_before(survey, asked.before, places, names)
        else:
            self._people = PersonSearch(survey, person_terms(asked.people))
            scope = self._people.scope(places)
        self.erasure = Erasure(survey, scope, pending_pseudonyms(self._context.folder))

    def is_live(self, date: datetime.date) -> bool:
        """Return whether a date may yet be planned or replanned."""
        return date >= self._context.settings.today - _DAYS_UNDER_WAY

    def findings(self) -> Forgetting:
        """Return the preview."""
        self._check_kept_names()
        erasure, facts = self.erasure, self._survey.places.facts
        found = Forgetting(before=self._asked.before, drivers=erasure.pseudonyms)
        used = {
            key for each in self._survey.bookings if each.who.date != UNDATED for key in each.places
        }
        homes = (key for key in erasure.homes if key in used or key in self._survey.stored_places)
        found.homes = sorted(facts[key].name for key in homes)
        requests = self._by_age(found) if found.before else self._by_person(found)
        found.trips = len({(who.date, who.id) for who in requests})
        found.dates = sorted({who.date for who in requests})
        self.check_coming(found)
        self._note_files(found)
        return found

    def check_coming(self, found: Forgetting) -> None:
        """Fill in the trips still to come, and the obstacles."""
        settings, erasure = self._context.settings, self.erasure
        now, store = settings.local(utc_now()), self._store
        latest = (self._latest_plan(date) for date in self.dates if self.is_live(date))
        plans = [plan for plan in latest if plan and is_under_way(plan, now)]
        rows = stored_requests(store, now.date(), datetime.date.max) if store else []
        found.coming = coming_trips(erasure, rows, plans, now)
        found.obstacles = [each.remedy for each in found.coming if each.needs_home]
        found.obstacles += [
            text for each in plans for text in vehicles_at_homes(erasure, each, now)
        ]
        fleet = {name for name, date in self._survey.driver_names() if date == UNDATED}
        unfinished = [each for each in plans if has_stops_ahead(each, now)]
        for name in sorted(fleet & erasure.pseudonyms.keys()) if unfinished and not store else ():
            code = (
                "{name} is still a driver in the spreadsheet, so a replan of {date} would tell "
                "the riders of a new one. Change that cell, and replan first."
            )
            found.obstacles.append(Message(code, {"name": name, "date": unfinished[0].day.date}))

    def _earlier_spreadsheets(self) -> list[Path]:
        """Return the files that were once imported, and the export under its usual name."""
        files = [self._context.folder / "export.xlsx"]
        if self._store:
            with self._store.reading() as session:
                files += map(Path, stored_sources(session))
        return files

    def _survey_date(self, date: datetime.date) -> None:
        if self._context.monitor.stop.is_set():
            raise StoppedError
        folder = DateFolder(self._context.settings.out, date)
        folder.survey(self._survey)
        self._own_files |= folder.own_files(
            can_render=bool(folder.document) or date in self._stored
        )
        if self._store and date in self._stored:
            with self._store.reading() as session:
                survey_plans(session.connection(), self._survey, date)

    def _check_kept_names(self) -> None:
        known = {name for facts in self._survey.places.facts.values() for name in facts.names}
        known = set(map(folded, known | {each.who.requester for each in self._survey.bookings}))
        for name in (each for each in self._asked.keep if folded(each) not in known):
            code = "{name} is neither a place nor a requester, so it cannot be kept."
            raise DispatchError(code, name=quoted(name))

    def _by_age(self, found: Forgetting) -> set[Booker]:
        erasure, offices = self.erasure, self.erasure.scope.offices
        old = [each for each in self._survey.bookings if erasure.is_old(each.last_date)]
        requesters = {each.who.requester for each in old if each.who.requester}
        found.requesters = sorted(each for each in requesters if folded(each) not in offices)
        gone = set(found.requesters)
        found.mentions = sum(map(erasure.unshared.finds, self._survey.texts))
        return {
            who
            for each in old
            if (who := each.who).names
            or who.phone
            or who.email
            or who.requester in gone
            or each.remarks
            or any(key in erasure.homes for key in each.places)
        }

    def _by_person(self, found: Forgetting) -> set[Booker]:
        survey, people, finds = self._survey, self._people, self.erasure.unshared.finds
        found.whole = parties_of(who for who, share in people.shares.items() if share.is_whole)
        found.partial = parties_of(
            who for who, share in people.shares.items() if not share.is_whole
        )
        found.near_misses = parties_of(people.near_misses())
        own = self.erasure.scope.terms.without(self.erasure.scope.kept)
        if found.whole or found.partial:
            found.contacts = [*sorted(own.phones), *sorted(own.emails)]
            shared = people.places_used() - self.erasure.homes.keys()
            found.shared_places = sorted(survey.places.facts[key].name for key in shared)
        others = (
            b for b in survey.bookings if b.who not in people.shares and b.who.date != UNDATED
        )
        texts = {text for each in others for text in (*each.remarks, *each.labels, each.who.names)}
        mentions = list(filter(finds, texts | survey.texts))
        found.mentions = len(mentions)
        cells = [" | ".join(who[2:]) for who in people.shares if who.date != UNDATED]
        for text in self._asked.people if len(self._asked.people) > 1 else ():
            search = PersonSearch(survey, terms := person_terms([text]))
            is_held = search.drivers or any(who.date != UNDATED for who in search.shares)
            if not (is_held or any(map(Redactor(terms).finds, [*mentions, *cells]))):
                found.unmatched.append(text)
        return {who for who in people.shares if who.date != UNDATED}

    def _latest_plan(self, date: datetime.date) -> Plan | None:
        if date in self._stored:
            return StoreArchive(self._context, date).load()
        return DateFolder(self._context.settings.out, date).latest_plan()

    def _note_files(self, found: Forgetting) -> None:
        context, erasure, sheets = self._context, self.erasure, self._sheets
        out, store_file = context.settings.out, self._store and self._store.address.file
        holding = {*sheets.holding(erasure.unshared), *sheets.unread}
        found.spreadsheets = sorted(holding.union(sheets.with_requests() if found.before else ()))
        found.backups = sorted(
            f for f in context.settings.backup_folder.glob("*.db*") if f != store_file
        )
        if store_file:  # the copies that were made before each upgrade
            found.backups += sorted(store_file.parent.glob(f"{glob.escape(store_file.name)}.*.bak"))
        own = self._own_files | {*other_files.editable_files(context), out / "index.html"}
        own.add(out / ADDRESSES_PAGE)
        files = {f for f in out.rglob("*") if f not in own and f.suffix != ".part" and f.is_file()}
        old = {str(date) for date in self.dates if erasure.is_old(date)}
        in_old = {f for f in files if f.relative_to(out).parts[0] in old and f.stat().st_size}
        in_old |= sheets_of_places(out)  # which say neither whose an address is, nor since when
        if Path(context.settings.travel).is_file() and not context.settings.travel_is_extract:
            files.add(Path(context.settings.travel))
        found.other_files = sorted({*in_old, *other_files.holding(files - in_old, erasure)})
        found.store = context.store_label if self._store else None
        found.is_postgres = bool(self._store) and not store_file
