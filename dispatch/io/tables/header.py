"""Whether a row is a header, of which table, and which column stands where."""

from dataclasses import dataclass, field
from itertools import zip_longest

from dispatch.io.cells.text import Cell, is_blank, parse_text
from dispatch.io.tables.schema import ALL_SCHEMAS, FREE_TEXT, Schema
from dispatch.io.tables.vocabulary import Claim, Vocabulary, is_iberian
from dispatch.wording import quoted

# Taking the wrong one of two such columns sends nobody astray.
_LABELS = ("id", *FREE_TEXT)


@dataclass(frozen=True, kw_only=True)
class Header:
    schema: Schema
    columns: dict[str, int]
    headings: list[str] = field(compare=False)
    clashes: list[str] = field(compare=False)

    @property
    def missing(self) -> list[str]:
        return self.schema.missing(self.columns)

    @property
    def found(self) -> int:
        """Of the required columns."""
        return len(self.schema.required) - len(self.missing)

    @property
    def ignored(self) -> list[str]:
        taken = set(self.columns.values())
        return [text for index, text in enumerate(self.headings) if text and index not in taken]

    @property
    def is_iberian(self) -> bool:
        """Mostly in Portuguese or Spanish."""
        required = [index for name, index in self.columns.items() if name in self.schema.required]
        return 2 * sum(is_iberian(self.headings[index]) for index in required) > len(required)

    def heading(self, column: str) -> str:
        return self.headings[self.columns[column]] if column in self.columns else column


def match_header(cells: list[Cell], vocabulary: Vocabulary) -> Header:
    """As the table for which the row names most required columns, which may be none."""
    headers = (_match(cells, schema, vocabulary) for schema in ALL_SCHEMAS)
    return max(headers, key=lambda header: (header.found, not header.missing))


def overlaid(upper: list[Cell], lower: list[Cell]) -> list[Cell]:
    """A header of two rows, such as "Time" over "Out" and "Back", as one."""
    return [above if is_blank(below) else below for above, below in zip_longest(upper, lower)]


def _match(cells: list[Cell], schema: Schema, vocabulary: Vocabulary) -> Header:
    offers = [
        (claim, index, column)
        for index, cell in enumerate(cells)
        for column, claim in vocabulary.claims(cell, schema).items()
    ]
    columns: dict[str, int] = {}
    winners: dict[str, Claim] = {}
    clashes = []
    for claim, index, column in sorted(offers, key=lambda offer: offer[0], reverse=True):
        if index in columns.values() and not claim.chosen:
            continue
        if column not in columns:
            columns[column], winners[column] = index, claim
        elif claim == winners[column] and column not in _LABELS:
            clashes.append(_describe_clash(cells[columns[column]], cells[index], column))
    return Header(
        schema=schema,
        columns=dict(sorted(columns.items(), key=lambda item: item[1])),
        headings=[parse_text(cell) for cell in cells],
        clashes=clashes,
    )


def _describe_clash(one: Cell, other: Cell, column: str) -> str:
    if parse_text(one).casefold() == parse_text(other).casefold():
        return f"has two columns called {quoted(one)}; rename one."
    return (
        f"has both {quoted(one)} and {quoted(other)}, and either may be {column}; "
        f"say which under [columns] in dispatch.toml: {column} = {quoted(one)}."
    )
