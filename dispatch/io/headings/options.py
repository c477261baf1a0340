"""The settings that decide how tables are read."""

import zoneinfo
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from dispatch.columns import IGNORE
from dispatch.io.cells.text import Cell, parse_text, phrase, words
from dispatch.model import OpenDays

Columns = Mapping[str, Sequence[str]]  # the headings of each column, and of "ignore"


@dataclass(frozen=True, kw_only=True)
class Layout:
    """The columns, statuses and words that hold only for tables with one set of headings."""

    headings: Sequence[str]
    columns: Columns = field(default_factory=dict)
    statuses: Mapping[str, str] = field(default_factory=dict)
    mobility: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def keys(self) -> frozenset[str]:
        """Its headings, as they are compared."""
        return heading_keys(self.headings)

    def fits(self, keys: frozenset[str]) -> bool:
        """Return whether a row has its headings, but for the few that an export gains or loses."""
        own = self.keys
        return len(own - keys) <= len(own) // 10 and len(keys - own) <= max(1, len(own) // 4)


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    """How an office's tables are read. docs/settings.md describes the settings of these names.

    Attributes:
        columns: The headings that the office has named for each column, and under "ignore".
        statuses: For each status that the office has named, "booked" or "cancelled".
        mobility: For each word that it has named, "wheelchair", "stretcher" or "ambulatory".
        layouts: More of all three, for particular tables.
        base: The base of vehicles in a table without that column.
        with_refused: Whether requests that were denied or missed are read too, as for a replay.
        looks_up_addresses: Whether an address will do for a place that has no coordinates.
    """

    columns: Columns = field(default_factory=dict)
    statuses: Mapping[str, str] = field(default_factory=dict)
    mobility: Mapping[str, str] = field(default_factory=dict)
    layouts: Sequence[Layout] = ()
    locale: str | None = None
    timezone: str | None = None
    base: str | None = None
    open_days: OpenDays = field(default_factory=OpenDays)
    with_refused: bool = False
    looks_up_addresses: bool = False

    @property
    def zone(self) -> zoneinfo.ZoneInfo | None:
        """The office's time zone, or None for the computer's."""
        return zoneinfo.ZoneInfo(self.timezone) if self.timezone else None

    def layout_of(self, headings: Sequence[Cell]) -> Layout | None:
        """Return the layout that is most like this row of headings, if any fits it."""
        keys = heading_keys(headings if self.layouts else ())
        fitting = (each for each in self.layouts if each.fits(keys))
        return min(fitting, key=lambda each: len(each.keys ^ keys), default=None)

    def for_headings(self, headings: Sequence[Cell]) -> "ReadingOptions":
        """Return the options for a table with this row of headings.

        Where its layout names a heading or a word, the office's general setting gives way.
        """
        if not (layout := self.layout_of(headings)):
            return self
        named = heading_keys(each for texts in layout.columns.values() for each in texts)
        general = {
            column: [each for each in texts if heading_key(each) not in named]
            for column, texts in self.columns.items()
        }
        return replace(
            self,
            columns=_joined([general, layout.columns]),
            statuses=_overlaid(self.statuses, layout.statuses),
            mobility=_overlaid(self.mobility, layout.mobility),
        )

    @property
    def columns_of_any_layout(self) -> Columns:
        """Every heading that is named for a column, for use before a file's rows are split."""
        own = _joined(each.columns for each in self.layouts)
        own.pop(IGNORE, None)
        return _joined([self.columns, own])


DEFAULT_OPTIONS = ReadingOptions()


@lru_cache(maxsize=2_000)
def heading_key(text: str) -> str:
    """Return a heading without case, accents, spaces or punctuation."""
    return "".join(words(text)) or parse_text(text)


def status_key(cell: Cell) -> str:
    """Return a status's words without case or accents; or its signs, if it has no words."""
    return phrase(cell) or parse_text(cell)


def heading_keys(cells: Iterable[Cell]) -> frozenset[str]:
    """Return the keys of the cells that are not empty."""
    texts = (cell if isinstance(cell, str) else parse_text(cell) for cell in cells)
    return frozenset(filter(None, map(heading_key, texts)))


def _joined(all_columns: Iterable[Columns]) -> dict[str, list[str]]:
    joined: dict[str, list[str]] = {}
    for columns in all_columns:
        for column, headings in columns.items():
            joined.setdefault(column, []).extend(headings)
    return joined


def _overlaid(general: Mapping[str, str], own: Mapping[str, str]) -> dict[str, str]:
    named = set(map(status_key, own))
    return {text: v for text, v in general.items() if status_key(text) not in named} | dict(own)
