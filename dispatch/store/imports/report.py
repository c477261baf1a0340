"""What an import did."""

import datetime
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Literal

from dispatch.io.reports.text.records import describe_change
from dispatch.model import RejectedRow
from dispatch.store.rows import Values
from dispatch.text.message import Message, join_texts, tr
from dispatch.text.wording import counted, describe_rejection, first_lines, section

Kind = Literal["request", "vehicle", "place", "outage"]

_KINDS: tuple[Kind, ...] = ("request", "vehicle", "place", "outage")
_VERBS = ("added", "changed", "unchanged", "vanished", "removed")


@dataclass
class ImportReport:
    """The rows that an import added, changed, missed or rejected.

    Attributes:
        synced: Whether rows that have vanished from the spreadsheet were cancelled or removed.
        counts: The number of rows, by their kind and by what happened to them.
        changed, vanished: A line for each row that was changed or removed, or has vanished.
        passed: A line for each request that stays, though its sheet has moved on to other dates.
        notes: Texts by the date that they concern, or under None if that is any.
        alerts: The reader's doubts about the files that were read.
        events: By file, what plans must also tell of this import, each with its date.
        rejected: The rows that could not be read.
        failures: Why each file that was left out could not be read.
        dates: The dates of the requests that were added or changed.
        questions: What the dispatcher should look into on those dates.
        present: The full paths of all the input's files.
    """

    synced: bool
    counts: Counter[tuple[Kind, str]] = field(default_factory=Counter)
    changed: list[str] = field(default_factory=list)
    vanished: list[str] = field(default_factory=list)
    passed: list[str] = field(default_factory=list)
    notes: dict[datetime.date | None, list[str]] = field(default_factory=dict)
    alerts: list[str] = field(default_factory=list)
    events: dict[str, list[tuple[datetime.date | None, str]]] = field(default_factory=dict)
    rejected: list[RejectedRow] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    dates: set[datetime.date] = field(default_factory=set)
    questions: list[str] = field(default_factory=list)
    present: Collection[str] = ()

    @property
    def has_changes(self) -> bool:
        """Whether the import changed the store."""
        verbs = ["added", "changed", "removed", *["vanished"] * self.synced]
        return any(self.counts[kind, verb] for kind in _KINDS for verb in verbs)

    def tell(self, source: str, date: datetime.date | None, note: str) -> None:
        """Add a note on what a file has done, which that date's plans repeat."""
        self.notes.setdefault(date, []).append(note)
        self.events.setdefault(source, []).append((date, note))

    def note_change(self, kind: Kind, name: str, old: Values, new: Values) -> None:
        """Count a row, and describe its edit if `new` holds any values."""
        self.counts[kind, "changed" if new else "unchanged"] += 1
        if new:
            self.changed.append(join_texts([name, describe_change(old, new)], ": "))

    def note_vanished(
        self, kind: Kind, name: str, source: str, date: datetime.date | None = None
    ) -> None:
        """Count a stored row that its spreadsheet no longer has."""
        self.counts[kind, "vanished"] += 1
        self.vanished.append(name)
        if self.synced and kind != "request":  # whose cancelled row speaks for itself
            self.events.setdefault(source, []).append((date, describe_left_out(name)))

    def note_removed(self, kind: Kind, name: str) -> None:
        """Count a stored row that was deleted."""
        self.counts[kind, "removed"] += 1
        self.changed.append(join_texts([name, Message("removed")], ": "))

    def notes_for(self, date: datetime.date) -> list[str]:
        """Return what that date's plan must say of this import."""
        events = (event for each in self.events.values() for event in each)
        return [
            *(
                tr("The spreadsheets' latest changes are missing: {cause}", cause=c)
                for c in self.failures
            ),
            *(note for its_date, note in events if its_date in (date, None)),
        ]

    def describe(self) -> list[str]:
        """Return the report as lines of text."""
        fate = "so cancelled or removed" if self.synced else "kept; --sync takes them out"
        notes = dict.fromkeys(note for notes in self.notes.values() for note in notes)
        return [
            *filter(None, map(self._counts_of, _KINDS)),
            *([f"  {'Rejected':<10}{counted(len(self.rejected), 'row')}"] if self.rejected else []),
            *section("Changed", first_lines(self.changed)),
            *section(f"Vanished from the spreadsheet, {fate}", self.vanished),
            *section(
                "Kept, as the spreadsheet has moved on to other dates", first_lines(self.passed)
            ),
            *section("Rejected rows", [describe_rejection(row) for row in self.rejected]),
            *section("Questions", first_lines(self.questions)),
            *section("Notes", first_lines(list(notes))),
        ]

    def _counts_of(self, kind: Kind) -> str:
        counts = {verb: self.counts[kind, verb] for verb in _VERBS}
        each = [f"{n:,} {verb}" for verb, n in counts.items() if n or verb in ("added", "changed")]
        return f"  {kind.capitalize() + 's':<10}{', '.join(each)}" if any(counts.values()) else ""


def describe_left_out(name: str) -> str:
    """Return a note on a record that has gone with its row."""
    return tr("{name} is no longer in the spreadsheet, so it is left out.", name=name)
