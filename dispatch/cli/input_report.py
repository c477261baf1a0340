"""How the input was understood, for `dispatch check`."""

from collections import Counter

from dispatch.cli import rules_report as rules
from dispatch.cli.terminal import aligned
from dispatch.columns import DRIVES, VEHICLES
from dispatch.io.cells.text import parse_text
from dispatch.io.files.sheet import column_letter
from dispatch.io.headings.table import Table
from dispatch.io.headings.vocabulary import IN_KM
from dispatch.io.records.findings import Findings
from dispatch.io.records.reader import Input
from dispatch.text.habits import uses_miles
from dispatch.text.wording import counted, describe_rejection, first_lines, listed, quoted, section
from dispatch.workflows.checking import CheckResult


def describe_input(result: CheckResult) -> list[str]:
    """Return the lines of the report."""
    input, findings = result.input, result.findings
    counts = [["Date", "Requests", "Passengers", "Cancelled", "Rejected"]]
    for date, figures in result.counts.items():
        cells = [f"{figure:,}" for figure in figures] if figures else ["too many", "", "", ""]
        counts.append([f"{date} {date:%a}" if date else "Any date", *cells])
    lines = [
        *(line for table in input.discovery.tables for line in _describe_table(table, input)),
        *section("Vehicles with rules of their own", rules.describe_vehicles(input.vehicles)),
        *section("Out of service", rules.describe_outages(result.outages)),
        *section("Repeating requests", rules.describe_series(input.requests_by_date.series)),
        *section("Requests with rules of their own", rules.describe_requests(result.with_rules)),
        *section("Requests by date", aligned(counts, right_from=1) if counts[1:] else []),
        *section("Questions", first_lines(result.questions)),
        *section("Notes", list(findings.notes)),
        *section("Rejected rows", [describe_rejection(row) for row in findings.rejected]),
        *section("Errors", findings.errors),
        "",
        _verdict(input, findings),
    ]
    return lines[1:]


def _describe_table(table: Table, input: Input) -> list[str]:
    header = table.header
    taken: dict[int, list[str]] = {}
    for column, index in header.columns.items():
        taken.setdefault(index, []).append(column)
    named = [(index, heading) for index, heading in enumerate(header.headings) if heading]
    uses = {index: " and ".join(taken.get(index, ["(ignored)"])) for index, _ in named}
    lines = aligned([[column_letter(index), heading, uses[index]] for index, heading in named])
    decision = input.date_orders.get(table)
    if decision and decision.order:
        lines.append(f"Dates are {decision.order}, {decision.reason}.")
    if "status" in header.columns and header.schema is not VEHICLES:
        statuses = Counter(parse_text(table.cell(cells, "status")) for cells in table.rows.values())
        each = [f"{quoted(status)} {count:,}" for status, count in statuses.most_common()]
        lines.append(f"Statuses: {listed(each, most=10)}. Only cancelled rows are left out.")
    for column in (each for each in IN_KM if each in header.columns):
        heading = quoted(header.heading(column))
        if column in header.in_miles:
            lines.append(f"{heading} is read in miles.")
        elif uses_miles() and "km" not in heading.casefold():
            lines.append(f"{heading} is read in kilometres; for miles, say so in the heading.")
    if header.schema is DRIVES:
        lines.append("It is used only where the setting travel names its file.")
    kind = f"not read, though like {header.schema.name}" if header.missing else header.schema.name
    rows = f"{counted(len(table.rows), 'row')} under the headings in row {table.header_row}"
    return section(f"{table.sheet.label}: {kind}, {rows}", lines)


def _verdict(input: Input, findings: Findings) -> str:
    vehicles, places = len(input.vehicles), len(input.places.listed)
    read = f"{counted(vehicles, 'vehicle')}, {counted(places, 'place')}"
    if findings.errors:
        return f"{read}. Put the errors right before planning."
    if findings.rejected:
        return f"{read}. A plan would leave out {counted(len(findings.rejected), 'rejected row')}."
    return f"{read}. Ready to plan."
