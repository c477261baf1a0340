"""What the commands on stored records print alike."""

from typing import TYPE_CHECKING, Any

from dispatch.cli.terminal import aligned, say

if TYPE_CHECKING:
    from dispatch.workflows.records.results import Edit, Listing


def say_listing(listing: "Listing", name: str) -> None:
    """Print stored rows as a table, without the columns that are empty in all of them."""
    from dispatch.io.reports.text.records import with_local_times

    names = [each.name for each in listing.columns]
    headings = [each.label or each.name.replace("_", " ").capitalize() for each in listing.columns]
    rows = [list(map(with_local_times, names, map(_shown, row))) for row in listing.rows]
    used = [index for index in range(len(headings)) if any(row[index] for row in rows)]
    table = [[row[index] for index in used] for row in (headings, *rows)]
    say(*(aligned(table) if rows else [f"No {name}."]))


def say_edit(line: str, edit: "Edit[Any]") -> None:
    """Print what was done, then its warnings, and how to bring each outdated plan up to date."""
    say(line, *edit.warnings)
    for date, is_with_drivers in edit.outdated_plans:
        remedy = f"dispatch {'replan' if is_with_drivers else 'plan'} --date {date}"
        say(f"That day's plan does not have this change; run {remedy}.")


def _shown(value: object) -> str:
    if value is None or isinstance(value, bool):
        return "yes" if value else ""
    return str(value)
