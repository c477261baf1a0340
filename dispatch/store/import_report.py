"""What an import did."""

import datetime
from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

from dispatch.io.cells.numbers import write_priority
from dispatch.model import RejectedRow
from dispatch.store.rows import Values
from dispatch.text.message import tr
from dispatch.text.wording import counted, describe_rejection, first_lines, quoted, section

Kind = Literal["request", "vehicle", "place", "outage"]

_KINDS: tuple[Kind, ...] = ("request", "vehicle", "place", "outage")
_VERBS = ("added", "changed", "unchanged", "vanished", "removed")


@dataclass
class ImportReport:
    """The rows that an import added, changed, missed or rejected.

    Attributes:
        synced: Whether rows that have vanished from the spreadsheet were cancelled or removed.
        counts: The number of rows, by their kind and by what happened to them.
        changed: A line for each row that was changed or removed.
        vanished, notes: Texts by the date that they concern, or under None if that is any.
        rejected: The rows that could not be read.
    """

    synced: bool
    counts: Counter[tuple[Kind, str]] = field(default_factory=Counter)
    changed: list[str] = field(default_factory=list)
    vanished: dict[datetime.date | None, list[str]] = field(default_factory=dict)
    rejected: list[RejectedRow] = field(default_factory=list)
    notes: dict[datetime.date | None, list[str]] = field(default_factory=dict)

    @property
    def has_changes(self) -> bool:
        """Whether the import changed the store."""
        verbs = ["added", "changed", "removed", *["vanished"] * self.synced]
        return any(self.counts[kind, verb] for kind in _KINDS for verb in verbs)

    def note_change(self, kind: Kind, name: str, old: Values, new: Values) -> None:
        """Count a row, and describe its edit if `new` holds any values."""
        self.counts[kind, "changed" if new else "unchanged"] += 1
        if new:
            each = [f"{column} {_shown(old, column)} to {_shown(new, column)}" for column in new]
            self.changed.append(f"{name}: {', '.join(each)}")

    def note_vanished(self, kind: Kind, name: str, date: datetime.date | None = None) -> None:
        """Count a stored row that its spreadsheet no longer has."""
        self.counts[kind, "vanished"] += 1
        self.vanished.setdefault(date, []).append(name)

    def note_removed(self, kind: Kind, name: str) -> None:
        """Count a stored row that was deleted."""
        self.counts[kind, "removed"] += 1
        self.changed.append(f"{name}: removed")

    def notes_for(self, date: datetime.date) -> list[str]:
        """Return the notes for that date's plan."""
        fate = tr("so it is left out") if self.synced else tr("but is still planned; see sync")
        gone = [*self.vanished.get(date, []), *self.vanished.get(None, [])]
        return [
            *(
                tr("{name} is no longer in the spreadsheet, {fate}.", name=name, fate=fate)
                for name in gone
            ),
            *self.notes.get(date, []),
            *self.notes.get(None, []),
        ]

    def describe(self) -> list[str]:
        """Return the report as lines of text."""
        fate = "so cancelled or removed" if self.synced else "kept; --sync takes them out"
        vanished = [name for names in self.vanished.values() for name in names]
        notes = dict.fromkeys(note for notes in self.notes.values() for note in notes)
        return [
            *filter(None, map(self._counts_of, _KINDS)),
            *([f"  {'Rejected':<10}{counted(len(self.rejected), 'row')}"] if self.rejected else []),
            *section("Changed", first_lines(self.changed)),
            *section(f"Vanished from the spreadsheet, {fate}", vanished),
            *section("Rejected rows", [describe_rejection(row) for row in self.rejected]),
            *section("Notes", first_lines(list(notes))),
        ]

    def _counts_of(self, kind: Kind) -> str:
        counts = {verb: self.counts[kind, verb] for verb in _VERBS}
        each = [f"{n:,} {verb}" for verb, n in counts.items() if n or verb in ("added", "changed")]
        return f"  {kind.capitalize() + 's':<10}{', '.join(each)}" if any(counts.values()) else ""


def _shown(row: Values, column: str) -> str:
    value = write_priority(row[column]) if column == "priority" else row[column]
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "empty" if value in (None, "") else quoted(value)
